//! The tree that both grammars give. Precedence is settled in it, and names are not yet resolved.

use crate::foreign::arena::arena;
use crate::foreign::report::Span;
use crate::foreign::{Grammar, Tolerance};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Model<'a> {
    pub grammar: Grammar,
    pub statements: Vec<Statement<'a>>,
    /// Kept flat, so that dropping a long sum needs no recursion.
    pub expressions: Expressions<'a>,
    /// Every name that the file may declare, which a name of our making must avoid.
    pub names: FxHashSet<&'a str>,
}

arena!(ExprId in Expressions of Expr);

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A name with up to two dimensions.
pub struct Head<'a> {
    pub name: Name<'a>,
    pub dimensions: Vec<ExprId>,
}

pub enum Statement<'a> {
    Constant(Head<'a>, ExprId),
    Variable(Variable<'a>),
    Alias(Name<'a>, ExprId),
    Function(Function<'a>),
    /// The name is our keyword for its sense.
    Objective(Name<'static>, ExprId),
    Holds(Condition<'a>, Span),
    /// Minibex's `name = value`: an equation if the name is known, and otherwise an alias.
    Equate(Name<'a>, ExprId, Span),
    /// RealPaver's `guard -> body`.
    Implication(Condition<'a>, Condition<'a>, Span),
    Integer(ExprId, Span),
    For(Iteration<'a>, Vec<Statement<'a>>),
    /// A declaration with an error. Uses of its name cause no further errors.
    Broken(Name<'a>),
}

impl<'a> Statement<'a> {
    /// The name that it declares, or may.
    pub fn declared_name(&self) -> Option<Name<'a>> {
        match self {
            Self::Constant(head, _) | Self::Variable(Variable { head, .. }) => Some(head.name),
            Self::Alias(name, _) | Self::Equate(name, ..) | Self::Broken(name) => Some(*name),
            Self::Function(function) => Some(function.name),
            _ => None,
        }
    }
}

pub enum Condition<'a> {
    Relation(ExprId, &'static str, ExprId),
    /// The first value lies in the second, which is an interval or a number.
    Within(ExprId, ExprId),
    /// The named variable lies in an interval or equals a number.
    Takes(Name<'a>, ExprId),
    /// Alternatives, each made of conditions that all hold. None of these lists is empty.
    Any(Vec<Vec<Condition<'a>>>),
}

pub struct Variable<'a> {
    pub head: Head<'a>,
    pub integer: bool,
    pub domain: Option<ExprId>,
    /// That it takes one of the numbers and intervals of RealPaver's `{…}`, in place of a domain.
    pub set: Option<Condition<'a>>,
    pub tolerance: Option<Tolerance>,
}

pub struct Function<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Head<'a>>,
    pub locals: Vec<(Name<'a>, ExprId)>,
    pub result: ExprId,
}

/// `index = first:last`, with both ends included.
pub struct Iteration<'a> {
    pub index: Name<'a>,
    pub range: [ExprId; 2],
    /// Whether each turn must be translated apart, since one text cannot stand for them all.
    pub unrolled: bool,
}

pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub enum ExprKind<'a> {
    Number(&'a str),
    /// The bits of a finite double that is not negative.
    Bits(u64),
    Pi,
    Infinity,
    Name(&'a str),
    Negate(ExprId),
    Binary(Operator, ExprId, ExprId),
    Transpose(ExprId),
    /// A function that our language has, under its name there, or Minibex's `chi` or `diff`.
    Builtin(&'static str, Box<[ExprId]>),
    /// `base(…)`: a call if the base names a function, and otherwise indices from 1.
    Apply(ExprId, Box<[Selection]>),
    /// `base[…]`, from 0.
    Index(ExprId, Selection),
    /// Blocks joined along an axis: one under another for 0, and side by side for 1.
    Join(usize, Box<[ExprId]>),
    Sum(Box<Iteration<'a>>, ExprId),
    Interval(ExprId, ExprId),
    /// A centre and a radius.
    Ball(ExprId, ExprId),
    /// A point of an interval: its `inf`, `mid` or `sup`.
    Point(&'static str, ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy)]
pub enum Selection {
    All,
    One(ExprId),
    Range(ExprId, ExprId),
}
