//! The stored form of a report, which `docs/results.md` describes.
//!
//! Every later release must read it, so names, orders and the checksum here never change: a new
//! version only adds to them. It has types of its own so that a change to the runtime's cannot
//! change it by accident.

use super::file::{self, Versioned};
use super::text::{Float, Hex};
use crate::Interval;
use crate::optimize::Outcome;
use crate::stored::{Decided, Proved, Stop, Why, stored_enum};
use icp_program::Checksum;
use serde::{Deserialize, Serialize};
use std::time::Duration;

pub(super) type File = file::File<Content>;

impl Versioned for Content {
    const KIND: &str = "report";
    const FIELDS: &[&str] = &["icp_report_version", "report", "checksum", "notes"];
    type Addition = Notes;
    type Version = Version;
}

/// Some formats write a newtype differently from the number in it, so it must stay one.
#[derive(Serialize, Deserialize)]
pub(super) struct Version(u32);

impl From<u32> for Version {
    fn from(version: u32) -> Self {
        Self(version)
    }
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version.0
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Content {
    pub(super) system: String,
    pub(super) fingerprint: Hex,
    pub(super) parameters: Vec<Interval>,
    pub(super) domain: Vec<Interval>,
    pub(super) inner_domain: Vec<Interval>,
    pub(super) precision: Vec<Float>,
    pub(super) relative_precision: Float,
    pub(super) shards: Vec<Shard>,
    pub(super) limit: Option<Stop>,
    pub(super) nodes: u64,
    pub(super) splits: u64,
    pub(super) evaluations: u64,
    pub(super) elapsed: Duration,
    pub(super) solutions: Vec<Found>,
    pub(super) pending: Vec<Vec<Interval>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Shard {
    pub(super) deal: Hex,
    pub(super) index: usize,
    pub(super) count: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Found {
    pub(super) status: Proved,
    pub(super) intervals: Vec<Interval>,
}

stored_enum!(Ending for Outcome {
    Optimal = 1, Infeasible = 2, Unbounded = 3, Unproved = 4, Open = 5, Unattained = 6
});

/// What version 2 adds.
#[derive(Serialize, Deserialize)]
pub(super) struct Notes {
    /// The name of each interval of a box.
    pub(super) variables: Vec<String>,
    /// One for each variable. The report itself has room for the largest only.
    pub(super) relative_precisions: Vec<Float>,
    /// One for each undecided solution, in order, and then one for each pending box.
    pub(super) causes: Vec<Why>,
    /// For a system with logic, its layout, and the decisions of each pending box.
    #[serde(default)]
    pub(super) decisions: Option<(Hex, Vec<Decided>)>,
}

impl Content {
    /// Taken over the values and not their text, so that a file may be reformatted. Each list goes
    /// in with its length, so that nothing can move from one to the next unnoticed.
    pub(super) fn checksum(&self, notes: Option<&Notes>) -> u64 {
        let mut sum = Checksum::default();
        sum.text(&self.system);
        sum.word(self.fingerprint.0);
        sum.intervals(&self.parameters);
        sum.intervals(&self.domain);
        sum.intervals(&self.inner_domain);
        sum.word(self.precision.len() as u64);
        self.precision.iter().for_each(|precision| sum.word(precision.0.to_bits()));
        sum.word(self.relative_precision.0.to_bits());
        sum.word(self.shards.len() as u64);
        for shard in &self.shards {
            sum.word(shard.deal.0);
            sum.word(shard.index as u64);
            sum.word(shard.count as u64);
        }
        sum.word(self.limit.map_or(0, |limit| limit as u64));
        sum.word(self.nodes);
        sum.word(self.splits);
        sum.word(self.evaluations);
        sum.word(self.elapsed.as_secs());
        sum.word(self.elapsed.subsec_nanos().into());
        sum.word(self.solutions.len() as u64);
        for found in &self.solutions {
            sum.word(found.status as u64);
            sum.intervals(&found.intervals);
        }
        sum.word(self.pending.len() as u64);
        self.pending.iter().for_each(|pending| sum.intervals(pending));
        if let Some(Notes { variables, relative_precisions, causes, decisions }) = notes {
            sum.word(variables.len() as u64);
            variables.iter().for_each(|name| sum.text(name));
            sum.word(relative_precisions.len() as u64);
            relative_precisions.iter().for_each(|precision| sum.word(precision.0.to_bits()));
            sum.word(causes.len() as u64);
            causes.iter().for_each(|&cause| sum.word(cause as u64));
            if let Some((layout, decisions)) = decisions {
                sum.word(layout.0);
                decisions.iter().for_each(|decided| decided.add_to(&mut sum));
            }
        }
        sum.0
    }
}
