//! An outcome in the terms of the protocol.

use super::VERSION;
use crate::failure::Failure;
use icp::{Model, Optimum, Outcome, System};

/// AMPL's `solve_result_num`. Callers go by the hundreds.
#[derive(Clone, Copy)]
pub enum Code {
    Solved = 0,
    /// The gap is closed by a point that only comes near the optimum.
    Approached = 1,
    Infeasible = 200,
    Unbounded = 300,
    /// The gap is open. Callers would call 100 to 199 optimal, and drop the point at 500.
    OpenWithPoint = 400,
    /// The same, with a point that only seems feasible.
    OpenWithUnprovedPoint = 410,
    LimitWithoutPoint = 470,
    /// The search ended by itself with neither a point nor a proof that there is none. From 500 on, Pyomo
    /// would raise an exception that hides the advice.
    Undecided = 480,
    BadInput = 500,
}

/// What a modelling language is told of an optimisation.
pub struct Answer {
    pub code: Code,
    pub message: String,
    /// A value for each variable, or none at all.
    pub point: Vec<f64>,
}

/// A proved point goes before an unproved one, unless the caller has given a start. That may itself be
/// the unproved one, and must not be overwritten by a worse.
fn unproved<'a>(model: &Model, optimum: &'a Optimum<Model>) -> Option<&'a [f64]> {
    let is_wanted = optimum.best().is_none() || !model.start().is_empty();
    optimum.unproved_point().filter(|_| is_wanted && optimum.outcome() != Outcome::Unbounded)
}

fn code(model: &Model, optimum: &Optimum<Model>) -> Code {
    match optimum.outcome() {
        Outcome::Optimal => Code::Solved,
        Outcome::Infeasible => Code::Infeasible,
        Outcome::Unbounded => Code::Unbounded,
        Outcome::Unattained => Code::Approached,
        _ if unproved(model, optimum).is_some() => Code::OpenWithUnprovedPoint,
        _ if optimum.best().is_some() => Code::OpenWithPoint,
        _ if optimum.limit().is_some() => Code::LimitWithoutPoint,
        _ => Code::Undecided,
    }
}

/// The box of a variable that is fixed at 0.1 has a float on each side, and the caller knows only
/// the nearer one.
fn value((x, &[lower, upper]): (f64, &[f64; 2])) -> f64 {
    x.max(lower).min(upper)
}

impl Answer {
    pub fn of_optimum(model: &Model, optimum: &Optimum<Model>) -> Self {
        // The library's first line, less the name of what is usually a temporary file.
        let report = format!("{optimum:#}");
        let first = report.lines().next().unwrap_or_default();
        let words = first.strip_prefix(&format!("{}: ", model.name())).unwrap_or(first);
        let mut message = format!("{VERSION}: {words}");
        let unproved = unproved(model, optimum);
        if unproved.is_some() {
            message += "\nThe point that is returned seems feasible, but that is NOT proved.";
        } else if optimum.best().is_none() && !optimum.is_complete() {
            message += "\nNo point is proved feasible.";
        }
        for warning in model.warnings() {
            message += &format!("\nWarning: {}.", warning.message());
        }
        let best = optimum.best().map_or(&[][..], |best| best.intervals());
        let point =
            unproved.map_or_else(|| best.iter().map(|x| x.mid()).collect(), <[f64]>::to_vec);
        let point = point.into_iter().zip(model.float_bounds()).map(value).collect();
        Self { code: code(model, optimum), message, point }
    }

    /// It has only the first line, since a file's own lines could pass for a part of the answer.
    pub(crate) fn of_failure(failure: &Failure) -> Self {
        let text = failure.to_string();
        let cause = text.lines().find(|line| line.starts_with("error")).unwrap_or_default();
        Self { code: Code::BadInput, message: format!("{VERSION}: {cause}"), point: Vec::new() }
    }
}
