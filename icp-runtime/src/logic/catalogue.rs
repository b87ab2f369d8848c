//! An array of constants or parameters, made ready for questions about a range of its entries.

use crate::Interval;
use icp_interval::IntervalExt;
use std::ops::Range;

/// A binary tree of hulls. The root is at 1, and the leaves are the second half.
pub(super) struct Catalogue(Vec<Interval>);

impl Catalogue {
    pub(super) fn new(entries: &[Interval]) -> Self {
        let leaves = entries.len().next_power_of_two();
        let mut hulls = vec![Interval::EMPTY; 2 * leaves];
        hulls[leaves..][..entries.len()].copy_from_slice(entries);
        for node in (1..leaves).rev() {
            hulls[node] = hulls[2 * node].hull(hulls[2 * node + 1]);
        }
        Self(hulls)
    }

    fn leaves(&self) -> usize {
        self.0.len() / 2
    }

    pub(super) fn hull(&self, range: Range<usize>) -> Interval {
        let (mut from, mut to) = (range.start + self.leaves(), range.end + self.leaves());
        let mut hull = Interval::EMPTY;
        while from < to {
            if from % 2 == 1 {
                hull = hull.hull(self.0[from]);
            }
            if to % 2 == 1 {
                hull = hull.hull(self.0[to - 1]);
            }
            (from, to) = (from.div_ceil(2), to / 2);
        }
        hull
    }

    /// The first and the last position in a range whose entry meets `target`.
    pub(super) fn ends(&self, range: &Range<usize>, target: Interval) -> Option<[usize; 2]> {
        let find = |last: bool| self.find(1, 0..self.leaves(), range, target, last);
        Some([find(false)?, find(true)?])
    }

    fn find(
        &self,
        node: usize,
        covered: Range<usize>,
        range: &Range<usize>,
        target: Interval,
        last: bool,
    ) -> Option<usize> {
        if covered.end <= range.start || range.end <= covered.start || !self.0[node].meets(target) {
            return None;
        }
        if covered.len() == 1 {
            return Some(covered.start);
        }
        let middle = covered.start + covered.len() / 2;
        let mut halves = [(2 * node, covered.start..middle), (2 * node + 1, middle..covered.end)];
        if last {
            halves.reverse();
        }
        halves.into_iter().find_map(|(node, covered)| self.find(node, covered, range, target, last))
    }
}
