//! Which variables are integers, and how they are declared.

use super::bounds::Bounds;
use super::expression::{Expression, Facts};
use super::file::File;
use super::lines::Number;
use super::write::Writer;
use crate::foreign::Variable;
use crate::foreign::output::Section;
use crate::limits::NAMES;

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub bounds: Bounds<'a>,
    is_integer: bool,
}

pub fn columns<'a>(file: &File<'a>) -> Vec<Column<'a>> {
    let (binaries, integers) = (&file.header.binaries, &file.header.integers);
    let column = |(index, &bounds): (usize, &Bounds<'a>)| match binaries.contains(&index) {
        true => Column { bounds: bounds.within_unit(), is_integer: true },
        false => Column { bounds, is_integer: integers.iter().any(|run| run.contains(&index)) },
    };
    file.bounds.iter().enumerate().map(column).collect()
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
