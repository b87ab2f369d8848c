//! A search that is saved in a file as it goes, and resumed from it.

use crate::budget::Budget;
use crate::failure::Failure;
use crate::lock::Lock;
use crate::output;
use crate::search::{Json, Search};
use crate::session::Session;
use icp::{Model, Optimum, Report};
use serde_json::error::Category;
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;
use std::time::Instant;

const OTHER_VALUES: &str =
    "it was made with other parameters or another domain: give the same `--set` values";

fn refusal(path: &Path, reason: impl Display) -> Failure {
    Failure::of_file("resume from", path, reason)
        .with_note("the file is left as it is: to solve afresh, name another or remove it")
}

fn read<T: Search>(path: &Path, model: &Model) -> Result<Option<T>, Failure> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Failure::of_file("read", path, error))?,
    };
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let mut json = Json::from_slice(bytes);
    let saved = T::read(model, &mut json).and_then(|saved| json.end().map(|()| saved));
    saved.map(Some).map_err(|error| match error.classify() {
        Category::Data => match made_by(bytes) {
            Some(other) if other != T::COMMAND => refusal(
                path,
                format_args!("it is from `icp {other}`, and this is `icp {}`", T::COMMAND),
            ),
            _ => refusal(path, error),
        },
        _ => refusal(path, format_args!("it is damaged, or is no saved {} ({error})", T::NAME)),
    })
}

/// The command that has saved a file, if it is one of ours.
fn made_by(bytes: &[u8]) -> Option<&'static str> {
    let fields: std::collections::BTreeMap<String, serde::de::IgnoredAny> =
        serde_json::from_slice(bytes).ok()?;
    let kinds = [
        (Report::<Model>::NAME, Report::<Model>::COMMAND),
        (Optimum::<Model>::NAME, Optimum::<Model>::COMMAND),
    ];
    kinds.into_iter().find(|(name, _)| fields.contains_key(*name)).map(|(_, command)| command)
}

fn save(path: &Path, result: &impl Search) -> Result<(), Failure> {
    output::replace(path, |out| Ok(result.store(out)?))
}

/// Searches from an `earlier` result or afresh, and saves along the way and at the end. `idle` is the
/// result of no search at all.
fn run<T: Search>(
    (session, path): (&Session, &Path),
    (budget, start): (Budget, Instant),
    idle: T,
    earlier: Option<T>,
) -> Result<T, Failure> {
    match earlier {
        Some(_) => output::note(format_args!("resuming from {}", path.display())),
        // A file that cannot be written should show now.
        None => save(path, &idle)?,
    }
    // Reading counts against the limit, but must not keep a series of short runs from making headway.
    let time = budget.time.map(|limit| limit.saturating_sub(start.elapsed()).max(limit / 2));
    // The search so far is worth more than the file, so a failure does not end it.
    let keep = |result: &T| save(path, result).map_err(output::note).is_ok();
    let result = session.search_saving(Budget { time, ..budget }, earlier, &|own| _ = keep(own))?;
    if keep(&result) && result.progress().1.is_some() {
        output::note(format_args!("saved in {}: run the same command to go on", path.display()));
    }
    Ok(result)
}

/// Goes on from the file if there is one. A file that belongs to something else is left as it is.
pub fn solve(session: &Session, path: &Path, budget: Budget) -> Result<Report<Model>, Failure> {
    let (start, model, _lock) = (Instant::now(), &session.model, Lock::on(path)?);
    let idle = session.solver.clone().node_limit(0).solve(model)?;
    match read::<Report<Model>>(path, model)? {
        Some(saved)
            if (saved.parameters(), saved.domain()) != (idle.parameters(), idle.domain()) =>
        {
            Err(refusal(path, OTHER_VALUES))
        }
        Some(saved) if saved.is_complete() => {
            let path = path.display();
            output::note(format_args!("{path} holds a finished search: remove it to solve afresh"));
            Ok(saved)
        }
        saved => run((session, path), (budget, start), idle, saved),
    }
}

/// The same for an optimisation. One that is finished may go on, to a narrower gap or the optimisers.
pub fn optimize(session: &Session, path: &Path, budget: Budget) -> Result<Optimum<Model>, Failure> {
    let (start, model, _lock) = (Instant::now(), &session.model, Lock::on(path)?);
    let solver = session.solver.clone().node_limit(0);
    let (idle, saved) = (solver.optimize(model)?, read(path, model)?);
    match saved.as_ref().map(|saved| solver.resume_optimum(model, saved)) {
        Some(Err(icp::Error::OtherProblem)) => Err(refusal(path, OTHER_VALUES)),
        Some(Err(error)) => Err(refusal(path, error)),
        _ => run((session, path), (budget, start), idle, saved),
    }
}
