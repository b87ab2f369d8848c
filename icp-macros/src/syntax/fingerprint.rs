//! A hash of a system's source, which saved reports carry.
//!
//! It is part of the stored format and must never change. It is taken from the tokens, and not from
//! what they compile to, so that it survives any change to the compiler.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// FNV-1a over the tokens, less attributes and doc comments.
pub(super) fn of(body: TokenStream) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut feed = |text: &str| {
        for byte in text.bytes().chain([0xff]) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    };
    let mut open = vec![body.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            None => {
                feed(")");
                open.pop();
            }
            Some(TokenTree::Punct(punct)) if punct.as_char() == '#' => drop(tokens.next()),
            Some(TokenTree::Group(group)) => {
                feed(match group.delimiter() {
                    Delimiter::Parenthesis | Delimiter::None => "(",
                    Delimiter::Bracket => "[",
                    Delimiter::Brace => "{",
                });
                open.push(group.stream().into_iter());
            }
            Some(token) => feed(&token.to_string()),
        }
    }
    hash
}
