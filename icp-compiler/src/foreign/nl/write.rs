//! Writes a file's rows as statements.

use super::bounds::Bounds;
use super::expression::Expression;
use super::file::File;
use super::operator::FUNCTIONS;
use crate::foreign::Translation;
use crate::foreign::output::{Output, Section, is_reserved};
use crate::foreign::report::{Report, Result, Span};
use rustc_hash::FxHashSet;

/// The characters that are kept of a name.
const LONGEST: usize = 100;

/// Words that would open another kind of statement.
const OPENERS: [&str; 6] = ["var", "param", "minimize", "maximize", "minimise", "maximise"];

pub struct Writer<'r> {
    pub report: &'r mut Report,
    pub output: Output,
    names: FxHashSet<String>,
    /// The names of the variables, and then of the defined variables so far.
    pub values: Vec<Expression>,
    parts: usize,
    /// The bytes of the variables' names in all expressions so far.
    pub spent: usize,
}

/// `column_names` has a line for each variable, or is empty.
pub fn write(file: &File<'_>, column_names: &str, report: &mut Report) -> Result<Translation> {
    let mut names = Vec::from_iter(column_names.trim_end().lines());
    if !names.is_empty() && names.len() != file.bounds.len() {
        let text = format!("the .col file has {} names, so they are not used", names.len());
        report.warn(file.sizes_at, &text);
        names.clear();
    }
    let (output, taken, values) = Default::default();
    let mut writer = Writer { report, output, names: taken, values, parts: 0, spent: 0 };
    let variables = writer.declare(&file.bounds, &names);
    writer.defined_variables(file)?;
    writer.objective(file)?;
    writer.constraints(file)?;
    let float_bounds = file.bounds.iter().map(|bounds| bounds.nearest()).collect();
    let (start, rest) = (file.start.clone(), Translation::default());
    Ok(writer.output.finish(Translation { variables, float_bounds, start, ..rest }))
}

impl Writer<'_> {
    fn defined_variables(&mut self, file: &File<'_>) -> Result<()> {
        self.output.enter(Section::Aliases);
        for row in &file.defined {
            let value = self.row(row)?;
            let name = self.bind(&format!("v{}", self.values.len()), value, row.span);
            self.values.push(name);
        }
        Ok(())
    }

    fn objective(&mut self, file: &File<'_>) -> Result<()> {
        self.output.enter(Section::Objective);
        if let Some(second) = file.objectives.rows.get(&1) {
            let text =
                format!("only the first of {} objectives counts", file.objectives.rows.len());
            self.report.warn(second.span, &text);
        }
        let (value, span) = match file.objectives.rows.get(&0) {
            Some(row) => (self.row(row)?, row.span),
            // Any feasible point is then optimal.
            None => (Expression::whole(0), file.sizes_at),
        };
        let sense = if file.maximize { "maximize" } else { "minimize" };
        self.statement(&format!("{sense} {}", value.text), span);
        Ok(())
    }

    fn constraints(&mut self, file: &File<'_>) -> Result<()> {
        self.output.enter(Section::Constraints);
        for (row, &bounds) in file.constraints.rows.values().zip(&file.ranges) {
            if bounds.lower.is_some() || bounds.upper.is_some() {
                let body = self.row(row)?;
                self.constrain(&body, bounds, row.span);
            }
        }
        Ok(())
    }

    pub fn constrain(&mut self, body: &Expression, bounds: Bounds<'_>, span: Span) {
        let text = &body.text;
        let statement = match (bounds.lower, bounds.upper) {
            (None, None) => return,
            (Some(value), _) if bounds.fixed().is_some() => format!("{text} == {value}"),
            (Some(lower), None) => format!("{text} >= {lower}"),
            (None, Some(upper)) => format!("{text} <= {upper}"),
            (Some(lower), Some(upper)) if bounds.hold_a_value() => {
                format!("{text} in {lower}..={upper}")
            }
            (Some(lower), Some(upper)) => format!("{text} >= {lower}; {text} <= {upper}"),
        };
        self.statement(&statement, span);
    }

    /// A new identifier that resembles any text: `flow_a_2` for `flow['a',2]`.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let words = wanted.split(|c: char| !c.is_ascii_alphanumeric());
        let mut name = Vec::from_iter(words.filter(|word| !word.is_empty())).join("_");
        name.truncate(LONGEST);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'v');
        }
        let mut taken = FUNCTIONS.iter().chain(&OPENERS).chain(&["sign"]);
        if is_reserved(&name) || taken.any(|&own| own == name) {
            name.push('_');
        }
        // Only these have two underscores together, and no two of them have the same number.
        if self.names.contains(&name) {
            name = format!("{name}__{}", self.names.len());
        }
        self.names.insert(name.clone());
        name
    }

    /// A name for an intermediate result.
    pub fn part(&mut self, value: Expression, span: Span) -> Expression {
        self.parts += 1;
        self.bind(&format!("part_{}", self.parts), value, span)
    }

    fn bind(&mut self, wanted: &str, value: Expression, span: Span) -> Expression {
        let name = self.fresh(wanted);
        self.statement(&format!("let {name} = {}", value.text), span);
        Expression::name(name, value.facts)
    }

    /// A long one is broken between terms, or between the entries of an array.
    pub fn statement(&mut self, text: &str, span: Span) {
        let start = self.output.start_line();
        let mut words = text.split(' ').peekable();
        while let Some(word) = words.next() {
            self.output.push(word);
            match words.peek() {
                Some(&("+" | "-")) => self.output.gap(),
                Some(_) if word.ends_with(',') => self.output.gap(),
                Some(_) => self.output.push(" "),
                None => self.output.push(";"),
            }
        }
        self.output.end_line(start, span);
    }
}
