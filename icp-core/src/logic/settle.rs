//! Proves what a small box holds. Each of its cases has an ordinary proof, and these are combined.

use super::case::{Case, CaseBuilder, Scope};
use super::judge::{Judge, Lifted};
use super::reduced::{Conjunction, ReducedFormula};
use super::values::Truth;
use crate::proof::{Cause, Finding, Prover, Status, Verdict, hull_of, hull_of_all, is_within};
use crate::tuning::logic::settle::{
    GROWTHS, NARROW, SIZE_GROWTH, STEPS_FOR_POINTS, STEPS_IN_PAVING, WIDTH_GROWTH,
};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Decision, Evaluator, Relation};
use std::sync::Arc;

/// A box that holds all the solutions which one case has in the box at hand.
struct CaseEnclosure {
    /// The box, with a side for every unknown.
    x: Vec<Interval>,
    /// `Unique` and `Boundary` speak of the case alone. `Unique` and `Exists` show a solution of the system.
    status: Status,
    /// A conjunction that every solution of the box satisfies, with its case.
    case: Option<(Conjunction, Arc<Case>)>,
}

type Open = (Vec<Interval>, Vec<Decision>);

impl Judge {
    /// Whether each real variable has one value.
    pub(crate) fn reals_fixed(&self, x: &[Interval]) -> bool {
        let is_fixed = |v: usize| x[v].is_point() || !self.goal.is_continuous(v);
        (0..self.goal.outer.len()).all(is_fixed)
    }

    fn variables<'a>(&self, x: &'a [Interval]) -> &'a [Interval] {
        &x[..self.goal.outer.len()]
    }

    /// Judges a box of variables whose integers are fixed. `points` says that it is no part of a paving.
    pub(crate) fn settle(&mut self, x: &[Interval], points: bool) -> Verdict {
        let (mut around, mut weaker) = (x.to_vec(), Verdict::Undecided);
        for _ in 0..GROWTHS {
            let root = match self.settle_within(&around, points) {
                Verdict::Found(root) if root.is_root() => root,
                // The first verdict is about `x` itself, and a later one is no stronger than a proved solution.
                verdict if matches!(weaker, Verdict::Undecided) => return verdict,
                _ => break,
            };
            // The cases are known only within the box, so that must hold the whole root.
            if is_within(&root.intervals, &around) {
                return Verdict::Found(root);
            }
            around = hull_of(&around, &root.intervals);
            for v in (0..x.len()).filter(|&v| self.goal.is_continuous(v)) {
                let margin = WIDTH_GROWTH * around[v].span() + SIZE_GROWTH * around[v].mag();
                around[v] += Interval::UNIT * margin;
            }
            if root.status == Status::Unique {
                weaker = Verdict::proved(Status::Exists, root.0.intervals);
            }
        }
        weaker
    }

    /// Judges a box without growing it. A root that this finds is the only candidate in `x`, but may
    /// reach beyond it.
    fn settle_within(&mut self, x: &[Interval], points: bool) -> Verdict {
        self.lifted = Lifted::Binding;
        let candidates = self.candidates(self.extend(x), points);
        self.lifted = Lifted::None;
        self.assume(&[]);
        let boxes = candidates.iter().map(|candidate| self.variables(&candidate.x));
        let Some(hull) = hull_of_all(boxes) else { return Verdict::Refuted };

        for (at, root) in candidates.iter().enumerate().filter(|(_, c)| c.status == Status::Unique)
        {
            let mut others = candidates.iter().enumerate().filter(|&(other, _)| other != at);
            if others.all(|(_, other)| self.adds_nothing(other, root)) {
                return Verdict::proved(Status::Unique, self.variables(&root.x));
            }
        }
        let point = self.extend(&self.goal.simplest_of(&hull));
        if points && candidates.iter().all(|candidate| self.has_only(candidate, &point)) {
            match self.truth(&point) {
                Truth::True if self.goal.holds(&point) => {
                    return Verdict::proved(Status::Unique, self.variables(&point));
                }
                Truth::False => return Verdict::Refuted,
                _ => {}
            }
        }
        match &candidates[..] {
            all if all.iter().any(|c| matches!(c.status, Status::Unique | Status::Exists)) => {
                Verdict::proved(Status::Exists, hull)
            }
            [CaseEnclosure { status: Status::Boundary, .. }] if self.has_one_case(&hull) => {
                Verdict::proved(Status::Boundary, hull)
            }
            _ => Verdict::Undecided,
        }
    }

    /// Goes through the cases of a box. Between them, the enclosures hold every solution in `x`.
    fn candidates(&mut self, x: Vec<Interval>, points: bool) -> Vec<CaseEnclosure> {
        let (mut open, mut found) = (vec![(x, Vec::new())], Vec::<CaseEnclosure>::new());
        for _ in 0..if points { STEPS_FOR_POINTS } else { STEPS_IN_PAVING } {
            let is_shown = found.last().is_some_and(|last| last.status == Status::Exists);
            let is_over = (is_shown && !points) || self.goal.alarm.has_rung();
            let Some(next) = open.pop_if(|_| !is_over) else { break };
            found.extend(self.examine(next, &mut open));
        }
        let unknown = |(x, _)| CaseEnclosure { x, status: Status::Unknown, case: None };
        found.extend(open.into_iter().map(unknown));
        found
    }

    /// Refutes a box, divides it, or gives its candidate.
    fn examine(&mut self, (mut x, decisions): Open, open: &mut Vec<Open>) -> Option<CaseEnclosure> {
        self.assume(&decisions);
        let (truth, is_point) = (self.contract(&mut x), self.reals_fixed(&x));
        match truth {
            Truth::False => return None,
            Truth::True if is_point && self.goal.holds(&x) => {
                return Some(CaseEnclosure { x, status: Status::Unique, case: None });
            }
            _ => {}
        }
        let formula = self.reduce(&x);
        if let Some(fork) = formula.forks.iter().find(|fork| fork.has_equations || is_point) {
            open.extend(fork.sides.map(|side| (x.clone(), [&decisions[..], &[side]].concat())));
            return None;
        }
        if !formula.has_equations {
            return Some(CaseEnclosure { x, status: Status::Unknown, case: None });
        }
        let case = self.case(&formula.conjunction);
        let status = match Prover::new(&case.goal).settle(&case.restrict(&x)) {
            Verdict::Refuted => return None,
            Verdict::Found(finding) => {
                case.embed(&finding.intervals, &mut x);
                confirm(&finding, &case, self.check(&formula, &x))?
            }
            Verdict::Undecided => {
                let is_wide = |unknown: &usize| self.relative_width(*unknown, x[*unknown]) > NARROW;
                let lifted = case.unknowns[self.goal.outer.len()..].iter().copied();
                if let Some(halves) = self.halve(&Vec::from_iter(lifted.filter(is_wide)), &x) {
                    open.extend(halves.map(|half| (half, decisions.clone())));
                    return None;
                }
                Status::Unknown
            }
        };
        Some(CaseEnclosure { x, status, case: Some((formula.conjunction, case)) })
    }

    /// Whether no solution that `other` stands for differs from that of `root`.
    fn adds_nothing(&self, other: &CaseEnclosure, root: &CaseEnclosure) -> bool {
        let hull = hull_of(&other.x, &root.x);
        if self.reals_fixed(&hull) {
            return true;
        }
        let (Some((conjunction, case)), Some((proved, _))) = (&other.case, &root.case) else {
            return false;
        };
        // The root satisfies the other's equations too, and those have one root at most.
        (conjunction == proved || self.implies(proved, conjunction, &hull))
            && Prover::new(&case.goal).has_one_root_at_most(&case.restrict(&hull))
    }

    /// Whether, in `x`, the equations of `second` follow from those of `first` by exact algebra.
    fn implies(&self, first: &Conjunction, second: &Conjunction, x: &[Interval]) -> bool {
        let mut writer = CaseBuilder::new(self);
        let rows = [first, second].map(|conjunction| {
            writer.require(&mut Scope::new(conjunction), &conjunction.atoms, 0.0)
        });
        let both = writer.finish();
        let (goal, x) = (&both.goal, both.restrict(x));
        let is_equation =
            |&row: &usize| goal.instance.network.constraints[row].relation == Relation::Equal;
        let [given, others] = rows.map(|rows| Vec::from_iter(rows.filter(is_equation)));
        let mut evaluator = Evaluator::new(&goal.instance);
        evaluator.sweep(&x);
        others.iter().all(|&row| evaluator.regularity(row) >= Regularity::Defined)
            && goal.implications(&x).is_some_and(|algebra| algebra.follow(&given, &others))
    }

    /// Whether a candidate can hold no solution but `point`.
    fn has_only(&self, candidate: &CaseEnclosure, point: &[Interval]) -> bool {
        let hull = hull_of(&candidate.x, point);
        self.reals_fixed(&hull)
            || candidate.case.as_ref().is_some_and(|(_, case)| {
                let mut evaluator = Evaluator::new(&case.goal.instance);
                evaluator.sweep_exactly(&case.restrict(point));
                case.goal.instance.network.equations.iter().all(|&row| evaluator.holds(row))
                    && Prover::new(&case.goal).has_one_root_at_most(&case.restrict(&hull))
            })
    }

    /// The reduced formula of a box of variables, with nothing assumed.
    fn reduce_unassumed(&mut self, x: &[Interval]) -> ReducedFormula {
        self.assume(&[]);
        self.reduce(&self.extend(x))
    }

    /// Whether all of a box of variables has the same equations. Only such a box can be `Boundary`.
    pub(crate) fn has_one_case(&mut self, x: &[Interval]) -> bool {
        !self.reduce_unassumed(x).lacks_equations
    }

    /// Whether a box of variables has this conjunction whatever was decided, and passes its checks.
    pub(crate) fn is_decided_as(&mut self, conjunction: &Conjunction, x: &[Interval]) -> bool {
        let formula = self.reduce_unassumed(x);
        formula.conjunction == *conjunction && self.check(&formula, &self.extend(x)) == Truth::True
    }

    /// Whether the equations that every solution in a box of variables satisfies have one root at most.
    pub(crate) fn has_one_root_at_most(&mut self, x: &[Interval]) -> bool {
        let formula = self.reduce_unassumed(x);
        formula.has_equations
            && Prover::new(&self.case(&formula.conjunction).goal).has_one_root_at_most(x)
    }

    /// Whether all of a box of variables is in the domain and satisfies the system.
    pub(crate) fn is_solved_by(&mut self, x: &[Interval]) -> bool {
        self.assume(&[]);
        self.goal.holds(x) && self.truth(&self.extend(x)) == Truth::True
    }

    /// Why a box of variables that should hold a point is undecided.
    pub(crate) fn diagnose(&mut self, x: &[Interval]) -> Cause {
        let formula = self.reduce_unassumed(x);
        match () {
            () if formula.has_equations && !formula.lacks_equations => {
                Prover::new(&self.case(&formula.conjunction).goal).diagnose(x)
            }
            () if self.goal.instance.is_thick() => Cause::Parameters,
            () if self.reals_fixed(x) => Cause::Rounding,
            () if formula.forks.is_empty() && formula.loose.is_empty() => Cause::Precision,
            () => Cause::Kink,
        }
    }
}

/// What a finding of a case shows of the system, given the truth of the `checks` there. `None` if the
/// system has no solution there.
fn confirm(finding: &Finding, case: &Case, checks: Truth) -> Option<Status> {
    let own = match finding.status {
        Status::Boundary => settle_edges(case, &finding.intervals),
        _ => Truth::True,
    };
    Some(match (own.min(checks), finding.is_root()) {
        (Truth::False, _) => return None,
        (Truth::True, true) => Status::Unique,
        (Truth::True, false) => finding.status,
        (Truth::Unknown, true) => Status::Boundary,
        (Truth::Unknown, false) => Status::Unknown,
    })
}

/// Whether the one root of a case's equations in `x` satisfies the rest of it. Exact algebra may
/// show that it lies right on the edge of an inequality, as it does where two branches meet.
fn settle_edges(case: &Case, x: &[Interval]) -> Truth {
    let (goal, network) = (&case.goal, &case.goal.instance.network);
    let mut evaluator = Evaluator::new(&goal.instance);
    evaluator.sweep_exactly(x);
    let truth_of = |&row: &usize| {
        let vanishes =
            || goal.implications(x).is_some_and(|own| own.follow(&network.equations, &[row]));
        match network.constraints[row].relation {
            _ if evaluator.holds(row) => Truth::True,
            _ if evaluator.regularity(row) < Regularity::Defined || !vanishes() => Truth::Unknown,
            Relation::Less => Truth::False,
            _ => Truth::True,
        }
    };
    let in_domain = if goal.holds(x) { Truth::True } else { Truth::Unknown };
    network.inequalities.iter().map(truth_of).fold(in_domain, Ord::min)
}
