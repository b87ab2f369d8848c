//! Straight-line programs: a whole small system as a listing, and single constraints as lines.

mod builder;
mod derivatives;
mod lines;
mod listing;

pub(crate) use lines::straighten;
pub use lines::{Line, Row, Source};
pub(crate) use listing::list;
