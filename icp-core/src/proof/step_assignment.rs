//! Takes apart a box on which step functions jump. An *assignment* holds each step function at one
//! of its values, which leaves a system with no jump. Every root in the box is a root of one of those.

use crate::tuning::proof::root::{MOST_CASES, MOST_WORK};
use icp_interval::{Interval, IntervalExt, Op, Register};
use icp_program::{Instance, Node, Program};

/// A value for the register of each step function, by ascending register.
type Held = Vec<(Register, Interval)>;

pub(super) fn is_step(node: &Node) -> bool {
    node.ops().iter().any(Op::is_step)
}

/// The system with each step function held at one value.
pub(crate) struct StepAssignment<'a> {
    tape: &'a Program,
    parameters: &'a [Interval],
    held: Held,
}

impl<'a> StepAssignment<'a> {
    /// The assignments under which the `equations` may have a root in `x`, unless there are too many to try.
    pub(crate) fn possible(
        instance: &'a Instance,
        equations: &[usize],
        x: &[Interval],
    ) -> Option<Vec<Self>> {
        let (network, parameters) = (&*instance.network, instance.parameters());
        let tape = &**network.tape()?;
        let values = tape.values(x, parameters);
        let steps = Vec::from_iter((0..values.len()).filter(|&at| tape.op(at).is_step()));
        let count: f64 = steps.iter().map(|&step| values[step].span() + 1.0).product();
        let work = count * x.len() as f64 * values.len() as f64;
        let is_countable = |&step: &Register| values[step].mag() < f64::from(i32::MAX);
        if !(steps.iter().all(is_countable) && count <= MOST_CASES && work <= MOST_WORK) {
            return None;
        }
        let mut assignments = vec![Held::new()];
        for step in steps {
            let levels = values[step].lo() as i32..=values[step].hi() as i32;
            let with = |level: i32| {
                let own = [(step, f64::from(level).into())];
                assignments.iter().map(move |held| [&held[..], &own].concat())
            };
            assignments = levels.flat_map(with).collect();
        }
        let assignments = assignments.into_iter().map(|held| Self { tape, parameters, held });
        Some(assignments.filter(|assignment| assignment.admits(equations, x)).collect())
    }

    /// The value of every register on a box.
    pub(crate) fn sweep(&self, x: &[Interval]) -> Vec<Interval> {
        let mut held = self.held.iter().peekable();
        let mut value = |register| held.next_if(|(step, _)| *step == register).map(|held| held.1);
        self.tape.values_but(x, self.parameters, &mut value)
    }

    /// A constraint's entry among those of all the registers.
    pub(crate) fn of_constraint(&self, constraint: usize, all: &[Interval]) -> Interval {
        all[self.tape.constraints[constraint].cell]
    }

    fn admits(&self, equations: &[usize], x: &[Interval]) -> bool {
        let values = self.sweep(x);
        equations.iter().all(|&row| self.of_constraint(row, &values).contains(0.0))
    }

    /// The derivative of every register in one variable, over the box of a sweep.
    pub(crate) fn slopes(&self, variable: usize, values: &[Interval]) -> Vec<Interval> {
        self.tape.tangents(variable, values, is_step)
    }
}
