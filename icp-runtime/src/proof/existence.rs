//! `Exists`: an exact solution, a change of sign, or a root with some variables fixed.

use super::root::{find_root, simplest};
use super::{Finding, Prover, Status, boxes_meet, centre_of, hull_of};
use crate::Interval;
use icp_interval::{IntervalExt, Regularity};

impl Prover {
    /// A box that holds `x` and is proved to hold a solution. It may be a little wider than `x`.
    pub(super) fn witness(&mut self, x: &[Interval]) -> Option<Finding> {
        let within = self.within_domain(x).filter(|_| self.integers_fixed(x))?;
        let found = self.sign_change(&within).or_else(|| self.root_of_section(&within))?;
        Some(Finding { status: Status::Exists, intervals: hull_of(x, &found) })
    }

    /// The same, but it also tries the simplest float in `x`. That finds multiple roots, which
    /// neither change sign nor are regular.
    pub(crate) fn any_witness(&mut self, x: &[Interval]) -> Option<Finding> {
        let point: Vec<Interval> = self.within_domain(x)?.into_iter().map(simplest).collect();
        if self.integers_fixed(x) && self.all_solutions(&point) {
            return Some(Finding::new(Status::Exists, x));
        }
        self.witness(x)
    }

    fn within_domain(&self, x: &[Interval]) -> Option<Vec<Interval>> {
        let parts = x.iter().zip(&self.domain.inner).map(|(x, &inner)| x.intersection(inner));
        parts.map(|part| part.is_bounded().then_some(part)).collect()
    }

    /// For one equation. A function that is continuous on a box, and takes both signs in it, has a
    /// zero in it.
    fn sign_change(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        let &[row] = &self.whole.rows[..] else { return None };
        // Contraction leaves the ends where the sign is in doubt, so they may have to move out.
        let growths: &[f64] = if self.expects_points() { &[0.0, 0.5, 4.0] } else { &[0.0] };
        growths.iter().find_map(|&growth| {
            let mut grown = x.to_vec();
            for &variable in &self.whole.columns {
                let margin = growth * (x[variable].span() + 1e-15 * x[variable].mag() + 1e-300);
                grown[variable] += Interval::new(-margin, margin);
            }
            self.within_domain(&grown).filter(|grown| self.changes_sign(row, grown))
        })
    }

    fn changes_sign(&mut self, row: usize, x: &[Interval]) -> bool {
        let network = self.instance.network;
        self.whole.evaluator.differentiate(x);
        let others_hold = self.others_hold(&network.equations, &[row])
            && self.others_hold(&network.inequalities, &[]);
        let evaluator = &mut self.whole.evaluator;
        if !others_hold || evaluator.regularity(row) < Regularity::Continuous {
            return false;
        }
        let variables = network.dependencies.variables_of(row);
        let mut gradient = vec![Interval::ZERO; variables.len()];
        evaluator.gradient(row, &mut gradient);
        let mut corner = x.to_vec();
        let [first, second] = [false, true].map(|uphill| {
            for (&variable, slope) in variables.iter().zip(&gradient) {
                let side = x[variable as usize];
                corner[variable as usize] = Interval::point(if (slope.mid() >= 0.0) == uphill {
                    side.hi()
                } else {
                    side.lo()
                });
            }
            evaluator.sweep_one(row, &corner, false);
            evaluator.value(row)
        });
        (first.hi() <= 0.0 && second.lo() >= 0.0) || (second.hi() <= 0.0 && first.lo() >= 0.0)
    }

    /// For fewer equations than variables: fixes the spare variables, and proves a root in the rest.
    fn root_of_section(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        let (network, alarm) = (self.instance.network, self.alarm.clone());
        if self.expects_points() || self.whole.rows.is_empty() || !self.choose_part(x) {
            return None;
        }
        let centre = centre_of(x);
        let root = find_root(self.part(), &centre, false, &alarm)?.tight;
        self.whole.evaluator.sweep_exactly(&root);
        let solves = self.others_hold(&network.equations, &self.whole.rows)
            && self.others_hold(&network.inequalities, &[]);
        (solves && boxes_meet(x, &root) && self.domain.holds(&root)).then_some(root)
    }
}
