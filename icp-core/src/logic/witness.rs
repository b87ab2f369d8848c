//! Proves that every point of a box has a witness for an `exists`.

use super::case::Case;
use super::for_all::Pick;
use super::judge::Judge;
use super::split::cut;
use super::values::Truth;
use crate::newton::{LocalSolver, Logarithms, Subsystem};
use crate::proof::find_root;
use crate::tuning::logic::quantifier::GROWTH;
use icp_interval::{Interval, IntervalExt, simplest};
use icp_program::Quantifier;

/// The outcome of looking for witnesses in one piece of a range.
pub(crate) enum Attempt {
    Proved,
    /// Floats find a witness for the middle of the box.
    NearMiss,
    Failed,
}

/// The equations of a case, as a system in the quantifier's variables.
struct Section<'a> {
    case: &'a Case,
    system: Subsystem,
}

fn middle(x: Interval) -> f64 {
    cut(x).unwrap_or(x.lo())
}

impl Judge {
    /// Looks for witnesses in and near a `piece` of the range, for all of `x`. Equations are solved
    /// only if `thorough`.
    pub(crate) fn attempt(
        &mut self,
        &Quantifier { ref own, body }: &Quantifier,
        x: &[Interval],
        piece: &[Interval],
        thorough: bool,
    ) -> Attempt {
        let mut whole = x.to_vec();
        own.iter().for_each(|&unknown| whole[unknown] = piece[unknown]);
        let structure = &self.logic.structures[body];
        let is_point = structure.unknowns.iter().all(|u| own.contains(u) || x[*u].is_point());
        let [fewest, most] = structure.equations;
        let picks: &[Pick] = match (fewest == 0 || is_point, thorough) {
            (true, true) => &[Interval::mid, |x| simplest(x).hi(), Interval::lo, Interval::hi],
            (true, false) => &[Interval::mid],
            (false, _) => &[],
        };
        for &pick in picks {
            let sample = self.sample(own, &whole, pick);
            if sample.is_some_and(|at| self.grade(body, &at).truth == Truth::True) {
                return Attempt::Proved;
            }
        }
        if most == 0 || !thorough {
            return Attempt::Failed;
        }
        // The case and its checks imply the body anywhere, although they are drawn from one piece.
        let formula = self.reduce_clauses(&[body], piece);
        let case = self.case(&formula.conjunction);
        let is_own = |variable: usize| own.contains(&case.unknowns[variable]);
        let mut section =
            Section { case: &case, system: Subsystem::new(&case.goal.instance, is_own) };
        if !(1..=section.system.columns.len()).contains(&section.system.rows.len()) {
            return Attempt::Failed;
        }
        let start = case.restrict(&whole);
        let guess = section.guess(&start);
        let found = section.sign_change(&start).or_else(|| section.root(guess.as_ref()?));
        let is_proved = found.is_some_and(|found| {
            // One of the quantifier's variables that the case does not read may have any value.
            let Some(mut witnesses) = self.sample(own, &whole, middle) else { return false };
            case.embed(&found, &mut witnesses);
            self.check(&formula, &witnesses) == Truth::True
        });
        match () {
            () if is_proved => Attempt::Proved,
            () if guess.is_some() => Attempt::NearMiss,
            () => Attempt::Failed,
        }
    }
}

/// Each proof gives a box in which every point of the other variables has a solution of the case.
impl Section<'_> {
    /// `x` with the columns where floats find a root for its middle.
    fn guess(&self, x: &[Interval]) -> Option<Vec<Interval>> {
        let goal = &self.case.goal;
        let mut point =
            Vec::from_iter(x.iter().map(|x| if x.is_bounded() { x.mid() } else { middle(*x) }));
        let (mut local, plain) = (LocalSolver::new(&goal.instance), Logarithms::default());
        local.solve(&self.system, &mut point, &goal.outer, plain, &goal.alarm).then_some(())?;
        let mut guess = x.to_vec();
        self.system.columns.iter().for_each(|&v| guess[v] = Interval::point(point[v]));
        guess.iter().all(|x| !x.is_empty()).then_some(guess)
    }

    /// Whether the columns are in their ranges, and every constraint but those `solved` holds.
    fn others_hold(&mut self, x: &[Interval], solved: &[usize]) -> bool {
        let (goal, evaluator) = (&self.case.goal, &mut self.system.evaluator);
        let network = &goal.instance.network;
        evaluator.sweep_exactly(x);
        let mut rows = network.equations.iter().chain(&network.inequalities);
        self.system.columns.iter().all(|&column| x[column].is_subset(goal.inner[column]))
            && rows.all(|row| solved.contains(row) || evaluator.holds(*row))
    }

    /// Proves a root by interval Newton, for which the other variables are constants.
    fn root(&mut self, guess: &[Interval]) -> Option<Vec<Interval>> {
        let (alarm, mut part) = (&self.case.goal.alarm, self.system.clone());
        part.choose_within(&mut self.system, guess, alarm).then_some(())?;
        let root = find_root(&mut part, guess, false, alarm)?.tight;
        self.others_hold(&root, &part.rows).then_some(root)
    }

    /// Proves a root of a single equation, which is continuous and has opposite signs at two corners.
    fn sign_change(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        let (&[row], goal) = (&self.system.rows[..], &self.case.goal) else { return None };
        let mut grown = x.to_vec();
        for &column in &self.system.columns {
            let (x, inner) = (x[column], goal.inner[column]);
            let margin = GROWTH * x.span() + 16.0 * f64::EPSILON * x.mag() + f64::MIN_POSITIVE;
            grown[column] = (x + Interval::new(-margin, margin)).intersection(inner);
        }
        if !self.system.is_bounded(&grown) || !self.others_hold(&grown, &[row]) {
            return None;
        }
        let moving = Vec::from_iter((0..x.len()).map(|v| self.system.column_of(v).is_some()));
        self.system.changes_sign(row, &grown, &moving).then_some(grown)
    }
}
