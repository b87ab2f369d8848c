//! The two things that loaded text can be: a system, and the value of one constant.

use super::ast::{Expr, Header, System};
use super::cursor::Cursor;
use super::fingerprint::Fingerprint;
use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::{Class, Tokens};

/// The body of a system called `name`, or one `system Name { … }`.
pub(crate) fn system(tokens: &Tokens, name: &str, errors: &mut Diagnostics) -> Result<System> {
    let mut cursor = Cursor::new(tokens.all(), Place::default(), 0, errors);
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
    let (body, fingerprint) = (cursor.statements(), Fingerprint::of(tokens.all()).0);
    Ok(System {
        header: Header::default(),
        name: name.into(),
        body,
        fingerprint,
        size: cursor.passed,
    })
}

/// No body starts with these words, since a name must be declared before it is used.
fn is_wrapped(cursor: &Cursor<'_>) -> bool {
    let first =
        cursor.ahead().find(|token| token.text != "#" && !matches!(token.class, Class::Open(_)));
    first.is_some_and(|token| token.text == "pub" || token.text == "system")
}

/// One expression, and how many tokens it has. `place` is where to point if there are none.
pub(crate) fn value(
    tokens: &Tokens,
    place: Place,
    errors: &mut Diagnostics,
) -> Result<(Expr, usize)> {
    let mut cursor = Cursor::new(tokens.all(), place, 0, errors);
    if cursor.is_done() {
        return Err(cursor.error("expected a number or an expression"));
    }
    let value = cursor.expression()?;
    cursor.end("an operator").map(|()| (value, cursor.passed))
}
