//! The settings of a load.

use super::Model;
use crate::Error;
use crate::diagnostic::Diagnostic;
use crate::system::Precision;
use icp_compiler::source::{MAX_BYTES, Message, Source, Unreadable};
use icp_compiler::table::{self, Table};
use icp_compiler::{Loaded, Supplied, foreign};
use icp_program::{Names, Network};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A language that models are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// That of `constraints!`. It is that of any file with none of the extensions below.
    Icp,
    /// That of IBEX 2.9, in `.bch` and `.mbx` files.
    Minibex,
    /// That of RealPaver 1.1, in `.rp` files.
    RealPaver,
    /// The text form of AMPL's `.nl` files, which Pyomo and JuMP write too.
    Nl,
}

/// Reads models, with values in place of their constants.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    language: Option<Language>,
    values: BTreeMap<String, Supplied>,
    /// The CSV files whose columns fill arrays.
    csv_files: Vec<PathBuf>,
    /// Where the names of an `.nl` model's variables may be.
    columns: Option<PathBuf>,
    /// What reports call each variable, in place of the names in the source.
    labels: Option<Vec<String>>,
}

fn diagnostics(source: &Source, messages: &[Message]) -> Vec<Diagnostic> {
    let diagnostic = |message: &Message| Diagnostic {
        message: message.text.clone(),
        position: message.range.as_ref().map(|range| source.position(range.start)),
        rendered: source.render(std::slice::from_ref(message)),
    };
    messages.iter().map(diagnostic).collect()
}

fn refusal(source: &Source, messages: &[Message]) -> Error {
    Error::Source { diagnostics: diagnostics(source, messages) }
}

fn unreadable_text(Unreadable { source, message }: Unreadable) -> Error {
    refusal(&source, &[message])
}

/// A file's stem as the name of a Rust type, such as `TwoLinks` for `two-links.icp`.
fn type_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    // These two would clash with the `Default` that a translation may hold.
    let usable =
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && name != "Self" && name != "Default";
    if usable { name } else { format!("Model{name}") }
}

impl Loader {
    /// A loader that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this language, whatever a file's extension.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// For the command: looks for a `.col` file beside this one, as [`open`](Self::open) does. It
    /// may change in any release.
    #[doc(hidden)]
    pub fn beside(self, path: &Path) -> Self {
        Self { columns: Some(path.with_extension("col")), ..self }
    }

    /// For the Python package: gives each variable a name that need be no identifier, and so never
    /// stands in the source. It may change in any release.
    #[doc(hidden)]
    pub fn labels(self, labels: Vec<String>) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// For the Python package: the parameters of a source, unless it cannot be parsed as our language.
    /// It may change in any release.
    #[doc(hidden)]
    pub fn parameters_of(bytes: &[u8]) -> Option<Vec<String>> {
        icp_compiler::parameters(Source::from_bytes("", bytes).ok()?.text())
    }

    fn with(mut self, name: &str, value: Supplied) -> Self {
        self.values.insert(name.to_owned(), value);
        self
    }

    /// Replaces a constant, or gives a parameter, by an expression in the model's language, such as
    /// `20`, `0.1` or `PI / 4`. A parameter also takes a range, such as `0.9..=1.1`.
    pub fn set(self, name: &str, expression: impl ToString) -> Self {
        self.with(name, Supplied::Expression(expression.to_string()))
    }

    /// The same by an array that is exactly these floats.
    pub fn data(self, name: &str, values: &[f64]) -> Self {
        self.table(name, &[values.len()], values)
    }

    /// The same with any number of dimensions, row by row.
    pub fn table(self, name: &str, dimensions: &[usize], values: &[f64]) -> Self {
        let (dimensions, values) = (dimensions.to_vec(), values.to_vec());
        self.with(name, Supplied::Array { dimensions, values })
    }

    /// Fills arrays from the columns of a CSV file, which is read along with each model. The column
    /// "Time (s)" goes to `const time_s[];`, unless another method gives that a value. Each number is
    /// the real that it spells, so `0.1` is one tenth.
    ///
    /// The file may be as a spreadsheet saves it, with any usual separator, decimal mark and encoding,
    /// with a title, and with other columns. Call this once for each file.
    pub fn csv(mut self, path: impl AsRef<Path>) -> Self {
        self.csv_files.push(path.as_ref().to_owned());
        self
    }

    /// Reads a model from text.
    ///
    /// # Errors
    ///
    /// If the text, a value or a table has mistakes.
    pub fn parse(&self, text: &str) -> Result<Model, Error> {
        self.read(Path::new("model"), text.as_bytes())
    }

    /// Reads a model from a file, in any common encoding. The variables of an `.nl` file are named
    /// by the `.col` file beside it, if there is one.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the model, a value or a table has mistakes.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model, Error> {
        let path = path.as_ref();
        self.clone().beside(path).read(path, open(path)?)
    }

    /// Reads a model from a stream, as if that were the file `name`.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn read(&self, name: impl AsRef<Path>, stream: impl Read) -> Result<Model, Error> {
        let (source, loaded) = self.load(name.as_ref(), stream)?;
        let precision = |own: &Option<foreign::Tolerance>| Precision {
            absolute: own.map(|own| own.absolute),
            relative: own.map(|own| own.relative),
        };
        let mut network = Network::new(&loaded.tables);
        network.former_fingerprint = loaded.former_fingerprint;
        if let Some(labels) = &self.labels {
            assert_eq!(labels.len(), network.variables, "each variable has one label");
            network.variable_names = Names::labelled(labels);
        }
        Ok(Model {
            network: Arc::new(network),
            precisions: loaded.tolerances.iter().map(precision).collect(),
            start: loaded.start.into(),
            float_bounds: loaded.float_bounds.into(),
            warnings: diagnostics(&source, &loaded.warnings).into(),
            parameters: loaded.parameters,
        })
    }

    /// Another solver's model as Rust source with a `constraints!` block, and the warnings about it.
    /// The block's `Default` gives its parameters the values of the model's interval constants.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open), and if the model is in the language of `constraints!` already.
    #[doc(hidden)]
    pub fn translate(
        &self,
        name: impl AsRef<Path>,
        stream: impl Read,
    ) -> Result<(String, Vec<Diagnostic>), Error> {
        let (source, loaded) = self.load(name.as_ref(), stream)?;
        let Some(block) = icp_compiler::to_macro(&loaded) else {
            let message = "this is in the language of `constraints!` already: paste it between the braces of a `system`";
            return Err(refusal(&source, &[Message::unplaced(message)]));
        };
        Ok((block, diagnostics(&source, &loaded.warnings)))
    }

    fn load(&self, path: &Path, stream: impl Read) -> Result<(Source, Loaded), Error> {
        let (name, bytes) = (path.to_string_lossy(), contents(path, stream, MAX_BYTES)?);
        let mut language = match self.language {
            None => foreign::Language::of_path(path),
            Some(Language::Icp) => None,
            Some(Language::Minibex) => Some(foreign::Language::Minibex),
            Some(Language::RealPaver) => Some(foreign::Language::RealPaver),
            Some(Language::Nl) => Some(foreign::Language::Nl { columns: "" }),
        };
        let source = match language.and_then(|language| language.refusal(&bytes)) {
            Some(cause) => Err(Unreadable::whole(&name, cause.to_owned())),
            None => Source::from_bytes(&name, &bytes),
        };
        let source = source.map_err(unreadable_text)?;
        let filled =
            (!self.csv_files.is_empty()).then(|| self.fill(&source, language)).transpose()?;
        let names;
        if let Some(foreign::Language::Nl { columns }) = &mut language {
            names = self.column_names().unwrap_or_default();
            *columns = &names;
        }
        let values = filled.as_ref().unwrap_or(&self.values);
        let loaded = icp_compiler::load(&source, &type_name(path), language, values);
        let loaded = loaded.map_err(|messages| refusal(&source, &messages))?;
        Ok((source, loaded))
    }

    /// The values, with those that the tables give.
    fn fill(
        &self,
        source: &Source,
        language: Option<foreign::Language<'_>>,
    ) -> Result<BTreeMap<String, Supplied>, Error> {
        if language.is_some() {
            let message = "a table can fill only the arrays of an .icp model";
            return Err(refusal(source, &[Message::unplaced(message)]));
        }
        let read = |path: &PathBuf| {
            let bytes = contents(path, open(path)?, table::MAX_BYTES)?;
            Table::from_bytes(&path.to_string_lossy(), &bytes).map_err(unreadable_text)
        };
        let tables = self.csv_files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        table::fill(source, &tables, &self.values).map_err(unreadable_text)
    }

    /// Names only label the results, so a model does without those that cannot be read.
    fn column_names(&self) -> Option<String> {
        let path = self.columns.as_deref().filter(|path| path.is_file())?;
        let bytes = contents(path, open(path).ok()?, MAX_BYTES).ok()?;
        Some(Source::from_bytes("", &bytes).ok()?.text().to_owned())
    }
}

fn contents(path: &Path, stream: impl Read, most: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    // One byte more than the limit shows that it is exceeded.
    let outcome = stream.take(most as u64 + 1).read_to_end(&mut bytes);
    outcome.map(|_| bytes).map_err(|error| unreadable(path, &error))
}

fn open(path: &Path) -> Result<std::fs::File, Error> {
    std::fs::File::open(path).map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    Error::File { path: path.to_owned(), reason: error.to_string() }
}
