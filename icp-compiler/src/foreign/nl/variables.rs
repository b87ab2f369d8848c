//! How the variables are declared.

use super::bounds::Bounds;
use super::expression::Expression;
use super::lines::Number;
use super::write::Writer;
use crate::foreign::Variable;
use crate::foreign::output::Section;
use crate::limits::NAMES;

/// The neighbours that share a `var`. Only a model with too many variables has arrays.
fn groups<'c, 'a>(columns: &'c [Bounds<'a>]) -> Vec<&'c [Bounds<'a>]> {
    if columns.len() <= NAMES {
        return columns.chunks(1).collect();
    }
    let kind = |own: &Bounds<'_>| [own.is_integer, own.lower.is_some(), own.upper.is_some()];
    let alike = Vec::from_iter(columns.chunk_by(|a, b| kind(a) == kind(b)));
    if alike.len() <= NAMES {
        return alike;
    }
    columns.chunk_by(|a, b| a.is_integer == b.is_integer).collect()
}

/// One end of a group's domain, which is empty unless every variable has that bound.
fn end<'a>(group: &[Bounds<'a>], side: impl Fn(&Bounds<'a>) -> Option<Number<'a>>) -> String {
    let texts = group.iter().map(|column| side(column).map(|bound| bound.to_string()));
    match texts.collect::<Option<Vec<_>>>() {
        None => String::new(),
        Some(mut texts) if texts.iter().all(|text| *text == texts[0]) => texts.swap_remove(0),
        Some(texts) => format!("[{}]", texts.join(", ")),
    }
}

impl Writer<'_> {
    /// `names` has one for each variable, or none.
    pub fn declare(&mut self, columns: &[Bounds<'_>], names: &[&str]) -> Vec<Variable> {
        self.output.enter(Section::Variables);
        let declare = |group: &[Bounds<'_>]| {
            let first = self.values.len();
            let name = match names.get(first).filter(|_| group.len() == 1) {
                Some(name) => self.fresh(name),
                None => self.fresh(&format!("v{first}")),
            };
            self.declare_group(name, group)
        };
        groups(columns).into_iter().map(declare).collect()
    }

    fn declare_group(&mut self, name: String, group: &[Bounds<'_>]) -> Variable {
        let lower = end(group, |column| column.lower);
        let upper = end(group, |column| column.upper.filter(|_| column.hold_a_value()));
        let at = |index| if group.len() > 1 { format!("{name}[{index}]") } else { name.clone() };
        let kind = if group[0].is_integer { ": int" } else { "" };
        let dots = if upper.is_empty() { ".." } else { "..=" };
        let head = at(group.len());
        self.statement(&format!("var {head}{kind} in {lower}{dots}{upper}"), group[0].span);

        for (entry, column) in group.iter().enumerate() {
            let variable = Expression::name(at(entry), column.facts());
            let lower = column.lower.filter(|_| lower.is_empty());
            let upper = column.upper.filter(|_| upper.is_empty());
            let left_out = Bounds { lower, upper, is_integer: false, span: column.span };
            self.constrain(&variable, left_out, column.span);
            self.values.push(variable);
        }
        Variable { original: name.clone(), name, tolerance: None }
    }
}
