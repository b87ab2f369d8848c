//! The expression graph, in which equal subexpressions are one vertex.

use super::clause::{ClauseId, Clauses};
use super::constant::{Constant, Constants};
use super::value::Mentions;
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
    Choice(Box<Choice>),
    /// The entry of an array at a whole index, which comes first.
    Entry(Id, Vec<Id>),
    /// The variable of a quantifier, with a number that no other has and the ends of its range.
    Quantified(Box<(usize, [Option<Constant>; 2])>),
}

/// The branch whose condition holds. Each condition is the other's negation.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    pub(crate) conditions: [ClauseId; 2],
    pub(crate) branches: [Id; 2],
    /// The sums that the conditions compare with zero.
    pub(crate) compared: Vec<Id>,
}

impl Vertex {
    pub(crate) fn operands(&self) -> Vec<Id> {
        match self {
            Self::Variable(_) | Self::Parameter(_) | Self::Constant(_) => Vec::new(),
            Self::Quantified(_) => Vec::new(),
            Self::Choice(choice) => [&choice.compared[..], &choice.branches].concat(),
            Self::Entry(index, entries) => [&[*index], &entries[..]].concat(),
            Self::Sum(_, addends) => addends.iter().map(|&(id, _)| id).collect(),
            Self::Product(factors) => factors.clone(),
            Self::Power(a, _) | Self::Unary(_, a) => vec![*a],
            Self::Quotient(a, b) | Self::Binary(_, a, b) => vec![*a, *b],
        }
    }

    /// Whether only a clause can read it, since it is neither a sum nor part of a term.
    pub(crate) fn is_logical(&self) -> bool {
        matches!(self, Self::Choice(_) | Self::Entry(..) | Self::Quantified(_))
    }
}

pub(crate) struct Entry {
    pub(crate) vertex: Rc<Vertex>,
    pub(crate) operands: Vec<Id>,
    /// Whether it is defined at every point. Only then may a rewrite drop it.
    pub(crate) total: bool,
    /// Whether it depends on a variable, or on a logical vertex.
    pub(crate) varies: bool,
    /// Whether it is a logical vertex, or depends on one.
    pub(crate) logical: bool,
    /// Whether its form shows that all its values are integers.
    pub(crate) whole: bool,
    /// Whether it depends on a complex variable, on complex parameters alone, or on neither.
    pub(crate) complex: Mentions,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) constants: Constants,
    pub(crate) entries: Vec<Entry>,
    pub(crate) clauses: Clauses,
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
        let operands = vertex.operands();
        self.work += 4 + operands.len();
        let values = match &vertex {
            Vertex::Choice(choice) => &choice.branches[..],
            _ => &operands,
        };
        let total = !self.is_partial(&vertex) && values.iter().all(|&id| self[id].total);
        let whole = keeps_integers(&vertex, || values.iter().all(|&id| self[id].whole));
        let logical = vertex.is_logical() || operands.iter().any(|&id| self[id].logical);
        let varies = logical
            || matches!(vertex, Vertex::Variable(_))
            || operands.iter().any(|&id| self[id].varies);
        let complex = operands.iter().map(|&id| self[id].complex).max().unwrap_or_default();
        let (id, vertex) = (Id(self.entries.len()), Rc::new(vertex));
        self.ids.insert(Rc::clone(&vertex), id);
        self.entries.push(Entry { vertex, operands, total, varies, logical, whole, complex });
        id
    }

    /// Whether it may be undefined at a point where its operands are defined.
    pub(super) fn is_partial(&self, vertex: &Vertex) -> bool {
        let all = Interval::ENTIRE;
        match *vertex {
            Vertex::Quotient(..) | Vertex::Entry(..) => true,
            Vertex::Unary(Unary::Sqrt, a) => !self.is_sum_of_squares(a),
            Vertex::Unary(function, _) => function.regularity(all) < Regularity::Defined,
            Vertex::Binary(function, ..) => function.regularity(all, all) < Regularity::Defined,
            _ => false,
        }
    }

    /// Whether it is made of even powers and a constant, none with a negative coefficient.
    pub(super) fn is_sum_of_squares(&self, id: Id) -> bool {
        let Vertex::Sum(constant, addends) = &*self[id].vertex else { return false };
        let is_positive = |constant| self.constants.enclosure(constant).inf() >= 0.0;
        let is_square = |id| self.powers(id).all(|(_, exponent)| exponent % 2 == 0);
        is_positive(*constant) && addends.iter().all(|&(id, c)| is_positive(c) && is_square(id))
    }

    /// The base and the exponent of each factor. A vertex that is no product is its own only factor,
    /// and one that is no power has the exponent 1.
    pub(crate) fn powers(&self, id: Id) -> impl Iterator<Item = (Id, u32)> {
        let is_product = matches!(*self[id].vertex, Vertex::Product(_));
        let factors = if is_product { &self[id].operands[..] } else { &[] };
        factors.iter().copied().chain((!is_product).then_some(id)).map(|id| {
            match *self[id].vertex {
                Vertex::Power(base, exponent) => (base, exponent),
                _ => (id, 1),
            }
        })
    }
}

/// Whether a vertex has whole values, given whether its operands do. A variable's declaration says.
fn keeps_integers(vertex: &Vertex, operands: impl Fn() -> bool) -> bool {
    let is_whole = |constant: &Constant| matches!(constant, Constant::Whole(_));
    match vertex {
        Vertex::Constant(constant) => is_whole(constant),
        Vertex::Sum(constant, addends) => {
            is_whole(constant) && operands() && addends.iter().all(|addend| is_whole(&addend.1))
        }
        Vertex::Unary(function, _) => function.is_step() || (*function == Unary::Abs && operands()),
        Vertex::Product(_) | Vertex::Power(..) | Vertex::Choice(_) | Vertex::Entry(..) => {
            operands()
        }
        Vertex::Binary(Binary::Min | Binary::Max, ..) => operands(),
        _ => false,
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Entry;
    fn index(&self, id: Id) -> &Entry {
        &self.entries[id.0]
    }
}
