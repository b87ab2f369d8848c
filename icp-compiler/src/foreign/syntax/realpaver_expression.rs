//! The operands of RealPaver. As in our language, `^` groups to the right, and a sign binds more
//! loosely than `^` and more tightly than `*`.

use super::ast::{ExprId, ExprKind, Operator, Selection};
use super::lexer::{Kind, Token};
use super::parser::{Parser, unary_function};
use crate::foreign::report::Result;

impl<'a> Parser<'a, '_> {
    pub(super) fn realpaver_factor(&mut self) -> Result<ExprId> {
        self.nested(|this| {
            let start = this.token.span;
            if this.eat("+") {
                return this.realpaver_factor();
            }
            let kind = if this.eat("-") {
                ExprKind::Negate(this.realpaver_factor()?)
            } else {
                let base = this.realpaver_primary()?;
                if !this.eat("^") {
                    return Ok(base);
                }
                ExprKind::Binary(Operator::Power, base, this.realpaver_factor()?)
            };
            Ok(this.node(start, kind))
        })
    }

    pub(super) fn realpaver_interval(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        self.expect("[")?;
        let (lower, upper) = self.pair("]")?;
        Ok(self.node(start, ExprKind::Interval(lower, upper)))
    }

    fn realpaver_primary(&mut self) -> Result<ExprId> {
        let Token { kind, text, span } = self.token;
        let kind = match (kind, text) {
            (Kind::Number, _) => ExprKind::Number(self.advance().text),
            (Kind::Name, _) => self.name_or_call()?,
            (Kind::Keyword, _) => self.realpaver_builtin()?,
            (_, "[") => return self.realpaver_interval(),
            (_, "(") => return self.enclosed(")"),
            (_, "|") => ExprKind::Builtin("abs", Box::new([self.enclosed("|")?])),
            _ => return Err(self.expected("a number, a name or a bracket")),
        };
        Ok(self.node(span, kind))
    }

    fn enclosed(&mut self, close: &str) -> Result<ExprId> {
        self.advance();
        let value = self.expression()?;
        self.expect(close)?;
        Ok(value)
    }

    fn name_or_call(&mut self) -> Result<ExprKind<'a>> {
        let Token { text, span, .. } = self.advance();
        if self.token.text != "(" {
            return Ok(ExprKind::Name(text));
        }
        let function = self.node(span, ExprKind::Name(text));
        let arguments = self.arguments(1..=usize::MAX)?;
        Ok(ExprKind::Apply(function, arguments.into_iter().map(Selection::One).collect()))
    }

    fn realpaver_builtin(&mut self) -> Result<ExprKind<'a>> {
        let (name, count) = match self.token.text {
            "inf" => {
                self.advance();
                return Ok(ExprKind::Infinity);
            }
            "sgn" => ("sign", 1),
            "log" => ("ln", 1),
            "min" => ("min", 2),
            "max" => ("max", 2),
            "pow" => ("pow", 2),
            word => match unary_function(word) {
                Some(name) => (name, 1),
                None => return Err(self.expected("a number, a name or a bracket")),
            },
        };
        self.advance();
        let arguments = self.arguments(count..=count)?;
        Ok(match name {
            "pow" => ExprKind::Binary(Operator::Power, arguments[0], arguments[1]),
            _ => ExprKind::Builtin(name, arguments),
        })
    }
}
