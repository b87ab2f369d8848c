//! Bounds a sum of squares, with the variables that enter its residuals linearly eliminated.
//!
//! Only the others need be split. The bound ignores the constraints, and its error falls with the square
//! of the box's width and with the size of the residuals.
//!
//! | file | does |
//! |---|---|
//! | `part`, `fit`, `separate` | recognise the sum, and write each residual as a combination of the linear variables |
//! | `form`, `operations`, `plan`, `rows` | enclose those on a box by affine forms |
//! | `relaxed` | minimises their relaxation in floats |
//! | `enclosure`, `projection`, `dual` | turn that minimiser into a bound, and narrow the box |
//! | `limits` | does the same by series, toward infinity and where columns are dependent |
//! | `losses`, `descent` | advise on splits, and look for good points |

mod descent;
mod dual;
mod enclosure;
mod fit;
mod form;
mod limits;
mod losses;
mod operations;
mod part;
mod plan;
mod projection;
mod relaxed;
mod rows;
mod separate;
#[cfg(test)]
mod tests;

use super::block::Block;
use crate::budget::Budget;
use crate::region::{Refuted, Region};
use crate::tuning::fit::{BLURRED, CREDIT, EARNED, PROMISING};
use enclosure::Enclosure;
use fit::Fit;
use icp_interval::{Interval, IntervalExt, VAST, split_point};
use limits::Limits;
use plan::Plan;
use relaxed::Relaxed;
use rows::Rows;
use std::sync::Arc;

/// What all the threads that work on a fit share.
#[derive(Clone)]
pub(super) struct Recognised {
    fit: Arc<Fit>,
    plan: Arc<Plan>,
}

impl Recognised {
    fn of(block: &Block) -> Option<Self> {
        let fit = Arc::new(Fit::of(block)?);
        Some(Self { plan: Arc::new(Plan::new(&fit)), fit })
    }
}

/// The bound for one block whose objective is a sum of squares.
pub struct Squares {
    block: Arc<Block>,
    fit: Arc<Fit>,
    rows: Rows,
    relaxed: Relaxed,
    /// The series are made when first needed, and are then `None` inside if the fit is too large.
    limits: Option<Option<Limits>>,
    /// The budget for the series.
    series_budget: Budget,
}

/// What the bound suggests for a box that it has not ruled out. None of it is proved.
pub struct Advice {
    /// The minimiser of the relaxation, with a float for each variable and zero for the level.
    pub point: Vec<f64>,
    /// Each nonlinear variable, with how much of the bound is lost by its width.
    pub losses: Vec<(usize, f64)>,
    /// What the bound lacks to rule the box out, in the same unit.
    pub shortfall: f64,
    /// Whether some row had a pole or a vast range, and so was of little use.
    pub is_blind: bool,
}

impl Squares {
    /// Prepares for a block, or returns `None` if it is no fit or has too many variables.
    pub fn new(block: &Arc<Block>) -> Option<Self> {
        let Recognised { fit, plan } = block.fit.get_or_init(|| Recognised::of(block)).clone()?;
        let (block, rows, relaxed) = (Arc::clone(block), Rows::new(plan), Relaxed::default());
        let series_budget = Budget::new(CREDIT, CREDIT);
        Some(Self { block, fit, rows, relaxed, limits: None, series_budget })
    }

    /// The number of residuals.
    pub fn rows(&self) -> usize {
        self.rows.total()
    }

    /// The evaluations of a row so far.
    pub fn work(&self) -> f64 {
        self.rows.work as f64
    }

    /// Raises the level, and discards points whose objective is above it or has no value.
    pub fn contract(&mut self, region: &mut Region) -> Result<Advice, Refuted> {
        let (cells, level) = (region.intervals(), self.block.level());
        let linear = self.fit.linear.iter().map(|&variable| cells[variable]);
        let unknowns = linear.chain(self.fit.nonlinear.iter().map(|_| Interval::UNIT)).collect();
        let mut x = Enclosure { unknowns, sum: self.fit.sum(cells[level]) };
        self.bound_samples(cells, &mut x)?;
        self.bound_limits(cells, &mut x)?;

        region.narrow(level, self.fit.objective(x.sum))?;
        let centre = region.intervals()[..level].iter().map(|&x| split_point(x).unwrap_or(x.mid()));
        let mut point = Vec::from_iter(centre.chain([0.0]));
        for (unknown, variable, [origin, unit]) in self.coordinates() {
            region.narrow(variable, x.unknowns[unknown] * unit + origin)?;
            point[variable] = self.relaxed.unknowns[unknown] * unit + origin;
        }
        let losses = losses::losses(&self.rows, &self.relaxed, &x);
        let losses = self.fit.nonlinear.iter().copied().zip(losses).collect();
        Ok(Advice { point, losses, shortfall: x.sum.span(), is_blind: !self.rows.are_tame() })
    }

    /// Each unknown that measures a variable on the box at hand, with that variable, its origin and its unit.
    fn coordinates(&self) -> impl Iterator<Item = (usize, usize, [f64; 2])> {
        let linear =
            self.fit.linear.iter().enumerate().map(|(at, &variable)| (at, variable, [0.0, 1.0]));
        linear.chain(self.fit.nonlinear.iter().enumerate().filter_map(|(k, &variable)| {
            let (form, unknown) = (self.rows.variable(variable), self.fit.linear.len() + k);
            (form.error == 0.0).then_some((unknown, variable, [form.centre, form.slopes[k]]))
        }))
    }

    /// Takes ever more rows, since the sum of some is no more than that of all. It stops at a sample whose
    /// errors are so large that all the rows would not rule the box out either.
    fn bound_samples(&mut self, cells: &[Interval], x: &mut Enclosure) -> Result<(), Refuted> {
        let (rows, point) = (&mut self.rows, &mut self.relaxed);
        rows.begin(&self.fit, cells);
        point.unknowns = vec![0.0; x.unknowns.len()];
        loop {
            let is_first = rows.share() == 0.0;
            rows.extend(&self.fit)?;
            if is_first || !rows.are_tame() {
                x.narrow_by_rows(rows)?;
            }
            let (value, cut) = (dual::tighten(rows, point, x)?, rows.share() * x.sum.hi());
            if rows.share() == 1.0 || (value < PROMISING * cut && point.blur(rows) > BLURRED * cut)
            {
                return Ok(());
            }
        }
    }

    /// Bounds the sum by series, if a linear variable is still without bounds or a row has overflowed.
    fn bound_limits(&mut self, cells: &[Interval], x: &mut Enclosure) -> Result<(), Refuted> {
        let linear = &x.unknowns[..self.fit.linear.len()];
        let is_loose = linear.iter().any(|a| a.span() > VAST) || !self.rows.are_tame();
        if linear.is_empty() || !is_loose || !x.sum.is_bounded() {
            return Ok(());
        }
        self.series_budget.earn(EARNED);
        if self.series_budget.credit() <= 0.0 {
            return Ok(());
        }
        let Some(limits) = self.limits.get_or_insert_with(|| Limits::new(&self.fit)) else {
            return Ok(());
        };
        let before = limits.work();
        limits.bound(&self.fit, cells, &mut x.sum)?;
        // A series that rules a box out costs nothing.
        self.series_budget.spend(limits.work() - before);
        Ok(())
    }
}
