//! The ordinary problem that bounds a node: its case, with each undecided cell free within its
//! values, and each `forall` held at some samples only.

use super::CaseWorker;
use super::node::Node;
use crate::Interval;
use crate::driver::{Limits, Settings};
use crate::optimize::run::{Run, Start};
use crate::optimize::worker::BlockWorker;
use crate::optimize::{Checkpoint, Optimized, Options};
use crate::tuning::optimization::cases::{
    CASE_GAP, FIRST_SAMPLES, MOST_SAMPLES, ROOM, THREADED_NODES,
};
use icp_core::clock::Instant;
use icp_core::logic::{Case, CaseBuilder, ReducedFormula, Scope, Truth, WorstCase, cut};
use icp_interval::IntervalExt;
use icp_program::{Clause, Quantifier};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;

/// For each `forall`, values of its variables.
pub(super) type Samples = FxHashMap<usize, VecDeque<Vec<f64>>>;

/// A problem, and how far the optimiser has come with it.
pub(super) struct Relaxed {
    pub(super) case: Case,
    pub(super) result: Optimized,
}

/// Floats in a range: its ends, and then ever finer cuts.
fn spread(range: Interval) -> Vec<f64> {
    let mut floats =
        Vec::from_iter([range.lo(), range.hi()].into_iter().filter(|end| end.is_finite()));
    let mut pieces = VecDeque::from([range]);
    while let Some(piece) = pieces.pop_front().filter(|_| floats.len() < FIRST_SAMPLES) {
        if let Some(at) = cut(piece) {
            floats.push(at);
            pieces.extend([Interval::new(piece.lo(), at), Interval::new(at, piece.hi())]);
        }
    }
    floats
}

impl CaseWorker {
    /// The `forall`s among the checks, each with its clause.
    pub(super) fn for_alls(&self, formula: &ReducedFormula) -> Vec<(usize, Quantifier)> {
        let parts = |&clause: &usize| match &self.judge.logic().clauses[clause] {
            Clause::ForAll(all) => Some((clause, all.clone())),
            _ => None,
        };
        formula.checks.iter().filter_map(parts).collect()
    }

    fn samples_of(&mut self, clause: usize, own: &[usize]) -> &mut VecDeque<Vec<f64>> {
        self.samples.entry(clause).or_insert_with(|| {
            let floats =
                Vec::from_iter(own.iter().map(|&unknown| spread(self.judge.inner()[unknown])));
            // Each variable goes through its floats at a pace of its own, so they are not all alike.
            let sample = |turn: usize| {
                let value = |(at, floats): (usize, &Vec<f64>)| {
                    floats.get(turn * (at + 1) % floats.len().max(1)).copied()
                };
                floats.iter().enumerate().map(value).collect()
            };
            (0..FIRST_SAMPLES).filter_map(sample).collect()
        })
    }

    /// Adds the values at which each `forall` is worst at a point. Returns the most by which one
    /// fails there, if any of those values is new.
    pub(super) fn learn(&mut self, formula: &ReducedFormula, point: &[Interval]) -> Option<f64> {
        let mut excess = None;
        for (clause, all) in self.for_alls(formula) {
            let WorstCase { grade, worst } = self.judge.test_for_all(&all, point, true);
            let Some(worst) = worst.filter(|_| grade.truth != Truth::True) else { continue };
            let sample = Vec::from_iter(all.own.iter().map(|&unknown| worst[unknown].hi()));
            let samples = self.samples_of(clause, &all.own);
            if !samples.contains(&sample) {
                samples.push_back(sample);
                samples.drain(..samples.len().saturating_sub(MOST_SAMPLES));
                excess = Some(grade.excess.max(excess.unwrap_or(0.0)));
            }
        }
        excess
    }

    /// Builds the problem for a node. With no `margin`, each solution of the node satisfies it. With one,
    /// the samples must hold by that much, which leaves room for the values between them.
    pub(super) fn relax(&mut self, node: &Node, formula: &ReducedFormula, margin: f64) -> Case {
        let mut sampled = Vec::new();
        for (clause, Quantifier { own, body }) in self.for_alls(formula) {
            for sample in self.samples_of(clause, &own).clone() {
                let (values, mut x) =
                    (Vec::from_iter(own.iter().copied().zip(sample)), node.x.clone());
                values.iter().for_each(|&(unknown, value)| x[unknown] = Interval::point(value));
                sampled.push((values, self.judge.reduce_clauses(&[body], &x).conjunction));
            }
        }
        let (mut writer, mut scope) =
            (CaseBuilder::new(&self.judge), Scope::new(&formula.conjunction));
        formula.loose.iter().for_each(|&(cell, values)| writer.loosen(&mut scope, cell, values));
        writer.require_conjunction(&mut scope, &formula.conjunction);
        writer.require(&mut scope, &formula.loose_atoms, 0.0);
        for (values, conjunction) in &sampled {
            let mut scope = Scope::new(conjunction);
            values.iter().for_each(|&(unknown, value)| writer.fix(&mut scope, unknown, value));
            writer.require(&mut scope, &conjunction.atoms, margin);
        }
        writer.aim(&mut scope, self.objective, self.sense);

        let mut case = writer.finish();
        let goal = Arc::make_mut(&mut case.goal);
        for (variable, &unknown) in case.unknowns.iter().enumerate() {
            let x = node.x[unknown];
            let size = if x.is_bounded() { x.mag() } else { x.mig() }.max(goal.units[variable]);
            let room = if self.judge.logic().integer[unknown] { 0.0 } else { ROOM * size };
            goal.restrict(variable, x + Interval::UNIT * room);
        }
        case
    }

    /// Gives the ordinary optimiser so many nodes. For a case that is all of its node, `exact` has any
    /// blocks that the optimiser left of it, and the minimisers are enclosed if those are being sought.
    pub(super) fn solve(
        &mut self,
        case: Case,
        nodes: u64,
        exact: Option<Vec<Checkpoint>>,
    ) -> Relaxed {
        let wants_optimizers = exact.is_some() && self.minimizing.is_some();
        let Options { gap, guess, tolerance, settings: outer, .. } = &self.options;
        let left = self.node_limit.saturating_sub(self.stats.nodes);
        let settings = Settings {
            limits: Limits { nodes: nodes.min(left), ..outer.limits },
            uses_threads: outer.uses_threads && nodes >= THREADED_NODES,
            observer: None,
            seed: outer.seed,
            start: Instant::now(),
        };
        let own = |&unknown: &usize| guess.get(unknown).copied().flatten();
        let (gap, guess) = (gap.times(CASE_GAP), case.unknowns.iter().map(own).collect());
        let options = Options { gap, guess, tolerance: *tolerance, wants_optimizers, settings };
        // A run sets its goal's halt flag when it ends.
        let goal = case.goal.with_own_halt();
        let start = Start::from_checkpoints(exact.unwrap_or_default(), self.stats);
        let run = Run::<BlockWorker>::new(goal, options, start);
        let result = run.and_then(|run| run.run(None)).expect("the case has an objective");
        self.stats = result.stats;
        Relaxed { case, result }
    }
}
