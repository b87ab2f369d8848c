//! Floats and intervals stored as strings.
//!
//! JSON has no infinities, and its readers may round a float's last digit. A string passes through
//! them all unchanged.

use super::Interval;
use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// Reads a string with a function, without allocating.
pub struct Parser<T> {
    /// What to call a good string, in an error.
    pub expected: &'static str,
    /// `None` for a bad one.
    pub parse: fn(&str) -> Option<T>,
}

impl<T> Visitor<'_> for Parser<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.parse)(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

/// Any float but NaN, as the shortest decimal that reads back to it.
#[derive(Clone, Copy)]
pub struct Float(pub f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:?}", self.0))
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Parser {
            expected: r#"a number in a string, such as "0.25" or "-inf""#,
            parse: |text| text.parse().ok().filter(|x: &f64| !x.is_nan()).map(Self),
        })
    }
}

/// The two bounds as strings that read back exactly, such as `["0.25", "inf"]`. The empty set is
/// `["inf", "-inf"]`.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Float(self.inf()), Float(self.sup())).serialize(serializer)
    }
}

/// Each bound is the float nearest to its decimal. NaN and reversed bounds are errors.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Float(inf), Float(sup)) = Deserialize::deserialize(deserializer)?;
        let x = Self::new(inf, sup);
        if (x.inf(), x.sup()) == (inf, sup) {
            Ok(x)
        } else {
            Err(de::Error::custom(format!("no interval runs from {inf:?} up to {sup:?}")))
        }
    }
}
