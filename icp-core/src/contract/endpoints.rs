//! One sweep of a constraint that tests the bounds of most of its variables.
//!
//! Where a variable enters through a single addend that depends on nothing else, the constraint is
//! `scale · addend + rest`. Partial sums give every `rest` together, and an addend's values at the
//! two bounds serve all the constraints that share it.

use super::narrow::Side;
use icp_interval::{Interval, IntervalExt, MAX_INPUTS};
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

/// What the sweep has shown of one variable's bounds.
#[derive(Clone, Copy)]
pub(super) enum Bounds {
    /// Both are quasi-zeros.
    Admitted,
    /// The constraint has these values at them, and reads the variable through `scale · cell` alone.
    Valued { values: [Interval; 2], scale: Interval, cell: usize },
    /// The variable enters in some other way.
    Unknown,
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
    /// For each variable, what is known of its bounds. `None` between constraints.
    verdicts: Vec<Option<Bounds>>,
    /// For each cell with one owner, the number of a box and its derivative there.
    slopes: Vec<(u64, Interval)>,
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
            slopes: vec![(0, Interval::ZERO); network.cells],
            later_sums: Vec::new(),
            evaluations: 0,
        }
    }

    /// Drops the values of the last box. It must be called whenever the box may have changed.
    pub(super) fn forget(&mut self) {
        self.boxes += 1;
    }

    /// Lists the variables of a constraint, less those whose bounds are both seen to be quasi-zeros.
    pub(super) fn doubtful(
        &mut self,
        constraint: usize,
        x: &[Interval],
        out: &mut Vec<(usize, Bounds)>,
    ) {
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
                    *verdict = Some(match reach {
                        Reach::Linearly { scale, rest } if verdict.is_none() => {
                            let values =
                                self.at_bounds.each_ref().map(|own| scale * own[cell] + rest);
                            match values.iter().all(|&value| root.relation.admits(value)) {
                                true => Bounds::Admitted,
                                false => Bounds::Valued { values, scale, cell },
                            }
                        }
                        _ => Bounds::Unknown,
                    });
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
                Some(Bounds::Admitted) => self.evaluations += 2,
                bounds => out.push((variable, bounds.unwrap_or(Bounds::Unknown))),
            }
        }
    }

    /// The derivative on the box of a cell of the last constraint that has one owner. It only ranks the
    /// operators, so a cell that is nested too `deep` counts as its variable.
    pub(super) fn slope(&mut self, cell: usize, deep: u32) -> Interval {
        if self.owners[cell] == Owner::Nobody {
            return Interval::ZERO;
        } else if cell < self.network.variables || deep == 0 {
            return Interval::ONE;
        } else if self.slopes[cell].0 != self.boxes {
            let (network, mut slope) = (Arc::clone(&self.network), Interval::ZERO);
            let (node, mut partials) = (network.node(cell), [Interval::ZERO; MAX_INPUTS]);
            node.differentiate(&self.values, &mut partials);
            let add = |input, partial| slope += partial * self.slope(input, deep - 1);
            node.chain(&partials, |_| Some(Interval::ONE), add);
            self.slopes[cell] = (self.boxes, slope);
        }
        self.slopes[cell].1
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
