//! Encloses the solutions in a box by a polytope, through the mean value theorem.
//!
//! Where the constraints bend little against their tolerances, the polytope is nearly the set of solutions.
//! Linear programs then give its hull, and the mean of their vertices is a point well inside.

use crate::band::Row;
use crate::goal::Goal;
use crate::linear::Simplex;
use crate::proof::admit;
use crate::region::Refuted;
use crate::tuning::group::polytope::{
    CLEARANCE, EXACT_ROOM, FLAT, LARGEST, LEAST_RADIUS, MOST_COLUMNS, REACH,
};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Evaluator, VecExt};

/// What a box's polytope suggests. None of it is a proof.
pub(super) struct Outline {
    /// The greatest bend of a constraint over the box, as a share of its tolerance.
    pub(super) bend: f64,
    /// Whether the box is flat, and its solutions seem to reach no great way beyond it.
    pub(super) is_closed: bool,
    /// Whether rounding error, or the spread of interval parameters, exceeds every bend.
    pub(super) is_blurred: bool,
    /// A likely place for a solution.
    pub(super) centre: Vec<f64>,
}

impl Outline {
    pub(super) fn is_flat(&self) -> bool {
        self.bend <= FLAT
    }

    /// The factor by which the box could grow and still be flat.
    pub(super) fn reach(&self) -> f64 {
        (FLAT / self.bend).sqrt().clamp(REACH[0], REACH[1])
    }
}

/// The workspace for the polytopes of one system.
pub(super) struct Polytope {
    rows: Vec<Row>,
    evaluator: Evaluator,
    simplex: Simplex,
    jacobian: Vec<Interval>,
    /// The variables that have a width in the box at hand, and for each variable its place among them.
    columns: Vec<usize>,
    column_of: Vec<Option<usize>>,
    /// The point that the constraints are expanded about. The other variables keep their intervals.
    origin: Vec<Interval>,
    /// The rows that the mean value theorem applies to.
    usable: Vec<Row>,
}

/// An ordinary point of an interval, however wide that is.
fn middle(x: Interval) -> f64 {
    if x.is_bounded() { x.mid() } else { 0.0_f64.max(x.lo() + 1.0).min(x.hi() - 1.0) }
}

impl Polytope {
    pub(super) fn new(goal: &Goal) -> Self {
        let network = &goal.instance.network;
        Self {
            rows: Row::all(network),
            evaluator: Evaluator::new(&goal.instance),
            simplex: Simplex::default(),
            jacobian: vec![Interval::ZERO; network.dependencies.operators()],
            columns: Vec::new(),
            column_of: Vec::new(),
            origin: Vec::new(),
            usable: Vec::new(),
        }
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Narrows `x` to the hull of its polytope, which holds all its solutions.
    pub(super) fn contract(&mut self, goal: &Goal, x: &mut [Interval]) -> Result<Outline, Refuted> {
        let centre = x.iter().copied().map(middle).collect();
        let mut outline =
            Outline { bend: f64::INFINITY, is_closed: false, is_blurred: false, centre };
        admit(&mut self.evaluator, x)?;
        if !self.choose_columns(goal, x) {
            return Ok(outline);
        }
        let is_smooth = self.linearise(goal);
        let (bend, is_blurred) = self.measure(goal, x);
        if is_smooth {
            (outline.bend, outline.is_blurred) = (bend, is_blurred);
        }
        if self.columns.len() > MOST_COLUMNS || self.columns.len() * self.usable.len() > LARGEST {
            outline.is_closed = outline.is_flat() && self.usable.len() >= self.columns.len();
            return Ok(outline);
        }
        // On a flat box, the same planes also show whether the solutions go on outside it.
        if outline.is_flat() {
            outline.is_closed = self.tighten(goal, x, outline.reach(), &mut outline.centre)?;
        }
        if !outline.is_closed {
            self.tighten(goal, x, 0.0, &mut outline.centre)?;
        }
        Ok(outline)
    }

    /// Returns whether all the columns are bounded.
    fn choose_columns(&mut self, goal: &Goal, x: &[Interval]) -> bool {
        let network = &goal.instance.network;
        let is_read = |v: usize| !network.dependencies.constraints_on(v).is_empty();
        let moves = |&v: &usize| goal.is_free(v) && !x[v].is_point() && is_read(v);
        self.columns.assign((0..x.len()).filter(moves));
        self.column_of.refill(x.len(), None);
        x.clone_into(&mut self.origin);
        for (column, &variable) in self.columns.iter().enumerate() {
            self.column_of[variable] = Some(column);
            self.origin[variable] = Interval::point(middle(x[variable]));
        }
        self.columns.iter().all(|&variable| x[variable].span().is_finite())
    }

    /// Encloses the slopes over the box that was just differentiated, and then sweeps over the origin. Returns
    /// whether every row that matters is usable.
    fn linearise(&mut self, goal: &Goal) -> bool {
        let (dependencies, mut is_smooth) = (&goal.instance.network.dependencies, true);
        self.usable.clear();
        for &row in &self.rows {
            if row.band.is_none() && !row.is_equation && self.evaluator.holds(row.constraint) {
                continue;
            }
            let slopes = &mut self.jacobian[dependencies.operators_of(row.constraint)];
            self.evaluator.gradient(row.constraint, slopes);
            let is_usable = self.evaluator.regularity(row.constraint) >= Regularity::Lipschitz
                && slopes.iter().all(|slope| slope.is_bounded());
            self.usable.extend(is_usable.then_some(row));
            is_smooth &= is_usable;
        }
        self.evaluator.sweep(&self.origin);
        is_smooth
    }

    /// Each column of a row, with its variable and the row's slope in it.
    fn slopes<'a>(
        &'a self,
        goal: &'a Goal,
        row: &Row,
    ) -> impl Iterator<Item = (usize, usize, Interval)> + use<'a> {
        let slopes = goal.instance.network.dependencies.slopes(row.constraint, &self.jacobian);
        slopes.filter_map(|(variable, slope)| Some((self.column_of[variable]?, variable, slope)))
    }

    /// The greatest bend as a share of its tolerance, and whether every bend is lost in noise.
    fn measure(&self, goal: &Goal, x: &[Interval]) -> (f64, bool) {
        let (mut most, mut is_blurred) = (0.0_f64, true);
        for row in &self.usable {
            let (mut bend, mut change) = (0.0, 0.0);
            for (_, variable, slope) in self.slopes(goal, row) {
                bend += slope.rad() * x[variable].rad();
                change += slope.mag() * x[variable].rad();
            }
            let noise = self.evaluator.value(row.constraint).span();
            let room = row.band.map_or(EXACT_ROOM * change, |band| {
                -0.5 * band.sides.map(|side| self.evaluator.value(side).mid()).iter().sum::<f64>()
            });
            most = most.max(bend / (room.max(0.0) + noise + f64::MIN_POSITIVE));
            is_blurred &= bend <= noise && noise.is_finite();
        }
        (most, is_blurred)
    }

    /// Solves the linear programs in a frame about `x`, which has `reach` times its size or is `x` itself.
    /// Returns whether the polytope keeps clear of the frame's faces.
    fn tighten(
        &mut self,
        goal: &Goal,
        x: &mut [Interval],
        reach: f64,
        centre: &mut [f64],
    ) -> Result<bool, Refuted> {
        let side = |&v: &usize| {
            let radius = x[v].rad().max(LEAST_RADIUS * goal.scale(v, x[v].mid()));
            let grown = self.origin[v] + Interval::UNIT * (reach * radius).min(f64::MAX / 4.0);
            let side = grown.intersection(goal.outer[v]).hull(x[v]);
            [side.mid(), side.rad()]
        };
        let frame = Vec::from_iter(self.columns.iter().map(side));
        self.simplex.reset(frame.len());
        let mut line = Vec::new();
        for at in 0..self.usable.len() {
            if let Some(range) = self.write_row(goal, &self.usable[at], (x, &frame), &mut line)? {
                self.simplex.add_row(&line, range.mid(), range.rad());
            }
        }
        self.simplex.start();
        let (mut total, mut vertices) = (vec![0.0; frame.len()], 0.0);
        for (side, column) in [0, 1].into_iter().flat_map(|s| (0..frame.len()).map(move |c| (s, c)))
        {
            if self.simplex.tighten(column, side)? {
                let own = self.simplex.point().filter(|&(column, _)| column < frame.len());
                own.for_each(|(column, value)| total[column] += value);
                vertices += 1.0;
            }
        }
        let mut is_closed = true;
        for (column, (&v, &[mid, radius])) in self.columns.iter().zip(&frame).enumerate() {
            let ([lower, upper], domain) = (self.simplex.bounds(column), goal.outer[v]);
            is_closed &= (lower > -CLEARANCE || x[v].lo() <= domain.lo())
                && (upper < CLEARANCE || x[v].hi() >= domain.hi());
            x[v] = x[v].intersection(mid + Interval::between(lower, upper) * radius);
            if x[v].is_empty() {
                return Err(Refuted);
            }
            centre[v] = if vertices > 0.0 { mid + radius * total[column] / vertices } else { mid };
        }
        Ok(is_closed)
    }

    /// Writes a row in the frame's coordinates, which lie in [−1, 1]. Returns the range that it has at every
    /// solution in `x`, unless that says nothing.
    ///
    /// The constraint's change from the origin is a sum of slopes times distances. Each slope is taken at its
    /// midpoint, and all that this and rounding leave out goes into the range.
    fn write_row(
        &self,
        goal: &Goal,
        row: &Row,
        (x, frame): (&[Interval], &[[f64; 2]]),
        line: &mut Vec<f64>,
    ) -> Result<Option<Interval>, Refuted> {
        let reach = self.slopes(goal, row).map(|(at, _, slope)| slope.mid().abs() * frame[at][1]);
        let (scale, value) = (reach.sum::<f64>().recip(), self.evaluator.value(row.constraint));
        let least = match row.mirror() {
            Some(mirror) => self.evaluator.value(mirror).lo(),
            None if row.is_equation => -value.hi(),
            None => f64::NEG_INFINITY,
        };
        if !scale.is_normal() || !value.is_bounded() || least.is_nan() {
            return Ok(None);
        }
        let mut range = Interval::new(least, -value.lo()) * scale;
        line.refill(frame.len(), 0.0);
        for (column, variable, slope) in self.slopes(goal, row) {
            let ([mid, radius], origin) = (frame[column], self.origin[variable]);
            let plane = Interval::point(slope.mid());
            let entry = plane * radius * scale;
            line[column] = entry.mid();
            range -= ((slope - plane) * (x[variable] - origin) + plane * (mid - origin)) * scale
                + (entry - line[column]) * Interval::UNIT;
        }
        // The sizes of the entries add up to 1, but for rounding.
        let range = range.intersection(Interval::UNIT * 2.0);
        if range.is_empty() { Err(Refuted) } else { Ok(Some(range)) }
    }
}
