//! Linear relaxation: each term between two planes, and a linear program for each bound.
//!
//! A term's distance from its plane is an unknown of the program. A term in several constraints is
//! one unknown, so its uncertainty cancels when rows are combined.

use crate::linear::Simplex;
use crate::region::{Refuted, Region};
use icp_interval::round::error_bound;
use icp_interval::{Interval, IntervalExt, MAX_INPUTS};
use icp_program::{Instance, Network, Node};
use std::sync::Arc;

/// The largest tableau, in entries, that is attempted.
const LARGEST: usize = 400_000;

/// Cells beyond this size are not linearised. `NEGLIGIBLE` then covers every underflow.
const HUGE: f64 = 1e100;
const NEGLIGIBLE: f64 = 1e-200;

/// A bound is not tried once a feasible point is known within this share of the half-width of it.
const NEAR: f64 = 0.1;

/// Bounds the variables by linear programs over a rigorous linear relaxation of all constraints.
/// It needs bounds on the subexpressions, so run [`ForwardBackward`](super::ForwardBackward) first.
/// It does nothing where the constraints times the variables and shared terms exceed 400,000.
#[derive(Clone)]
pub struct Relaxation {
    instance: Arc<Instance>,
    simplex: Simplex,
    /// The program's column for each variable and each shared cell.
    column_of: Vec<Option<usize>>,
    columns: usize,
    planes: Vec<Plane>,
    weights: Vec<f64>,
    row: Vec<f64>,
    /// For each variable and side, whether it is still worth a program.
    open: Vec<[bool; 2]>,
    linearised: u64,
}

/// A cell is `mid + δ` with `|δ| <= radius`. For a node, `δ` is also within `error` of `offset`
/// plus a combination of its inputs' `δ`.
#[derive(Clone, Copy, Default)]
struct Plane {
    mid: f64,
    radius: f64,
    offset: f64,
    error: f64,
    /// The sum of the sizes of all those parts.
    size: f64,
    /// Whether the combination says more than the radius does.
    tilted: bool,
    slopes: [f64; MAX_INPUTS],
}

impl Relaxation {
    pub fn of(instance: &Arc<Instance>) -> Self {
        let network = &instance.network;
        let mut uses = vec![0; network.cells];
        for constraint in 0..network.constraints.len() {
            network.parts[constraint].iter().for_each(|&cell| uses[cell as usize] += 1);
        }
        let mut columns = 0;
        let column_of: Vec<_> = (0..network.cells)
            .map(|cell| {
                let shared = match cell {
                    _ if cell < network.variables => true,
                    _ if cell < network.first_varying => {
                        !instance.fixed[cell - network.variables].is_point()
                    }
                    _ => uses[cell] > 1 && !matches!(network.node(cell), Node::Sum(_)),
                };
                columns += usize::from(shared);
                shared.then(|| columns - 1)
            })
            .collect();
        Self {
            instance: Arc::clone(instance),
            simplex: Simplex::default(),
            column_of,
            columns,
            planes: Vec::new(),
            weights: vec![0.0; network.cells],
            row: vec![0.0; columns],
            open: Vec::new(),
            linearised: 0,
        }
    }

    pub fn applies(&self) -> bool {
        (1..=LARGEST).contains(&(self.columns * self.instance.network.constraints.len()))
    }

    /// A rough count of the operations so far.
    pub fn work(&self) -> u64 {
        self.linearised + self.simplex.work / 3
    }

    /// A rough count of the operations in one contraction, before any has been measured.
    pub fn cost(&self) -> u64 {
        let network = &self.instance.network;
        4 * network.cost
            + (network.variables * network.constraints.len() * (self.columns + 8) / 4) as u64
    }

    fn linearise(&mut self, network: &Network, cells: &[Interval]) {
        self.planes.resize(cells.len(), Plane::default());
        for (cell, &x) in cells.iter().enumerate() {
            let (mid, radius) =
                if x.mag() <= HUGE { (x.mid(), x.rad()) } else { (0.0, f64::INFINITY) };
            let mut plane = Plane { mid, radius, ..Plane::default() };
            if cell >= network.first_varying {
                self.tilt(&mut plane, network.node(cell), cells);
            }
            self.planes[cell] = plane;
        }
    }

    #[inline(always)]
    fn tilt(&self, plane: &mut Plane, node: &Node, cells: &[Interval]) {
        let (centre, error, size, operations) = match node {
            Node::Sum(sum) => {
                let (mut centre, mut error, mut size) =
                    (sum.constant.mid(), sum.constant.rad(), sum.constant.mag());
                for addend in &sum.addends {
                    let input = &self.planes[addend.cell as usize];
                    centre += addend.nearest * input.mid;
                    error += addend.weight.size.span() * (input.mid.abs() + input.radius);
                    size += addend.weight.size.hi() * (input.mid.abs() + input.radius);
                }
                (centre, error, size, sum.addends.len() + 4)
            }
            _ => {
                let enclosure = node.enclose(cells);
                let mut size = enclosure.centre.abs();
                for (slot, input) in node.inputs().enumerate() {
                    let radius = self.planes[input].radius;
                    plane.slopes[slot] =
                        if radius > 0.0 { enclosure.slopes[slot] / radius } else { 0.0 };
                    size +=
                        if radius <= HUGE { enclosure.slopes[slot].abs() } else { f64::INFINITY };
                }
                (enclosure.centre, enclosure.error, size, 4)
            }
        };
        plane.offset = centre - plane.mid;
        plane.size = size + plane.mid.abs() + error;
        plane.error = error + error_bound(operations, plane.size) + NEGLIGIBLE;
        plane.tilted = plane.error < plane.radius;
    }

    /// Expresses one constraint in the columns, by substituting each node from the top down.
    ///
    /// Whatever weight a node is given, its equation times that weight is true. The weights only
    /// fail to cancel by their rounding errors, which `magnitude` bounds.
    #[inline(always)]
    fn add_row(&mut self, network: &Network, constraint: usize) {
        let root = network.constraints[constraint].cell;
        let parts = &network.parts[constraint];
        self.row.fill(0.0);
        let (mut offset, mut spread, mut magnitude) = (0.0, self.planes[root].radius, 0.0);
        self.weights[root] = 1.0;
        for &cell in parts.iter().rev() {
            let cell = cell as usize;
            let (plane, weight) = (&self.planes[cell], std::mem::take(&mut self.weights[cell]));
            let tilted = plane.tilted || cell == root;
            let noise = weight * if tilted { plane.error } else { plane.radius };
            match self.column_of[cell] {
                _ if weight == 0.0 => continue,
                Some(column) => self.row[column] = noise,
                None => spread += noise.abs(),
            }
            if !tilted {
                continue;
            }
            offset += weight * plane.offset;
            magnitude += weight.abs() * plane.size;
            match network.node(cell) {
                Node::Sum(sum) => sum
                    .addends
                    .iter()
                    .for_each(|a| self.weights[a.cell as usize] += weight * a.nearest),
                node => {
                    for (input, slope) in node.inputs().zip(plane.slopes) {
                        self.weights[input] += weight * slope;
                    }
                }
            }
        }
        let variables =
            network.dependencies.variables_of(constraint).iter().map(|&variable| variable as usize);
        for cell in variables.chain(network.variables..network.first_varying) {
            let weight = std::mem::take(&mut self.weights[cell]);
            if let Some(column) = self.column_of[cell].filter(|_| weight != 0.0) {
                self.row[column] = weight * self.planes[cell].radius;
            }
        }
        let reach: f64 = self.row.iter().map(|entry| entry.abs()).sum();
        spread += error_bound(2 * parts.len() + 8, magnitude + spread + reach) + NEGLIGIBLE;
        // A row that is not finite, or that no point of the box can break, is left out.
        if (reach + offset.abs() + spread).is_finite()
            && reach + offset.abs() > spread
            && !parts.is_empty()
        {
            let scale = (reach + spread).recip();
            self.row.iter_mut().for_each(|entry| *entry *= scale);
            self.simplex.add_row(&self.row, -offset * scale, spread * scale);
        }
    }

    #[inline(always)]
    fn solve(&mut self, region: &Region) -> Result<(), Refuted> {
        let network = &region.instance.network;
        self.simplex.reset(self.columns);
        for constraint in 0..network.constraints.len() {
            self.add_row(network, constraint);
        }
        self.simplex.start();
        self.open.clear();
        self.open.extend(
            region.intervals().iter().map(|x| [x.span() > region.resolution && x.mag() <= HUGE; 2]),
        );
        let mut checked = self.simplex.work;
        for side in 0..2 {
            for variable in 0..network.variables {
                if self.simplex.work > checked + (1 << 18) {
                    checked = self.simplex.work;
                    if region.should_stop() {
                        return Ok(());
                    }
                }
                if !self.open[variable][side] || !self.simplex.tighten(variable, side)? {
                    continue;
                }
                for (other, value) in
                    self.simplex.point().filter(|&(other, _)| other < network.variables)
                {
                    let [lower, upper] = self.simplex.bounds(other);
                    self.open[other][0] &= value > lower + NEAR;
                    self.open[other][1] &= value < upper - NEAR;
                }
            }
        }
        Ok(())
    }

    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check_constants()?;
        if !self.applies() {
            return Ok(());
        }
        let network = &region.instance.network;
        self.linearised += 4 * network.cost;
        self.linearise(network, &region.cells);
        self.instance.backend.vectorise(
            #[inline(always)]
            || self.solve(region),
        )?;
        for variable in 0..network.variables {
            let (Plane { mid, radius, .. }, [lower, upper]) =
                (self.planes[variable], self.simplex.bounds(variable));
            if radius <= HUGE && (lower > -1.0 || upper < 1.0) {
                region.narrow(variable, mid + Interval::between(lower, upper) * radius)?;
            }
        }
        Ok(())
    }
}
