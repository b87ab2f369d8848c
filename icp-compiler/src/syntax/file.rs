//! The two things that loaded text can be: a system, and the value of one constant.

use super::ast::{Expr, Header, System};
use super::cursor::Cursor;
use super::fingerprint::Fingerprint;
use super::token::Token;
use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::Tokens;

/// The body of a system called `name`, or one `system Name { … }`.
pub(crate) fn system(tokens: &Tokens, name: &str, errors: &mut Diagnostics) -> Result<System> {
    let mut cursor = Cursor::new(tokens.lexemes(), Place::default(), 0, errors);
    cursor.open_constants = true;
    if is_wrapped(&cursor) {
        let system = super::system(&mut cursor)?;
        if !cursor.is_done() {
            cursor.error("remove this and what follows: a text holds one system");
        }
        return Ok(system);
    }
    // The braces that it lacks count as a level, so that the limit is the macro's.
    cursor.deepen()?;
    let body = cursor.statements();
    Ok(System {
        header: Header::default(),
        name: name.to_owned(),
        body,
        fingerprint: Fingerprint::of(tokens.lexemes()).0,
        size: cursor.passed,
    })
}

/// No body starts with these words, since a name must be declared before it is used.
fn is_wrapped(cursor: &Cursor<'_>) -> bool {
    let in_attribute = |token: &&Token<'_>| token.text() == "#" || matches!(token, Token::Group(_));
    let first = cursor.ahead().find(|token| !in_attribute(token));
    matches!(first, Some(Token::Word("pub" | "system", _)))
}

/// One expression, and how many tokens it has. `place` is where to point if there are none.
pub(crate) fn value(
    tokens: &Tokens,
    place: Place,
    errors: &mut Diagnostics,
) -> Result<(Expr, usize)> {
    let mut cursor = Cursor::new(tokens.lexemes(), place, 0, errors);
    if cursor.is_done() {
        return Err(cursor.error("expected a number or an expression"));
    }
    let value = cursor.expression()?;
    if cursor.is_done() { Ok((value, cursor.passed)) } else { Err(cursor.expected("an operator")) }
}
