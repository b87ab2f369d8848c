//! Analyses the *difficult* boxes, which splitting may never resolve: those near a singularity, far
//! out on an unbounded domain, or thin and still undecided.
//!
//! Series expansions can rule such a box out, and a test for rounding error can show that floats
//! cannot tell its points apart. Values at sample points only measure the rounding error: the
//! function itself is always bounded over the whole box.

use super::bisect::Bisect;
use crate::Interval;
use crate::tuning::search::difficult::{
    BOX_WORK, BOX_WORK_PER_COST, BOXES_BEFORE_EXPANSION, EXPANSION_SHARE, FINAL_EXPANSIONS,
    FIRST_WAIT, FOLLOW_UP_BOXES, LONGEST_WAIT, MOST_WORK, NOISE_BAND, ORDINARY_MAGNITUDE,
    SPOT_CHECK_PERIOD, THIN_SHARE, WITHIN_SPREAD,
};
use icp_core::budget::Budget;
use icp_core::newton::keeps_to_a_plane;
use icp_core::proof::Cause;
use icp_core::region::Refuted;
use icp_interval::IntervalExt;
use icp_program::{Network, Relation};
use std::cmp::Ordering;

/// A refutation of a box, or else the cause that keeps splitting from deciding it, if there is one.
type Diagnosis = Result<Option<Cause>, Refuted>;

/// Decides which boxes are worth the analysis, and keeps its cost within a budget.
pub(super) struct DifficultBoxes {
    /// The work of an ordinary visit to one box.
    box_work: u64,
    /// The work that expansions may still take.
    budget: Budget,
    /// The work of the expansions since this was last taken, as a number of boxes.
    pub(super) effort: u64,
    /// The boxes since the last one that was analysed.
    since_check: u32,
    /// The boxes since the last one that the analysis decided.
    since_success: u32,
    /// How many more expansions beyond the budget may fail.
    final_expansions: u32,
    /// When to try a proof on a thin box that is not yet narrow.
    pub(super) proofs: Budget,
    /// The strict inequalities, and when to try algebra on one whose sides may touch.
    pub(super) strict: Vec<usize>,
    contacts: Budget,
    /// How many more such tries may fail on boxes that would otherwise be left undecided.
    final_contacts: u32,
}

impl DifficultBoxes {
    pub(super) fn new(network: &Network) -> Self {
        let box_work = BOX_WORK + BOX_WORK_PER_COST * network.cost;
        let reserve = BOXES_BEFORE_EXPANSION * EXPANSION_SHARE * box_work as f64;
        let is_strict = |&row: &usize| network.constraints[row].relation == Relation::Less;
        Self {
            proofs: Budget::new(-FIRST_WAIT, LONGEST_WAIT),
            strict: network.inequalities.iter().copied().filter(is_strict).collect(),
            contacts: Budget::new(0.0, LONGEST_WAIT),
            final_contacts: FINAL_EXPANSIONS,
            box_work,
            budget: Budget::new(0.0, MOST_WORK as f64 + reserve),
            effort: 0,
            since_check: 0,
            since_success: FOLLOW_UP_BOXES,
            final_expansions: FINAL_EXPANSIONS,
        }
    }
}

impl Bisect {
    /// Analyses the box if that is due, and returns what keeps splitting from deciding it, if anything is
    /// found to. The evaluator must have just swept over the box and given its `jacobian`, and afterwards no
    /// longer holds those values. `last` says that the box will not be split anyway.
    pub(super) fn analyse_if_difficult(&mut self, last: bool) -> Diagnosis {
        let may_give_up = !last && !self.strategy.thorough && self.prover.expects_points();
        if may_give_up && self.prover.is_by_trivial_roots(self.region.intervals()) && self.is_thin()
        {
            return Ok(Some(Cause::MultipleRoot));
        }
        let (difficult, own) = (self.is_difficult(last), &mut self.difficult_boxes);
        self.tally.difficult += u64::from(difficult);
        own.since_check = own.since_check.saturating_add(1);
        own.since_success = own.since_success.saturating_add(1);
        let suspect = difficult || self.strategy.thorough || own.since_success <= FOLLOW_UP_BOXES;
        if !suspect && own.since_check < SPOT_CHECK_PERIOD && !self.goal.instance.is_thick() {
            return Ok(None);
        }
        own.since_check = 0;
        let constraints = 0..self.goal.instance.network.constraints.len();
        let mut values = Vec::from_iter(constraints.map(|c| self.evaluator.value(c)));
        let share = EXPANSION_SHARE * own.box_work as f64;
        own.budget.earn(if suspect { share } else { 0.0 });
        let least = if last { -BOXES_BEFORE_EXPANSION } else { BOXES_BEFORE_EXPANSION } * share;
        let expands = self.strategy.thorough || (suspect && own.budget.credit() >= least);
        let (mut diagnosis, mut work) =
            if expands { self.expand(&mut values) } else { (Ok(None), 0) };
        if diagnosis == Ok(None) && !last {
            diagnosis = Ok(self.hidden_by_noise(&values));
        }
        // A box that is given up gets no other chance, and an underflow hides nothing from a series.
        if !expands && diagnosis != Ok(None) && self.difficult_boxes.final_expansions > 0 {
            self.evaluator.sweep(self.region.intervals());
            match self.expand(&mut values) {
                (refuted @ Err(_), spent) => (diagnosis, work) = (refuted, spent),
                _ => self.difficult_boxes.final_expansions -= 1,
            }
        }
        let own = &mut self.difficult_boxes;
        own.effort += work / own.box_work;
        if diagnosis == Ok(None) {
            own.budget.spend(work as f64);
        } else {
            // Each success follows a failure on a wider box, so it refunds as much work.
            own.budget.earn(work as f64);
            own.since_success = 0;
        }
        diagnosis
    }

    /// Fails if a strict inequality is ruled out although its sides may touch in the box. They can do so
    /// only where its slopes vanish, or on an edge, or where an equation holds, which a box that is the
    /// `last` of its branch is examined for. The box must have just given its `jacobian`.
    pub(super) fn check_strict(&mut self, last: bool) -> Result<(), Refuted> {
        for at in 0..self.difficult_boxes.strict.len() {
            let row = self.difficult_boxes.strict[at];
            if self.evaluator.holds(row) {
                continue;
            }
            let is_level =
                self.slopes(row).all(|(_, slope, x)| slope.contains(0.0) || x.is_point());
            let own = &mut self.difficult_boxes;
            if (last && own.final_contacts > 0) || (is_level && own.contacts.backs_off()) {
                self.prover
                    .check_strict(row, self.region.intervals())
                    .inspect_err(|_| own.contacts.has_paid())?;
                own.final_contacts = own.final_contacts.saturating_sub(last.into());
            }
        }
        Ok(())
    }

    /// Whether most of the variables that are still to be split are narrow for their size.
    pub(super) fn is_thin(&self) -> bool {
        let (goal, x) = (&self.goal, self.region.intervals());
        let is_thin = |v: usize| x[v].span() <= THIN_SHARE * x[v].mag().min(goal.outer[v].span());
        let coarse = (0..x.len()).filter(|&v| goal.is_coarse(v, x[v]));
        coarse.map(|v| if is_thin(v) { 1 } else { -1 }).sum::<isize>() > 0
    }

    /// Whether the box shows a sign that splitting may never resolve it. `last` says that it is
    /// left undecided.
    fn is_difficult(&self, last: bool) -> bool {
        let (goal, x) = (&self.goal, self.region.intervals());
        let constraints = 0..self.goal.instance.network.constraints.len();
        // The boxes of a paving are all thin in the end.
        (self.prover.expects_points() && (last || self.is_thin()))
            || goal.is_in_tail(x)
            || !self.jacobian.iter().all(|slope| slope.is_bounded())
            || !constraints.into_iter().all(|c| self.evaluator.value(c).is_bounded())
    }

    /// Each variable of a constraint, with the constraint's slope in it and its own interval.
    fn slopes(&self, constraint: usize) -> impl Iterator<Item = (usize, Interval, Interval)> {
        let slopes = self.goal.instance.network.dependencies.slopes(constraint, &self.jacobian);
        slopes.map(|(v, slope)| (v, slope, self.region.intervals()[v]))
    }

    /// How far a constraint can move over the box through each variable.
    pub(super) fn changes(&self, constraint: usize) -> impl Iterator<Item = (f64, usize)> {
        self.slopes(constraint)
            .map(|(v, slope, x)| ((slope.abs() * x.span().min(f64::MAX)).hi(), v))
    }

    /// Tightens the `values` of the constraints by series expansions, and also returns the work
    /// that took.
    fn expand(&mut self, values: &mut [Interval]) -> (Diagnosis, u64) {
        let main = |c: usize| Some((c, self.changes(c).max_by(|a, b| a.0.total_cmp(&b.0))?.1));
        let open: Vec<(usize, usize)> =
            (0..values.len()).filter(|&c| !self.evaluator.holds(c)).filter_map(main).collect();
        let Some(expander) = self.prover.expander() else { return (Ok(None), 0) };
        let (start, x) = (expander.work, self.region.intervals());
        let mut overflowing = Vec::new();
        for (constraint, main) in open {
            if expander.work - start > MOST_WORK {
                break;
            }
            let enclosure = expander.enclose(constraint, x, main);
            if let Err(refuted) = enclosure.possible {
                return (Err(refuted), expander.work - start);
            }
            values[constraint] = values[constraint].intersection(enclosure.value);
            if !values[constraint].is_bounded() && expander.overflows(constraint, x) {
                overflowing.push(constraint);
            }
        }
        let possible = expander.check_together(x).and_then(|()| expander.check_vast(x));
        let work = expander.work - start;
        (possible.map(|()| self.overflow_hides(&overflowing).then_some(Cause::Overflow)), work)
    }

    /// Whether overflow hides the sign of one of these constraints. It does no harm where the sign
    /// survives it, as that of `exp(x) * sin(y)` does.
    fn overflow_hides(&mut self, constraints: &[usize]) -> bool {
        if constraints.is_empty() {
            return false;
        }
        self.evaluator.sweep(&self.goal.centre_of(self.region.intervals()));
        let survives = |value: Interval| !value.is_bounded() && value.mig() > 0.0;
        !constraints.iter().all(|&constraint| survives(self.evaluator.value(constraint)))
    }

    /// Whether rounding error, or the spread of interval parameters, is all that is left of so many
    /// equations that the others cannot isolate a point.
    fn hidden_by_noise(&mut self, values: &[Interval]) -> Option<Cause> {
        let (system, thick) = (self.prover.system(), self.goal.instance.is_thick());
        let is_square = self.prover.balance() == Ordering::Equal;
        let applies = if thick { is_square } else { self.prover.expects_points() };
        if !applies
            || self.grouping.is_some()
            || !self.prover.integers_fixed(self.region.intervals())
        {
            return None;
        }
        self.evaluator.sweep(&self.goal.centre_of(self.region.intervals()));
        let at_centre = |&row: &usize| (row, self.evaluator.value(row));
        let mut noises: Vec<(usize, f64)> = (system.rows().iter().map(at_centre))
            .filter(|(_, value)| value.is_bounded() && (thick || value.mig() <= value.span()))
            .map(|(row, value)| (row, value.span()))
            .collect();
        let too_few = |noises: &[_]| system.rows().len() - noises.len() >= system.columns().len();
        if too_few(&noises) {
            return None;
        }
        // The error may be far smaller at an end of a wide box, or at an ordinary size between its
        // ends, and then hides nothing there.
        let ordinary = |x: Interval| ORDINARY_MAGNITUDE.copysign(x.mid()).clamp(x.lo(), x.hi());
        for place in [Interval::lo, Interval::hi, ordinary] {
            self.evaluator.sweep(&self.goal.point_of(self.region.intervals(), place));
            noises.iter_mut().for_each(|own| own.1 = own.1.min(self.evaluator.value(own.0).span()));
        }
        noises.retain(|&(row, noise)| {
            let change: f64 = self.changes(row).map(|(change, _)| change).sum();
            let (most_change, most_width) =
                if thick { (WITHIN_SPREAD, 1.0 + WITHIN_SPREAD) } else { (1.0, NOISE_BAND) };
            noise > 0.0
                && (change <= most_change * noise || values[row].span() <= most_width * noise)
        });
        // Contraction has then done all that the visible equations allow.
        let is_settled = |&row: &usize| {
            noises.binary_search_by_key(&row, |&(row, _)| row).is_ok()
                || keeps_to_a_plane(self.slopes(row).map(|(_, slope, x)| (slope, x)))
        };
        match () {
            () if too_few(&noises) || !system.rows().iter().all(is_settled) => None,
            () if thick => Some(Cause::Parameters),
            () if noises.len() == system.rows().len() => Some(Cause::Rounding),
            () => Some(Cause::Redundant),
        }
    }
}
