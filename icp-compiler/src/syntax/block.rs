//! Blocks that give a value, and the statements that name and assign values.

use super::ast::{Assignment, Binding, Expr, Kind, Loop, Operator, Statement};
use super::cursor::{Cursor, with_contents};
use crate::diagnostics::Result;
use crate::tokens::{Class, Token};

const NO_VALUE: &str = "remove this `;`: the block must end with its value";

/// The operator that a sign of assignment applies, if it is such a sign.
pub(super) fn assigning(sign: &str) -> Option<Option<Operator>> {
    Some(match sign {
        "=" => None,
        "+=" => Some(Operator::Add),
        "-=" => Some(Operator::Subtract),
        "*=" => Some(Operator::Multiply),
        "/=" => Some(Operator::Divide),
        _ => return None,
    })
}

/// Whether a block ends in a way that no value does: in `;`, in an assignment
/// or in an empty block.
fn gives_no_value(mut tokens: &[Token]) -> bool {
    loop {
        let (mut last, mut assigns) = (None, false);
        for (token, contents) in with_contents(tokens) {
            assigns = assigning(&token.text).is_some() || (assigns && token.text != ";");
            last = Some((&*token.text, contents));
        }
        match last {
            _ if assigns => return true,
            None | Some((";", _)) => return true,
            Some(("{", contents)) => tokens = contents,
            Some(_) => return false,
        }
    }
}

impl Cursor<'_> {
    /// `{ let a = …; value }`.
    pub(super) fn value_block(&mut self) -> Result<Expr> {
        let place = self.place();
        self.group("{", |inner| {
            let steps = inner.steps()?;
            let value = inner.expression()?;
            inner.forbid(";", NO_VALUE)?;
            Ok(if steps.is_empty() {
                value
            } else {
                Expr { place, kind: Kind::Block(Box::new((steps, value))) }
            })
        })
    }

    /// The statements ahead that may stand before a block's value.
    fn steps(&mut self) -> Result<Vec<Statement>> {
        let mut steps = Vec::new();
        loop {
            steps.push(if self.next() == "let" || self.is_assignment() {
                let start = self.mark();
                let step = self.step().and_then(|step| match step {
                    Statement::Let(_) => self.expect(";").map(|()| step),
                    _ => self.end_of_statement().map(|()| step),
                });
                step.or_else(|_| self.end_at_line(start, true, |own| own.step()))?
            } else if self.next() == "for" && self.ahead().nth(2).is_some_and(|t| t.text == "in") {
                self.advance();
                let (index, range) = self.iteration()?;
                Statement::For(Loop { index, range, filter: None, body: self.block_of_steps()? })
            } else if self.next() == "if" && self.first_block().is_some_and(gives_no_value) {
                Statement::If(self.branches(Self::block_of_steps)?)
            } else {
                return Ok(steps);
            });
        }
    }

    /// A `let` or an assignment, less the semicolon.
    fn step(&mut self) -> Result<Statement> {
        if self.eat("let") { self.binding().map(Statement::Let) } else { self.assignment() }
    }

    fn block_of_steps(&mut self) -> Result<Vec<Statement>> {
        self.group("{", |inner| {
            let steps = inner.steps()?;
            if !inner.is_done() {
                inner.expression()?;
                inner.forbid(";", NO_VALUE)?;
                return Err(inner.error("only `let`, assignments, `for` and `if` can stand here"));
            }
            Ok(steps)
        })
    }

    /// The contents of the first braces ahead.
    fn first_block(&self) -> Option<&[Token]> {
        with_contents(self.rest).find(|(token, _)| token.text == "{").map(|(_, contents)| contents)
    }

    /// What follows `let`, less the semicolon.
    pub(super) fn binding(&mut self) -> Result<Binding> {
        let mutable = self.second() != "=" && self.eat("mut");
        Ok(Binding { name: self.name()?, mutable, value: self.definition()? })
    }

    /// Whether a name, any indices and a sign of assignment are ahead.
    pub(super) fn is_assignment(&self) -> bool {
        let sign = self.ahead().skip(1).find(|token| token.text != "[");
        self.class() == Some(Class::Word)
            && sign.is_some_and(|sign| assigning(&sign.text).is_some())
    }

    pub(super) fn assignment(&mut self) -> Result<Statement> {
        let (name, mut indices) = (self.name()?, Vec::new());
        while self.next() == "[" {
            indices.push(self.index()?);
        }
        let (operator, sign) = (assigning(self.next()).flatten(), self.advance());
        let value = self.expression()?;
        if ["within", "&&", "||", "and", "or"].contains(&self.next()) {
            return Err(self.errors.report(sign, "write `==` for `=`"));
        }
        Ok(Statement::Assign(Assignment { name, indices, operator, sign, value }))
    }
}
