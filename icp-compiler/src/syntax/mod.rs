//! Tokens to syntax trees.
//!
//! The parser is our own because `syn::Expr` gives `^` the precedence of exclusive or. Chains of
//! one precedence are lists, so a sum of any length adds nothing to the depth of recursion.

pub(crate) mod ast;
mod cursor;
mod expression;
#[cfg(feature = "load")]
pub(crate) mod file;
pub(crate) mod fingerprint;
mod literal;
pub(crate) mod rust;
mod statement;

use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::Tokens;
use cursor::Cursor;
use fingerprint::Fingerprint;

/// Each system with its errors. One that has a name is returned, whatever else is wrong with it.
pub(crate) fn parse(tokens: &Tokens) -> Vec<(Result<ast::System>, Diagnostics)> {
    let mut errors = Diagnostics::default();
    let mut cursor = Cursor::new(tokens.all(), Place::default(), 0, &mut errors);
    let mut systems = Vec::new();
    while !cursor.is_done() {
        let system = system(&mut cursor);
        if system.is_err() {
            skip_to_system(&mut cursor);
        }
        systems.push((system, std::mem::take(cursor.errors)));
    }
    systems
}

fn system(cursor: &mut Cursor<'_>) -> Result<ast::System> {
    let attributes = cursor.attributes()?;
    let visibility = cursor.visibility();
    if !cursor.eat("system") {
        return Err(cursor.expected("`system Name { … }`"));
    }
    let name = cursor.next().to_owned();
    let header = ast::Header { attributes, visibility, name: cursor.identifier()?.place };
    let fingerprint = Fingerprint::of(cursor.contents()).0;
    let before = cursor.passed;
    let body = cursor.block().unwrap_or_else(|_| {
        skip_to_system(cursor);
        Vec::new()
    });
    Ok(ast::System { header, name, body, fingerprint, size: cursor.passed - before })
}

fn skip_to_system(cursor: &mut Cursor<'_>) {
    while !["system", ""].contains(&cursor.next()) {
        cursor.advance();
    }
}
