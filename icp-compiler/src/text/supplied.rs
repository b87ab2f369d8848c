//! Puts the caller's values in place of a system's constants.

use super::lexer;
use crate::check::suggest::{differ_in_case, is_slip, look_alike, only};
use crate::diagnostics::{Diagnostic, Diagnostics, Place, Result};
use crate::limits;
use crate::syntax::ast::{Expr, Floats, Kind, Name, Statement, System};
use crate::syntax::file;
use crate::syntax::fingerprint::Fingerprint;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What each number adds to the size of a system, and so to the steps that it may take to expand.
/// Data stand for constraints that would be about this long if they were written out.
const TOKENS_PER_NUMBER: usize = 16;

/// A value for a `const`.
#[derive(Clone, Debug, PartialEq)]
pub enum Supplied {
    /// An expression of the language, such as `0.1`, `1/3` or `[1, 2]`. It may use the constants
    /// and functions that are declared before its own.
    Expression(String),
    /// Exactly these floats, where `0.1` is not one tenth.
    Array {
        /// The length of each dimension, outermost first. A single number has none.
        dimensions: Vec<usize>,
        /// The entries, with the last index moving fastest.
        values: Vec<f64>,
    },
}

impl Supplied {
    /// About how many numbers it lists.
    fn numbers(&self) -> usize {
        match self {
            Self::Expression(text) => text.matches(',').count(),
            Self::Array { values, .. } => values.len(),
        }
    }
}

/// A top-level `const` or `param` that can take a list of numbers.
pub(crate) struct Array {
    pub(crate) name: String,
    pub(crate) place: Place,
    /// Whether the text cannot be compiled without a value for it.
    pub(crate) is_required: bool,
}

impl Array {
    /// A constant that is written as one number is none, so `const N = 5;` ignores a column "n".
    pub(super) fn of(statement: &Statement) -> Option<Self> {
        let (head, is_required, may_be_list) = match statement {
            Statement::Constant(head, None) => (head, true, true),
            Statement::Constant(head, Some(value)) => {
                (head, false, matches!(value.kind, Kind::Array(_) | Kind::Comprehension(_)))
            }
            Statement::Parameter(head) => (head, false, false),
            _ => return None,
        };
        let (Name { text, place, .. }, rank) = (&head.name, head.dimensions.len());
        let is_list = rank == 1 || (rank == 0 && may_be_list);
        is_list.then(|| Self { name: text.to_string(), place: *place, is_required })
    }
}

/// The values for one text. Each has a place of its own beyond the text's end, so that a mistake
/// that any stage finds in it can be told from one in the text.
pub(super) struct Supplies<'a> {
    values: &'a BTreeMap<String, Supplied>,
    first_place: usize,
    /// For each of those places, the constant's name and where it is declared.
    owners: Vec<(&'a str, Place)>,
}

impl<'a> Supplies<'a> {
    pub(super) fn new(values: &'a BTreeMap<String, Supplied>, text_length: usize) -> Self {
        Self { values, first_place: text_length + 1, owners: Vec::new() }
    }

    pub(super) fn apply(&mut self, system: &mut System, errors: &mut Diagnostics) {
        let mut positions = FxHashMap::default();
        for (position, statement) in system.body.iter().enumerate() {
            // A function may have the name of a constant.
            if !matches!(statement, Statement::Function(_)) {
                positions
                    .extend(statement.declared().iter().map(|name| (name.text.clone(), position)));
            }
        }
        let mut fingerprint = Fingerprint(system.fingerprint);
        for (name, supplied) in self.values {
            let Some(&position) = positions.get(name.as_str()) else {
                refuse_unknown(name, &system.body, errors);
                continue;
            };
            let statement = &mut system.body[position];
            match statement {
                Statement::Constant(head, value) => {
                    let (at, owner) = (self.first_place + self.owners.len(), head.name.place);
                    self.owners.push((name, owner));
                    fingerprint.feed(name);
                    match read(supplied, Place::new(at..at), &mut fingerprint, errors) {
                        Ok((expression, size)) => {
                            *value = Some(expression);
                            system.size += size.max(TOKENS_PER_NUMBER * supplied.numbers());
                        }
                        Err(_) => {
                            *statement =
                                Statement::Broken(vec![Name::new(name.as_str().into(), owner)])
                        }
                    }
                }
                Statement::Parameter(_) => system.size += TOKENS_PER_NUMBER * supplied.numbers(),
                Statement::Broken(_) => {}
                _ => {
                    let message = format!(
                        "a value was supplied for `{name}`, which is no `const` or `param`"
                    );
                    errors.report(statement.declared()[0].place, message);
                }
            }
        }
        system.fingerprint = fingerprint.0;
    }

    /// Moves a mistake in a supplied value to its constant's name.
    pub(super) fn relocate(&self, error: Diagnostic) -> Diagnostic {
        let Some(at) = error.place.range().start.checked_sub(self.first_place) else {
            return error;
        };
        let (name, place) = self.owners[at];
        Diagnostic { place, message: about_value(name, &error.message) }
    }
}

/// The message for a mistake in a supplied value.
pub(crate) fn about_value(name: &str, reason: &str) -> String {
    format!("in the value supplied for `{name}`: {reason}")
}

fn refuse_unknown(name: &str, body: &[Statement], errors: &mut Diagnostics) {
    if errors.is_full() {
        return;
    }
    let constants = body.iter().filter_map(|statement| match statement {
        Statement::Constant(head, _) | Statement::Parameter(head) => Some(head.name.text.as_str()),
        _ => None,
    });
    let hint = only(constants, |own| {
        differ_in_case(name, own) || look_alike(name, own) || is_slip(name, own)
    })
    .map_or(String::new(), |nearest| format!(": did you mean `{nearest}`?"));
    let message = format!(
        "a value was supplied for `{name}`, which is no top-level `const` or `param`{hint}"
    );
    errors.report(Place::default(), message);
}

/// The value as an expression, and its size in tokens.
fn read(
    supplied: &Supplied,
    place: Place,
    fingerprint: &mut Fingerprint,
    errors: &mut Diagnostics,
) -> Result<(Expr, usize)> {
    let (dimensions, values) = match supplied {
        Supplied::Expression(text) => {
            let tokens = lexer::lex(text, &|_| place, errors)?;
            fingerprint.feed("expression");
            fingerprint.feed_tokens(tokens.all());
            return file::value(&tokens, place, errors);
        }
        Supplied::Array { dimensions, values } => (dimensions, values),
    };
    check_floats(dimensions, values).map_err(|message| errors.report(place, message))?;
    fingerprint.feed("floats");
    dimensions.iter().for_each(|length| fingerprint.feed(&length.to_string()));
    fingerprint.feed("=");
    // Adding zero makes the two zeros one, as they are one real.
    values.iter().for_each(|value| fingerprint.feed(&format!("{:016x}", (value + 0.0).to_bits())));
    let floats = Floats { dimensions: dimensions.to_vec(), values: values.to_vec() };
    Ok((Expr { place, kind: Kind::Floats(Box::new(floats)) }, values.len()))
}

pub(crate) fn check_floats(
    dimensions: &[usize],
    values: &[f64],
) -> std::result::Result<(), String> {
    let entries = dimensions.iter().try_fold(1_usize, |count, &length| count.checked_mul(length));
    Err(if dimensions.len() > limits::DIMENSIONS {
        format!("an array has at most {} dimensions", limits::DIMENSIONS)
    } else if entries != Some(values.len()) {
        format!("{} values do not make an array with the lengths {dimensions:?}", values.len())
    } else if values.is_empty() {
        "an array needs a length of at least 1".to_owned()
    } else if values.len() > limits::DATA {
        format!("the array is too large: the limit is {} entries", limits::DATA)
    } else if let Some(at) = values.iter().position(|value| !value.is_finite()) {
        let entry = if dimensions.is_empty() { "it".to_owned() } else { format!("entry {at}") };
        format!("{entry} is {}, and a constant must be finite", values[at])
    } else {
        return Ok(());
    })
}
