//! The statements of RealPaver: a keyword, a list with commas, and a semicolon.

use super::ast::{Condition, ExprId, ExprKind, Function, Head, Name, Statement, Variable};
use super::expression::FUNCTIONS;
use super::lexer::Kind;
use super::parser::Parser;
use crate::foreign::Tolerance;
use crate::foreign::report::{Result, Span};

const LISTS: [&str; 6] =
    ["Constants", "Variables", "Aliases", "Functions", "Constraints", "Objectives"];

const WORDS: [&str; 11] =
    ["in", "real", "integer", "binary", "tol", "table", "piecewise", "inf", "pow", "sgn", "log"];

/// Only `min` and `max` have a second spelling.
pub fn keyword(word: &str) -> Option<&'static str> {
    match word {
        "min" | "MIN" => Some("min"),
        "max" | "MAX" => Some("max"),
        _ => LISTS.iter().chain(&WORDS).chain(&FUNCTIONS).find(|&&known| known == word).copied(),
    }
}

/// That the variables have the values of some row. Those come row by row, and fill the last.
fn table<'a>(names: &[Name<'a>], values: &[ExprId]) -> Condition<'a> {
    let takes = |(&name, &value)| Condition::Takes(name, value);
    let row = |row| Vec::from_iter(names.iter().zip(row).map(takes));
    Condition::Any(values.chunks(names.len()).map(row).collect())
}

impl<'a> Parser<'a, '_> {
    /// An unknown list ends the reading. It may declare names, without which the rest would only
    /// cause more errors.
    pub fn realpaver_file(&mut self) -> Result<()> {
        while !self.is_done() {
            if !LISTS.contains(&self.token.text) {
                let [others @ .., last] = LISTS;
                return Err(self.expected(&format!("`{}` or `{last}`", others.join("`, `"))));
            }
            let list = self.advance().text;
            self.recovering_item(list);
            while self.eat(",") {
                self.recovering_item(list);
            }
            self.eat(";");
        }
        Ok(())
    }

    fn recovering_item(&mut self, list: &str) {
        let first = self.token;
        match self.item(list) {
            Ok(item) if matches!(self.token.text, "," | ";") => {
                return self.model.statements.push(item);
            }
            Ok(_) => _ = self.expected("`,` or `;`"),
            Err(_) => {}
        }
        if !matches!(list, "Constraints" | "Objectives") {
            self.declare_broken(first);
        }
        self.skip_to(|text, in_brackets| {
            text == ";" || (text == "," && !in_brackets) || LISTS.contains(&text)
        });
    }

    fn item(&mut self, list: &str) -> Result<Statement<'a>> {
        let start = self.token.span;
        Ok(match list {
            "Constants" => Statement::Constant(self.scalar()?, self.after("=", Self::expression)?),
            "Variables" => Statement::Variable(self.realpaver_variable()?),
            "Aliases" => Statement::Alias(self.name()?, self.after("=", Self::expression)?),
            "Functions" => {
                let (name, arguments) = (self.name()?, self.list("()", Self::scalar)?);
                let result = self.after("=", Self::expression)?;
                Statement::Function(Function { name, arguments, locals: Vec::new(), result })
            }
            "Objectives" => {
                let sense =
                    ["minimize", "maximize"].into_iter().find(|sense| self.eat(&sense[..3]));
                let text = sense.ok_or_else(|| self.expected("`MIN` or `MAX`"))?;
                Statement::Objective(Name { text, span: start }, self.expression()?)
            }
            _ => match (self.condition()?, self.eat("->")) {
                (guard, true) => {
                    Statement::Implication(guard, self.condition()?, self.since(start))
                }
                (condition, false) => Statement::Holds(condition, self.since(start)),
            },
        })
    }

    fn scalar(&mut self) -> Result<Head<'a>> {
        Ok(Head { name: self.name()?, dimensions: Vec::new() })
    }

    fn realpaver_variable(&mut self) -> Result<Variable<'a>> {
        let head = self.scalar()?;
        if self.eat("binary") {
            let span = self.previous.span;
            let [zero, one] = ["0", "1"].map(|bound| self.node(span, ExprKind::Number(bound)));
            let domain = Some(self.node(span, ExprKind::Interval(zero, one)));
            return Ok(Variable { head, integer: true, domain, set: None, tolerance: None });
        }
        let integer = !self.eat("real") && self.eat("integer");
        self.expect("in")?;
        if self.token.text == "{" {
            let set = Some(table(&[head.name], &self.list("{}", Self::expression)?));
            return Ok(Variable { head, integer, domain: None, set, tolerance: None });
        }
        let domain = Some(self.interval("[", "]")?);
        let tolerance =
            (!integer && self.eat("tol")).then(|| self.between("(", ")", Self::tolerance));
        Ok(Variable { head, integer, domain, set: None, tolerance: tolerance.transpose()? })
    }

    fn tolerance(&mut self) -> Result<Tolerance> {
        let relative = self.width(1.0, "a relative tolerance from 0 to 1")?;
        self.expect(",")?;
        let absolute = self.width(f64::MAX, "an absolute tolerance, as a plain number")?;
        Ok(Tolerance { relative, absolute })
    }

    /// No proof rests on a tolerance, so the nearest float will do.
    fn width(&mut self, most: f64, wanted: &str) -> Result<f64> {
        match (self.token.kind, self.token.text.parse()) {
            (Kind::Number, Ok(width)) if width <= most => {
                self.advance();
                Ok(width)
            }
            _ => Err(self.expected(wanted)),
        }
    }

    fn condition(&mut self) -> Result<Condition<'a>> {
        if self.eat("table") {
            return self.table(self.previous.span);
        }
        if self.eat("piecewise") {
            return self.nested(|this| this.between("(", ")", Self::piecewise));
        }
        let left = self.expression()?;
        match (["==", "<=", ">=", "in"].into_iter().find(|sign| self.eat(sign)), self.token.text) {
            (Some("in"), _) => Ok(Condition::Within(left, self.interval("[", "]")?)),
            (Some(sign), _) => Ok(Condition::Relation(left, sign, self.expression()?)),
            (_, "=") => Err(self.error("write `==` for `=` in a constraint")),
            (_, sign @ ("<" | ">")) => {
                Err(self.error(format!("RealPaver has no strict inequality: write `{sign}=`")))
            }
            _ => Err(self.expected("an operator, or a relation such as `== 0`")),
        }
    }

    fn table(&mut self, start: Span) -> Result<Condition<'a>> {
        let names = self.after("(", |this| this.list("{}", Self::name))?;
        let values = self.between(",", ")", |this| this.list("{}", Self::expression))?;
        let count = names.len();
        if values.len() % count != 0 {
            let text =
                format!("each row of this table needs {count} values, and the last has fewer");
            return self.report.refuse(self.since(start), text);
        }
        Ok(table(&names, &values))
    }

    /// That a variable lies in the interval of some piece whose constraint holds.
    fn piecewise(&mut self) -> Result<Condition<'a>> {
        let name = self.name()?;
        self.expect(",")?;
        let pieces = self
            .list("{}", |this| Ok((this.interval("[", "]")?, this.after(":", Self::condition)?)))?;
        let piece = |(interval, holds)| vec![Condition::Takes(name, interval), holds];
        Ok(Condition::Any(pieces.into_iter().map(piece).collect()))
    }
}
