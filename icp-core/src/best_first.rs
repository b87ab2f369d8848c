//! A priority queue of open nodes.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Entry<N> {
    rank: f64,
    /// Of entries with equal ranks, the one with the greater number goes first.
    number: i64,
    node: N,
}

impl<N> Ord for Entry<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank.total_cmp(&self.rank).then(self.number.cmp(&other.number))
    }
}

impl<N> PartialOrd for Entry<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Entry<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N> Eq for Entry<N> {}

/// Nodes with their ranks, the least rank first. Ties are broken by age, so the order is repeatable.
pub struct BestFirst<N> {
    heap: BinaryHeap<Entry<N>>,
    pushed: i64,
}

impl<N> Default for BestFirst<N> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), pushed: 0 }
    }
}

impl<N> BestFirst<N> {
    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    pub fn least_rank(&self) -> Option<f64> {
        self.heap.peek().map(|first| first.rank)
    }

    /// Adds a node ahead of the others of its rank.
    pub fn push(&mut self, rank: f64, node: N) {
        self.pushed += 1;
        self.heap.push(Entry { rank, number: self.pushed, node });
    }

    /// Adds a node behind the others of its rank.
    pub fn push_behind(&mut self, rank: f64, node: N) {
        self.pushed += 1;
        self.heap.push(Entry { rank, number: -self.pushed, node });
    }

    pub fn pop(&mut self) -> Option<(f64, N)> {
        self.heap.pop().map(|first| (first.rank, first.node))
    }

    /// Removes the nodes that `pick` wants. It is asked about those that rank below `bound`, in order.
    pub fn remove(&mut self, bound: f64, pick: &mut dyn FnMut() -> bool) -> Vec<(f64, N)> {
        let below = std::iter::from_fn(|| {
            self.least_rank().filter(|&rank| rank < bound).and_then(|_| self.heap.pop())
        });
        let (picked, kept): (Vec<_>, Vec<_>) = below.partition(|_| pick());
        self.heap.extend(kept);
        picked.into_iter().map(|entry| (entry.rank, entry.node)).collect()
    }

    /// The nodes in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (f64, &N)> {
        self.heap.iter().map(|entry| (entry.rank, &entry.node))
    }

    /// Removes all the nodes, in no particular order.
    pub fn drain(&mut self) -> impl Iterator<Item = (f64, N)> {
        self.heap.drain().map(|entry| (entry.rank, entry.node))
    }
}

#[cfg(test)]
mod tests {
    use super::BestFirst;

    fn order(mut queue: BestFirst<char>) -> String {
        std::iter::from_fn(|| Some(queue.pop()?.1)).collect()
    }

    #[test]
    fn the_least_rank_goes_first_and_ties_go_by_age() {
        let mut queue = BestFirst::default();
        queue.push_behind(1.0, 'd');
        queue.push(1.0, 'c');
        queue.push(f64::INFINITY, 'f');
        queue.push(1.0, 'b');
        queue.push_behind(1.0, 'e');
        queue.push(f64::NEG_INFINITY, 'a');
        assert_eq!(order(queue), "abcdef");
    }

    #[test]
    fn removal_keeps_every_node_that_it_does_not_return() {
        let (mut queue, mut is_picked) = (BestFirst::default(), true);
        "abcdef".chars().zip(0..).for_each(|(node, rank)| queue.push(f64::from(rank), node));
        let removed = queue.remove(5.0, &mut || {
            is_picked = !is_picked;
            is_picked
        });
        assert_eq!(removed, [(1.0, 'b'), (3.0, 'd')]);
        assert_eq!(order(queue), "acef");
    }
}
