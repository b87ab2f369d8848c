//! Writes a file's rows as statements.

use super::bounds::Bounds;
use super::expression::Expression;
use super::file::File;
use super::names::Names;
use super::variables;
use crate::foreign::Translation;
use crate::foreign::output::{Output, Section};
use crate::foreign::report::{Report, Result, Span};

pub struct Writer<'r> {
    pub report: &'r mut Report,
    pub output: Output,
    pub names: Names,
    /// The names of the variables, and then of the defined variables so far.
    pub values: Vec<Expression>,
    parts: usize,
    /// The bytes of the variables' names in all expressions so far.
    pub spent: usize,
}

/// `column_names` has a line for each variable, or is empty. The warnings are left in the report.
pub fn write(file: &File<'_>, column_names: &str, report: &mut Report) -> Result<Translation> {
    let columns = variables::columns(file);
    let mut names = Vec::from_iter(column_names.trim_end().lines());
    if !names.is_empty() && names.len() != columns.len() {
        let text = format!("the .col file has {} names, so they are not used", names.len());
        report.warn(file.header.sizes_at, &text);
        names.clear();
    }
    let mut writer = Writer {
        report,
        output: Output::default(),
        names: Names::default(),
        values: Vec::new(),
        parts: 0,
        spent: 0,
    };
    let variables = writer.declare(&columns, &names);
    writer.defined_variables(file)?;
    writer.objective(file)?;
    writer.constraints(file)?;
    let (text, places) = writer.output.finish(&[]);
    let float_bounds = columns.iter().map(|column| column.bounds.nearest()).collect();
    let (parameters, warnings) = Default::default();
    Ok(Translation { text, variables, float_bounds, parameters, warnings, places })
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
        if let Some(second) = file.objectives.get(&1) {
            let text = format!("only the first of {} objectives counts", file.objectives.len());
            self.report.warn(second.span, &text);
        }
        let (value, span) = match file.objectives.get(&0) {
            Some(row) => (self.row(row)?, row.span),
            // Any feasible point is then optimal.
            None => (Expression::whole(0), file.header.sizes_at),
        };
        let sense = if file.maximize { "maximize" } else { "minimize" };
        self.statement(&format!("{sense} {}", value.text), span);
        Ok(())
    }

    fn constraints(&mut self, file: &File<'_>) -> Result<()> {
        self.output.enter(Section::Constraints);
        for (row, &bounds) in file.constraints.values().zip(&file.ranges) {
            if bounds.lower.is_some() || bounds.upper.is_some() {
                let body = self.row(row)?;
                self.constrain(body, bounds, row.span);
            }
        }
        Ok(())
    }

    pub fn constrain(&mut self, body: Expression, bounds: Bounds<'_>, span: Span) {
        let text = &body.text;
        let statement = match (bounds.lower, bounds.upper) {
            (None, None) => return,
            _ if let Some(value) = bounds.fixed() => format!("{text} == {value}"),
            (Some(lower), None) => format!("{text} >= {lower}"),
            (None, Some(upper)) => format!("{text} <= {upper}"),
            (Some(lower), Some(upper)) if bounds.hold_a_value(false) => {
                format!("{text} in {lower}..={upper}")
            }
            (Some(lower), Some(upper)) => format!("{text} >= {lower}; {text} <= {upper}"),
        };
        self.statement(&statement, span);
    }

    /// A name for an intermediate result.
    pub fn part(&mut self, value: Expression, span: Span) -> Expression {
        self.parts += 1;
        self.bind(&format!("part_{}", self.parts), value, span)
    }

    fn bind(&mut self, wanted: &str, value: Expression, span: Span) -> Expression {
        let name = self.names.fresh(wanted);
        self.statement(&format!("let {name} = {}", value.text), span);
        Expression::name(name, value.facts)
    }

    /// A long one is broken between terms, or between the entries of an array.
    pub fn statement(&mut self, text: &str, span: Span) {
        self.output.start_line();
        let start = self.output.len();
        let mut words = text.split(' ').peekable();
        while let Some(word) = words.next() {
            self.output.push(word);
            match words.peek() {
                Some(&next) if word.ends_with(',') || matches!(next, "+" | "-") => {
                    self.output.gap()
                }
                Some(_) => self.output.push(" "),
                None => self.output.push(";"),
            }
        }
        self.output.mark(start, span);
        self.output.push("\n");
    }
}
