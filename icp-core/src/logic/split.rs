//! How to divide a box that has no case yet: by a decision, or along an unknown.

use super::judge::{Judge, Lifted};
use super::reduced::{Fork, ReducedFormula};
use super::values::Truth;
use crate::region::halves;
use crate::tuning::logic::split::{
    FEW_BITS, FEW_VALUES, LEAST_PIECES, LONG, MOST_PIECES, PIECES_PER_SIDE,
};
use icp_interval::{Interval, IntervalExt, simplest, split_point};
use icp_program::{Decision, Node, Quantifier, distinct};

/// A round float near the middle, since it is at such that a model has its ties.
pub fn cut(x: Interval) -> Option<f64> {
    let (near, far) = (x.mig().max(1.0), x.mag());
    let at = if far <= LONG * near {
        // In any window of less than a third, a tie could stay off centre cut after cut.
        let quarter = x.span() / 4.0;
        simplest(Interval::new(x.mid() - quarter, x.mid() + quarter)).hi()
    } else if x.lo() < 0.0 && x.hi() > 0.0 {
        0.0
    } else {
        let size = if far.is_finite() { near.sqrt() * far.sqrt() } else { near * near.max(4.0) };
        simplest(Interval::new(size, 2.0 * size)).hi().copysign(x.mid())
    };
    if x.lo() < at && at < x.hi() { Some(at) } else { split_point(x) }
}

impl Judge {
    /// A size that is ordinary for an unknown near `x`. A coarse precision says nothing of it.
    fn size(&self, unknown: usize, x: Interval) -> f64 {
        x.mag().max(self.goal.units.get(unknown).map_or(1.0, |unit| unit.min(1.0)))
    }

    /// The width of an unknown as a share of its domain, or of its size if the domain is far larger. It
    /// is at most 1.
    pub(super) fn relative_width(&self, unknown: usize, x: Interval) -> f64 {
        let (domain, size) = (self.outer[unknown].span(), self.size(unknown, x));
        share(x, if domain <= LONG * LONG * size { domain } else { size })
    }

    /// The greatest relative width among the variables that a clause reads.
    pub(crate) fn width_for(&self, clause: usize, x: &[Interval]) -> f64 {
        let read = self.logic.structures[clause].unknowns.iter();
        let variables =
            read.filter(|&&unknown| unknown < self.goal.outer.len() && self.goal.is_free(unknown));
        let width = |&v: &usize| share(x[v], self.size(v, x[v]).min(self.outer[v].span()));
        variables.map(width).fold(0.0, f64::max)
    }

    /// Runs the `search` of a quantifier's range one level deeper, and tells it the most pieces to take.
    pub(super) fn nested<T>(
        &mut self,
        quantifier: &Quantifier,
        x: &[Interval],
        search: impl FnOnce(&mut Self, usize) -> T,
    ) -> T {
        let each = (PIECES_PER_SIDE / self.width_for(quantifier.body, x).sqrt()).min(MOST_PIECES);
        let pieces = each * quantifier.own.len() as f64 / LEAST_PIECES.powi(self.nesting as i32);
        self.nesting += 1;
        let outcome = search(self, (pieces + LEAST_PIECES) as usize);
        self.nesting -= 1;
        outcome
    }

    /// Halves the widest of some unknowns, if floats allow.
    pub fn halve(&self, unknowns: &[usize], x: &[Interval]) -> Option<[Vec<Interval>; 2]> {
        let cuts = unknowns.iter().rev().filter_map(|&u| Some((u, self.halves(u, x[u])?)));
        let width = |unknown: usize| self.relative_width(unknown, x[unknown]);
        let (unknown, halves) = cuts.max_by(|a, b| width(a.0).total_cmp(&width(b.0)))?;
        Some(halves.map(|half| {
            let mut part = x.to_vec();
            part[unknown] = half;
            part
        }))
    }

    fn halves(&self, unknown: usize, x: Interval) -> Option<[Interval; 2]> {
        let integer = self.logic.integer[unknown];
        let at = if integer { split_point(x) } else { cut(x) };
        halves(x, at.filter(|_| !self.goal.is_pinned(unknown))?, integer)
    }

    /// Whether to go through some forks one by one. There are 2ᵐ ways to decide m choices, but their
    /// boundaries cut n dimensions into only about mⁿ parts, which splitting the box finds.
    pub fn is_worth_forking(&self, forks: &[&Fork], x: &[Interval]) -> bool {
        let variables =
            (0..self.goal.outer.len()).filter(|&v| self.goal.is_coarse(v, x[v])).count();
        forks.iter().map(|fork| fork.bits).sum::<f64>() <= FEW_BITS.max((variables as f64).powi(2))
    }

    /// Decisions that bring an equation nearer to the conjunction, if that is better than a split. Without
    /// one, the solutions of the two sides could overlap in a whole region.
    pub fn fork(&self, formula: &ReducedFormula, x: &[Interval]) -> Option<[Decision; 2]> {
        let forks = Vec::from_iter(formula.forks.iter().filter(|fork| fork.has_equations));
        let simplest = forks.iter().min_by(|a, b| a.bits.total_cmp(&b.bits))?;
        self.is_worth_forking(&forks, x).then_some(simplest.sides)
    }

    /// The unknowns that undecided clauses read, with those of the objective in an optimisation.
    pub fn suspects(&mut self, formula: &ReducedFormula, x: &[Interval]) -> Vec<usize> {
        let mut open = [&formula.checks[..], &formula.conjunction.atoms].concat();
        // Only an atom is cheap enough to be tested again.
        open.retain(|&clause| {
            self.logic.structures[clause].parts.is_empty()
                || self.grade(clause, x).truth != Truth::True
        });
        open.extend(self.logic.objective.filter(|_| self.lifted == Lifted::All));
        distinct(open.into_iter().flat_map(|at| &self.logic.structures[at].unknowns).copied())
    }

    /// The integers behind the undecided indices and `!=` that are worth splitting before anything else.
    ///
    /// Half of an array in no order has much the same values as the whole. So such indices are
    /// fixed one after the other, and each then narrows those that are left. The same goes for
    /// integers under `!=`, which says nothing until one side is fixed.
    pub fn indices(&self, formula: &ReducedFormula, x: &[Interval], all: bool) -> Vec<usize> {
        let (mut ordered, mut scattered) = (Vec::new(), Vec::new());
        for &(cell, _) in &formula.loose {
            if let Node::Entry { index, .. } = *self.goal.instance.network.node(cell) {
                let list =
                    if self.values.is_scattered(cell) { &mut scattered } else { &mut ordered };
                let integers = self.logic.integers_behind(&self.goal.instance.network, index);
                list.extend(integers.into_iter().filter(|&v| self.goal.is_coarse(v, x[v])));
            }
        }
        for &check in
            formula.checks.iter().filter(|&&own| self.logic.sides_of_disequality(own).is_some())
        {
            let is_few =
                |&v: &usize| self.logic.integer[v] && (1.0..FEW_VALUES).contains(&x[v].span());
            scattered.extend(self.logic.structures[check].unknowns.iter().copied().filter(is_few));
        }
        match scattered.into_iter().min_by(|&a, &b| x[a].span().total_cmp(&x[b].span())) {
            Some(narrowest) => vec![narrowest],
            None if all => ordered,
            None => Vec::new(),
        }
    }

    /// An index to split in a search of all solutions. Until it is known, Newton can do nothing
    /// with an equation.
    pub fn urgent_index(&self, formula: &ReducedFormula, x: &[Interval]) -> Option<usize> {
        let indices = self.indices(formula, x, formula.lacks_equations).into_iter();
        indices.max_by(|&a, &b| x[a].span().total_cmp(&x[b].span()))
    }

    /// How much each variable is worth splitting, in a search of all solutions.
    pub fn impact(&mut self, formula: &ReducedFormula, x: &[Interval]) -> Vec<f64> {
        let mut impact = vec![0.0; self.goal.outer.len()];
        for unknown in self.suspects(formula, x) {
            if let Some(impact) = impact.get_mut(unknown) {
                *impact = self.relative_width(unknown, x[unknown]);
            }
        }
        impact
    }
}

/// The width of an interval in some `scale`, or 1 if that is less.
fn share(x: Interval, scale: f64) -> f64 {
    if x.span() < scale { x.span() / scale } else { f64::from(!x.is_point()) }
}
