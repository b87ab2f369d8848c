//! A small system as one straight-line program, with its Jacobian.
//!
//! The compiler makes the [`Listing`]. There are two ways to run one, and both are a [`Code`]: the
//! Rust that the macro writes from it, and the [`Interpreter`].

mod interpreter;
mod line;
mod watch;

pub use interpreter::{Interpreted, Interpreter};
pub use line::{Line, RowJob};
pub use watch::{LaneWatch, Watch};

use crate::Interval;
use crate::backend::{Backend, Job};
use crate::lanes::{Lanes, Pack};
use crate::number::{Number, Op, Register, Regularity};
use std::borrow::Cow;

/// The most variables of a system that has a listing. Its linear algebra is dense and unrolled.
pub const SMALL_VARIABLES: usize = 6;

/// The most rows of a listing.
pub const SMALL_ROWS: usize = 12;

/// The operations of a system that has real variables, as many equations, and perhaps inequalities.
///
/// Each of its two programs begins with its inputs in order, so that an input's register is its slot.
/// Every operation of the system that may be undefined is there, even if no row reads it.
#[derive(Clone)]
pub struct Listing {
    /// The number of variables. The rows begin with as many equations.
    pub variables: usize,
    /// What depends on the parameters alone, which are its inputs.
    pub prelude: Cow<'static, [Op]>,
    /// The registers of the prelude that the body reads: the *fixed* values.
    pub fixed: Cow<'static, [Register]>,
    /// The rest. Its inputs are the variables and then the fixed values.
    pub body: Cow<'static, [Op]>,
    /// How much of the body the rows need. The derivatives come after that.
    pub first_derivative: usize,
    /// The register of each row. An inequality asks that it is at most zero, or below zero.
    pub rows: Cow<'static, [Register]>,
    /// The register of each row's derivative in each variable, row by row.
    pub slopes: Cow<'static, [Register]>,
    /// Functions that several rows read, in ascending order. In the linear rows each one's error is an unknown
    /// after the variables, so that it cancels when they are combined.
    pub shared: Cow<'static, [Register]>,
    /// The constants that the operations of both programs take.
    pub constants: Cow<'static, [Interval]>,
}

impl Listing {
    /// The values that satisfy a row. Zero is among them even for a strict inequality.
    #[inline(always)]
    pub fn target(row: usize, variables: usize) -> Interval {
        if row < variables { Interval::ZERO } else { Interval::NON_POSITIVE }
    }
}

/// A kind of number that a listing runs on.
pub trait Running: Number {
    /// How a fixed value is kept for it. Each lane has its own.
    type Fixed: Copy;
    /// What the interpreter keeps it in.
    type Cell: Copy;

    /// Reads a fixed value.
    fn fixed(value: &Self::Fixed) -> Self;
    /// Reads a register of the interpreter.
    fn read(cells: &[Self::Cell], register: Register) -> Self;
    /// The inverse of `read`.
    fn write(self, cells: &mut [Self::Cell], register: Register);
    /// The interpreter's listing, and its memory for this kind.
    fn parts(own: &mut Interpreter) -> (&Listing, &mut [Self::Cell]);

    /// Runs the body up to `end`, from the inputs in the registers.
    fn interpret(own: &mut Interpreter, end: usize);
}

/// The sweeps over one listing. Generated code has no use for `own`.
pub trait Code {
    /// The numbers of variables and of rows.
    fn size(own: &Interpreter) -> [usize; 2];

    /// Runs a job that is compiled on this code.
    #[inline(always)]
    fn dispatch<J: Job>(backend: Backend, job: J) -> J::Output {
        backend.run_usual(job)
    }

    /// Writes the fixed values, and returns what is certain of them all.
    fn prelude(
        own: &mut Interpreter,
        parameters: &[Interval],
        fixed: &mut [Interval],
    ) -> Regularity;

    /// Writes the value of each row at `x`.
    fn values<N: Running>(own: &mut Interpreter, x: &[N], fixed: &[N::Fixed], values: &mut [N]);

    /// Writes each row's derivatives too, and shows `watch` every operation that is not smooth everywhere.
    fn jacobian<N: Running, const V: usize>(
        own: &mut Interpreter,
        x: &[N],
        fixed: &[N::Fixed],
        watch: &mut impl Watch<N>,
        values: &mut [N],
        slopes: &mut [[N; V]],
    );

    /// One forward-backward sweep, which narrows `x` and keeps its solutions. Returns the lanes in
    /// which every row can still be satisfied.
    fn revise<L: Lanes>(own: &mut Interpreter, x: &mut [L], fixed: &[Pack]) -> u8;
}
