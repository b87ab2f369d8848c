//! Covers each *group* of solutions of a system with tolerances by few boxes, and proves a point in it.
//!
//! Such solutions have volume, so splitting alone would pave them. A box is listed whole instead once the
//! constraints are nearly linear on it (`polytope`). Any other group is explored in floats (`fit`, `walk`),
//! and a box about all that was seen is listed and cut from the search. Floats choose those boxes, so a poor
//! guess makes a box wider or leaves more to the search, and loses nothing.
//!
//! The boxes of one group touch each other, and the runtime merges them.

mod fit;
mod ordinary;
mod polytope;
mod walk;

pub use fit::Fit;

use crate::goal::Goal;
use crate::logic::{Case, Conjunction, Judge, ReducedFormula, Truth};
use crate::proof::{Cause, Finding, Prover, Status, hull_of};
use crate::region::{Refuted, Region};
use crate::tuning::group::grouper::{CASE_STEPS, KEPT_CASES, KEPT_ZONES};
use crate::verify::Zone;
use icp_interval::Interval;
use icp_program::{Decision, is_integer};
use ordinary::Ordinary;
use polytope::Outline;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What has become of a box that is not refuted.
#[derive(Clone, Copy, PartialEq)]
pub enum Grouped {
    /// All its solutions are in a listed box.
    Wholly,
    /// A new zone has taken some of them.
    Partly,
    Not,
}

/// A tiny box of a case's own variables that holds a solution of the whole system.
struct Witness {
    formula: ReducedFormula,
    sides: Vec<Interval>,
}

/// One thread's workspace for the groups of a system, which it takes as it was written.
pub struct Grouper {
    goal: Arc<Goal>,
    /// The judge of any logic, which takes the variable of each `exists` as one more unknown.
    judge: Option<Box<Judge>>,
    /// Without logic, the whole system stands under the empty conjunction.
    cases: FxHashMap<Conjunction, Ordinary>,
    /// The latest boxes whose solutions are all listed.
    zones: Vec<Zone>,
    prover: Option<Box<Prover>>,
}

impl Grouper {
    pub fn new(goal: &Arc<Goal>) -> Self {
        let judge = Judge::for_optimum(goal, 0.0).map(Box::new);
        let (cases, zones) = Default::default();
        Self { goal: Arc::clone(goal), judge, cases, zones, prover: None }
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones
    }

    /// Why a box that will not be split is undecided.
    pub fn diagnose(&mut self, x: &[Interval]) -> Cause {
        self.prover.get_or_insert_with(|| Box::new(Prover::new(&self.goal))).diagnose(x)
    }

    /// Contracts a region whose integers are fixed, and lists what it can of it. The region may be of the
    /// system's outer form. Unless it `seeks`, it looks for a solution only where that would settle the box.
    pub fn settle(
        &mut self,
        region: &mut Region,
        seeks: bool,
        found: &mut Vec<Finding>,
    ) -> Result<Grouped, Refuted> {
        let (variables, mut x) = (self.goal.outer.len(), self.extend(region.intervals()));
        let (formula, outline) = self.contract(&mut x, &[])?;
        region.narrow_all(&x)?;
        Zone::trim_all(&self.zones, region)?;
        let is_decided =
            self.judge.as_mut().is_none_or(|own| own.check(&formula, &x) == Truth::True);
        let is_flat = is_decided && outline.is_flat();
        if !(seeks || is_flat) || !self.integers_fixed(&x) {
            return Ok(Grouped::Not);
        }
        let Some(witness) = self.find_witness(&x, formula, &outline) else {
            if !(is_flat && outline.is_blurred) {
                return Ok(Grouped::Not);
            }
            let is_thick = self.goal.instance.is_thick();
            let cause = if is_thick { Cause::Parameters } else { Cause::Rounding };
            found.push(Finding::unknown(cause, region.intervals()));
            return Ok(Grouped::Wholly);
        };
        let solution = &witness.sides[..variables];
        if is_flat && outline.is_closed {
            found.push(Finding::proved(Status::Exists, hull_of(region.intervals(), solution)));
            return Ok(Grouped::Wholly);
        }
        if self.zones.iter().any(|zone| zone.holds(solution)) {
            return Ok(Grouped::Not);
        }
        found.push(self.list_zone(&witness));
        Ok(Zone::trim_all(&self.zones, region).map_or(Grouped::Wholly, |()| Grouped::Partly))
    }

    /// Proves a solution near a guess, which must have whole values for the integers.
    pub fn prove_near(&mut self, guess: &[f64]) -> Option<Finding> {
        let (goal, mut x) = (Arc::clone(&self.goal), self.extend(&self.goal.outer));
        let integers = (0..guess.len()).filter(|&v| goal.instance.network.integer[v]);
        integers.for_each(|v| x[v] = Interval::point(guess[v]));
        let (formula, mut outline) = self.contract(&mut x, &[]).ok()?;
        outline.centre[..guess.len()].copy_from_slice(guess);
        let witness =
            self.integers_fixed(&x).then(|| self.find_witness(&x, formula, &outline))??;
        Some(Finding::proved(Status::Exists, &witness.sides[..guess.len()]))
    }

    fn integers_fixed(&self, x: &[Interval]) -> bool {
        let mut sides = x.iter().zip(&self.goal.instance.network.integer);
        sides.all(|(x, &integer)| !integer || is_integer(*x))
    }

    fn extend(&self, x: &[Interval]) -> Vec<Interval> {
        let mut x = self.judge.as_ref().map_or_else(|| x.to_vec(), |judge| judge.extend(x));
        self.goal.restore_pins(&mut x);
        x
    }

    fn ordinary(&mut self, conjunction: &Conjunction) -> &mut Ordinary {
        if !self.cases.contains_key(conjunction) {
            if self.cases.len() >= KEPT_CASES {
                self.cases.clear();
            }
            let (goal, unknowns) = (Arc::clone(&self.goal), (0..self.goal.outer.len()).collect());
            let case = match &mut self.judge {
                Some(judge) => judge.case(conjunction),
                None => Arc::new(Case { goal, unknowns }),
            };
            self.cases.insert(conjunction.clone(), Ordinary::new(case));
        }
        self.cases.get_mut(conjunction).expect("it is there now")
    }

    /// Narrows a box of unknowns by the logic under some decisions, and returns what is left of that.
    fn reduce(
        &mut self,
        x: &mut [Interval],
        decisions: &[Decision],
    ) -> Result<ReducedFormula, Refuted> {
        let Some(judge) = &mut self.judge else { return Ok(ReducedFormula::default()) };
        judge.assume(decisions);
        if judge.contract(x) == Truth::False {
            return Err(Refuted);
        }
        self.goal.restore_pins(x);
        Ok(judge.reduce(x))
    }

    /// Narrows a box by the logic, and then by the polytope of its conjunction, which each of its solutions satisfies.
    fn contract(
        &mut self,
        x: &mut [Interval],
        decisions: &[Decision],
    ) -> Result<(ReducedFormula, Outline), Refuted> {
        let formula = self.reduce(x, decisions)?;
        let outline = self.ordinary(&formula.conjunction).contract(x)?;
        Ok((formula, outline))
    }

    /// Looks for a solution in a contracted box, or close by. With alternatives left, it tries the case of
    /// the box's centre, and then a few others.
    fn find_witness(
        &mut self,
        x: &[Interval],
        formula: ReducedFormula,
        outline: &Outline,
    ) -> Option<Witness> {
        if formula.forks.is_empty() {
            return self.witness_in_case(x, formula, outline);
        }
        let centre = Vec::from_iter(outline.centre.iter().copied().map(Interval::point));
        let centre = self.extend(&centre[..self.goal.outer.len()]);
        let mut open = vec![(x.to_vec(), Vec::new()), (centre, Vec::new())];
        for _ in 0..CASE_STEPS {
            let (mut x, decisions) = open.pop()?;
            let Ok(formula) = self.reduce(&mut x, &decisions) else { continue };
            if let Some(fork) = formula.forks.first() {
                let with = |side| (x.clone(), [&decisions[..], &[side]].concat());
                open.extend(fork.sides.into_iter().rev().map(with));
            } else if let Ok(outline) = self.ordinary(&formula.conjunction).contract(&mut x)
                && let Some(witness) = self.witness_in_case(&x, formula, &outline)
            {
                return Some(witness);
            }
        }
        None
    }

    /// A point that satisfies a conjunction and passes its checks is a solution.
    fn witness_in_case(
        &mut self,
        x: &[Interval],
        formula: ReducedFormula,
        outline: &Outline,
    ) -> Option<Witness> {
        let ordinary = self.ordinary(&formula.conjunction);
        let (sides, case) = (ordinary.find_solution(x, outline)?, ordinary.case());
        let passes = self.judge.as_mut().is_none_or(|judge| {
            judge.assume(&[]);
            check(judge, (&formula, &case), &sides) == Truth::True
        });
        (passes && self.integers_fixed(&sides)).then_some(Witness { formula, sides })
    }

    /// Makes a zone about the group of a witness, and returns a box that holds all the solutions in it.
    fn list_zone(&mut self, Witness { formula, sides }: &Witness) -> Finding {
        let variables = self.goal.outer.len();
        let case = self.ordinary(&formula.conjunction).case();
        let mut accepts = |point: &[f64]| {
            self.judge.as_mut().is_none_or(|judge| {
                let sides = Vec::from_iter(point.iter().copied().map(Interval::point));
                check(judge, (formula, &case), &sides) != Truth::False
            })
        };
        let ordinary = self.cases.get_mut(&formula.conjunction).expect("it was just used");
        let inflated = formula.checks.is_empty().then(|| ordinary.inflate(sides)).flatten();
        let around = inflated.unwrap_or_else(|| ordinary.surround(sides, variables, &mut accepts));
        let zone = hull_of(&around[..variables], sides);
        let mut x = self.extend(&zone);
        let narrowed = self.reduce(&mut x, &[]).and_then(|formula| {
            let ordinary = self.ordinary(&formula.conjunction);
            ordinary.propagate(&mut x).and_then(|()| ordinary.contract(&mut x))
        });
        let listed = hull_of(if narrowed.is_ok() { &x[..variables] } else { &zone }, sides);
        if self.zones.len() >= KEPT_ZONES {
            self.zones.remove(0);
        }
        self.zones.push(Zone::listed(zone));
        Finding::proved(Status::Exists, listed)
    }
}

/// The truth of a formula's checks on a box of its case's own variables.
fn check(judge: &mut Judge, (formula, case): (&ReducedFormula, &Case), own: &[Interval]) -> Truth {
    let mut x = judge.outer().to_vec();
    case.embed(own, &mut x);
    judge.check(formula, &x)
}
