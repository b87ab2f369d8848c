//! A vertex of a linear program, in terms that other polyhedra of the same block understand.

/// Whether a column or a slack is basic, or else at which of its bounds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Basic,
    Lower,
    Upper,
}

#[derive(Clone, Default)]
pub(super) struct Basis {
    /// The status of each cell, or nothing before the first solve.
    pub(super) columns: Vec<Status>,
    /// The names of the rows whose slacks are not basic, in ascending order.
    pub(super) tight: Vec<(usize, Status)>,
}

impl Basis {
    pub(super) fn of_column(&self, cell: usize) -> Status {
        self.columns.get(cell).copied().unwrap_or(Status::Lower)
    }

    pub(super) fn of_row(&self, name: usize) -> Status {
        let found = self.tight.binary_search_by_key(&name, |own| own.0);
        found.map_or(Status::Basic, |at| self.tight[at].1)
    }

    pub(super) fn is_tight(&self, name: usize) -> bool {
        self.of_row(name) != Status::Basic
    }

    /// About how many intervals would take as much memory.
    pub(super) fn size(&self) -> usize {
        self.columns.len() / size_of::<crate::Interval>() + self.tight.len()
    }
}
