//! Writing to streams that may be closed, and to files that must never be half written.

use crate::arguments::Common;
use crate::failure::Failure;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn note(message: impl Display) {
    drop(writeln!(io::stderr(), "{message}"));
}

/// Writes to standard output. A reader that has gone, as `head` does, wanted no more.
fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| writeln!(out)).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format_args!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print(text: impl Display) -> Result<(), Failure> {
    print_with(|out| write!(out, "{text}"))
}

/// Prints a result in the form that the options ask for.
pub fn show(
    data: &impl serde::Serialize,
    text: impl Display,
    form: &Common,
) -> Result<(), Failure> {
    print_with(|out| match (form.json, form.all) {
        (true, _) => Ok(serde_json::to_writer(out, data)?),
        (_, true) => write!(out, "{text:#}"),
        _ => write!(out, "{text}"),
    })
}

/// Replaces a file in one step, so that a crash leaves either the old one or the new.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    // The name is fixed, so that what one crash leaves behind the next run clears away.
    let draft = path.with_added_extension("partial");
    let attempt = || {
        let mut out = BufWriter::new(File::create(&draft)?);
        write(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&draft, path)
    };
    attempt().map_err(|error| {
        drop(fs::remove_file(&draft));
        Failure::of_file("write", path, error)
    })
}
