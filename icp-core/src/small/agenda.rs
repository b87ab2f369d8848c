//! The boxes that wait for a lane.

use crate::tuning::small::room::BOXES;
use icp_interval::{Interval, IntervalExt};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Boxes with a bound are taken lowest first, and of equal ones the latest. Those without one are taken
/// depth first.
pub(super) struct Agenda {
    variables: usize,
    /// The sides of all the boxes. A box is known by the place of its first.
    sides: Vec<Interval>,
    /// The places that are free.
    free: Vec<usize>,
    /// Each box without a bound, and its instance.
    stack: Vec<(usize, usize)>,
    /// Each bound as a [`rank`], the box's number in the order of arrival, and the box. They are all of the
    /// first instance.
    heap: BinaryHeap<(Reverse<i64>, u64, usize)>,
    arrivals: u64,
}

/// The bits of a float, changed so that they are in the floats' order. It is its own inverse.
#[inline]
fn rank(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl Agenda {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            variables,
            sides: Vec::with_capacity(BOXES * variables),
            free: Vec::with_capacity(BOXES),
            stack: Vec::with_capacity(BOXES),
            heap: BinaryHeap::with_capacity(BOXES),
            arrivals: 0,
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.sides.clear();
        self.free.clear();
        self.stack.clear();
        self.heap.clear();
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.stack.is_empty() && self.heap.is_empty()
    }

    /// Lists a box of an instance, and returns its sides for the caller to write.
    #[inline(always)]
    pub(super) fn push(&mut self, owner: usize, bound: Option<f64>) -> &mut [Interval] {
        let place = self.free.pop().unwrap_or_else(|| {
            self.sides.resize(self.sides.len() + self.variables, Interval::ZERO);
            self.sides.len() - self.variables
        });
        self.arrivals += 1;
        match bound {
            Some(bound) => {
                self.heap.push((Reverse(rank(bound.to_bits() as i64)), self.arrivals, place))
            }
            None => self.stack.push((place, owner)),
        }
        &mut self.sides[place..][..self.variables]
    }

    /// The next box, and its instance.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(&mut [Interval], usize)> {
        let (place, owner) =
            self.stack.pop().or_else(|| self.heap.pop().map(|next| (next.2, 0)))?;
        self.free.push(place);
        Some((&mut self.sides[place..][..self.variables], owner))
    }

    /// The least bound of a waiting box.
    pub(super) fn least_bound(&self) -> f64 {
        self.heap.peek().map_or(f64::INFINITY, |next| f64::from_bits(rank(next.0.0) as u64))
    }
}
