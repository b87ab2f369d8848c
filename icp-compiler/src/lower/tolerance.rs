//! Lowers `a == b within tolerance`.

use super::Lowerer;
use super::algebra::Value;
use super::statement::AT_MOST;
use crate::diagnostics::{Place, Result};
use crate::syntax::ast::Expr;

/// Two reals that differ by at most a tolerance.
pub(super) struct Band {
    difference: Value,
    tolerance: Value,
}

impl<'a> Lowerer<'a, '_> {
    /// A band for each pair of reals that the equation compares.
    pub(super) fn bands(&mut self, [a, b, tolerance]: &'a [Expr; 3]) -> Result<Vec<Band>> {
        let (left, right, width) = (self.item(a), self.item(b), self.scalar(tolerance));
        let (pairs, width) = (self.pairs([left?, right?], true, a.place.to(b.place))?, width?);
        let graph = &mut self.out.graph;
        if width.as_constant().is_some_and(|width| graph.constants.enclosure(width).sup() < 0.0) {
            return self.refuse(tolerance.place, "a tolerance cannot be negative");
        }
        let tolerance = graph.share(width);
        let band = |[left, right]: [Value; 2]| {
            let difference = graph.subtract(left, right);
            Band { difference: graph.share(difference), tolerance: tolerance.clone() }
        };
        Ok(pairs.into_iter().map(band).collect())
    }

    /// The two pairs, each with the smaller first, that together say what a band does.
    pub(super) fn edges(&mut self, Band { difference, tolerance }: Band) -> [[Value; 2]; 2] {
        let least = self.out.graph.negate(tolerance.clone());
        [[least, difference.clone()], [difference, tolerance]]
    }

    /// Requires an equation with a tolerance.
    pub(super) fn state_near(&mut self, operands: &'a [Expr; 3], place: Place) -> Result<()> {
        for band in self.bands(operands)? {
            self.edges(band).into_iter().for_each(|sides| self.constrain(AT_MOST, sides));
        }
        self.spend(0, place)
    }
}
