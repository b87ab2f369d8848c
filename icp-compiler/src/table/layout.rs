//! Finds the separator of a table, and its header below any title.

use super::name::{self, Column, Wanted};
use super::{Table, number};
use crate::source::Unreadable;
use csv::{ReaderBuilder, StringRecord};
use std::cmp::Reverse;

/// In a tie the first is taken. So the commas in a table of one column are those of its numbers.
const SEPARATORS: [u8; 3] = *b"\t;,";

/// The header is among this many of the first rows that are not empty. Instruments write some tens above it.
const TOP: usize = 1000;

/// A message lists no more columns than this.
const LISTED: usize = 30;

/// A row that is not empty.
#[derive(Clone)]
pub(super) struct Row {
    /// Its number from 1, as a spreadsheet shows it.
    pub(super) number: usize,
    pub(super) cells: StringRecord,
}

impl Row {
    /// A cell without the spaces around it. A row that ends early has empty ones.
    pub(super) fn cell(&self, position: usize) -> &str {
        self.cells.get(position).unwrap_or_default().trim()
    }
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = ReaderBuilder::new();
    let reader = reader.delimiter(separator).has_headers(false).flexible(true);
    let records = reader.from_reader(text.as_bytes()).into_records();
    let rows = records.scan(0, move |number, record| {
        let cells = record.expect("text in memory can be read, and is cut only at ASCII");
        // The reader passes over empty lines, which a spreadsheet counts.
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        *number += 1 + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        Some(Row { number: *number, cells })
    });
    rows.filter(|row| !row.cells.as_slice().trim().is_empty())
}

/// One way to read a table.
pub(super) struct Layout<'a> {
    pub(super) table: &'a Table,
    pub(super) separator: u8,
    pub(super) header: Row,
    /// In the order of the arrays.
    pub(super) columns: Vec<Column>,
    /// How many headings stand right above a number. If some name an array, only those count.
    above_numbers: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn find(table: &'a Table, wanted: &Wanted) -> Result<Self, Unreadable> {
        let layouts = SEPARATORS.iter().filter_map(|&own| Self::with(table, own, wanted));
        let best = layouts.min_by_key(|own| {
            let is_divided = own.header.cells.len() > 1;
            // Only a comma can be part of a number, so it yields to any other that divides the table.
            let is_certain = own.separator != b',' && is_divided && own.above_numbers > 0;
            Reverse((is_certain, own.columns.len(), is_divided, own.above_numbers))
        });
        let best = best.ok_or_else(|| table.refusal("the file is empty".into()))?;
        best.check_names().map_err(|cause| table.refusal(cause)).map(|()| best)
    }

    /// Takes as the header the row that names the most arrays, and of those the first above numbers.
    fn with(table: &'a Table, separator: u8, wanted: &Wanted) -> Option<Self> {
        let top = Vec::from_iter(rows(&table.text, separator).take(TOP));
        let layouts = top.iter().enumerate().map(|(at, header)| {
            let columns = wanted.columns(header.cells.iter());
            let is_above_number = |&position: &usize| {
                let heading = header.cell(position);
                top.get(at + 1).is_some_and(|below| number::read(below.cell(position)).is_some())
                    && (!columns.is_empty()
                        || !heading.is_empty() && number::read(heading).is_none())
            };
            let above_numbers = match columns.is_empty() {
                true => (0..header.cells.len()).filter(is_above_number).count(),
                false => columns.iter().map(|own| own.position).filter(is_above_number).count(),
            };
            Self { table, separator, header: header.clone(), columns, above_numbers }
        });
        layouts.min_by_key(|own| Reverse((own.columns.len(), own.above_numbers)))
    }

    /// Refuses two columns for one array, and one column for two.
    fn check_names(&self) -> Result<(), String> {
        if let Some([a, b]) = self.columns.array_windows().find(|[a, b]| a.array == b.array) {
            let [a, b] = [a, b].map(|column| self.describe(column.position));
            return Err(format!("{a} and {b} have the same name: rename one"));
        }
        let mut positions = Vec::from_iter(self.columns.iter().map(|column| column.position));
        positions.sort_unstable();
        match positions.array_windows().find(|[a, b]| a == b) {
            Some(&[position, _]) => {
                Err(format!("{} has the name of two arrays: rename one", self.describe(position)))
            }
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, array: usize) -> bool {
        self.columns.iter().any(|column| column.array == array)
    }

    /// The rows below the header.
    pub(super) fn body(&self) -> impl Iterator<Item = Row> {
        rows(&self.table.text, self.separator).filter(|row| row.number > self.header.number)
    }

    /// A column as messages name it, such as `column 2 ("Level")`.
    pub(super) fn describe(&self, position: usize) -> String {
        format!("column {} (\"{}\")", position + 1, name::excerpt(self.header.cell(position)))
    }

    /// Says which arrays the table could fill.
    pub(super) fn listing(&self) -> String {
        let (file, headings) = (&self.table.name, self.header.cells.iter().map(str::trim));
        let names = headings.filter(|own| number::read(own).is_none()).map(name::suggested);
        let mut names = names.filter(|own| !own.is_empty());
        let shown = names.by_ref().take(LISTED).map(|own| format!("`{}`", name::excerpt(&own)));
        match (Vec::from_iter(shown).join(", "), names.count()) {
            (shown, _) if shown.is_empty() => {
                format!("{file} has no row of names above its numbers")
            }
            (shown, 0) => format!("{file} has {shown}"),
            (shown, more) => format!("{file} has {shown} and {more} more"),
        }
    }
}
