//! Loading a model, and its names.

use crate::failure::{self, Diagnostic, Error, detached, exception, guarded};
use crate::{Bounds, bounds, interval};
use icp::{Language, Loader, System};
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[pyclass(module = "icp._native")]
pub struct Model(pub icp::Model);

#[derive(FromPyObject)]
enum Constant {
    Expression(String),
    /// The dimensions and the entries.
    Floats(Vec<usize>, Vec<f64>),
}

/// The first entry of what a name stands for, its dimensions, and whether it is complex.
type Place = (usize, Vec<usize>, bool);

/// The value of one of the command's options that take a word.
pub fn one_of<T: Copy>(setting: &str, table: &[(&str, T)], word: &str) -> PyResult<T> {
    table.iter().find(|entry| entry.0 == word).map(|entry| entry.1).ok_or_else(|| {
        let known = Vec::from_iter(table.iter().map(|entry| format!("{:?}", entry.0))).join(", ");
        Error::new_err(format!("`{setting}` is {word:?}: give one of {known}"))
    })
}

#[pymethods]
impl Model {
    /// `path` names the source in messages, and may give its language. Only if `is_file` is it looked at,
    /// for the names beside an `.nl` file.
    #[new]
    #[expect(clippy::too_many_arguments, reason = "Python names them")]
    fn new(
        py: Python<'_>,
        source: &[u8],
        path: PathBuf,
        is_file: bool,
        language: Option<&str>,
        constants: BTreeMap<String, Constant>,
        tables: Vec<PathBuf>,
        labels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let language: Option<Language> =
            language.map(|word| one_of("language", &icp_cli::LANGUAGES, word)).transpose()?;
        let loader = constants.iter().fold(Loader::new(), |loader, (name, value)| match value {
            Constant::Expression(text) => loader.set(name, text),
            Constant::Floats(dimensions, entries) => loader.table(name, dimensions, entries),
        });
        let loader = tables.iter().fold(loader, Loader::csv);
        let loader = language.into_iter().fold(loader, Loader::language);
        let loader = labels.into_iter().fold(loader, Loader::labels);
        let loader = if is_file { loader.beside(&path) } else { loader };
        detached(py, || loader.read(&path, source))?.map(Self).map_err(|error| exception(py, error))
    }

    #[staticmethod]
    fn parameters_of(py: Python<'_>, source: &[u8]) -> PyResult<Option<Vec<String>>> {
        detached(py, || Loader::parameters_of(source))
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        failure::diagnostics(self.0.warnings())
    }

    /// The declarations, in which an array has one name.
    fn variables(&self) -> Vec<&str> {
        self.0.network().variable_names.declared().collect()
    }

    fn parameters(&self) -> Vec<&str> {
        self.0.network().parameter_names.declared().collect()
    }

    /// The name of each interval of a box.
    fn entries(&self) -> Vec<String> {
        self.0.variable_names().collect()
    }

    /// `kind` is "variable" or "parameter".
    fn place(&self, kind: &str, name: &str) -> PyResult<Place> {
        let network = self.0.network();
        let names =
            if kind == "variable" { &network.variable_names } else { &network.parameter_names };
        guarded(|| {
            let entries = names.require(kind, name).map_err(Error::new_err)?;
            let dimensions = names.dimensions(name, &entries).to_vec();
            Ok((entries.start, dimensions, names.is_complex(&entries)))
        })?
    }

    /// Those of all the parameters.
    fn values(&self) -> Vec<Bounds> {
        let mut values = Vec::new();
        System::parameters(&self.0, &mut values);
        values.into_iter().map(bounds).collect()
    }

    fn set(&mut self, py: Python<'_>, name: &str, values: Vec<Bounds>) -> PyResult<()> {
        let values = Vec::from_iter(values.into_iter().map(interval));
        guarded(|| self.0.set_array(name, &values))?.map_err(|error| exception(py, error))
    }
}
