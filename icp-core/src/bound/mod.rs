//! The steps of an optimisation that discard points or prove one feasible. Every objective is minimised.

mod block;
mod completion;
mod constraints;
mod convexity;
mod curvature;
mod feasible;
mod monotone;
pub mod outer;
mod rays;
mod squares;
mod tails;
#[cfg(test)]
mod tests;

pub use block::{Block, take_apart};
pub use constraints::Constraints;
pub use curvature::{Anchor, SecondOrder, Tangent};
pub use feasible::{Feasibility, Incumbent, Point};
pub use monotone::Slopes;
pub use squares::{Advice, Squares};
pub use tails::Tails;
