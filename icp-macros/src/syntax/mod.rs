//! Tokens to syntax trees.
//!
//! The parser is our own because `syn::Expr` gives `^` the precedence of exclusive or. Chains of
//! one precedence are lists, so a sum of any length adds nothing to the depth of recursion.

pub(crate) mod ast;
mod cursor;
mod expression;
mod fingerprint;
mod statement;

use crate::diagnostics::{Diagnostics, Result};
use cursor::Cursor;
use proc_macro2::{Delimiter, Span, TokenStream};

pub(crate) fn parse(input: TokenStream, errors: &mut Diagnostics) -> Vec<ast::System> {
    let mut cursor = Cursor::new(input, Span::call_site(), 0, errors);
    let mut systems = Vec::new();
    while !cursor.is_done() {
        match system(&mut cursor) {
            Ok(system) => systems.push(system),
            Err(_) => cursor.skip_statement(),
        }
    }
    systems
}

fn system(cursor: &mut Cursor<'_>) -> Result<ast::System> {
    let attributes = cursor.attributes()?;
    let visibility = cursor.visibility()?;
    if !cursor.eat_word("system") {
        return Err(cursor.expected("`system Name { … }`"));
    }
    let name = cursor.identifier()?;
    let fingerprint =
        cursor.peek_group(Delimiter::Brace).map_or(0, |body| fingerprint::of(body.stream()));
    let body = cursor.block()?;
    Ok(ast::System { attributes, visibility, name, body, fingerprint })
}
