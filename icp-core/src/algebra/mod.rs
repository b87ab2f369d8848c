//! Algebra on the constraints as polynomials in their cells, with every coefficient enclosed.
//!
//! Each polynomial stands for one whose coefficients are reals in those intervals, so whatever is
//! derived here is true of the system as written.

mod elimination;
mod expand;
mod forms;
mod polynomial;
mod recast;

pub(crate) use expand::{expand_equations, is_arithmetic};
pub(crate) use polynomial::{IntervalPolynomial, Monomial, quotient};
pub use recast::Recast;
