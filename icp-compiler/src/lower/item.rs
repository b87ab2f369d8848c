//! What a name or an expression stands for: a real or a complex value, or an array of items.

use super::complex::Complex;
use super::constant::Constant;
use super::graph::Graph;
use super::lengths;
use super::value::Value;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Item {
    Real(Value),
    Complex(Box<Complex>),
    Array(Rc<Array>),
}

#[derive(Clone)]
pub(super) struct Array {
    pub(super) entries: Vec<Item>,
    /// Whether every entry is known to be defined at every point, which spares a walk at each call.
    pub(super) total: bool,
    /// Whether it is the transpose of a vector. That matters only to a product.
    pub(super) is_row: bool,
    /// The arrays that it is the product of, if it is one.
    pub(super) factors: Vec<Item>,
}

impl From<Complex> for Item {
    fn from(number: Complex) -> Self {
        Self::Complex(Box::new(number))
    }
}

impl From<Constant> for Item {
    fn from(constant: Constant) -> Self {
        Self::Real(Value::constant(constant))
    }
}

impl Item {
    pub(super) fn array(entries: Vec<Self>, graph: &Graph) -> Self {
        let total = entries.iter().all(|entry| entry.is_total(graph));
        Self::Array(Rc::new(Array { entries, total, is_row: false, factors: Vec::new() }))
    }

    /// An array of the given dimensions, or a number if there are none. `next` gives numbers that
    /// are defined everywhere.
    pub(super) fn build(dimensions: &[usize], next: &mut impl FnMut() -> Self) -> Self {
        let Some((&length, inner)) = dimensions.split_first() else { return next() };
        let entries = (0..length).map(|_| Self::build(inner, next)).collect();
        Self::Array(Rc::new(Array { entries, total: true, is_row: false, factors: Vec::new() }))
    }

    /// The item as a row or as a column, if it is a vector.
    pub(super) fn oriented(mut self, is_row: bool) -> Self {
        if let Self::Array(array) = &mut self
            && array.is_row != is_row
        {
            Rc::make_mut(array).is_row = is_row;
        }
        self
    }

    pub(super) fn is_row(&self) -> bool {
        matches!(self, Self::Array(array) if array.is_row)
    }

    pub(super) fn is_total(&self, graph: &Graph) -> bool {
        match self {
            Self::Array(array) => array.total,
            number => number.parts().iter().all(|part| graph.is_total(part)),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.entries().is_none() && self.parts().iter().all(Value::is_zero)
    }

    /// The one or two reals of a number. An array has none.
    pub(super) fn parts(&self) -> &[Value] {
        match self {
            Self::Real(value) => std::slice::from_ref(value),
            Self::Complex(number) => &number.parts,
            Self::Array(_) => &[],
        }
    }

    pub(super) fn entries(&self) -> Option<&[Self]> {
        if let Self::Array(array) = self { Some(&array.entries) } else { None }
    }

    /// Its lengths, as its first entries have them.
    pub(super) fn shape(&self) -> Vec<usize> {
        let levels = std::iter::successors(self.entries(), |entries| entries.first()?.entries());
        levels.map(<[Self]>::len).collect()
    }

    /// The number of dimensions.
    pub(super) fn rank(&self) -> usize {
        self.entries().map_or(0, |entries| 1 + entries.first().map_or(0, Self::rank))
    }

    /// What it is, for a message.
    pub(super) fn describe(&self) -> String {
        let noun = match (self, self.rank()) {
            (Self::Real(_), _) => return "a number".to_owned(),
            (Self::Complex(_), _) => return "a complex number".to_owned(),
            (_, 1) if self.is_row() => "a transposed vector",
            (_, 1) => "a vector",
            (_, 2) => "a matrix",
            _ => "an array",
        };
        format!("{noun} `{}`", lengths(&self.shape()))
    }

    /// Lists a number for each entry of an array with these dimensions. A single number fills a whole subarray.
    pub(super) fn spread<'i>(
        &'i self,
        dimensions: &[usize],
        out: &mut Vec<&'i Self>,
    ) -> Option<()> {
        match (self.entries(), dimensions.split_first()) {
            (None, _) => out.extend(std::iter::repeat_n(self, dimensions.iter().product())),
            (Some(entries), Some((&length, inner))) if entries.len() == length => {
                entries.iter().try_for_each(|entry| entry.spread(inner, out))?;
            }
            _ => return None,
        }
        Some(())
    }
}
