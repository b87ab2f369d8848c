//! Takes a box across steps apart by cases. In each, every step function is held at one of its
//! values, which leaves a system with no jump. Every root in the box is a root of one of those.

use icp_interval::{Interval, IntervalExt, Register};
use icp_program::{Instance, Network, Tape};

/// Enough for six jumps of `floor`, or three of `sign`, at one point.
const MOST_CASES: f64 = 64.0;

/// The most operations for all the Jacobians, which take some hundredths of a second.
const MOST_WORK: f64 = 1e6;

/// A value for the register of each step function, by ascending register.
type Held = Vec<(Register, Interval)>;

/// The system with each step function held at one value.
pub(crate) struct Case<'a> {
    network: &'a Network,
    tape: &'a Tape,
    parameters: &'a [Interval],
    held: Held,
}

impl<'a> Case<'a> {
    /// The cases in which the `equations` may have a root in `x`, unless there are too many to try.
    pub(crate) fn possible(
        instance: &'a Instance,
        equations: &[usize],
        x: &[Interval],
    ) -> Option<Vec<Self>> {
        let (network, parameters) = (&*instance.network, instance.parameters());
        let tape = &**network.tape()?;
        let values = tape.sweep(network, x, parameters);
        let steps = Vec::from_iter((0..values.len()).filter(|&at| tape.ops[at].is_step()));
        let count: f64 = steps.iter().map(|&step| values[step].span() + 1.0).product();
        let work = count * x.len() as f64 * values.len() as f64;
        let is_countable = |&step: &Register| values[step].mag() < f64::from(i32::MAX);
        if !(steps.iter().all(is_countable) && count <= MOST_CASES && work <= MOST_WORK) {
            return None;
        }
        let mut cases = vec![Held::new()];
        for step in steps {
            let treads = values[step].lo() as i32..=values[step].hi() as i32;
            let with =
                |tread: i32, held: &Held| [held, &[(step, f64::from(tread).into())][..]].concat();
            cases =
                treads.flat_map(|tread| cases.iter().map(move |held| with(tread, held))).collect();
        }
        let cases = cases.into_iter().map(|held| Self { network, tape, parameters, held });
        Some(cases.filter(|case| case.admits(equations, x)).collect())
    }

    /// The value of every register on a box.
    pub(crate) fn sweep(&self, x: &[Interval]) -> Vec<Interval> {
        let mut values = self.tape.inputs(x, self.parameters);
        let mut held = self.held.iter().peekable();
        for register in self.network.first_node..values.len() {
            values[register] = match held.next_if(|(step, _)| *step == register) {
                Some(&(_, value)) => value,
                None => self.tape.image(self.network, register, &values),
            };
        }
        values
    }

    /// A constraint's entry among those of all the registers.
    pub(crate) fn of_constraint(&self, constraint: usize, all: &[Interval]) -> Interval {
        all[self.tape.of_cell[self.network.constraints[constraint].cell]]
    }

    fn admits(&self, equations: &[usize], x: &[Interval]) -> bool {
        let values = self.sweep(x);
        equations.iter().all(|&row| self.of_constraint(row, &values).contains(0.0))
    }

    /// The derivative of every register in one variable, over the box of a sweep.
    pub(crate) fn slopes(&self, variable: usize, values: &[Interval]) -> Vec<Interval> {
        let mut slopes = vec![Interval::ZERO; values.len()];
        slopes[variable] = Interval::ONE;
        for register in self.network.first_node..values.len() {
            if !self.tape.ops[register].is_step() {
                slopes[register] = self.tape.slope(register, values, &slopes);
            }
        }
        slopes
    }
}
