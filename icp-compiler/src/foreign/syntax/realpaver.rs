//! The statements of RealPaver: a keyword, a list with commas, and a semicolon.

use super::ast::{ExprId, ExprKind, Function, Head, Name, Sense, Statement, Variable};
use super::lexer::Kind;
use super::parser::Parser;
use crate::foreign::Tolerance;
use crate::foreign::report::{Result, Span};

/// Only `min` and `max` have a second spelling.
pub fn keyword(word: &str) -> Option<&str> {
    match word {
        "MIN" => Some("min"),
        "MAX" => Some("max"),
        "in" | "real" | "integer" | "binary" | "tol" | "table" | "piecewise" | "inf" => Some(word),
        "min" | "max" | "pow" | "abs" | "sgn" | "sqr" | "sqrt" | "exp" | "log" => Some(word),
        "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" => Some(word),
        _ => opens_list(word).then_some(word),
    }
}

fn opens_list(word: &str) -> bool {
    matches!(
        word,
        "Constants" | "Variables" | "Aliases" | "Functions" | "Constraints" | "Objectives"
    )
}

impl<'a> Parser<'a, '_> {
    pub fn realpaver_file(&mut self) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        while !self.is_done() {
            if opens_list(self.token.text) {
                self.items(&mut statements);
            } else {
                self.expected(
                    "`Constants`, `Variables`, `Aliases`, `Functions`, `Constraints` or \
                     `Objectives`",
                );
                // The list may declare names, without which the rest would only cause more errors.
                break;
            }
        }
        statements
    }

    fn items(&mut self, out: &mut Vec<Statement<'a>>) {
        let list = self.advance().text;
        loop {
            let first = self.token;
            let item = self.item(list).and_then(|item| match self.token.text {
                "," | ";" => Ok(item),
                _ => Err(self.expected("`,` or `;`")),
            });
            if let Ok(item) = item {
                out.push(item);
            } else {
                if first.kind == Kind::Name && !matches!(list, "Constraints" | "Objectives") {
                    out.push(Statement::Broken(Name { text: first.text, span: first.span }));
                }
                self.skip_to(|this, in_brackets| match this.token.text {
                    "," => !in_brackets,
                    word => word == ";" || opens_list(word),
                });
            }
            if !self.eat(",") {
                self.eat(";");
                return;
            }
        }
    }

    fn item(&mut self, list: &str) -> Result<Statement<'a>> {
        Ok(match list {
            "Constants" => Statement::Constant { head: self.scalar()?, value: self.definition()? },
            "Variables" => Statement::Variable(self.realpaver_variable()?),
            "Aliases" => Statement::Alias { name: self.name()?, value: self.definition()? },
            "Functions" => Statement::Function(self.realpaver_function()?),
            "Objectives" => self.realpaver_objective()?,
            _ => self.realpaver_constraint()?,
        })
    }

    fn scalar(&mut self) -> Result<Head<'a>> {
        Ok(Head { name: self.name()?, dimensions: Vec::new() })
    }

    fn definition(&mut self) -> Result<ExprId> {
        self.expect("=")?;
        self.expression()
    }

    fn realpaver_variable(&mut self) -> Result<Variable<'a>> {
        let head = self.scalar()?;
        if self.eat("binary") {
            let span = self.previous.span;
            let [zero, one] = ["0", "1"].map(|bound| self.node(span, ExprKind::Number(bound)));
            let domain = Some(self.node(span, ExprKind::Interval(zero, one)));
            return Ok(Variable { head, integer: true, domain, set: Vec::new(), tolerance: None });
        }
        let integer = !self.eat("real") && self.eat("integer");
        self.expect("in")?;
        if self.token.text == "{" {
            let set = self.braced(Self::expression)?;
            return Ok(Variable { head, integer, domain: None, set, tolerance: None });
        }
        let domain = Some(self.realpaver_interval()?);
        let tolerance = (!integer && self.eat("tol")).then(|| self.tolerance()).transpose()?;
        Ok(Variable { head, integer, domain, set: Vec::new(), tolerance })
    }

    fn tolerance(&mut self) -> Result<Tolerance> {
        self.expect("(")?;
        let relative = self.width(1.0, "a relative tolerance from 0 to 1")?;
        self.expect(",")?;
        let absolute = self.width(f64::MAX, "an absolute tolerance, as a plain number")?;
        self.expect(")")?;
        Ok(Tolerance { relative, absolute })
    }

    /// No proof rests on a tolerance, so the nearest float will do.
    fn width(&mut self, most: f64, wanted: &str) -> Result<f64> {
        match self.token.text.parse() {
            Ok(width) if self.token.kind == Kind::Number && width <= most => {
                self.advance();
                Ok(width)
            }
            _ => Err(self.expected(wanted)),
        }
    }

    fn realpaver_function(&mut self) -> Result<Function<'a>> {
        let name = self.name()?;
        self.expect("(")?;
        let arguments = self.list(Self::scalar)?;
        self.expect(")")?;
        Ok(Function { name, arguments, locals: Vec::new(), result: self.definition()? })
    }

    fn realpaver_objective(&mut self) -> Result<Statement<'a>> {
        let sense = match self.token.text {
            "min" => Sense::Minimize,
            "max" => Sense::Maximize,
            _ => return Err(self.expected("`MIN` or `MAX`")),
        };
        let span = self.advance().span;
        Ok(Statement::Objective { sense, value: self.expression()?, span })
    }

    fn realpaver_constraint(&mut self) -> Result<Statement<'a>> {
        let start = self.token.span;
        let first = self.simple_constraint()?;
        if !self.eat("->") {
            return Ok(first);
        }
        let pair = Box::new([first, self.simple_constraint()?]);
        Ok(Statement::Implication { pair, span: self.since(start) })
    }

    fn simple_constraint(&mut self) -> Result<Statement<'a>> {
        let start = self.token.span;
        if self.eat("table") {
            return self.table(start);
        }
        if self.eat("piecewise") {
            return self.nested(|this| this.piecewise(start));
        }
        let left = self.expression()?;
        if self.eat("in") {
            let interval = self.realpaver_interval()?;
            return Ok(Statement::Within { value: left, interval, span: self.since(start) });
        }
        let comparison = self.comparison()?;
        let right = self.expression()?;
        Ok(Statement::Relation { left, comparison, right, span: self.since(start) })
    }

    fn braced<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("{")?;
        let items = self.list(item)?;
        self.expect("}").map(|()| items)
    }

    fn table(&mut self, start: Span) -> Result<Statement<'a>> {
        self.expect("(")?;
        let names = self.braced(Self::name)?;
        self.expect(",")?;
        let values = self.braced(Self::expression)?;
        self.expect(")")?;
        let span = self.since(start);
        if values.len() % names.len() != 0 {
            let text = format!(
                "each row of this table needs {} values, and the last has fewer",
                names.len()
            );
            return Err(self.report.error(span, text));
        }
        Ok(Statement::Table { names, values, span })
    }

    fn piecewise(&mut self, start: Span) -> Result<Statement<'a>> {
        self.expect("(")?;
        let name = self.name()?;
        self.expect(",")?;
        let pieces = self.braced(|this| {
            let interval = this.realpaver_interval()?;
            this.expect(":")?;
            Ok((interval, this.simple_constraint()?))
        })?;
        self.expect(")")?;
        Ok(Statement::Piecewise { name, pieces, span: self.since(start) })
    }

    fn comparison(&mut self) -> Result<&'static str> {
        if let Some(comparison) = ["==", "<=", ">="].into_iter().find(|text| self.eat(text)) {
            return Ok(comparison);
        }
        Err(match self.token.text {
            "=" => self.error("write `==` for `=` in a constraint"),
            sign @ ("<" | ">") => {
                self.error(format!("RealPaver has no strict inequality: write `{sign}=`"))
            }
            _ => self.expected("an operator, or a relation such as `== 0`"),
        })
    }
}
