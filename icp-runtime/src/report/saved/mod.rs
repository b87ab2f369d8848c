//! Saves and restores reports and optima through serde.

mod check;
mod file;
mod format;
mod optimum;
mod text;

use super::shards::Share;
use super::{Report, View};
use crate::driver::Stats;
use crate::search::Searched;
use crate::stored::{Decided, Proved, Stop, Why};
use crate::system::System;
use format::{Content, File, Found, Notes, Shard};
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, Status};
use icp_core::verify::Verifier;
use icp_program::{Decision, Instance, Logic, Network};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::Arc;
use text::{Float, Hex};

/// The whole report, exactly, with a format version, a fingerprint of the system and a checksum.
impl<S: System> Serialize for Report<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        store(&self.view()).serialize(serializer)
    }
}

/// It is an error if the report comes from another system or a newer format, or is damaged. The
/// report of a loaded model is read with [`Report::deserialize_for`].
impl<'de, S: System> Deserialize<'de> for Report<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let advice = "the report of a loaded model needs that model: use `Report::deserialize_for`";
        let compiled = S::compiled().ok_or_else(|| de::Error::custom(advice))?;
        Self::read(compiled.network(), deserializer)
    }
}

impl<S: System> Report<S> {
    /// Reads a saved report of `system`, whose parameters play no part. A compiled system and a
    /// loaded one of the same source can read each other's reports.
    ///
    /// # Errors
    ///
    /// If the report comes from another system or a newer format, or is damaged.
    pub fn deserialize_for<'de, D: Deserializer<'de>>(
        system: &S,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        Self::read(system.network(), deserializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        network: &Arc<Network>,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        let file = File::deserialize(deserializer)?;
        restore(file, network).map(Self::with_shares).map_err(de::Error::custom)
    }
}

/// The checksum of how a system's clauses are numbered, which stored decisions depend on.
fn layout(network: &Network) -> Option<Hex> {
    network.logic.as_ref().map(|logic| Hex(logic.layout(network)))
}

/// The system's logic, if it still has this layout.
fn logic_with(layout: Hex, network: &Network) -> Option<&Logic> {
    network.logic.as_deref().filter(|logic| logic.layout(network) == layout.0)
}

fn store(report: &View<'_>) -> File {
    let (network, goal) = (report.network(), report.goal);
    let floats = |values: &[f64]| values.iter().copied().map(Float).collect();
    let shard = |&Share { deal, index, count }| Shard { deal: Hex(deal), index, count };
    let found = |x: &&Finding| Found { status: x.status.into(), intervals: x.intervals.clone() };
    let content = Content {
        system: network.name.clone(),
        fingerprint: Hex(network.fingerprint),
        parameters: goal.instance.parameters().to_vec(),
        domain: goal.outer.clone(),
        inner_domain: goal.instance.inner_domain(&goal.outer),
        precision: floats(&goal.precision),
        relative_precision: Float(goal.relative_precision.iter().copied().fold(0.0, f64::max)),
        shards: report.shares.iter().map(shard).collect(),
        limit: report.limit.map(Stop::from),
        nodes: report.stats.nodes,
        splits: report.stats.splits,
        evaluations: report.stats.evaluations,
        elapsed: report.stats.elapsed,
        solutions: report.solutions.iter().map(found).collect(),
        pending: report.pending.iter().map(|pending| pending.intervals.clone()).collect(),
    };
    let causes = report.solutions.iter().chain(&report.pending).filter_map(|x| x.cause);
    let decided = report.pending.iter().map(|pending| Decided::new(&pending.decisions));
    let notes = Notes {
        variables: network.variable_names.all().collect(),
        relative_precisions: floats(&goal.relative_precision),
        causes: causes.map(Why::from).collect(),
        decisions: layout(network).map(|layout| (layout, decided.collect())),
    };
    File { checksum: Hex(content.checksum(Some(&notes))), content, addition: Some(notes) }
}

fn restore(file: File, network: &Arc<Network>) -> Result<(Searched, Vec<Share>), String> {
    check::check(&file, network)?;
    let (content, notes) = (file.content, file.addition);
    let floats = |values: &[Float]| Vec::from_iter(values.iter().map(|value| value.0));
    let relative = match &notes {
        Some(notes) => floats(&notes.relative_precisions),
        None => vec![content.relative_precision.0; network.variables],
    };
    let instance = Arc::new(Instance::new(network, &content.parameters));
    let precisions = [floats(&content.precision), relative];
    let goal = Arc::new(Goal::new(&instance, content.domain, precisions, Alarm::default()));
    let decisions = notes.as_ref().and_then(|notes| decisions(notes, network)).unwrap_or_default();
    let causes = match notes {
        Some(notes) => notes.causes.into_iter().map(Why::restore).collect(),
        None => diagnose(&goal, &content.solutions),
    };
    let mut causes = causes.into_iter();
    let mut finding = |status: Proved, x| {
        let is_undecided = matches!(status, Proved::Unknown);
        status.finding(if is_undecided { causes.next() } else { None }, x)
    };
    let Content { nodes, splits, evaluations, elapsed, .. } = content;
    let found = content.solutions.into_iter();
    let mut searched = Searched {
        goal,
        findings: found.map(|found| finding(found.status, found.intervals)).collect(),
        pending: content.pending.into_iter().map(|x| finding(Proved::Unknown, x)).collect(),
        limit: content.limit.map(Stop::restore),
        stats: Stats { nodes, splits, evaluations, elapsed },
    };
    for (pending, decisions) in searched.pending.iter_mut().zip(decisions) {
        let cause = pending.cause.unwrap_or(Cause::Unexplored);
        *pending = Finding::pending(cause, pending.intervals.clone(), decisions.into());
    }
    let share = |Shard { deal, index, count }| Share { deal: deal.0, index, count };
    Ok((searched, content.shards.into_iter().map(share).collect()))
}

/// The causes of the undecided boxes, which version 1 did not store.
fn diagnose(goal: &Arc<Goal>, found: &[Found]) -> Vec<Cause> {
    let mut prover = Verifier::new(goal);
    let undecided = found.iter().filter(|found| found.status.restore() == Status::Unknown);
    undecided.map(|found| prover.diagnose(&found.intervals)).collect()
}

/// The decisions of the pending boxes, if they still mean what they did. Without them all of each box is explored.
fn decisions(notes: &Notes, network: &Network) -> Option<Vec<Vec<Decision>>> {
    let (layout, decided) = notes.decisions.as_ref()?;
    let logic = logic_with(*layout, network)?;
    let fits = decided.iter().all(|decided| decided.fits(logic));
    fits.then(|| decided.iter().map(Decided::restore).collect())
}
