//! What the two grammars share: moving over tokens, recovery, and sums and products.

use super::ast::{Expr, ExprId, ExprKind, Model, Name, Operator};
use super::lexer::{Kind, Lexer, Token};
use super::minibex_constraint::Loops;
use crate::foreign::report::{Report, Reported, Result, Span};
use crate::foreign::{Grammar, limits};
use crate::source::unexpected_character;

pub struct Parser<'a, 'm> {
    pub model: &'m mut Model<'a>,
    pub report: &'m mut Report,
    lexer: Lexer<'a>,
    /// The token ahead.
    pub token: Token<'a>,
    pub previous: Token<'a>,
    /// Brackets opened and not closed, so that recovery can tell which separator ends a statement.
    pub open: usize,
    nesting: usize,
    pub loops: Loops<'a>,
}

impl<'a, 'm> Parser<'a, 'm> {
    pub fn new(text: &'a str, model: &'m mut Model<'a>, report: &'m mut Report) -> Self {
        let mut lexer = Lexer::new(text, model.grammar);
        let token = lexer.next(report);
        let previous = Token { kind: Kind::End, text: "", span: Span::default() };
        Self { model, report, lexer, token, previous, open: 0, nesting: 0, loops: <_>::default() }
    }

    pub fn advance(&mut self) -> Token<'a> {
        match self.token.text {
            "(" | "[" | "{" => self.open += 1,
            ")" | "]" | "}" => self.open = self.open.saturating_sub(1),
            _ => {}
        }
        self.previous = std::mem::replace(&mut self.token, self.lexer.next(self.report));
        self.previous
    }

    /// The texts of the tokens after the one ahead.
    pub fn beyond(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let (mut lexer, mut unheard) = (self.lexer, Report::default());
        let tokens = std::iter::repeat_with(move || lexer.next(&mut unheard));
        tokens.take_while(|token| token.kind != Kind::End).map(|token| token.text)
    }

    pub fn is_done(&self) -> bool {
        self.token.kind == Kind::End || self.report.is_stopped()
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.token.text == text;
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// An error at the token ahead.
    pub fn error(&mut self, text: impl Into<String>) -> Reported {
        self.report.error(self.token.span, text)
    }

    #[cold]
    pub fn expected(&mut self, wanted: &str) -> Reported {
        let Token { kind, text, .. } = self.token;
        match (kind, text.chars().next()) {
            (Kind::Stray, Some(stray)) => self.error(unexpected_character(stray)),
            (Kind::End, _) => {
                self.report.error(self.previous.span, format!("expected {wanted} after this"))
            }
            _ => self.error(format!("expected {wanted}, found `{text}`")),
        }
    }

    /// Moves up to the next token that `stops`, which is told whether a bracket is open.
    pub fn skip_to(&mut self, stops: impl Fn(&Self, bool) -> bool) {
        while !self.is_done() && !stops(self, self.open > 0) {
            self.advance();
        }
        self.open = 0;
    }

    /// A name that is being declared.
    pub fn name(&mut self) -> Result<Name<'a>> {
        let Token { kind, text, span } = self.token;
        match kind {
            Kind::Name => {
                self.advance();
                self.model.names.insert(text);
                Ok(Name { text, span })
            }
            Kind::Keyword => Err(self.error(format!("expected a name, but `{text}` is a keyword"))),
            _ => Err(self.expected("a name")),
        }
    }

    pub fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous.span.end }
    }

    /// Adds an expression that runs from `start` to the last token taken.
    #[inline]
    pub fn node(&mut self, start: Span, kind: ExprKind<'a>) -> ExprId {
        self.model.expressions.push(Expr { kind, span: self.since(start) });
        ExprId(self.model.expressions.len() as u32 - 1)
    }

    /// Every recursion of the grammars passes through here.
    #[inline]
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == limits::NESTING {
            return Err(self.report.exceeded(
                self.token.span,
                "the depth of nesting",
                limits::NESTING,
            ));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// One item or more, with commas between them.
    pub fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        // Most lists are the one or two arguments of a call.
        let mut items = Vec::with_capacity(2);
        items.push(item(self)?);
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The arguments in brackets of the built-in function just named.
    pub fn arguments(&mut self, count: std::ops::RangeInclusive<usize>) -> Result<Box<[ExprId]>> {
        let function = self.previous;
        self.expect("(")?;
        let arguments = self.list(Self::expression)?;
        self.expect(")")?;
        if !count.contains(&arguments.len()) {
            let wanted = match count.into_inner() {
                (1, 1) => "one argument",
                (2, 2) => "two arguments",
                (3, 3) => "three arguments",
                _ => "two arguments or more",
            };
            let text = format!("`{}` takes {wanted}", function.text);
            return Err(self.report.error(self.since(function.span), text));
        }
        Ok(arguments.into())
    }

    /// Two expressions with a comma between them, and then `close`.
    pub fn pair(&mut self, close: &str) -> Result<(ExprId, ExprId)> {
        let first = self.expression()?;
        self.expect(",")?;
        let second = self.expression()?;
        self.expect(close)?;
        Ok((first, second))
    }

    pub fn expression(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        let mut sum = self.product()?;
        loop {
            let operator = match self.token.text {
                "+" => Operator::Add,
                "-" => Operator::Subtract,
                _ => return Ok(sum),
            };
            self.advance();
            let term = self.product()?;
            sum = self.node(start, ExprKind::Binary(operator, sum, term));
        }
    }

    fn product(&mut self) -> Result<ExprId> {
        let start = self.token.span;
        let first = self.factor()?;
        self.rest_of_product(start, first)
    }

    pub fn rest_of_product(&mut self, start: Span, mut product: ExprId) -> Result<ExprId> {
        loop {
            let operator = match self.token.text {
                "*" => Operator::Multiply,
                "/" => Operator::Divide,
                _ => return Ok(product),
            };
            self.advance();
            let factor = self.factor()?;
            product = self.node(start, ExprKind::Binary(operator, product, factor));
        }
    }

    fn factor(&mut self) -> Result<ExprId> {
        match self.model.grammar {
            Grammar::Minibex => self.minibex_factor(),
            Grammar::RealPaver => self.realpaver_factor(),
        }
    }
}

/// Our name for a function of one argument that has the same name in Minibex.
pub fn unary_function(word: &str) -> Option<&'static str> {
    const NAMES: [&str; 19] = [
        "abs", "sqr", "sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh",
        "cosh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
    ];
    NAMES.into_iter().find(|&name| name == word)
}
