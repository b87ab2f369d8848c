//! `icp optimize`.

use crate::arguments::Optimize;
use crate::budget::Budget;
use crate::failure::Failure;
use crate::runner::{Runner, Task};
use crate::{Exit, checkpoint, output};
use icp::{Limit, Solver};

pub fn run(arguments: &Optimize) -> Result<Exit, Failure> {
    let runner = Runner::new(arguments.common.mpi)?;
    let solver = Solver::new()
        .gap(arguments.gap)
        .equality_tolerance(arguments.equality_tolerance)
        .all_optimizers(arguments.all_optimizers)
        .precision(arguments.precision);
    let opened = runner.open(Task::Optimize, &arguments.input, arguments.common.threads, solver)?;
    let Some((model, solver)) = opened else { return Ok(Exit::Done) };
    let (time, nodes) = (arguments.common.time_limit, arguments.common.node_limit);
    let budget = Budget { time, nodes, solutions: None, boxes: None };
    let optimum = match &arguments.common.checkpoint {
        Some(path) => checkpoint::optimize(&runner, path, &model, &solver, budget)?,
        None => runner.optimize(&budget.limit(&solver), &model, None)?,
    };
    match (arguments.common.json, arguments.common.all) {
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
