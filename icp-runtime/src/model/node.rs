//! The two kinds of node in a network.

use crate::Interval;
use icp_interval::{Exact, IntervalExt, MAX_INPUTS, Number, Regularity, Shape};

/// A cell with a coefficient, which is finite and not zero.
#[derive(Clone, Copy)]
pub(crate) struct Addend {
    /// The coefficient's absolute value.
    pub(crate) size: Interval,
    /// A float in the coefficient.
    pub(crate) nearest: f64,
    /// An upper bound on `1 / size`.
    pub(crate) reciprocal: f64,
    pub(crate) cell: u32,
    pub(crate) negative: bool,
    unit: bool,
}

impl Addend {
    pub(super) fn new(cell: u32, coefficient: Interval) -> Self {
        let (size, negative) = (coefficient.abs(), coefficient.hi() < 0.0);
        let unit = size == Interval::ONE;
        let reciprocal = if unit { 1.0 } else { size.recip().hi() };
        Self { size, nearest: coefficient.mid(), reciprocal, cell, negative, unit }
    }

    #[inline(always)]
    pub(crate) fn times(&self, x: Interval) -> Interval {
        let scaled = if self.unit { x } else { x.scaled(self.size) };
        if self.negative { -scaled } else { scaled }
    }

    #[inline(always)]
    pub(crate) fn coefficient(&self) -> Interval {
        if self.negative { -self.size } else { self.size }
    }
}

pub(crate) struct Sum {
    pub(crate) constant: Interval,
    /// The positive ones first. No cell occurs twice.
    pub(crate) addends: Box<[Addend]>,
    pub(crate) positives: usize,
}

impl Sum {
    #[inline]
    pub(crate) fn value(&self, cells: &[Interval]) -> Interval {
        let addends = self.addends.iter();
        addends.fold(self.constant, |sum, addend| sum + addend.times(cells[addend.cell as usize]))
    }
}

pub(crate) struct Term {
    pub(crate) shape: &'static Shape,
    inputs: [u32; MAX_INPUTS],
    pub(crate) constants: Box<[Interval]>,
}

impl Term {
    pub(super) fn new(shape: &'static Shape, cells: &[u32], constants: Box<[Interval]>) -> Self {
        Self {
            shape,
            inputs: std::array::from_fn(|slot| cells.get(slot).copied().unwrap_or(0)),
            constants,
        }
    }

    /// No cell occurs twice.
    #[inline(always)]
    pub(crate) fn inputs(&self) -> &[u32] {
        &self.inputs[..self.shape.inputs]
    }
}

pub(crate) enum Node {
    Sum(Sum),
    Term(Term),
}

impl Node {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        let (addends, inputs): (&[Addend], &[u32]) = match self {
            Self::Sum(sum) => (&sum.addends, &[]),
            Self::Term(term) => (&[], term.inputs()),
        };
        addends.iter().map(|addend| addend.cell).chain(inputs.iter().copied()).map(|c| c as usize)
    }

    #[inline]
    pub(crate) fn value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Sum(sum) => sum.value(cells),
            Self::Term(term) => (term.shape.value)(cells, term.inputs(), &term.constants),
        }
    }

    /// A rough count of the operations in one evaluation.
    pub(crate) fn cost(&self) -> u32 {
        match self {
            Self::Sum(sum) => 2 + sum.addends.len() as u32,
            Self::Term(term) => 2 + term.shape.cost,
        }
    }

    /// The value, as a point wherever every step is exact.
    pub(crate) fn exact_value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Term(term) => (term.shape.exact)(cells, term.inputs(), &term.constants),
            Self::Sum(sum) => sum.addends.iter().fold(sum.constant, |total, addend| {
                total + Exact(addend.coefficient()).mul(Exact(cells[addend.cell as usize])).0
            }),
        }
    }

    #[inline]
    pub(crate) fn regularity(&self, cells: &[Interval]) -> Regularity {
        match self {
            Self::Term(term) if !term.shape.smooth => {
                (term.shape.regularity)(cells, term.inputs(), &term.constants)
            }
            _ => Regularity::Smooth,
        }
    }
}
