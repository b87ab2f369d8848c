//! What the operators ask of a constraint's generated line.

use icp_interval::straight::{Line, RowJob};
use icp_program::Value;

/// The variables, and the cells that follow them.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a, N> {
    pub(super) x: &'a [N],
    pub(super) fixed: &'a [N],
}

impl<N: Value> Inputs<'_, N> {
    /// Whether the row has no value, and so no derivative. One that is smooth need not be evaluated.
    #[inline(always)]
    fn is_undefined<L: Line>(self, row: usize) -> bool {
        !L::IS_SMOOTH && L::value(row, self.x, self.fixed).is_undefined()
    }

    #[inline(always)]
    fn slope<L: Line>(self, row: usize, position: usize) -> N {
        let slope = L::slope(row, position, self.x, self.fixed);
        if L::IS_SMOOTH { slope } else { slope.as_slope() }
    }
}

/// The value.
impl<N: Value> RowJob for Inputs<'_, N> {
    type Output = N;

    #[inline(always)]
    fn run<L: Line>(&mut self, row: usize) -> N {
        L::value(row, self.x, self.fixed)
    }
}

/// Writes the value to its constraint's entry.
pub(super) struct Residual<'a, N>(pub(super) Inputs<'a, N>, pub(super) &'a mut [N]);

impl<N: Value> RowJob for Residual<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Line>(&mut self, row: usize) {
        self.1[L::constraint(row)] = self.0.run::<L>(row);
    }
}

/// The derivative in one variable, if the line has any.
pub(super) struct Derivative<'a, N>(pub(super) Inputs<'a, N>, pub(super) usize);

impl<N: Value> RowJob for Derivative<'_, N> {
    type Output = Option<N>;

    #[inline(always)]
    fn run<L: Line>(&mut self, row: usize) -> Option<N> {
        let Self(inputs, variable) = *self;
        if !L::HAS_SLOPES {
            return None;
        } else if inputs.is_undefined::<L>(row) {
            return Some(N::UNDEFINED);
        }
        let position = (0..L::VARIABLES).find(|&position| L::variable(row, position) == variable);
        Some(position.map_or(N::float(0.0), |position| inputs.slope::<L>(row, position)))
    }
}

/// Gives a function each constraint, position, variable and derivative.
pub(super) struct Gradient<'a, N, F>(pub(super) Inputs<'a, N>, pub(super) F);

impl<N: Value, F: FnMut([usize; 3], N)> RowJob for Gradient<'_, N, F> {
    type Output = ();

    #[inline(always)]
    fn run<L: Line>(&mut self, row: usize) {
        let is_undefined = self.0.is_undefined::<L>(row);
        for position in 0..L::VARIABLES {
            let slope = if is_undefined { N::UNDEFINED } else { self.0.slope::<L>(row, position) };
            self.1([L::constraint(row), position, L::variable(row, position)], slope);
        }
    }
}
