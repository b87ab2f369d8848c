//! The linear programs over one polyhedron, in terms of its cells and rows.

use super::Aim;
use super::basis::{Basis, Status};
use super::scaling::Scaling;
use super::simplex::{Ending, Simplex};
use crate::Interval;
use crate::tuning::linear::scaling::{FAR, LEAST_ENTRY};
use crate::tuning::linear::solves::*;
use icp_core::alarm::Alarm;
use icp_core::bound::Block;
use icp_core::bound::outer::Outer;
use icp_program::VecExt;

pub(super) struct LinearProgram {
    level: usize,
    alarm: Alarm,
    simplex: Simplex,
    scaling: Scaling,
    /// The number of entries that have been loaded.
    loaded: u64,
}

impl LinearProgram {
    pub(super) fn new(block: &Block) -> Self {
        let (level, alarm) = (block.level(), block.goal.alarm.clone());
        Self { level, alarm, simplex: Simplex::default(), scaling: Scaling::default(), loaded: 0 }
    }

    /// A rough count of the operations so far.
    pub(super) fn work(&self) -> u64 {
        2 * self.loaded + self.simplex.work() / PRODUCTS_PER_OPERATION
    }

    /// Minimises the level over a polyhedron, from a basis.
    pub(super) fn solve(&mut self, outer: &Outer, basis: &Basis) -> Ending {
        self.scaling.load(&mut self.simplex, outer, basis);
        self.loaded += self.simplex.rows.total() as u64;
        self.set_costs((self.level, 1.0), 0.0);
        self.simplex.restart();
        self.restore()
    }

    /// The same from the last optimum, once columns have narrowed.
    pub(super) fn resolve(&mut self, outer: &Outer) -> Ending {
        for (bounds, column) in self.simplex.bounds.iter_mut().zip(&self.scaling.columns) {
            let [lower, upper] = column.scaled(outer.bounds()[column.cell]);
            *bounds = [if column.cell == self.level { bounds[0] } else { lower }, upper];
        }
        self.simplex.adopt_bounds();
        self.restore()
    }

    fn restore(&mut self) -> Ending {
        let mut ending = self.simplex.dual(UNPERTURBED_PIVOTS, self.scaling.column_of[self.level]);
        if ending == Ending::Unfinished {
            self.simplex.perturb();
            ending = self.run(|simplex, pivots| simplex.dual(pivots, None));
            if ending == Ending::Optimal {
                self.minimise((self.level, 1.0), false);
            }
        }
        ending
    }

    /// Goes on from a feasible vertex to another objective. If it `leans`, each column that has just one bound is
    /// drawn a little away from it, so that rounding cannot give its reduced cost the wrong sign.
    pub(super) fn minimise(&mut self, aim: Aim, leans: bool) -> Ending {
        self.set_costs(aim, if leans { LEAN } else { 0.0 });
        self.run(Simplex::primal)
    }

    fn set_costs(&mut self, (cell, sign): Aim, lean: f64) {
        let simplex = &mut self.simplex;
        let cost = |&[lower, upper]: &[f64; 2]| {
            lean * (f64::from(lower <= -FAR) - f64::from(upper >= FAR))
        };
        simplex.costs.assign(simplex.bounds[..self.scaling.columns.len()].iter().map(cost));
        simplex.costs.resize(simplex.bounds.len(), 0.0);
        self.scaling.column_of[cell].into_iter().for_each(|at| simplex.costs[at] = sign);
    }

    /// Runs a method in stretches, with a look at the clock between them.
    fn run(&mut self, method: fn(&mut Simplex, usize) -> Ending) -> Ending {
        let stretches = 1 + PIVOTS_PER_VARIABLE * self.simplex.bounds.len() / PIVOTS_AT_A_STRETCH;
        let mut endings = (0..stretches).map(|_| method(&mut self.simplex, PIVOTS_AT_A_STRETCH));
        let last = endings.find(|&own| own != Ending::Unfinished || self.alarm.has_rung());
        last.unwrap_or(Ending::Unfinished)
    }

    /// Whether a cell's value rests on a bound that only the simplex has.
    pub(super) fn is_far(&self, cell: usize) -> bool {
        self.scaling.column_of[cell]
            .is_some_and(|at| self.simplex.state.values[at].abs() >= 0.5 * FAR)
    }

    /// The value of each cell that has a column, at the last vertex.
    pub(super) fn point(&self) -> Vec<f64> {
        let mut point = self.scaling.origin.clone();
        let columns = self.scaling.columns.iter().zip(&self.simplex.state.values);
        columns.for_each(|(column, value)| point[column.cell] += column.unit * value);
        point
    }

    /// A size that is ordinary for a cell, or zero if it has no column.
    pub(super) fn unit(&self, cell: usize) -> f64 {
        self.scaling.column_of[cell].map_or(0.0, |at| self.scaling.columns[at].unit)
    }

    /// The position of each row that has a multiplier, with that multiplier. One that leans on a side which only
    /// the simplex has would weaken the bound, and is left out.
    pub(super) fn multipliers(&self) -> Vec<(usize, f64)> {
        let rows = self.scaling.rows.iter().zip(&self.simplex.multipliers);
        let rows =
            rows.filter(|&(row, &y)| y.abs() > LEAST_ENTRY && row.is_stated[usize::from(y < 0.0)]);
        rows.map(|(row, y)| (row.position, y * row.factor)).collect()
    }

    /// The multipliers that express a basic cell by those that are not.
    pub(super) fn tableau_row(&mut self, cell: usize) -> Option<Vec<(usize, f64)>> {
        let at = self.scaling.column_of[cell]?;
        let position = self.simplex.state.basic.iter().position(|&own| own == at)?;
        self.simplex.find_multipliers_of(position);
        let rows = self.scaling.rows.iter().zip(&self.simplex.multipliers);
        let rows = rows.filter(|(_, y)| y.abs() > LEAST_ENTRY);
        Some(rows.map(|(row, y)| (row.position, y * row.factor * self.unit(cell))).collect())
    }

    /// How far a few pivots raise the level once a basic cell is within `range`. It is infinite if no point seems
    /// to be left.
    pub(super) fn rise(&mut self, cell: usize, range: Interval, pivots: usize) -> Option<f64> {
        let (at, level) = self.scaling.column_of[cell].zip(self.scaling.column_of[self.level])?;
        self.simplex.state.is_basic[at].then_some(())?;
        let (bounds, before) =
            (self.scaling.columns[at].scaled(range), self.simplex.state.values[level]);
        let after = self.simplex.look_ahead((at, bounds), level, pivots).unwrap_or(f64::INFINITY);
        Some((after - before).max(0.0) * self.unit(self.level))
    }

    pub(super) fn basis(&self) -> Basis {
        let status = |variable: usize| match self.simplex.state.values[variable] {
            _ if self.simplex.state.is_basic[variable] => Status::Basic,
            value if value == self.simplex.bounds[variable][0] => Status::Lower,
            _ => Status::Upper,
        };
        let Scaling { column_of, columns, rows, .. } = &self.scaling;
        let rows = (columns.len()..).zip(rows).map(|(slack, row)| (row.name, status(slack)));
        Basis {
            columns: column_of.iter().map(|at| at.map_or(Status::Lower, status)).collect(),
            tight: rows.filter(|own| own.1 != Status::Basic).collect(),
        }
    }
}
