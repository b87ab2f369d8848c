//! Chooses the split that leaves out the minimiser of a linear program.

use super::{LinearPolicy, Vertex};
use crate::Interval;
use crate::optimize::split::Split;
use crate::tuning::linear::branching::{IDLE_PRICE, LOOK_AHEAD, NARROWEST, PULL, TRIAL_SHARE};
use icp_core::region;
use icp_interval::{IntervalExt, VAST, split_point};
use icp_program::Node;

impl LinearPolicy {
    /// How far a few pivots raise the bound once a variable is within `range`, unless such trials have had their
    /// share of the work.
    pub(in crate::optimize) fn rise(&mut self, variable: usize, range: Interval) -> Option<f64> {
        let before = self.work();
        let is_due = self.trial_work as f64 <= TRIAL_SHARE * before as f64
            && !self.block.goal.alarm.has_rung();
        let rise = is_due.then(|| self.program.rise(variable, range, LOOK_AHEAD))?;
        self.trial_work += self.work() - before;
        rise
    }

    /// Splits the variable by which the relaxation loses most, between its value at the vertex and the middle of
    /// its interval.
    pub(in crate::optimize) fn split(&self, x: &[Interval], vertex: &Vertex) -> Option<Split> {
        let losses = self.losses(vertex);
        let split = |v: usize| {
            let is_open =
                losses[v] > 0.0 && x[v].span() > NARROWEST * x[v].mig() && !self.block.pinned[v];
            let middle = split_point(x[v]).filter(|_| is_open)?;
            let offset = region::clamp(vertex.point[v], x[v]) - middle;
            let cut = if x[v].span() > VAST { middle } else { middle + PULL * offset };
            Some((v, region::halves(x[v], cut, self.block.network().integer[v])?))
        };
        (0..self.block.level()).filter_map(split).max_by(|a, b| losses[a.0].total_cmp(&losses[b.0]))
    }

    /// For each cell, its share in what the relaxation loses at the vertex. An operation loses its error at the
    /// price that the multipliers put on its column, and passes that on to its widest inputs.
    fn losses(&self, vertex: &Vertex) -> Vec<f64> {
        let (network, x) = (self.outer.network(), self.outer.bounds());
        let [mut prices, mut losses] = [(); 2].map(|()| vec![0.0; network.cells]);
        for &(row, y) in &vertex.multipliers {
            for &(cell, entry) in &self.outer.rows()[row].entries {
                prices[cell] += (y * entry.hi()).abs();
            }
        }
        for &(cell, error) in &vertex.errors {
            let size =
                self.program.unit(cell).max(vertex.point[cell].abs()).max(f64::MIN_POSITIVE.sqrt());
            losses[cell] = error.abs().min(VAST) * (prices[cell] + IDLE_PRICE / size);
        }
        for cell in (network.first_varying..network.cells).rev() {
            let (node, loss, width) =
                (network.node(cell), losses[cell], |input: usize| x[input].span().min(VAST));
            let relative = |at: usize| {
                if network.varies(at) { (width(at) / self.widths[at]).min(1.0) } else { 0.0 }
            };
            let shares: Vec<f64> = match node {
                _ if loss == 0.0 => continue,
                Node::Sum(sum) => sum
                    .addends
                    .iter()
                    .map(|own| own.nearest.abs() * width(own.cell as usize))
                    .collect(),
                _ => node.inputs().map(relative).collect(),
            };
            let most = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            for (input, share) in node.inputs().zip(shares) {
                losses[input] += loss * share / most;
            }
        }
        losses
    }
}
