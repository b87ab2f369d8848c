//! Lays boxes out as a table by variable name.

use crate::{Complex, Interval};
use icp_core::proof::{Finding, hull_of_all};
use icp_interval::{Digits, IntervalExt};
use icp_program::{Names, Network};
use std::fmt;
use std::ops::Range;

/// A wider table is turned on its side, with a block for each box.
const LINE: usize = 120;

/// The most that a brief table shows: of rows, of blocks, and of variables in a block.
const ROWS: usize = 20;
const BLOCKS: usize = 8;
const VARIABLES: usize = 12;

const BRIEF_DIGITS: Digits = Digits::Meaningful(10);

/// The indices to show of `count` items: all, or the first and the last with `None` between.
fn shown(count: usize, most: usize) -> Vec<Option<usize>> {
    if count <= most {
        return (0..count).map(Some).collect();
    }
    let (head, tail) = (0..most / 2, count - most / 4..count);
    head.map(Some).chain([None]).chain(tail.map(Some)).collect()
}

/// The line that stands for what `shown` left out.
fn gap(count: usize, shown: &[Option<usize>], things: &str) -> String {
    format!("... {} more {things}", count + 1 - shown.len())
}

/// Writes each row on a line of its own, with the columns aligned.
fn write_aligned(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let widths = widths(rows);
    rows.iter().try_for_each(|cells| {
        let padded = cells.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}"));
        write!(f, "\n{}", padded.collect::<String>().trim_end())
    })
}

fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    // A line that stands for a gap has one cell, and runs across the columns.
    for row in rows.iter().filter(|row| row.len() > 1) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    widths
}

/// A real or a complex number, from its one or two intervals.
fn decimal(number: &[Interval], digits: Digits) -> String {
    match *number {
        [re, im] => Complex { re, im }.to_decimal(digits),
        _ => number[0].to_decimal(digits),
    }
}

/// How to print the boxes of one system. Each line that it writes starts with a line break.
pub(super) struct Table<'a> {
    variables: &'a Names,
    /// Where each real or complex variable is in a box.
    numbers: Vec<Range<usize>>,
    digits: Digits,
    /// Whether nothing may be left out.
    whole: bool,
    statuses: bool,
}

impl<'a> Table<'a> {
    pub(super) fn new(f: &fmt::Formatter<'_>, network: &'a Network, boxes: &[&Finding]) -> Self {
        let numbers = Vec::from_iter(network.variable_names.numbers());
        let brief = |index: usize| -> Vec<String> {
            let x = &boxes[index].intervals;
            let variables = shown(numbers.len(), VARIABLES).into_iter().flatten();
            variables.map(|variable| decimal(&x[numbers[variable].clone()], BRIEF_DIGITS)).collect()
        };
        // Two roots must not look like one for want of digits.
        let alike = || {
            let rows: Vec<_> = shown(boxes.len(), ROWS).into_iter().flatten().map(brief).collect();
            (1..rows.len()).any(|at| rows[..at].contains(&rows[at]))
        };
        let whole = f.alternate();
        let digits = if whole || alike() { Digits::ALL } else { BRIEF_DIGITS };
        let digits = Digits::asked(f).unwrap_or(digits);
        Self { variables: &network.variable_names, numbers, digits, whole, statuses: true }
    }

    pub(super) fn without_statuses(self) -> Self {
        Self { statuses: false, ..self }
    }

    fn shown(&self, count: usize, most: usize) -> Vec<Option<usize>> {
        shown(count, if self.whole { usize::MAX } else { most })
    }

    fn name(&self, number: usize) -> String {
        self.variables.of_number(self.numbers[number].start)
    }

    fn value(&self, number: usize, x: &[Interval]) -> String {
        decimal(&x[self.numbers[number].clone()], self.digits)
    }

    /// Each variable's name and interval, or one cell for those left out.
    pub(super) fn entries(&self, x: &[Interval]) -> Vec<Vec<String>> {
        let shown = self.shown(self.numbers.len(), VARIABLES);
        let entry = |variable: &Option<usize>| match *variable {
            Some(at) => vec![self.name(at), self.value(at, x)],
            None => vec![gap(self.numbers.len(), &shown, "variables")],
        };
        shown.iter().map(entry).collect()
    }

    /// One box, with a line for each variable.
    pub(super) fn write_block(&self, f: &mut fmt::Formatter<'_>, x: &[Interval]) -> fmt::Result {
        write_aligned(f, &self.entries(x))
    }

    /// The same for the least box that holds some boxes.
    pub(super) fn write_hull(&self, f: &mut fmt::Formatter<'_>, boxes: &[&Finding]) -> fmt::Result {
        let hull = hull_of_all(boxes.iter().map(|x| &x.intervals[..]));
        hull.map_or(Ok(()), |hull| self.write_block(f, &hull))
    }

    /// A heading and a row for each box, if they fit on a line.
    fn rows(&self, boxes: &[&Finding]) -> Option<Vec<Vec<String>>> {
        let variables =
            boxes.first().map(|_| self.numbers.len()).filter(|&count| count <= VARIABLES)?;
        let names = (0..variables).map(|variable| self.name(variable));
        let leading = 1 + usize::from(self.statuses);
        let heading =
            ["box", "status"].map(str::to_owned).into_iter().take(leading).chain(names).collect();
        let shown = self.shown(boxes.len(), ROWS);
        let row = |index: &Option<usize>| match *index {
            Some(index) => {
                let intervals = (0..variables).map(|at| self.value(at, &boxes[index].intervals));
                let start = [index.to_string(), boxes[index].status.to_string()];
                start.into_iter().take(leading).chain(intervals).collect()
            }
            None => vec![gap(boxes.len(), &shown, "boxes")],
        };
        let rows: Vec<_> = [heading].into_iter().chain(shown.iter().map(row)).collect();
        (widths(&rows).iter().map(|width| width + 2).sum::<usize>() <= LINE).then_some(rows)
    }

    /// Writes the boxes after an empty line. Returns whether any were left out.
    pub(super) fn write(
        &self,
        f: &mut fmt::Formatter<'_>,
        boxes: &[&Finding],
    ) -> Result<bool, fmt::Error> {
        if let Some(rows) = self.rows(boxes) {
            writeln!(f)?;
            write_aligned(f, &rows)?;
            return Ok(rows.len() <= boxes.len());
        }
        let shown = self.shown(boxes.len(), BLOCKS);
        for &index in &shown {
            match index {
                Some(index) => {
                    write!(f, "\n\nbox {index}:")?;
                    if self.statuses {
                        write!(f, " {}", boxes[index].status)?;
                    }
                    self.write_block(f, &boxes[index].intervals)?;
                }
                None => write!(f, "\n\n{}", gap(boxes.len(), &shown, "boxes"))?,
            }
        }
        Ok(shown.contains(&None))
    }

    pub(super) fn hides_variables(&self) -> bool {
        !self.whole && self.numbers.len() > VARIABLES
    }
}
