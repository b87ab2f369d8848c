//! What a name or an expression stands for: a value, or an array of items.

use super::algebra::Value;
use super::graph::Graph;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Item {
    Scalar(Value),
    Array {
        entries: Rc<Vec<Item>>,
        /// Whether every entry is defined at every point, kept to spare a walk at each call.
        total: bool,
    },
}

impl Item {
    pub(super) fn array(entries: Vec<Self>, graph: &Graph) -> Self {
        let total = entries.iter().all(|entry| match entry {
            Self::Scalar(value) => value.vertices().all(|id| graph[id].total),
            Self::Array { total, .. } => *total,
        });
        Self::Array { entries: entries.into(), total }
    }

    /// An array of the given dimensions, or a scalar if there are none. `next` gives values that
    /// are defined everywhere.
    pub(super) fn build(dimensions: &[usize], next: &mut impl FnMut() -> Value) -> Self {
        let Some((&length, inner)) = dimensions.split_first() else { return Self::Scalar(next()) };
        Self::Array {
            entries: Rc::new((0..length).map(|_| Self::build(inner, next)).collect()),
            total: true,
        }
    }

    /// The number of dimensions.
    pub(super) fn rank(&self) -> usize {
        match self {
            Self::Scalar(_) => 0,
            Self::Array { entries, .. } => 1 + entries.first().map_or(0, Self::rank),
        }
    }

    /// The entries in order, with a scalar standing for all those at and below its place.
    pub(super) fn spread<'i>(
        &'i self,
        dimensions: &[usize],
        out: &mut Vec<&'i Value>,
    ) -> Option<()> {
        match (self, dimensions.split_first()) {
            (Self::Scalar(value), _) => {
                out.extend(std::iter::repeat_n(value, dimensions.iter().product()))
            }
            (Self::Array { entries, .. }, Some((&length, inner))) if entries.len() == length => {
                entries.iter().try_for_each(|entry| entry.spread(inner, out))?;
            }
            _ => return None,
        }
        Some(())
    }
}
