//! `icp optimize`.

use crate::arguments::Optimize;
use crate::failure::Failure;
use crate::solve::{Budget, cancel_on_signal};
use crate::{Exit, output};
use icp::{Limit, Solver};

pub fn run(arguments: &Optimize) -> Result<Exit, Failure> {
    let model = arguments.input.model()?;
    let solver = Solver::new()
        .gap(arguments.gap)
        .equality_tolerance(arguments.equality_tolerance)
        .cancel_on(&cancel_on_signal()?)
        .progress_bar();
    let (time, nodes) = (arguments.time_limit, arguments.node_limit);
    let budget = Budget { time, nodes, solutions: None, boxes: None };
    let optimum = budget.limit(&solver).optimize(&model)?;
    match arguments.all {
        true => output::print(format_args!("{optimum:#}")),
        false => output::print(&optimum),
    }?;
    Ok(match optimum.limit() {
        _ if optimum.is_complete() => Exit::Done,
        Some(Limit::Cancelled) => Exit::Interrupted,
        _ => Exit::Stopped,
    })
}
