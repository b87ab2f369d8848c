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
    /// See [`Translation::float_bounds`].
    pub float_bounds: Vec<[f64; 2]>,
    /// The warnings, placed in the source.
    pub warnings: Vec<Message>,
    /// The model in our language, if its source is in another.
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
    language: Option<foreign::Language<'_>>,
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
    let float_bounds = std::mem::take(&mut translation.float_bounds);
    Ok(Loaded {
        tables,
        parameters,
        tolerances,
        float_bounds,
        warnings,
        translation: Some(translation),
    })
}

fn load_own(
    source: &Source,
    name: &str,
    values: &BTreeMap<String, Supplied>,
) -> Result<Loaded, Vec<Message>> {
    let cleaned = |(name, value): (&String, _)| Ok((name.clone(), values::cleaned(name, value)?));
    let values: BTreeMap<_, _> =
        values.iter().map(cleaned).collect::<Result<_, _>>().map_err(|error| vec![error])?;
    let tables = compile_text(source.text(), name, &values).map_err(|errors| {
        match macro_call(source.text()) {
            Some(advice) => vec![advice],
            None => errors.into_iter().map(message).collect(),
        }
    })?;
    // An empty system has one solution, but an empty file is an accident.
    if tables.variables.is_empty() && tables.constraints.is_empty() {
        return Err(vec![Message::unplaced("the model has no variables and no constraints")]);
    }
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
        float_bounds: Vec::new(),
        warnings: Vec::new(),
        translation: None,
    })
}

/// Advice for a text that is Rust source, as a translation is.
fn macro_call(text: &str) -> Option<Message> {
    const CALL: &str = "constraints!";
    let start = text.find(CALL)?;
    let before = text[..start].rsplit('\n').next()?;
    let advice = "keep only what is between the braces of `constraints!`";
    matches!(before.trim(), "" | "icp::").then(|| Message::error(start..start + CALL.len(), advice))
}

fn message(Diagnostic { place, message }: Diagnostic) -> Message {
    match place.end {
        0 => Message::unplaced(message),
        end => Message::error(place.start..end, message),
    }
}
