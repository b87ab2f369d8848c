//! Writes the residuals of a fit as combinations of its linear variables.

use crate::bits::members;
use crate::tuning::fit::DEEPEST_QUOTIENT;
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::{Builder, Linear, Node, Program, add_like_terms, is_coefficient, over, times};

/// A value that is linear in the linear variables. Each addend is a column, a cell of the new program
/// that reads only nonlinear variables, and a factor.
type Separated = Vec<(usize, u32, Interval)>;

/// Writes each cell of a flat program as a combination of the linear variables.
pub(super) struct Separator<'a, 'b> {
    flat: &'a Program,
    builder: &'a mut Builder<'b>,
    values: Vec<Separated>,
    /// The column whose coefficient is 1, which is the last.
    last: usize,
    /// The cell of the number 1.
    one: u32,
}

impl<'a, 'b> Separator<'a, 'b> {
    /// The `builder` of the new program must have begun with the variables.
    pub(super) fn new(flat: &'a Program, linear: &[usize], builder: &'a mut Builder<'b>) -> Self {
        let last = linear.len();
        let one = builder.sum(Linear::constant(Interval::ONE));
        let mut values = vec![Separated::new(); flat.cells];
        for (variable, value) in values[..flat.variables].iter_mut().enumerate() {
            value.push(match linear.iter().position(|&own| own == variable) {
                Some(column) => (column, one, Interval::ONE),
                None => (last, variable as u32, Interval::ONE),
            });
        }
        Self { flat, builder, values, last, one }
    }

    /// Separates a cell, once its inputs have been.
    pub(super) fn separate(&mut self, cell: usize) -> Option<()> {
        if cell < self.flat.variables {
            return Some(());
        }
        self.values[cell] = match *self.flat.node(cell) {
            Node::Sum(ref sum) => {
                let mut total = vec![(self.last, self.one, sum.constant)];
                for addend in &sum.addends {
                    total.extend(scaled(&self.values[addend.cell as usize], addend.coefficient()));
                }
                self.collect(total)?
            }
            Node::Op(Op::Multiply(a, b)) => self.product(self.values[a].clone(), b),
            Node::Op(Op::Divide(a, b)) => {
                let divisor = self.entry(&self.values[b].clone(), self.last)?;
                let reciprocal = self.builder.op(Op::Unary(Unary::Recip, divisor as usize));
                self.multiply(&self.values[a].clone(), &[(self.last, reciprocal, Interval::ONE)])
            }
            Node::Op(op) => {
                let operands =
                    op.operands().map(|at| self.entry(&self.values[at].clone(), self.last));
                let (operands, first) =
                    (operands.collect::<Option<Vec<_>>>()?, op.operands().next());
                let op = op.map(|at| operands[usize::from(Some(at) != first)] as usize);
                vec![(self.last, self.builder.op(op), Interval::ONE)]
            }
            _ => return None,
        };
        Some(())
    }

    /// Rewrites a value with at most one addend in each column.
    fn collect(&mut self, mut value: Separated) -> Option<Separated> {
        value.retain(|addend| addend.2 != Interval::ZERO);
        let columns = value.iter().fold(0_u64, |set, addend| set | 1 << addend.0);
        let single = |column: usize| {
            let mut own = value.iter().filter(|addend| addend.0 == column);
            match (own.next(), own.next()) {
                (Some(&only), None) => Some(only),
                _ => Some((column, self.entry(&value, column)?, Interval::ONE)),
            }
        };
        members(columns).map(single).collect()
    }

    /// A cell for what a value has in one column. It is `None` if a factor is too extreme for a sum.
    fn entry(&mut self, value: &Separated, column: usize) -> Option<u32> {
        let own = value.iter().filter(|addend| addend.0 == column);
        let mut addends = Vec::from_iter(own.map(|&(_, cell, factor)| (cell, factor)));
        add_like_terms(&mut addends);
        let constant = addends.iter().filter(|own| own.0 == self.one).map(|own| own.1).sum();
        addends.retain(|own| own.0 != self.one && own.1 != Interval::ZERO);
        match addends[..] {
            [(cell, factor)] if factor == Interval::ONE && constant == Interval::ZERO => Some(cell),
            _ if addends.iter().any(|own| !is_coefficient(own.1)) => None,
            _ => Some(self.builder.sum(Linear { constant, addends })),
        }
    }

    fn product(&mut self, a: Separated, b: usize) -> Separated {
        self.multiply(&a, &self.values[b].clone())
    }

    /// One of the factors has no linear variable, so it is in the last column alone.
    fn multiply(&mut self, a: &Separated, b: &[(usize, u32, Interval)]) -> Separated {
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        let product = |(a, b): (&(usize, u32, _), &(usize, u32, _))| {
            let cell = match () {
                () if a.1 == self.one => b.1,
                () if b.1 == self.one => a.1,
                () => self.builder.product(a.1, b.1),
            };
            (a.0.min(b.0), cell, times(a.2, b.2))
        };
        pairs.map(product).collect()
    }

    /// The cells of a row's entries and of its scale.
    pub(super) fn row(&mut self, residual: usize, weight: Interval) -> Option<Vec<u32>> {
        let (numerator, square) = match self.quotient(residual, DEEPEST_QUOTIENT) {
            Some((numerator, divisor)) => {
                let divisor = self.entry(&self.values[divisor].clone(), self.last)?;
                (numerator, self.builder.power(divisor, 2))
            }
            None => (self.values[residual].clone(), self.one),
        };
        // The sign of a residual does not matter, and an entry with the factor 1 needs no sum.
        let is_negated = numerator.first().is_some_and(|addend| addend.2 == -Interval::ONE);
        let numerator =
            if is_negated { scaled(&numerator, -Interval::ONE).collect() } else { numerator };
        let scale = self.entry(&vec![(0, square, over(Interval::ONE, weight))], 0);
        (0..=self.last).map(|column| self.entry(&numerator, column)).chain([scale]).collect()
    }

    /// Writes a cell as a numerator over a sum of variables, if it is a multiple of one such quotient plus
    /// a constant. A rational function's numerator is then linear in all its variables, and has no pole.
    fn quotient(&mut self, cell: usize, depth: u32) -> Option<(Separated, usize)> {
        let (flat, depth) = (self.flat, depth.checked_sub(1)?);
        match *flat.try_node(cell)? {
            Node::Op(Op::Divide(a, b)) => {
                let divisor = flat.try_node(b).filter(|own| matches!(own, Node::Sum(_)))?;
                let is_linear = divisor.inputs().all(|input| input < flat.variables);
                is_linear.then(|| (self.values[a].clone(), b))
            }
            Node::Op(Op::Multiply(a, b)) => {
                [(a, b), (b, a)].into_iter().find_map(|(own, other)| {
                    let (numerator, divisor) = self.quotient(own, depth)?;
                    Some((self.product(numerator, other), divisor))
                })
            }
            Node::Sum(ref sum) if sum.addends.len() == 1 => {
                let (numerator, divisor) = self.quotient(sum.addends[0].cell as usize, depth)?;
                let multiple = scaled(&numerator, sum.addends[0].coefficient());
                let total = multiple.chain(scaled(&self.values[divisor], sum.constant)).collect();
                Some((self.collect(total)?, divisor))
            }
            _ => None,
        }
    }
}

fn scaled(value: &Separated, by: Interval) -> impl Iterator<Item = (usize, u32, Interval)> {
    value.iter().map(move |&(column, cell, factor)| (column, cell, times(by, factor)))
}
