//! The syntax tree.

use crate::diagnostics::Place;
use crate::tokens::Text;
use icp_interval::tables::{Relation, Sense, Type};
use icp_interval::{Binary, Unary};
use std::cell::Cell;

pub(crate) struct System {
    pub(crate) header: Header,
    pub(crate) name: String,
    pub(crate) body: Vec<Statement>,
    /// How many statements, at the start of the body, were written before the system and are shared.
    pub(crate) shared: usize,
    pub(crate) fingerprint: u64,
    /// How many tokens its body has.
    pub(crate) size: usize,
}

/// The Rust before a system's braces, which passes through to its struct.
#[derive(Clone, Default)]
pub struct Header {
    /// Doc comments included.
    pub attributes: Vec<Attribute>,
    /// The place of each token of the visibility. The macro checks them, and the compiler does not.
    pub visibility: Vec<Place>,
    /// The system's name.
    pub name: Place,
}

/// `#[…]`, or a doc comment.
#[derive(Clone)]
pub struct Attribute {
    /// Its first word, such as `doc` or `cfg`.
    pub name: String,
    /// The bracketed part.
    pub place: Place,
}

pub(crate) struct Name {
    pub(crate) place: Place,
    pub(crate) text: Text,
    /// Filled in by the check, unless that reports an error.
    pub(crate) meaning: Cell<Option<Meaning>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// One of the user's declarations, by number.
    Symbol(u32),
    Constant(Named),
    ImaginaryUnit,
    /// `inf` as the whole of a range's bound.
    Infinity,
    Function(Builtin),
}

/// A constant that needs no declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Named {
    Pi,
    Tau,
    E,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Builtin {
    Unary(Unary),
    Binary(Binary),
    Square,
    /// `powi`, whose exponent must be a whole constant.
    WholePower,
    Part(Part),
    Matrix(MatrixFunction),
    Derivative,
}

impl Builtin {
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Binary(_) | Self::WholePower | Self::Derivative => 2,
            Self::Matrix(MatrixFunction::Dot | MatrixFunction::Cross) => 2,
            _ => 1,
        }
    }
}

/// A function that takes a complex number apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Real,
    Imaginary,
    Conjugate,
    Argument,
}

/// A function of whole vectors or matrices.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MatrixFunction {
    Length,
    Dot,
    Cross,
    Norm,
    Transpose,
    Determinant,
    Trace,
}

pub(crate) enum Statement {
    /// An angle has no range.
    Variable(Head, Option<Range>),
    Parameter(Head),
    /// Loaded text may leave the value out, for the caller to supply.
    Constant(Head, Option<Expr>),
    Let(Binding),
    Assign(Assignment),
    Function(Function),
    For(Loop<Vec<Statement>>),
    If(Branches<Vec<Statement>>),
    /// A condition that must hold, such as one relation or one range.
    Holds(Expr),
    /// This and the objective have the place of their keyword.
    Quantified(Quantifier, Place, Loop<Vec<Statement>>),
    Objective(Sense, Place, Expr),
    /// A declaration with a syntax error. Its names count as declared, to spare further errors.
    Broken(Vec<Name>),
}

impl Statement {
    /// The names that it declares, or was meant to.
    pub(crate) fn declared(&self) -> &[Name] {
        std::slice::from_ref(match self {
            Self::Variable(head, _) | Self::Parameter(head) | Self::Constant(head, _) => &head.name,
            Self::Let(Binding { name, .. }) | Self::Function(Function { name, .. }) => name,
            Self::Broken(names) => return names,
            _ => return &[],
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    ForAll,
    Exists,
}

/// The start of a declaration: `x[N][M]`, with its doc comments.
pub(crate) struct Head {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) name: Name,
    /// A constant may leave a length to its value, as in `const time[];`.
    pub(crate) dimensions: Vec<Option<Expr>>,
    pub(crate) kind: Type,
}

pub(crate) struct Binding {
    pub(crate) name: Name,
    pub(crate) mutable: bool,
    pub(crate) value: Expr,
}

/// `name[i][j] = value`, or the same with `+=` or its kin.
pub(crate) struct Assignment {
    pub(crate) name: Name,
    pub(crate) indices: Vec<Expr>,
    pub(crate) operator: Option<Operator>,
    /// The place of the sign.
    pub(crate) sign: Place,
    pub(crate) value: Expr,
}

pub(crate) struct Function {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Expr,
}

pub(crate) struct Branches<T> {
    pub(crate) cases: Vec<(Expr, T)>,
    pub(crate) otherwise: Option<T>,
}

pub(crate) struct Range {
    pub(crate) start: Option<Expr>,
    pub(crate) end: Option<Expr>,
    pub(crate) inclusive: bool,
    pub(crate) place: Place,
}

impl Range {
    /// The lower and the upper bound. One that the check has found to be infinite is none.
    pub(crate) fn bounds(&self) -> [Option<&Expr>; 2] {
        let is_infinity =
            |(_, name): (_, &Name)| matches!(name.meaning.get(), Some(Meaning::Infinity));
        let is_finite = |bound: &&Expr| !bound.signed_name().is_some_and(is_infinity);
        [&self.start, &self.end].map(|bound| bound.as_ref().filter(is_finite))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparison {
    /// `==`, `<` or `<=`.
    Direct(Relation),
    /// `>` or `>=`, which is this relation with the sides exchanged.
    Mirrored(Relation),
    NotEqual,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
}

/// An operand and the operator before it. The first of a chain has `Add`, `Multiply`, `And` or `Or`.
pub(crate) type Link = (Operator, Expr);

pub(crate) struct Expr {
    pub(crate) place: Place,
    pub(crate) kind: Kind,
}

impl Expr {
    /// For `name` or `-name`, whether it has the minus, and the name.
    pub(crate) fn signed_name(&self) -> Option<(bool, &Name)> {
        let (has_minus, unsigned) = match &self.kind {
            Kind::Negate(operand) => (true, &operand.kind),
            kind => (false, kind),
        };
        let Kind::Name(name) = unsigned else { return None };
        Some((has_minus, name))
    }
}

/// A decimal literal: `digits` times ten to the `exponent`.
pub(crate) struct Decimal {
    pub(crate) digits: String,
    pub(crate) exponent: i64,
}

/// Finite floats in row-major order, which fill the dimensions. A scalar has no dimension.
pub(crate) struct Floats {
    pub(crate) dimensions: Vec<usize>,
    pub(crate) values: Vec<f64>,
}

/// Its size decides the memory that a long file takes, so the larger kinds are boxed.
pub(crate) enum Kind {
    Integer(i64),
    Decimal(Box<Decimal>),
    /// Supplied by the caller.
    #[cfg_attr(not(feature = "load"), expect(dead_code))]
    Floats(Box<Floats>),
    Name(Name),
    Index(Box<[Expr; 2]>),
    Array(Vec<Expr>),
    /// `[entry for i in range if filter]`.
    Comprehension(Box<Loop<Expr>>),
    Negate(Box<Expr>),
    Sum(Vec<Link>),
    Product(Vec<Link>),
    Power(Box<[Expr; 2]>),
    Call(Box<(Name, Vec<Expr>)>),
    /// `sum(…)` with `Add`, or `product(…)` with `Multiply`.
    Reduce(Operator, Box<Loop<Expr>>),
    /// Statements that only name and assign values, and then a value.
    Block(Box<(Vec<Statement>, Expr)>),
    If(Box<Branches<Expr>>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// `a == b within tolerance`.
    Near(Box<[Expr; 3]>),
    Logic(Vec<Link>),
    Not(Box<Expr>),
    InRange(Box<Expr>, Box<Range>),
    /// `any(…)`, `all(…)` or `at_least(…)`, whose body is a condition.
    Count(Box<Quorum>, Box<Loop<Expr>>),
}

/// How many turns of a loop must satisfy a condition.
pub(crate) enum Quorum {
    Any,
    All,
    AtLeast(Expr),
}

/// `j in range if filter, body`. In a statement it has no filter.
pub(crate) struct Loop<T> {
    pub(crate) index: Name,
    pub(crate) range: Range,
    pub(crate) filter: Option<Expr>,
    pub(crate) body: T,
}
