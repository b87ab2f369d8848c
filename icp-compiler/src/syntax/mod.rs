//! Tokens to syntax trees.
//!
//! The parser is our own because `syn::Expr` gives `^` the precedence of exclusive or. Chains of
//! one precedence are lists, so a sum of any length adds nothing to the depth of recursion.

pub(crate) mod ast;
mod block;
mod cursor;
mod expression;
#[cfg(feature = "load")]
pub(crate) mod file;
pub(crate) mod fingerprint;
pub(crate) mod habits;
mod literal;
mod range;
mod recovery;
pub(crate) mod rust;
mod statement;
pub(crate) mod warnings;

use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::{Class, Layout, Token, Tokens};
use cursor::Cursor;
use fingerprint::Fingerprint;

/// Each system with its errors. One that has a name is returned, whatever else is wrong with it.
pub(crate) fn parse(
    tokens: &Tokens,
    layout: Layout<'_>,
) -> Vec<(Result<ast::System>, Diagnostics)> {
    let mut errors = Diagnostics::default();
    let mut cursor = Cursor::new(tokens.all(), Place::default(), 0, &mut errors);
    cursor.layout = layout;
    let (mut systems, mut shared) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        let system = system(&mut cursor, &mut shared);
        if system.is_err() {
            skip_to_system(&mut cursor);
        }
        systems.push((system, std::mem::take(cursor.errors)));
    }
    systems
}

/// The next system. `shared` has the tokens of each `const` and `fn` before it, and gains those
/// that are passed on the way.
fn system<'a>(cursor: &mut Cursor<'a>, shared: &mut Vec<&'a [Token]>) -> Result<ast::System> {
    while let Some(declaration) = cursor.shared_declaration() {
        shared.push(declaration);
    }
    // Each system resolves the names in a tree of its own, so the shared ones are parsed again.
    let (mut body, mut size) = (Vec::new(), 0);
    for tokens in shared.iter() {
        let mut own = Cursor::new(tokens, Place::default(), 1, cursor.errors);
        (own.open_constants, own.layout) = (cursor.open_constants, cursor.layout);
        body.extend(own.statements());
        size += own.passed;
    }
    let attributes = cursor.attributes()?;
    let visibility = cursor.visibility();
    if !visibility.is_empty() && ["const", "fn"].contains(&cursor.next()) {
        return Err(cursor.error("remove the `pub` before this: only the block's systems see it"));
    }
    if !cursor.eat("system") {
        return Err(cursor.expected("`system Name { … }`"));
    }
    let name = cursor.next().to_owned();
    let header = ast::Header { attributes, visibility, name: cursor.identifier()?.place };
    let mut fingerprint = Fingerprint::of(cursor.contents());
    shared.iter().for_each(|tokens| fingerprint.feed_tokens(tokens));
    let (before, shared) = (cursor.passed, body.len());
    match cursor.block() {
        Ok(own) if body.is_empty() => body = own,
        Ok(own) => body.extend(own),
        Err(_) => skip_to_system(cursor),
    }
    size += cursor.passed - before;
    Ok(ast::System { header, name, body, shared, fingerprint: fingerprint.0, size })
}

impl<'a> Cursor<'a> {
    /// Passes a `const` or a `fn`, if one is ahead, and returns its tokens.
    fn shared_declaration(&mut self) -> Option<&'a [Token]> {
        let keyword = self.ahead().find(|token| token.text != "#" && token.text != "[")?;
        let ending = match &*keyword.text {
            "const" => ";",
            "fn" => "{",
            _ => return None,
        };
        let (start, mut length) = (self.rest, 0);
        while let Some(token) = self.rest.first().filter(|_| !self.is_system()) {
            length = start.len() - self.rest.len() + token.extent();
            self.advance();
            if token.text == ending {
                break;
            }
        }
        let tokens = &start[..length];
        self.eat(";");
        Some(tokens)
    }

    /// Whether `system Name {` is ahead, which is never part of a statement.
    fn is_system(&self) -> bool {
        let mut ahead = self.ahead();
        ahead.next().is_some_and(|token| token.text == "system")
            && ahead.next().is_some_and(|token| token.class == Class::Word)
            && ahead.next().is_some_and(|token| token.text == "{")
    }
}

fn skip_to_system(cursor: &mut Cursor<'_>) {
    while !["system", ""].contains(&cursor.next()) {
        cursor.advance();
    }
}
