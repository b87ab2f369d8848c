//! `icp optimize`.

use crate::arguments::Optimize;
use crate::failure::Failure;
use crate::solve::{Budget, cancel_on_signal, use_threads};
use crate::{Exit, checkpoint, output};
use icp::{Limit, Solver};

pub fn run(arguments: &Optimize) -> Result<Exit, Failure> {
    let model = arguments.input.model()?;
    use_threads(arguments.threads)?;
    let solver = Solver::new()
        .gap(arguments.gap)
        .equality_tolerance(arguments.equality_tolerance)
        .all_optimizers(arguments.all_optimizers)
        .precision(arguments.precision)
        .cancel_on(&cancel_on_signal()?)
        .progress_bar();
    let (time, nodes) = (arguments.time_limit, arguments.node_limit);
    let budget = Budget { time, nodes, solutions: None, boxes: None };
    let optimum = match &arguments.checkpoint {
        Some(path) => checkpoint::optimize(path, &model, &solver, budget)?,
        None => budget.limit(&solver).optimize(&model)?,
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
