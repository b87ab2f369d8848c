//! Reports, optima and their boxes.

use crate::failure::{detached, exception, guarded};
use crate::model::Model;
use crate::text::{formatted, word};
use crate::{Bounds, bounds};
use icp::__private::{Reader, for_reader};
use pyo3::prelude::*;

#[pyclass(frozen, module = "icp._native")]
pub struct Solution(icp::Solution<icp::Model>);

#[pyclass(frozen, module = "icp._native")]
pub struct Report(pub icp::Report<icp::Model>);

#[pyclass(frozen, module = "icp._native")]
pub struct Optimum(pub icp::Optimum<icp::Model>);

fn boxes(all: &[icp::Solution<icp::Model>]) -> Vec<Solution> {
    all.iter().cloned().map(Solution).collect()
}

/// The nodes and the seconds.
fn work(stats: icp::Stats) -> (u64, f64) {
    (stats.nodes, stats.elapsed.as_secs_f64())
}

#[pymethods]
impl Solution {
    fn status(&self) -> String {
        word(self.0.status())
    }

    fn cause(&self) -> Option<String> {
        self.0.cause().map(word)
    }

    fn intervals(&self, first: usize, count: usize) -> PyResult<Vec<Bounds>> {
        guarded(|| self.0[first..][..count].iter().copied().map(bounds).collect())
    }

    fn r#box(&self) -> Vec<Bounds> {
        self.0.iter().copied().map(bounds).collect()
    }

    fn format(&self, spec: &str) -> PyResult<String> {
        guarded(|| formatted(&self.0, spec))?
    }
}

#[pymethods]
impl Report {
    fn solutions(&self) -> Vec<Solution> {
        boxes(self.0.solutions())
    }

    fn pending(&self) -> Vec<Solution> {
        boxes(self.0.pending())
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn limit(&self) -> Option<String> {
        self.0.limit().map(word)
    }

    fn work(&self) -> (u64, f64) {
        work(self.0.stats())
    }

    fn format(&self, py: Python<'_>, spec: &str) -> PyResult<String> {
        detached(py, || formatted(for_reader(&self.0, Reader::Python), spec))?
    }

    fn plot(&self, py: Python<'_>, x: &str, y: &str, title: Option<&str>) -> PyResult<String> {
        let draw = || title.into_iter().fold(self.0.plot(x, y), icp::Plot::title).to_svg();
        detached(py, draw)?.map_err(|error| exception(py, error))
    }
}

#[pymethods]
impl Optimum {
    fn value(&self) -> Bounds {
        bounds(self.0.value())
    }

    fn best(&self) -> Option<Solution> {
        self.0.best().cloned().map(Solution)
    }

    fn optimizers(&self) -> Option<Vec<Solution>> {
        self.0.optimizers().map(boxes)
    }

    fn outcome(&self) -> String {
        word(self.0.outcome())
    }

    fn cause(&self) -> Option<String> {
        self.0.cause().map(word)
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn limit(&self) -> Option<String> {
        self.0.limit().map(word)
    }

    fn work(&self) -> (u64, f64) {
        work(self.0.stats())
    }

    fn format(&self, py: Python<'_>, spec: &str) -> PyResult<String> {
        detached(py, || formatted(&self.0, spec))?
    }

    /// The code, the message and the point that the command would give a modelling language.
    fn answer(&self, model: &Model) -> PyResult<(u16, String, Vec<f64>)> {
        let answer = guarded(|| icp_cli::Answer::of_optimum(&model.0, &self.0))?;
        Ok((answer.code as u16, answer.message, answer.point))
    }
}
