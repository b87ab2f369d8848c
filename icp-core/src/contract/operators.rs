//! The paper's narrowing operators, applied to a region.

use super::narrow::{KnownSlope, narrow, narrow_again};
use crate::region::{Refuted, Region, Stamp};
use icp_program::{Instance, Projection, ProjectionCache};

/// The workspace in which any operator of one instance is applied.
#[derive(Clone)]
pub struct Narrowing {
    pub(super) projection: Projection,
}

impl Narrowing {
    pub fn new(instance: &Instance) -> Self {
        Self { projection: Projection::new(instance) }
    }

    /// Narrows one variable to box_φ consistency with one constraint.
    #[inline]
    pub fn apply(
        &mut self,
        region: &mut Region,
        (constraint, variable): (usize, usize),
        phi: f64,
    ) -> Result<(), Refuted> {
        self.projection.focus(constraint, variable, region.intervals());
        let narrowed = narrow(&mut self.projection, region.cells[variable], phi, &region.alarm);
        region.narrow(variable, narrowed)
    }

    /// The values and slopes that have been asked for since this count was last taken.
    #[inline]
    pub fn evaluations(&mut self) -> &mut u64 {
        &mut self.projection.evaluations
    }

    /// A rough count of the operations in the last application. It takes the count of evaluations.
    pub fn take_work(&mut self) -> u64 {
        self.projection.take_work()
    }
}

/// A few operators that are applied again and again to one box, and what they keep between turns.
#[derive(Clone)]
pub struct Round {
    cache: ProjectionCache,
    /// Each constraint and variable, with the projection's slopes on an earlier box of the round.
    operators: Vec<((usize, usize), Option<KnownSlope>)>,
    stamp: Stamp,
}

impl Round {
    pub fn new(instance: &Instance) -> Self {
        Self {
            cache: ProjectionCache::new(instance),
            operators: Vec::new(),
            stamp: Stamp::default(),
        }
    }

    /// Takes pairs of a constraint and a variable, which [`apply`](Self::apply) knows by position.
    pub fn begin(&mut self, region: &Region, operators: impl Iterator<Item = (usize, usize)>) {
        self.stamp = region.stamp;
        self.operators.clear();
        for operator in operators {
            self.operators.push((operator, None));
            for &read in region.instance.network.dependencies.variables_of(operator.0) {
                self.cache.note(read as usize, region.cells[read as usize]);
            }
        }
    }

    /// Applies the operator at a position, as [`Narrowing::apply`] would. What is kept is from a box that holds
    /// this one, so it is still true.
    #[inline]
    pub fn apply(
        &mut self,
        Narrowing { projection }: &mut Narrowing,
        region: &mut Region,
        at: usize,
        phi: f64,
    ) -> Result<(), Refuted> {
        region.check(self.stamp);
        let (operator @ (_, variable), ref mut slope) = self.operators[at];
        self.cache.focus(projection, operator, region.intervals());
        let narrowed = narrow_again(projection, region.cells[variable], slope, phi, &region.alarm);
        region.narrow(variable, narrowed)?;
        self.cache.note(variable, region.cells[variable]);
        Ok(())
    }
}
