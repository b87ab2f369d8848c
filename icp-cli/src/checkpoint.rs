//! A search in stages, with the result saved after each.

use crate::budget::Budget;
use crate::failure::Failure;
use crate::output;
use crate::search::{Json, Search};
use crate::session::Session;
use icp::{Limit, Model, Optimum, Report, Status};
use serde_json::error::Category;
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

/// Each stage is twice as long as the last, between these lengths.
const FIRST_STAGE: Duration = Duration::from_millis(500);
const LONGEST_STAGE: Duration = Duration::from_secs(30);

/// A stage lasts at least this many times as long as stopping and saving did, and as the last stage would have
/// needed if it finished no node.
const SLACK: u32 = 10;

/// The library's default, which would otherwise count afresh in each stage.
const DEFAULT_BOXES: usize = 250_000;

fn refusal(path: &Path, reason: impl Display) -> Failure {
    Failure::of_file("resume from", path, reason)
        .with_note("the file is left as it is: to solve afresh, name another or remove it")
}

fn read<T: Search>(path: &Path, model: &Model) -> Result<Option<T>, Failure> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Failure::of_file("read", path, error))?,
    };
    let mut json = Json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    let saved = T::read(model, &mut json).and_then(|saved| json.end().map(|()| saved));
    saved.map(Some).map_err(|error| match error.classify() {
        Category::Data => refusal(path, error),
        _ => refusal(path, format_args!("it is damaged, or is no saved {} ({error})", T::NAME)),
    })
}

fn save(path: &Path, result: &impl Search) -> Result<(), Failure> {
    output::replace(path, |out| Ok(serde_json::to_writer(out, result)?))
}

/// Calls `resume` with what is left of the time and the nodes, until something else stops it.
fn in_stages<T: Search>(
    path: &Path,
    mut result: T,
    (budget, start): (Budget, Instant),
    resume: impl Fn(Budget, &T) -> Result<T, icp::Error>,
) -> Result<T, Failure> {
    let (first_nodes, mut stage) = (result.progress().0.nodes, FIRST_STAGE);
    loop {
        let (before, _) = result.progress();
        let time_left =
            budget.time.map_or(Duration::MAX, |time| time.saturating_sub(start.elapsed()));
        let nodes = budget.nodes.map(|nodes| nodes.saturating_sub(before.nodes - first_nodes));
        let begun = Instant::now();
        result = resume(Budget { time: Some(stage.min(time_left)), nodes, ..budget }, &result)?;

        let (after, limit) = result.progress();
        // The search so far is worth more than the file, so a failure does not end it.
        let saved = save(path, &result).map_err(output::note).is_ok();
        if limit != Some(Limit::Time) || time_left <= stage {
            if saved && limit.is_some() {
                let path = path.display();
                output::note(format_args!("saved in {path}: run the same command to go on"));
            }
            return Ok(result);
        }
        let overrun = begun.elapsed().saturating_sub(stage);
        let needed = if after.splits == before.splits { stage } else { overrun };
        stage = (2 * stage).min(LONGEST_STAGE).max(SLACK * needed);
    }
}

fn proved(report: &Report<Model>) -> usize {
    let is_proved = |status| matches!(status, Status::Unique | Status::Exists | Status::Inner);
    report.solutions().iter().filter(|found| is_proved(found.status())).count()
}

fn boxes(report: &Report<Model>) -> usize {
    report.solutions().len() + report.pending().len()
}

/// Goes on from the file if there is one. A file that belongs to something else is left as it is.
pub fn solve(session: &Session, path: &Path, budget: Budget) -> Result<Report<Model>, Failure> {
    let (start, model) = (Instant::now(), &session.model);
    let mut report = session.solver.clone().node_limit(0).solve(model)?;
    match read::<Report<Model>>(path, model)? {
        Some(saved)
            if (saved.parameters(), saved.domain()) != (report.parameters(), report.domain()) =>
        {
            return Err(refusal(path, "it was made with other parameters or another domain"));
        }
        Some(saved) if saved.is_complete() => {
            let path = path.display();
            output::note(format_args!("{path} holds a finished search: remove it to solve afresh"));
            return Ok(saved);
        }
        Some(saved) => {
            output::note(format_args!("resuming from {}", path.display()));
            report = saved;
        }
        // A file that cannot be written should show now.
        None => save(path, &report)?,
    }

    let (first_proved, first_boxes) = (proved(&report), boxes(&report));
    in_stages(path, report, (budget, start), |left, report| {
        let made = boxes(report).saturating_sub(first_boxes);
        let found = proved(report).saturating_sub(first_proved);
        let solutions = budget.solutions.map(|most| most.saturating_sub(found));
        let boxes = budget.boxes.or((made >= DEFAULT_BOXES).then_some(0));
        let boxes = boxes.map(|most| most.saturating_sub(made));
        session.search(Budget { solutions, boxes, ..left }, Some(report))
    })
}

/// The same for an optimisation. One that is finished may go on, to a narrower gap or the optimisers.
pub fn optimize(session: &Session, path: &Path, budget: Budget) -> Result<Optimum<Model>, Failure> {
    let (start, model, idle) =
        (Instant::now(), &session.model, session.solver.clone().node_limit(0));
    let mut optimum = idle.optimize(model)?;
    match read(path, model)? {
        Some(saved) => {
            optimum = idle.resume_optimum(model, &saved).map_err(|error| refusal(path, error))?;
            output::note(format_args!("resuming from {}", path.display()));
        }
        None => save(path, &optimum)?,
    }
    in_stages(path, optimum, (budget, start), |left, optimum| session.search(left, Some(optimum)))
}
