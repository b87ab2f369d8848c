//! The rows of a fit on one box, as affine forms.

use super::fit::Fit;
use super::form::{Fixed, Form, NONE, View};
use super::plan::Plan;
use crate::region::Refuted;
use crate::tuning::fit::LARGEST;
use icp_interval::{Interval, IntervalExt};
use std::sync::Arc;

/// The forms of the entries and the scales.
pub(super) struct Rows {
    plan: Arc<Plan>,
    /// The workspace, which has the forms that depend on the box.
    forms: Vec<Form>,
    /// The entries in a row.
    pub(super) columns: usize,
    /// The rows whose forms are of a size that floats can work with. Leaving out the others only lowers
    /// the sum.
    tame: Vec<u32>,
    /// For each sample, the set of the variables that have changed since the forms of its cells were made.
    stale: Vec<u64>,
    /// How many of the first rows are evaluated on the box at hand.
    evaluated: usize,
    /// The evaluations of a row so far.
    pub(super) work: u64,
}

/// The forms of a workspace and then those of the constant entries, by their slots.
#[derive(Clone, Copy)]
struct Forms<'a> {
    fixed: &'a [Fixed],
    own: &'a [Form],
}

impl<'a> Forms<'a> {
    #[inline(always)]
    fn at(self, slot: u32) -> View<'a> {
        match self.own.get(slot as usize) {
            Some(form) => form.view(),
            None => self.fixed[slot as usize - self.own.len()].view(),
        }
    }
}

/// One residual, whose square is that of its numerator over its scale.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    forms: Forms<'a>,
    slots: &'a [u32],
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub(super) fn entries(self) -> impl DoubleEndedIterator<Item = View<'a>> + ExactSizeIterator {
        self.slots[..self.slots.len() - 1].iter().map(move |&slot| self.forms.at(slot))
    }

    #[inline(always)]
    pub(super) fn scale(self) -> View<'a> {
        self.forms.at(self.slots[self.slots.len() - 1])
    }

    pub(super) fn is_tame(self) -> bool {
        let is_moderate = |form: View<'_>| form.range.mag() < LARGEST;
        self.entries().all(is_moderate)
            && is_moderate(self.scale())
            && self.scale().range.hi() > LARGEST.recip()
    }
}

impl Rows {
    /// Makes a workspace in which no row is evaluated.
    pub(super) fn new(plan: Arc<Plan>) -> Self {
        Self {
            forms: vec![Form::flat(Interval::ENTIRE, NONE); plan.room],
            columns: plan.columns,
            stale: vec![u64::MAX; plan.samples.len()],
            evaluated: 0,
            tame: Vec::new(),
            work: 0,
            plan,
        }
    }

    /// The rows of a matrix of intervals, each with this many entries and then its scale.
    pub(super) fn of_intervals(matrix: &[Interval], columns: usize) -> Self {
        let mut rows = Self::new(Arc::new(Plan::of_intervals(matrix, columns)));
        rows.include(rows.total());
        rows
    }

    #[inline(always)]
    fn forms(&self) -> Forms<'_> {
        Forms { fixed: &self.plan.fixed, own: &self.forms }
    }

    /// Turns to a box, on which no row is evaluated yet.
    pub(super) fn begin(&mut self, fit: &Fit, x: &[Interval]) {
        for (position, &variable) in fit.nonlinear.iter().enumerate() {
            if self.forms[variable].range != x[variable] {
                self.stale.iter_mut().for_each(|stale| *stale |= 1 << variable);
            }
            self.forms[variable] = Form::variable(position, x[variable]);
        }
        self.evaluated = 0;
        self.tame.clear();
    }

    /// Evaluates the next sample. It fails if some cell is defined nowhere, since then the objective is not.
    pub(super) fn extend(&mut self, fit: &Fit) -> Result<(), Refuted> {
        let Plan { slots, samples, .. } = &*self.plan;
        let next = samples.iter().zip(&mut self.stale).find(|own| own.0.rows > self.evaluated);
        let Some((sample, stale)) = next else { return Ok(()) };
        for &(cell, _) in sample.cells.iter().filter(|(_, reads)| reads & *stale != 0) {
            let forms = |input: usize| &self.forms[slots[input] as usize];
            let form = Form::of(fit.program.node(cell as usize), forms);
            if form.range.is_empty() {
                return Err(Refuted);
            }
            self.forms[slots[cell as usize] as usize] = form;
        }
        *stale = 0;
        let rows = sample.rows;
        self.work += (rows - self.evaluated) as u64;
        self.include(rows);
        Ok(())
    }

    /// Counts this many of the first rows as evaluated.
    fn include(&mut self, rows: usize) {
        let before = std::mem::replace(&mut self.evaluated, rows);
        let tame = self.all().enumerate().skip(before).filter(|(_, row)| row.is_tame());
        let tame = Vec::from_iter(tame.map(|(number, _)| number as u32));
        self.tame.extend(tame);
    }

    /// The number of rows, whether they are evaluated or not.
    pub(super) fn total(&self) -> usize {
        self.plan.entries.len() / (self.columns + 1)
    }

    /// The share of the rows that each sample has.
    pub(super) fn shares(&self) -> Vec<f64> {
        self.plan.samples.iter().map(|sample| sample.rows as f64 / self.total() as f64).collect()
    }

    /// The share of the rows that are evaluated.
    pub(super) fn share(&self) -> f64 {
        self.evaluated as f64 / self.total() as f64
    }

    /// Whether all the rows that are evaluated are tame.
    pub(super) fn are_tame(&self) -> bool {
        self.tame.len() == self.evaluated
    }

    /// The form of a nonlinear variable, by its number in the block.
    pub(super) fn variable(&self, variable: usize) -> &Form {
        &self.forms[variable]
    }

    pub(super) fn all(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let (forms, rows) = (self.forms(), self.plan.entries.chunks_exact(self.columns + 1));
        rows.take(self.evaluated).map(move |slots| Row { forms, slots })
    }

    pub(super) fn tame(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let (forms, entries, width) = (self.forms(), &self.plan.entries[..], self.columns + 1);
        let slots = move |&row: &u32| &entries[row as usize * width..][..width];
        self.tame.iter().map(slots).map(move |slots| Row { forms, slots })
    }
}
