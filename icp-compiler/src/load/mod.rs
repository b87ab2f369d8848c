//! From the source of a model, in any language, to everything that a solve needs of it.

mod block;
mod values;

pub use block::to_macro;

use crate::foreign::{self, Tolerance, Translation};
use crate::source::{Message, Source};
use crate::text::{about_value, compile_and_warn, fingerprint};
use crate::{Diagnostic, Supplied, compile_text};
use icp_interval::Interval;
use icp_interval::tables::OwnedTables;
use std::collections::BTreeMap;
use std::panic::RefUnwindSafe;

type Values = BTreeMap<String, Supplied>;

/// A model that has been read and compiled.
#[derive(Default)]
pub struct Loaded {
    /// The variables and parameters have the names that the source gives them.
    pub tables: OwnedTables,
    /// One for each entry of a parameter, and empty where it has no value yet.
    pub parameters: Vec<Interval>,
    /// One for each entry of a variable, or none at all.
    pub tolerances: Vec<Option<Tolerance>>,
    /// See [`Translation::float_bounds`].
    pub float_bounds: Vec<[f64; 2]>,
    /// See [`Translation::start`].
    pub start: Vec<Option<f64>>,
    /// The warnings, placed in the source.
    pub warnings: Vec<Message>,
    /// Finds the fingerprint of [`foreign::written_out`], which only a saved report can need.
    pub former_fingerprint: Option<Box<dyn Fn() -> Option<u64> + Send + Sync + RefUnwindSafe>>,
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
    values: &Values,
) -> Result<Loaded, Vec<Message>> {
    let Some(language) = language else { return load_own(source, name, values) };
    let texts = converted(values, values::to_foreign)?;
    let mut translation = foreign::translate(source, language, &settings(&texts))?;
    let former_fingerprint = translation.has_arrays.then(|| {
        let text = source.text().to_owned();
        Box::new(move || fingerprint(&foreign::written_out(&text, &settings(&texts))?)) as _
    });

    let in_original = |error| translation.places.relocate(message(error));
    let mut tables = compile_text(&translation.text, name, &BTreeMap::new())
        .map_err(|errors| Vec::from_iter(errors.into_iter().map(in_original)))?;
    let mut parameters = Vec::new();
    for (declared, parameter) in tables.parameters.iter_mut().zip(&translation.parameters) {
        let refusal = |reason| vec![Message::error(parameter.place.clone(), reason)];
        parameters.extend(values::of_interval_constant(parameter).map_err(refusal)?);
        declared.name.clone_from(&parameter.original);
    }
    let mut tolerances = Vec::new();
    for (declared, variable) in tables.variables.iter_mut().zip(&translation.variables) {
        tolerances.extend(std::iter::repeat_n(variable.tolerance, declared.len()));
        declared.name.clone_from(&variable.original);
    }
    Ok(Loaded {
        tables,
        parameters,
        tolerances,
        float_bounds: std::mem::take(&mut translation.float_bounds),
        start: std::mem::take(&mut translation.start),
        warnings: std::mem::take(&mut translation.warnings),
        former_fingerprint,
        translation: Some(translation),
    })
}

fn settings(texts: &BTreeMap<String, String>) -> Vec<foreign::Setting<'_>> {
    texts.iter().map(|(name, text)| (&**name, &**text)).collect()
}

fn bad_value(name: &str, reason: &str) -> Vec<Message> {
    vec![Message::unplaced(about_value(name, reason))]
}

fn converted<T>(
    values: &Values,
    convert: fn(&Supplied) -> Result<T, String>,
) -> Result<BTreeMap<String, T>, Vec<Message>> {
    let entry = |(name, value): (&String, _)| {
        Ok((name.clone(), convert(value).map_err(|why| bad_value(name, &why))?))
    };
    values.iter().map(entry).collect()
}

fn load_own(source: &Source, name: &str, values: &Values) -> Result<Loaded, Vec<Message>> {
    let values = converted(values, values::cleaned)?;
    let mut warnings = Vec::new();
    let tables = compile_and_warn(source.text(), name, &values, &mut warnings);
    let warnings = Vec::from_iter(
        warnings.into_iter().map(|own| Message::warning(own.place.range(), own.message)),
    );
    let tables = tables.map_err(|errors| {
        let messages = errors.into_iter().map(message).chain(warnings.clone());
        macro_call(source.text()).unwrap_or_else(|| messages.collect())
    })?;
    // An empty system has one solution, but an empty file is an accident.
    if tables.variables.is_empty() && tables.constraints.is_empty() {
        return Err(vec![Message::unplaced("the model has no variables and no constraints")]);
    }
    let mut parameters = Vec::new();
    for declared in &tables.parameters {
        parameters.extend(match values.get(&declared.name) {
            Some(value) => values::of_parameter(declared, value)
                .map_err(|why| bad_value(&declared.name, &why))?,
            None => vec![Interval::EMPTY; declared.len()],
        });
    }
    Ok(Loaded { tables, parameters, warnings, ..Loaded::default() })
}

/// Advice for a text that is Rust source, as a translation is.
fn macro_call(text: &str) -> Option<Vec<Message>> {
    const CALL: &str = "constraints!";
    let start = text.find(CALL)?;
    let before = text[..start].rsplit('\n').next()?;
    let advice = "keep only what is between the braces of `constraints!`";
    matches!(before.trim(), "" | "icp::")
        .then(|| vec![Message::error(start..start + CALL.len(), advice)])
}

fn message(Diagnostic { place, message }: Diagnostic) -> Message {
    match place.end {
        0 => Message::unplaced(message),
        _ => Message::error(place.range(), message),
    }
}
