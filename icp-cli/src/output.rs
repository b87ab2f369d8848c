//! Writing to streams that may be closed, and to files that must never be half written.

use crate::arguments::Common;
use crate::failure::Failure;
use crate::table::{self, Tabular};
use icp::Model;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A longer chain of symbolic links is a loop, as Linux has it.
const MOST_LINKS: usize = 40;

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn note(message: impl Display) {
    drop(writeln!(io::stderr(), "{message}"));
}

/// Writes to standard output. A reader that has gone, as `head` does, wanted no more.
fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format_args!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print(text: impl Display) -> Result<(), Failure> {
    print_with(|out| writeln!(out, "{text}"))
}

/// Prints a result in the form that the options ask for.
pub fn show(
    data: &(impl serde::Serialize + Tabular),
    model: &Model,
    text: impl Display,
    form: &Common,
) -> Result<(), Failure> {
    if form.csv {
        // A table cannot say whether it is complete, and the first paragraph of the text does.
        note(text.to_string().split("\n\n").next().unwrap_or_default());
        return print_with(|out| table::write(out, data, model));
    }
    print_with(|out| match (form.json, form.all) {
        (true, _) => serde_json::to_writer(&mut *out, data).map(|()| writeln!(out))?,
        (_, true) => writeln!(out, "{text:#}"),
        _ => writeln!(out, "{text}"),
    })
}

/// The file that a path leads to through symbolic links. It need not exist yet.
pub fn behind_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// Replaces a file in one step, so that a crash leaves either the old one or the new. It keeps its
/// mode, and a link to it stays a link.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let target = behind_links(path);
    // The name is fixed, so that what one crash leaves behind the next run clears away.
    let draft = target.with_added_extension("partial");
    let attempt = || {
        // What was left may have a mode that forbids writing.
        drop(fs::remove_file(&draft));
        let file = File::create(&draft)?;
        if let Ok(old) = fs::metadata(&target) {
            file.set_permissions(old.permissions())?;
        }
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&draft, &target)
    };
    attempt().map_err(|error| {
        drop(fs::remove_file(&draft));
        Failure::of_file("write", path, error)
    })
}
