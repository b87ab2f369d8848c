//! How to divide a box that has no case yet: by a decision, or along an unknown.

use super::judge::{Decision, Judge};
use super::outline::{Fork, Outline};
use super::values::Truth;
use crate::Interval;
use crate::goal::EXACT_INTEGERS;
use crate::model::Step;
use icp_interval::{IntervalExt, simplest, split_point};

/// So many ways to go, as a logarithm, are always worth trying one by one.
const FEW_BITS: f64 = 4.0;

/// A quantifier's range is cut into at least and at most so many pieces for one box. Between those,
/// it is this many over the square root of the box's relative width, which is what it takes to
/// resolve a smooth extremum as finely as the box.
const PIECES: [f64; 2] = [16.0, 4096.0];
const PIECES_PER_SIDE: f64 = 8.0;

/// An interval that reaches this many times as far from zero as it begins is cut by magnitude.
const LONG: f64 = 64.0;

/// A round float near the middle, since it is at such that a model has its ties.
pub(super) fn cut(x: Interval) -> Option<f64> {
    let (near, far) = (x.mig().max(1.0), x.mag());
    let at = if far <= LONG * near {
        let eighth = x.span() / 8.0;
        simplest(Interval::new(x.mid() - eighth, x.mid() + eighth)).hi()
    } else if x.lo() < 0.0 && x.hi() > 0.0 {
        0.0
    } else {
        let size = if far.is_finite() { near.sqrt() * far.sqrt() } else { near * near.max(4.0) };
        simplest(Interval::new(size, 2.0 * size)).hi().copysign(x.mid())
    };
    if x.lo() < at && at < x.hi() { Some(at) } else { split_point(x) }
}

impl Judge {
    /// At most 1.
    pub(super) fn relative_width(&self, unknown: usize, x: Interval) -> f64 {
        let unit = self.goal.units.get(unknown).copied().unwrap_or(1.0);
        let domain = self.outer[unknown].span();
        let scale = if domain <= LONG * LONG * unit { domain } else { x.mag().max(unit) };
        if x.span() < scale { x.span() / scale } else { f64::from(!x.is_point()) }
    }

    /// For the search of a quantifier whose variables are `own`.
    pub(super) fn pieces_allowed(&self, own: &[usize], body: usize, x: &[Interval]) -> usize {
        let read = self.logic.outlooks[body].unknowns.iter();
        let variables =
            read.filter(|&&unknown| unknown < self.goal.outer.len() && self.goal.is_free(unknown));
        let width = variables.map(|&v| self.relative_width(v, x[v])).fold(0.0, f64::max);
        let pieces = (PIECES_PER_SIDE / width.sqrt()).min(PIECES[1]) * own.len() as f64;
        (pieces / PIECES[0].powi(self.nesting as i32) + PIECES[0]) as usize
    }

    /// Halves the widest of some unknowns, if floats allow.
    pub(super) fn halve(&self, unknowns: &[usize], x: &[Interval]) -> Option<[Vec<Interval>; 2]> {
        let cuts = unknowns
            .iter()
            .rev()
            .filter_map(|&unknown| Some((unknown, self.halves(unknown, x[unknown])?)));
        let width = |unknown: usize| self.relative_width(unknown, x[unknown]);
        let (unknown, halves) = cuts.max_by(|a, b| width(a.0).total_cmp(&width(b.0)))?;
        Some(halves.map(|half| {
            let mut part = x.to_vec();
            part[unknown] = half;
            part
        }))
    }

    fn halves(&self, unknown: usize, x: Interval) -> Option<[Interval; 2]> {
        if self.logic.integer[unknown] {
            let at = split_point(x)?.floor().clamp(-EXACT_INTEGERS, EXACT_INTEGERS - 1.0);
            let halves = [Interval::new(x.lo(), at), Interval::new(at + 1.0, x.hi())];
            return (!halves.contains(&Interval::EMPTY)).then_some(halves);
        }
        let at = cut(x).filter(|_| self.goal.pinned.binary_search(&unknown).is_err())?;
        Some([Interval::new(x.lo(), at), Interval::new(at, x.hi())])
    }

    /// Whether to go through some forks one by one. There are 2ᵐ ways to decide m choices, but their
    /// boundaries cut n dimensions into only about mⁿ parts, which splitting the box finds.
    pub(super) fn is_worth_forking<'a>(
        &self,
        forks: impl Iterator<Item = &'a Fork>,
        x: &[Interval],
    ) -> bool {
        let variables =
            (0..self.goal.outer.len()).filter(|&v| self.goal.is_coarse(v, x[v])).count();
        forks.map(|fork| fork.bits).sum::<f64>() <= FEW_BITS.max((variables as f64).powi(2))
    }

    /// Decisions that bring an equation nearer to the sketch, if that is better than a split. Without
    /// one, the solutions of the two sides could overlap in a whole region.
    pub(crate) fn fork(&self, outline: &Outline, x: &[Interval]) -> Option<[Decision; 2]> {
        let forks = outline.forks.iter().filter(|fork| fork.has_equations);
        let simplest = forks.clone().min_by(|a, b| a.bits.total_cmp(&b.bits))?;
        self.is_worth_forking(forks, x).then_some(simplest.sides)
    }

    /// The unknowns that undecided clauses read, those that are most worth splitting first: the
    /// integers behind an undecided index, if there are any, and then all.
    pub(super) fn suspects(
        &mut self,
        outline: &Outline,
        further: Option<usize>,
        x: &[Interval],
    ) -> [Vec<usize>; 2] {
        let mut open = [&outline.checks[..], &outline.sketch.atoms].concat();
        // A quantifier is too dear to be tested again.
        open.retain(|&clause| {
            self.logic.outlooks[clause].parts.is_empty()
                || self.grade(clause, x).truth != Truth::True
        });
        let (logic, mut indices) = (&*self.logic, Vec::new());
        let read =
            open.into_iter().chain(further).flat_map(|clause| &logic.outlooks[clause].unknowns);
        let mut all = Vec::from_iter(read.copied());
        all.sort_unstable();
        all.dedup();
        for &(cell, _) in &outline.loose {
            if let Step::Entry { index, .. } = *logic.step(cell) {
                indices.extend(
                    logic
                        .integers_behind(index)
                        .filter(|unknown| all.binary_search(unknown).is_ok()),
                );
            }
        }
        [indices, all]
    }

    /// How much each variable is worth splitting, for a search of all solutions.
    pub(crate) fn impact(&mut self, outline: &Outline, x: &[Interval]) -> Vec<f64> {
        let mut impact = vec![0.0; self.goal.outer.len()];
        let [indices, all] = self.suspects(outline, None, x);
        // Until its index is known, an equation is of no use to Newton.
        let urgent =
            indices.into_iter().filter(|_| outline.lacks_equations).map(|variable| (variable, 1.0));
        for (variable, bonus) in all.into_iter().map(|unknown| (unknown, 0.0)).chain(urgent) {
            if let Some(impact) = impact.get_mut(variable) {
                *impact = bonus + self.relative_width(variable, x[variable]);
            }
        }
        impact
    }
}
