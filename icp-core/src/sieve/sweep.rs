//! Forward-backward propagation in eight boxes, over the whole program in a fixed order.
//!
//! The way back reads its operands as the way forward left them. That takes hardly more sweeps than
//! reading the latest, and no node has to wait for its neighbour.

use icp_interval::{Backend, Lanes, Op, Pack};
use icp_program::{Node, Program, Reviser, Sort};

/// A sum at least this wide is narrowed from partial sums, since its total may be unbounded.
const UNBOUNDED: f64 = 1e300;

/// The order of the nodes.
pub(super) struct Schedule {
    /// By depth, and then like with like, so that branches are predicted and nodes overlap.
    cells: Vec<usize>,
    /// How many come before the sums that no node reads, which need no way forward of their own.
    inner: usize,
}

/// The workspace of a sweep.
pub(super) struct Sweeper {
    /// Each cell after the way forward.
    seen: Vec<Pack>,
    reviser: Reviser,
}

impl Schedule {
    pub(super) fn of(program: &Program) -> Self {
        let (mut depths, mut is_read) = (vec![0; program.cells], vec![false; program.cells]);
        let mut cells = Vec::from_iter(program.variables..program.cells);
        for &cell in &cells {
            for input in program.node(cell).inputs() {
                depths[cell] = depths[cell].max(depths[input] + 1);
                is_read[input] = true;
            }
        }
        let is_last = |cell: usize| !is_read[cell] && matches!(program.node(cell), Node::Sum(_));
        let kind = |cell: usize| match program.node(cell) {
            Node::Sum(sum) => (0, sum.addends.len()),
            Node::Op(Op::Multiply(..)) => (1, 0),
            Node::Op(Op::Power(_, exponent)) => (2, *exponent as usize),
            Node::Op(Op::Unary(function, _)) => (4, *function as usize),
            Node::Op(Op::Binary(function, ..)) => (5, *function as usize),
            _ => (3, 0),
        };
        cells.order_by_key(|&cell| (is_last(cell), depths[cell], kind(cell), cell));
        Self { inner: cells.partition_point(|&cell| !is_last(cell)), cells }
    }
}

#[inline(always)]
fn narrow<L: Lanes>(cell: &mut Pack, to: L) -> L {
    let narrowed = to.meet(L::load(cell));
    *cell = narrowed.store();
    narrowed
}

impl Sweeper {
    pub(super) fn new(program: &Program, backend: Backend, cells: &[Pack]) -> Self {
        Self { seen: cells.to_vec(), reviser: Reviser::new(program, backend, UNBOUNDED) }
    }

    /// Sweeps the lanes that are live, and returns those that still are. A value is removed only if
    /// its node's other cells rule it out, so no solution is lost.
    #[inline(always)]
    pub(super) fn sweep<L: Lanes>(
        &mut self,
        (program, schedule): (&Program, &Schedule),
        cells: &mut [Pack],
        mut live: u8,
    ) -> u8 {
        self.seen[..program.variables].copy_from_slice(&cells[..program.variables]);
        for &cell in &schedule.cells[..schedule.inner] {
            let image = forward::<L>(program.node(cell), cells, cell);
            let value = narrow(&mut cells[cell], image);
            self.seen[cell] = value.store();
            live &= value.occupied();
        }
        self.reviser.live = live;
        for &cell in schedule.cells.iter().rev() {
            self.reviser.project::<L>((cell, program.node(cell)), &self.seen, cells);
        }
        live = self.reviser.live;
        for variable in &cells[..program.variables] {
            live &= L::load(variable).occupied();
        }
        live
    }

    /// The operands of the last sweep's way forward: the variables are as it found them.
    #[inline(always)]
    pub(super) fn before<L: Lanes>(&self, variable: usize) -> L {
        L::load(&self.seen[variable])
    }
}

#[inline(always)]
fn forward<L: Lanes>(node: &Node, cells: &[Pack], cell: usize) -> L {
    match *node {
        Node::Sum(ref sum) => {
            let mut total = L::constant(sum.constant);
            for addend in &sum.addends {
                let x = addend.signed(L::load(&cells[addend.cell as usize]));
                total = total.add_scaled(x, addend.weight.size);
            }
            total
        }
        Node::Op(Op::Multiply(a, b)) => L::load(&cells[a]).mul(L::load(&cells[b])),
        // Across a pole, what is known of the quotient may rule out one of its two parts.
        Node::Op(Op::Divide(a, b)) => {
            L::load(&cells[a]).mul_rev(L::load(&cells[b]), L::load(&cells[cell]))
        }

        Node::Op(Op::Power(a, exponent)) => L::load(&cells[a]).powi(exponent),
        Node::Op(Op::Unary(function, a)) => L::load(&cells[a]).unary(function),
        Node::Op(Op::Binary(function, a, b)) => {
            L::load(&cells[a]).binary(function, L::load(&cells[b]))
        }
        _ => unreachable!("a flat program has no other nodes"),
    }
}
