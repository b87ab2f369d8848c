//! The expression graph, in which equal subexpressions are one vertex.

use super::constant::{Constant, Constants};
use icp_interval::{Binary, Interval, Regularity, Unary};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A vertex's operands have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub(crate) usize);

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Vertex {
    Variable(usize),
    Parameter(usize),
    Constant(Constant),
    /// Each operand occurs once, with a coefficient that is finite and certainly not zero.
    Sum(Constant, Vec<(Id, Constant)>),
    Product(Vec<Id>),
    Quotient(Id, Id),
    /// The exponent is at least 2.
    Power(Id, u32),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

impl Vertex {
    pub(crate) fn operands(&self) -> Vec<Id> {
        match self {
            Self::Variable(_) | Self::Parameter(_) | Self::Constant(_) => Vec::new(),
            Self::Sum(_, addends) => addends.iter().map(|&(id, _)| id).collect(),
            Self::Product(factors) => factors.clone(),
            Self::Power(a, _) | Self::Unary(_, a) => vec![*a],
            Self::Quotient(a, b) | Self::Binary(_, a, b) => vec![*a, *b],
        }
    }
}

pub(crate) struct Entry {
    pub(crate) vertex: Rc<Vertex>,
    pub(crate) operands: Vec<Id>,
    /// Whether it is defined at every point. Only then may a rewrite drop it.
    pub(crate) total: bool,
    /// Whether it depends on a variable.
    pub(crate) varies: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) constants: Constants,
    pub(crate) entries: Vec<Entry>,
    ids: FxHashMap<Rc<Vertex>, Id>,
    /// The steps spent on finding and making vertices, which count toward the expansion limit.
    pub(crate) work: usize,
}

impl Graph {
    pub(crate) fn insert(&mut self, vertex: Vertex) -> Id {
        self.work += 2;
        if let Some(&id) = self.ids.get(&vertex) {
            return id;
        }
        let regularity = match vertex {
            Vertex::Quotient(..) => Regularity::Partial,
            Vertex::Unary(function, _) => function.regularity(Interval::ENTIRE),
            Vertex::Binary(function, ..) => function.regularity(Interval::ENTIRE, Interval::ENTIRE),
            _ => Regularity::Smooth,
        };
        let operands = vertex.operands();
        self.work += 4 + operands.len();
        let total = regularity >= Regularity::Defined && operands.iter().all(|&id| self[id].total);
        let varies =
            matches!(vertex, Vertex::Variable(_)) || operands.iter().any(|&id| self[id].varies);
        let (id, vertex) = (Id(self.entries.len()), Rc::new(vertex));
        self.ids.insert(Rc::clone(&vertex), id);
        self.entries.push(Entry { vertex, operands, total, varies });
        id
    }

    /// The base and the exponent, which is 1 if the vertex is no power.
    pub(crate) fn as_power(&self, id: Id) -> (Id, u32) {
        match *self[id].vertex {
            Vertex::Power(base, exponent) => (base, exponent),
            _ => (id, 1),
        }
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Entry;
    fn index(&self, id: Id) -> &Entry {
        &self.entries[id.0]
    }
}
