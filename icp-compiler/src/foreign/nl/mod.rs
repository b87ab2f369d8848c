//! Translates the text form of AMPL's `.nl` files. `docs/ampl.md` says what is read.
//!
//! `file` reads the segments, and `write` turns them into statements. A program made the file, so
//! its expressions may have any depth: nothing here recurses.

mod bounds;
mod expression;
mod file;
mod lines;
mod operator;
mod row;
mod variables;
mod write;

use super::report::{Report, Result};
use super::{Setting, Translation};
use crate::source::Message;

pub(super) fn translate(
    text: &str,
    columns: &str,
    settings: &[Setting<'_>],
    report: &mut Report,
) -> Result<Translation> {
    if let Some((name, _)) = settings.first() {
        let cause = format!("`{name}` cannot be set: an .nl file has no constants or parameters");
        return Err(report.add_error(Message::unplaced(cause)));
    }
    write::write(&file::read(text, report)?, columns, report)
}
