//! An array of constants or parameters, made ready for questions about a range of its entries.

use crate::tuning::logic::judge::{FEW, RUN};
use icp_interval::{Interval, IntervalExt};
use icp_program::Sort;
use std::ops::Range;

/// The entries of an array, indexed by position and by value.
pub(crate) struct Catalogue {
    /// A binary tree of the entries' hulls. The root is at 1, and the leaves are the second half.
    hulls: Vec<Interval>,
    /// The positions in order of their lower bounds, each with the greatest upper bound so far. It is
    /// kept only for an unordered array, where hulls rule out little.
    by_value: Vec<(usize, f64)>,
}

impl Catalogue {
    pub(crate) fn new(entries: &[Interval]) -> Self {
        let leaves = entries.len().next_power_of_two();
        let mut hulls = vec![Interval::EMPTY; 2 * leaves];
        hulls[leaves..][..entries.len()].copy_from_slice(entries);
        for node in (1..leaves).rev() {
            hulls[node] = hulls[2 * node].hull(hulls[2 * node + 1]);
        }
        let mut order = Vec::from_iter(0..entries.len());
        order.order_by(|&a, &b| entries[a].lo().total_cmp(&entries[b].lo()));
        let mut ranks = vec![0; entries.len()];
        order.iter().enumerate().for_each(|(rank, &at)| ranks[at] = rank);
        let spread =
            |run: &[usize]| run.iter().max().zip(run.iter().min()).map_or(0, |(a, b)| a - b);
        let spreads: u64 = ranks.chunks(RUN).map(|run| spread(run) as u64).sum();
        if entries.len() <= FEW || 2 * spreads * RUN as u64 <= (entries.len() as u64).pow(2) {
            order.clear();
        }
        let by_value = order.into_iter().scan(f64::NEG_INFINITY, |reach, at| {
            *reach = reach.max(entries[at].hi());
            Some((at, *reach))
        });
        Self { by_value: by_value.collect(), hulls }
    }

    pub(crate) fn is_scattered(&self) -> bool {
        !self.by_value.is_empty()
    }

    fn leaves(&self) -> usize {
        self.hulls.len() / 2
    }

    pub(crate) fn hull(&self, range: Range<usize>) -> Interval {
        let (mut from, mut to) = (range.start + self.leaves(), range.end + self.leaves());
        let mut hull = Interval::EMPTY;
        while from < to {
            if from % 2 == 1 {
                hull = hull.hull(self.hulls[from]);
            }
            if to % 2 == 1 {
                hull = hull.hull(self.hulls[to - 1]);
            }
            (from, to) = (from.div_ceil(2), to / 2);
        }
        hull
    }

    /// The first and the last position in a range whose entry meets `target`.
    pub(crate) fn ends(&self, range: &Range<usize>, target: Interval) -> Option<[usize; 2]> {
        if target.is_empty() {
            return None;
        }
        let entry = |at: usize| self.hulls[self.leaves() + at];
        let from = self.by_value.partition_point(|&(_, reach)| reach < target.lo());
        let to = self.by_value.partition_point(|&(at, _)| entry(at).lo() <= target.hi());
        if self.is_scattered() && to <= from + FEW {
            let near = self.by_value.get(from..to)?.iter().map(|&(at, _)| at);
            let fitting = near.filter(|at| range.contains(at) && entry(*at).meets(target));
            return Some([fitting.clone().min()?, fitting.max()?]);
        }
        let find = |last: bool| self.find(1, range, target, last);
        Some([find(false)?, find(true)?])
    }

    /// The first or the `last` such position among the leaves below a node of the tree.
    fn find(
        &self,
        node: usize,
        range: &Range<usize>,
        target: Interval,
        last: bool,
    ) -> Option<usize> {
        let count = self.leaves() >> node.ilog2();
        let first = node * count - self.leaves();
        if first + count <= range.start || range.end <= first || !self.hulls[node].meets(target) {
            return None;
        }
        if count == 1 {
            return Some(first);
        }
        let child = |right: bool| self.find(2 * node + usize::from(right), range, target, last);
        child(last).or_else(|| child(!last))
    }
}
