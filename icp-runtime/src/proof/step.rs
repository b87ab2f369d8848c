//! Decides a box at a step, where ε-inflation fails because every larger box holds a jump.

use super::treads::Case;
use super::{Finding, Others, Prover, Status, Verdict, hull_of};
use crate::Interval;
use crate::model::{Network, Node};
use icp_interval::{IntervalExt, Op, Regularity, simplest};

pub(super) fn has_steps(network: &Network) -> bool {
    let steps =
        |node: &Node| matches!(node, Node::Term(term) if term.shape.ops.iter().any(Op::is_step));
    network.nodes.iter().any(steps)
}

impl Prover {
    /// For a square system.
    pub(super) fn isolate_on_step(&mut self, x: &[Interval]) -> Verdict {
        if !self.has_steps || !self.whole.is_bounded(x) {
            return Verdict::Undecided;
        }
        let unique = |root| Verdict::Found(Finding::proved(Status::Unique, root));
        let point = self.goal.simplest_of(x);
        if point == x || self.is_only_candidate(&point, x) {
            match self.others(&point, &[]) {
                Others::Hold => return unique(point),
                // It is the limit of a tread at its open end, or no case had a root at all.
                Others::Fail => return Verdict::Refuted,
                Others::Open | Others::Equations => {}
            }
        }
        self.root_along_step(x).map_or(Verdict::Undecided, unique)
    }

    /// Whether no point of `x` but `point` can be a solution: in each case that may have a root,
    /// that is one, and the Jacobian is regular.
    fn is_only_candidate(&mut self, point: &[Interval], x: &[Interval]) -> bool {
        let (goal, whole) = (&self.goal, &mut self.whole);
        let has_no_other = |case: &Case<'_>| {
            let (values, at_point) = (case.sweep(x), case.sweep(point));
            let vanishes = |&row: &usize| case.of_constraint(row, &at_point) == Interval::ZERO;
            !case.admits(&values)
                || (whole.rows.iter().all(vanishes) && {
                    let slopes =
                        whole.columns.iter().map(|&variable| case.slopes(variable, &values));
                    let slopes = Vec::from_iter(slopes);
                    let entry = |row, column: usize| case.of_constraint(row, &slopes[column]);
                    whole.is_regular_with(entry, x, &|| goal.alarm.has_rung())
                })
        };
        Case::all(&goal.instance, x).is_some_and(|cases| cases.iter().all(has_no_other))
    }

    /// For a box that contraction has left on one side of a step, or on the step alone. The
    /// equations are smooth on it, so it has one root at most if the Jacobian is regular. That root
    /// is sought with the variables that end at the step fixed there.
    fn root_along_step(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        if !self.has_one_root_at_most(x) {
            return None;
        }
        let mut fixed = self.whole.columns.clone();
        fixed.retain(|&variable| !self.goal.alarm.has_rung() && self.ends_at_step(x, variable));
        let mut on_step = x.to_vec();
        fixed.iter().for_each(|&variable| on_step[variable] = simplest(x[variable]));
        let root = self.solve_for_rest(&on_step, |variable| !fixed.contains(&variable))?;
        self.has_one_root_at_most(&hull_of(x, &root)).then_some(root)
    }

    /// Whether an equation jumps within a float of `x` along a variable.
    fn ends_at_step(&mut self, x: &[Interval], variable: usize) -> bool {
        let mut wider = x.to_vec();
        wider[variable] = Interval::new(x[variable].lo().next_down(), x[variable].hi().next_up());
        let evaluator = &mut self.whole.evaluator;
        evaluator.sweep(&wider);
        self.whole.rows.iter().any(|&row| evaluator.regularity(row) == Regularity::Defined)
    }
}
