//! The operands of Minibex. A sign binds as loosely as `+`, `^` and `'` group to the left, and
//! indices bind most tightly.

use super::ast::{ExprId, ExprKind, Operator, Point, Selection};
use super::lexer::{Kind, Token};
use super::parser::{Parser, unary_function};
use crate::foreign::report::{Result, Span};

impl<'a> Parser<'a, '_> {
    pub(super) fn minibex_factor(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        let mut value = self.nested(Self::operand)?;
        let mut is_power = false;
        loop {
            if self.eat("'") {
                value = self.node(start, ExprKind::Transpose(value));
                value = self.nested(|this| this.indexed(start, value))?;
            } else if self.eat("^") {
                if std::mem::replace(&mut is_power, true) {
                    let text =
                        "in Minibex `a^b^c` is `(a^b)^c`: add brackets to say which you mean";
                    self.report.warn(self.previous.span, text);
                }
                let exponent = self.nested(Self::operand)?;
                value = self.node(start, ExprKind::Binary(Operator::Power, value, exponent));
            } else {
                return Ok(value);
            }
        }
    }

    fn operand(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        if matches!(self.token.text, "-" | "+") {
            return self.signed();
        }
        let value = self.minibex_primary()?;
        self.indexed(start, value)
    }

    /// A sign takes the whole product after it, wherever it stands.
    fn signed(&mut self) -> Result<ExprId> {
        let (before, start) = (self.previous.text, self.token.span);
        let mut negative = false;
        while matches!(self.token.text, "-" | "+") {
            negative ^= self.advance().text == "-";
        }
        let first_span = self.token.span;
        let first = self.minibex_factor()?;
        let goes_on = matches!(self.token.text, "*" | "/");
        let product = self.rest_of_product(first_span, first)?;
        if goes_on && matches!(before, "^" | "/") {
            let text = format!(
                "in Minibex a sign takes the whole product after it, so `a{before}-b*c` is \
                 `a{before}(-b*c)`: add brackets to say which you mean"
            );
            self.report.warn(self.since(start), &text);
        }
        Ok(if negative { self.node(start, ExprKind::Negate(product)) } else { product })
    }

    fn indexed(&mut self, start: Span, mut value: ExprId) -> Result<ExprId> {
        loop {
            let kind = if self.eat("(") {
                let selections = self.list(Self::selection)?;
                self.expect(")")?;
                ExprKind::Apply(value, selections.into())
            } else if self.eat("[") {
                let selection = self.selection()?;
                self.expect("]")?;
                let text = "in Minibex `x[i]` counts from 0, and `x(i)` from 1";
                self.report.warn(self.since(start), text);
                ExprKind::Index(value, selection)
            } else {
                return Ok(value);
            };
            value = self.node(start, kind);
        }
    }

    fn selection(&mut self) -> Result<Selection> {
        if self.eat(":") {
            return Ok(Selection::All);
        }
        let mentions = self.loops.mentions;
        let first = self.expression()?;
        if !self.eat(":") {
            return Ok(Selection::One(first));
        }
        let last = self.expression()?;
        // The length of the slice may change from turn to turn.
        self.loops.reasons_to_unroll += usize::from(self.loops.mentions > mentions);
        Ok(Selection::Range(first, last))
    }

    fn minibex_primary(&mut self) -> Result<ExprId> {
        let Token { kind, text, span } = self.token;
        let kind = match (kind, text) {
            (Kind::Number, _) => ExprKind::Number(self.advance().text),
            (Kind::Bits, _) => self.bits()?,
            (Kind::Name, _) => {
                self.loops.mentions += usize::from(self.loops.indices.contains(&text));
                ExprKind::Name(self.advance().text)
            }
            (Kind::Keyword, _) => self.minibex_builtin()?,
            (_, "(") => return self.bracketed(),
            (_, "[" | "<") => self.interval()?,
            _ => return Err(self.expected("a number, a name or a bracket")),
        };
        Ok(self.node(span, kind))
    }

    fn bits(&mut self) -> Result<ExprKind<'a>> {
        match u64::from_str_radix(&self.token.text[1..], 16) {
            Ok(bits) if bits < f64::INFINITY.to_bits() => {
                self.advance();
                Ok(ExprKind::Bits(bits))
            }
            _ => Err(self.error("these are not the bits of a finite number without a sign")),
        }
    }

    fn bracketed(&mut self) -> Result<ExprId> {
        let start = self.advance().span;
        let first = self.expression()?;
        if self.eat(")") {
            return Ok(first);
        }
        let separator = if self.token.text == ";" { ";" } else { "," };
        let mut parts = vec![first];
        while self.eat(separator) {
            parts.push(self.expression()?);
        }
        self.expect(")")?;
        let kind = if separator == ";" { ExprKind::Column } else { ExprKind::Row };
        Ok(self.node(start, kind(parts.into())))
    }

    fn interval(&mut self) -> Result<ExprKind<'a>> {
        let (opening, mentions) = (self.advance(), self.loops.mentions);
        let is_ball = opening.text == "<";
        let (first, second) = self.pair(if is_ball { ">" } else { "]" })?;
        // Each turn's interval is a parameter of its own, or the turns would be tied together.
        self.loops.reasons_to_unroll += 1;
        self.note_index_in_interval(mentions, self.since(opening.span));
        Ok(if is_ball { ExprKind::Ball(first, second) } else { ExprKind::Interval(first, second) })
    }

    /// `mentions` is the count from before the interval.
    pub(super) fn note_index_in_interval(&mut self, mentions: usize, span: Span) {
        if self.loops.mentions > mentions {
            self.loops.reasons_to_unroll += 1;
            let text = "IBEX works out an interval before its loop runs, with -1 for the index: \
                        here the index has its value in each turn";
            self.report.warn(span, text);
        }
    }

    fn minibex_builtin(&mut self) -> Result<ExprKind<'a>> {
        let Token { text, span, .. } = self.token;
        if super::minibex::is_structure(text) {
            return Err(self.expected("a number, a name or a bracket"));
        }
        self.advance();
        Ok(match text {
            "pi" => ExprKind::Pi,
            "oo" => ExprKind::Infinity,
            "sum" => self.sum()?,
            "min" => ExprKind::Builtin("min", self.arguments(2..=usize::MAX)?),
            "max" => ExprKind::Builtin("max", self.arguments(2..=usize::MAX)?),
            "atan2" => ExprKind::Builtin("atan2", self.arguments(2..=2)?),
            "chi" => ExprKind::Builtin("chi", self.arguments(3..=3)?),
            "sign" => {
                // In each turn it has a value of its own at zero.
                self.loops.reasons_to_unroll += 1;
                ExprKind::Builtin("sign", self.arguments(1..=1)?)
            }
            "pow" => {
                let arguments = self.arguments(2..=2)?;
                ExprKind::Binary(Operator::Power, arguments[0], arguments[1])
            }
            "inf" => self.point(Point::Lower)?,
            "mid" => self.point(Point::Middle)?,
            "sup" => self.point(Point::Upper)?,
            _ => match unary_function(text) {
                Some(name) => ExprKind::Builtin(name, self.arguments(1..=1)?),
                None => return Err(self.report.unsupported(span, &format!("`{text}`"))),
            },
        })
    }

    /// An entry of an array of intervals has bounds only once its index is known.
    fn point(&mut self, point: Point) -> Result<ExprKind<'a>> {
        let mentions = self.loops.mentions;
        let interval = self.arguments(1..=1)?[0];
        self.loops.reasons_to_unroll += usize::from(self.loops.mentions > mentions);
        Ok(ExprKind::Point(point, interval))
    }

    fn sum(&mut self) -> Result<ExprKind<'a>> {
        self.expect("(")?;
        let mut iteration = self.iteration()?;
        self.expect(",")?;
        let term = self.in_loop(&mut iteration, Self::expression)?;
        self.expect(")")?;
        Ok(ExprKind::Sum(Box::new(iteration), term))
    }
}
