//! Projections that are turned to again and again, as BC_φ's selected operators are.
//!
//! In a constraint whose addends each depend on one variable, a projection is the same on every box
//! but for the sums of the other variables' addends. So its steps are kept, and those addends are
//! brought up to date when their variable moves, once for all the constraints that share them.

use super::projection::{Focus, Projection, Single};
use crate::instance::Instance;
use crate::lists::Lists;
use crate::network::Network;
use crate::node::{Addend, Node};
use crate::owner::Owner;
use icp_interval::Interval;
use std::sync::Arc;

/// The steps of one projection, and what it takes to work out the rest of its sums.
#[derive(Clone)]
struct CachedProjection {
    focus: Focus,
    single: Option<Single>,
    /// The sums of several other variables, in ascending order.
    idle_sums: Vec<usize>,
    rests: Vec<Rest>,
}

/// What does not move in a sum that reads other variables too.
#[derive(Clone)]
struct Rest {
    /// The position of that sum among the steps.
    step: usize,
    constant: Interval,
    addends: Vec<Addend>,
}

impl Rest {
    /// If this were inlined, its running sum would be kept on the stack.
    #[inline(never)]
    fn total(&self, values: &[Interval]) -> Interval {
        Addend::sum(self.constant, &self.addends, values)
    }
}

/// The last projection on each variable, where its constraint is a sum of functions of one variable
/// each.
#[derive(Clone)]
pub struct ProjectionCache {
    network: Arc<Network>,
    owners: Vec<Owner>,
    /// For each variable, the nodes that depend on it alone, in ascending order.
    owned: Lists<u32>,
    separable: Vec<bool>,
    /// For each variable, the last separable constraint that was focused on it.
    projections: Vec<Option<(usize, CachedProjection)>>,
    /// Whether a cached projection has ever read a cell, or a cell that is made from it.
    watched: Vec<bool>,
    /// Each watched cell, on the interval that its variable has here.
    values: Vec<Interval>,
}

impl ProjectionCache {
    pub fn new(instance: &Instance) -> Self {
        let network = &instance.network;
        let owners = Owner::of_cells(network);
        let mut owned = vec![Vec::new(); network.variables];
        for (cell, &owner) in owners.iter().enumerate().skip(network.first_varying) {
            if let Owner::One(variable) = owner {
                owned[variable as usize].push(cell as u32);
            }
        }
        let is_separate = |&cell: &u32| {
            owners[cell as usize] != Owner::Several
                || matches!(network.node(cell as usize), Node::Sum(_))
        };
        let is_separable = |constraint: usize| network.parts[constraint].iter().all(is_separate);
        Self {
            network: Arc::clone(network),
            separable: (0..network.constraints.len()).map(is_separable).collect(),
            owned: owned.into_iter().collect(),
            owners,
            projections: vec![None; network.variables],
            watched: vec![false; network.cells],
            values: instance.blank_cells(),
        }
    }

    /// Call with the interval of each variable of a constraint before a focus on it, unless it is
    /// unchanged since the last call.
    #[inline]
    pub fn note(&mut self, variable: usize, x: Interval) {
        if std::mem::replace(&mut self.values[variable], x) != x {
            self.refresh(variable);
        }
    }

    fn refresh(&mut self, variable: usize) {
        for cell in self.owned[variable].iter().map(|&cell| cell as usize) {
            if self.watched[cell] {
                self.values[cell] = self.network.node(cell).value(&self.values);
            }
        }
    }

    /// Does what [`Projection::focus`] does.
    #[inline]
    pub fn focus(
        &mut self,
        projection: &mut Projection,
        (constraint, variable): (usize, usize),
        x: &[Interval],
    ) {
        match &self.projections[variable] {
            Some((known, cached)) if *known == constraint => {
                for &cell in &cached.idle_sums {
                    self.values[cell] = self.network.node(cell).value(&self.values);
                }
                match (&cached.single, &cached.rests[..]) {
                    (Some(single), [rest]) => {
                        projection.refocus_single(single, constraint, rest.total(&self.values));
                    }
                    (_, rests) => projection.refocus(
                        &cached.focus,
                        rests.iter().map(|rest| (rest.step, rest.total(&self.values))),
                    ),
                }
            }
            _ => {
                projection.focus(constraint, variable, x);
                if self.separable[constraint] {
                    self.learn(projection, constraint, variable);
                }
            }
        }
    }

    fn learn(&mut self, projection: &Projection, constraint: usize, variable: usize) {
        let (network, mut idle_sums, mut rests) = (&*self.network, Vec::new(), Vec::new());
        let mut step = 0;
        for cell in network.parts[constraint].iter().map(|&cell| cell as usize) {
            let (moves, is_joint) = (projection.moves(cell), self.owners[cell] == Owner::Several);
            match network.node(cell) {
                Node::Sum(sum) if moves && is_joint => {
                    let is_idle = |own: &Addend| !projection.moves(own.cell as usize);
                    let addends = sum.addends.iter().copied().filter(is_idle).collect();
                    rests.push(Rest { step, constant: sum.constant, addends });
                }
                _ if moves => {}
                _ if is_joint => idle_sums.push(cell),
                node if !std::mem::replace(&mut self.watched[cell], true) => {
                    self.values[cell] = node.value(&self.values);
                }
                _ => {}
            }
            step += usize::from(moves);
        }
        let (focus, single) = (projection.save(), projection.as_single());
        let cached = CachedProjection { focus, single, idle_sums, rests };
        self.projections[variable] = Some((constraint, cached));
    }
}
