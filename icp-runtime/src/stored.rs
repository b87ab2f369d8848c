//! Twins of the runtime's types, for saved files and for messages between ranks. Every later release
//! must read those files, so the names and numbers here never change.

use crate::Interval;
use icp_core::alarm::Limit;
use icp_core::proof::{Cause, Finding, Status};
use icp_program::{Checksum, Decision, Logic};
use serde::{Deserialize, Serialize};

/// The stored twin of a public enum. The numbers go into the checksum.
macro_rules! stored_enum {
    ($stored:ident for $public:ident { $($variant:ident = $number:literal),* }) => {
        #[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum $stored { $($variant = $number),* }

        impl From<$public> for $stored {
            fn from(value: $public) -> Self {
                match value {
                    $($public::$variant => Self::$variant,)*
                    #[allow(unreachable_patterns, reason = "the enums of the core may grow")]
                    other => unreachable!("{other:?} has no saved form"),
                }
            }
        }

        impl $stored {
            pub(crate) fn restore(self) -> $public {
                match self { $(Self::$variant => $public::$variant),* }
            }
        }
    };
}

pub(crate) use stored_enum;

stored_enum!(Proved for Status { Unique = 1, Exists = 2, Inner = 3, Boundary = 4, Unknown = 5 });
stored_enum!(Stop for Limit { Time = 1, Nodes = 2, Boxes = 3, Solutions = 4, Cancelled = 5, Stalled = 6 });
stored_enum!(Why for Cause {
    MultipleRoot = 1, Pole = 2, Kink = 3, Overflow = 4, Rounding = 5, Redundant = 6, Precision = 7,
    Parameters = 8, Tail = 9, Unexplored = 10
});

impl Proved {
    /// The box that was stored with this status. Its proof is that of the search that stored it.
    #[expect(clippy::disallowed_methods, reason = "the core proved it before it was stored")]
    pub(crate) fn finding(self, cause: Option<Cause>, x: Vec<Interval>) -> Finding {
        match self.restore() {
            Status::Unknown => Finding::unknown(cause.unwrap_or(Cause::Unexplored), x),
            status => icp_core::trust::finding(status, x),
        }
    }
}

/// Clauses by their positions, each with whether it holds.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Decided(pub(crate) Vec<(usize, bool)>);

impl Decided {
    pub(crate) fn new(decisions: &[Decision]) -> Self {
        Self(decisions.iter().map(|decision| (decision.clause, decision.holds)).collect())
    }

    pub(crate) fn restore(&self) -> Vec<Decision> {
        self.0.iter().map(|&(clause, holds)| Decision { clause, holds }).collect()
    }

    pub(crate) fn fits(&self, logic: &Logic) -> bool {
        self.0.iter().all(|&(clause, _)| clause < logic.clauses.len())
    }

    pub(crate) fn add_to(&self, sum: &mut Checksum) {
        sum.word(self.0.len() as u64);
        for &(clause, holds) in &self.0 {
            sum.word((clause as u64) << 1 | u64::from(holds));
        }
    }
}
