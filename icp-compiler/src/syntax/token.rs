//! The tokens of one group, in the form that the parser reads.

use crate::diagnostics::Place;
use crate::tokens::{Atom, Delimiter, Lexeme};

pub(super) enum Token<'t> {
    Word(&'t str, Place),
    /// A whole operator, such as `..=`.
    Operator(String, Place),
    Literal(&'t str, Place),
    Group(Group<'t>),
}

#[derive(Clone, Copy)]
pub(super) struct Group<'t> {
    pub(super) delimiter: Delimiter,
    pub(super) contents: &'t [Lexeme],
    pub(super) place: Place,
}

/// The operators of several characters: the language's own, and those that get a special error.
const LONG_OPERATORS: [&str; 13] =
    ["==", "!=", "<=", ">=", "..", "..=", "&&", "||", "**", "->", "::", "=<", "=>"];

/// What makes a condition of the values on either side.
pub(super) const RELATIONS: [&str; 7] = ["==", "!=", "<", "<=", ">", ">=", "in"];

impl Token<'_> {
    pub(super) fn place(&self) -> Place {
        match self {
            Self::Word(_, place) | Self::Operator(_, place) | Self::Literal(_, place) => *place,
            Self::Group(group) => group.place,
        }
    }

    /// The empty string for a group.
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Word(text, _) | Self::Literal(text, _) => text,
            Self::Operator(text, _) => text,
            Self::Group(_) => "",
        }
    }

    pub(super) fn is_block(&self) -> bool {
        matches!(self, Self::Group(group) if group.delimiter == Delimiter::Brace)
    }
}

/// The tokens in reverse. A fragment from `macro_rules!` keeps its invisible brackets, unless it is
/// a single token or none.
pub(super) fn tokenise(mut rest: &[Lexeme]) -> Vec<Token<'_>> {
    let (mut tokens, mut after_joint) = (Vec::new(), false);
    while let Some(lexeme) = rest.split_off_first() {
        let here = lexeme.place;
        match lexeme.atom {
            Atom::Word(ref text) => tokens.push(Token::Word(text, here)),
            Atom::Literal(ref text) => tokens.push(Token::Literal(text, here)),
            Atom::Open { delimiter, length } => {
                let contents = &rest[..length];
                let is_short = contents.first().is_none_or(|first| first.extent() == length);
                if !(delimiter == Delimiter::Invisible && is_short) {
                    tokens.push(Token::Group(Group { delimiter, contents, place: here }));
                    rest = &rest[length..];
                }
            }
            Atom::Close => {}
            Atom::Sign { sign, .. } => match tokens.last_mut() {
                Some(Token::Operator(text, place))
                    if after_joint
                        && LONG_OPERATORS.contains(&format!("{text}{sign}").as_str()) =>
                {
                    text.push(sign);
                    *place = place.to(here);
                }
                _ => tokens.push(Token::Operator(sign.to_string(), here)),
            },
        }
        after_joint = matches!(lexeme.atom, Atom::Sign { joint: true, .. });
    }
    tokens.reverse();
    tokens
}
