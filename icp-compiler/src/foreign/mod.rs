//! Translates the languages of IBEX and RealPaver into ours. `docs/files.md` says what is read.
//!
//! `syntax` has a grammar for each language, and both give the same tree. `translate` resolves its
//! names, breaks vectors and matrices into their entries, and writes the text.
//!
//! ```
//! use icp_compiler::foreign::{Language, translate};
//! use icp_compiler::source::Source;
//!
//! let model = "variables x[2] in [0, 9]; constraints x(1)^2 = x(2); end";
//! let source = Source::from_text("square.bch", model).unwrap();
//! let translation = translate(&source, Language::Minibex, &[]).unwrap();
//! assert_eq!(translation.text, "var x[2] in 0..=9;\n\nx[0]^2 == x[1];\n");
//! ```

mod limits;
mod report;
mod syntax;
mod translate;
mod translation;

pub use translation::{Bounds, Parameter, Places, Tolerance, Translation, Variable};

use crate::source::{Message, Source};
use report::Report;
use std::path::Path;

/// Another solver's language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// That of IBEX 2.9.
    Minibex,
    /// That of RealPaver 1.1.
    RealPaver,
}

impl Language {
    /// The language that a file's extension stands for, in capitals or not.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "bch" | "mbx" => Some(Self::Minibex),
            "rp" => Some(Self::RealPaver),
            _ => None,
        }
    }
}

/// A value to use in place of the one that the file gives a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting<'a> {
    /// The constant's name in the file.
    pub name: &'a str,
    /// A constant expression in the file's language, such as `20`, `pi/4` or `[1, 2]`.
    pub value: &'a str,
}

/// Translates a model. On failure it gives the errors and warnings, in the order of the file.
/// Of two settings for one constant, the later counts.
pub fn translate(
    source: &Source,
    language: Language,
    settings: &[Setting<'_>],
) -> Result<Translation, Vec<Message>> {
    let values: Vec<Source> = settings
        .iter()
        .map(|setting| Source::from_text(setting.name, setting.value))
        .collect::<Result<_, _>>()
        .map_err(|unreadable| {
            let (name, cause) = (unreadable.source.name(), unreadable.message.text);
            vec![Message::unplaced(format!("in the value set for `{name}`: {cause}"))]
        })?;
    let mut report = Report::default();
    let mut model = syntax::parse(source.text(), language, &mut report);
    for value in &values {
        syntax::replace_constant(&mut model, value.name(), value.text(), &mut report);
    }
    translate::translate(&model, report)
}
