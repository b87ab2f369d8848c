//! Decides one node: contracts it, bounds it by a relaxation, looks for a point in it, and divides it.

use super::CaseWorker;
use super::node::Node;
use super::relaxation::Relaxed;
use crate::Interval;
use crate::optimize::checkpoint::Enclosure;
use crate::optimize::point::confine;
use crate::optimize::{Outcome, gap};
use crate::tuning::optimization::cases::{
    CASE_NODES, LEAST_MARGIN, MARGIN_FACTOR, MOST_FINISHED_ROUNDS, MOST_LOOSE,
    MOST_UNFINISHED_ROUNDS, RELAXED_NODES,
};
use icp_core::alarm::Limit;
use icp_core::bound::Point;
use icp_core::logic::{ReducedFormula, Truth, cut};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// Whether every alternative, branch and index has been chosen.
fn is_decided(formula: &ReducedFormula) -> bool {
    formula.forks.is_empty() && formula.loose.is_empty()
}

impl CaseWorker {
    fn signed(&self, value: Interval) -> Interval {
        gap::signed(self.sense, value)
    }

    /// Contracts nodes, and opens those that are left. `bound` is that of their parent.
    pub(super) fn open(&mut self, nodes: impl IntoIterator<Item = Node>, bound: f64) {
        let bounded = |mut node: Node| Some((self.contract(&mut node)?.max(bound), node));
        self.parts = nodes.into_iter().filter_map(bounded).collect();
    }

    /// Keeps the solutions that are not above the cut, and returns a lower bound if there may be any.
    fn contract(&mut self, node: &mut Node) -> Option<f64> {
        let (objective, target) =
            (self.objective, self.signed(Interval::new(f64::NEG_INFINITY, self.cut)));
        self.judge.assume(&node.decisions);
        if !node.blocks.is_empty() {
            return Some(f64::NEG_INFINITY);
        }
        // A node that comes from the domain or from a file may have the system's variables alone.
        node.x.extend_from_slice(&self.judge.outer()[node.x.len()..]);
        let sides = node.x.iter_mut().zip(&self.judge.logic().integer);
        sides.filter(|(_, integer)| **integer).for_each(|(x, _)| *x = x.integers());
        if node.x.iter().any(|x| x.is_empty()) {
            return None;
        }
        let roots = self.judge.roots();
        let truth = self.judge.repeat(&mut node.x, |judge, x| {
            let possible = judge.narrow_to(objective, target, x);
            if possible { judge.narrow_by_all(&roots, x).min(Truth::Unknown) } else { Truth::False }
        });
        let (level, _) = (truth != Truth::False).then(|| self.level(&node.x))?;
        (level.lo() <= self.cut).then(|| level.lo())
    }

    /// Encloses the objective, and says whether it is defined throughout.
    fn level(&mut self, x: &[Interval]) -> (Interval, bool) {
        let (value, is_defined) = self.judge.enclose(self.objective, x);
        (self.signed(value), is_defined)
    }

    /// Takes a box that holds a solution. `attains` is false if it only approaches an infimum.
    #[expect(clippy::disallowed_methods, reason = "the judge has proved the box, and bounded it")]
    fn offer(&mut self, x: &[Interval], attains: bool) {
        let (value, defined) = self.level(x);
        if !(defined && value.hi() < f64::INFINITY) || self.minimizing.is_some() {
            return;
        }
        if attains {
            self.closed.least_attained = self.closed.least_attained.min(value.hi());
        }
        if self.best.as_ref().is_none_or(|best| value.hi() < best.value.hi()) {
            let (mut around, units) = (x.to_vec(), &self.judge.goal().units);
            around.iter_mut().zip(units).for_each(|(x, &unit)| *x = Point::nudged(*x, unit));
            let unit = Point::unit_of(value, self.level(&around).0);
            let best = icp_core::trust::incumbent(Point { x: x.to_vec(), value, unit });
            self.cut = self.cut.min(self.phase.cut(&best));
            self.best = Some(Arc::new(best));
        }
    }

    /// Offers the user's guess if it is a solution, with the middle of the domain where it has no value.
    pub(super) fn offer_guess(&mut self) {
        let mut x = self.judge.outer().to_vec();
        for (x, guess) in x.iter_mut().zip(&self.options.guess) {
            *x = guess.map_or(*x, |at| Interval::point(confine(at, *x)));
        }
        if let Some(point) = self.middle(&x).filter(|point| self.judge.truth(point) == Truth::True)
        {
            self.offer(&point, true);
        }
    }

    /// Closes a node undecided. Its `bound` stays in the floor, and `boxes` hold its minimisers.
    fn close(&mut self, bound: f64, boxes: Vec<Vec<Interval>>) {
        self.closed.floor = bound;
        if let Some(minimizing) = &mut self.minimizing {
            minimizing.candidates.extend(boxes);
        }
    }

    /// A point of the domain, with the variables of each `forall` left whole.
    fn middle(&self, x: &[Interval]) -> Option<Vec<Interval>> {
        let (judge, mut point) = (&self.judge, x.to_vec());
        let read = judge.logic().structures[judge.logic().system].unknowns.iter().copied();
        for unknown in (0..judge.goal().outer.len()).chain(read) {
            let part =
                Some(x[unknown].intersection(judge.inner()[unknown])).filter(|x| !x.is_empty())?;
            let at = cut(part).unwrap_or(part.mid());
            point[unknown] =
                Interval::point(if judge.logic().integer[unknown] { at.floor() } else { at });
        }
        judge.goal().restore_pins(&mut point);
        judge.goal().holds(&point).then_some(point)
    }

    /// The best point of a relaxation among the unknowns, and whether it solves the system.
    fn adopt(
        &mut self,
        relaxed: &Relaxed,
        node: &Node,
        formula: &ReducedFormula,
    ) -> Option<(Vec<Interval>, bool)> {
        let mut x = node.x.clone();
        relaxed.case.embed(relaxed.result.best.as_ref()?, &mut x);
        let passes = self.judge.check(formula, &x) == Truth::True;
        if passes {
            self.offer(&x, relaxed.result.outcome != Outcome::Unattained);
        }
        Some((x, passes))
    }

    /// Visits a node whose parent had this `bound`. Returns whether the node was one whole case.
    pub(super) fn decide(&mut self, mut node: Node, bound: f64) -> bool {
        let Some(bound) = self.contract(&mut node).map(|own| own.max(bound)) else { return false };
        let roots = [self.judge.roots(), vec![self.objective]].concat();
        let formula = self.judge.reduce_clauses(&roots, &node.x);
        let is_case = is_decided(&formula) && self.for_alls(&formula).is_empty();
        if is_case {
            self.solve_case(node, &formula, bound)
        } else {
            self.relax_and_divide(node, &formula, bound)
        }
        is_case
    }

    /// Handles a node that still has open alternatives or a `forall`.
    fn relax_and_divide(&mut self, mut node: Node, formula: &ReducedFormula, bound: f64) {
        let is_sampled = !self.for_alls(formula).is_empty();
        let middle = self.middle(&node.x);
        if let Some(point) = middle.as_ref().filter(|point| self.level(point).0.hi() < self.cut)
            && self.judge.truth(point) == Truth::True
        {
            self.offer(point, true);
        }
        let forks = self.judge.is_worth_forking(&Vec::from_iter(&formula.forks), &node.x);
        if !forks || formula.loose.len() > MOST_LOOSE || (is_sampled && self.minimizing.is_some()) {
            return self.divide(node, formula, bound, forks, None);
        }
        let case = self.relax(&node, formula, 0.0);
        let relaxed = self.solve(case, if is_sampled { CASE_NODES } else { RELAXED_NODES }, None);
        let point = self.adopt(&relaxed, &node, formula).map(|(point, _)| point);
        let Some(bound) = self.bound(&relaxed, bound) else { return };
        let is_finished = relaxed.result.limit.is_none();
        let start = point.as_ref().or(middle.as_ref()).filter(|_| is_sampled);
        let learnt = start.is_some_and(|point| self.exchange(&node, formula, point));
        let most_rounds = if is_finished { MOST_FINISHED_ROUNDS } else { MOST_UNFINISHED_ROUNDS };
        if learnt && is_decided(formula) && node.rounds < most_rounds {
            node.rounds += 1;
            return self.parts.push((bound, node));
        }
        self.divide(node, formula, bound, true, point);
    }

    /// The node's bound after a relaxation, unless that leaves nothing up to the cut.
    fn bound(&self, relaxed: &Relaxed, before: f64) -> Option<f64> {
        let value = self.signed(relaxed.result.value);
        (value.lo() <= self.cut).then(|| value.lo().max(before))
    }

    /// Learns where a point breaks a `forall`, and looks for one that does not. Returns whether it
    /// learnt anything.
    fn exchange(&mut self, node: &Node, formula: &ReducedFormula, point: &[Interval]) -> bool {
        let excess = self.learn(formula, point);
        let margin = (MARGIN_FACTOR * excess.unwrap_or(0.0)).max(LEAST_MARGIN);
        if margin < f64::MAX {
            let case = self.relax(node, formula, margin);
            let restricted = self.solve(case, RELAXED_NODES, None);
            if let Some((point, false)) = self.adopt(&restricted, node, formula) {
                return self.learn(formula, &point).or(excess).is_some();
            }
        }
        excess.is_some()
    }

    /// Handles a node that its case describes exactly: its checks read integers alone, and hold
    /// throughout.
    fn solve_case(&mut self, mut node: Node, formula: &ReducedFormula, bound: f64) {
        if self.judge.check(formula, &node.x) == Truth::False {
            return;
        }
        let (case, blocks) = (self.relax(&node, formula, 0.0), std::mem::take(&mut node.blocks));
        let nodes = CASE_NODES << node.rounds.min(u32::BITS);
        let relaxed = self.solve(case, nodes, Some(blocks));
        let passes = self.adopt(&relaxed, &node, formula).is_some_and(|(_, passes)| passes);
        let Some(bound) = self.bound(&relaxed, bound) else { return };
        if !matches!(relaxed.result.limit, None | Some(Limit::Stalled | Limit::Boxes)) {
            node.rounds += 1;
            node.blocks = relaxed.result.trees;
            return self.parts.push((bound, node));
        }
        match relaxed.result.outcome {
            Outcome::Unproved => self.closed.least_unproved = bound,
            Outcome::Unbounded if passes => {
                let x = &node.x[..self.judge.goal().outer.len()];
                self.closed.poles.push(Enclosure::new(x, Interval::ENTIRE));
            }
            _ => {}
        }
        // All that the case allows is a solution, so an optimiser of the system is one of the case.
        self.close(bound, relaxed.result.optimizers.unwrap_or(vec![node.x]));
    }

    /// Divides a node. With `forks` that is by a decision if one is open, and first by one that the
    /// relaxation's `point` evades.
    fn divide(
        &mut self,
        node: Node,
        formula: &ReducedFormula,
        bound: f64,
        forks: bool,
        point: Option<Vec<Interval>>,
    ) {
        let mut is_evaded = |clause: usize| {
            point.as_ref().is_some_and(|point| self.judge.grade(clause, point).truth != Truth::True)
        };
        let fork =
            formula.forks.iter().find(|fork| is_evaded(fork.clause)).or(formula.forks.first());
        let halves = if forks && fork.is_some() { None } else { self.halve(&node, formula) };
        let Node { x, decisions, .. } = node;
        let parts = match (halves, fork) {
            (Some(halves), _) => halves.map(|half| Node::new(half, decisions.clone())),
            (None, Some(fork)) => {
                fork.sides.map(|side| Node::new(x.clone(), [&decisions[..], &[side]].concat()))
            }
            (None, None) => return self.close(bound, vec![x]),
        };
        self.stats.splits += 1;
        self.open(parts, bound);
    }

    fn halve(&mut self, node: &Node, formula: &ReducedFormula) -> Option<[Vec<Interval>; 2]> {
        let (x, goal) = (&node.x, self.judge.goal().clone());
        let precision = |u: usize| {
            if u < goal.outer.len() { goal.tolerance(u, x[u]) } else { goal.finest_precision() }
        };
        let mut suspects = self.judge.suspects(formula, x);
        if self.minimizing.is_some() {
            suspects.retain(|&u| self.judge.logic().integer[u] || x[u].span() > precision(u));
        }
        let indices = self.judge.indices(formula, x, true);
        self.judge.halve(&indices, x).or_else(|| self.judge.halve(&suspects, x))
    }
}
