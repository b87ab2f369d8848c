//! The kinds of node in a program, and what each sweep does at one.

use icp_interval::tables::Source;
use icp_interval::{
    Enclosure, Exact, Interval, IntervalExt, MAX_INPUTS, Number, Op, Regularity, Reversible, Shape,
    Weight,
};
/// A cell with a coefficient, whose size is between 10⁻³⁰⁰ and 10³⁰⁰.
#[derive(Clone, Copy)]
pub struct Addend {
    pub weight: Weight,
    /// A float in the coefficient.
    pub nearest: f64,
    pub cell: u32,
    pub(crate) negative: bool,
    unit: bool,
}

impl Addend {
    #[inline(always)]
    pub fn times<N: Number>(&self, x: N) -> N {
        self.signed(if self.unit { x } else { x.scale(self.weight.size) })
    }

    /// Encloses the values that its coefficient takes into `product`.
    #[inline(always)]
    pub(crate) fn divides<N: Reversible>(&self, product: N) -> N {
        self.signed(if self.unit { product } else { product.unscale(self.weight.size) })
    }

    /// Adds the addends to `sum`. It is a loop, since the compiler does not inline the closure of a fold here.
    #[inline(always)]
    pub(crate) fn sum<N: Value>(mut sum: N, addends: &[Self], cells: &[N]) -> N {
        for addend in addends {
            sum = sum.add(N::multiple(addend, cells[addend.cell as usize]));
        }
        sum
    }

    /// `x` with the sign of the coefficient.
    #[inline(always)]
    pub fn signed<N: Number>(&self, x: N) -> N {
        if self.negative { x.neg() } else { x }
    }

    #[inline(always)]
    pub fn coefficient(&self) -> Interval {
        self.signed(self.weight.size)
    }
}

/// A constant plus multiples of cells.
#[derive(Clone)]
pub struct Sum {
    pub constant: Interval,
    /// The addends, the positive ones first. No cell occurs twice.
    pub addends: Box<[Addend]>,
    pub(crate) positives: usize,
    /// The greatest [`Weight::floor`].
    pub(crate) floor: f64,
}

impl Sum {
    /// Takes cells with their coefficients, the positive ones first.
    pub(crate) fn new(
        constant: Interval,
        addends: impl ExactSizeIterator<Item = (u32, Interval)>,
    ) -> Self {
        let count = addends.len();
        let addend = |(cell, coefficient): (u32, Interval)| Addend {
            weight: Weight::new(coefficient.abs(), count),
            nearest: coefficient.mid(),
            cell,
            negative: coefficient.hi() < 0.0,
            unit: coefficient.abs() == Interval::ONE,
        };
        let addends: Box<[Addend]> = addends.map(addend).collect();
        let positives = addends.partition_point(|addend| !addend.negative);
        let floor = addends.iter().map(|addend| addend.weight.floor()).fold(0.0, f64::max);
        Self { constant, addends, positives, floor }
    }
}

/// A compiled formula, applied to a few cells.
#[derive(Clone)]
pub struct Term {
    pub shape: &'static Shape,
    inputs: [u32; MAX_INPUTS],
    pub constants: Box<[Interval]>,
}

impl Term {
    pub(crate) fn new(shape: &'static Shape, cells: &[u32], constants: Box<[Interval]>) -> Self {
        let inputs = std::array::from_fn(|slot| cells.get(slot).copied().unwrap_or(0));
        Self { shape, inputs, constants }
    }

    /// The cells that the term reads. No cell occurs twice.
    #[inline(always)]
    pub fn inputs(&self) -> &[u32] {
        &self.inputs[..self.shape.inputs]
    }
}

/// How a cell gets its value from earlier ones.
///
/// The last three kinds are those of logic. No constraint of a program reads them, so only a judge of
/// its clauses evaluates them.
#[derive(Clone)]
pub enum Node {
    Sum(Sum),
    Term(Term),
    /// One operation, whose registers are cells. It takes no constant, and needs no compiled code.
    Op(Op),
    /// The branch whose condition holds. The conditions are clauses.
    Choice {
        conditions: [usize; 2],
        branches: [Source; 2],
    },
    /// The entry of an array at the index in a cell.
    Entry {
        index: usize,
        entries: Box<[Source]>,
    },
    /// The variable of a quantifier, which is this unknown.
    Quantified(usize),
}

/// A node's derivative in each of its inputs. Those of a sum are its coefficients, and are not kept.
pub type Partials<N> = [N; MAX_INPUTS];

/// The table of constants of a [`Node::Op`].
pub fn no_constants(_: usize) -> Interval {
    unreachable!("the constants of a program's operations are cells")
}

const OF_LOGIC: &str = "only a judge evaluates the nodes of logic";

/// A kind of number in which nodes are evaluated and differentiated.
pub trait Value: Number + PartialEq {
    /// What stands for a derivative where the function has no value.
    const UNDEFINED: Self;

    fn is_undefined(self) -> bool;
    fn multiple(addend: &Addend, x: Self) -> Self;
    /// A term's value and its partial derivatives, by its compiled code.
    fn differentiate(term: &Term, cells: &[Self], partials: &mut [Self]) -> Self;
    /// A partial derivative, as the chain rule may use it.
    fn as_slope(self) -> Self;
}

impl Value for Interval {
    const UNDEFINED: Self = Self::EMPTY;

    #[inline(always)]
    fn is_undefined(self) -> bool {
        self.is_empty()
    }

    #[inline(always)]
    fn multiple(addend: &Addend, x: Self) -> Self {
        addend.times(x)
    }

    #[inline(always)]
    fn differentiate(term: &Term, cells: &[Self], partials: &mut [Self]) -> Self {
        (term.shape.gradient)(cells, term.inputs(), &term.constants, partials)
    }

    /// Where a function has a value but no derivative, any slope may occur.
    #[inline(always)]
    fn as_slope(self) -> Self {
        if self.is_empty() { Self::ENTIRE } else { self }
    }
}

impl Value for f64 {
    const UNDEFINED: Self = Self::NAN;

    #[inline(always)]
    fn is_undefined(self) -> bool {
        self.is_nan()
    }

    #[inline(always)]
    fn multiple(addend: &Addend, x: Self) -> Self {
        addend.nearest * x
    }

    #[inline(always)]
    fn differentiate(term: &Term, cells: &[Self], partials: &mut [Self]) -> Self {
        (term.shape.float_gradient)(cells, term.inputs(), &term.constants, partials)
    }

    #[inline(always)]
    fn as_slope(self) -> Self {
        self
    }
}

/// These are not inlined, so that the sweeps stay small where there are only sums and terms.
#[inline(never)]
fn apply<N: Number>(op: Op, at: &dyn Fn(usize) -> N) -> N {
    op.apply(at, no_constants)
}

#[inline(never)]
fn differentiate<N: Number>(op: Op, cells: &[N], partials: &mut Partials<N>) -> N {
    let value = apply(op, &|cell| cells[cell]);
    [partials[0], partials[1]] = op.partials(|cell| cells[cell], no_constants, value);
    value
}

impl Node {
    /// The cells that the node reads. A node of logic lists none here.
    #[inline]
    pub fn inputs(&self) -> impl Iterator<Item = usize> + Clone {
        let (addends, inputs, op): (&[Addend], &[u32], Op) = match self {
            Self::Sum(sum) => (&sum.addends, &[], Op::Input(0)),
            Self::Term(term) => (&[], term.inputs(), Op::Input(0)),
            Self::Op(op) => (&[], &[], *op),
            _ => (&[], &[], Op::Input(0)),
        };
        let cells = addends.iter().map(|addend| addend.cell).chain(inputs.iter().copied());
        cells.map(|cell| cell as usize).chain(op.operands())
    }

    /// The node's constants. For a sum, they are its constant and then each coefficient.
    pub(crate) fn constants(&self) -> impl Iterator<Item = Interval> {
        let (own, addends): (&[Interval], &[Addend]) = match self {
            Self::Sum(sum) => (std::slice::from_ref(&sum.constant), &sum.addends),
            Self::Term(term) => (&term.constants, &[]),
            _ => (&[], &[]),
        };
        own.iter().copied().chain(addends.iter().map(Addend::coefficient))
    }

    /// The operations of a term, or the one that it is. A sum lists none.
    pub fn ops(&self) -> &[Op] {
        match self {
            Self::Term(term) => term.shape.ops,
            Self::Op(op) => std::slice::from_ref(op),
            _ => &[],
        }
    }

    pub fn is_logic(&self) -> bool {
        !matches!(self, Self::Sum(_) | Self::Term(_) | Self::Op(_))
    }

    /// Replaces each input by the cell that `to` gives for it.
    pub(crate) fn rename(&mut self, to: &dyn Fn(usize) -> u32) {
        match self {
            Self::Sum(sum) => sum.addends.iter_mut().for_each(|a| a.cell = to(a.cell as usize)),
            Self::Term(term) => {
                let inputs = &mut term.inputs[..term.shape.inputs];
                inputs.iter_mut().for_each(|input| *input = to(*input as usize));
            }
            Self::Op(op) => *op = op.map(|cell| to(cell) as usize),
            _ => unreachable!("{OF_LOGIC}"),
        }
    }

    /// A rough count of the operations in one evaluation.
    #[inline]
    pub fn cost(&self) -> u32 {
        2 + match self {
            Self::Sum(sum) => sum.addends.len() as u32,
            Self::Term(term) => term.shape.cost,
            Self::Op(op) => op.cost(),
            _ => 0,
        }
    }

    /// The natural extension.
    #[inline]
    pub fn value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Sum(sum) => Addend::sum(sum.constant, &sum.addends, cells),
            Self::Term(term) => (term.shape.value)(cells, term.inputs(), &term.constants),
            Self::Op(op) => apply(*op, &|cell| cells[cell]),
            _ => unreachable!("{OF_LOGIC}"),
        }
    }

    /// The natural extension, as a point wherever every step is exact.
    pub fn exact_value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Sum(sum) => sum.addends.iter().fold(sum.constant, |total, addend| {
                total + Exact(addend.coefficient()).mul(Exact(cells[addend.cell as usize])).0
            }),
            Self::Term(term) => (term.shape.exact)(cells, term.inputs(), &term.constants),
            Self::Op(op) => op.apply(|cell| Exact(cells[cell]), no_constants).0,
            _ => unreachable!("{OF_LOGIC}"),
        }
    }

    /// What is certain of this node alone, whatever made its inputs.
    #[inline]
    pub fn regularity(&self, cells: &[Interval]) -> Regularity {
        match self {
            Self::Term(term) if !term.shape.smooth => {
                (term.shape.regularity)(cells, term.inputs(), &term.constants)
            }
            Self::Op(op) => op.regularity(|cell| cells[cell]),
            _ => Regularity::Smooth,
        }
    }

    /// Two parallel planes that hold the graph of a term or an operation.
    #[inline]
    pub fn enclose(&self, cells: &[Interval]) -> Enclosure {
        match self {
            Self::Term(term) => (term.shape.enclose)(cells, term.inputs(), &term.constants),
            Self::Op(op) => Enclosure::of_op(*op, &|cell| cells[cell]),
            _ => unreachable!("a sum is a plane, and {OF_LOGIC}"),
        }
    }

    /// Evaluates the node, and writes its partial derivatives.
    #[inline(always)]
    pub fn differentiate<N: Value>(&self, cells: &[N], partials: &mut Partials<N>) -> N {
        match self {
            Self::Sum(sum) => Addend::sum(N::constant(sum.constant), &sum.addends, cells),
            Self::Term(term) => N::differentiate(term, cells, partials),
            Self::Op(op) => differentiate(*op, cells, partials),
            _ => unreachable!("{OF_LOGIC}"),
        }
    }

    /// The chain rule, in either direction: gives `each` every input, with the derivative in it times
    /// what `factor` gives for it. An input for which that is `None` is left out.
    #[inline(always)]
    pub fn chain<N: Value>(
        &self,
        partials: &Partials<N>,
        factor: impl Fn(usize) -> Option<N>,
        mut each: impl FnMut(usize, N),
    ) {
        let mut link = |input: usize, partial: N| {
            if let Some(factor) = factor(input) {
                each(input, factor.mul(partial.as_slope()));
            }
        };
        match self {
            Self::Sum(sum) => {
                for addend in &sum.addends {
                    if let Some(factor) = factor(addend.cell as usize) {
                        each(addend.cell as usize, N::multiple(addend, factor));
                    }
                }
            }
            Self::Term(term) => {
                term.inputs().iter().zip(partials).for_each(|(&i, &p)| link(i as usize, p))
            }
            _ => self.inputs().zip(partials).for_each(|(input, &partial)| link(input, partial)),
        }
    }
}
