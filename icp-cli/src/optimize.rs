//! `icp optimize`.

use crate::arguments::Optimize;
use crate::failure::Failure;
use crate::session::Session;
use crate::{Exit, checkpoint, output};
use icp::{Model, Optimum, Solver};

pub fn run(arguments @ Optimize { input, common, .. }: &Optimize) -> Result<Exit, Failure> {
    let solver = Solver::new()
        .gap(arguments.gap)
        .equality_tolerance(arguments.equality_tolerance)
        .all_optimizers(arguments.all_optimizers)
        .precision(arguments.precision);
    let solver = arguments.absolute_gap.into_iter().fold(solver, Solver::absolute_gap);
    let opened = Session::open::<Optimum<Model>>(input, common, solver)?;
    let Some(mut session) = opened else { return Ok(Exit::Done) };
    for (name, value) in &arguments.start {
        session.model.set_start(name, *value)?;
    }
    let optimum = match &common.checkpoint {
        Some(path) => checkpoint::optimize(&session, path, common.budget())?,
        None => session.search(common.budget(), None)?,
    };
    output::show(&optimum, &session.model, &optimum, common)?;
    Ok(Exit::of_search(optimum.limit(), optimum.is_complete()))
}
