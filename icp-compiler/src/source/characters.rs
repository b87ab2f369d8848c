//! Characters beyond plain ASCII: those with one meaning are replaced, and the rest are named.

/// What stands for `written` in the clean text. Nothing becomes `*`, `/` or `#`, so that cleaning
/// needs no knowledge of comments and cannot open or close one.
pub(super) fn plain_form(written: char, buffer: &mut [u8; 4]) -> &str {
    match written {
        '\r' => "\n",
        '\x0b' | '\x0c' | '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' => " ",
        '\u{3000}' => " ",
        // The byte-order mark, the zero-width space and the word joiner.
        '\u{feff}' | '\u{200b}' | '\u{2060}' => "",
        '−' | '﹣' | '－' => "-",
        '＋' => "+",
        '＝' => "=",
        '（' => "(",
        '）' => ")",
        '，' => ",",
        '；' => ";",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        _ => written.encode_utf8(buffer),
    }
}

/// The first zero, or the first character that ends a line in some editors and not in others.
pub(super) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    if text.is_ascii() {
        return text.find('\0').map(|at| (at, '\0'));
    }
    text.char_indices().find(|(_, c)| matches!(c, '\0' | '\u{85}' | '\u{2028}' | '\u{2029}'))
}

/// Whether printing it could move the cursor, reorder the line or show nothing.
pub(super) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{ad}' | '\u{61c}' | '\u{200c}'..='\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2061}'..='\u{206f}')
}

/// The message for a character that a lexer cannot use. It names the character and the remedy.
pub(crate) fn unexpected_character(character: char) -> String {
    const MINUS: &str = "write `-` if it is a minus";
    const TIMES: &str = "write `*` if it multiplies";
    const PLAIN: &str =
        "the file may be UTF-16 with no byte-order mark, so save it as plain text in UTF-8";
    let (name, remedy) = match character {
        '–' => ("en dash", MINUS),
        '—' | '―' => ("em dash", MINUS),
        '‒' => ("figure dash", MINUS),
        '‐' | '‑' => ("hyphen", MINUS),
        '\u{ad}' => ("soft hyphen", "write `-` if it is a minus, or remove it"),
        '×' => ("multiplication sign", TIMES),
        '·' | '⋅' | '∙' | '•' => {
            ("raised dot", "write `*` for a product or `.` for a decimal point")
        }
        '∗' | '＊' => ("asterisk", TIMES),
        '\u{2062}' => ("invisible times", TIMES),
        '÷' | '∕' | '⁄' | '／' => ("division sign", "write `/`"),
        '¹' | '²' | '³' | '⁰'..='ⁿ' => ("superscript", "write a power with `^`"),
        'ˆ' => ("circumflex accent", "write `^`"),
        '₀'..='ₜ' => ("subscript", "write an index, or a name in plain letters and digits"),
        '¼'..='¾' | '⅐'..='⅞' => ("fraction", "write it with `/`"),
        '‘' | '’' | '′' | '´' => ("prime or curly quote", "write `'` if it transposes"),
        '“' | '”' => ("curly quote", "remove it"),
        '±' | '∓' => ("plus-or-minus sign", "choose a sign, or write an interval"),
        '°' => ("degree sign", "give the angle in radians"),
        '√' => ("root sign", "write `sqrt(…)`"),
        '∞' => ("infinity sign", "write an unbounded domain as the language does"),
        '∈' => ("element sign", "write `in`"),
        'π' => ("Greek letter pi", "spell it in Latin letters"),
        '\u{85}' | '\u{2028}' | '\u{2029}' => ("line separator", "use an ordinary line break"),
        '\0' => ("zero byte", PLAIN),
        '\u{fffd}' => ("replacement character", "an earlier conversion lost what stood here"),
        _ if is_hidden(character) => ("invisible character", "remove it"),
        _ if character.is_ascii() => return format!("unexpected character `{character}`"),
        _ if character.is_alphabetic() => ("letter", "use the letters of ASCII"),
        _ => ("character", "use the signs of ASCII"),
    };
    let shown = if is_hidden(character) { String::new() } else { format!(" `{character}`") };
    format!("unexpected {name}{shown} (U+{:04X}): {remedy}", u32::from(character))
}
