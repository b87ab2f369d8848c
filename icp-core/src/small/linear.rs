//! The pass of affine arithmetic over a listing, as the interpreter runs it.

use super::form::{Head, Overlap, Settled, Share};
use super::rows::{Cell, Rows};
use icp_interval::straight::{Code, Interpreted, Interpreter};
use icp_interval::{Lanes, Op, Operand, Pack, Real, Reals, Unary};

/// Code that can also write a listing's rows as linear ones.
pub trait Linear: Code {
    /// The number of unknowns in the rows: the variables, and the errors of shared functions.
    fn columns(own: &Interpreter) -> usize;

    /// Writes each of the `rows` on the boxes `x`. Only those in the `live` lanes need mean anything.
    fn linearise<L: Lanes>(
        own: &Interpreter,
        x: &[L],
        fixed: &[Pack],
        live: u8,
        rows: &mut Rows<'_, L>,
    );
}

/// The forms of all the registers. Each has three cells for its settled head, and two for each share.
struct Registers<'a> {
    cells: &'a mut [Cell],
    columns: usize,
}

/// The number of cells that the interpreter needs for so many registers.
pub(super) fn room(registers: usize, columns: usize) -> usize {
    registers * (3 + 2 * columns)
}

impl Registers<'_> {
    #[inline(always)]
    fn head<L: Lanes>(&self, register: usize) -> Settled<L> {
        let cells = &self.cells[room(register, self.columns)..][..3];
        Settled { mid: cells[0].get(), error: cells[1].get(), radius: cells[2].get() }
    }

    #[inline(always)]
    fn share<L: Lanes>(&self, register: usize, variable: usize) -> Share<L> {
        let cells = &self.cells[room(register, self.columns) + 3 + 2 * variable..][..2];
        Share { slope: cells[0].get(), bend: cells[1].get() }
    }

    /// Makes an unknown of a register's error. Its radius stays as it is.
    #[inline(always)]
    fn release(&mut self, register: usize, column: usize) {
        let cells = &mut self.cells[room(register, self.columns)..];
        cells[3 + 2 * column] = std::mem::take(&mut cells[1]);
    }

    /// Writes a form, with each share as `share` gives it.
    #[inline(always)]
    fn write<L: Lanes>(
        &mut self,
        register: usize,
        head: Head<L>,
        share: impl Fn(&Self, usize) -> Share<L>,
    ) {
        let (start, mut reach) = (room(register, self.columns), Reals::all(0.0));
        for variable in 0..self.columns {
            let share = share(self, variable);
            let cells = &mut self.cells[start + 3 + 2 * variable..][..2];
            (cells[0], cells[1], reach) =
                (Cell::of(share.slope), Cell::of(share.bend), reach + share.size());
        }
        let (Settled { mid, error, radius }, cells) =
            (head.settled(reach), &mut self.cells[start..][..3]);
        (cells[0], cells[1], cells[2]) = (Cell::of(mid), Cell::of(error), Cell::of(radius));
    }
}

impl Linear for Interpreted {
    #[inline(always)]
    fn columns(own: &Interpreter) -> usize {
        own.listing().variables + own.listing().shared.len()
    }

    #[inline(always)]
    fn linearise<L: Lanes>(
        own: &Interpreter,
        x: &[L],
        fixed: &[Pack],
        live: u8,
        rows: &mut Rows<'_, L>,
    ) {
        let (listing, zero) = (own.listing(), Share::zero());
        let (variables, columns) = (listing.variables, Self::columns(own));
        let mut forms = Registers { cells: std::mem::take(&mut rows.spare), columns };
        for (register, op) in listing.body[..listing.first_derivative].iter().enumerate() {
            let flat = match *op {
                Op::Input(slot) if slot >= variables => Some(L::load(&fixed[slot - variables])),
                Op::Constant(Operand::Table(at)) | Op::Scale(_, Operand::Table(at)) => {
                    Some(L::constant(listing.constants[at]))
                }
                _ => None,
            };
            if op.operands().len() == 0 || flat.is_some() {
                let (head, share) = match flat {
                    Some(value) => (Head::flat(value), zero),
                    None => Head::variable(x[register]),
                };
                forms.write(
                    register,
                    head,
                    #[inline(always)]
                    |_, at| if at == register { share } else { zero },
                );
            }
            // The factor of a scaling is in the operation's own register for now.
            let Some(a) = op.operands().next() else { continue };
            let b = if flat.is_some() { register } else { op.operands().last().unwrap_or(a) };
            let (x, y) = (forms.head::<L>(a), forms.head(b));
            let unit = Share { slope: Reals::all(1.0), ..zero };
            let (head, [first, second]) = match *op {
                Op::Add(..) => (x.head().plus(y.head()), [unit, unit]),
                Op::Subtract(..) => (x.head().plus(y.head().negated()), [unit, unit.negated()]),
                Op::Negate(_) => (x.head().negated(), [unit.negated(), zero]),
                Op::Multiply(..) | Op::Scale(..) => {
                    let mut overlap = Overlap::of(zero, zero);
                    for at in 0..columns {
                        overlap = overlap.plus(Overlap::of(forms.share(a, at), forms.share(b, at)));
                    }
                    x.product(y, Some(overlap))
                }
                Op::Divide(..) => x.quotient(y),
                Op::Power(_, 2) => x.square(),
                Op::Power(_, exponent) => x.power(exponent),
                Op::Unary(Unary::Sqrt, _) => x.root(),
                Op::Unary(function @ (Unary::Sin | Unary::Cos | Unary::Exp | Unary::Ln), _) => {
                    x.transcendental(function)
                }
                _ => x.rare(y, op.map(|operand| usize::from(operand != a)), live),
            };
            forms.write(
                register,
                head,
                #[inline(always)]
                |forms, at| {
                    forms.share(a, at).through(first).plus(forms.share(b, at).through(second))
                },
            );
            if let Some(position) = listing.shared.iter().position(|&shared| shared == register) {
                forms.release(register, variables + position);
            }
        }
        for (row, &register) in listing.rows.iter().enumerate() {
            rows.write(
                row,
                forms.head(register),
                #[inline(always)]
                |at| forms.share(register, at),
            );
        }
    }
}
