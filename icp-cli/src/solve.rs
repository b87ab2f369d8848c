//! `icp solve`.

use crate::arguments::Solve;
use crate::budget::Budget;
use crate::failure::Failure;
use crate::session::Session;
use crate::{Exit, checkpoint, output};
use icp::__private::{Reader, for_reader};
use icp::{Model, Report, Solver};
use std::path::Path;

fn solver(arguments: &Solve) -> Solver {
    let solver = Solver::new()
        .precision(arguments.precision)
        .relative_precision(arguments.relative_precision)
        .propagation(arguments.propagation);
    arguments.stall_limit.into_iter().fold(solver, Solver::stall_limit)
}

fn draw(report: &Report<Model>, model: &Model, arguments: &Solve) -> Result<String, Failure> {
    let mut names = model.variable_names();
    // A single variable is drawn against itself.
    let first_two = || names.next().map(|first| (first.clone(), names.next().unwrap_or(first)));
    let (x, y) = arguments.axes.clone().or_else(first_two).unwrap_or_default();
    Ok(report.plot(&x, &y).to_svg()?)
}

/// Finds what would keep the picture from being written, before the search and not after it.
fn check_plot(path: &Path, model: &Model, arguments: &Solve) -> Result<(), Failure> {
    draw(&Solver::new().node_limit(0).solve(model)?, model, arguments)?;
    if path.is_dir() {
        return Err(Failure::of_file("write", path, "it is a folder"));
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(_) => Err(Failure::of_file("write", path, "its folder does not exist")),
        None => Ok(()),
    }
}

pub fn run(arguments @ Solve { input, common, .. }: &Solve) -> Result<Exit, Failure> {
    let opened = Session::open::<Report<Model>>(input, common, solver(arguments))?;
    let Some(session) = opened else { return Ok(Exit::Done) };
    arguments.plot.iter().try_for_each(|path| check_plot(path, &session.model, arguments))?;

    let (solutions, boxes) = (arguments.solution_limit, arguments.box_limit);
    let budget = Budget { solutions, boxes, ..common.budget() };
    let report = match &common.checkpoint {
        Some(path) => checkpoint::solve(&session, path, budget)?,
        None => session.search(budget, None)?,
    };
    let reader = Reader::Command { has_checkpoint: common.checkpoint.is_some() };
    output::show(&report, &session.model, for_reader(&report, reader), common)?;
    if let Some(path) = &arguments.plot {
        let svg = draw(&report, &session.model, arguments)?;
        std::fs::write(path, svg).map_err(|error| Failure::of_file("write", path, error))?;
    }
    Ok(Exit::of_search(report.limit(), true))
}
