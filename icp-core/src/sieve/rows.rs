//! The constraints as linear rows, from the planes of their steps.
//!
//! The unknowns lie in [−1, 1]. They are the variables' places in their intervals, and the distance
//! from its plane of each function that several rows share, so that it cancels when they are combined.

use super::operation;
use super::planes::{NEGLIGIBLE, Plane};
use icp_interval::round::ROUNDOFF;
use icp_interval::tables::Constraint;
use icp_interval::{Lanes, Reals};
use icp_program::{Lists, Node, Program};

/// A row with a greater size may have overflowed, and says nothing.
const LARGEST: f64 = 1e300;

/// Which steps and unknowns each row has.
pub(super) struct Pattern {
    /// The cell of each row.
    pub(super) roots: Vec<usize>,
    /// For each row, its steps from the top down, each with its unknown if it has one.
    parts: Lists<(usize, Option<u32>)>,
    /// For each row, its unknowns in ascending order. The variables come first.
    pub(super) columns: Lists<usize>,
    pub(super) unknowns: usize,
}

/// In each lane, every solution has `|Σ entries[j]·ε[j] − side| <= spread` for each row. The sizes
/// of a row's entries add up to at most 1.
///
/// Each spread has room for the rounding of a combination of all the rows, and of a sum over its
/// entries, for each unit of that row's multiplier.
pub(super) struct Rows<L: Lanes> {
    /// Row by row, with the zeros.
    pub(super) entries: Vec<Reals<L>>,
    pub(super) sides: Vec<Reals<L>>,
    pub(super) spreads: Vec<Reals<L>>,
    /// What each constraint was multiplied by.
    pub(super) scales: Vec<Reals<L>>,
    /// Zero between rows.
    weights: Vec<Reals<L>>,
}

impl Pattern {
    /// For no more than the first `most` constraints.
    pub(super) fn of(circuit: &Program, most: usize) -> Self {
        let (variables, cells) = (circuit.variables, circuit.cells);
        let mut roots = Vec::new();
        for &Constraint { cell, .. } in &circuit.constraints {
            if cell >= variables && roots.len() < most && !roots.contains(&cell) {
                roots.push(cell);
            }
        }
        let (mut reached, mut uses) = (Lists::default(), vec![0; cells]);
        let mut wanted = vec![false; cells];
        for &root in &roots {
            wanted[root] = true;
            reached.push((0..=root).rev().filter(|&cell| {
                let is_wanted = std::mem::take(&mut wanted[cell]);
                if is_wanted && cell >= variables {
                    circuit.node(cell).inputs().for_each(|input| wanted[input] = true);
                    uses[cell] += 1;
                }
                is_wanted
            }));
        }
        let mut unknowns = 0;
        let column_of = Vec::from_iter((0..cells).map(|cell| {
            let has_one =
                cell < variables || (uses[cell] > 1 && matches!(circuit.node(cell), Node::Op(_)));
            unknowns += u32::from(has_one);
            has_one.then(|| unknowns - 1)
        }));
        let (mut parts, mut columns) = (Lists::default(), Lists::default());
        for row in 0..roots.len() {
            let own = reached[row].iter().map(|&cell| (cell, column_of[cell]));
            parts.push(own.clone().filter(|&(cell, _)| cell >= variables));
            columns.push(own.rev().filter_map(|(_, column)| Some(column? as usize)));
        }
        Self { roots, parts, columns, unknowns: unknowns as usize }
    }

    /// The steps of all the rows together.
    pub(super) fn length(&self) -> usize {
        self.parts.total()
    }
}

impl<L: Lanes> Rows<L> {
    #[inline(always)]
    pub(super) fn new(circuit: &Program, pattern: &Pattern) -> Self {
        let (rows, zero) = (pattern.roots.len(), Reals::all(0.0));
        Self {
            entries: vec![zero; rows * pattern.unknowns],
            sides: vec![zero; rows],
            spreads: vec![zero; rows],
            scales: vec![zero; rows],
            weights: vec![zero; circuit.cells],
        }
    }

    /// Expresses one constraint in the unknowns, by substituting each step from the top down.
    ///
    /// Whatever weight a step is given, its plane times that weight is true. The weights only fail to
    /// cancel by their rounding errors, which `magnitude` bounds.
    #[inline(always)]
    pub(super) fn write(
        &mut self,
        (circuit, pattern): (&Program, &Pattern),
        planes: &[Plane<L>],
        row: usize,
    ) {
        let (root, zero) = (pattern.roots[row], Reals::all(0.0));
        let (parts, columns) = (&pattern.parts[row], &pattern.columns[row]);
        let entries = &mut self.entries[row * pattern.unknowns..][..pattern.unknowns];
        let weights = &mut self.weights[..];
        let (mut offset, mut spread, mut reach, mut magnitude) =
            (zero, planes[root].radius, zero, zero);
        weights[root] = Reals::all(1.0);
        for &(cell, column) in parts {
            let (plane, weight) = (&planes[cell], std::mem::replace(&mut weights[cell], zero));
            let noise = weight * plane.error;
            match column {
                Some(column) => (entries[column as usize], reach) = (noise, reach + noise.abs()),
                None => spread = spread + noise.abs(),
            }
            offset = weight.mul_add(plane.offset, offset);
            magnitude = weight.abs().mul_add(plane.size, magnitude);
            match *circuit.node(cell) {
                Node::Sum(ref sum) => {
                    let weight = weight * plane.slopes[0];
                    for addend in &sum.addends {
                        let input = &mut weights[addend.cell as usize];
                        *input = weight.mul_add(Reals::all(addend.nearest), *input);
                    }
                }
                ref step => {
                    let (op, [a, b]) = operation(step);
                    weights[a] = weight.mul_add(plane.slopes[0], weights[a]);
                    if op.operands().len() == 2 {
                        weights[b] = weight.mul_add(plane.slopes[1], weights[b]);
                    }
                }
            }
        }
        for &variable in columns.iter().take_while(|&&column| column < circuit.variables) {
            entries[variable] =
                std::mem::replace(&mut weights[variable], zero) * planes[variable].radius;
            reach = reach + entries[variable].abs();
        }

        let roundings = 2 * (parts.len() + pattern.roots.len() + pattern.unknowns) + 16;
        let size = magnitude + spread + reach;
        let spread = size.mul_add(Reals::all(roundings as f64 * ROUNDOFF), spread + NEGLIGIBLE);
        let usable = size.lt(Reals::all(LARGEST));
        let scale = Reals::all(1.0) / (reach + spread);
        for &column in columns {
            entries[column] = usable.select(entries[column] * scale, zero);
        }
        self.sides[row] = usable.select(-offset * scale, zero);
        self.spreads[row] = usable.select(spread * scale, Reals::all(1.0));
        self.scales[row] = usable.select(scale, zero);
    }
}
