//! What is valid, but is more likely a slip than what its author meant.

use super::cursor::outermost;
use crate::diagnostics::{Diagnostic, Diagnostics, Place};
use crate::tokens::{Gap, Layout, Token, Tokens};

const DECIMAL_COMMA: &str = "this comma separates two entries: write `.` for a decimal comma, or \
    else space all the commas alike";

const PLUS_MINUS: &str =
    "`+-` subtracts: write `a == b within t` for a tolerance, or else `-` alone";

/// The warnings about some tokens, in order. They rest on spacing, which the parser ignores.
pub fn warnings(tokens: &Tokens, layout: Layout<'_>) -> Vec<Diagnostic> {
    let (all, mut warnings) = (tokens.all(), Diagnostics::default());
    for (at, token) in all.iter().enumerate() {
        let found = match &*token.text {
            "[" => {
                decimal_comma(&all[at + 1..at + token.extent()], layout).zip(Some(DECIMAL_COMMA))
            }
            "+" => plus_minus(&all[at..], layout).zip(Some(PLUS_MINUS)),
            _ => None,
        };
        if let Some((place, message)) = found {
            warnings.report(place, message);
        }
    }
    warnings.into_vec()
}

/// The first comma that is set between digits, in a list that would read well if each of those were
/// a decimal point. It then has other commas too, and no number with two.
fn decimal_comma(list: &[Token], layout: Layout<'_>) -> Option<Place> {
    let (mut first, mut has_others, mut in_fraction) = (None, false, false);
    let triples = outermost(list).zip(outermost(list).skip(1)).zip(outermost(list).skip(2));
    for ((before, comma), after) in triples.filter(|((_, middle), _)| middle.text == ",") {
        let is_tight = before.is_pointless_number()
            && after.is_pointless_number()
            && layout(comma.place, after.place) == Gap::None;
        match is_tight {
            true if in_fraction => return None,
            true => first = first.or(Some(before.place.to(after.place))),
            false => has_others |= layout(comma.place, after.place) != Gap::None,
        }
        in_fraction = is_tight;
    }
    first.filter(|_| has_others)
}

/// A `+-` that stands for `±`. In `x+-2*y`, as programs print it, the minus belongs to the term.
fn plus_minus(tokens: &[Token], layout: Layout<'_>) -> Option<Place> {
    let [plus, minus, size, rest @ ..] = tokens else { return None };
    let ends_there = size.text.starts_with(|c: char| c.is_ascii_digit())
        && rest.first().is_none_or(|next| next.text == ";");
    let is_one_sign = minus.text == "-"
        && layout(plus.place, minus.place) == Gap::None
        && (ends_there || layout(minus.place, size.place) != Gap::None);
    is_one_sign.then(|| plus.place.to(minus.place))
}
