//! The module `icp._native`, which the Python files beside it wrap. `icp/_native.pyi` has its types.
//!
//! Only plain data cross here: names, floats, and positions in a box. An interval is a pair of floats.

mod failure;
mod interrupt;
mod model;
mod results;
mod search;
mod text;

use pyo3::prelude::*;

type Bounds = (f64, f64);

fn bounds(x: icp::Interval) -> Bounds {
    (x.inf(), x.sup())
}

fn interval((inf, sup): Bounds) -> icp::Interval {
    icp::Interval::new(inf, sup)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        failure::{Error, InternalError},
        model::Model,
        results::{Optimum, Report, Solution},
        search::{optimize, solve},
        text::{format_complex, format_interval},
    };

    use super::{Bounds, failure, interval};
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn midpoint(x: Bounds) -> f64 {
        interval(x).mid()
    }

    #[pyfunction]
    fn width(x: Bounds) -> f64 {
        interval(x).wid()
    }

    /// Runs the command, and returns its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> PyResult<u8> {
        failure::detached(py, || icp_cli::main(&words))
    }
}
