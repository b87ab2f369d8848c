//! Refuses a stored report that belongs to another system, or that no search could have made.

use super::file::File;
use super::format::{Content, Proved};
use crate::Interval;
use crate::model::{Declaration, Tables};
use crate::report::shards::MOST_SHARDS;

pub(super) fn check(file: &File, tables: &Tables) -> Result<(), String> {
    let Content { system, fingerprint, .. } = &file.report;
    // The name plays no part, so that renaming a system does not orphan its reports.
    if fingerprint.0 != tables.fingerprint {
        return Err(if system == tables.name {
            format!("the report is for another version of `{system}`: its source has changed")
        } else {
            format!(
                "the report is for the system `{}`, not `{}`",
                system.escape_debug(),
                tables.name
            )
        });
    }
    // The checksum comes last, since the other checks can say what is wrong.
    let (content, notes) = (&file.report, file.notes.as_ref());
    let undecided =
        content.solutions.iter().filter(|found| matches!(found.status, Proved::Unknown));
    let causes = undecided.count() + content.pending.len();
    let intact = check_content(content, tables)
        .and_then(|()| {
            require(
                notes.is_none_or(|notes| notes.causes.len() == causes),
                "it lacks a cause for each undecided box",
            )
        })
        .and_then(|()| {
            require(content.checksum(notes) == file.checksum.0, "its checksum does not match")
        });
    intact.map_err(|fault| format!("the saved report is damaged: {fault}"))
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

fn check_length(length: usize, declarations: &[Declaration]) -> Result<(), String> {
    let expected: usize = declarations.iter().map(Declaration::len).sum();
    if length == expected { Ok(()) } else { Err(format!("has length {length}, not {expected}")) }
}

fn check_box(x: &[Interval], declarations: &[Declaration]) -> Result<(), String> {
    check_length(x.len(), declarations)?;
    match x.iter().position(|x| x.is_empty()) {
        Some(at) => Err(format!("is empty in `{}`", Declaration::name_of(declarations, at))),
        None => Ok(()),
    }
}

fn check_content(content: &Content, tables: &Tables) -> Result<(), String> {
    let variables = tables.variables;
    let fields = [
        ("parameters", check_box(&content.parameters, tables.parameters)),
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
    let mut precisions = content.precision.iter().chain([&content.relative_precision]);
    require(
        precisions.all(|precision| (0.0..f64::INFINITY).contains(&precision.0)),
        "a precision is negative or infinite",
    )?;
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
