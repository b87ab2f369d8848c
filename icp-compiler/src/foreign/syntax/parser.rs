//! Moving over the tokens of either language.

use super::ast::{Expr, ExprId, ExprKind, Model, Name, Statement};
use super::lexer::{self, Kind, Token};
use crate::foreign::limits;
use crate::foreign::report::{Report, Reported, Result, Span};
use crate::source::unexpected_character;
use unscanny::Scanner;

pub struct Parser<'a, 'm> {
    pub model: &'m mut Model<'a>,
    pub report: &'m mut Report,
    scanner: Scanner<'a>,
    /// The token ahead.
    pub token: Token<'a>,
    pub previous: Token<'a>,
    /// Brackets opened and not closed, so that recovery can tell which separator ends a statement.
    pub open: usize,
    nesting: usize,
    pub loops: Loops<'a>,
}

/// What decides whether the loops and sums around a place are unrolled.
#[derive(Default)]
pub struct Loops<'a> {
    pub indices: Vec<&'a str>,
    /// How often an index has been mentioned so far.
    pub mentions: usize,
    /// How many things so far need a translation of their own in each turn.
    pub reasons_to_unroll: usize,
}

impl<'a, 'm> Parser<'a, 'm> {
    pub fn new(text: &'a str, model: &'m mut Model<'a>, report: &'m mut Report) -> Self {
        let (mut scanner, previous) = (Scanner::new(text), Token::default());
        let token = lexer::next(&mut scanner, model.grammar, report);
        Self { model, report, scanner, token, previous, open: 0, nesting: 0, loops: <_>::default() }
    }

    pub fn advance(&mut self) -> Token<'a> {
        match self.token.text {
            "(" | "[" | "{" => self.open += 1,
            ")" | "]" | "}" => self.open = self.open.saturating_sub(1),
            _ => {}
        }
        let next = lexer::next(&mut self.scanner, self.model.grammar, self.report);
        self.previous = std::mem::replace(&mut self.token, next);
        self.previous
    }

    /// The texts of the tokens after the one ahead.
    pub fn beyond(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let (mut scanner, grammar) = (self.scanner, self.model.grammar);
        let next = move || lexer::next(&mut scanner, grammar, &mut Report::default()).text;
        std::iter::repeat_with(next).take_while(|text| !text.is_empty())
    }

    pub fn is_done(&self) -> bool {
        self.token.text.is_empty() || self.report.is_stopped()
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        (self.token.text == text).then(|| self.advance()).is_some()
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
        match self.token.kind {
            Kind::Stray(stray) => self.error(unexpected_character(stray)),
            Kind::End => {
                self.report.error(self.previous.span, format!("expected {wanted} after this"))
            }
            _ => self.error(format!("expected {wanted}, found `{}`", self.token.text)),
        }
    }

    /// Moves up to the next token that `stops`, which is told whether a bracket is open.
    pub fn skip_to(&mut self, stops: impl Fn(&str, bool) -> bool) {
        while !self.is_done() && !stops(self.token.text, self.open > 0) {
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
            Kind::Keyword(_) => {
                Err(self.error(format!("expected a name, but `{text}` is a keyword")))
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Declares the first token of a statement with an error as broken, if it is a name.
    pub fn declare_broken(&mut self, first: Token<'a>) {
        if let Token { kind: Kind::Name, text, span } = first {
            self.model.statements.push(Statement::Broken(Name { text, span }));
        }
    }

    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous.span)
    }

    /// Adds an expression that runs from `start` to the last token taken.
    #[inline]
    pub fn node(&mut self, start: Span, kind: ExprKind<'a>) -> ExprId {
        self.model.expressions.push(Expr { kind, span: self.since(start) })
    }

    /// Every recursion of the grammars passes through here.
    #[inline]
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let limit = limits::NESTING;
        if self.nesting == limit {
            return Err(self.report.exceeded(self.token.span, "the depth of nesting", limit));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// What stands between two tokens.
    pub fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expect(open)?;
        let parsed = parse(self)?;
        self.expect(close).map(|()| parsed)
    }

    /// What stands after a token.
    pub fn after<T>(&mut self, text: &str, parse: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.expect(text).and_then(|()| parse(self))
    }

    /// One item or more in a pair of brackets, with commas between them.
    pub fn list<T>(&mut self, brackets: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![self.after(&brackets[..1], item)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(&brackets[1..]).map(|()| items)
    }
}
