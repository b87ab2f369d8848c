//! The one way in which optional work is rationed.
//!
//! Work is a count of operations and never a time, so one thread always makes the same choices. Its
//! unit is that of `Node::cost`: about the time of one addend of a sum.

use crate::tuning::contraction::budget::CLOCK_PERIOD;

/// A credit that ordinary work earns, and that a method which may not pay spends.
///
/// A method whose cost varies asks for its [`credit`](Self::credit) and [`spend`](Self::spend)s what it
/// took. One that runs every so often has a *price*, and [`tick`](Self::tick)s until that is saved.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    credit: f64,
    /// No more credit than this is saved, and no price is higher.
    most: f64,
    price: f64,
}

impl Budget {
    /// The first price makes the second wait of [`backs_off`](Self::backs_off) a single tick too.
    const FIRST_PRICE: f64 = 0.5;

    pub const fn new(credit: f64, most: f64) -> Self {
        Self { credit, most, price: Self::FIRST_PRICE }
    }

    /// Makes a budget whose ticks fall due when the clock is worth a look.
    pub const fn clock() -> Self {
        Self { credit: 0.0, most: f64::INFINITY, price: CLOCK_PERIOD }
    }

    #[inline]
    pub fn credit(&self) -> f64 {
        self.credit
    }

    #[inline]
    pub fn earn(&mut self, work: f64) {
        self.credit = (self.credit + work).min(self.most);
    }

    /// It may run into debt, since a method's cost is known only afterwards.
    #[inline]
    pub fn spend(&mut self, work: f64) {
        self.credit -= work;
    }

    pub fn price(&self) -> f64 {
        self.price
    }

    pub fn set_price(&mut self, price: f64) {
        self.price = price.min(self.most);
    }

    /// Earns some work. Once the price is saved, it returns true and starts again from nothing.
    #[inline]
    pub fn tick(&mut self, work: u64) -> bool {
        self.credit += work as i64 as f64;
        let is_due = self.credit >= self.price;
        if is_due {
            self.credit = 0.0;
        }
        is_due
    }

    /// Counts one chance to run, and returns whether to take it. Each that is taken doubles the wait for
    /// the next, until [`has_paid`](Self::has_paid).
    pub fn backs_off(&mut self) -> bool {
        let is_due = self.tick(1);
        if is_due {
            self.set_price(2.0 * self.price);
        }
        is_due
    }

    pub fn has_paid(&mut self) {
        self.price = Self::FIRST_PRICE;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_the_longest_and_end_with_a_success() {
        let mut budget = Budget::new(0.0, 8.0);
        assert_eq!(
            Vec::from_iter((1..=33).filter(|_| budget.backs_off())),
            [1, 2, 4, 8, 16, 24, 32]
        );
        budget.has_paid();
        assert!(budget.backs_off());
    }

    #[test]
    fn savings_are_capped_and_debts_are_not() {
        let mut budget = Budget::new(1.0, 5.0);
        budget.earn(100.0);
        budget.spend(20.0);
        budget.earn(1.0);
        assert_eq!(budget.credit(), -14.0);
    }
}
