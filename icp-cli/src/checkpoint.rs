//! A search in stages, with the report saved after each.

use crate::failure::Failure;
use crate::output;
use crate::solve::Budget;
use icp::{Limit, Model, Report, Solver, Status};
use serde_json::error::Category;
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

/// Each stage is twice as long as the last, between these lengths.
const FIRST_STAGE: Duration = Duration::from_millis(500);
const LONGEST_STAGE: Duration = Duration::from_secs(30);

/// A stage lasts at least this many times as long as saving did, and as the last stage would have
/// needed if it finished no node.
const SLACK: u32 = 10;

/// The library's default, which would otherwise count afresh in each stage.
const DEFAULT_BOXES: usize = 250_000;

fn refusal(path: &Path, reason: impl Display) -> Failure {
    Failure::of_file("resume from", path, reason)
        .with_note("the file is left as it is: to solve afresh, name another or remove it")
}

fn read(path: &Path, model: &Model) -> Result<Option<Report<Model>>, Failure> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Failure::of_file("read", path, error))?,
    };
    let mut json = serde_json::Deserializer::from_slice(
        bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes),
    );
    let report =
        Report::deserialize_for(model, &mut json).and_then(|report| json.end().map(|()| report));
    report.map(Some).map_err(|error| match error.classify() {
        Category::Data => refusal(path, error),
        _ => refusal(path, format_args!("it is damaged, or is no saved report ({error})")),
    })
}

fn save(path: &Path, report: &Report<Model>) -> Result<(), Failure> {
    output::replace(path, |out| Ok(serde_json::to_writer(out, report)?))
}

fn proved(report: &Report<Model>) -> usize {
    let is_proved = |status| matches!(status, Status::Unique | Status::Exists | Status::Inner);
    report.solutions().iter().filter(|found| is_proved(found.status())).count()
}

fn boxes(report: &Report<Model>) -> usize {
    report.solutions().len() + report.pending().len()
}

/// Goes on from the file if there is one. A file that belongs to something else is left as it is.
pub fn solve(
    path: &Path,
    model: &Model,
    solver: &Solver,
    budget: Budget,
) -> Result<Report<Model>, Failure> {
    let (start, idle) = (Instant::now(), solver.clone().node_limit(0));
    let mut report = idle.solve(model)?;
    match read(path, model)? {
        Some(saved)
            if (saved.parameters(), saved.domain()) != (report.parameters(), report.domain()) =>
        {
            return Err(refusal(path, "it was made with other parameters or another domain"));
        }
        Some(saved) if saved.is_complete() => {
            output::note(format_args!(
                "{} holds a finished search: remove it to solve afresh",
                path.display()
            ));
            return Ok(saved);
        }
        Some(saved) => {
            output::note(format_args!("resuming from {}", path.display()));
            report = saved;
        }
        // A file that cannot be written should show now.
        None => save(path, &report)?,
    }

    let (first_nodes, first_proved, first_boxes) =
        (report.stats().nodes, proved(&report), boxes(&report));
    let mut stage = FIRST_STAGE;
    loop {
        let time_left =
            budget.time.map_or(Duration::MAX, |time| time.saturating_sub(start.elapsed()));
        let made = boxes(&report).saturating_sub(first_boxes);
        let left = Budget {
            time: Some(stage.min(time_left)),
            nodes: budget
                .nodes
                .map(|nodes| nodes.saturating_sub(report.stats().nodes - first_nodes)),
            solutions: budget
                .solutions
                .map(|most| most.saturating_sub(proved(&report).saturating_sub(first_proved))),
            boxes: budget
                .boxes
                .or((made >= DEFAULT_BOXES).then_some(0))
                .map(|most| most.saturating_sub(made)),
        };
        let splits = report.stats().splits;
        report = left.limit(solver).resume(model, &report)?;

        let saving = Instant::now();
        // The search so far is worth more than the file, so a failure does not end it.
        let saved = save(path, &report).map_err(output::note).is_ok();
        if report.limit() != Some(Limit::Time) || time_left <= stage {
            if saved && !report.is_complete() {
                output::note(format_args!(
                    "saved in {}: run the same command to go on",
                    path.display()
                ));
            }
            return Ok(report);
        }
        let needed = if report.stats().splits == splits { stage } else { saving.elapsed() };
        stage = (2 * stage).min(LONGEST_STAGE).max(SLACK * needed);
    }
}
