//! Reads the columns that a model uses. Whatever could change their numbers unnoticed is refused.

use super::layout::{Layout, Row};
use super::name::{excerpt, suggested};
use super::number::{self, Mark, Number, Reading};
use std::fmt::Write;

/// A last row with one of these labels sums the others up, and is no measurement.
const SUMMARIES: [&str; 6] = ["total", "totals", "grand_total", "sum", "mean", "average"];

/// The columns at these positions, each as an array in the language.
pub(super) fn read(layout: &Layout<'_>, positions: &[usize]) -> Result<Vec<String>, String> {
    let marks = survey(layout, positions)?;
    let mut lists = vec![String::from("["); positions.len()];
    for row in layout.body() {
        for (list, &position) in lists.iter_mut().zip(positions) {
            let number = marks.settle(reading(layout, &row, position)?).map_err(|mark| {
                let (cell, sign) = (row.cell(position), mark.sign());
                let (fraction, whole) = (format!("{cell}0"), cell.replace(sign, ""));
                let place = place(layout, &row, position);
                format!(
                    "{place} is ambiguous: write `{cell}` as `{fraction}` if it has decimals, or as \
                     `{whole}` if `{sign}` separates thousands"
                )
            })?;
            write!(list, "{number},").expect("a string takes any text");
        }
    }
    Ok(lists.into_iter().map(|list| list + "]").collect())
}

fn place(layout: &Layout<'_>, row: &Row, position: usize) -> String {
    format!("row {}, {}", row.number, layout.describe(position))
}

fn reading(layout: &Layout<'_>, row: &Row, position: usize) -> Result<Reading, String> {
    let cell = row.cell(position);
    number::read(cell).ok_or_else(|| {
        let fault = match cell {
            "" => "is empty".to_owned(),
            _ => format!("holds `{}`, which is not a number", excerpt(cell)),
        };
        format!(
            "{} {fault}: write a plain number there, or remove the row",
            place(layout, row, position)
        )
    })
}

/// What the cells that have one meaning show of how the table writes its numbers.
struct Marks {
    /// Whether some cell has each as its decimal mark.
    seen: [bool; 2],
    /// Whether some cell has the other one between its thousands.
    has_thousands: bool,
    /// The mark that goes with the table's separator.
    usual: Mark,
}

impl Marks {
    /// The number that a cell stands for, or else the mark that is in doubt.
    fn settle(&self, reading: Reading) -> Result<Number, Mark> {
        match reading {
            Reading::Plain(number) | Reading::Marked(_, number) => Ok(number),
            Reading::Doubtful { mark, as_fraction, as_thousands } => {
                match [mark, mark.other()].map(|own| self.seen[own as usize]) {
                    [true, false] => Ok(as_fraction),
                    [false, false] if mark == self.usual => Ok(as_fraction),
                    [false, true] if self.has_thousands => Ok(as_thousands),
                    _ => Err(mark),
                }
            }
        }
    }
}

/// Checks every row, and notes the marks.
fn survey(layout: &Layout<'_>, positions: &[usize]) -> Result<Marks, String> {
    let usual = if layout.separator == b';' { Mark::Comma } else { Mark::Point };
    let (mut marks, mut last) = (Marks { seen: [false; 2], has_thousands: false, usual }, None);
    for row in layout.body() {
        check_shape(layout, &row, positions)?;
        for &position in positions {
            if let Reading::Marked(mark, _) = reading(layout, &row, position)? {
                marks.seen[mark as usize] = true;
                marks.has_thousands |= row.cell(position).contains(mark.other().sign());
            }
        }
        last = Some(row);
    }
    let header = layout.header.number;
    let last = last.ok_or_else(|| format!("there are no rows below the names in row {header}"))?;
    check_summary(layout, &last).map(|()| marks)
}

/// Refuses a row whose cells may have slipped to other columns, or that has swallowed the next.
fn check_shape(layout: &Layout<'_>, row: &Row, positions: &[usize]) -> Result<(), String> {
    let (number, width) = (row.number, layout.header.cells.len());
    if let Some(beyond) = (width..row.cells.len()).find(|&at| !row.cell(at).is_empty()) {
        return Err(format!(
            "row {number}, column {} is beyond the {width} that row {} names: name it, or put quotes \
             around a cell that holds a `{}`",
            beyond + 1,
            layout.header.number,
            char::from(layout.separator).escape_default()
        ));
    }
    let is_row = |line: &str| {
        let cells = Vec::from_iter(line.split(char::from(layout.separator)));
        let is_number =
            |&at: &usize| cells.get(at).and_then(|own| number::read(own.trim())).is_some();
        cells.len() >= width && positions.iter().all(is_number)
    };
    match row.cells.iter().position(|cell| cell.lines().skip(1).any(is_row)) {
        Some(position) => Err(format!(
            "{} opens a quote that takes in the next rows: close it or remove it",
            place(layout, row, position)
        )),
        None => Ok(()),
    }
}

/// Refuses a last row that sums up the others. A label that they have too marks a category instead.
fn check_summary(layout: &Layout<'_>, last: &Row) -> Result<(), String> {
    let is_label = |cell: &str| SUMMARIES.contains(&&*suggested(cell));
    let is_alone = |&at: &usize| layout.body().filter(|row| is_label(row.cell(at))).count() == 1;
    match last.cells.iter().position(is_label).filter(is_alone) {
        Some(position) => Err(format!(
            "{} holds `{}`: remove the row if it sums up the others, or else reword that cell",
            place(layout, last, position),
            excerpt(last.cell(position))
        )),
        None => Ok(()),
    }
}
