//! Projections that are turned to again and again, as BC_φ's selected operators are.
//!
//! In a constraint whose addends each depend on one variable, a projection is the same on every box
//! but for the sum of the other variables' addends. So its steps are kept, and those addends are
//! brought up to date when their variable moves, once for all the constraints that share them.

use super::projection::{Focus, Projection};
use crate::instance::Instance;
use crate::lists::Lists;
use crate::network::Network;
use crate::node::{Addend, Node};
use crate::owner::Owner;
use icp_interval::Interval;
use std::sync::Arc;

/// The steps of one projection, and what it takes to work out the rest of its sum.
#[derive(Clone)]
struct CachedProjection {
    focus: Focus,
    constant: Interval,
    /// The addends of the other variables.
    idle: Vec<Addend>,
}

impl CachedProjection {
    /// Sums the addends of the other variables. If it were inlined, its running sum would be kept on
    /// the stack.
    #[inline(never)]
    fn others(&self, values: &[Interval]) -> Interval {
        Addend::sum(self.constant, &self.idle, values)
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
        let is_separable = |constraint: usize| match network.parts[constraint].split_last() {
            Some((_, below)) => below.iter().all(|&cell| owners[cell as usize] != Owner::Several),
            None => false,
        };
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
                projection.refocus(&cached.focus, cached.others(&self.values));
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
        let network = Arc::clone(&self.network);
        let Node::Sum(sum) = network.node(network.constraints[constraint].cell) else { return };
        let own = Owner::One(variable as u32);
        let idle = sum.addends.iter().filter(|addend| self.owners[addend.cell as usize] != own);
        let cached = CachedProjection {
            focus: projection.save(),
            constant: sum.constant,
            idle: idle.copied().collect(),
        };
        self.projections[variable] = Some((constraint, cached));
        for cell in network.parts[constraint].iter().map(|&cell| cell as usize) {
            let is_idle = self.owners[cell] != own && self.owners[cell] != Owner::Several;
            if is_idle && !std::mem::replace(&mut self.watched[cell], true) {
                self.values[cell] = network.node(cell).value(&self.values);
            }
        }
    }
}
