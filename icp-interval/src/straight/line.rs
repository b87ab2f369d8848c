//! Single constraints as straight-line code, for callers who evaluate them without the solver.

use crate::number::Number;

/// One or more constraints that differ only in their variables and constants, as those of a loop do. Each
/// is a *row* of it. `x` holds all the system's variables, and `fixed` the cells that follow them.
pub trait Line {
    /// The number of its rows.
    const ROWS: usize;
    /// The number of variables in each.
    const VARIABLES: usize;
    /// Whether it is defined and smooth everywhere.
    const IS_SMOOTH: bool;
    /// Whether it has a [`slope`](Self::slope).
    const HAS_SLOPES: bool;

    /// The constraint that a row stands for.
    fn constraint(row: usize) -> usize;
    /// The variable at a position among those of a row, which ascend.
    fn variable(row: usize, position: usize) -> usize;
    /// The natural extension.
    fn value<N: Number>(row: usize, x: &[N], fixed: &[N]) -> N;
    /// The derivative in the variable at a position.
    fn slope<N: Number>(row: usize, position: usize, x: &[N], fixed: &[N]) -> N;
}

/// Work on a row, which is compiled once for each line.
pub trait RowJob {
    /// What the work gives.
    type Output;
    /// Does the work on a row of the line `L`.
    fn run<L: Line>(&mut self, row: usize) -> Self::Output;
}
