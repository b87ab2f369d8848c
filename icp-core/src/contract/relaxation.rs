//! Linear relaxation: each term between two planes, and a linear program for each bound.
//!
//! A term's distance from its plane is an unknown of the program. A term in several constraints is
//! one unknown, so its uncertainty cancels when rows are combined.

use crate::budget::Budget;
use crate::linear::Simplex;
use crate::linearise::{Columns, Parts, Plane, linearise, substitute};
use crate::region::{Refuted, Region};
use crate::tuning::contraction::relaxation::{LARGEST, NEAR};

use icp_interval::{Interval, IntervalExt, MAX_INPUTS};
use icp_program::{Instance, Network};
use std::sync::Arc;

/// Bounds the variables by linear programs over a rigorous linear relaxation of all constraints.
/// It needs bounds on the subexpressions, so run [`ForwardBackward`](super::ForwardBackward) first.
/// It does nothing where the tableau would be too large.
#[derive(Clone)]
pub struct Relaxation {
    instance: Arc<Instance>,
    simplex: Simplex,
    columns: Columns,
    /// The fixed cells that are not points.
    thick: Vec<u32>,
    /// For each cell, whether it is that of a constraint, whose row says nothing without its plane.
    is_root: Vec<bool>,
    planes: Vec<Plane<f64, MAX_INPUTS>>,
    weights: Vec<f64>,
    row: Vec<f64>,
    /// For each variable and side, whether it is still worth a program.
    open: Vec<[bool; 2]>,
    linearised: u64,
}

impl Relaxation {
    pub fn of(instance: &Arc<Instance>) -> Self {
        let network = &instance.network;
        let roots = Vec::from_iter(network.constraints.iter().map(|constraint| constraint.cell));
        let mut is_root = vec![false; network.cells];
        roots.iter().for_each(|&root| is_root[root] = true);
        let fixed = (network.variables as u32..).zip(instance.fixed());
        let thick = Vec::from_iter(fixed.filter(|(_, x)| !x.is_point()).map(|(cell, _)| cell));
        let columns = Columns::of(network, &roots, &thick);
        Self {
            instance: Arc::clone(instance),
            simplex: Simplex::default(),
            row: vec![0.0; columns.count],
            columns,
            thick,
            is_root,
            planes: Vec::new(),
            weights: vec![0.0; network.cells],
            open: Vec::new(),
            linearised: 0,
        }
    }

    pub fn applies(&self) -> bool {
        let entries = self.columns.count.saturating_mul(self.instance.network.constraints.len());
        (1..=LARGEST).contains(&entries)
    }

    /// A rough count of the operations so far.
    pub fn work(&self) -> u64 {
        self.linearised + self.simplex.work / 3
    }

    /// A rough count of the operations in one contraction, before any has been measured.
    pub fn cost(&self) -> u64 {
        let network = &self.instance.network;
        let pivot = network.constraints.len() * (self.columns.count + 8);
        4 * network.cost + network.variables as u64 * pivot as u64 / 4
    }

    #[inline(always)]
    fn add_row(&mut self, network: &Network, constraint: usize) {
        let leaves = network.dependencies.variables_of(constraint).iter().chain(&self.thick);
        let parts = Parts { nodes: &network.parts[constraint], leaves };
        if parts.nodes.is_empty() {
            return;
        }
        self.row.fill(0.0);
        let (weights, entries) = (&mut self.weights, &mut self.row);
        let row = substitute((network, &self.columns), &self.planes, parts, 0, weights, entries);
        // A row that no point of the box can break is left out.
        if row.usable && row.reach + row.side.abs() > row.spread {
            entries.iter_mut().for_each(|entry| *entry *= row.scale);
            self.simplex.add_row(entries, row.side * row.scale, row.spread * row.scale);
        }
    }

    #[inline(always)]
    fn solve(&mut self, region: &Region) -> Result<(), Refuted> {
        let network = &region.instance.network;
        self.simplex.reset(self.columns.count);
        for constraint in 0..network.constraints.len() {
            self.add_row(network, constraint);
        }
        self.simplex.start();
        self.open.clear();
        let is_open = |(x, plane): (&Interval, &Plane<f64, MAX_INPUTS>)| {
            [x.span() > region.resolution && plane.radius.is_finite(); 2]
        };
        self.open.extend(region.intervals().iter().zip(&self.planes).map(is_open));
        let (mut checked, mut clock) = (self.simplex.work, Budget::clock());
        for side in 0..2 {
            for variable in 0..network.variables {
                let work = self.simplex.work - std::mem::replace(&mut checked, self.simplex.work);
                if clock.tick(work / 3) && region.should_stop() {
                    return Ok(());
                }
                if !self.open[variable][side] || !self.simplex.tighten(variable, side)? {
                    continue;
                }
                for (other, value) in self.simplex.point().filter(|own| own.0 < network.variables) {
                    let [lower, upper] = self.simplex.bounds(other);
                    self.open[other][0] &= value > lower + NEAR;
                    self.open[other][1] &= value < upper - NEAR;
                }
            }
        }
        Ok(())
    }

    /// Narrows each variable to its proved bounds. Every solution satisfies the relaxation, so none is
    /// lost.
    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check_constants()?;
        if !self.applies() {
            return Ok(());
        }
        let network = &region.instance.network;
        self.linearised += 4 * network.cost;
        self.planes.resize(network.cells, Plane::flat(Interval::ZERO));
        linearise(network, &region.cells, 1, |cell| self.is_root[cell], &mut self.planes);
        self.instance.backend.vectorise(
            #[inline(always)]
            || self.solve(region),
        )?;
        for variable in 0..network.variables {
            let (Plane { mid, radius, .. }, [lower, upper]) =
                (self.planes[variable], self.simplex.bounds(variable));
            if radius.is_finite() && (lower > -1.0 || upper < 1.0) {
                region.narrow(variable, mid + Interval::between(lower, upper) * radius)?;
            }
        }
        Ok(())
    }
}
