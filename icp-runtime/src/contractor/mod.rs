//! Contractors: the operators that shrink a box without losing a solution.

mod builtin;
mod compose;
mod region;

pub use builtin::{Auto, Bc3, BcPhi, ForwardBackward, Newton, Relaxation, Shaving};
pub use compose::{Repeat, Then};
pub use region::Region;
pub(crate) use region::UserSchedule;

/// A proof that a box holds no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infeasible;

impl std::fmt::Display for Infeasible {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the box holds no solution")
    }
}

impl std::error::Error for Infeasible {}

/// Shrinks boxes.
///
/// The one law is that it keeps every solution of the system. The solver's guarantee rests on that
/// and cannot check it.
///
/// The contractors of this module are each made for one [`Problem`](crate::Problem), and panic on
/// a region with another system or other parameters.
pub trait Contractor {
    /// Narrows the region.
    ///
    /// # Errors
    ///
    /// If the region is shown to hold no solution. Its intervals then mean nothing.
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible>;

    /// This contractor, and then `next`.
    fn then<C: Contractor>(self, next: C) -> Then<Self, C>
    where
        Self: Sized,
    {
        Then(self, next)
    }

    /// This contractor again and again, while it takes a tenth off some variable's width.
    fn repeat(self) -> Repeat<Self>
    where
        Self: Sized,
    {
        Repeat(self)
    }
}
