//! The first stage of BC_φ: finding the operators that the box is not a fixed point of.

use super::endpoints::EndpointTest;
use super::narrow::Side;
use crate::contract::Narrowing;
use crate::region::{Refuted, Region, Stamp};
use crate::tuning::contraction::narrow::LONG_ROW;
use icp_interval::Interval;
use icp_program::{Instance, Projection, RelationExt};

/// An operator of `Snar`: one that the box is not a fixed point of.
#[derive(Clone, Copy)]
pub struct Candidate {
    constraint: usize,
    variable: usize,
    /// The variable's interval less the canonical bounds that are not quasi-zeros.
    trimmed: Interval,
    stamp: Stamp,
    /// An estimate of how much the operator would remove.
    pub promise: f64,
}

impl Candidate {
    #[inline]
    pub fn constraint(&self) -> usize {
        self.constraint
    }

    #[inline]
    pub fn variable(&self) -> usize {
        self.variable
    }

    /// The paper's RemoveBounds. The function has no zero on what is trimmed.
    #[inline]
    pub fn remove_bounds(&self, region: &mut Region) -> Result<(), Refuted> {
        region.check(self.stamp);
        region.narrow(self.variable, self.trimmed)
    }
}

/// The workspace in which operators are tested at their bounds.
#[derive(Clone)]
pub struct Examiner {
    endpoints: EndpointTest,
    doubtful: Vec<usize>,
}

impl Examiner {
    pub fn new(instance: &Instance) -> Self {
        Self { endpoints: EndpointTest::new(instance), doubtful: Vec::new() }
    }

    /// Drops the values of the last box. It must be called whenever the box may have changed.
    pub fn forget(&mut self) {
        self.endpoints.forget();
    }

    /// Tests each operator of one constraint at its two canonical bounds.
    pub fn examine(
        &mut self,
        Narrowing { projection: f }: &mut Narrowing,
        constraint: usize,
        region: &Region,
        out: &mut Vec<Candidate>,
    ) {
        self.endpoints.doubtful(constraint, region.intervals(), &mut self.doubtful);
        f.evaluations += std::mem::take(&mut self.endpoints.evaluations);
        let long = region.instance.network.dependencies.variables_of(constraint).len() >= LONG_ROW;
        // A long row can take quadratic time. What a stop leaves out is only not narrowed.
        for &variable in self.doubtful.iter().take_while(|_| !long || !region.should_stop()) {
            out.extend(candidate(f, constraint, variable, region));
        }
    }
}

fn candidate(
    f: &mut Projection,
    constraint: usize,
    variable: usize,
    region: &Region,
) -> Option<Candidate> {
    let x = region.cells[variable];
    f.focus(constraint, variable, region.intervals());
    let (mut trimmed, mut distance) = (x, 0.0);
    for side in [Side::Left, Side::Right] {
        let slice = side.slice(x, 0.0);
        let value = f.value(slice);
        if !f.relation.admits(value) {
            trimmed = trimmed.intersection(side.without(x, slice));
            distance += if value.is_empty() { f64::INFINITY } else { value.mig() };
        }
    }
    (trimmed != x).then(|| {
        // The length of one Newton step from each bound stands in for the paper's exact distance.
        let steepest = f.value_and_slope(x).1.map_or(1.0, Interval::mag);
        Candidate {
            constraint,
            variable,
            trimmed,
            stamp: region.stamp,
            promise: distance / steepest,
        }
    })
}
