//! From the source of a model, in any language, to everything that a solve needs of it.

mod block;
mod values;

pub use block::to_macro;

use crate::foreign::{self, Setting, Tolerance, Translation};
use crate::source::{Message, Source};
use crate::{Diagnostic, OwnedTables, Supplied, compile_text};
use icp_interval::Interval;
use std::collections::BTreeMap;

/// A model that has been read and compiled.
pub struct Loaded {
    /// The variables and parameters have the names that the source gives them.
    pub tables: OwnedTables,
    /// One for each entry of a parameter, and empty where it has no value yet.
    pub parameters: Vec<Interval>,
    /// One for each entry of a variable, or none at all.
    pub tolerances: Vec<Option<Tolerance>>,
    /// Placed in the source.
    pub warnings: Vec<Message>,
    /// For a foreign language.
    translation: Option<Translation>,
}

/// Reads a model in a foreign `language`, or in our own if that is `None`. Each of `values` replaces
/// a constant or gives a parameter. A text among them is in the model's own language.
///
/// # Errors
///
/// The mistakes, and any warnings beside them.
pub fn load(
    source: &Source,
    name: &str,
    language: Option<foreign::Language>,
    values: &BTreeMap<String, Supplied>,
) -> Result<Loaded, Vec<Message>> {
    let Some(language) = language else { return load_own(source, name, values) };
    let texts = values.iter().map(|(name, value)| values::to_foreign(name, value));
    let texts: Vec<String> = texts.collect::<Result<_, _>>().map_err(|error| vec![error])?;
    let settings = values.keys().zip(&texts).map(|(name, value)| Setting { name, value });
    let mut translation = foreign::translate(source, language, &Vec::from_iter(settings))?;

    let in_original = |error| translation.places.relocate(message(error));
    let mut tables = compile_text(&translation.text, name, &BTreeMap::new())
        .map_err(|errors| Vec::from_iter(errors.into_iter().map(in_original)))?;
    let mut parameters = Vec::new();
    for (declared, parameter) in tables.parameters.iter_mut().zip(&translation.parameters) {
        parameters.extend(values::of_interval_constant(parameter).map_err(|error| vec![error])?);
        declared.name = parameter.original.clone().unwrap_or_else(|| parameter.name.clone());
    }
    let mut tolerances = Vec::new();
    for (declared, variable) in tables.variables.iter_mut().zip(&translation.variables) {
        tolerances.extend(std::iter::repeat_n(variable.tolerance, declared.len()));
        declared.name.clone_from(&variable.original);
    }
    let warnings = std::mem::take(&mut translation.warnings);
    Ok(Loaded { tables, parameters, tolerances, warnings, translation: Some(translation) })
}

fn load_own(
    source: &Source,
    name: &str,
    values: &BTreeMap<String, Supplied>,
) -> Result<Loaded, Vec<Message>> {
    let tables = compile_text(source.text(), name, values)
        .map_err(|errors| Vec::from_iter(errors.into_iter().map(message)))?;
    let mut parameters = Vec::new();
    for declared in &tables.parameters {
        parameters.extend(match values.get(&declared.name) {
            Some(value) => values::of_parameter(declared, value).map_err(|error| vec![error])?,
            None => vec![Interval::EMPTY; declared.len()],
        });
    }
    Ok(Loaded {
        tables,
        parameters,
        tolerances: Vec::new(),
        warnings: Vec::new(),
        translation: None,
    })
}

fn message(Diagnostic { place, message }: Diagnostic) -> Message {
    match place.end {
        0 => Message::unplaced(message),
        end => Message::error(place.start..end, message),
    }
}
