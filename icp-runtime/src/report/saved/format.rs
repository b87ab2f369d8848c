//! Version 1 of the stored form of a report, which `docs/results.md` describes.
//!
//! Every later release must read it, so names, orders and the checksum here never change. It has
//! types of its own so that a change to the runtime's cannot change it by accident.

use super::text::{Float, Hex};
use crate::report::checksum::Checksum;
use crate::{Interval, Limit, Status};
use serde::{Deserialize, Serialize};
use std::time::Duration;

const VERSION: u32 = 1;

/// The version precedes the report both in this order and in alphabetical order. So a newer file is
/// refused as newer before its content can cause some other error, even if a tool sorted its keys.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a saved report")]
pub(super) struct File {
    pub(super) icp_report_version: Version,
    pub(super) report: Content,
    pub(super) checksum: Hex,
}

#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub(super) struct Version(u32);

impl Version {
    pub(super) const CURRENT: Self = Self(VERSION);
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            0 => Err("the saved report is damaged: there is no format version 0".to_owned()),
            VERSION => Ok(Self(version)),
            _ => Err(format!(
                "the report was saved in format version {version}, and this release of icp reads \
                 up to version {VERSION}: upgrade icp"
            )),
        }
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

/// The stored twin of a public enum. The numbers go into the checksum.
macro_rules! stored_enum {
    ($stored:ident for $public:ident { $($variant:ident = $number:literal),* }) => {
        #[derive(Clone, Copy, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(super) enum $stored { $($variant = $number),* }

        impl From<$public> for $stored {
            fn from(value: $public) -> Self {
                match value { $($public::$variant => Self::$variant),* }
            }
        }

        impl $stored {
            pub(super) fn restore(self) -> $public {
                match self { $(Self::$variant => $public::$variant),* }
            }
        }
    };
}

stored_enum!(Proved for Status { Unique = 1, Exists = 2, Inner = 3, Boundary = 4, Unknown = 5 });
stored_enum!(Stop for Limit { Time = 1, Nodes = 2, Boxes = 3, Solutions = 4, Cancelled = 5 });

impl Content {
    /// Taken over the values and not their text, so that a file may be reformatted. Each list goes
    /// in with its length, so that nothing can move from one to the next unnoticed.
    pub(super) fn checksum(&self) -> u64 {
        let mut sum = Checksum::new();
        sum.word(self.system.len() as u64);
        self.system.bytes().for_each(|byte| sum.word(byte.into()));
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
        sum.0
    }
}
