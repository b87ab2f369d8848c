//! Interval Newton on chosen equations in chosen variables. The other variables and the parameters
//! count as interval constants, so what it proves holds for each of their values.

use crate::alarm::Alarm;
use crate::linear::{Elimination, GaussSeidel, Image, Matrix, Overhang, RowScales, row_order};
use crate::tuning::proof::newton::{
    NEARLY_DEPENDENT, NEARLY_LINEAR, RESHAPINGS, SMALL, TINY, WELL_APART,
};
use icp_interval::{Backend, Interval, IntervalExt, Regularity};
use icp_program::{Evaluator, Instance, Network, Relation, Sort, VecExt, distinct};
use std::sync::Arc;

const UNUSED: usize = usize::MAX;

/// How to bound the solutions of the linearised system.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// Hansen-Sengupta. It takes a time quadratic in the size, or more.
    Preconditioned,
    /// Interval Gaussian elimination. It is linear in the size for a banded system and copes with
    /// unbounded boxes, but is tight only near diagonal dominance.
    Elimination,
}

/// Some equations (the rows) in some variables (the columns), with the workspace of interval Newton.
pub struct Subsystem {
    network: Arc<Network>,
    pub(crate) evaluator: Evaluator,
    pub(crate) rows: Vec<usize>,
    pub(crate) columns: Vec<usize>,
    column_of: Vec<usize>,
    /// The order in which the rows are eliminated. It is empty until the first linearisation.
    order: Vec<usize>,
    matrix: Matrix,
    /// What the rows of `matrix` have been multiplied by since it was made.
    scales: RowScales,
    gradient: Vec<Interval>,
    centre: Vec<Interval>,
    residuals: Vec<Interval>,
    offsets: Vec<Interval>,
    solution: Vec<Interval>,
    seidel: GaussSeidel,
    elimination: Elimination<Interval>,
}

/// A point of `x` to expand about. A component that is exactly zero shows it at once, if tried.
fn centre(x: Interval) -> Interval {
    let about_zero = x.contains(0.0) && x.mid().abs() <= 0.25 * x.span() && x.span() < TINY;
    let has_middle = x.is_bounded() && !about_zero;
    Interval::point(if has_middle { x.mid() } else { 0.0_f64.clamp(x.lo(), x.hi()) })
}

/// Whether a function with these slopes over these intervals bends little against its change.
pub fn keeps_to_a_plane(slopes: impl Iterator<Item = (Interval, Interval)>) -> bool {
    let add = |(bend, change): (f64, f64), (slope, x): (Interval, Interval)| {
        (bend + slope.span() * x.span(), change + slope.mag() * x.span())
    };
    let (bend, change) = slopes.fold((0.0, 0.0), add);
    bend <= NEARLY_LINEAR * change && change.is_finite()
}

/// A clone has the same rows and columns, and a workspace of its own that starts empty.
impl Clone for Subsystem {
    fn clone(&self) -> Self {
        let mut clone = Self::empty(&self.network, self.evaluator.clone(), self.seidel.backend);
        clone.choose(self.rows.clone(), self.columns.clone());
        clone
    }
}

impl Subsystem {
    fn empty(network: &Arc<Network>, evaluator: Evaluator, backend: Backend) -> Self {
        Self {
            network: Arc::clone(network),
            evaluator,
            rows: Vec::new(),
            columns: Vec::new(),
            column_of: Vec::new(),
            order: Vec::new(),
            matrix: Matrix::default(),
            scales: RowScales::default(),
            gradient: vec![Interval::ZERO; network.variables],
            centre: Vec::new(),
            residuals: Vec::new(),
            offsets: Vec::new(),
            solution: Vec::new(),
            seidel: GaussSeidel::new(backend),
            elimination: Elimination::new(),
        }
    }

    /// The continuous variables for which `is_free` holds, and the equations that involve them.
    pub(crate) fn new(instance: &Instance, is_free: impl Fn(usize) -> bool) -> Self {
        let network = &instance.network;
        let mut subsystem = Self::empty(network, Evaluator::new(instance), instance.backend);
        let columns = (0..network.variables).filter(|&v| !network.integer[v] && is_free(v));
        subsystem.choose(Vec::new(), columns.collect());
        let is_column = |variable: usize| subsystem.column_of[variable] != UNUSED;
        let involves = |&row: &usize| network.dependencies.indices(row).any(is_column);
        subsystem.rows = network.equations.iter().copied().filter(involves).collect();
        subsystem
    }

    pub(crate) fn choose(&mut self, rows: Vec<usize>, columns: Vec<usize>) {
        (self.rows, self.columns) = (rows, columns);
        self.column_of.refill(self.network.variables, UNUSED);
        for (column, &variable) in self.columns.iter().enumerate() {
            self.column_of[variable] = column;
        }
        self.order.clear();
    }

    /// The equations, as the numbers of their constraints.
    #[inline]
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The variables that they are solved for.
    #[inline]
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    pub(crate) fn column_of(&self, variable: usize) -> Option<usize> {
        Some(self.column_of[variable]).filter(|&column| column != UNUSED)
    }

    pub(crate) fn is_square(&self) -> bool {
        self.rows.len() == self.columns.len()
    }

    pub(crate) fn is_bounded(&self, x: &[Interval]) -> bool {
        self.columns.iter().all(|&variable| x[variable].is_bounded())
    }

    /// The methods worth trying on a box, the cheaper first.
    pub(crate) fn methods(&self, bounded: bool) -> &'static [Method] {
        let size = self.columns.len();
        let dependencies = &self.network.dependencies;
        if !bounded {
            &[Method::Elimination]
        } else if size <= SMALL || 4 * dependencies.operators() > size.saturating_pow(2) {
            &[Method::Preconditioned]
        } else {
            &[Method::Elimination, Method::Preconditioned]
        }
    }

    /// Encloses the Jacobian over `x`, if every equation is at least as regular there as `needed`.
    pub(crate) fn linearise(&mut self, x: &[Interval], needed: Regularity) -> bool {
        self.evaluator.differentiate(x);
        self.matrix.clear();
        self.scales.clear();
        for &row in &self.rows {
            if self.evaluator.regularity(row) < needed && !self.is_regular_in_columns(row, needed) {
                return false;
            }
            self.evaluator.gradient(row, &mut self.gradient);
            let columns = self.network.dependencies.indices(row).map(|v| self.column_of[v]);
            let entries = columns.zip(self.gradient.iter().copied());
            self.matrix.push(entries.filter(|&(column, _)| column != UNUSED));
        }
        if self.order.is_empty() {
            self.order = row_order(&self.matrix, self.columns.len());
        }
        true
    }

    /// Whether a row lacks that regularity only in nodes whose inputs no column moves, as `(x/y)^0.6` with `x` held
    /// at zero. Those are constants to Newton, and need only be defined.
    #[cold]
    fn is_regular_in_columns(&self, row: usize, needed: Regularity) -> bool {
        let mut moving = Vec::new();
        self.evaluator.regularity(row) >= Regularity::Defined
            && self.network.parts[row].iter().map(|&cell| cell as usize).all(|cell| {
                let moves = |at: usize| match self.column_of.get(at) {
                    Some(&column) => column != UNUSED,
                    None => moving.binary_search(&at).is_ok(),
                };
                let moves = self.network.node(cell).inputs().any(moves);
                moving.extend((moves && !self.evaluator.cells()[cell].is_point()).then_some(cell));
                !moves || self.network.regularity(cell, self.evaluator.cells()) >= needed
            })
    }

    /// Becomes a square part of `whole` that seems regular on `x`. Returns whether that has as many
    /// equations or as many variables as the whole.
    ///
    /// What seems so depends on the units, so they are first as given, and then the variables' sizes.
    pub(crate) fn choose_within(
        &mut self,
        whole: &mut Self,
        x: &[Interval],
        alarm: &Alarm,
    ) -> bool {
        if !whole.linearise(x, Regularity::Lipschitz) {
            return false;
        }
        whole.scales.balance(&mut whole.matrix);
        let Self { rows, columns, matrix, order, network, .. } = whole;
        // An inequality that is left over may still hold with room to spare, and an equation cannot.
        // A row that may be level is in no regular part, however large balancing has made its slopes.
        let is_level = |row: usize| matrix[row].iter().all(|(_, slope)| slope.contains(0.0));
        order.order_by_key(|&row| {
            (network.constraints[rows[row]].relation != Relation::Equal, is_level(row))
        });
        let (mut factors, rank) = (Elimination::<f64>::new(), rows.len().min(columns.len()));
        if rows.len() > columns.len() {
            factors.select((matrix, order), columns.len(), WELL_APART, alarm);
        }
        if factors.pivots.len() < columns.len() {
            factors.select((matrix, order), columns.len(), NEARLY_DEPENDENT, alarm);
        }
        if factors.pivots.len() < rank {
            factors.scales = columns.iter().map(|&variable| x[variable].mag()).collect();
            factors.select((matrix, order), columns.len(), NEARLY_DEPENDENT.powi(2), alarm);
        }
        let chosen = distinct(factors.pivots.iter().map(|pivot| rows[pivot.row]));
        self.choose(chosen, factors.pivots.iter().map(|pivot| columns[pivot.column]).collect());
        self.rows.len() == rank
    }

    /// One Newton step on a square subsystem, after a linearisation on a box that holds `x`.
    ///
    /// By the mean value theorem each root `r` has `J·(r − c) = −f(c)` for some `J` in the
    /// Jacobian's enclosure, so no root is outside the solutions of that linear system.
    pub(crate) fn step(
        &mut self,
        x: &mut [Interval],
        method: Method,
        overhang: Overhang,
        alarm: &Alarm,
    ) -> Image {
        x.clone_into(&mut self.centre);
        self.offsets.clear();
        for &variable in &self.columns {
            self.centre[variable] = centre(x[variable]);
            self.offsets.push(x[variable] - self.centre[variable]);
        }
        self.evaluator.sweep(&self.centre);
        self.residuals.assign(self.rows.iter().map(|&row| -self.evaluator.value(row)));
        self.scales.balance(&mut self.matrix);
        self.scales.apply(&mut self.residuals, |residual, scale| residual * scale);
        let mut image = self.solve(method, overhang, alarm);
        if matches!(image, Image::Failed | Image::Empty) {
            return image;
        }
        for (&variable, &offset) in self.columns.iter().zip(&self.offsets) {
            let moved = self.centre[variable] + offset;
            // The offsets were rounded outward, so being inside them is not yet being inside `x`.
            if !moved.is_interior(x[variable]) {
                image = Image::Enclosing;
            }
            x[variable] =
                if overhang == Overhang::Clip { moved.intersection(x[variable]) } else { moved };
            if x[variable].is_empty() {
                return Image::Empty;
            }
        }
        image
    }

    /// Whether only the noise of the equations' values limited the last step, so that another is futile.
    pub(crate) fn has_converged(&self, method: Method) -> bool {
        method == Method::Preconditioned && self.seidel.has_converged
    }

    fn solve(&mut self, method: Method, overhang: Overhang, alarm: &Alarm) -> Image {
        if method == Method::Preconditioned {
            let system = (&self.matrix, &self.order[..]);
            return self.seidel.step(system, &self.residuals, &mut self.offsets, overhang, alarm);
        }
        if !self.elimination.factor(&self.matrix, &self.order, alarm) {
            return Image::Failed;
        }
        self.solution.resize(self.columns.len(), Interval::ZERO);
        self.elimination.solve(&self.residuals, &mut self.solution);
        if self.solution.iter().any(|offset| offset.is_empty()) {
            return Image::Failed;
        }
        let inside = self.solution.iter().zip(&self.offsets).all(|(new, &x)| new.is_interior(x));
        std::mem::swap(&mut self.solution, &mut self.offsets);
        if inside { Image::Inside } else { Image::Enclosing }
    }

    /// Whether every matrix in the Jacobian over `x` is regular, so that `x` holds at most one root.
    pub(crate) fn is_injective(&mut self, x: &[Interval], alarm: &Alarm) -> bool {
        self.is_square() && self.linearise(x, Regularity::Lipschitz) && self.is_regular(x, alarm)
    }

    /// Whether every matrix in another Jacobian is regular, given by equation and column. It must be
    /// zero where an equation lacks the variable.
    pub(crate) fn is_regular_with(
        &mut self,
        entry: impl Fn(usize, usize) -> Interval,
        x: &[Interval],
        alarm: &Alarm,
    ) -> bool {
        self.matrix.clear();
        self.scales.clear();
        for &row in &self.rows {
            let columns = self.network.dependencies.indices(row).map(|v| self.column_of[v]);
            let columns = columns.filter(|&column| column != UNUSED);
            self.matrix.push(columns.map(|column| (column, entry(row, column))));
        }
        if self.order.is_empty() {
            self.order = row_order(&self.matrix, self.columns.len());
        }
        self.matrix.entries_mut().iter().all(|(_, slope)| slope.is_bounded())
            && self.is_regular(x, alarm)
    }

    /// Whether every matrix in `matrix` is regular.
    fn is_regular(&mut self, x: &[Interval], alarm: &Alarm) -> bool {
        self.scales.balance(&mut self.matrix);
        if self.elimination.factor(&self.matrix, &self.order, alarm) {
            return true;
        }
        // A box that the homogeneous system maps into its own interior shows it too, and repeating
        // the map turns a box toward the best shape.
        self.residuals.refill(self.rows.len(), Interval::ZERO);
        let width = |&v: &usize| x[v].span().max(f64::EPSILON * x[v].mag()).clamp(1e-150, 1e150);
        let shapes = [self.columns.iter().map(width).collect(), vec![1.0; self.columns.len()]];
        shapes.into_iter().any(|shape| {
            self.offsets.refill(shape.len(), Interval::ZERO);
            for _ in 0..RESHAPINGS {
                let sides = self.offsets.iter_mut().zip(&shape);
                sides.for_each(|(offset, &size)| *offset += Interval::UNIT * size);
                match self.solve(Method::Preconditioned, Overhang::Keep, alarm) {
                    Image::Enclosing => {}
                    image => return image == Image::Inside,
                }
            }
            false
        })
    }

    /// Whether an equation is continuous on `x`, and has opposite signs at two corners in the variables that
    /// may move. It then has a zero in `x` for each value of the others.
    pub(crate) fn changes_sign(&mut self, row: usize, x: &[Interval], may_move: &[bool]) -> bool {
        self.evaluator.differentiate(x);
        if self.evaluator.regularity(row) < Regularity::Continuous {
            return false;
        }
        self.evaluator.gradient(row, &mut self.gradient);
        let variables = self.network.dependencies.indices(row);
        let [first, second] = [false, true].map(|uphill| {
            let mut corner = x.to_vec();
            for (v, slope) in variables.clone().zip(&self.gradient).filter(|&(v, _)| may_move[v]) {
                let end = if (slope.mid() >= 0.0) == uphill { x[v].hi() } else { x[v].lo() };
                corner[v] = Interval::point(end);
            }
            self.evaluator.sweep_exactly(&corner);
            self.evaluator.value(row)
        });
        let rises = |from: Interval, to: Interval| from.hi() <= 0.0 && to.lo() >= 0.0;
        rises(first, second) || rises(second, first)
    }

    /// Whether each equation keeps close to a plane over `x`.
    pub(crate) fn is_nearly_linear(&mut self, x: &[Interval]) -> bool {
        self.linearise(x, Regularity::Lipschitz)
            && (0..self.rows.len()).all(|row| {
                let entries = self.matrix[row].iter();
                keeps_to_a_plane(entries.map(|&(column, slope)| (slope, x[self.columns[column]])))
            })
    }

    /// Encloses `J⁻¹·b` for each of the `sides`, with any `J` of the last linearisation.
    pub(crate) fn divide(&mut self, sides: &mut [Vec<Interval>], alarm: &Alarm) -> bool {
        self.scales.balance(&mut self.matrix);
        self.elimination.factor(&self.matrix, &self.order, alarm)
            && sides.iter_mut().all(|side| {
                self.scales.apply(side, |entry, scale| entry * scale);
                self.elimination.solve(&side.clone(), side);
                side.iter().all(|x| x.is_bounded())
            })
    }
}
