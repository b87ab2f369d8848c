//! The static table of which operator touches which variable.

use std::ops::Range;

/// Which constraints and variables touch.
///
/// An *operator* is a pair of a constraint and one of its variables, which it narrows. Operators
/// are numbered by constraint and then by variable, so they are also the non-zero entries of the
/// Jacobian, row by row. Each method panics on an index that is out of range.
#[derive(Clone, Copy, Debug)]
pub struct Dependencies {
    first_operator: &'static [u32],
    variable: &'static [u32],
    first_constraint: &'static [u32],
    constraint: &'static [u32],
}

const fn row(starts: &[u32], entries: &'static [u32], index: usize) -> &'static [u32] {
    entries.split_at(starts[index + 1] as usize).0.split_at(starts[index] as usize).1
}

impl Dependencies {
    /// Takes the Jacobian's pattern in compressed rows, and then in compressed columns.
    #[doc(hidden)]
    pub const fn new(rows: [&'static [u32]; 2], columns: [&'static [u32]; 2]) -> Self {
        let ([first_operator, variable], [first_constraint, constraint]) = (rows, columns);
        Self { first_operator, variable, first_constraint, constraint }
    }

    /// The number of variables, counting each entry of an array.
    pub const fn variables(&self) -> usize {
        self.first_constraint.len() - 1
    }

    /// The number of constraints once loops are expanded. `e in a..=b` counts as two.
    pub const fn constraints(&self) -> usize {
        self.first_operator.len() - 1
    }

    /// The number of operators.
    pub const fn operators(&self) -> usize {
        self.variable.len()
    }

    /// The variable that an operator narrows.
    #[inline]
    pub const fn variable_of(&self, operator: usize) -> usize {
        self.variable[operator] as usize
    }

    /// The operators made from a constraint.
    #[inline]
    pub const fn operators_of(&self, constraint: usize) -> Range<usize> {
        self.first_operator[constraint] as usize..self.first_operator[constraint + 1] as usize
    }

    /// The variables of a constraint, in ascending order, which is that of its operators.
    #[inline]
    pub const fn variables_of(&self, constraint: usize) -> &'static [u32] {
        row(self.first_operator, self.variable, constraint)
    }

    /// The constraints in which a variable occurs, in ascending order. Their operators are the ones
    /// that depend on it.
    #[inline]
    pub const fn constraints_on(&self, variable: usize) -> &'static [u32] {
        row(self.first_constraint, self.constraint, variable)
    }
}
