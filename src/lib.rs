//! Finds **all** solutions of nonlinear equations and inequalities, with proof.
//!
//! You write the equations in Rust source, and [`constraints!`] compiles them to interval
//! arithmetic. A [`Solver`] then returns boxes, and every solution in the domain lies in one of
//! them, whatever the rounding errors. It needs no starting guess.
//!
//! # A first system
//!
//! Where does a circle meet a parabola?
//!
//! ```
//! use icp::{Solver, Status};
//!
//! icp::constraints! {
//!     system Crossing {
//!         var x in -10..=10;
//!         var y in -10..=10;
//!         x^2 + y^2 == 1;
//!         y == x^2;
//!     }
//! }
//!
//! let report = Solver::new().solve(&Crossing)?;
//! println!("{report}");
//!
//! assert!(report.is_complete());
//! assert_eq!(report.solutions().len(), 2);
//! for solution in report.solutions() {
//!     assert_eq!(solution.status(), Status::Unique);
//!     assert!((solution.vars().y.mid() - 0.618_033_988_75).abs() < 1e-11);
//! }
//! # // With a relative path, rustdoc could not build all the doctests as one program.
//! # let page = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/lib.rs"));
//! # assert!(report.to_string().lines().all(|line| page.contains(line)));
//! # Ok::<(), icp::Error>(())
//! ```
//!
//! ```text
//! Crossing: the search is complete. Any solution lies in the 2 boxes below.
//!
//!   box  status                x                               y
//!   0    exactly one solution  [-0.7861513778, -0.7861513777]  [0.6180339887, 0.6180339888]
//!   1    exactly one solution  [0.7861513777, 0.7861513778]    [0.6180339887, 0.6180339888]
//! ```
//!
//! Each variable of a [`Solution`] is an [`Interval`], and its [`Status`] says what is proved of the
//! box. [`Unique`](Status::Unique) means exactly one solution. A box of which nothing is proved is
//! [`Unknown`](Status::Unknown), and its [`Cause`] says why.
//!
//! # Parameters
//!
//! A `param` becomes a field of the system, so one compiled system serves any data. A parameter is
//! an interval, and what is proved holds for each of its values. A complete report with no boxes
//! proves that there is no solution.
//!
//! ```
//! use icp::{Solver, Status};
//!
//! icp::constraints! {
//!     /// Kepler's equation: where a planet is in its orbit.
//!     system Kepler {
//!         param eccentricity;
//!         param mean_anomaly;
//!         var anomaly in 0..=PI;
//!         anomaly - eccentricity * sin(anomaly) == mean_anomaly;
//!     }
//! }
//!
//! let solver = Solver::new();
//! let orbit = Kepler { eccentricity: (0.20..=0.21).into(), mean_anomaly: 1.0.into() };
//! let report = solver.solve(&orbit)?;
//! let [root] = report.solutions() else { panic!("{report}") };
//! assert_eq!(root.status(), Status::Unique);
//! assert!(root.vars().anomaly.is_subset((1.18..=1.20).into()));
//!
//! let report = solver.solve(&Kepler { mean_anomaly: 4.0.into(), ..orbit })?;
//! assert!(report.is_complete() && report.solutions().is_empty());
//! # Ok::<(), icp::Error>(())
//! ```
//!
//! # Regions and curves
//!
//! With fewer equations than variables, the solutions are not isolated points. The solver paves
//! them with boxes down to the [precision](Solver::precision), so choose one far coarser than the
//! default of 10⁻⁸.
//!
//! ```
//! use icp::{Solver, Status};
//!
//! icp::constraints! {
//!     system Disc {
//!         var x in -2..=2;
//!         var y in -2..=2;
//!         x^2 + y^2 <= 1;
//!     }
//! }
//!
//! let report = Solver::new().precision(0.01).solve(&Disc)?;
//! let area = |b: &icp::Solution<Disc>| b.vars().x.wid() * b.vars().y.wid();
//! let boxes = report.solutions().iter();
//! let at_most: f64 = boxes.clone().map(area).sum();
//! let at_least: f64 = boxes.filter(|b| b.status() == Status::Inner).map(area).sum();
//! assert!(3.1 < at_least && at_most < 3.2);
//! # Ok::<(), icp::Error>(())
//! ```
//!
//! # Larger systems, and limits
//!
//! Arrays, loops and sums are expanded at compile time. A search that reaches a limit loses nothing:
//! what it has not explored is [pending](Report::pending), and it can be [resumed](Solver::resume).
//!
//! ```
//! use icp::{Limit, Solver};
//!
//! icp::constraints! {
//!     /// The points that the logistic map brings back after `N` steps.
//!     system Cycles {
//!         const N = 5;
//!         var x[N] in -1..=2;
//!         for k in 0..N {
//!             x[(k + 1) % N] == 4 * x[k] * (1 - x[k]);
//!         }
//!     }
//! }
//!
//! let stopped = Solver::new().solution_limit(3).solve(&Cycles)?;
//! assert_eq!(stopped.limit(), Some(Limit::Solutions));
//!
//! let report = Solver::new().resume(&Cycles, &stopped)?;
//! assert_eq!(report.solutions().len(), 32);
//! # Ok::<(), icp::Error>(())
//! ```
//!
//! # Hard places
//!
//! Simple roots are proved first, even where the search cannot end. With no time limit or node
//! limit, a search that is stuck in a place that it cannot resolve stops with [`Limit::Stalled`],
//! and leaves that place pending. [`Solver::stall_limit`] sets how long it tries.
//!
//! ```
//! use icp::{Cause, Solver, Status};
//!
//! icp::constraints! {
//!     system Touch {
//!         var x in -9..=9;
//!         (x - 5) * (x^2 - 2)^2 == 0;
//!     }
//! }
//!
//! let report = Solver::new().solve(&Touch)?;
//! let [simple, doubles @ ..] = report.solutions() else { panic!("{report}") };
//! assert_eq!(simple.status(), Status::Unique);
//! assert_eq!(doubles.len(), 2);
//! assert!(doubles.iter().all(|double| double.cause() == Some(Cause::MultipleRoot)));
//! # Ok::<(), icp::Error>(())
//! ```
//!
//! # Going further
//!
//! - [`constraints!`] has the language, with alternatives, branches, catalogues and quantifiers.
//! - [`Solver::optimize`] encloses the global optimum of a system with a `minimize` or a `maximize`.
//! - With the feature `load`, `Model` reads the same language at run time, `.nl` files, and those of IBEX
//!   and RealPaver. The command `icp`, in the package `icp-cli`, solves them with no Rust project, and
//!   the package `icp-solver` does so from Python.
//! - [`Problem`] changes domains and precisions at run time.
//! - [`Solver::solutions`] searches lazily, and [`Report::shards`] shares a search among processes.
//! - [`Solver::prepare`] solves one small system for many parameters, with no allocation.
//! - [`Operators`] evaluates constraints and derivatives without the solver, in intervals or floats.
//! - [`contractor`] has the solver's parts, to compose or to add to.
//!
//! The solver is far slower without optimisation. To keep debug builds quick, put this in the
//! `Cargo.toml` at the root of your workspace. It must cover your own crate, where the constraints
//! are compiled.
//!
//! ```toml
//! [profile.dev]
//! opt-level = 1
//! ```
//!
//! # Cargo features
//!
//! None is on by default, and they work in any combination.
//!
//! | feature | adds |
//! |---|---|
//! | `load` | `Model` and `Loader`, which read systems from strings and files |
//! | `svg` | `Report::plot`, a picture of any two variables |
//! | `indicatif` | `Solver::progress_bar` |
//! | `serde` | exact `Serialize` and `Deserialize` for [`Report`], [`Optimum`] and [`Interval`] |
//! | `mpi` | `Solver::solve_on` and `optimize_on`, and the crate `mpi` itself; it needs MPI and libclang |
//! | `inari` | conversions to and from `inari::Interval`; on x86-64 it needs `-C target-cpu=haswell` |
//! | `inari-kernel` | all interval arithmetic through inari, likewise |
//! | `plain-kernel` | the portable arithmetic, even where a vectorised one exists |

#[cfg(feature = "svg")]
pub use icp_runtime::Plot;
#[cfg(feature = "mpi")]
pub use icp_runtime::mpi;
pub use icp_runtime::{
    Cancel, Cause, Complex, Dependencies, Error, Interval, KERNEL, Limit, Operators, Optimum,
    Outcome, Parts, Prepared, Problem, Progress, Propagation, Relation, Report, Solution,
    Solutions, Solvable, Solver, Stats, Status, System, contractor,
};
#[cfg(feature = "load")]
pub use icp_runtime::{Diagnostic, Language, Loader, Model};

/// Compiles systems of equations and inequalities.
///
/// Each `system` becomes a struct that implements [`System`], with one public [`Interval`] field,
/// or array of them, for each parameter. Doc comments, attributes and visibility pass through to it.
///
/// ```
/// icp::constraints! {
///     /// A point at known distances from two beacons.
///     pub system Fix {
///         const BEACON = [0, 6];
///         param range[2];
///         var x in -10..=10;
///         var y in 0..;
///         fn distance(a, b) { sqrt(a^2 + b^2) }
///         for k in 0..2 {
///             distance(x - BEACON[k], y) == range[k];
///         }
///     }
/// }
///
/// let report = icp::Solver::new().solve(&Fix { range: [5.into(), 5.into()] })?;
/// let point = report.solutions()[0].vars();
/// assert!(point.x.contains(3.0) && point.y.contains(4.0));
/// # Ok::<(), icp::Error>(())
/// ```
///
/// The block does not see the Rust items around it: values from outside come in as parameters.
///
/// # Mistakes
///
/// They are compile errors at the tokens concerned, with the fix where there is one.
///
/// ```compile_fail
/// icp::constraints! {
///     system Slip {
///         var x in 0..=2;
///         x^2 = 2; // error: write `==` for `=` in an equation
///     }
/// }
/// ```
///
#[cfg_attr(not(doctest), doc = include_str!("../docs/language.md"))]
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

/// Runs the snippets of the README and of `docs/`. `tests/pages.rs` checks that none is left out.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../README.md")]
    mod readme {}

    #[doc = include_str!("../docs/algorithms.md")]
    mod algorithms {}

    #[doc = include_str!("../docs/ampl.md")]
    mod ampl {}

    #[doc = include_str!("../docs/architecture.md")]
    mod architecture {}

    #[doc = include_str!("../docs/arithmetic.md")]
    mod arithmetic {}

    #[doc = include_str!("../docs/benchmarks.md")]
    mod benchmarks {}

    #[doc = include_str!("../docs/command.md")]
    mod command {}

    #[doc = include_str!("../docs/files.md")]
    mod files {}

    #[doc = include_str!("../docs/guarantees.md")]
    mod guarantees {}

    #[doc = include_str!("../docs/language.md")]
    mod language {}

    #[cfg(feature = "load")]
    #[doc = include_str!("../docs/loading.md")]
    mod loading {}

    #[doc = include_str!("../docs/logic.md")]
    mod logic {}

    #[doc = include_str!("../docs/loops.md")]
    mod loops {}

    #[doc = include_str!("../docs/modelling.md")]
    mod modelling {}

    #[cfg(feature = "mpi")]
    #[doc = include_str!("../docs/mpi.md")]
    mod mpi {}

    #[doc = include_str!("../docs/optimisation.md")]
    mod optimisation {}

    #[doc = include_str!("../docs/python.md")]
    mod python {}

    #[cfg(all(feature = "indicatif", feature = "serde", feature = "svg"))]
    #[doc = include_str!("../docs/results.md")]
    mod results {}

    #[doc = include_str!("../docs/targets.md")]
    mod targets {}
}
