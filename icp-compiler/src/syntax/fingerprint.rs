//! A hash of a system's source, which saved reports carry.
//!
//! It is part of the stored format and must never change. It is taken from the tokens, and not from
//! what they compile to, so that it survives any change to the compiler.

use crate::tokens::{Class, FRAGMENT, Token};

/// FNV-1a over a sequence of texts.
pub(crate) struct Fingerprint(pub(crate) u64);

impl Fingerprint {
    pub(crate) fn of(body: &[Token]) -> Self {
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
    pub(crate) fn feed_tokens(&mut self, mut rest: &[Token]) {
        while let Some(Token { class, text, .. }) = rest.split_off_first() {
            match (class, &**text) {
                (_, "#") => {
                    let next = rest.first().filter(|next| next.class != Class::Close);
                    rest = &rest[next.map_or(0, Token::extent)..];
                }
                (Class::Operator, _) => {
                    text.split_inclusive(|_| true).for_each(|sign| self.feed(sign))
                }
                (Class::Close, _) => self.feed(")"),
                (_, FRAGMENT) => self.feed("("),
                _ => self.feed(text),
            }
        }
        self.feed(")");
    }
}
