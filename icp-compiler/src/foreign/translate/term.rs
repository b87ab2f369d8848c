//! Expressions of our language, with what is known of each.

use super::exact::Exact;
use super::symbol::SymbolId;
use crate::foreign::report::Span;
use crate::foreign::syntax::ast::Operator;
use std::rc::Rc;

/// A term's operands come before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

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
    Whole(u64),
    Pi,
    Name(SymbolId),
    Entry(TermId, TermId),
    Negate(TermId),
    Binary(Operator, TermId, TermId),
    Builtin(&'static str, TermId, Option<TermId>),
    Call(SymbolId, Rc<[TermId]>),
    Array(Rc<[TermId]>),
    Sum(Rc<Sum>),
    /// It becomes a parameter if it is ever written, and then has the number of that parameter.
    Interval(Ends, Option<u32>),
}

pub struct Sum {
    pub index: SymbolId,
    pub range: [TermId; 2],
    pub lets: Vec<(SymbolId, TermId)>,
    pub term: TermId,
}

pub struct Term<'a> {
    pub node: Node<'a>,
    pub span: Span,
    pub depends: Depends,
    pub exact: Option<Exact>,
    /// What a name, or an entry at a known index, stands for.
    pub definition: Option<TermId>,
}

#[derive(Default)]
pub struct Terms<'a>(Vec<Term<'a>>);

impl Node<'_> {
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(TermId)) {
        match self {
            Self::Number(_) | Self::Whole(_) | Self::Pi | Self::Name(_) => {}
            Self::Negate(only) | Self::Builtin(_, only, None) => visit(*only),
            Self::Entry(a, b) | Self::Binary(_, a, b) | Self::Builtin(_, a, Some(b)) => {
                visit(*a);
                visit(*b);
            }
            Self::Call(_, items) | Self::Array(items) => items.iter().copied().for_each(visit),
            Self::Interval(ends, _) => ends.iter().flatten().copied().for_each(visit),
            Self::Sum(sum) => {
                let lets = sum.lets.iter().map(|&(_, value)| value);
                lets.chain(sum.range).chain([sum.term]).for_each(visit);
            }
        }
    }
}

impl<'a> Terms<'a> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    #[inline]
    pub fn add(&mut self, node: Node<'a>, span: Span) -> TermId {
        let mut depends = Depends::Nothing;
        node.for_each_operand(|operand| depends = depends.max(self[operand].depends));
        let exact = self.exact(&node);
        self.0.push(Term { node, span, depends, exact, definition: None });
        TermId(self.0.len() as u32 - 1)
    }

    /// Adds a term that depends on more than its operands do, as a name does.
    #[inline]
    pub fn add_depending(&mut self, node: Node<'a>, depends: Depends, span: Span) -> TermId {
        let id = self.add(node, span);
        self[id].depends = self[id].depends.max(depends);
        id
    }

    #[inline]
    fn exact(&self, node: &Node<'a>) -> Option<Exact> {
        match *node {
            Node::Number(text) => Exact::from_literal(text),
            Node::Whole(value) => Exact::from_integer(value.try_into().ok()?),
            Node::Negate(operand) => Some(self[operand].exact?.negate()),
            Node::Binary(operator, a, b) => self[a].exact?.binary(operator, self[b].exact?),
            Node::Builtin(name, a, b) => {
                Exact::builtin(name, self[a].exact?, b.and_then(|b| self[b].exact))
            }
            _ => None,
        }
    }

    /// Records what a name or an entry stands for, if that is known.
    #[inline]
    pub fn define(&mut self, id: TermId, definition: Option<TermId>) {
        let Some(known) = definition else { return };
        let Term { exact, depends, .. } = self[known];
        let term = &mut self[id];
        term.definition = definition;
        term.exact = exact;
        term.depends = depends;
    }

    pub fn binary(&mut self, operator: Operator, a: TermId, b: TermId, span: Span) -> TermId {
        self.add(Node::Binary(operator, a, b), span)
    }

    pub fn whole(&mut self, value: i64, span: Span) -> TermId {
        let size = self.add(Node::Whole(value.unsigned_abs()), span);
        if value < 0 { self.add(Node::Negate(size), span) } else { size }
    }

    pub fn integer(&self, id: TermId) -> Option<i64> {
        self[id].exact?.integer()
    }

    /// `term + offset`, folded into a literal at its end, so that `x(i+1)` reads `x[i]`.
    pub fn shift(&mut self, term: TermId, offset: i64) -> TermId {
        let span = self[term].span;
        let literal = |id: TermId| {
            self.integer(id).filter(|_| matches!(self[id].node, Node::Number(_) | Node::Whole(_)))
        };
        let (rest, offset) = match self[term].node {
            _ if let Some(value) = literal(term) => return self.whole(value + offset, span),
            Node::Binary(Operator::Add, a, b) if let Some(b) = literal(b) => (a, offset + b),
            Node::Binary(Operator::Subtract, a, b) if let Some(b) = literal(b) => (a, offset - b),
            _ => (term, offset),
        };
        if offset == 0 {
            return rest;
        }
        let size = self.whole(offset.abs(), span);
        self.binary(if offset < 0 { Operator::Subtract } else { Operator::Add }, rest, size, span)
    }
}

impl<'a> std::ops::Index<TermId> for Terms<'a> {
    type Output = Term<'a>;

    fn index(&self, id: TermId) -> &Term<'a> {
        &self.0[id.0 as usize]
    }
}

impl std::ops::IndexMut<TermId> for Terms<'_> {
    fn index_mut(&mut self, id: TermId) -> &mut Self::Output {
        &mut self.0[id.0 as usize]
    }
}
