//! The two things that loaded text can be: a system, and the value of one constant.

use super::ast::{Expr, Header, System};
use super::cursor::Cursor;
use super::fingerprint::Fingerprint;
use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::{Class, Layout, Tokens};

/// The body of a system called `name`, or one `system Name { … }`.
pub(crate) fn system(
    tokens: &Tokens,
    layout: Layout<'_>,
    name: &str,
    errors: &mut Diagnostics,
) -> Result<System> {
    let mut cursor = Cursor::new(tokens.all(), Place::default(), 0, errors);
    (cursor.open_constants, cursor.layout) = (true, layout);
    if is_wrapped(tokens) {
        let system = super::system(&mut cursor, &mut Vec::new())?;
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
        shared: 0,
        fingerprint,
        size: cursor.passed,
    })
}

/// Whether the text is a whole `system Name { … }`. It is if `pub` or `system` follows its first constants and
/// functions, unless `system` is used as the name of one of those.
fn is_wrapped(tokens: &Tokens) -> bool {
    let mut errors = Diagnostics::default();
    let mut cursor = Cursor::new(tokens.all(), Place::default(), 0, &mut errors);
    let has_shared = std::iter::from_fn(|| cursor.shared_declaration()).count() > 0;
    let mut words =
        cursor.ahead().filter(|token| token.text != "#" && !matches!(token.class, Class::Open(_)));
    match words.next().map(|token| &*token.text) {
        Some("pub") => true,
        Some("system") if has_shared => {
            words.next().is_some_and(|token| token.class == Class::Word && token.text != "in")
        }
        first => first == Some("system"),
    }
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
