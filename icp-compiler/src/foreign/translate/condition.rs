//! RealPaver's constraints with alternatives: sets of values, tables, pieces and implications.

use super::Translator;
use super::symbol::Role;
use super::term::{Ends, TermId};
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, Name, Statement};

/// A constraint as a tree of alternatives. None of its lists is empty.
enum Condition {
    Relation(TermId, &'static str, TermId),
    Within(TermId, Ends),
    /// Alternatives, each made of conditions that all hold.
    Any(Vec<Vec<Condition>>),
}

impl<'a> Translator<'a> {
    /// A table or a piecewise constraint.
    pub(super) fn alternatives(&mut self, statement: &'a Statement<'a>, span: Span) -> Result<()> {
        let condition = self.condition(statement)?;
        self.write_constraint(&condition, span)
    }

    /// A variable's set of values. As a domain, a bound such as 0.1 would leave a value on it unproved.
    pub(super) fn set_of_values(&mut self, name: Name<'a>, values: &[ExprId]) -> Result<()> {
        let condition = self.table(&[name], values)?;
        self.line(name.span, |this| this.write_condition(&condition, ";"))
    }

    pub(super) fn implication(&mut self, pair: &'a [Statement<'a>; 2], span: Span) -> Result<()> {
        let (guard, body) = (self.condition(&pair[0])?, self.condition(&pair[1])?);
        self.output.enter(Section::Constraints);
        let head = |this: &mut Self| {
            this.output.push("if ");
            this.write_condition(&guard, " {")
        };
        self.block(span, head, |this| this.write_constraint(&body, span))
    }

    fn write_constraint(&mut self, condition: &Condition, span: Span) -> Result<()> {
        self.output.enter(Section::Constraints);
        self.line(span, |this| this.write_condition(condition, ";"))
    }

    fn condition(&mut self, statement: &'a Statement<'a>) -> Result<Condition> {
        match *statement {
            Statement::Relation { left, comparison, right, .. } => {
                Ok(Condition::Relation(self.scalar(left)?, comparison, self.scalar(right)?))
            }
            Statement::Within { value, interval, .. } => {
                let value = self.scalar(value)?;
                self.member(value, interval)
            }
            Statement::Table { ref names, ref values, .. } => self.table(names, values),
            Statement::Piecewise { name, ref pieces, .. } => {
                let variable = self.variable_named(name)?;
                let piece = |(interval, constraint): &'a (ExprId, Statement<'a>)| {
                    Ok(vec![self.member(variable, *interval)?, self.condition(constraint)?])
                };
                pieces.iter().map(piece).collect::<Result<_>>().map(Condition::Any)
            }
            _ => unreachable!("the parser puts no other statement inside a constraint"),
        }
    }

    fn variable_named(&mut self, name: Name<'a>) -> Result<TermId> {
        let value = self.named(name)?;
        match self.symbols.find(name.text).map(|id| &self.symbols[id].role) {
            Some(Role::Variable { .. }) => self.as_scalar(&value, name.span),
            _ => Err(self.report.error(name.span, format!("`{}` is not a variable", name.text))),
        }
    }

    /// That a term is a number, or lies in an interval.
    fn member(&mut self, term: TermId, values: ExprId) -> Result<Condition> {
        let values = self.scalar(values)?;
        Ok(match self.ends(values)? {
            [Some(lower), Some(upper)] if lower == upper => Condition::Relation(term, "==", lower),
            ends => Condition::Within(term, ends),
        })
    }

    fn table(&mut self, names: &[Name<'a>], values: &[ExprId]) -> Result<Condition> {
        let variables: Vec<TermId> =
            names.iter().map(|&name| self.variable_named(name)).collect::<Result<_>>()?;
        let row = |row: &[ExprId]| {
            variables.iter().zip(row).map(|(&x, &value)| self.member(x, value)).collect()
        };
        values.chunks(names.len()).map(row).collect::<Result<_>>().map(Condition::Any)
    }

    fn write_condition(&mut self, condition: &Condition, after: &str) -> Result<()> {
        let rows = match *condition {
            Condition::Relation(left, comparison, right) => {
                self.write(&[], left, " ")?;
                return self.write(&[comparison, " "], right, after);
            }
            Condition::Within(value, ends) => {
                self.write(&[], value, " in ")?;
                return self.write_range(ends, after);
            }
            Condition::Any(ref rows) => rows,
        };
        for (number, row) in rows.iter().enumerate() {
            if number > 0 {
                self.output.gap();
                self.output.push("|| ");
            }
            let is_bracketed = row.len() > 1 && rows.len() > 1;
            self.output.push(if is_bracketed { "(" } else { "" });
            for (number, part) in row.iter().enumerate() {
                let is_compound = matches!(part, Condition::Any(_));
                self.output.push_all(&[
                    if number > 0 { " && " } else { "" },
                    if is_compound { "(" } else { "" },
                ]);
                self.write_condition(part, if is_compound { ")" } else { "" })?;
            }
            self.output.push(if is_bracketed { ")" } else { "" });
        }
        self.output.push(after);
        Ok(())
    }
}
