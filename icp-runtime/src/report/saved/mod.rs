//! Saves and restores reports through serde.

mod check;
mod format;
mod text;

use super::shards::Share;
use super::{Origin, Report, Solution, Stats};
use crate::System;
use crate::problem::Domain;
use crate::proof::Finding;
use crate::search::Searched;
use format::{Content, File, Found, Shard, Stop, Version};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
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
        let checksum = Hex(report.checksum());
        File { icp_report_version: Version::CURRENT, report, checksum }.serialize(serializer)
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
        let finding = |Found { status, intervals }| Finding { status: status.restore(), intervals };
        let searched = Searched {
            findings: content.solutions.into_iter().map(finding).collect(),
            pending: content.pending,
            limit: content.limit.map(Stop::restore),
            stats: Stats { nodes, splits, evaluations, elapsed },
        };
        Ok(Self::new(origin, searched))
    }
}
