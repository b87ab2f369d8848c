//! Short lists that are stored end to end, and some methods for plain vectors.

use crate::sort::Sort;
use std::cmp::Ordering;
use std::ops::{AddAssign, Index, Range};

/// What workspaces and sparse vectors do with a `Vec`.
pub trait VecExt<T> {
    /// Replaces the contents, in the memory that it has.
    fn assign(&mut self, entries: impl IntoIterator<Item = T>);

    /// Replaces the contents by copies of one value.
    fn refill(&mut self, count: usize, value: T);

    /// Sorts the entries, and merges each into the first of those that are equal to it.
    fn gather(&mut self, compare: impl Fn(&T, &T) -> Ordering, merge: impl Fn(&mut T, &T));
}

impl<T: Clone> VecExt<T> for Vec<T> {
    #[inline]
    fn assign(&mut self, entries: impl IntoIterator<Item = T>) {
        self.clear();
        self.extend(entries);
    }

    #[inline]
    fn refill(&mut self, count: usize, value: T) {
        self.clear();
        self.resize(count, value);
    }

    fn gather(&mut self, compare: impl Fn(&T, &T) -> Ordering, merge: impl Fn(&mut T, &T)) {
        self.order_by(&compare);
        self.dedup_by(|next, kept| {
            compare(kept, next).is_eq().then(|| merge(kept, next)).is_some()
        });
    }
}

/// Sorts the terms of a sparse vector by their indices, and adds up those that share one.
pub fn add_like_terms<I: Ord + Clone, C: AddAssign + Copy>(terms: &mut Vec<(I, C)>) {
    terms.gather(|a, b| a.0.cmp(&b.0), |kept, like| kept.1 += like.1);
}

/// A list of lists in one allocation.
#[derive(Clone)]
pub struct Lists<T> {
    starts: Vec<u32>,
    entries: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Takes where each list starts and the last one ends, and then all their entries.
    pub(crate) fn from_parts(starts: &[u32], entries: Vec<T>) -> Self {
        Self { starts: starts.to_vec(), entries }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.starts.push(u32::try_from(self.entries.len()).expect("a system has fewer entries"));
    }

    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "no caller asks")]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries in all the lists.
    pub fn total(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    /// The positions of one list among all the entries.
    #[inline(always)]
    pub(crate) fn span(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }
}

impl Lists<(usize, f64)> {
    /// The lists of a sparse matrix's columns, given those of its rows and how many columns it has.
    pub fn transposed(&self, columns: usize) -> Self {
        let mut starts = vec![0; columns + 2];
        self.entries.iter().for_each(|&(column, _)| starts[column + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(0, 0.0); self.total()];
        for row in 0..self.len() {
            for &(column, entry) in &self[row] {
                entries[starts[column + 1] as usize] = (row, entry);
                starts[column + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];
    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        &self.entries[self.span(list)]
    }
}
