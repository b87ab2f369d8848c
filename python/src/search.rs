//! Solving and optimising, with the settings that Python's keywords give.

use crate::failure::{Error, exception, guarded};
use crate::model::{Model, one_of};
use crate::results::{Optimum, Report};
use crate::{Bounds, bounds, interrupt, interval};
use icp::{Problem, Progress, Solver};
use pyo3::exceptions::{PyBaseException, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::Duration;

/// A result, and the exception that cut its search short.
type Ended<T> = PyResult<(T, Option<Py<PyBaseException>>)>;

/// One keyword and its value.
struct Setting<'a, 'py>(&'a str, &'a Bound<'py, PyAny>);

impl Setting<'_, '_> {
    fn advice(&self, wanted: &str) -> String {
        format!("`{}` is {:?}: give {wanted}", self.0, self.1)
    }

    fn number(&self, wanted: &str, is_valid: fn(f64) -> bool) -> PyResult<f64> {
        let value = self.1.extract().map_err(|_| PyTypeError::new_err(self.advice(wanted)))?;
        if is_valid(value) { Ok(value) } else { Err(Error::new_err(self.advice(wanted))) }
    }

    fn size(&self) -> PyResult<f64> {
        self.number("a finite number that is not negative", |x| x >= 0.0 && x.is_finite())
    }

    fn seconds(&self) -> PyResult<Duration> {
        let seconds = self.number("a number of seconds that is not negative", |x| x >= 0.0)?;
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }

    /// It may be written as `1e6`, or be infinite.
    fn count(&self) -> PyResult<f64> {
        self.number("a whole number that is not negative", |x| x >= 0.0 && x == x.floor())
    }
}

fn observer(callback: Py<PyAny>) -> impl Fn(&Progress) + Send + Sync {
    move |&Progress { explored, nodes, solutions, value, elapsed, finished, .. }| {
        let fields =
            (explored, nodes, solutions, value.map(bounds), elapsed.as_secs_f64(), finished);
        interrupt::call(|py| callback.call1(py, fields).map(drop));
    }
}

/// The solver, and the most threads that it may take.
fn solver(settings: &Bound<'_, PyDict>) -> PyResult<(Solver, usize)> {
    let (mut solver, mut threads) = (Solver::new(), usize::MAX);
    for (name, value) in settings.iter().filter(|(_, value)| !value.is_none()) {
        let setting = Setting(name.extract()?, &value);
        solver = match setting.0 {
            "precision" => solver.precision(setting.size()?),
            "relative_precision" => solver.relative_precision(setting.size()?),
            "propagation" => {
                solver.propagation(one_of(setting.0, &icp_cli::PROPAGATIONS, value.extract()?)?)
            }
            "gap" => solver.gap(setting.size()?),
            "absolute_gap" => solver.absolute_gap(setting.size()?),
            "equality_tolerance" => solver.equality_tolerance(setting.size()?),
            "all_optimizers" => solver.all_optimizers(value.is_truthy()?),
            "time_limit" => solver.time_limit(setting.seconds()?),
            "node_limit" => solver.node_limit(setting.count()? as u64),
            "solution_limit" => solver.solution_limit(setting.count()? as usize),
            "box_limit" => solver.box_limit(setting.count()? as usize),
            "stall_limit" => solver.stall_limit(setting.count()? as u64),
            "progress" => solver.observe(observer(value.clone().unbind())),
            "threads" => {
                let is_valid = |x: f64| x >= 1.0 && x == x.floor();
                threads = setting.number("a whole number from 1 up", is_valid)? as usize;
                solver
            }
            other => return Err(PyTypeError::new_err(format!("there is no setting `{other}`"))),
        };
    }
    Ok((solver, threads))
}

/// Runs a search without the interpreter's lock. `domains` replace those of some variables.
fn run<T: Send>(
    model: &Bound<'_, Model>,
    domains: &[(usize, Bounds)],
    settings: &Bound<'_, PyDict>,
    search: impl FnOnce(&Solver, Problem<icp::Model>) -> Result<T, icp::Error> + Send,
) -> Ended<T> {
    let (py, (solver, threads)) = (model.py(), solver(settings)?);
    // Another thread may set the parameters meanwhile.
    let model = model.try_borrow()?.0.clone();
    let search = |cancel: &icp::Cancel| {
        let mut problem = Problem::new(&model)?;
        domains.iter().for_each(|&(entry, domain)| problem.domain_mut()[entry] = interval(domain));
        icp::__private::with_threads(threads, || search(&solver.cancel_on(cancel), problem))
    };
    let (result, raised) = py.detach(|| interrupt::watched(|cancel| guarded(|| search(cancel))));
    let result = result?.map_err(|error| exception(py, error))?;
    Ok((result, raised.map(|raised| raised.into_value(py))))
}

#[pyfunction]
pub fn solve(
    model: &Bound<'_, Model>,
    domains: Vec<(usize, Bounds)>,
    earlier: Option<&Report>,
    settings: &Bound<'_, PyDict>,
) -> Ended<Report> {
    run(model, &domains, settings, |solver, problem| match earlier {
        Some(earlier) => solver.resume(&problem, &earlier.0).map(Report),
        None => solver.solve(&problem).map(Report),
    })
}

#[pyfunction]
pub fn optimize(
    model: &Bound<'_, Model>,
    domains: Vec<(usize, Bounds)>,
    start: Vec<(usize, f64)>,
    earlier: Option<&Optimum>,
    settings: &Bound<'_, PyDict>,
) -> Ended<Optimum> {
    run(model, &domains, settings, |solver, mut problem| {
        start.iter().for_each(|&(entry, guess)| problem.start_mut()[entry] = Some(guess));
        match earlier {
            Some(earlier) => solver.resume_optimum(&problem, &earlier.0).map(Optimum),
            None => solver.optimize(&problem).map(Optimum),
        }
    })
}
