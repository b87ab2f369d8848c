//! Writes models from the fuzzer's bytes, starting with the rule `F`.

/// The forms of a rule, with `¦` between them. In a form, `$` and a letter stand for another rule.
type Rules = fn(char) -> &'static str;

/// Beyond this depth each rule takes its first form, which ends the recursion.
const DEPTH: usize = 12;

/// The bytes that are left over put pieces of `damage` in place of some characters.
pub fn write(rules: Rules, bytes: &[u8], damage: Option<[&str; 3]>) -> String {
    let (mut text, mut choices) = (String::new(), bytes.iter().map(|&byte| usize::from(byte)));
    expand(rules, 'F', 0, &mut choices, &mut text);
    while let Some(damage) = damage
        && let Some((place, length)) = choices.next().zip(choices.next())
    {
        let start = place * text.len() / 256;
        text.replace_range(start..text.len().min(start + length % 4), damage[length % 3]);
    }
    text
}

fn expand(
    rules: Rules,
    rule: char,
    depth: usize,
    choices: &mut impl Iterator<Item = usize>,
    text: &mut String,
) {
    let forms: Vec<&str> = rules(rule).split('¦').collect();
    let choice = if depth < DEPTH { choices.next().unwrap_or(0) } else { 0 };
    let mut characters = forms[choice % forms.len()].chars();
    while let Some(character) = characters.next() {
        match character {
            '$' => expand(rules, characters.next().unwrap(), depth + 1, choices, text),
            _ => text.push(character),
        }
    }
}
