//! Straight-line programs: a whole small system as a listing, and single constraints as lines.

mod builder;
mod derivatives;
mod lines;
mod listing;

pub(crate) use lines::straighten;
pub use lines::{InputKind, Line, Row};
pub(crate) use listing::list;
