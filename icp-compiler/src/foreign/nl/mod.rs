//! Translates the text form of AMPL's `.nl` files. `docs/ampl.md` says what is read.
//!
//! `file` reads the segments, and `write` turns them into statements. A program made the file, so
//! its expressions may have any depth: nothing here recurses.

mod bounds;
mod expression;
mod file;
mod header;
mod lines;
mod names;
mod operator;
mod power;
mod row;
mod variables;
mod write;

use super::report::Report;
use super::{Setting, Translation};
use crate::source::{Message, Source};

/// Whether a file is in the binary form, which cannot even be decoded as text.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    matches!(bytes, [b'b', b'0'..=b'9', ..])
}

pub(super) const BINARY: &str = "this .nl file is binary, and only the text form is read: \
    in AMPL, use `option icp_oopt g;` or `write gNAME;`";

pub(super) fn translate(
    source: &Source,
    columns: &str,
    settings: &[Setting<'_>],
) -> Result<Translation, Vec<Message>> {
    if let Some(Setting { name, .. }) = settings.first() {
        let text = format!("`{name}` cannot be set: an .nl file has no constants or parameters");
        return Err(vec![Message::unplaced(text)]);
    }
    let mut report = Report::default();
    let file = file::read(source.text(), &mut report);
    match file.and_then(|file| write::write(&file, columns, &mut report)) {
        Ok(translation) => Ok(Translation { warnings: report.into_messages(), ..translation }),
        Err(_) => Err(report.into_messages()),
    }
}
