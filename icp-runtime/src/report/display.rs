//! Reports in words: what was proved, what stopped the search, and what to try next.

use super::advice::{Reader, explanation, on_near_miss};
use super::table::Table;
use super::{Report, Solution, View};
use crate::search::near_miss;
use crate::system::System;
use icp_core::alarm::Limit;
use icp_core::proof::{Cause, Finding, Status};
use icp_program::{Network, Sort};
use std::fmt;

/// This many boxes that hold solutions but are not roots suggest a curve or a region.
const LARGE_PAVING: usize = 100;

/// From the strongest claim to the weakest.
pub(super) const STATUSES: [Status; 5] =
    [Status::Unique, Status::Exists, Status::Inner, Status::Boundary, Status::Unknown];

/// One line: the status, and each variable by name. `{:#}` leaves out no variable and no digit.
impl<S: System> fmt::Display for Solution<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_line(f, &self.network, &self.finding)
    }
}

fn write_line(f: &mut fmt::Formatter<'_>, network: &Network, x: &Finding) -> fmt::Result {
    let entries = Table::new(f, network, &[]).entries(&x.intervals);
    let entries: Vec<_> = entries.iter().map(|entry| entry.join(" = ")).collect();
    write!(f, "{}: {}", x.status, entries.join(", "))
}

/// Whether there is anything to optimise. An `.nl` file with no objective gets a constant one.
fn has_objective(network: &Network) -> bool {
    network.objective.is_some_and(|own| network.node(own.cell).inputs().next().is_some())
}

fn boxes(count: usize) -> String {
    format!("{count} {}", if count == 1 { "box" } else { "boxes" })
}

impl View<'_> {
    fn count(&self, status: Status) -> usize {
        self.solutions.iter().filter(|solution| solution.status == status).count()
    }

    fn write_outcome(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.network().name)?;
        for share in self.shares {
            write!(f, ", shard {} of 0..{}", share.index, share.count)?;
        }
        let (found, unique) = (boxes(self.solutions.len()), self.count(Status::Unique));
        let pending = boxes(self.pending.len());
        let proved = if unique == 1 { "solution is" } else { "solutions are" };
        let outcome = match self.limit {
            Some(limit) if unique > 0 => format!(
                "{unique} {proved} proved. The search was stopped by {limit}, with {pending} pending"
            ),
            Some(limit) if self.solutions.is_empty() => {
                format!("stopped by {limit}, with {pending} pending")
            }
            Some(limit) => {
                format!("stopped by {limit}, with {found} found and {} pending", self.pending.len())
            }
            None if !self.shares.is_empty() => format!("finished, with {found} found"),
            None if self.solutions.is_empty() => {
                "no solution. The search is complete, which proves that the domain holds none"
                    .into()
            }
            None => format!("the search is complete. Any solution lies in the {found} below"),
        };
        write!(f, ": {outcome}.")
    }

    /// What the boxes that were left out would have shown.
    fn write_summary(&self, f: &mut fmt::Formatter<'_>, table: &Table<'_>) -> fmt::Result {
        f.write_str("\n\nBoxes by status:")?;
        for (status, count) in STATUSES.map(|status| (status, self.count(status))) {
            if count > 0 {
                write!(f, "\n  {status:21}  {count}")?;
            }
        }
        f.write_str("\nThe boxes found lie within:")?;
        table.write_hull(f, &self.solutions)
    }

    /// For each cause among some boxes: how many, where, and what to do.
    fn write_causes(
        f: &mut fmt::Formatter<'_>,
        table: &Table<'_>,
        heading: &str,
        all: &[&Finding],
    ) -> fmt::Result {
        let mut all = all.to_vec();
        all.order_by_key(|x| x.cause);
        for group in all.chunk_by(|a, b| a.cause == b.cause) {
            let (Some(cause), count) = (group[0].cause, group.len()) else { continue };
            write!(f, "\n\n{heading} ({cause}): {} within", boxes(count))?;
            table.write_hull(f, group)?;
            let lines = explanation(cause, count >= LARGE_PAVING || heading == PENDING);
            lines.iter().try_for_each(|line| write!(f, "\n{line}"))?;
        }
        Ok(())
    }

    /// Whether it looks like a curve or a region that has more boxes than anyone would want.
    fn is_fine_paving(&self) -> bool {
        let is_tile = |x: &Finding| match x.cause {
            None => !x.is_root(),
            Some(cause) => matches!(cause, Cause::Precision | Cause::Redundant),
        };
        let tiles = self.solutions.iter().filter(|x| is_tile(x)).count();
        (tiles >= LARGE_PAVING && !self.network().is_tolerant())
            || (self.limit == Some(Limit::Boxes)
                && self.pending.len() > self.solutions.len().max(LARGE_PAVING))
    }
}

const PENDING: &str = "Pending";

const ON_BOUNDARY: &str =
    "A root at a boundary may break an inequality, or lie just outside the domain.";
const ON_UNDECIDED: &str = "An undecided box may hold any number of solutions, or none.";
const ON_PENDING: &str = "The pending boxes may hold solutions.";
const ON_SHARD: &str = "A shard covers part of the domain. `Report::merge` gives the whole answer.";

/// What was proved, a table of the boxes found, and then what is left: where, why, and what to try.
///
/// A long or wide report is cut short, and bounds have up to ten digits. `{:#}` prints everything,
/// the pending boxes too, and `{:.3}` prints three decimals. Bounds are always rounded outward.
impl<S: System> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().write(f, Reader::Program)
    }
}

/// The report with advice that names the settings as this reader knows them.
pub fn for_reader<S: System>(report: &Report<S>, reader: Reader) -> impl fmt::Display {
    fmt::from_fn(move |f| report.view().write(f, reader))
}

impl View<'_> {
    fn write(&self, f: &mut fmt::Formatter<'_>, reader: Reader) -> fmt::Result {
        self.write_outcome(f)?;
        let table = Table::new(f, self.network(), &self.solutions);
        let hides_boxes = table.write(f, &self.solutions)?;
        if hides_boxes {
            self.write_summary(f, &table)?;
        }
        if f.alternate() && !self.pending.is_empty() {
            f.write_str("\n\nPending:")?;
            table.write(f, &self.pending)?;
        }
        Self::write_causes(f, &table, "Undecided", &self.solutions)?;
        Self::write_causes(f, &table, PENDING, &self.pending)?;
        let hides_variables = !self.solutions.is_empty() && table.hides_variables();
        let has_none = self.solutions.is_empty() && self.limit.is_none() && self.shares.is_empty();
        let miss = has_none.then(|| near_miss(self.goal)).flatten();
        let notes = [
            miss.map(|miss| on_near_miss(miss, self.network().is_tolerant())),
            (hides_boxes || hides_variables).then(|| reader.see_everything()),
            (self.count(Status::Boundary) > 0).then(|| ON_BOUNDARY.to_owned()),
            (self.count(Status::Unknown) > 0).then(|| ON_UNDECIDED.to_owned()),
            self.is_fine_paving().then(|| reader.coarsen()),
            self.limit.map(|limit| format!("{ON_PENDING}\n{}", reader.go_on(limit))),
            (!self.shares.is_empty()).then(|| ON_SHARD.to_owned()),
            has_objective(self.network()).then(|| reader.optimize()),
        ];
        let notes = Vec::from_iter(notes.into_iter().flatten());
        if notes.is_empty() { Ok(()) } else { write!(f, "\n\n{}", notes.join("\n")) }
    }
}
