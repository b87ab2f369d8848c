//! Finds the squares in an objective. A flat program takes more memory than all that a fit keeps of it, so a long
//! sum is flattened a part at a time.

use crate::bound::Block;
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::{Node, Program, flatten_sum, times};

/// A step from a sum toward the objective.
#[derive(Clone, Copy)]
pub(super) enum Outer {
    Plus(Interval),
    Times(Interval),
    Function(Unary),
}

/// A cell as a function of a sum of cells that are no sums. It leaves the level out.
pub(super) struct Expansion {
    /// The steps from the sum to the cell, the last first.
    pub(super) outer: Vec<Outer>,
    pub(super) constant: Interval,
    pub(super) addends: Vec<(usize, Interval)>,
}

impl Expansion {
    /// Looks through sums, and through a root or a logarithm of the whole.
    pub(super) fn of(program: &Program, root: usize) -> Option<Self> {
        let (mut open, mut addends) = (vec![(root, Interval::ONE)], Vec::new());
        let (level, mut constant, mut outer) = (program.variables - 1, Interval::ZERO, Vec::new());
        // A sum that is shared may be met many times, so the steps are counted.
        for _ in 0..2 * program.cells {
            let Some((cell, weight)) = open.pop() else { break };
            let node = program.try_node(cell);
            let is_whole = open.is_empty() && addends.is_empty() && weight.lo() > 0.0;
            if let Some(Node::Sum(sum)) = node {
                constant += times(weight, sum.constant);
                let own = sum.addends.iter().filter(|addend| addend.cell as usize != level);
                open.extend(own.map(|own| (own.cell as usize, times(weight, own.coefficient()))));
            } else if let Some((function, inner)) = node.filter(|_| is_whole).and_then(rising) {
                let shift = Outer::Plus(std::mem::replace(&mut constant, Interval::ZERO));
                outer.extend([shift, Outer::Times(weight), Outer::Function(function)]);
                open.push((inner, Interval::ONE));
            } else {
                addends.push((cell, weight));
            }
        }
        open.is_empty().then_some(Self { outer, constant, addends })
    }
}

/// The function and the operand of a node that is just a root or a logarithm.
fn rising(node: &Node) -> Option<(Unary, usize)> {
    let ([Op::Input(_), Op::Unary(function, _)] | [Op::Unary(function, _)]) = *node.ops() else {
        return None;
    };
    matches!(function, Unary::Sqrt | Unary::Ln | Unary::Log10)
        .then_some(function)
        .zip(node.inputs().next())
}

/// Some addends of the objective, as a function of a constant plus squares.
pub(super) struct Part {
    pub(super) flat: Program,
    pub(super) outer: Vec<Outer>,
    pub(super) constant: Interval,
    /// The cells that are squared, with their positive weights.
    pub(super) squares: Vec<(usize, Interval)>,
    /// Those cells and all that they read, in ascending order.
    pub(super) cells: Vec<usize>,
}

impl Part {
    /// Returns `None` if the addends have no such form.
    pub(super) fn new(block: &Block, addends: &[(usize, Interval)]) -> Option<Self> {
        let flat = flatten_sum(&block.exact, addends)?;
        let Expansion { outer, constant, addends } =
            Expansion::of(&flat, flat.constraints[0].cell)?;
        let square = |(cell, weight): (usize, Interval)| match *flat.try_node(cell)? {
            Node::Op(Op::Power(residual, 2)) if weight.lo() > 0.0 => Some((residual, weight)),
            _ => None,
        };
        let squares: Vec<_> = addends.into_iter().map(square).collect::<Option<_>>()?;
        let cells = flat.ancestors(&Vec::from_iter(squares.iter().map(|square| square.0)));
        Some(Self { flat, outer, constant, squares, cells })
    }
}
