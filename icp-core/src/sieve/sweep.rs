//! Forward-backward propagation in eight boxes, over the whole circuit in a fixed order.
//!
//! The way back reads its operands as the way forward left them. That takes hardly more sweeps than
//! reading the latest, and no step has to wait for its neighbour.

use super::circuit::{Circuit, Function, Step};
use icp_interval::{Lanes, Pack, Summation};
use icp_program::Sum;

/// A sum at least this wide is narrowed from partial sums, since its total may be unbounded.
const UNBOUNDED: f64 = 1e300;

/// The order of the steps.
pub(super) struct Schedule {
    /// By depth, and then like with like, so that branches are predicted and steps overlap.
    cells: Vec<usize>,
    /// How many come before the sums that no step reads, which need no way forward of their own.
    inner: usize,
    longest_sum: usize,
}

/// Room for a sweep.
pub(super) struct Sweeper {
    /// Each cell after the way forward.
    seen: Vec<Pack>,
    partial_sums: Vec<Pack>,
}

impl Schedule {
    pub(super) fn of(circuit: &Circuit) -> Self {
        let (mut depths, mut is_read) = (vec![0; circuit.cells()], vec![false; circuit.cells()]);
        let mut cells = Vec::from_iter(circuit.variables..circuit.cells());
        for &cell in &cells {
            for input in circuit.step(cell).inputs() {
                depths[cell] = depths[cell].max(depths[input] + 1);
                is_read[input] = true;
            }
        }
        let is_last = |cell: usize| !is_read[cell] && matches!(circuit.step(cell), Step::Sum(_));
        let kind = |cell: usize| match circuit.step(cell) {
            Step::Sum(sum) => (None, sum.addends.len()),
            Step::Apply(function, _) => (Some(*function), 0),
        };
        cells.sort_unstable_by_key(|&cell| (is_last(cell), depths[cell], kind(cell), cell));
        Self {
            inner: cells.partition_point(|&cell| !is_last(cell)),
            longest_sum: cells.iter().map(|&cell| kind(cell).1).max().unwrap_or(0),
            cells,
        }
    }
}

#[inline(always)]
fn narrow<L: Lanes>(cell: &mut Pack, to: L) -> L {
    let narrowed = to.meet(L::load(cell));
    *cell = narrowed.store();
    narrowed
}

impl Sweeper {
    pub(super) fn new(schedule: &Schedule, cells: &[Pack]) -> Self {
        Self { seen: cells.to_vec(), partial_sums: vec![cells[0]; schedule.longest_sum] }
    }

    /// Takes the lanes that are live, and returns those that still are.
    #[inline(always)]
    pub(super) fn sweep<L: Lanes>(
        &mut self,
        (circuit, schedule): (&Circuit, &Schedule),
        cells: &mut [Pack],
        mut live: u8,
    ) -> u8 {
        self.seen[..circuit.variables].copy_from_slice(&cells[..circuit.variables]);
        for &cell in &schedule.cells[..schedule.inner] {
            let image = forward::<L>(circuit.step(cell), cells, cell);
            let value = narrow(&mut cells[cell], image);
            self.seen[cell] = value.store();
            live &= value.occupied();
        }
        for &cell in schedule.cells.iter().rev() {
            match *circuit.step(cell) {
                Step::Sum(ref sum) => live &= self.sum_backward::<L>(sum, cell, cells, live),
                Step::Apply(function, operands) => {
                    self.backward(function, operands, L::load(&cells[cell]), cells);
                }
            }
        }
        for variable in &cells[..circuit.variables] {
            live &= L::load(variable).occupied();
        }
        live
    }

    /// The operands of the last sweep's way forward: the variables are as it found them.
    #[inline(always)]
    pub(super) fn before<L: Lanes>(&self, variable: usize) -> L {
        L::load(&self.seen[variable])
    }

    #[inline(always)]
    fn backward<L: Lanes>(&self, function: Function, [a, b]: [usize; 2], z: L, cells: &mut [Pack]) {
        let (x, y) = (L::load(&self.seen[a]), L::load(&self.seen[b]));
        let (first, second) = match function {
            Function::Product => (z.mul_rev(y, x), Some(z.mul_rev(x, y))),
            Function::Square => (z.powi_rev(2, x), None),
            Function::Power(exponent) => (z.powi_rev(exponent, x), None),
            Function::Quotient => (z.mul(y), Some(x.mul_rev(z, y))),
            Function::Unary(function) => (z.unary_rev(function, x), None),
            Function::Binary(function) => {
                let (x, y) = z.binary_rev(function, x, y);
                (x, Some(y))
            }
        };
        narrow(&mut cells[a], first);
        if let Some(second) = second {
            narrow(&mut cells[b], second);
        }
    }

    /// Returns the lanes in which the sum can have a value that its cell allows.
    #[inline(always)]
    fn sum_backward<L: Lanes>(
        &mut self,
        sum: &Sum,
        cell: usize,
        cells: &mut [Pack],
        live: u8,
    ) -> u8 {
        let running = sum.running::<L>(&self.seen);
        if live & !running.total().narrower_than(UNBOUNDED) != 0 {
            return self.unbounded_sum_backward::<L>(sum, cell, cells);
        }
        let allowed = narrow(&mut cells[cell], running.total());
        let slack = running.slack(allowed, sum.floor, 0.0);
        let (positive, negative) = sum.addends.split_at(sum.positives);
        for (addends, slack) in [(positive, slack), (negative, L::Sum::mirrored(slack))] {
            for addend in addends {
                let input = addend.cell as usize;
                let (narrowed, _) =
                    L::Sum::narrow(slack, L::load(&self.seen[input]), &addend.weight);
                narrow(&mut cells[input], narrowed);
            }
        }
        allowed.occupied()
    }

    /// Each addend lies in what is allowed, less the addends before it and those after it.
    #[inline(always)]
    fn unbounded_sum_backward<L: Lanes>(
        &mut self,
        sum: &Sum,
        cell: usize,
        cells: &mut [Pack],
    ) -> u8 {
        let total: L = sum.partial_sums(&self.seen, &mut self.partial_sums);
        let allowed = narrow(&mut cells[cell], total);
        let mut left = allowed;
        for (addend, partial) in sum.addends.iter().zip(&self.partial_sums).rev() {
            let (input, size) = (addend.cell as usize, addend.weight.size);
            let own = addend.signed(left.sub(L::load(partial)).unscale(size));
            left = left.add_scaled(addend.signed(narrow(&mut cells[input], own)).neg(), size);
        }
        allowed.occupied()
    }
}

#[inline(always)]
fn forward<L: Lanes>(step: &Step, cells: &[Pack], cell: usize) -> L {
    match *step {
        Step::Sum(ref sum) => {
            let mut total = L::constant(sum.constant);
            for addend in &sum.addends {
                let x = addend.signed(L::load(&cells[addend.cell as usize]));
                total = total.add_scaled(x, addend.weight.size);
            }
            total
        }
        Step::Apply(function, [a, b]) => {
            let (x, y) = (L::load(&cells[a]), L::load(&cells[b]));
            match function {
                Function::Product => x.mul(y),
                Function::Square => x.powi(2),
                Function::Power(exponent) => x.powi(exponent),
                // Across a pole, what is known of the quotient may rule out one of its two parts.
                Function::Quotient => x.mul_rev(y, L::load(&cells[cell])),
                Function::Unary(function) => x.unary(function),
                Function::Binary(function) => x.binary(function, y),
            }
        }
    }
}
