//! Expressions. The two languages differ in how signs and powers bind, and in some operands.

use super::ast::{ExprId, ExprKind, Operator, Selection};
use super::lexer::{Kind, Token};
use super::parser::Parser;
use crate::foreign::Grammar;
use crate::foreign::report::{Result, Span};

const OPERAND: &str = "a number, a name or a bracket";

/// The functions of one argument that have our names in both languages.
pub const FUNCTIONS: [&str; 10] =
    ["abs", "sqr", "sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"];

/// Those that only Minibex has under our names.
pub const MINIBEX_FUNCTIONS: [&str; 10] =
    ["ln", "asin", "acos", "atan", "asinh", "acosh", "atanh", "floor", "ceil", "sign"];

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Result<ExprId> {
        self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<ExprId> {
        let operators = [("*", Operator::Multiply), ("/", Operator::Divide)];
        match self.model.grammar {
            Grammar::Minibex => self.chain(operators, Self::minibex_factor),
            Grammar::RealPaver => self.chain(operators, Self::realpaver_factor),
        }
    }

    #[inline]
    fn chain(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Result<ExprId>,
    ) -> Result<ExprId> {
        let start = self.token.span;
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            let right = operand(self)?;
            left = self.node(start, ExprKind::Binary(operator, left, right));
        }
        Ok(left)
    }

    /// As in our language, `^` groups to the right, and a sign binds more loosely than `^` and more
    /// tightly than `*`.
    fn realpaver_factor(&mut self) -> Result<ExprId> {
        self.nested(|this| {
            let start = this.token.span;
            if this.eat("+") {
                return this.realpaver_factor();
            }
            let kind = if this.eat("-") {
                ExprKind::Negate(this.realpaver_factor()?)
            } else {
                let base = this.primary()?;
                if !this.eat("^") {
                    return Ok(base);
                }
                ExprKind::Binary(Operator::Power, base, this.realpaver_factor()?)
            };
            Ok(this.node(start, kind))
        })
    }

    /// A sign binds as loosely as `+`, `^` and `'` group to the left, and indices bind most tightly.
    fn minibex_factor(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        let mut value = self.nested(Self::minibex_operand)?;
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
                let exponent = self.nested(Self::minibex_operand)?;
                value = self.node(start, ExprKind::Binary(Operator::Power, value, exponent));
            } else {
                return Ok(value);
            }
        }
    }

    /// A sign takes the whole product after it, wherever it stands.
    fn minibex_operand(&mut self) -> Result<ExprId> {
        let (before, start) = (self.previous.text, self.token.span);
        if !matches!(self.token.text, "-" | "+") {
            return self.primary().and_then(|value| self.indexed(start, value));
        }
        let mut negative = false;
        while matches!(self.token.text, "-" | "+") {
            negative ^= self.advance().text == "-";
        }
        let first = self.token.span.start;
        let product = self.product()?;
        // A product in brackets starts after the first token.
        if let ExprKind::Binary(Operator::Multiply | Operator::Divide, ..) =
            self.model.expressions[product].kind
            && self.model.expressions[product].span.start == first
            && matches!(before, "^" | "/")
        {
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
            let kind = match self.token.text {
                "(" => ExprKind::Apply(value, self.list("()", Self::selection)?.into()),
                "[" => {
                    let selection = self.between("[", "]", Self::selection)?;
                    let text = "in Minibex `x[i]` counts from 0, and `x(i)` from 1";
                    self.report.warn(self.since(start), text);
                    ExprKind::Index(value, selection)
                }
                _ => return Ok(value),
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

    fn primary(&mut self) -> Result<ExprId> {
        let Token { kind, text, span } = self.token;
        let kind = match (kind, text, self.model.grammar) {
            (Kind::Number, ..) => ExprKind::Number(self.advance().text),
            (Kind::Bits, ..) => self.bits()?,
            (Kind::Name, ..) => self.name_or_call()?,
            (Kind::Keyword(word), ..) => self.builtin(word)?,
            (_, "(", Grammar::Minibex) => return self.bracketed(),
            (_, "(", Grammar::RealPaver) => return self.between("(", ")", Self::expression),
            (_, "[", _) => return self.interval("[", "]"),
            (_, "<", Grammar::Minibex) => return self.interval("<", ">"),
            (_, "|", Grammar::RealPaver) => {
                ExprKind::Builtin("abs", [self.between("|", "|", Self::expression)?].into())
            }
            _ => return Err(self.expected(OPERAND)),
        };
        Ok(self.node(span, kind))
    }

    fn name_or_call(&mut self) -> Result<ExprKind<'a>> {
        let Token { text, span, .. } = self.advance();
        self.loops.mentions += usize::from(self.loops.indices.contains(&text));
        if self.token.text != "(" {
            return Ok(ExprKind::Name(text));
        }
        let base = self.node(span, ExprKind::Name(text));
        Ok(ExprKind::Apply(base, self.list("()", Self::selection)?.into()))
    }

    fn bits(&mut self) -> Result<ExprKind<'a>> {
        let bits = u64::from_str_radix(&self.token.text[1..], 16).unwrap_or(u64::MAX);
        if bits >= f64::INFINITY.to_bits() {
            return Err(self.error("these are not the bits of a finite number without a sign"));
        }
        self.advance();
        Ok(ExprKind::Bits(bits))
    }

    /// An expression in brackets, a row `(a, b)` or a column `(a; b)`.
    fn bracketed(&mut self) -> Result<ExprId> {
        let start = self.advance().span;
        let first = self.expression()?;
        if self.eat(")") {
            return Ok(first);
        }
        let (mut parts, axis) = (vec![first], usize::from(self.token.text != ";"));
        while self.eat([";", ","][axis]) {
            parts.push(self.expression()?);
        }
        self.expect(")")?;
        Ok(self.node(start, ExprKind::Join(axis, parts.into())))
    }

    /// An interval `[a, b]` or a ball `<c, r>`.
    pub fn interval(&mut self, open: &str, close: &str) -> Result<ExprId> {
        let (start, mentions) = (self.token.span, self.loops.mentions);
        let first = self.after(open, Self::expression)?;
        let second = self.between(",", close, Self::expression)?;
        // Each turn's interval is a parameter of its own, or the turns would be tied together.
        self.loops.reasons_to_unroll += 1;
        self.note_index_in_interval(mentions, self.since(start));
        let kind = if open == "<" { ExprKind::Ball } else { ExprKind::Interval };
        Ok(self.node(start, kind(first, second)))
    }

    /// `mentions` is the count from before the interval.
    pub fn note_index_in_interval(&mut self, mentions: usize, span: Span) {
        if self.loops.mentions > mentions {
            self.loops.reasons_to_unroll += 1;
            let text = "IBEX works out an interval before its loop runs, with -1 for the index: \
                        here the index has its value in each turn";
            self.report.warn(span, text);
        }
    }

    /// The operand that starts with a keyword of either language.
    fn builtin(&mut self, word: &'static str) -> Result<ExprKind<'a>> {
        let (mentions, is_minibex) = (self.loops.mentions, self.model.grammar == Grammar::Minibex);
        let constant = |this: &mut Self, kind| this.expect(word).map(|()| kind);
        let (name, count) = match word {
            "pi" => return constant(self, ExprKind::Pi),
            "oo" => return constant(self, ExprKind::Infinity),
            "inf" if !is_minibex => return constant(self, ExprKind::Infinity),
            "sum" => return self.after("sum", Self::sum),
            "min" | "max" | "diff" if is_minibex => (word, None),
            "min" | "max" | "pow" | "atan2" => (word, Some(2)),
            "chi" => (word, Some(3)),
            "sgn" => ("sign", Some(1)),
            "log" => ("ln", Some(1)),
            "inf" | "mid" | "sup" => (word, Some(1)),
            _ if FUNCTIONS.contains(&word) || MINIBEX_FUNCTIONS.contains(&word) => (word, Some(1)),
            _ => return Err(self.expected(OPERAND)),
        };
        // In each turn a sign has a value of its own at zero.
        self.loops.reasons_to_unroll += usize::from(name == "sign");
        let arguments = self.arguments(count)?;
        Ok(match name {
            "pow" => ExprKind::Binary(Operator::Power, arguments[0], arguments[1]),
            "inf" | "mid" | "sup" => {
                // An entry of an array of intervals has bounds only once its index is known.
                self.loops.reasons_to_unroll += usize::from(self.loops.mentions > mentions);
                ExprKind::Point(name, arguments[0])
            }
            _ => ExprKind::Builtin(name, arguments.into()),
        })
    }

    /// The arguments of the built-in function ahead. Without a `count`, it takes two or more.
    pub fn arguments(&mut self, count: Option<usize>) -> Result<Vec<ExprId>> {
        let Token { text, span, .. } = self.advance();
        let arguments = self.list("()", Self::expression)?;
        if count.unwrap_or(arguments.len().max(2)) == arguments.len() {
            return Ok(arguments);
        }
        let exactly = ["one argument", "two arguments", "three arguments"];
        let wanted = count.map_or("two arguments or more", |count| exactly[count - 1]);
        self.report.refuse(self.since(span), format!("`{text}` takes {wanted}"))
    }

    fn sum(&mut self) -> Result<ExprKind<'a>> {
        let mut iteration = self.after("(", Self::iteration)?;
        let term = self.in_loop(&mut iteration, |this| this.between(",", ")", Self::expression))?;
        Ok(ExprKind::Sum(Box::new(iteration), term))
    }
}
