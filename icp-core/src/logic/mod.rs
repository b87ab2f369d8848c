//! Alternatives, branches, catalogues and quantifiers.
//!
//! On a box, most of a system's logic is decided. What is left is a *case*: an ordinary system, which
//! the ordinary contractors, proofs and optimiser take. So a case needs nothing new of them.
//!
//! | file | does |
//! |---|---|
//! | `values`, `catalogue` | evaluate one comparison, and project it on its unknowns |
//! | `judge` | tests a clause on a box, and contracts the box by it |
//! | `for_all`, `exists`, `witness` | search the range of a quantifier |
//! | `reduced`, `case` | find what is left of the system on a box, and make a network of it |
//! | `split` | chooses how to divide a box that has no case yet |
//! | `settle` | proves what a small box holds, over all its cases |

mod case;
mod catalogue;
mod exists;
mod for_all;
mod judge;
mod reduced;
mod settle;
mod split;
#[cfg(test)]
mod tests;
mod values;
mod witness;

pub use case::{Case, CaseBuilder, Scope};
pub use for_all::WorstCase;
pub use judge::Judge;
pub use reduced::{Conjunction, ReducedFormula};
pub use split::cut;
pub use values::Truth;
