//! What a real expression stands for while it is lowered.

use super::constant::{Constant, ONE, Undefined, ZERO};
use super::graph::Id;

/// The least constant thing that the source text of a value mentions.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mentions {
    #[default]
    Constants,
    /// Variables or parameters that have all cancelled, as in `dot([0, 0], x)`. The value folds as a
    /// constant does. But where that would be an error, it is left to run time, as `0 * x` is.
    Cancelled,
    Parameters,
    Variables,
}

/// A constant plus multiples of vertices, not yet gathered.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) constant: Constant,
    pub(super) addends: Vec<(Id, Constant)>,
    pub(super) mentions: Mentions,
}

/// A value, unless it is a constant that is undefined.
pub(super) type Folded = Result<Value, Undefined>;

impl Value {
    pub(super) const ZERO: Self = Self::constant(ZERO);

    pub(super) const fn constant(constant: Constant) -> Self {
        Self { constant, addends: Vec::new(), mentions: Mentions::Constants }
    }

    /// A constant that was worked out from values with these `mentions`.
    pub(super) fn constant_from(constant: Constant, mentions: Mentions) -> Self {
        Self { mentions: mentions.min(Mentions::Cancelled), ..Self::constant(constant) }
    }

    /// The result of an operation on constants. `None` leaves the operation to run time.
    pub(super) fn folded(
        result: Option<Result<Constant, Undefined>>,
        mentions: Mentions,
    ) -> Option<Folded> {
        let result = result.filter(|own| own.is_ok() || mentions == Mentions::Constants)?;
        Some(result.map(|constant| Self::constant_from(constant, mentions)))
    }

    pub(super) fn vertex(id: Id, mentions: Mentions) -> Self {
        Self::multiple(ONE, id, mentions)
    }

    pub(super) fn sum(constant: Constant, addends: Vec<(Id, Constant)>) -> Self {
        Self { constant, addends, mentions: Mentions::Variables }
    }

    pub(super) fn multiple(coefficient: Constant, id: Id, mentions: Mentions) -> Self {
        let mentions = mentions.max(Mentions::Parameters);
        Self { constant: ZERO, addends: vec![(id, coefficient)], mentions }
    }

    pub(super) fn as_constant(&self) -> Option<Constant> {
        (self.mentions <= Mentions::Cancelled).then_some(self.constant)
    }

    /// The constant that it equals, even if it stands for a variable with one value.
    pub(super) fn only_value(&self) -> Option<Constant> {
        self.addends.is_empty().then_some(self.constant)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.only_value() == Some(ZERO)
    }

    /// Whether the two are written alike, whatever they mention.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.constant == other.constant && self.addends == other.addends
    }

    pub(super) fn len(&self) -> usize {
        self.addends.len()
    }

    /// The constant, and the coefficient of each vertex.
    pub(super) fn coefficients(&self) -> impl Iterator<Item = Constant> {
        self.addends.iter().map(|&(_, coefficient)| coefficient).chain([self.constant])
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = Id> {
        self.addends.iter().map(|&(id, _)| id)
    }
}
