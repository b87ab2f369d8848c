//! The compiler's tokens, in the form that the parser reads.

use crate::diagnostics::Place;
use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};

/// A token with its text at hand: asking the compiler for that again and again is slow.
pub(super) enum Token {
    Word(Ident, String),
    /// A whole operator, such as `..=`.
    Operator(String, Place),
    Literal(String, Place),
    Group(Group),
}

/// Those of the language, and those that get an error of their own.
const LONG_OPERATORS: [&str; 13] =
    ["==", "!=", "<=", ">=", "..", "..=", "&&", "||", "**", "->", "::", "=<", "=>"];

impl Token {
    pub(super) fn place(&self) -> Place {
        match self {
            Self::Word(ident, _) => ident.span().into(),
            Self::Operator(_, place) | Self::Literal(_, place) => *place,
            Self::Group(group) => group.span().into(),
        }
    }

    /// The empty string for a group.
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Word(_, text) | Self::Operator(text, _) | Self::Literal(text, _) => text,
            Self::Group(_) => "",
        }
    }

    pub(super) fn is_block(&self) -> bool {
        matches!(self, Self::Group(group) if group.delimiter() == Delimiter::Brace)
    }
}

/// The tokens in reverse. A fragment from `macro_rules!` keeps its invisible brackets, unless it is
/// a single token or none.
pub(super) fn tokenise(stream: TokenStream) -> Vec<Token> {
    let (mut tokens, mut open, mut joint) = (Vec::new(), vec![stream.into_iter()], false);
    while let Some(source) = open.last_mut() {
        let after_joint = std::mem::take(&mut joint);
        match source.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) => {
                let is_short = || group.stream().into_iter().nth(1).is_none();
                if group.delimiter() == Delimiter::None && is_short() {
                    open.push(group.stream().into_iter());
                } else {
                    tokens.push(Token::Group(group));
                }
            }
            Some(TokenTree::Ident(ident)) => {
                let text = ident.to_string();
                tokens.push(Token::Word(ident, text));
            }
            Some(TokenTree::Literal(literal)) => {
                tokens.push(Token::Literal(literal.to_string(), literal.span().into()));
            }
            Some(TokenTree::Punct(punct)) => {
                let (sign, here) = (punct.as_char(), punct.span().into());
                joint = punct.spacing() == Spacing::Joint;
                match tokens.last_mut() {
                    Some(Token::Operator(text, place))
                        if after_joint
                            && LONG_OPERATORS.contains(&format!("{text}{sign}").as_str()) =>
                    {
                        text.push(sign);
                        *place = place.to(here);
                    }
                    _ => tokens.push(Token::Operator(sign.to_string(), here)),
                }
            }
        }
    }
    tokens.reverse();
    tokens
}
