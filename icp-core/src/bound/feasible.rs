//! Proves that a box about a float point holds a feasible one, or that it holds none.

use super::block::Block;
use crate::newton::Subsystem;
use crate::proof::{find_root, is_within};
use crate::region::{Refuted, Region, clamp};
use crate::tuning::proof::block::{LEAST_UNIT, NUDGE, ROUND, ROUNDINGS};
use icp_interval::{Interval, IntervalExt, Regularity, simplest};
use icp_program::{Relation, RelationExt};
use std::ops::Deref;
use std::sync::Arc;

/// A point that is proved feasible. Only this crate can make one, and others read it as a [`Point`].
#[derive(Clone)]
pub struct Incumbent(Point);

/// For each value of the parameters, `x` holds a feasible point whose objective lies in `value`.
#[derive(Clone)]
pub struct Point {
    /// The box, with the level at zero.
    pub x: Vec<Interval>,
    pub value: Interval,
    /// A size that is ordinary for the objective there. It is a guide, and proves nothing.
    pub unit: f64,
}

impl Point {
    /// A variable's interval, widened by a small share of its size or of its `unit`.
    pub fn nudged(x: Interval, unit: f64) -> Interval {
        x + Interval::UNIT * (NUDGE * x.mig().max(unit))
    }

    /// The unit of an objective that has these values at a point, and `around` it once it is nudged. Where
    /// the value is near zero, the terms that cancel in it still have a size.
    pub fn unit_of(value: Interval, around: Interval) -> f64 {
        Some(value.mag().max(around.span() / NUDGE))
            .filter(|&own| own > 0.0)
            .unwrap_or(f64::INFINITY)
    }
}

impl Incumbent {
    pub(crate) fn new(point: Point) -> Self {
        Self(point)
    }
}

impl Deref for Incumbent {
    type Target = Point;

    fn deref(&self) -> &Point {
        &self.0
    }
}

/// The prover of feasible points in one block.
pub struct Feasibility {
    block: Arc<Block>,
    whole: Subsystem,
    /// A square part of `whole`. It is made when first needed, which it never is without constraints.
    part: Option<Subsystem>,
    /// Whether some equations have seemed to depend on others.
    met_dependence: bool,
    /// A small share of the first unit. An objective that falls toward zero would otherwise be followed to underflow.
    least_unit: Option<f64>,
}

impl Feasibility {
    pub fn new(block: &Arc<Block>) -> Self {
        let (block, whole) = (Arc::clone(block), Subsystem::new(&block.exact, |_| false));
        Self { block, part: None, whole, met_dependence: false, least_unit: None }
    }

    /// Proves a feasible point near a float for each variable. Any float that follows for the level is
    /// ignored.
    pub fn prove(&mut self, point: &[f64]) -> Option<Incumbent> {
        let (block, x) = (Arc::clone(&self.block), self.box_at(point)?);
        self.judge(x.clone(), &[]).or_else(|| self.prove_root(x.clone())).or_else(|| {
            // Exact algebra may take some tenths of a second, so it waits until it is missed.
            let is_news = block.tolerance == 0.0 && block.goal.known_redundant().is_none();
            (self.met_dependence && is_news && !block.goal.find_redundant().is_empty())
                .then(|| self.prove_root(x))?
        })
    }

    fn box_at(&self, point: &[f64]) -> Option<Vec<Interval>> {
        let block = &self.block;
        let side = |v: usize| if block.pinned[v] { block.outer[v] } else { point[v].into() };
        let x = Vec::from_iter((0..block.level()).map(side).chain([Interval::ZERO]));
        let is_allowed =
            |(x, &integer): (&Interval, &bool)| x.is_bounded() && (!integer || x.integers() == *x);
        x.iter().zip(&block.network().integer).all(is_allowed).then_some(x)
    }

    /// Proves a feasible point where more constraints are tight than the point can be moved off. It tries the
    /// nearest round numbers, and then exact algebra if it `may_take_long`.
    pub fn prove_at_vertex(&mut self, point: &[f64], may_take_long: bool) -> Option<Incumbent> {
        let (block, x) = (Arc::clone(&self.block), self.box_at(point)?);
        let mut round = x.clone();
        for v in (0..block.level()).filter(|&v| block.is_continuous(v)) {
            let near =
                (x[v] + Interval::UNIT * ROUND * block.scale(v, x[v])).intersection(block.inner[v]);
            round[v] = Some(near).filter(|near| !near.is_empty()).map(simplest)?;
        }
        let at_round_numbers = self.judge(round, &[]);
        if at_round_numbers.is_some() || !may_take_long || !is_within(&x, &block.inner) {
            return at_round_numbers;
        }
        let (mut exact, mut ends) = (x.clone(), Vec::new());
        for v in (0..block.level()).filter(|&v| block.is_continuous(v)) {
            if let Some((end, sliver)) = block.bound_beside(v, x[v].lo()) {
                exact[v] = sliver;
                ends.push((v, end));
            }
        }
        self.prove_tight(exact, &ends)
            .or_else(|| (!ends.is_empty()).then(|| self.prove_tight(x, &[]))?)
    }

    /// Takes each inequality that is tight at `x` for an equation. Interval Newton solves as many as are
    /// independent, for the variables off their bounds, and exact algebra must show that the rest follow.
    /// The variables of `ends` stand for those bounds exactly, and their intervals enclose them.
    fn prove_tight(&mut self, x: Vec<Interval>, ends: &[(usize, usize)]) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let is_free = |&v: &usize| block.is_continuous(v) && x[v].is_interior(block.inner[v]);
        let (free, mut around) = (Vec::from_iter((0..block.level()).filter(is_free)), x.clone());
        free.iter().for_each(|&v| around[v] += Interval::UNIT * ROUND * block.scale(v, x[v]));
        self.whole.evaluator.sweep_exactly(&around);
        let mut tight = Vec::from_iter((0..block.objective()).filter(|&row| !self.holds(row)));
        if tight.iter().any(|&row| block.network().constraints[row].relation == Relation::Less) {
            return None;
        }
        self.whole.choose(tight.clone(), free);
        let part = self.independent_part(&x);
        let solved = part.rows.clone();
        let x = match solved.is_empty() {
            true => x,
            false => find_root(part, &x, false, &block.goal.alarm)?.tight,
        };
        self.whole.evaluator.sweep_exactly(&x);
        let is_open = |row: usize| {
            !(self.holds(row) || (self.is_defined(row) && block.decide(row, &x) == Some(true)))
        };
        tight.retain(|&row| !solved.contains(&row) && is_open(row));
        let mut domain = block.inner.clone();
        ends.iter().for_each(|&(v, _)| domain[v] = block.outer[v]);
        let follow = is_within(&x, &domain)
            && tight.iter().all(|&row| self.is_defined(row))
            && (tight.is_empty() || block.follow([&solved, &tight], &x, ends));
        follow.then(|| self.judge_constraints(x, &[solved, tight].concat()))?
    }

    /// As many of the chosen equations as are independent at `x`, with variables to solve them for.
    fn independent_part(&mut self, x: &[Interval]) -> &mut Subsystem {
        let part = self.part.get_or_insert_with(|| self.whole.clone());
        part.choose(Vec::new(), Vec::new());
        part.choose_within(&mut self.whole, x, &self.block.goal.alarm);
        part
    }

    /// Narrows the level of a region to the objective's values, and fails if no point there is feasible.
    ///
    /// Contractors round each sum outwards, so they cannot see that a divisor is exactly zero. A point
    /// is discarded only if it breaks a constraint, or its level is not its objective.
    pub fn narrow_level(&mut self, region: &mut Region) -> Result<(), Refuted> {
        let x = region.intervals();
        let (block, evaluator) = (&self.block, &mut self.whole.evaluator);
        evaluator.sweep_exactly(&[&x[..block.level()], &[Interval::ZERO]].concat());
        let may_hold = |row: usize| match (evaluator.value(row), block.is_equation(row)) {
            (value, true) => !value.is_empty() && value.mig() <= block.tolerance,
            (value, false) => block.network().constraints[row].relation.admits(value),
        };
        let value = evaluator.value(block.objective()).intersection(x[block.level()]);
        let fails_exactly =
            |row: usize| !evaluator.holds(row) && block.decide(row, x) == Some(false);
        let mut rows = 0..block.objective();
        let is_possible =
            !value.is_empty() && rows.clone().all(may_hold) && !rows.any(fails_exactly);
        if is_possible { region.narrow(block.level(), value) } else { Err(Refuted) }
    }

    /// Encloses the block's share of the objective on a box of its variables.
    pub fn objective(&mut self, x: &[Interval]) -> Interval {
        self.whole.evaluator.sweep_exactly(&[x, &[Interval::ZERO]].concat());
        self.whole.evaluator.value(self.block.objective())
    }

    /// Solves as many equations as it can for variables that are off their bounds.
    ///
    /// The others must be implied, or hold exactly. One whose variables are all on bounds may, as `a*b == 0` does
    /// with `a` at zero. One that depends on the rest may at round numbers, as a balance of flows
    /// does, and then its variables are held there.
    fn prove_root(&mut self, mut x: Vec<Interval>) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let variables_of = |row: usize| block.network().dependencies.indices(row);
        let is_free = |v: usize| block.is_continuous(v) && x[v].is_interior(block.allowed[v]);
        let mut free = Vec::from_iter((0..block.level()).map(is_free));
        for _ in 0..ROUNDINGS {
            let equations = (0..block.objective()).filter(|&row| block.is_equation(row));
            let is_open =
                |&row: &usize| !block.is_implied(row) && variables_of(row).any(|v| free[v]);
            let open = Vec::from_iter(equations.filter(is_open));
            if open.is_empty() {
                return self.judge(x, &[]);
            }
            self.whole.choose(open.clone(), (0..block.level()).filter(|&v| free[v]).collect());
            let part = self.independent_part(&x);
            let solved = part.rows.clone();
            let root = (!solved.is_empty()).then(|| find_root(part, &x, false, &block.goal.alarm));
            if let Some(found) = root.flatten().and_then(|root| self.judge(root.tight, &solved)) {
                return Some(found);
            }
            let left = Vec::from_iter(open.into_iter().filter(|row| !solved.contains(row)));
            self.met_dependence |= !left.is_empty();
            for v in left.iter().flat_map(|&row| variables_of(row)) {
                if std::mem::take(&mut free[v]) {
                    x[v] = simplest(x[v] + Interval::UNIT * ROUND * block.scale(v, x[v]));
                }
            }
            self.whole.evaluator.sweep_exactly(&x);
            let is_exact = |&row: &usize| self.whole.evaluator.value(row) == Interval::ZERO;
            if left.is_empty() || !left.iter().all(is_exact) {
                break;
            }
        }
        None
    }

    /// Proves that a box holds a feasible point, given that the equations `solved` have a common root
    /// in it. Every other constraint must hold throughout.
    fn judge(&mut self, x: Vec<Interval>, solved: &[usize]) -> Option<Incumbent> {
        is_within(&x, &self.block.allowed).then(|| self.judge_constraints(x, solved))?
    }

    /// Judges a box as [`judge`](Self::judge) does, given that the root is known to be in the domain.
    fn judge_constraints(&mut self, x: Vec<Interval>, solved: &[usize]) -> Option<Incumbent> {
        self.whole.evaluator.sweep_exactly(&x);
        let (block, evaluator) = (&self.block, &self.whole.evaluator);
        let holds = |row: usize| {
            self.holds(row)
                || solved.contains(&row)
                || (block.is_equation(row) && block.is_implied(row) && self.is_defined(row))
        };
        let ties = |row: usize| evaluator.value(row).contains(0.0) && self.is_defined(row);
        let doubtful = Vec::from_iter((0..block.objective()).filter(|&row| !holds(row)));
        let feasible = doubtful.iter().copied().all(ties)
            && doubtful.iter().all(|&row| block.decide(row, &x) == Some(true));
        let value = evaluator.value(block.objective());
        (feasible && self.is_defined(block.objective()) && value.hi() < f64::INFINITY)
            .then_some(())?;
        let unit = self.unit_at(&x, value);
        let least =
            self.least_unit.unwrap_or_else(|| LEAST_UNIT * unit.min(self.plain_unit()).min(1.0));
        Some(Incumbent(Point { x, value, unit: unit.max(*self.least_unit.insert(least)) }))
    }

    fn unit_at(&mut self, x: &[Interval], value: Interval) -> f64 {
        let nudged = |v: usize| Point::nudged(x[v], self.block.scale(v, x[v]));
        let around = Vec::from_iter((0..self.block.level()).map(nudged));
        Point::unit_of(value, self.objective(&around))
    }

    /// The unit where each variable is as near to one as it can be. The first point may be far out, and say
    /// nothing of the objective's size.
    fn plain_unit(&mut self) -> f64 {
        let near_one = |x: &Interval| Interval::point(clamp(1.0, *x));
        let x = Vec::from_iter(self.block.outer.iter().map(near_one));
        let value = self.objective(&x);
        self.unit_at(&x, value)
    }

    /// Whether a row is defined all over the box of the last sweep.
    fn is_defined(&self, row: usize) -> bool {
        let evaluator = &self.whole.evaluator;
        !evaluator.value(row).is_empty() && evaluator.regularity(row) >= Regularity::Defined
    }

    /// Whether intervals show that a constraint holds all over the box of the last sweep.
    fn holds(&self, row: usize) -> bool {
        let evaluator = &self.whole.evaluator;
        match self.block.is_equation(row) {
            true => self.is_defined(row) && evaluator.value(row).mag() <= self.block.tolerance,
            false => evaluator.holds(row),
        }
    }
}
