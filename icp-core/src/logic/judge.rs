//! Tests clauses on a box of unknowns, and contracts the box by them.

use super::case::Case;
use super::reduced::{Conjunction, ReducedFormula};
use super::values::{Truth, Values};
use crate::goal::Goal;
use crate::proof::{Finding, list_inner};
use crate::region::{Refuted, Region};
use crate::tuning::logic::judge::{CLAUSES_PER_CLOCK, GAIN, ROUNDS};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Atom, Bound, Clause, Decision, Logic, Quantifier, Relation, RelationExt, Sort};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Which variables of `exists` are unknowns of the box like any other. Each of the rest is whole in
/// the box, and its quantifier searches it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lifted {
    None,
    /// The variables of an `exists` are lifted if they come with more equations than they use up.
    Binding,
    All,
}

/// A clause's truth, and a guess at the most by which it fails, which only guides a search.
#[derive(Clone, Copy)]
pub struct Grade {
    pub truth: Truth,
    pub excess: f64,
}

/// One thread's tools for a system with logic.
///
/// Under decisions, `False` speaks of the solutions that they leave, and `True` holds once the
/// clauses that they assume are shown too.
pub struct Judge {
    pub(super) goal: Arc<Goal>,
    pub(super) logic: Arc<Logic>,
    pub(super) values: Values,
    /// For each unknown, an interval that holds its domain.
    pub(super) outer: Vec<Interval>,
    /// For each unknown, an interval that its domain holds.
    pub(super) inner: Vec<Interval>,
    pub(super) lifted: Lifted,
    /// By how much a stated equation may miss.
    pub(super) tolerance: f64,
    pub(super) decisions: Vec<Decision>,
    pub(super) cases: FxHashMap<Conjunction, Arc<Case>>,
    /// The number of quantifiers whose ranges are being searched.
    pub(super) nesting: u32,
    /// Whether the conditions that an atom implies are being applied. Those that they imply in turn are
    /// not.
    following: bool,
}

impl Judge {
    /// Makes the judge of a goal, or returns `None` if its system has no logic.
    pub(crate) fn of(goal: &Arc<Goal>) -> Option<Self> {
        let network = &goal.instance.network;
        let logic = network.logic.as_ref()?;
        let (mut outer, mut inner) = (goal.outer.clone(), goal.inner.clone());
        for &[start, end] in &logic.ranges {
            let ends = |bound: Bound, missing: f64| match bound {
                Bound::Number(number) => [network.number(number).lo(), network.number(number).hi()],
                _ => [missing; 2],
            };
            let (start, end) = (ends(start, f64::NEG_INFINITY), ends(end, f64::INFINITY));
            outer.push(Interval::new(start[0], end[1]));
            inner.push(Interval::new(start[1], end[0]));
        }
        Some(Self {
            goal: Arc::clone(goal),
            logic: Arc::clone(logic),
            values: Values::new(&goal.instance, logic),
            outer,
            inner,
            lifted: Lifted::None,
            tolerance: 0.0,
            decisions: Vec::new(),
            cases: FxHashMap::default(),
            nesting: 0,
            following: false,
        })
    }

    /// Makes the judge of an optimisation, which lifts the variable of every `exists` and lets each
    /// stated equation miss by the `tolerance`.
    pub fn for_optimum(goal: &Arc<Goal>, tolerance: f64) -> Option<Self> {
        Some(Self { lifted: Lifted::All, tolerance, ..Self::of(goal)? })
    }

    pub fn goal(&self) -> &Arc<Goal> {
        &self.goal
    }

    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    pub fn outer(&self) -> &[Interval] {
        &self.outer
    }

    pub fn inner(&self) -> &[Interval] {
        &self.inner
    }

    /// Encloses an atom's sum on a box, and says whether it is defined throughout.
    pub fn enclose(&mut self, atom: usize, x: &[Interval]) -> (Interval, bool) {
        self.values.sweep(atom, x);
        let image = self.values.tighten(atom, x);
        (image.value, image.regularity >= Regularity::Defined)
    }

    /// Keeps the points of `x` where an atom's sum lies in `target`, and returns whether there are any.
    pub fn narrow_to(&mut self, atom: usize, target: Interval, x: &mut [Interval]) -> bool {
        self.values.sweep(atom, x);
        self.confine(atom, target, x)
    }

    /// Extends a box of variables to one of unknowns, with each quantifier's whole range.
    pub fn extend(&self, x: &[Interval]) -> Vec<Interval> {
        [x, &self.outer[x.len()..]].concat()
    }

    /// Replaces the decisions.
    pub fn assume(&mut self, decisions: &[Decision]) {
        for decision in self.decisions.drain(..) {
            self.values.assumed[decision.clause] = Truth::Unknown;
        }
        for &decision in decisions {
            let truth = if decision.holds { Truth::True } else { Truth::False };
            self.values.assumed[decision.clause] = truth;
            self.decisions.push(decision);
        }
    }

    /// The system, and the clauses that are assumed.
    pub fn roots(&self) -> Vec<usize> {
        let assumed = self.decisions.iter().filter(|decision| decision.holds);
        assumed.map(|decision| decision.clause).chain([self.logic.system]).collect()
    }

    /// The truth of the system on a box, under the decisions.
    pub fn truth(&mut self, x: &[Interval]) -> Truth {
        self.truth_of_all(&self.roots(), x)
    }

    fn truth_of_all(&mut self, clauses: &[usize], x: &[Interval]) -> Truth {
        Truth::of_all(clauses.iter().map(|&clause| self.grade(clause, x).truth))
    }

    /// Contracts a box by the system, and returns its truth on what is left.
    pub fn contract(&mut self, x: &mut [Interval]) -> Truth {
        let roots = self.roots();
        self.repeat(x, |this, x| this.narrow_by_all(&roots, x))
    }

    /// Contracts a region under some decisions. If the system then holds on all of it, and it is more
    /// than a point in its real variables, it is listed. Otherwise this returns it as a box of unknowns,
    /// with the system's truth there.
    pub fn contract_region(
        &mut self,
        region: &mut Region,
        decisions: &[Decision],
        found: &mut Vec<Finding>,
    ) -> Result<Option<(Vec<Interval>, Truth)>, Refuted> {
        self.assume(decisions);
        let mut x = self.extend(region.intervals());
        let truth = self.contract(&mut x);
        if truth == Truth::False {
            return Err(Refuted);
        }
        region.narrow_all(&x)?;
        // Integer points are listed one by one, unless the solutions have volume.
        if truth == Truth::True && !self.reals_fixed(&x) {
            list_inner(&self.goal, region.intervals().to_vec(), found);
            return Ok(None);
        }
        Ok(Some((x, truth)))
    }

    /// Runs a contraction for as long as it gains.
    pub fn repeat(
        &mut self,
        x: &mut [Interval],
        mut contract: impl FnMut(&mut Self, &mut [Interval]) -> Truth,
    ) -> Truth {
        let (mut before, mut truth) = (x.to_vec(), Truth::Unknown);
        for _ in 0..ROUNDS {
            truth = contract(self, x);
            let gained = x.iter().zip(&before).any(|(now, before)| {
                now.span() < GAIN * before.span() || (now.span().is_infinite() && now != before)
            });
            if truth != Truth::Unknown || !gained || self.goal.alarm.has_rung() {
                break;
            }
            before.copy_from_slice(x);
        }
        self.values.learnt.clear();
        truth
    }

    /// Narrows a box by a clause that need not hold at every solution, and so forgets what it learns of catalogues.
    pub(crate) fn narrow_apart(&mut self, clause: usize, x: &mut [Interval]) -> Truth {
        let known = self.values.learnt.len();
        let truth = self.narrow(clause, x);
        self.values.learnt.truncate(known);
        truth
    }

    pub(crate) fn is_lifted(&self, exists: usize) -> bool {
        match self.lifted {
            Lifted::None => false,
            Lifted::Binding => self.logic.structures[exists].equations[1] > 0,
            Lifted::All => true,
        }
    }

    /// The most that can be said of a lifted `exists`: a witness must lie in its range.
    fn has_witness(&self, own: &[usize], x: &[Interval]) -> Truth {
        let inhabited = own.iter().all(|&unknown| x[unknown].meets(self.inner[unknown]));
        if inhabited { Truth::True } else { Truth::Unknown }
    }

    /// The truth of a reduced formula's checks, on a box where its conjunction is solved.
    pub fn check(&mut self, formula: &ReducedFormula, x: &[Interval]) -> Truth {
        let quantified = Vec::from_iter(self.goal.outer.len()..x.len());
        self.truth_of_all(&formula.checks, x).min(self.has_witness(&quantified, x))
    }

    /// Tests a clause on a box.
    pub fn grade(&mut self, clause: usize, x: &[Interval]) -> Grade {
        let logic = Arc::clone(&self.logic);
        match &logic.clauses[clause] {
            Clause::Atom(atom) => self.grade_atom(clause, *atom, x),
            Clause::AtLeast(count, parts) => {
                let needs_all = *count == parts.len();
                let grades = parts.iter().map(|&part| match self.values.assumed[part] {
                    Truth::True if !needs_all => Grade::flat(Truth::True),
                    Truth::False => Grade::flat(Truth::False),
                    _ => self.grade(part, x),
                });
                let mut grades = Vec::from_iter(grades);
                grades.order_by(|a, b| a.excess.total_cmp(&b.excess));
                let truth = Truth::of_count(*count, grades.iter().map(|grade| grade.truth));
                let deciding = count.checked_sub(1).and_then(|last| grades.get(last));
                Grade { truth, ..deciding.copied().unwrap_or(Grade::flat(truth)) }
            }
            Clause::ForAll(all) => self.test_for_all(all, x, false).grade,
            Clause::Exists(Quantifier { own, body }) if self.is_lifted(clause) => {
                let grade = self.grade(*body, x);
                Grade { truth: grade.truth.min(self.has_witness(own, x)), ..grade }
            }
            Clause::Exists(exists) => Grade::flat(self.search(exists, &mut x.to_vec())),
        }
    }

    fn tolerance_of(&self, atom: Atom) -> f64 {
        if atom.exact { 0.0 } else { self.tolerance }
    }

    /// Tests an atom by its natural extension, and by sharper enclosures where that does not decide.
    fn grade_atom(&mut self, clause: usize, atom: Atom, x: &[Interval]) -> Grade {
        let (mut image, tolerance) = (self.values.sweep(clause, x), self.tolerance_of(atom));
        let mut truth = image.truth(atom.relation, tolerance);
        if truth == Truth::Unknown {
            let is_point = self.logic.structures[clause].unknowns.iter().all(|&u| x[u].is_point());
            if !is_point {
                image = self.values.tighten(clause, x);
                if self.nesting > 0 && image.truth(atom.relation, tolerance) == Truth::Unknown {
                    image.value = image.value.intersection(self.far_out(clause, x));
                }
            } else if image.regularity >= Regularity::Defined && self.vanishes(clause, x) {
                image.value = Interval::ZERO;
            }
            truth = image.truth(atom.relation, tolerance);
        }
        let excess = match atom.relation {
            _ if image.regularity < Regularity::Defined => f64::INFINITY,
            Relation::Equal => image.value.mag(),
            _ => image.value.sup(),
        };
        Grade { truth, excess }
    }

    /// Keeps every point of the box at which a clause holds, and returns its truth on what is left.
    /// After `False` the box means nothing.
    fn narrow(&mut self, clause: usize, x: &mut [Interval]) -> Truth {
        let logic = Arc::clone(&self.logic);
        match &logic.clauses[clause] {
            _ if self.values.assumed[clause] == Truth::False => Truth::False,
            Clause::Atom(atom) => self.narrow_by_atom(clause, *atom, x),
            Clause::AtLeast(count, parts) if *count == parts.len() => self.narrow_by_all(parts, x),
            Clause::AtLeast(count, parts) => self.narrow_by_some(clause, *count, parts, x),
            Clause::ForAll(all) => self.narrow_for_all(all, x),
            Clause::Exists(Quantifier { own, body }) if self.is_lifted(clause) => {
                self.narrow(*body, x).min(self.has_witness(own, x))
            }
            Clause::Exists(exists) => self.search(exists, x),
        }
    }

    /// Contracts by each clause in turn, since a solution satisfies them all. Once the alarm has rung,
    /// the rest are left undecided.
    pub fn narrow_by_all(&mut self, clauses: &[usize], x: &mut [Interval]) -> Truth {
        let runs = clauses.chunks(CLAUSES_PER_CLOCK).enumerate();
        Truth::of_all(runs.map(|(at, run)| match at > 0 && self.goal.alarm.has_rung() {
            true => Truth::Unknown,
            false => Truth::of_all(run.iter().map(|&clause| self.narrow(clause, x))),
        }))
    }

    fn narrow_by_atom(&mut self, clause: usize, atom: Atom, x: &mut [Interval]) -> Truth {
        let (image, tolerance) = (self.values.sweep(clause, x), self.tolerance_of(atom));
        let truth = image.truth(atom.relation, tolerance);
        if truth != Truth::Unknown {
            return truth;
        }
        let target = match atom.relation {
            Relation::Equal => Interval::new(-tolerance, tolerance),
            Relation::Less if self.values.is_whole(atom.cell) => {
                Interval::new(f64::NEG_INFINITY, -1.0)
            }
            relation => relation.target(),
        };
        if !self.confine(clause, target, x) {
            return Truth::False;
        }
        self.grade(clause, x).truth
    }

    /// After a sweep, keeps the points of `x` where an atom's sum lies in `target`, if there are any.
    fn confine(&mut self, atom: usize, target: Interval, x: &mut [Interval]) -> bool {
        let Some(conditions) = self.values.project(atom, target) else { return false };
        for &unknown in &self.logic.structures[atom].unknowns {
            let narrowed = self.values.image(self.logic.cell_of[unknown]).value;
            // A pinned variable stays whole, since it is not known where in its interval it lies.
            if !self.goal.is_pinned(unknown) {
                x[unknown] =
                    if self.logic.integer[unknown] { narrowed.integers() } else { narrowed };
            }
            if x[unknown].is_empty() {
                return false;
            }
        }
        if conditions.is_empty() || self.following {
            return true;
        }
        self.following = true;
        let truth = self.narrow_by_all(&conditions, x);
        self.following = false;
        truth != Truth::False
    }

    /// The relaxed intersection. A solution lies in the contracted boxes of `count` parts, so each of
    /// its coordinates lies in as many of their sides.
    fn narrow_by_some(
        &mut self,
        clause: usize,
        count: usize,
        parts: &[usize],
        x: &mut [Interval],
    ) -> Truth {
        let logic = Arc::clone(&self.logic);
        let unknowns = &logic.structures[clause].unknowns;
        // The parts that hold on all of the box, and for the others their truth and their sides.
        let (mut sure, mut truths, mut sides) = (0, Vec::new(), Vec::new());
        // Each part is tried in place, since a copy of the box for each clause would take quadratic time.
        let changeable = || unknowns.iter().copied().chain(self.goal.outer.len()..x.len());
        let before = Vec::from_iter(changeable().map(|unknown| (unknown, x[unknown])));
        for &part in parts {
            let is_assumed = self.values.assumed[part] == Truth::True;
            let truth = if is_assumed { Truth::True } else { self.narrow_apart(part, x) };
            if truth == Truth::True
                && before[..unknowns.len()].iter().all(|&(u, side)| x[u] == side)
            {
                sure += 1;
            } else if truth != Truth::False {
                truths.push(truth);
                sides.extend(unknowns.iter().map(|&unknown| x[unknown]));
            }
            before.iter().for_each(|&(unknown, side)| x[unknown] = side);
            if sure >= count {
                return Truth::True;
            }
        }
        if sure + truths.len() < count {
            return Truth::False;
        }
        for (at, &unknown) in unknowns.iter().enumerate() {
            x[unknown] = covered(sides[at..].iter().step_by(unknowns.len()).copied(), count - sure);
            if x[unknown].is_empty() {
                return Truth::False;
            }
        }
        let holds_throughout = |&(at, &truth): &(usize, &Truth)| {
            let mut pairs = unknowns.iter().zip(&sides[at * unknowns.len()..]);
            truth == Truth::True && pairs.all(|(&unknown, &side)| x[unknown].is_subset(side))
        };
        sure += truths.iter().enumerate().filter(holds_throughout).count();
        if sure >= count { Truth::True } else { Truth::Unknown }
    }
}

impl Grade {
    pub(crate) fn flat(truth: Truth) -> Self {
        Self { truth, excess: if truth == Truth::True { f64::NEG_INFINITY } else { f64::INFINITY } }
    }
}

/// The hull of the reals that lie in at least `count` of the intervals.
fn covered(intervals: impl Iterator<Item = Interval> + Clone, count: usize) -> Interval {
    // The least such real is a lower bound, at which `count` more have begun than have ended.
    let least = |sign: f64| {
        let ends =
            intervals.clone().map(|x| if sign > 0.0 { x } else { -x }).map(|x| (x.lo(), x.hi()));
        let (mut starts, mut ends): (Vec<f64>, Vec<f64>) = ends.unzip();
        starts.order_by(f64::total_cmp);
        ends.order_by(f64::total_cmp);
        let mut pairs = starts.into_iter().skip(count - 1).zip(ends);
        pairs.find(|(start, end)| start <= end).map(|(start, _)| sign * start)
    };
    least(1.0).zip(least(-1.0)).map_or(Interval::EMPTY, |(lo, hi)| Interval::new(lo, hi))
}
