//! Expressions of our language, with what is known of each.

use super::Translator;
use super::exact::{self, Exact};
use super::print::Piece;
use super::symbol::SymbolId;
use crate::foreign::arena::arena;
use crate::foreign::report::Span;
use crate::foreign::syntax::ast::Operator;
use std::rc::Rc;

arena! {
    /// A term's operands come before it.
    TermId in Terms of Term
}

/// The least constant thing that a term mentions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depends {
    Nothing,
    /// The index of a loop or a sum that is not unrolled.
    Index,
    Interval,
    /// A function's argument or a Minibex temporary. The other solvers never take one for a
    /// constant.
    Placeholder,
    Variable,
}

/// The lower and upper bounds of an interval. `None` is infinite.
pub type Ends = [Option<TermId>; 2];

pub enum Node<'a> {
    /// A literal as the file spells it.
    Number(&'a str),
    Whole(i64),
    Pi,
    Name(SymbolId),
    Entry(TermId, TermId),
    Negate(TermId),
    Binary(Operator, TermId, TermId),
    Builtin(&'static str, TermId, Option<TermId>),
    /// A call or an array, as it will be written.
    List(Rc<[Piece]>),
    /// A sum over an index, likewise.
    Sum(Rc<[Piece]>),
    /// It becomes a parameter if it is ever written, and then has the number of that parameter.
    Interval(Ends, Option<u32>),
}

pub struct Term<'a> {
    pub node: Node<'a>,
    pub span: Span,
    pub depends: Depends,
    pub exact: Option<Exact>,
    /// What a name, or an entry at a known index, stands for.
    pub definition: Option<TermId>,
}

impl Node<'_> {
    pub fn operands(&self) -> impl Iterator<Item = TermId> {
        let (own, pieces): (Ends, &[Piece]) = match *self {
            Self::Number(_) | Self::Whole(_) | Self::Pi | Self::Name(_) => ([None; 2], &[]),
            Self::Negate(a) => ([Some(a), None], &[]),
            Self::Entry(a, b) | Self::Binary(_, a, b) => ([Some(a), Some(b)], &[]),
            Self::Builtin(_, a, b) => ([Some(a), b], &[]),
            Self::Interval(ends, _) => (ends, &[]),
            Self::List(ref pieces) | Self::Sum(ref pieces) => ([None; 2], pieces),
        };
        own.into_iter().chain(pieces.iter().flat_map(Piece::terms)).flatten()
    }
}

impl<'a> Translator<'a> {
    pub fn add(&mut self, node: Node<'a>, span: Span) -> TermId {
        let own = match node {
            Node::Name(id) => self.symbols[id].depends,
            Node::Interval(..) => Depends::Interval,
            _ => Depends::Nothing,
        };
        let depends =
            node.operands().map(|operand| self.terms[operand].depends).fold(own, Ord::max);
        let exact = self.exact(&node);
        self.terms.push(Term { node, span, depends, exact, definition: None })
    }

    fn exact(&self, node: &Node<'a>) -> Option<Exact> {
        let of = |operand: TermId| self.terms[operand].exact;
        match *node {
            Node::Number(text) => exact::literal(text),
            Node::Whole(value) => exact::small(value.into()),
            Node::Negate(operand) => Some(-of(operand)?),
            Node::Binary(operator, a, b) => exact::binary(operator, of(a)?, of(b)?),
            Node::Builtin(name, a, b) => exact::builtin(name, of(a)?, b.and_then(of)),
            _ => None,
        }
    }

    pub fn binary(&mut self, operator: Operator, a: TermId, b: TermId, span: Span) -> TermId {
        self.add(Node::Binary(operator, a, b), span)
    }

    pub fn whole(&mut self, value: i64, span: Span) -> TermId {
        let size = self.add(Node::Whole(value.abs()), span);
        if value < 0 { self.add(Node::Negate(size), span) } else { size }
    }

    pub fn integer(&self, id: TermId) -> Option<i64> {
        exact::integer(self.terms[id].exact?)
    }

    /// `term + offset`, folded into a literal at its end, so that `x(i+1)` reads `x[i]`.
    pub fn shift(&mut self, term: TermId, offset: i64) -> TermId {
        let span = self.terms[term].span;
        let literal = |id: TermId| {
            self.integer(id)
                .filter(|_| matches!(self.terms[id].node, Node::Number(_) | Node::Whole(_)))
        };
        if let Some(value) = literal(term) {
            return self.whole(value + offset, span);
        }
        let folded = match self.terms[term].node {
            Node::Binary(Operator::Add, a, b) => literal(b).map(|b| (a, offset + b)),
            Node::Binary(Operator::Subtract, a, b) => literal(b).map(|b| (a, offset - b)),
            _ => None,
        };
        let (rest, offset) = folded.unwrap_or((term, offset));
        if offset == 0 {
            return rest;
        }
        let size = self.whole(offset.abs(), span);
        self.binary(if offset < 0 { Operator::Subtract } else { Operator::Add }, rest, size, span)
    }
}
