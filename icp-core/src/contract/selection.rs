//! The first stage of BC_φ: finding the operators that the box is not a fixed point of.

use super::endpoints::{Bounds, EndpointTest};
use super::narrow::Side;
use crate::contract::Narrowing;
use crate::region::{Refuted, Region, Stamp};
use crate::tuning::contraction::narrow::{CLEAR, DEEPEST, LONG_ROW};
use icp_interval::{Interval, IntervalExt};
use icp_program::{Instance, Relation, RelationExt};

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
    doubtful: Vec<(usize, Bounds)>,
}

impl Examiner {
    pub fn new(instance: &Instance) -> Self {
        Self { endpoints: EndpointTest::new(instance), doubtful: Vec::new() }
    }

    /// Returns a function that tests each operator of a constraint at its two canonical bounds, and lists those
    /// that fail. Its calls share values, which stay true because it borrows the box.
    pub fn on(
        &mut self,
        region: &Region,
    ) -> impl FnMut(&mut Narrowing, usize, &mut Vec<Candidate>) {
        self.endpoints.forget();
        move |narrowing, constraint, out| self.examine(narrowing, constraint, region, out)
    }

    fn examine(
        &mut self,
        Narrowing { projection: f }: &mut Narrowing,
        constraint: usize,
        region: &Region,
        out: &mut Vec<Candidate>,
    ) {
        self.endpoints.doubtful(constraint, region.intervals(), &mut self.doubtful);
        f.evaluations += std::mem::take(&mut self.endpoints.evaluations);
        let long = region.instance.network.dependencies.variables_of(constraint).len() >= LONG_ROW;
        let relation = region.instance.network.constraints[constraint].relation;
        // A long row can take quadratic time. What a stop leaves out is only not narrowed.
        for &(variable, bounds) in
            self.doubtful.iter().take_while(|_| !long || !region.should_stop())
        {
            let x = region.cells[variable];
            let known = match bounds {
                Bounds::Valued { values, scale, cell } if is_clear(relation, values) => {
                    Some((values, scale, cell))
                }
                _ => None,
            };
            let values = known.map(|known| known.0).unwrap_or_else(|| {
                f.focus(constraint, variable, region.intervals());
                [Side::Left, Side::Right].map(|side| f.value(side.slice(x, 0.0)))
            });
            let (trimmed, distance) = trim(relation, x, values);
            if trimmed != x {
                // The length of one Newton step from each bound stands in for the paper's exact distance.
                let slope = match known {
                    Some((_, scale, cell)) => {
                        f.evaluations += 3;
                        Some(scale * self.endpoints.slope(cell, DEEPEST))
                            .filter(|own| own.is_bounded())
                    }
                    None => f.value_and_slope(x).1,
                };
                let (promise, stamp) = (distance / slope.map_or(1.0, Interval::mag), region.stamp);
                out.push(Candidate { constraint, variable, trimmed, stamp, promise });
            }
        }
    }
}

/// Whether the operator itself would judge the bounds so too. It adds in another order, and if only the
/// sweep saw a gap, the bound would creep by a float a round.
fn is_clear(relation: Relation, values: [Interval; 2]) -> bool {
    let is_clear = |value: Interval| value.is_bounded() && value.mig() > CLEAR * value.span();
    values.into_iter().all(|value| relation.admits(value) || is_clear(value))
}

/// `x` less the canonical bounds at which the `values` exclude a solution, and by how much they do.
fn trim(relation: Relation, x: Interval, values: [Interval; 2]) -> (Interval, f64) {
    let (mut trimmed, mut distance) = (x, 0.0);
    for (side, value) in [Side::Left, Side::Right].into_iter().zip(values) {
        if !relation.admits(value) {
            trimmed = trimmed.intersection(side.without(x, side.slice(x, 0.0)));
            distance += if value.is_empty() { f64::INFINITY } else { value.mig() };
        }
    }
    (trimmed, distance)
}
