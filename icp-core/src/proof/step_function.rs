//! Decides a box at a step, where ε-inflation fails because every larger box holds a jump.

use super::step_assignment::{StepAssignment, is_step};
use super::{Others, Prover, Status, Verdict, hull_of};
use icp_interval::{Interval, IntervalExt};
use icp_program::Network;

pub(crate) fn has_steps(network: &Network) -> bool {
    (network.first_node..network.cells).any(|cell| is_step(network.node(cell)))
}

/// These proofs are for a square system.
impl Prover {
    /// Judges a box in which a step function jumps, by showing that one point is its only candidate.
    pub(crate) fn isolate_on_step(&mut self, x: &[Interval]) -> Verdict {
        if !self.has_steps || !self.whole.is_bounded(x) {
            return Verdict::Undecided;
        }
        let unique = |root| Verdict::proved(Status::Unique, root);
        let point = self.goal.simplest_of(x);
        if point == x || self.is_only_candidate(&point, x) {
            match self.others(&point, &[]) {
                Others::Hold => return unique(point),
                // It is the limit of a constant piece at its open end, or no assignment had a root at all.
                Others::Fail => return Verdict::Refuted,
                Others::Open | Others::Equations => {}
            }
        }
        self.root_along_step(&point, x).map_or(Verdict::Undecided, unique)
    }

    /// Whether `x` holds one root at most, because only one assignment can have any and that is regular.
    pub(crate) fn is_alone_across_steps(&mut self, x: &[Interval]) -> bool {
        let goal = self.goal.clone();
        let possible = || StepAssignment::possible(&goal.instance, &self.whole.rows, x);
        let Some(Some(all)) = self.has_steps.then(possible) else { return false };
        all.len() <= 1 && all.iter().all(|assignment| self.is_regular(assignment, x))
    }

    /// Whether no point of `x` but `point` can be a root: it is one in each assignment that can have any,
    /// and each of those is regular.
    fn is_only_candidate(&mut self, point: &[Interval], x: &[Interval]) -> bool {
        let goal = self.goal.clone();
        let possible = StepAssignment::possible(&goal.instance, &self.whole.rows, x);
        let Some(assignments) = possible else { return false };
        assignments.iter().all(|assignment| {
            let values = assignment.sweep(point);
            let vanishes = |&row: &usize| assignment.of_constraint(row, &values) == Interval::ZERO;
            self.whole.rows.iter().all(vanishes) && self.is_regular(assignment, x)
        })
    }

    /// Whether the Jacobian of an assignment is regular over `x`, so that it has one root at most.
    fn is_regular(&mut self, assignment: &StepAssignment<'_>, x: &[Interval]) -> bool {
        let values = assignment.sweep(x);
        let slopes =
            Vec::from_iter(self.whole.columns.iter().map(|&v| assignment.slopes(v, &values)));
        let entry = |row, column: usize| assignment.of_constraint(row, &slopes[column]);
        self.whole.is_regular_with(entry, x, &self.goal.alarm)
    }

    /// The only root of `x`, if it has the coordinates of `point` in the variables that end at a
    /// step. The others need not be floats.
    fn root_along_step(&mut self, point: &[Interval], x: &[Interval]) -> Option<Vec<Interval>> {
        if !self.is_alone_across_steps(x) {
            return None;
        }
        let (mut free, mut on_step) = (self.whole.columns.clone(), x.to_vec());
        let fixed = free.extract_if(.., |&mut v| self.reaches_step(point, v, x[v]));
        fixed.for_each(|variable| on_step[variable] = point[variable]);
        let root = self.solve_for_rest(&on_step, free)?;
        self.is_alone_across_steps(&hull_of(x, &root)).then_some(root)
    }

    /// Whether a step function jumps as one variable of `point` moves over `side` or just beyond.
    fn reaches_step(&self, point: &[Interval], variable: usize, side: Interval) -> bool {
        let instance = &self.goal.instance;
        let mut line = point.to_vec();
        line[variable] = Interval::new(side.lo().next_down(), side.hi().next_up());
        instance.network.tape().is_some_and(|tape| {
            let values = tape.values(&line, instance.parameters());
            tape.ops().zip(values).any(|(op, value)| op.is_step() && !value.is_point())
        })
    }
}
