//! Stable sorts that compile to little code.
//!
//! The standard library's sort is some kilobytes for each type and closure. Here short slices are sorted
//! by insertion, and long ones share one sort of their positions.

use std::cmp::Ordering;

/// Up to this length, insertion takes no longer than the shared sort, and allocates nothing.
const SHORT: usize = 24;

pub trait Sort<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > SHORT {
            let swaps = swaps(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            return swaps.into_iter().enumerate().for_each(|(at, from)| self.swap(at, from));
        }
        for next in 1..self.len() {
            let mut at = next;
            while at > 0 && compare(&self[at - 1], &self[at]).is_gt() {
                self.swap(at - 1, at);
                at -= 1;
            }
        }
    }
}

/// Lists some numbers in ascending order, each once.
pub fn distinct(numbers: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// For each position in turn, the one to exchange it with.
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..length);
    order.sort_by(|&a, &b| compare(a, b));
    for at in 0..length {
        // An entry before `at` has been exchanged away, and `order` says where to.
        while order[at] < at {
            order[at] = order[order[at]];
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_stable_sort_at_every_length() {
        for length in 0..4 * SHORT {
            let mut entries = Vec::from_iter((0..length).map(|at| (at * at * 7919 % 13, at)));
            let mut expected = entries.clone();
            expected.sort_by_key(|entry| entry.0);
            entries.order_by_key(|entry| entry.0);
            assert_eq!(entries, expected);
        }
    }
}
