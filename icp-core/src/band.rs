//! The constraints of an ordinary system, with the two sides of each tolerance paired.

use icp_interval::{Interval, IntervalExt};
use icp_program::{Addend, Network, Relation, Sum};

/// Two constraints `f − e <= 0` and `−f − e <= 0`, as `within` makes them.
#[derive(Clone, Copy)]
pub(crate) struct Band {
    pub(crate) sides: [usize; 2],
    /// The cell of `f`. Its coefficients in the two sums are exactly 1 and −1.
    pub(crate) cell: usize,
    /// Whether `e` depends on no variable, so that one gradient serves both sides.
    is_parallel: bool,
}

/// A constraint that needs a gradient of its own.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) constraint: usize,
    pub(crate) is_equation: bool,
    /// The band that it is a side of. A parallel band has a row for its first side only.
    pub(crate) band: Option<Band>,
}

fn sum_of(network: &Network, constraint: usize) -> Option<&Sum> {
    network.varying_sum(network.constraints[constraint].cell)
}

impl Band {
    /// The band that a constraint makes with the next, if it does.
    fn at(network: &Network, first: usize) -> Option<Self> {
        let pair = network.constraints.get(first..first + 2)?;
        pair.iter().all(|own| own.relation == Relation::LessOrEqual).then_some(())?;
        let (upper, lower) = (sum_of(network, first)?, sum_of(network, first + 1)?);
        let has = |sum: &Sum, cell: u32, coefficient: Interval| {
            sum.addends.iter().any(|own| own.cell == cell && own.coefficient() == coefficient)
        };
        let differs = |own: &&Addend| !has(lower, own.cell, own.coefficient());
        let mut different = upper.addends.iter().filter(differs);
        let (shared, None) = (different.next()?, different.next()) else { return None };
        let is_mirrored = upper.addends.len() == lower.addends.len()
            && network.varies(shared.cell as usize)
            && shared.coefficient().abs() == Interval::ONE
            && has(lower, shared.cell, -shared.coefficient());
        let varying = upper.addends.iter().filter(|own| network.varies(own.cell as usize));
        is_mirrored.then(|| Self {
            sides: [first, first + 1],
            cell: shared.cell as usize,
            is_parallel: varying.count() == 1,
        })
    }

    /// Whether the two sides add up to zero or less all over the box that gave the `cells`. Where one
    /// side is zero, the other then holds.
    pub(crate) fn is_open(&self, network: &Network, cells: &[Interval]) -> bool {
        let rest = |side: usize| {
            let sum = sum_of(network, side).expect("each side of a band is a sum");
            let others = sum.addends.iter().filter(|own| own.cell as usize != self.cell);
            others.fold(sum.constant, |total, own| total + own.times(cells[own.cell as usize]))
        };
        (rest(self.sides[0]) + rest(self.sides[1])).hi() <= 0.0
    }
}

impl Row {
    /// The rows of all the constraints that depend on a variable.
    pub(crate) fn all(network: &Network) -> Vec<Self> {
        let (mut rows, mut last) = (Vec::new(), None::<Band>);
        for (constraint, own) in network.constraints.iter().enumerate() {
            let completed = last.filter(|band| band.sides[1] == constraint);
            last = completed.or_else(|| Band::at(network, constraint));
            if network.varies(own.cell) && !completed.is_some_and(|band| band.is_parallel) {
                let is_equation = own.relation == Relation::Equal;
                rows.push(Self { constraint, is_equation, band: last });
            }
        }
        rows
    }

    /// The other side of its band, if this row stands for that too.
    pub(crate) fn mirror(&self) -> Option<usize> {
        self.band.filter(|band| band.is_parallel).map(|band| band.sides[1])
    }
}
