//! A hash of a system's source, which saved reports carry.
//!
//! It is part of the stored format and must never change. It is taken from the tokens, and not from
//! what they compile to, so that it survives any change to the compiler.

use crate::tokens::{Atom, Delimiter, Lexeme};

/// FNV-1a over a sequence of texts.
pub(crate) struct Fingerprint(pub(crate) u64);

impl Fingerprint {
    pub(crate) fn of(body: &[Lexeme]) -> Self {
        let mut hash = Self(0xcbf2_9ce4_8422_2325);
        hash.feed_tokens(body);
        hash
    }

    pub(crate) fn feed(&mut self, text: &str) {
        for byte in text.bytes().chain([0xff]) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    /// Feeds the tokens, less attributes and doc comments, and then a closing bracket.
    pub(crate) fn feed_tokens(&mut self, mut rest: &[Lexeme]) {
        while let Some(lexeme) = rest.split_off_first() {
            match &lexeme.atom {
                Atom::Word(text) | Atom::Literal(text) => self.feed(text),
                Atom::Sign { sign: '#', .. } => {
                    let next = rest.first().filter(|next| !matches!(next.atom, Atom::Close));
                    rest = &rest[next.map_or(0, Lexeme::extent)..];
                }
                Atom::Sign { sign, .. } => self.feed(sign.encode_utf8(&mut [0; 4])),
                Atom::Open { delimiter, .. } => self.feed(match delimiter {
                    Delimiter::Parenthesis | Delimiter::Invisible => "(",
                    Delimiter::Bracket => "[",
                    Delimiter::Brace => "{",
                }),
                Atom::Close => self.feed(")"),
            }
        }
        self.feed(")");
    }
}
