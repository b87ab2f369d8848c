//! Names for the text.

use super::operator::is_function;
use crate::foreign::translate::is_reserved;
use rustc_hash::FxHashSet;

/// The characters that are kept of a name.
const LONGEST: usize = 100;

/// Words that would open another kind of statement.
const OPENERS: [&str; 6] = ["var", "param", "minimize", "maximize", "minimise", "maximise"];

#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    /// A new identifier that resembles any text: `flow_a_2` for `flow['a',2]`.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let words = wanted.split(|c: char| !c.is_ascii_alphanumeric());
        let mut name = Vec::from_iter(words.filter(|word| !word.is_empty())).join("_");
        name.truncate(LONGEST);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'v');
        }
        if is_reserved(&name) || is_function(&name) || OPENERS.contains(&name.as_str()) {
            name.push('_');
        }
        // Only these have two underscores together, and no two of them have the same number.
        if self.0.contains(&name) {
            name = format!("{name}__{}", self.0.len());
        }
        self.0.insert(name.clone());
        name
    }
}
