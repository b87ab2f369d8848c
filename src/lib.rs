//! Finds all solutions of nonlinear equations and inequalities, with proof.

#[cfg(feature = "svg")]
pub use icp_runtime::Plot;
pub use icp_runtime::{
    Cancel, Dependencies, Error, Interval, KERNEL, Limit, Operators, Parts, Problem, Progress,
    Propagation, Relation, Report, Solution, Solutions, Solvable, Solver, Stats, Status, System,
    contractor,
};

/// Compiles systems of constraints.
#[macro_export]
macro_rules! constraints {
    ($($systems:tt)*) => {
        $crate::__private::compile! { $crate $($systems)* }
    };
}

#[doc(hidden)]
pub mod __private {
    pub use icp_macros::compile;
    pub use icp_runtime::private::*;
}
