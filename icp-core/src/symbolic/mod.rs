//! Reasoning on the form of the constraints, where their compiled values are not enough.
//!
//! All of it interprets one operation at a time, so the search calls on it only where it is stuck. A
//! *register* is a cell of the [tape](icp_program::Network::tape), which holds one operation.
//!
//! | file | does |
//! |---|---|
//! | `series`, `exponentials` | arithmetic on short series, and on their multiples by exponentials |
//! | `expansion`, `together` | expand one constraint, or all of them, about infinity or a hole |
//! | `columns` | encloses the ratios of several constraints there |
//! | `logarithms` | bounds products through their logarithms |
//! | `minorant` | bounds a log-likelihood by the tangents of its exponentials |
//! | `polynomial`, `atoms`, `fractions` | write an expression exactly, as a quotient of polynomials |
//! | `implication`, `relations`, `substitution` | show that an equation follows from others |
//! | `groebner` | bounds all the roots of an algebraic system |
//! | `coincidence` | divides out the trivial roots of `f(a) == f(b)` |
//! | `squares`, `tight` | rule out a strict inequality where its sides touch |
//! | `dual` | gives second derivatives, as those of an interval that carries its own |

mod atoms;
mod coincidence;
mod columns;
mod dual;
mod expansion;
mod exponentials;
mod fractions;
mod groebner;
mod implication;
mod logarithms;
mod minorant;
mod polynomial;
mod relations;
mod series;
mod squares;
mod substitution;
mod tight;
mod together;

pub(crate) use coincidence::Coincidence;
pub(crate) use columns::Column;
pub(crate) use dual::Dual;
pub use expansion::Expander;
pub(crate) use fractions::Setting;
pub(crate) use groebner::bound_roots;
pub(crate) use implication::Implications;
pub(crate) use logarithms::weigh_products;
pub(crate) use minorant::least_likelihood;
pub(crate) use relations::Relations;
pub(crate) use squares::is_never_negative;
pub(crate) use tight::is_least_where_tight;
