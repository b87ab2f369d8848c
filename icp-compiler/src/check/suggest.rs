//! Finds the name that a misspelt one was meant to be.
//!
//! Names that are close in spelling are often different things, such as `x1` and `x2`, `vx` and `vy`,
//! or `cot` and `cos`. So a name is offered only for a slip of the fingers, and only if no other fits.

/// Pairs of letters that look the same.
const LOOK_ALIKES: [(&str, &str); 3] = [
    ("µϕϵϑϱ", "μφεθρ"),
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEZHIKMNOPTYXov"),
    ("АВЕКМНОРСТХаеорсухі", "ABEKMHOPCTXaeopcyxi"),
];

/// The letters that are written as subscripts, as in `sigmaxy`.
const SUBSCRIPTS: &str = "ijkxyz";

/// A shorter word that loses a letter is as likely another one, as `Tin` is beside `Tmin`.
const SHORTEST_WITH_OMISSION: usize = 5;

/// Likewise for a word in which a letter is doubled or two are exchanged.
const SHORTEST_WITH_SLIP: usize = 4;

/// The one name that `fits`.
pub(crate) fn only<'a>(
    names: impl Iterator<Item = &'a str>,
    fits: impl Fn(&str) -> bool,
) -> Option<&'a str> {
    let mut found = names.filter(|name| fits(name));
    let first = found.next()?;
    found.all(|other| other == first).then_some(first)
}

pub(crate) fn differ_in_case(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

/// Whether two names are printed alike.
pub(crate) fn look_alike(a: &str, b: &str) -> bool {
    let plain = |letter: char| {
        let mut pairs = LOOK_ALIKES.iter().flat_map(|(odd, plain)| odd.chars().zip(plain.chars()));
        pairs.find(|&(odd, _)| odd == letter).map_or(letter, |(_, plain)| plain)
    };
    !(a.is_ascii() && b.is_ascii()) && a.chars().map(plain).eq(b.chars().map(plain))
}

/// Whether `typed` is `name` but for underscores between words, or but for one slip: a letter left out
/// of the middle of a word, a letter doubled, or two exchanged.
pub(crate) fn is_slip(typed: &str, name: &str) -> bool {
    if typed.len().abs_diff(name.len()) > 2 {
        return false;
    }
    let (typed, name) = (Vec::from_iter(typed.chars()), Vec::from_iter(name.chars()));
    let head = typed.iter().zip(&name).take_while(|(a, b)| a == b).count();
    let (typed, own) = (&typed[head..], &name[head..]);
    let tail = typed.iter().rev().zip(own.iter().rev()).take_while(|(a, b)| a == b).count();
    let before = name[..head].iter().rev().take_while(|letter| letter.is_alphabetic()).count();
    let after = own.iter().take_while(|letter| letter.is_alphabetic()).count();
    let previous = name[..head].last().copied();
    let is_subscript = |letter| SUBSCRIPTS.contains(letter);
    match (&typed[..typed.len() - tail], &own[..own.len() - tail]) {
        (['_'], []) | ([], ['_']) => before > 0 && tail > 0,
        ([], &[left_out]) => {
            let is_inside = before > 0 && (after > 1 || previous == Some(left_out));
            left_out.is_lowercase()
                && is_inside
                && before + after >= SHORTEST_WITH_OMISSION
                && !(after == 1 && is_subscript(left_out))
        }
        (&[extra], []) => {
            previous == Some(extra)
                && !is_subscript(extra)
                && before > 0
                && before + after + 1 >= SHORTEST_WITH_SLIP
        }
        (&[a, b], &[c, d]) => {
            (a, b) == (d, c)
                && after >= 2
                && !(is_subscript(a) && is_subscript(b))
                && before + after >= SHORTEST_WITH_SLIP
        }
        _ => false,
    }
}
