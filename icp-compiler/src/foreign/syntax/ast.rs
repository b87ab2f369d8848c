//! The tree that both grammars give. Precedence is settled in it, and names are not yet resolved.

use crate::foreign::report::Span;
use crate::foreign::{Grammar, Tolerance};
use rustc_hash::FxHashSet;

pub struct Model<'a> {
    pub grammar: Grammar,
    pub statements: Vec<Statement<'a>>,
    /// Kept flat, so that dropping a long sum needs no recursion.
    pub expressions: Vec<Expr<'a>>,
    /// Every name that the file may declare, which a name of our making must avoid.
    pub names: FxHashSet<&'a str>,
}

impl Model<'_> {
    pub fn new(grammar: Grammar) -> Self {
        let names = FxHashSet::default();
        Self { grammar, statements: Vec::new(), expressions: Vec::new(), names }
    }
}

#[derive(Clone, Copy)]
pub struct ExprId(pub u32);

impl<'a> std::ops::Index<ExprId> for Model<'a> {
    type Output = Expr<'a>;

    fn index(&self, id: ExprId) -> &Expr<'a> {
        &self.expressions[id.0 as usize]
    }
}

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
    Constant {
        head: Head<'a>,
        value: ExprId,
    },
    Variable(Variable<'a>),
    Alias {
        name: Name<'a>,
        value: ExprId,
    },
    Function(Function<'a>),
    Objective {
        sense: Sense,
        value: ExprId,
        span: Span,
    },
    Relation {
        left: ExprId,
        comparison: &'static str,
        right: ExprId,
        span: Span,
    },
    /// Minibex's `name = value`: an equation if the name is known, and otherwise an alias.
    Equate {
        name: Name<'a>,
        value: ExprId,
        span: Span,
    },
    Within {
        value: ExprId,
        interval: ExprId,
        span: Span,
    },
    /// RealPaver's `guard -> body`.
    Implication {
        pair: Box<[Statement<'a>; 2]>,
        span: Span,
    },
    /// The variables have the values of some row. Those come row by row, and fill the last.
    Table {
        names: Vec<Name<'a>>,
        values: Vec<ExprId>,
        span: Span,
    },
    /// The variable lies in the interval of some piece whose constraint holds.
    Piecewise {
        name: Name<'a>,
        pieces: Vec<(ExprId, Statement<'a>)>,
        span: Span,
    },
    Integer {
        value: ExprId,
        span: Span,
    },
    For {
        iteration: Iteration<'a>,
        body: Vec<Statement<'a>>,
    },
    /// A declaration with an error. Uses of its name cause no further errors.
    Broken(Name<'a>),
}

impl<'a> Statement<'a> {
    /// The name that it declares, or may.
    pub fn declared_name(&self) -> Option<Name<'a>> {
        match self {
            Self::Constant { head, .. } | Self::Variable(Variable { head, .. }) => Some(head.name),
            Self::Alias { name, .. } | Self::Equate { name, .. } | Self::Broken(name) => {
                Some(*name)
            }
            Self::Function(function) => Some(function.name),
            _ => None,
        }
    }
}

pub struct Variable<'a> {
    pub head: Head<'a>,
    pub integer: bool,
    pub domain: Option<ExprId>,
    /// The numbers and intervals of RealPaver's `{…}`, in place of a domain.
    pub set: Vec<ExprId>,
    pub tolerance: Option<Tolerance>,
}

pub struct Function<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Head<'a>>,
    pub locals: Vec<(Name<'a>, ExprId)>,
    pub result: ExprId,
}

#[derive(Clone, Copy)]
pub enum Sense {
    Minimize,
    Maximize,
}

/// `index = first:last`, with both ends included.
pub struct Iteration<'a> {
    pub index: Name<'a>,
    pub first: ExprId,
    pub last: ExprId,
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
    /// A function that our language has, under its name there, or Minibex's `chi`.
    Builtin(&'static str, Box<[ExprId]>),
    /// `base(…)`: a call if the base names a function, and otherwise indices from 1.
    Apply(ExprId, Box<[Selection]>),
    /// `base[…]`, from 0.
    Index(ExprId, Selection),
    Row(Box<[ExprId]>),
    Column(Box<[ExprId]>),
    Sum(Box<Iteration<'a>>, ExprId),
    Interval(ExprId, ExprId),
    /// A centre and a radius.
    Ball(ExprId, ExprId),
    Point(Point, ExprId),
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

/// A point of an interval.
#[derive(Clone, Copy)]
pub enum Point {
    Lower,
    Middle,
    Upper,
}
