//! Saves and restores reports through serde.

mod check;
mod file;
mod format;
mod text;

use super::shards::Share;
use super::{Origin, Report, Solution, Stats};
use crate::alarm::Alarm;
use crate::model::Declaration;
use crate::operator::Instance;
use crate::problem::Domain;
use crate::proof::{Finding, Prover};
use crate::search::Searched;
use crate::{Cause, Status, System};
use file::File;
use format::{Content, Found, Notes, Shard, Stop, Why};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::Arc;
use text::{Float, Hex};

/// The whole report, exactly, with a format version, a fingerprint of the system and a checksum.
impl<S: System> Serialize for Report<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let (tables, origin) = (&S::model().tables, &self.origin);
        let shard = |&Share { deal, index, count }| Shard { deal: Hex(deal), index, count };
        let found = |x: &Solution<S>| Found { status: x.status().into(), intervals: x.to_vec() };
        let report = Content {
            system: tables.name.to_owned(),
            fingerprint: Hex(tables.fingerprint),
            parameters: origin.parameters.clone(),
            domain: origin.domain.outer.clone(),
            inner_domain: origin.domain.inner.clone(),
            precision: origin.precision.iter().copied().map(Float).collect(),
            relative_precision: Float(origin.relative_precision),
            shards: origin.shares.iter().map(shard).collect(),
            limit: self.limit.map(Stop::from),
            nodes: self.stats.nodes,
            splits: self.stats.splits,
            evaluations: self.stats.evaluations,
            elapsed: self.stats.elapsed,
            solutions: self.solutions.iter().map(found).collect(),
            pending: self.pending.iter().map(|pending| pending.to_vec()).collect(),
        };
        let variables = 0..origin.domain.outer.len();
        let notes = Notes {
            variables: variables.map(|at| Declaration::name_of(tables.variables, at)).collect(),
            causes: self
                .solutions
                .iter()
                .chain(&self.pending)
                .filter_map(Solution::cause)
                .map(Why::from)
                .collect(),
        };
        File::new(report, notes).serialize(serializer)
    }
}

/// It is an error if the report comes from another system or a newer format, or is damaged.
impl<'de, S: System> Deserialize<'de> for Report<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let file = File::deserialize(deserializer)?;
        check::check(&file, &S::model().tables).map_err(de::Error::custom)?;
        let content = file.report;
        let share = |Shard { deal, index, count }| Share { deal: deal.0, index, count };
        let origin = Origin {
            parameters: content.parameters,
            domain: Domain { outer: content.domain, inner: content.inner_domain },
            precision: content.precision.iter().map(|precision| precision.0).collect(),
            relative_precision: content.relative_precision.0,
            shares: content.shards.into_iter().map(share).collect(),
        };
        let Content { nodes, splits, evaluations, elapsed, .. } = content;
        let causes = match file.notes {
            Some(notes) => notes.causes.into_iter().map(Why::restore).collect(),
            None => diagnose::<S>(&origin, &content.solutions),
        };
        let mut causes = causes.into_iter();
        let mut finding = |status, intervals| match status {
            Status::Unknown => {
                Finding::unknown(causes.next().unwrap_or(Cause::Unexplored), intervals)
            }
            _ => Finding::proved(status, intervals),
        };
        let found = content.solutions.into_iter();
        let searched = Searched {
            findings: found.map(|found| finding(found.status.restore(), found.intervals)).collect(),
            pending: content.pending.into_iter().map(|x| finding(Status::Unknown, x)).collect(),
            limit: content.limit.map(Stop::restore),
            stats: Stats { nodes, splits, evaluations, elapsed },
        };
        Ok(Self::new(origin, searched))
    }
}

/// The causes of the undecided boxes, which version 1 did not store.
fn diagnose<S: System>(origin: &Origin, found: &[Found]) -> Vec<Cause> {
    let instance = Arc::new(Instance::new(S::model().network(), &origin.parameters));
    let mut prover = Prover::new(&Arc::new(origin.goal(&instance, Alarm::default())));
    let undecided = found.iter().filter(|found| found.status.restore() == Status::Unknown);
    undecided.map(|found| prover.diagnose(&found.intervals)).collect()
}
