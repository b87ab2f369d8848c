//! Which variables are integers, and how they are declared.

use super::bounds::Bounds;
use super::expression::{Expression, Facts};
use super::file::{File, Row};
use super::header::Uses;
use super::lines::Number;
use super::write::Writer;
use crate::foreign::Variable;
use crate::foreign::output::Section;
use crate::foreign::report::{Report, Result};
use crate::limits::NAMES;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub bounds: Bounds<'a>,
    is_integer: bool,
}

/// Where the blocks of nonlinear variables end, if an older JuMP wrote the file.
///
/// It gives the size of each set of variables, where the format has the end of its block. The same
/// counts can be right for another writer, so this asks for all that marks JuMP's files: no comment,
/// a start for each variable, and sets that are made of whole rows, with their linear parts.
fn ends_by_jump(file: &File<'_>) -> Option<Uses> {
    let used = |rows: &BTreeMap<usize, Row<'_>>, count: usize| {
        let entries = rows.values().take(count).flat_map(|row| &row.linear);
        BTreeSet::from_iter(entries.map(|&(variable, _)| variable))
    };
    let sizes = file.header.nonlinear;
    let in_constraints = used(&file.constraints, file.header.nonlinear_constraints);
    let in_objective = used(&file.objectives, 1);
    let end = in_constraints.union(&in_objective).count();
    let is_jump = !file.header.has_comment
        && file.starts == file.header.variables
        && sizes.both < sizes.constraints.min(sizes.objectives)
        && in_constraints.len() == sizes.constraints
        && in_objective.len() == sizes.objectives
        && in_constraints.intersection(&in_objective).count() == sizes.both
        && in_constraints.union(&in_objective).all(|&variable| variable < end);
    is_jump.then_some(match sizes.objectives > sizes.constraints {
        true => Uses { objectives: end, ..sizes },
        false => Uses { constraints: end, ..sizes },
    })
}

pub fn columns<'a>(file: &File<'a>, report: &mut Report) -> Result<Vec<Column<'a>>> {
    let header = &file.header;
    let ranges = header.integer_ranges(ends_by_jump(file).unwrap_or(header.nonlinear));
    if ranges != header.integer_ranges(header.nonlinear) {
        report.warn(
            header.integers_at,
            "the integer variables are placed as an older JuMP counts them",
        );
    }
    let Some(ranges @ [binary, ..]) = &ranges else {
        return Err(report.error(header.integers_at, "there are not so many variables"));
    };
    let column = |(index, &bounds): (usize, &Bounds<'a>)| Column {
        bounds: if binary.contains(&index) { bounds.within_unit() } else { bounds },
        is_integer: ranges.iter().any(|range| range.contains(&index)),
    };
    Ok(file.bounds.iter().enumerate().map(column).collect())
}

impl Column<'_> {
    fn facts(self) -> Facts {
        let is_whole = self.is_integer || self.bounds.fixed().and_then(Number::integer).is_some();
        Facts { range: self.bounds.enclosure(), is_whole, is_constant: false }
    }

    fn kind(self) -> [bool; 3] {
        [self.is_integer, self.bounds.lower.is_some(), self.bounds.upper.is_some()]
    }
}

/// The neighbours that share a `var`. Only a model with too many variables has arrays.
fn groups<'c, 'a>(columns: &'c [Column<'a>]) -> Vec<&'c [Column<'a>]> {
    if columns.len() <= NAMES {
        return columns.chunks(1).collect();
    }
    let alike = Vec::from_iter(columns.chunk_by(|a, b| a.kind() == b.kind()));
    if alike.len() <= NAMES {
        return alike;
    }
    columns.chunk_by(|a, b| a.is_integer == b.is_integer).collect()
}

/// One end of a group's domain, which is empty unless every variable has that bound.
fn end<'a>(group: &[Column<'a>], side: impl Fn(&Column<'a>) -> Option<Number<'a>>) -> String {
    let texts = group.iter().map(|column| side(column).map(|bound| bound.to_string()));
    match texts.collect::<Option<Vec<_>>>() {
        None => String::new(),
        Some(mut texts) if texts.iter().all(|text| *text == texts[0]) => texts.swap_remove(0),
        Some(texts) => format!("[{}]", texts.join(", ")),
    }
}

impl Writer<'_> {
    /// `names` has one for each variable, or none.
    pub fn declare(&mut self, columns: &[Column<'_>], names: &[&str]) -> Vec<Variable> {
        self.output.enter(Section::Variables);
        let declare = |group: &[Column<'_>]| {
            let first = self.values.len();
            let name = match names.get(first).filter(|_| group.len() == 1) {
                Some(name) => self.names.fresh(name),
                None => self.names.fresh(&format!("v{first}")),
            };
            self.declare_group(name, group)
        };
        groups(columns).into_iter().map(declare).collect()
    }

    fn declare_group(&mut self, name: String, group: &[Column<'_>]) -> Variable {
        let lower = end(group, |column| column.bounds.lower);
        let upper = end(group, |column| {
            column.bounds.upper.filter(|_| column.bounds.hold_a_value(column.is_integer))
        });
        let dimensions = Vec::from_iter(Some(group.len()).filter(|&length| length > 1));
        let at = |index| if group.len() > 1 { format!("{name}[{index}]") } else { name.clone() };
        let kind = if group[0].is_integer { ": int" } else { "" };
        let dots = if upper.is_empty() { ".." } else { "..=" };
        let head = at(group.len());
        self.statement(&format!("var {head}{kind} in {lower}{dots}{upper}"), group[0].bounds.span);

        for (entry, column) in group.iter().enumerate() {
            let variable = Expression::name(at(entry), column.facts());
            let left_out = Bounds {
                lower: column.bounds.lower.filter(|_| lower.is_empty()),
                upper: column.bounds.upper.filter(|_| upper.is_empty()),
                ..column.bounds
            };
            self.constrain(variable.clone(), left_out, left_out.span);
            self.values.push(variable);
        }
        Variable { original: name.clone(), name, dimensions, tolerance: None }
    }
}
