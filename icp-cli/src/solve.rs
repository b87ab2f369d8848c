//! `icp solve`.

use crate::arguments::{Propagation, Solve};
use crate::budget::Budget;
use crate::failure::Failure;
use crate::runner::{Runner, Task};
use crate::{Exit, checkpoint, output};
use icp::{Limit, Model, Report, Solver};
use std::path::Path;

fn solver(arguments: &Solve) -> Solver {
    let solver = Solver::new()
        .precision(arguments.precision)
        .relative_precision(arguments.relative_precision)
        .propagation(match arguments.propagation {
            Propagation::Auto => icp::Propagation::Auto,
            Propagation::BcPhi => icp::Propagation::BcPhi,
            Propagation::Bc3 => icp::Propagation::Bc3,
        });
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

pub fn run(arguments: &Solve) -> Result<Exit, Failure> {
    let runner = Runner::new(arguments.common.mpi)?;
    let opened =
        runner.open(Task::Solve, &arguments.input, arguments.common.threads, solver(arguments))?;
    let Some((model, solver)) = opened else { return Ok(Exit::Done) };
    arguments.plot.iter().try_for_each(|path| check_plot(path, &model, arguments))?;

    let budget = Budget {
        time: arguments.common.time_limit,
        nodes: arguments.common.node_limit,
        solutions: arguments.solution_limit,
        boxes: arguments.box_limit,
    };
    let report = match &arguments.common.checkpoint {
        Some(path) => checkpoint::solve(&runner, path, &model, &solver, budget)?,
        None => runner.solve(&budget.limit(&solver), &model, None)?,
    };

    let text = icp::__private::for_command(&report);
    match (arguments.common.json, arguments.common.all) {
        (true, _) => output::print_with(|out| Ok(serde_json::to_writer(out, &report)?)),
        (_, true) => output::print(format_args!("{text:#}")),
        _ => output::print(text),
    }?;
    if let Some(path) = &arguments.plot {
        let svg = draw(&report, &model, arguments)?;
        std::fs::write(path, svg).map_err(|error| Failure::of_file("write", path, error))?;
    }
    Ok(match report.limit() {
        None => Exit::Done,
        Some(Limit::Cancelled) => Exit::Interrupted,
        Some(_) => Exit::Stopped,
    })
}
