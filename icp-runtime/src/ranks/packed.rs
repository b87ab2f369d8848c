//! How boxes travel between ranks.

use crate::Interval;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A box that travels as the bits of its bounds. The saved form of an interval is text, which is slow.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Packed(#[serde(with = "self")] pub(crate) Vec<Interval>);

pub(crate) fn serialize<S: Serializer>(x: &[Interval], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(x.iter().map(|x| [x.inf(), x.sup()]))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Interval>, D::Error> {
    let bounds = Vec::<[f64; 2]>::deserialize(from)?;
    Ok(bounds.into_iter().map(|[lo, hi]| Interval::new(lo, hi)).collect())
}
