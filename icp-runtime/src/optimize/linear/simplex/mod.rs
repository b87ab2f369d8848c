//! A sparse simplex method in floats. `dual` restores feasibility, and `primal` follows a new objective.
//!
//! It minimises `costs·x` where `A·x + s = 0`. The variables are the columns and then the slacks `s`, and all
//! have finite bounds. So any basis is dual feasible once each other variable is at its better end, and a
//! solve may start from that of a different program.

mod dual;
mod factor;
mod primal;

use crate::tuning::linear::simplex::{DRIFT, NEGLIGIBLE, UPDATES};
use factor::{Factor, Sparse};
use icp_program::VecExt;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Optimal,
    /// The multipliers show that no point is within the bounds, or none below the objective's upper bound.
    Infeasible,
    Unfinished,
}

/// What a pivot changes.
#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) values: Vec<f64>,
    pub(super) is_basic: Vec<bool>,
    /// The basic variable at each position.
    pub(super) basic: Vec<usize>,
    reduced: Vec<f64>,
    /// The Devex weight of each position.
    weights: Vec<f64>,
    updates: usize,
}

#[derive(Default)]
pub(super) struct Simplex {
    pub(super) rows: Sparse,
    pub(super) columns: Sparse,
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) costs: Vec<f64>,
    pub(super) state: State,
    /// A multiplier for each row: those of the last optimum, or a Farkas ray if there is none.
    pub(super) multipliers: Vec<f64>,
    factor: Factor,
    /// The pivot's row of the tableau, and its column.
    row: Vec<(usize, f64)>,
    column: Vec<(usize, f64)>,
    /// These have a float for each column and for each row, and are zero between uses.
    dense_row: Vec<f64>,
    dense_column: Vec<f64>,
    work: u64,
}

impl Simplex {
    /// The number of multiplications so far.
    pub(super) fn work(&self) -> u64 {
        self.work + self.factor.work
    }

    /// Factors the basis that the state asks for, and prices it.
    fn refactor(&mut self) {
        let State { is_basic, basic, weights, updates, .. } = &mut self.state;
        let mut known = vec![1.0; is_basic.len()];
        basic.iter().zip(&*weights).for_each(|(&variable, &weight)| known[variable] = weight);
        self.factor.factor([&self.rows, &self.columns], is_basic, basic);
        is_basic.fill(false);
        basic.iter().for_each(|&variable| is_basic[variable] = true);
        weights.assign(basic.iter().map(|&variable| known[variable]));
        *updates = 0;
        self.dense_row.refill(self.columns.len(), 0.0);
        self.dense_column.refill(self.rows.len(), 0.0);
        self.price();
    }

    /// Whether the factors are due to be renewed.
    fn is_stale(&self) -> bool {
        self.state.updates >= (2 * self.rows.len().isqrt()).clamp(UPDATES[0], UPDATES[1])
    }

    fn find_multipliers(&mut self) {
        self.multipliers.assign(self.state.basic.iter().map(|&variable| self.costs[variable]));
        let support = (0..self.rows.len()).filter(|&at| self.multipliers[at] != 0.0).collect();
        self.factor.solve_transposed(&mut self.multipliers, support);
    }

    fn ending(&mut self, ending: Ending) -> Ending {
        self.find_multipliers();
        ending
    }

    /// Computes the reduced costs afresh.
    fn price(&mut self) {
        self.find_multipliers();
        let (width, reduced) = (self.columns.len(), &mut self.state.reduced);
        reduced.clone_from(&self.costs);
        for (row, &y) in self.multipliers.iter().enumerate().filter(|(_, y)| **y != 0.0) {
            self.rows[row].iter().for_each(|&(column, entry)| reduced[column] -= entry * y);
            reduced[width + row] -= y;
        }
        self.work += (self.columns.total() + self.bounds.len()) as u64;
    }

    /// Computes the basic variables afresh.
    fn compute_basics(&mut self) {
        for variable in 0..self.bounds.len() {
            match self.state.is_basic[variable] {
                true => self.state.values[variable] = 0.0,
                false => self.add_column(variable, self.state.values[variable]),
            }
        }
        self.move_basics();
        self.work += (self.columns.total() + self.bounds.len()) as u64;
    }

    fn add_column(&mut self, variable: usize, factor: f64) {
        match variable.checked_sub(self.columns.len()) {
            _ if factor == 0.0 => {}
            Some(row) => self.dense_column[row] += factor,
            None => self.columns[variable]
                .iter()
                .for_each(|&(row, entry)| self.dense_column[row] += entry * factor),
        }
    }

    /// Changes the basic variables so as to cancel what [`add_column`](Self::add_column) has summed.
    fn move_basics(&mut self) {
        self.factor.solve(&mut self.dense_column);
        for (&variable, change) in self.state.basic.iter().zip(&mut self.dense_column) {
            self.state.values[variable] -= std::mem::take(change);
        }
    }

    /// Makes the multipliers those of one row of the tableau.
    pub(super) fn find_multipliers_of(&mut self, position: usize) {
        self.multipliers.refill(self.rows.len(), 0.0);
        self.multipliers[position] = 1.0;
        self.factor.solve_transposed(&mut self.multipliers, vec![position]);
    }

    /// Lists a row of the tableau, outside the basis.
    fn find_row(&mut self, position: usize) {
        self.find_multipliers_of(position);
        let (width, is_basic) = (self.columns.len(), &self.state.is_basic);
        self.row.clear();
        for (row, &y) in self.multipliers.iter().enumerate() {
            if y.abs() > NEGLIGIBLE {
                self.rows[row].iter().for_each(|&(at, entry)| self.dense_row[at] += entry * y);
                self.row.extend((!is_basic[width + row]).then_some((width + row, y)));
                self.work += self.rows[row].len() as u64;
            }
        }
        gather(&mut self.dense_row, |column| !is_basic[column], &mut self.row);
        self.work += (width + 8 * self.row.len()) as u64;
    }

    /// Lists a column of the tableau.
    fn find_column(&mut self, variable: usize) {
        self.add_column(variable, 1.0);
        self.factor.solve(&mut self.dense_column);
        self.column.clear();
        gather(&mut self.dense_column, |_| true, &mut self.column);
        self.work += (2 * self.dense_column.len() + 6 * self.column.len()) as u64;
    }

    /// Moves the variable of the listed column, and the basic ones with it.
    fn advance(&mut self, variable: usize, step: f64) {
        let State { values, basic, .. } = &mut self.state;
        self.column.iter().for_each(|&(at, entry)| values[basic[at]] -= step * entry);
        values[variable] += step;
    }

    /// Brings the variable of the listed column into the basis, at the position of the listed row. The one
    /// that leaves goes to this side of its bounds.
    fn exchange(&mut self, (entering, pivot): (usize, f64), position: usize, side: usize) {
        let leaving = self.state.basic[position];
        let target = self.bounds[leaving][side];
        self.advance(entering, (self.state.values[leaving] - target) / pivot);
        let State { values, is_basic, basic, reduced, weights, updates } = &mut self.state;
        let (weight, ratio, mut again) =
            (weights[position] / (pivot * pivot), reduced[entering] / pivot, 0.0);
        for &(at, entry) in &self.column {
            let least = entry * entry * weight;
            weights[at] = if least > weights[at] { least } else { weights[at] };
            again = if at == position { entry } else { again };
        }
        self.row.iter().for_each(|&(variable, entry)| reduced[variable] -= ratio * entry);
        (values[leaving], basic[position], weights[position]) = (target, entering, weight.max(1.0));
        (reduced[leaving], reduced[entering]) = (-ratio, 0.0);
        (is_basic[leaving], is_basic[entering]) = (false, true);
        self.factor.replace(position, &self.column, pivot);
        // The row and the column disagree on the pivot once the factors have lost their digits.
        *updates += if (again - pivot).abs() <= DRIFT * pivot.abs() { 1 } else { UPDATES[1] };
    }
}

/// Appends the entries of a dense vector that matter and are `wanted`, and leaves it zero.
#[inline]
fn gather(dense: &mut [f64], wanted: impl Fn(usize) -> bool, sparse: &mut Vec<(usize, f64)>) {
    let mut length = sparse.len();
    sparse.resize(length + dense.len(), (0, 0.0));
    for (at, entry) in dense.iter_mut().enumerate() {
        sparse[length] = (at, *entry);
        length += usize::from((std::mem::take(entry).abs() > NEGLIGIBLE) & wanted(at));
    }
    sparse.truncate(length);
}
