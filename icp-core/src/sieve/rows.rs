//! The constraints as a dense matrix of linear rows, in eight boxes.

use crate::linearise::{self, Columns, Parts, substitute};
use icp_interval::{Lanes, Real, Reals};
use icp_program::{Lists, Program};

/// No operation of a flat program has more than two operands.
pub(super) type Plane<L> = linearise::Plane<Reals<L>, 2>;

/// The estimate takes fewer operations than this after its sums over the rows and the unknowns.
pub(crate) const LAST_OPERATIONS: usize = 8;

/// Which cells and unknowns each row has.
pub(super) struct Pattern {
    /// The cell of each row.
    pub(super) roots: Vec<usize>,
    pub(super) columns: Columns,
    /// For each row, its [`Parts`].
    nodes: Lists<u32>,
    leaves: Lists<u32>,
    /// For each row, the columns in which it may not be zero, in ascending order.
    pub(super) entries: Lists<usize>,
}

/// In each lane, every solution has `|Σ entries[j]·ε[j] − side| <= spread` for each row. The sizes
/// of a row's entries add up to at most 1.
///
/// Each spread has room for the rounding of a combination of all the rows, and of solving that for
/// one unknown, for each unit of that row's multiplier.
pub(super) struct Rows<L: Lanes> {
    /// The matrix row by row, with its zeros.
    pub(super) entries: Vec<Reals<L>>,
    pub(super) sides: Vec<Reals<L>>,
    pub(super) spreads: Vec<Reals<L>>,
    /// What each constraint was multiplied by.
    pub(super) scales: Vec<Reals<L>>,
    /// Working memory for the substitution.
    weights: Vec<Reals<L>>,
}

impl Pattern {
    /// Makes a row of each different constraint, up to the `most`.
    pub(super) fn of(program: &Program, most: usize) -> Self {
        let (first, mut roots) = (program.first_varying, Vec::new());
        for cell in program.constraints.iter().map(|constraint| constraint.cell) {
            if cell >= first && roots.len() < most && !roots.contains(&cell) {
                roots.push(cell);
            }
        }
        let columns = Columns::of(program, &roots, &[]);
        let (mut nodes, mut leaves, mut entries) = <(Lists<_>, Lists<_>, Lists<_>)>::default();
        for &root in &roots {
            let mut is_part = vec![false; root + 1];
            is_part[root] = true;
            for cell in (first..=root).rev() {
                if is_part[cell] {
                    program.node(cell).inputs().for_each(|input| is_part[input] = true);
                }
            }
            let parts = Vec::from_iter((0..=root as u32).filter(|&cell| is_part[cell as usize]));
            nodes.push(parts.iter().copied().filter(|&cell| cell as usize >= first));
            leaves.push(parts.iter().copied().filter(|&cell| (cell as usize) < first));
            entries
                .push(parts.iter().filter_map(|&at| Some(columns.of_cell[at as usize]? as usize)));
        }
        Self { roots, columns, nodes, leaves, entries }
    }

    /// The number of nodes in all the rows together.
    pub(super) fn length(&self) -> usize {
        self.nodes.total()
    }
}

impl<L: Lanes> Rows<L> {
    #[inline(always)]
    pub(super) fn new(program: &Program, pattern: &Pattern) -> Self {
        let (rows, zero) = (pattern.roots.len(), Reals::all(0.0));
        Self {
            entries: vec![zero; rows * pattern.columns.count],
            sides: vec![zero; rows],
            spreads: vec![zero; rows],
            scales: vec![zero; rows],
            weights: vec![zero; program.cells],
        }
    }

    /// Writes every row. In a lane where one is not usable, it becomes `|0| <= 1`.
    #[inline(always)]
    pub(super) fn write(&mut self, program: &Program, pattern: &Pattern, planes: &[Plane<L>]) {
        let (columns, weights, zero) = (&pattern.columns, &mut self.weights[..], Reals::all(0.0));
        let later = pattern.roots.len() + columns.count + LAST_OPERATIONS;
        for (at, entries) in self.entries.chunks_exact_mut(columns.count).enumerate() {
            let parts = Parts { nodes: &pattern.nodes[at], leaves: &pattern.leaves[at] };
            let row = substitute((program, columns), planes, parts, later, weights, entries);
            for &column in &pattern.entries[at] {
                entries[column] = row.usable.select(entries[column] * row.scale, zero);
            }
            self.sides[at] = row.usable.select(row.side * row.scale, zero);
            self.spreads[at] = row.usable.select(row.spread * row.scale, Reals::all(1.0));
            self.scales[at] = row.usable.select(row.scale, zero);
        }
    }
}
