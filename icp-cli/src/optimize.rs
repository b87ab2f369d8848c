//! `icp optimize`.

use crate::arguments::Optimize;
use crate::budget::Budget;
use crate::failure::Failure;
use crate::venue::{Task, Venue};
use crate::{Exit, checkpoint, output};
use icp::{Limit, Solver};

pub fn run(arguments: &Optimize) -> Result<Exit, Failure> {
    let venue = Venue::new(arguments.mpi)?;
    let solver = Solver::new()
        .gap(arguments.gap)
        .equality_tolerance(arguments.equality_tolerance)
        .all_optimizers(arguments.all_optimizers)
        .precision(arguments.precision);
    let opened = venue.open(Task::Optimize, &arguments.input, arguments.threads, solver)?;
    let Some((model, solver)) = opened else { return Ok(Exit::Done) };
    let (time, nodes) = (arguments.time_limit, arguments.node_limit);
    let budget = Budget { time, nodes, solutions: None, boxes: None };
    let optimum = match &arguments.checkpoint {
        Some(path) => checkpoint::optimize(&venue, path, &model, &solver, budget)?,
        None => venue.optimize(&budget.limit(&solver), &model, None)?,
    };
    match (arguments.json, arguments.all) {
        (true, _) => output::print_with(|out| Ok(serde_json::to_writer(out, &optimum)?)),
        (_, true) => output::print(format_args!("{optimum:#}")),
        _ => output::print(&optimum),
    }?;
    Ok(match optimum.limit() {
        None if optimum.is_complete() => Exit::Done,
        Some(Limit::Cancelled) => Exit::Interrupted,
        _ => Exit::Stopped,
    })
}
