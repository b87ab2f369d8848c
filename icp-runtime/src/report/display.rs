//! Reports in words: what was proved, what stopped the search, and what to try next.

use super::table::Table;
use super::{Report, Solution};
use crate::proof::hull_of;
use crate::{Limit, Status, System};
use std::fmt;

/// This many boxes that are not roots suggest a curve or a region.
const LARGE_PAVING: usize = 100;

/// From the strongest claim to the weakest.
pub(super) const STATUSES: [Status; 5] =
    [Status::Unique, Status::Exists, Status::Inner, Status::Boundary, Status::Unknown];

/// What is proved, in plain words, such as `exactly one solution`.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unique => "exactly one solution",
            Self::Exists => "at least one solution",
            Self::Inner => "only solutions",
            Self::Boundary => "root at a boundary",
            Self::Unknown => "undecided",
        })
    }
}

/// Words that can follow "stopped by", such as `the time limit`.
impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Time => "the time limit",
            Self::Nodes => "the node limit",
            Self::Boxes => "the box limit",
            Self::Solutions => "the solution limit",
            Self::Cancelled => "cancellation",
        })
    }
}

/// One line: the status, and each variable by name. `{:#}` leaves out no variable and no digit.
impl<S: System> fmt::Display for Solution<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = Table::new::<S>(f, &[]).entries(self);
        let entries: Vec<_> = entries.iter().map(|entry| entry.join(" = ")).collect();
        write!(f, "{}: {}", self.status(), entries.join(", "))
    }
}

fn boxes(count: usize) -> String {
    format!("{count} {}", if count == 1 { "box" } else { "boxes" })
}

impl<S: System> Report<S> {
    fn count(&self, status: Status) -> usize {
        self.solutions.iter().filter(|solution| solution.status() == status).count()
    }

    fn write_outcome(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(S::model().tables.name)?;
        for share in &self.origin.shares {
            write!(f, ", shard {} of 0..{}", share.index, share.count)?;
        }
        let found = boxes(self.solutions.len());
        match self.limit {
            Some(limit) => write!(
                f,
                ": stopped by {limit}, with {found} found and {} pending.",
                self.pending.len()
            ),
            None if self.is_shard() => write!(f, ": finished, with {found} found."),
            None if self.solutions.is_empty() => f.write_str(
                ": no solution. The search is complete, which proves that the domain holds none.",
            ),
            None => write!(f, ": the search is complete. Any solution lies in the {found} below."),
        }
    }

    /// What the boxes that were left out would have shown.
    fn write_summary(&self, f: &mut fmt::Formatter<'_>, table: &Table) -> fmt::Result {
        f.write_str("\n\nBoxes by status:")?;
        for (status, count) in STATUSES.map(|status| (status, self.count(status))) {
            if count > 0 {
                write!(f, "\n  {status:21}  {count}")?;
            }
        }
        let first = self.solutions[0].to_vec();
        f.write_str("\nThe boxes found lie within:")?;
        table.write_block(f, &self.solutions.iter().fold(first, |hull, x| hull_of(&hull, x)))
    }

    fn advice(&self, limit: Limit) -> Vec<String> {
        let mut lines = vec!["The pending boxes are unexplored, and may hold solutions.".into()];
        let setting = match limit {
            Limit::Time => "time_limit",
            Limit::Nodes => "node_limit",
            Limit::Boxes => "box_limit",
            Limit::Solutions => "solution_limit",
            Limit::Cancelled => "",
        };
        lines.push(match setting {
            "" => "To go on, pass this report to `Solver::resume`.".into(),
            _ => format!(
                "To go on, pass this report to `Solver::resume`, or raise `Solver::{setting}`."
            ),
        });
        lines
    }
}

/// What was proved, a table of the boxes found, and after a limit what to try next.
///
/// A long or wide report is cut short, and bounds have up to ten digits. `{:#}` prints everything,
/// the pending boxes too, and `{:.3}` prints three decimals. Bounds are always rounded outward.
impl<S: System> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_outcome(f)?;
        let (table, mut notes) = (Table::new(f, &self.solutions), Vec::new());
        let hides_boxes = table.write(f, &self.solutions)?;
        if hides_boxes {
            self.write_summary(f, &table)?;
        }
        if f.alternate() && !self.pending.is_empty() {
            f.write_str("\n\nPending:")?;
            table.write(f, &self.pending)?;
        }
        if hides_boxes || self.solutions.first().is_some_and(|x| table.hides_variables(x.len())) {
            notes.push("Print with `{:#}` to see everything.".to_owned());
        }
        if self.count(Status::Boundary) > 0 {
            notes.push(
                "A root at a boundary may break an inequality, or lie just outside the domain."
                    .to_owned(),
            );
        }
        if self.count(Status::Unknown) > 0 {
            notes.push("An undecided box may hold any number of solutions, or none.".to_owned());
        }
        let roots = self.count(Status::Unique) + self.count(Status::Boundary);
        if self.limit == Some(Limit::Boxes) || self.solutions.len() - roots >= LARGE_PAVING {
            notes.push(
                "If the solutions form a curve or a region, choose a coarser precision with \
                 `Solver::precision`."
                    .into(),
            );
        }
        notes.extend(self.limit.into_iter().flat_map(|limit| self.advice(limit)));
        if self.is_shard() {
            notes.push(
                "A shard covers part of the domain. `Report::merge` gives the whole answer."
                    .to_owned(),
            );
        }
        if notes.is_empty() { Ok(()) } else { write!(f, "\n\n{}", notes.join("\n")) }
    }
}
