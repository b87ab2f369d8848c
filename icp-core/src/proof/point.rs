//! Proves a solution of a system with tolerances, near a point that floats have found.

use super::root::Root;
use super::{Others, Prover, find_root};
use crate::band::Band;
use crate::tuning::group::grouper::{THIN_ATTEMPTS, THIN_BAND};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::distinct;
use std::sync::Arc;

impl Prover {
    /// A tiny box about `point` that holds a solution.
    ///
    /// Newton solves the exact equations. It also solves one side of each band that is too thin for floats, as
    /// an equation. All else must hold on the whole box.
    pub(crate) fn solution_near(
        &mut self,
        point: &[Interval],
        bands: &[Band],
    ) -> Option<Vec<Interval>> {
        if self.is_solved_by(point) {
            return Some(point.to_vec());
        }
        let evaluator = &self.whole.evaluator;
        let is_thin = |band: &Band| {
            let [upper, lower] = band.sides.map(|side| evaluator.value(side));
            -(upper + lower).mid() <= THIN_BAND * upper.span()
        };
        let (mut thin, mut wide): (Vec<Band>, Vec<Band>) = bands.iter().copied().partition(is_thin);
        // A band that holds at the point may still be thinner than the box that Newton proves.
        for attempt in 0..THIN_ATTEMPTS {
            let (evaluator, before) = (&self.whole.evaluator, thin.len());
            let fails = |band: &mut Band| !band.sides.iter().all(|&side| evaluator.holds(side));
            thin.extend(wide.extract_if(.., fails));
            if attempt > 0 && thin.len() == before {
                break;
            }
            let root = self.root_with(point, &thin)?;
            if self.holds_solution(&root, &thin) {
                return Some(root.tight);
            }
        }
        None
    }

    /// A root near `point` of as many as possible of the exact equations and the first sides of some bands.
    fn root_with(&mut self, point: &[Interval], thin: &[Band]) -> Option<Root> {
        let goal = Arc::clone(&self.goal);
        let rows = distinct(thin.iter().map(|band| band.sides[0]).chain(self.whole.rows.clone()));
        let mut columns = self.whole.columns.clone();
        columns.retain(|&v| point[v].is_interior(goal.allowed(v)));
        if rows.is_empty() || columns.is_empty() {
            return None;
        }
        let mut tight = self.whole.clone();
        tight.choose(rows, columns);
        self.part().choose(Vec::new(), Vec::new());
        self.part().choose_within(&mut tight, point, &goal.alarm);
        (!self.part().rows.is_empty()).then(|| find_root(self.part(), point, false, &goal.alarm))?
    }

    /// Whether such a root is a solution. It leaves the evaluator on the root's box.
    fn holds_solution(&mut self, Root { rows: solved, tight, .. }: &Root, thin: &[Band]) -> bool {
        let goal = Arc::clone(&self.goal);
        let (network, mut equations) = (&goal.instance.network, solved.clone());
        equations.retain(|row| network.equations.binary_search(row).is_ok());
        let mut others = self.others(tight, &equations);
        if others == Others::Open && self.drop_redundant() {
            others = self.others(tight, &equations);
        }
        let evaluator = &self.whole.evaluator;
        let is_met = |row: usize| {
            thin.iter().any(|band| {
                band.sides.contains(&row)
                    && solved.contains(&band.sides[0])
                    && evaluator.regularity(row) >= Regularity::Defined
                    && band.is_open(network, evaluator.cells())
            })
        };
        matches!(others, Others::Hold | Others::Equations)
            && goal.holds(tight)
            && network.inequalities.iter().all(|&row| evaluator.holds(row) || is_met(row))
    }
}
