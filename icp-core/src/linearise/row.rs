//! A constraint as a linear row, from the planes of its nodes.
//!
//! The unknowns lie in [−1, 1]. They are the variables' positions in their intervals, and the distance
//! from its plane of each function that several rows share, so that it cancels when they are combined.

use super::{PerBox, Plane};
use icp_interval::{Op, Rounded};
use icp_program::{Node, Program};

/// This covers each weight that underflows, times a cell of up to [`HUGE`](super::HUGE).
const NEGLIGIBLE: f64 = 1e-200;

/// A row with a greater size may have overflowed, and says nothing.
const LARGEST: f64 = 1e300;

/// The unknowns of a set of rows. The variables come first.
#[derive(Clone)]
pub(crate) struct Columns {
    pub(crate) count: usize,
    /// For each cell, its column if it has one.
    pub(crate) of_cell: Vec<Option<u32>>,
}

impl Columns {
    /// Finds the unknowns of the rows at these `roots`. The fixed cells among `thick` get a column too.
    pub(crate) fn of(program: &Program, roots: &[usize], thick: &[u32]) -> Self {
        // The first and the last row that each cell is part of.
        let mut rows = vec![[usize::MAX, 0]; program.cells];
        let join = |a: [usize; 2], b: [usize; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        for (row, &root) in roots.iter().enumerate() {
            rows[root] = join(rows[root], [row; 2]);
        }
        let nodes = program.first_varying..program.cells;
        for cell in nodes.clone().rev() {
            program.node(cell).inputs().for_each(|at| rows[at] = join(rows[at], rows[cell]));
        }
        let is_sum = |cell| matches!(program.node(cell), Node::Sum(_));
        let shared = nodes.filter(|&cell| rows[cell][0] < rows[cell][1] && !is_sum(cell));
        let leaves = (0..program.variables).chain(thick.iter().map(|&cell| cell as usize));
        let (mut of_cell, mut count) = (vec![None; program.cells], 0);
        for cell in leaves.chain(shared) {
            (of_cell[cell], count) = (Some(count as u32), count + 1);
        }
        Self { count, of_cell }
    }
}

/// The cells that a constraint is made of.
pub(crate) struct Parts<'a, I> {
    /// The varying nodes in ascending order, of which the constraint's own is the last.
    pub(crate) nodes: &'a [u32],
    /// The variables and fixed cells that they read. Those that are points may be left out.
    pub(crate) leaves: I,
}

/// Where it is `usable`, every solution has `|Σ entries[j]·ε[j] − side| <= spread`.
pub(crate) struct Row<R: PerBox> {
    pub(crate) usable: R::Mask,
    pub(crate) side: R,
    pub(crate) spread: R,
    /// The sum of the entries' absolute values.
    pub(crate) reach: R,
    /// The factor that brings the reach and the spread to a total of 1. The spread has room for the
    /// rounding of the row times this.
    pub(crate) scale: R,
}

/// Expresses a constraint in the columns, by substituting each node from the top down. It writes the
/// `entries` that may not be zero, and leaves room in the spread for `later` operations on the row.
/// There is a weight for each cell, which is zero between calls, but for the leaves that are left out.
///
/// Whatever weight a node is given, its plane times that weight is true. The weights fail to cancel
/// only by their rounding errors, which that of the offset covers, as each plane enters it as a form.
#[inline(always)]
pub(crate) fn substitute<'a, R: PerBox, const K: usize>(
    (program, columns): (&Program, &Columns),
    planes: &[Plane<R, K>],
    Parts { nodes, leaves }: Parts<'a, impl IntoIterator<Item = &'a u32>>,
    later: usize,
    weights: &mut [R],
    entries: &mut [R],
) -> Row<R> {
    let (root, zero) = (nodes[nodes.len() - 1] as usize, R::all(0.0));
    let (mut offset, mut spread, mut reach) = (Rounded::exact(zero), planes[root].radius, zero);
    weights[root] = R::all(1.0);
    for &cell in nodes.iter().rev() {
        let cell = cell as usize;
        let (plane, weight) = (&planes[cell], std::mem::replace(&mut weights[cell], zero));
        if weight.vanishes() {
            continue;
        }
        let noise = weight * plane.error;
        match columns.of_cell[cell] {
            Some(column) => (entries[column as usize], reach) = (noise, reach + noise.abs()),
            None => spread = spread + noise.abs(),
        }
        offset = Rounded::exact(weight).mul_add(Rounded::form(plane.offset, plane.size), offset);
        match *program.node(cell) {
            Node::Sum(ref sum) => {
                let weight = weight * plane.slopes[0];
                for addend in &sum.addends {
                    let input = &mut weights[addend.cell as usize];
                    *input = weight.mul_add(R::all(addend.nearest), *input);
                }
            }
            // These two do as the last arm does, but faster.
            Node::Op(Op::Multiply(a, b) | Op::Divide(a, b)) => {
                weights[a] = weight.mul_add(plane.slopes[0], weights[a]);
                weights[b] = weight.mul_add(plane.slopes[1], weights[b]);
            }
            Node::Op(Op::Power(a, _) | Op::Unary(_, a)) => {
                weights[a] = weight.mul_add(plane.slopes[0], weights[a]);
            }
            ref node => {
                for (input, &slope) in node.inputs().zip(&plane.slopes) {
                    weights[input] = weight.mul_add(slope, weights[input]);
                }
            }
        }
    }
    let mut addends = nodes.len() + 1;
    for &cell in leaves {
        let (cell, weight) = (cell as usize, std::mem::replace(&mut weights[cell as usize], zero));
        let entry = if weight.vanishes() { zero } else { weight * planes[cell].radius };
        match columns.of_cell[cell] {
            Some(column) => (entries[column as usize], reach) = (entry, reach + entry.abs()),
            None => (spread, addends) = (spread + entry.abs(), addends + 1),
        }
    }

    // Each entry is one product, and the scale adds another.
    let row = offset.beside(Rounded::form(zero, reach)).after(2 + later);
    let spread = row.radius(Rounded::positive(spread + R::all(NEGLIGIBLE), addends));
    let usable = (reach + spread + row.value().abs()).lt(R::all(LARGEST));
    Row { usable, side: -row.value(), spread, reach, scale: R::all(1.0) / (reach + spread) }
}
