//! Results as Python's strings.

use crate::failure::{Error, guarded};
use crate::{Bounds, interval};
use pyo3::prelude::*;
use std::fmt::{Debug, Display};

/// A variant's name in snake case, as the command's JSON has it.
pub fn word(variant: impl Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !word.is_empty() {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}

/// Follows Python's format `spec`, in which `#` and `.3` mean what they do in Rust.
pub fn formatted(value: impl Display, spec: &str) -> PyResult<String> {
    let rest = spec.strip_prefix('#');
    let decimals = |text: &str| text.strip_prefix('.')?.trim_end_matches('f').parse::<u8>().ok();
    match (rest, rest.unwrap_or(spec)) {
        (None, "") => Ok(format!("{value}")),
        (Some(_), "") => Ok(format!("{value:#}")),
        (_, text) => match decimals(text).map(usize::from) {
            Some(decimals) if rest.is_some() => Ok(format!("{value:#.decimals$}")),
            Some(decimals) => Ok(format!("{value:.decimals$}")),
            None => Err(Error::new_err(format!(
                "unknown format {spec:?}: give \"#\" for everything, \".3\" for three decimals, or both"
            ))),
        },
    }
}

#[pyfunction]
pub fn format_interval(x: Bounds, spec: &str) -> PyResult<String> {
    guarded(|| formatted(interval(x), spec))?
}

#[pyfunction]
pub fn format_complex(re: Bounds, im: Bounds, spec: &str) -> PyResult<String> {
    guarded(|| formatted(icp::Complex::new(interval(re), interval(im)), spec))?
}
