//! Writes a file's rows as statements.

use super::bounds::Bounds;
use super::expression::Expression;
use super::file::{File, Node, Row};
use super::names::Names;
use super::operator::Operator;
use super::variables;
use crate::foreign::output::{Output, Section};
use crate::foreign::report::{Report, Result, Span};
use crate::foreign::{Translation, limits};

/// An expression that nests deeper is given a name. That keeps the text within the limits of our
/// language, and bounds the number of times that a piece of it is copied.
const NESTING: usize = 32;

pub struct Writer<'r> {
    pub report: &'r mut Report,
    pub output: Output,
    pub names: Names,
    /// The names of the variables, and then of the defined variables so far.
    pub values: Vec<Expression>,
    parts: usize,
    /// The bytes of the variables' names in all expressions so far.
    spent: usize,
}

/// `column_names` has a line for each variable, or is empty. The warnings are left in the report.
pub fn write(file: &File<'_>, column_names: &str, report: &mut Report) -> Result<Translation> {
    let columns = variables::columns(file, report)?;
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

    fn row(&mut self, row: &Row<'_>) -> Result<Expression> {
        let mut sum = self.expression(&row.nonlinear, row.span)?;
        // A zero only marks a variable of the nonlinear part.
        for &(variable, factor) in row.linear.iter().filter(|(_, c)| c.integer() != Some(0)) {
            let term = Expression::number(factor).times(self.variable(variable, row.span)?);
            sum = if sum.text == "0" { term } else { sum.plus(term) };
        }
        Ok(sum)
    }

    /// Read backwards, each operation finds its operands on a stack, with the first on top.
    fn expression(&mut self, nodes: &[Node<'_>], row: Span) -> Result<Expression> {
        let mut stack = Vec::new();
        for &node in nodes.iter().rev() {
            let value = match node {
                Node::Number(number) => Expression::number(number),
                Node::Variable(variable) => self.variable(variable, row)?,
                Node::Operation(operator, count, span) => {
                    let mut operands = stack.drain(stack.len() - count..).rev();
                    let first = operands.next().expect("an operation has an operand");
                    let first = self.shallow(apply_to_one(operator, first), span);
                    operands.try_fold(first, |a, b| self.apply_to_two(operator, a, b, span))?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().expect("the reader gives a whole expression"))
    }

    fn apply_to_two(
        &mut self,
        operator: Operator,
        a: Expression,
        b: Expression,
        span: Span,
    ) -> Result<Expression> {
        let value = match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.minus(b),
            Operator::Multiply => a.times(b),
            Operator::Divide => a.over(b),
            Operator::Power => self.power(a, b, span)?,
            Operator::Less => a.minus(b).positive_part(),
            Operator::Binary(name, function) => a.binary(name, function, b),
            Operator::Square | Operator::Negate | Operator::Unary(..) => {
                unreachable!("these have one operand")
            }
        };
        Ok(self.shallow(value, span))
    }

    /// Only names can make the text much longer than the file, so they alone are counted.
    fn variable(&mut self, index: usize, span: Span) -> Result<Expression> {
        let name = self.values[index].clone();
        self.spent += name.text.len();
        if self.spent > limits::TEXT {
            return Err(self.report.exceeded(span, "the length of the translation", limits::TEXT));
        }
        Ok(name)
    }

    fn shallow(&mut self, value: Expression, span: Span) -> Expression {
        if value.nesting > NESTING { self.part(value, span) } else { value }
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

/// An operator that joins several operands leaves a single one as it is.
fn apply_to_one(operator: Operator, value: Expression) -> Expression {
    match operator {
        Operator::Square => value.raised(Expression::whole(2)),
        Operator::Negate => value.negated(),
        Operator::Unary(name, function) => value.unary(name, function),
        _ => value,
    }
}
