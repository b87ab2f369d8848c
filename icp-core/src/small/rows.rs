//! The linear rows of eight boxes, and the combinations of them that narrow each variable.
//!
//! Any combination holds at every solution, so the multipliers are only a guess in floats. Least squares
//! guesses them, as in the sieve. That is Newton's inverse on a narrow box, and it still finds a
//! contradiction where the Jacobian is singular. Here the rows are made orthogonal one by one, which unlike
//! the sieve's factorisation does not square their condition.

use super::form::{Head, Settled, Share};
use crate::sieve::{LAST_OPERATIONS, isolate};
use crate::tuning::contraction::sieve::{LEAST_NONLINEARITY, VARIANCE};
use icp_interval::straight::{SMALL_ROWS, SMALL_VARIABLES};
use icp_interval::{Chosen, Interval, IntervalExt, Lanes, Real, Reals, WIDTH};

/// A float for each lane, in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Cell([f64; WIDTH]);

impl Cell {
    #[inline(always)]
    pub(super) fn of<L: Lanes>(x: Reals<L>) -> Self {
        Self(x.store())
    }

    #[inline(always)]
    pub(super) fn get<L: Lanes>(&self) -> Reals<L> {
        Reals::load(self.0)
    }

    #[inline(always)]
    fn add_product<L: Lanes>(&mut self, factor: Reals<L>, other: &Self) {
        *self = Self::of(factor.mul_add(other.get(), self.get()));
    }
}

/// A coefficient for each unknown, and after them the side.
type Entries = [Cell; SMALL_VARIABLES + 1];

/// In each lane, every solution has `|Σ entries[j]·ε[j] − side| <= spread`. The spread has room for the
/// rounding of a combination, and of solving that for one unknown.
#[derive(Clone, Default)]
pub(super) struct Row {
    entries: Entries,
    spread: Cell,
    /// The row after Gram and Schmidt's process, in which a spread counts as one more unknown.
    basis: Entries,
    /// The multiple of each earlier row in that.
    multipliers: [Cell; SMALL_ROWS],
    variance: Cell,
    /// The reciprocal of its squared length.
    weight: Cell,
    /// Its multiplier in the combination at hand.
    factor: Cell,
    /// For the variable at this position: its share in the change of the equations, and in their spreads.
    smear: Cell,
    bend: Cell,
}

/// The rows of one round.
pub struct Rows<'a, L: Lanes> {
    variables: usize,
    /// The number of unknowns. Those after the variables are never narrowed.
    columns: usize,
    rows: &'a mut [Row],
    /// Memory for the interpreter's forms.
    pub(super) spare: &'a mut [Cell],
    /// The lanes in which no equation has overflowed or is unbounded. Such a row becomes `|0| <= 1`.
    pub(super) usable: Chosen<L>,
    /// The lanes in which some row cannot hold.
    pub(super) refuted: u8,
}

impl<'a, L: Lanes> Rows<'a, L> {
    #[inline(always)]
    pub(super) fn new(
        [variables, columns]: [usize; 2],
        rows: &'a mut [Row],
        spare: &'a mut [Cell],
    ) -> Self {
        for row in &mut rows[..variables] {
            (row.smear, row.bend) = Default::default();
        }
        Self {
            variables,
            columns,
            rows,
            spare,
            usable: Reals::all(0.0).lt(Reals::all(1.0)),
            refuted: 0,
        }
    }

    /// Writes a row from its form, which has a `share` for each variable.
    #[inline(always)]
    pub fn write(&mut self, row: usize, form: Settled<L>, share: impl Fn(usize) -> Share<L>) {
        let (variables, mut head, zero, one) =
            (self.variables, form.head(), Reals::all(0.0), Reals::all(1.0));
        if row >= variables {
            // An inequality is an equation whose other side is any value that it may take.
            let allowed = form.range().meet(L::constant(Interval::NON_POSITIVE));
            self.refuted |= !allowed.occupied();
            head = head.plus(Head::flat(allowed).negated());
        }
        // Scaling the row takes two operations. Its radius counts the error twice, which only scales it.
        let own =
            head.after(2 + self.rows.len() + self.columns + LAST_OPERATIONS).settled(form.radius);
        let (usable, scale) = (own.is_finite(), one / own.radius);
        self.rows[row].entries[self.columns] = Cell::of(usable.select(-own.mid * scale, zero));
        self.rows[row].spread = Cell::of(usable.select(own.error * scale, one));
        for at in 0..self.columns {
            let Share { slope, bend } = share(at);
            let (entry, bend) = (usable.select(slope * scale, zero), bend * scale);
            self.rows[row].entries[at] = Cell::of(entry);
            if row < variables && at < variables && variables > 1 {
                let of = &mut self.rows[at];
                (of.smear, of.bend) =
                    (Cell::of(of.smear.get() + entry.abs() + bend), Cell::of(of.bend.get() + bend));
            }
        }
        if row < variables {
            self.usable = self.usable.and(usable);
            self.refuted |= usable.and(form.radius.lt(form.mid.abs())).bits();
        }
    }

    /// Narrows each variable's position, which is the middle and the radius of a part of [−1, 1]. It marks
    /// the lanes in which a combination cannot hold.
    #[inline(always)]
    pub(super) fn narrow(&mut self, positions: &mut [[Reals<L>; 2]]) {
        let (variables, count, zero) = (self.variables, self.rows.len(), Reals::all(0.0));
        if count > 1 {
            self.orthogonalise();
        }
        // After the variables comes the combination for the sides, which best shows a contradiction.
        for target in 0..variables + usize::from(count > 1) {
            let target = if target < variables { target } else { self.columns };
            for row in 0..count {
                let (earlier, [own, ..]) = self.rows.split_at_mut(row) else { return };
                let factor = if count > 1 {
                    own.basis[target].get() * own.weight.get()
                } else {
                    own.entries[0].get()
                };
                for (other, multiplier) in earlier.iter_mut().zip(&own.multipliers) {
                    other.factor.add_product::<L>(factor, multiplier);
                }
                own.factor = Cell::of(factor);
            }
            let (mut side, mut spread, mut own) = (zero, zero, zero);
            for row in &*self.rows {
                side = row.factor.get().mul_add(row.entries[self.columns].get(), side);
                spread = row.factor.get().abs().mul_add(row.spread.get(), spread);
            }
            for at in 0..self.columns {
                let mut coefficient = zero;
                for row in &*self.rows {
                    coefficient = row.factor.get().mul_add(row.entries[at].get(), coefficient);
                }
                if at == target {
                    own = coefficient;
                } else if at >= variables {
                    spread = coefficient.abs() + spread;
                } else {
                    let [middle, radius] = positions[at];
                    side = (-coefficient).mul_add(middle, side);
                    spread = coefficient.abs().mul_add(radius, spread);
                }
            }
            let unknown =
                if target < variables { Some((own, &mut positions[target])) } else { None };
            self.refuted |= isolate(unknown, side, spread);
        }
    }

    #[inline(always)]
    fn orthogonalise(&mut self) {
        let (columns, one) = (self.columns, Reals::<L>::all(1.0));
        for row in 0..self.rows.len() {
            let (earlier, [own, ..]) = self.rows.split_at_mut(row) else { return };
            own.variance = Cell::of(own.spread.get::<L>() * own.spread.get() * VARIANCE);
            own.basis[..=columns].copy_from_slice(&own.entries[..=columns]);
            for (at, other) in earlier.iter().enumerate() {
                let factor = -own.product::<L>(other, &earlier[..at], columns) * other.weight.get();
                for column in 0..=columns {
                    own.basis[column].add_product(factor, &other.basis[column]);
                }
                for column in 0..at {
                    own.multipliers[column].add_product(factor, &other.multipliers[column]);
                }
                own.multipliers[at] = Cell::of(factor);
            }
            own.weight = Cell::of(one / (own.product(own, earlier, columns) + own.variance.get()));
        }
    }

    /// How much a split of a variable is likely to help: its smear, weighted by its share in the bends.
    #[inline(always)]
    pub(super) fn impacts(&self, impacts: &mut [Reals<L>]) {
        let (rows, mut total) = (&self.rows[..self.variables], Reals::all(f64::MIN_POSITIVE));
        for row in rows {
            total = total + row.bend.get();
        }
        for (impact, row) in impacts.iter_mut().zip(rows) {
            *impact =
                row.smear.get() * total.mul_add(Reals::all(LEAST_NONLINEARITY), row.bend.get());
        }
    }
}

impl Row {
    /// The inner product of two rows of the basis, over the unknowns and the spreads of the `earlier` rows.
    #[inline(always)]
    fn product<L: Lanes>(&self, other: &Self, earlier: &[Self], columns: usize) -> Reals<L> {
        let [mut entries, mut spreads] = [Reals::all(0.0); 2];
        for at in 0..columns {
            entries = self.basis[at].get().mul_add(other.basis[at].get(), entries);
        }
        for (at, row) in earlier.iter().enumerate() {
            let weighted = other.multipliers[at].get() * row.variance.get();
            spreads = self.multipliers[at].get().mul_add(weighted, spreads);
        }
        entries + spreads
    }
}
