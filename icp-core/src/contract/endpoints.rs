//! One sweep of a constraint that tests the bounds of most of its variables.
//!
//! Where a variable enters through a single addend that depends on nothing else, the constraint is
//! `scale · addend + rest`. Partial sums give every `rest` together, and an addend's values at the
//! two bounds serve all the constraints that share it.

use super::narrow::Side;
use icp_interval::{Interval, IntervalExt};
use icp_program::{Instance, Network, Node, Owner, RelationExt, Sum};
use std::sync::Arc;

/// How the constraint at hand depends on a cell.
#[derive(Clone, Copy)]
enum Reach {
    Not,
    /// It is `scale · cell + rest`.
    Linearly {
        scale: Interval,
        rest: Interval,
    },
    Otherwise,
}

/// Tests whether the bounds of a constraint's variables are quasi-zeros, with the values that
/// constraints share on one box.
#[derive(Clone)]
pub(super) struct EndpointTest {
    network: Arc<Network>,
    owners: Vec<Owner>,
    /// Each cell on the box.
    values: Vec<Interval>,
    /// Each cell with one owner, at that variable's two canonical bounds.
    at_bounds: [Vec<Interval>; 2],
    /// The number of the box that each cell was last evaluated on.
    evaluated_on: Vec<u64>,
    boxes: u64,
    /// How the constraint at hand depends on each cell. All are `Not` between constraints.
    reach: Vec<Reach>,
    /// For each variable, whether its one addend admits both bounds. `None` between constraints.
    verdicts: Vec<Option<bool>>,
    later_sums: Vec<Interval>,
    /// How many bounds have been tested.
    pub(super) evaluations: u64,
}

impl EndpointTest {
    pub(super) fn new(instance: &Instance) -> Self {
        let network = &instance.network;
        let values = instance.blank_cells();
        Self {
            network: Arc::clone(network),
            owners: Owner::of_cells(network),
            at_bounds: [values.clone(), values.clone()],
            values,
            evaluated_on: vec![0; network.cells],
            boxes: 1,
            reach: vec![Reach::Not; network.cells],
            verdicts: vec![None; network.variables],
            later_sums: Vec::new(),
            evaluations: 0,
        }
    }

    /// Drops the values of the last box. It must be called whenever the box may have changed.
    pub(super) fn forget(&mut self) {
        self.boxes += 1;
    }

    /// Lists the variables of a constraint, less those whose bounds are both seen to be quasi-zeros.
    pub(super) fn doubtful(&mut self, constraint: usize, x: &[Interval], out: &mut Vec<usize>) {
        let network = Arc::clone(&self.network);
        self.evaluate(&network, constraint, x);
        let (root, parts) = (network.constraints[constraint], &network.parts[constraint]);
        if !parts.is_empty() {
            self.reach[root.cell] = Reach::Linearly { scale: Interval::ONE, rest: Interval::ZERO };
        }
        let variables = network.dependencies.variables_of(constraint);
        for cell in parts.iter().rev().chain(variables).map(|&cell| cell as usize) {
            match (std::mem::replace(&mut self.reach[cell], Reach::Not), self.owners[cell]) {
                (Reach::Not, _) | (_, Owner::Nobody) => {}
                (reach, Owner::One(variable)) => {
                    let verdict = &mut self.verdicts[variable as usize];
                    let admits = |at_bound: &Vec<Interval>| match reach {
                        Reach::Linearly { scale, rest } => {
                            root.relation.admits(scale * at_bound[cell] + rest)
                        }
                        _ => false,
                    };
                    *verdict = Some(verdict.is_none() && self.at_bounds.iter().all(admits));
                }
                (reach, Owner::Several) => match (reach, network.node(cell)) {
                    (Reach::Linearly { scale, rest }, Node::Sum(sum)) => {
                        self.share(sum, scale, rest)
                    }
                    (_, node) => {
                        node.inputs().for_each(|input| self.reach[input] = Reach::Otherwise)
                    }
                },
            }
        }
        out.clear();
        for variable in variables.iter().map(|&variable| variable as usize) {
            match self.verdicts[variable].take() {
                Some(true) => self.evaluations += 2,
                _ => out.push(variable),
            }
        }
    }

    fn evaluate(&mut self, network: &Network, constraint: usize, x: &[Interval]) {
        let cells =
            network.dependencies.variables_of(constraint).iter().chain(&network.parts[constraint]);
        for cell in cells.map(|&cell| cell as usize) {
            if std::mem::replace(&mut self.evaluated_on[cell], self.boxes) == self.boxes {
                continue;
            }
            if cell < network.variables {
                self.values[cell] = x[cell];
                self.at_bounds[0][cell] = Side::Left.slice(x[cell], 0.0);
                self.at_bounds[1][cell] = Side::Right.slice(x[cell], 0.0);
                continue;
            }
            let node = network.node(cell);
            self.values[cell] = node.value(&self.values);
            if self.owners[cell] != Owner::Several {
                self.at_bounds.iter_mut().for_each(|cells| cells[cell] = node.value(cells));
            }
        }
    }

    /// Passes a sum's reach on to its addends.
    fn share(&mut self, sum: &Sum, scale: Interval, rest: Interval) {
        self.later_sums.clear();
        let mut later = Interval::ZERO;
        for addend in sum.addends.iter().rev() {
            self.later_sums.push(later);
            later += addend.times(self.values[addend.cell as usize]);
        }
        let (mut earlier, is_root) =
            (sum.constant, scale == Interval::ONE && rest == Interval::ZERO);
        for (addend, &later) in sum.addends.iter().zip(self.later_sums.iter().rev()) {
            let (cell, others) = (addend.cell as usize, earlier + later);
            self.reach[cell] = match self.reach[cell] {
                Reach::Not if is_root => {
                    Reach::Linearly { scale: addend.coefficient(), rest: others }
                }
                Reach::Not => {
                    Reach::Linearly { scale: addend.times(scale), rest: scale * others + rest }
                }
                _ => Reach::Otherwise,
            };
            earlier += addend.times(self.values[cell]);
        }
    }
}
