//! The two kinds of node in a network.

use icp_interval::{
    Exact, Interval, IntervalExt, Lanes, MAX_INPUTS, Number, Pack, Regularity, Shape, Summation,
    Weight,
};

/// A cell with a coefficient, whose size is between 10⁻³⁰⁰ and 10³⁰⁰.
#[derive(Clone, Copy)]
pub struct Addend {
    pub weight: Weight,
    /// A float in the coefficient.
    pub nearest: f64,
    pub cell: u32,
    pub negative: bool,
    unit: bool,
}

impl Addend {
    #[inline(always)]
    pub fn times(&self, x: Interval) -> Interval {
        let scaled = if self.unit { x } else { x.scaled(self.weight.size) };
        if self.negative { -scaled } else { scaled }
    }

    /// Encloses the values that its coefficient takes into `product`.
    pub fn divides(&self, product: Interval) -> Interval {
        let size = if self.unit { product } else { product / self.weight.size };
        if self.negative { -size } else { size }
    }

    /// A loop, since the compiler does not inline the closure of a fold here.
    #[inline(always)]
    pub fn sum(mut sum: Interval, addends: &[Self], cells: &[Interval]) -> Interval {
        for addend in addends {
            sum += addend.times(cells[addend.cell as usize]);
        }
        sum
    }

    /// `x` with the sign of the coefficient.
    #[inline(always)]
    pub fn signed<L: Lanes>(&self, x: L) -> L {
        if self.negative { x.neg() } else { x }
    }

    #[inline(always)]
    pub fn coefficient(&self) -> Interval {
        if self.negative { -self.weight.size } else { self.weight.size }
    }
}

#[derive(Clone)]
pub struct Sum {
    pub constant: Interval,
    /// The positive ones first. No cell occurs twice.
    pub addends: Box<[Addend]>,
    pub positives: usize,
    /// The greatest [`Weight::floor`].
    pub floor: f64,
}

impl Sum {
    /// Takes cells with their coefficients, the positive ones first.
    pub fn new(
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
        Self {
            constant,
            positives: addends.partition_point(|addend| !addend.negative),
            floor: addends.iter().map(|addend| addend.weight.floor()).fold(0.0, f64::max),
            addends,
        }
    }

    #[inline]
    pub fn value(&self, cells: &[Interval]) -> Interval {
        Addend::sum(self.constant, &self.addends, cells)
    }

    /// Adds it up in every lane.
    #[inline(always)]
    pub fn running<L: Lanes>(&self, cells: &[Pack]) -> L::Sum {
        let (positive, negative) = self.addends.split_at(self.positives);
        let mut running = L::Sum::begin(self.constant, Weight::rounding(self.addends.len()));
        for addend in positive {
            running = running.include(L::load(&cells[addend.cell as usize]), &addend.weight);
        }
        for addend in negative {
            running = running.include(L::load(&cells[addend.cell as usize]).neg(), &addend.weight);
        }
        running
    }

    /// The same with each step rounded outward, keeping the sum before each addend in `partials`.
    #[inline(always)]
    pub fn partial_sums<L: Lanes>(&self, cells: &[Pack], partials: &mut [Pack]) -> L {
        let mut total = L::constant(self.constant);
        for (addend, partial) in self.addends.iter().zip(partials) {
            *partial = total.store();
            let x = addend.signed(L::load(&cells[addend.cell as usize]));
            total = total.add_scaled(x, addend.weight.size);
        }
        total
    }
}

#[derive(Clone)]
pub struct Term {
    pub shape: &'static Shape,
    inputs: [u32; MAX_INPUTS],
    pub constants: Box<[Interval]>,
}

impl Term {
    pub fn new(shape: &'static Shape, cells: &[u32], constants: Box<[Interval]>) -> Self {
        Self {
            shape,
            inputs: std::array::from_fn(|slot| cells.get(slot).copied().unwrap_or(0)),
            constants,
        }
    }

    /// No cell occurs twice.
    #[inline(always)]
    pub fn inputs(&self) -> &[u32] {
        &self.inputs[..self.shape.inputs]
    }
}

#[derive(Clone)]
pub enum Node {
    Sum(Sum),
    Term(Term),
}

impl Node {
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        let (addends, inputs): (&[Addend], &[u32]) = match self {
            Self::Sum(sum) => (&sum.addends, &[]),
            Self::Term(term) => (&[], term.inputs()),
        };
        addends.iter().map(|addend| addend.cell).chain(inputs.iter().copied()).map(|c| c as usize)
    }

    /// For a sum, its constant and then each coefficient.
    pub fn constants(&self) -> impl Iterator<Item = Interval> {
        let (own, addends): (&[Interval], &[Addend]) = match self {
            Self::Sum(sum) => (std::slice::from_ref(&sum.constant), &sum.addends),
            Self::Term(term) => (&term.constants, &[]),
        };
        own.iter().copied().chain(addends.iter().map(Addend::coefficient))
    }

    /// The same node, with each input replaced by its entry in `cells`.
    pub fn reading(&self, cells: &[u32]) -> Self {
        let mut node = self.clone();
        match &mut node {
            Self::Sum(sum) => sum.addends.iter_mut().for_each(|a| a.cell = cells[a.cell as usize]),
            Self::Term(term) => {
                let inputs = &mut term.inputs[..term.shape.inputs];
                inputs.iter_mut().for_each(|input| *input = cells[*input as usize]);
            }
        }
        node
    }

    #[inline]
    pub fn value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Sum(sum) => sum.value(cells),
            Self::Term(term) => (term.shape.value)(cells, term.inputs(), &term.constants),
        }
    }

    /// A rough count of the operations in one evaluation.
    pub fn cost(&self) -> u32 {
        match self {
            Self::Sum(sum) => 2 + sum.addends.len() as u32,
            Self::Term(term) => 2 + term.shape.cost,
        }
    }

    /// The value, as a point wherever every step is exact.
    pub fn exact_value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Term(term) => (term.shape.exact)(cells, term.inputs(), &term.constants),
            Self::Sum(sum) => sum.addends.iter().fold(sum.constant, |total, addend| {
                total + Exact(addend.coefficient()).mul(Exact(cells[addend.cell as usize])).0
            }),
        }
    }

    #[inline]
    pub fn regularity(&self, cells: &[Interval]) -> Regularity {
        match self {
            Self::Term(term) if !term.shape.smooth => {
                (term.shape.regularity)(cells, term.inputs(), &term.constants)
            }
            _ => Regularity::Smooth,
        }
    }
}
