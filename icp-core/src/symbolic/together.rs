//! Expands all the constraints at once, far out or at a hole.
//!
//! An equation that is linear in some variable gives that variable as a series, at every solution. The
//! other constraints then see how the variables move together, and their terms can cancel.

use super::expansion::{Anchor, Chart, Expander};
use super::exponentials::Exponentials;
use super::series::{Scale, Series};
use crate::region::Refuted;
use crate::tuning::algebra::expansion::{CHART_WORK, LONGEST, PIVOTS, SHARP};
use icp_interval::{Interval, IntervalExt, Op, Register, Regularity, Unary, simplest};
use icp_program::Relation;
use rustc_hash::FxHashMap;
use std::cell::Cell;

impl Expander {
    /// Fails if the constraints together rule out a box, on every chart about some anchor.
    pub fn check_together(&mut self, x: &[Interval]) -> Result<(), Refuted> {
        let network = &self.instance.network;
        if network.equations.is_empty() || x.len() < 2 || self.tape.cells > LONGEST {
            return Ok(());
        }
        let (last, work) = (self.work + CHART_WORK, &Cell::new(0));
        for anchor in self.joint_anchors(x) {
            for &logarithm in self.logarithms(0..self.tape.cells) {
                let mut charts = Self::charts(anchor, x[anchor.0], logarithm, work).into_iter();
                if charts.all(|chart| self.refutes_chart(x, chart, last)) {
                    return Err(Refuted);
                }
            }
        }
        Ok(())
    }

    /// The variables that are far out, and beside a singularity, the others at their round values.
    fn joint_anchors(&mut self, x: &[Interval]) -> Vec<Anchor> {
        let values = self.tape.values(x, self.instance.parameters());
        self.work += values.len() as u64;
        let mut anchors = self.far_anchors(0..values.len(), &values);
        if (0..values.len()).any(|at| self.tape.regularity(at, &values) == Regularity::Partial) {
            let bounded = (0..x.len()).filter(|&v| x[v].is_bounded() && !x[v].is_point());
            anchors.extend(bounded.map(|variable| (variable, simplest(x[variable]).hi())));
        }
        anchors.truncate(PIVOTS);
        anchors
    }

    /// Whether some constraint fails all over a chart, once each equation has given what it can.
    fn refutes_chart(&mut self, x: &[Interval], mut chart: Chart<'_>, last: u64) -> bool {
        let mut known = 0;
        while std::mem::replace(&mut known, chart.given.len()) < known {
            for row in 0..self.instance.network.constraints.len() {
                if self.work > last {
                    return false;
                }
                let parts = self.sweep(row, x);
                if self.expand(row, &parts, &chart) != Some(true) {
                    return true;
                }
                if self.instance.network.constraints[row].relation == Relation::Equal {
                    let variables =
                        parts.iter().copied().take_while(|&register| register < x.len());
                    let mut open =
                        variables.filter(|&v| chart.given.iter().all(|(at, _)| *at != v));
                    let solved =
                        open.find_map(|v| Some((v, self.solve(&parts, x, v, chart.scale)?)));
                    self.work += chart.scale.work.take();
                    chart.given.extend(solved);
                }
            }
        }
        false
    }

    /// Solves the equation of the last expansion for a variable in which it is linear. It gives `None`
    /// unless the result has a sharp leading term, and moves with `t` or is much narrower than the box.
    fn solve(
        &self,
        parts: &[Register],
        x: &[Interval],
        variable: usize,
        scale: Scale<'_>,
    ) -> Option<Series> {
        // Each register that reads the variable, as a constant part and a coefficient.
        let one = Exponentials::from(Series::constant(Interval::ONE));
        let mut lines = FxHashMap::from_iter([(variable, [Exponentials::default(), one])]);
        for &register in parts {
            let op = self.tape.op(register);
            let reads = |operand: Register| lines.contains_key(&operand);
            if !op.operands().any(reads) {
                continue;
            }
            let line = |at: Register| {
                let fixed = || [Exponentials::clone(&self.series_of(at)), Exponentials::default()];
                lines.get(&at).cloned().unwrap_or_else(fixed)
            };
            let negated = |at: Register| line(at).map(|part| part.negated());
            let sum = |[a, b]: [_; 2], [c, d]: [_; 2]| [scale.sum(&a, &c), scale.sum(&b, &d)];
            let times = |[a, b]: [_; 2], by: &Exponentials| {
                Some([scale.product(&a, by)?, scale.product(&b, by)?])
            };
            let own = match op {
                Op::Add(a, b) => sum(line(a), line(b)),
                Op::Subtract(a, b) => sum(line(a), negated(b)),
                Op::Negate(a) => negated(a),
                Op::Multiply(a, b) | Op::Multiply(b, a) if !reads(b) => {
                    times(line(a), &self.series_of(b))?
                }
                Op::Divide(a, b) if !reads(b) => {
                    times(line(a), &self.apply(scale, Op::Unary(Unary::Recip, b))?)?
                }
                _ => return None,
            };
            lines.insert(register, own);
        }
        let [rest, coefficient] =
            lines.remove(parts.last()?)?.map(|own| scale.plain(&scale.flat(scale.dominant(&own))));
        let root = (scale.head(&coefficient).mig() > 0.0)
            .then(|| scale.mul(&rest.negated(), &scale.recip(&coefficient)))?;
        let (head, moves) = (scale.head(&root), root.len() > 1 || root.leading_power() != 0);
        let is_news = moves || head.span() < SHARP * x[variable].span();
        (is_news && head.span() <= SHARP * head.mig()).then_some(root)
    }
}
