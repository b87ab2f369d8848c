//! Short lists, stored end to end.

use std::ops::{Index, Range};

/// A list of lists in one allocation.
#[derive(Clone)]
pub struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Takes where each list starts and the last one ends, and then all their entries.
    pub(crate) fn from_parts(starts: &[u32], entries: &[T]) -> Self
    where
        T: Clone,
    {
        Self {
            starts: starts.iter().map(|&start| start as usize).collect(),
            entries: entries.to_vec(),
        }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len());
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
        self.starts[list]..self.starts[list + 1]
    }

    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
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
