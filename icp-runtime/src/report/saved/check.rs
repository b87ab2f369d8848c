//! Refuses a stored report that belongs to another system, or that no search could have made.

use super::format::{Content, File, Notes};
use super::text::{Float, Hex};
use crate::Interval;
use crate::report::shards::MOST_SHARDS;
use crate::stored::Proved;
use icp_program::{Names, Network};

/// Compares the fingerprints. `what` is the kind of file. The system's name serves only the message, so a
/// system can be renamed and still open its files.
pub(super) fn check_system(
    what: &str,
    system: &str,
    fingerprint: Hex,
    network: &Network,
) -> Result<(), String> {
    let name = &network.name;
    match system {
        _ if fingerprint.0 == network.fingerprint => Ok(()),
        _ if Some(fingerprint.0) == network.former_fingerprint.as_ref().and_then(|find| find()) => {
            Ok(())
        }
        _ if system == name => Err(format!(
            "the {what} is for another version of `{name}`: its source has changed, or a constant was set to another value"
        )),
        other => {
            Err(format!("the {what} is for the system `{}`, not `{name}`", other.escape_debug()))
        }
    }
}

pub(super) fn check(file: &File, network: &Network) -> Result<(), String> {
    check_system("report", &file.content.system, file.content.fingerprint, network)?;
    // The checksum comes last, since the other checks can say what is wrong.
    let (content, notes) = (&file.content, file.addition.as_ref());
    let intact = check_content(content, network)
        .and_then(|()| notes.map_or(Ok(()), |notes| check_notes(notes, content)))
        .and_then(|()| {
            require(content.checksum(notes) == file.checksum.0, "its checksum does not match")
        });
    intact.map_err(|fault| format!("the saved report is damaged: {fault}"))
}

pub(super) fn require(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

fn check_length(length: usize, names: &Names) -> Result<(), String> {
    let expected = names.count();
    if length == expected { Ok(()) } else { Err(format!("has length {length}, not {expected}")) }
}

pub(super) fn check_box(x: &[Interval], names: &Names) -> Result<(), String> {
    check_length(x.len(), names)?;
    match x.iter().position(|x| x.is_empty()) {
        Some(at) => Err(format!("is empty in `{}`", names.of(at))),
        None => Ok(()),
    }
}

fn check_content(content: &Content, network: &Network) -> Result<(), String> {
    let variables = &network.variable_names;
    let fields = [
        ("parameters", check_box(&content.parameters, &network.parameter_names)),
        ("domain", check_box(&content.domain, variables)),
        // It is rightly empty for a domain such as `0.1..=0.1`, which holds no float.
        ("inner_domain", check_length(content.inner_domain.len(), variables)),
        ("precision", check_length(content.precision.len(), variables)),
    ];
    for (field, checked) in fields {
        checked.map_err(|fault| format!("`{field}` {fault}"))?;
    }
    for (at, found) in content.solutions.iter().enumerate() {
        check_box(&found.intervals, variables).map_err(|fault| format!("solution {at} {fault}"))?;
    }
    for (at, pending) in content.pending.iter().enumerate() {
        check_box(pending, variables).map_err(|fault| format!("pending box {at} {fault}"))?;
    }
    check_precisions(&content.precision).and(check_precisions(&[content.relative_precision]))?;
    for shard in &content.shards {
        if shard.index >= shard.count || shard.count > MOST_SHARDS {
            return Err(format!("there is no shard {} of 0..{}", shard.index, shard.count));
        }
    }
    match content.limit {
        Some(_) => require(!content.pending.is_empty(), "it ended on a limit, with no box pending"),
        None => require(content.pending.is_empty(), "it has boxes pending, but names no limit"),
    }
}

fn check_precisions(precisions: &[Float]) -> Result<(), String> {
    let in_range = precisions.iter().all(|precision| (0.0..f64::INFINITY).contains(&precision.0));
    require(in_range, "a precision is negative or infinite")
}

fn check_notes(notes: &Notes, content: &Content) -> Result<(), String> {
    let undecided = content.solutions.iter().filter(|x| matches!(x.status, Proved::Unknown));
    let has_causes = notes.causes.len() == undecided.count() + content.pending.len();
    require(has_causes, "it has not one cause for each undecided box")?;
    let has_precisions = notes.relative_precisions.len() == content.domain.len();
    require(has_precisions, "it has not one relative precision for each variable")?;
    check_precisions(&notes.relative_precisions)
}
