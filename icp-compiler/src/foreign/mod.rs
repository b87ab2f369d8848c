//! Translates the languages of IBEX and RealPaver, and AMPL's `.nl` files, into ours.
//! `docs/files.md` says what is read.
//!
//! `syntax` has a grammar for each language, and both give the same tree. `translate` resolves its
//! names, checks the shapes of its vectors and matrices, and writes the text. `nl` needs neither.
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

mod arena;
mod limits;
mod nl;
mod output;
mod report;
mod syntax;
mod translate;
mod translation;

pub use translation::{Parameter, Places, Tolerance, Translation, Variable};

use crate::source::{Message, Source};
use report::{Report, Reported};
use std::path::Path;

/// Another solver's language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language<'a> {
    /// That of IBEX 2.9.
    Minibex,
    /// That of RealPaver 1.1.
    RealPaver,
    /// The text form of AMPL's `.nl` files.
    Nl {
        /// The `.col` file, which names a variable on each line, or nothing.
        columns: &'a str,
    },
}

/// The languages that `syntax` reads.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Grammar {
    #[default]
    Minibex,
    RealPaver,
}

impl Language<'_> {
    /// The language that a file's extension stands for, in capitals or not.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "bch" | "mbx" => Some(Self::Minibex),
            "rp" => Some(Self::RealPaver),
            "nl" => Some(Self::Nl { columns: "" }),
            _ => None,
        }
    }

    /// Why a file cannot be read, where its first bytes tell better than decoding it would.
    pub fn refusal(self, bytes: &[u8]) -> Option<&'static str> {
        let text = "this .nl file is binary, and only the text form is read: \
                    in AMPL, use `option icp_oopt g;` or `write gNAME;`";
        matches!((self, bytes), (Self::Nl { .. }, [b'b', b'0'..=b'9', ..])).then_some(text)
    }
}

/// A constant's name in the file, and a value to use in place of the one that it has there. That is
/// a constant expression in the file's language, such as `20`, `pi/4` or `[1, 2]`.
pub type Setting<'a> = (&'a str, &'a str);

/// Translates a model. On failure it gives the errors and warnings, in the order of the file.
/// Of two settings for one constant, the later counts.
pub fn translate(
    source: &Source,
    language: Language<'_>,
    settings: &[Setting<'_>],
) -> Result<Translation, Vec<Message>> {
    let (text, mut report) = (source.text(), Report::default());
    let outcome = match language {
        Language::Minibex => by_grammar(text, Grammar::Minibex, settings, false, &mut report),
        Language::RealPaver => by_grammar(text, Grammar::RealPaver, settings, false, &mut report),
        Language::Nl { columns } => nl::translate(text, columns, settings, &mut report),
    };
    match outcome {
        Ok(translation) => Ok(Translation { warnings: report.into_messages(), ..translation }),
        Err(Reported) => Err(report.into_messages()),
    }
}

/// The translation of a clean Minibex text with its arrays written out entry by entry. Its fingerprint
/// identifies the model in some saved reports.
pub fn written_out(text: &str, settings: &[Setting<'_>]) -> Option<String> {
    Some(by_grammar(text, Grammar::Minibex, settings, true, &mut Report::default()).ok()?.text)
}

fn by_grammar(
    text: &str,
    grammar: Grammar,
    settings: &[Setting<'_>],
    by_entries: bool,
    report: &mut Report,
) -> Result<Translation, Reported> {
    let mut values = Vec::new();
    for (name, value) in settings {
        values.push(Source::from_text(name, value).map_err(|unreadable| {
            let cause = unreadable.message.text;
            report.add_error(Message::unplaced(format!("in the value set for `{name}`: {cause}")))
        })?);
    }
    let mut model = syntax::parse(text, grammar, report);
    values.iter().for_each(|value| syntax::replace_constant(&mut model, value, report));
    translate::translate(&model, by_entries, report)
}
