//! Expressions, from the loosest operator to the tightest.

use super::ast::{Comparison, Decimal, Expr, Kind, Link, Operator, Reduction};
use super::cursor::{Cursor, Token};
use crate::diagnostics::Result;
use proc_macro2::{Delimiter, Span};

impl Cursor<'_> {
    pub(super) fn condition(&mut self) -> Result<Expr> {
        self.chain(&[("||", Operator::Or)], Kind::Logic, |this| {
            this.chain(&[("&&", Operator::And)], Kind::Logic, Self::compared)
        })
    }

    pub(super) fn comparison(&self) -> Option<Comparison> {
        Some(match self.operator() {
            "==" => Comparison::Equal,
            "!=" => Comparison::NotEqual,
            "<" => Comparison::Less,
            "<=" => Comparison::LessOrEqual,
            ">" => Comparison::Greater,
            ">=" => Comparison::GreaterOrEqual,
            _ => return None,
        })
    }

    fn compared(&mut self) -> Result<Expr> {
        let left = self.expression()?;
        if self.operator() == "=" {
            return Err(self.error("write `==` for `=` in a comparison"));
        }
        let Some(comparison) = self.comparison() else { return Ok(left) };
        let span = self.span();
        self.advance();
        let right = self.expression()?;
        if self.comparison().is_some() {
            return Err(self.error("comparisons do not chain: write `a < i && i < b`"));
        }
        Ok(Expr { span, kind: Kind::Compare(comparison, Box::new([left, right])) })
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.chain(&[("+", Operator::Add), ("-", Operator::Subtract)], Kind::Sum, |this| {
            let operators =
                [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)];
            this.chain(&operators, Kind::Product, Self::signed)
        })
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        kind: fn(Vec<Link>) -> Kind,
        operand: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let next = |this: &Self| operators.iter().find(|(text, _)| *text == this.operator());
        let first = operand(self)?;
        if next(self).is_none() {
            return Ok(first);
        }
        let span = first.span;
        let mut links = vec![Link { operator: operators[0].1, span, operand: first }];
        while let Some(&(_, operator)) = next(self) {
            let span = self.span();
            self.advance();
            links.push(Link { operator, span, operand: operand(self)? });
        }
        Ok(Expr { span, kind: kind(links) })
    }

    /// A sign binds more loosely than `^`, which groups to the right and may be followed by a sign.
    fn signed(&mut self) -> Result<Expr> {
        self.nested(|this| {
            let span = this.span();
            let prefix = ["-", "!", "+"].into_iter().find(|sign| this.eat(sign));
            if let Some(sign) = prefix {
                this.deepen()?;
                let operand = this.signed()?;
                return Ok(match sign {
                    "-" => Expr { span, kind: Kind::Negate(Box::new(operand)) },
                    "!" => Expr { span, kind: Kind::Not(Box::new(operand)) },
                    _ => operand,
                });
            }
            let base = this.suffixed()?;
            let span = this.span();
            if this.operator() == "**" {
                return Err(this.error("write `^` for `**` in a power"));
            }
            if !this.eat("^") {
                return Ok(base);
            }
            this.deepen()?;
            Ok(Expr { span, kind: Kind::Power(Box::new([base, this.signed()?])) })
        })
    }

    fn suffixed(&mut self) -> Result<Expr> {
        let mut value = self.primary()?;
        loop {
            if self.peek_group(Delimiter::Bracket).is_some() {
                let index = self.group(Delimiter::Bracket, |inner| inner.expression())?;
                value = Expr { span: value.span, kind: Kind::Index(Box::new([value, index])) };
            } else if self.eat(".") {
                let name = self.name()?;
                let mut arguments = self.arguments()?;
                arguments.insert(0, value);
                value =
                    Expr { span: name.ident.span(), kind: Kind::Call(Box::new(name), arguments) };
            } else if self.peek_group(Delimiter::Parenthesis).is_some() {
                return Err(self.error("write `*` before this bracket to multiply"));
            } else {
                return Ok(value);
            }
            self.deepen()?;
        }
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.group(Delimiter::Parenthesis, |inner| inner.list(Cursor::expression))
    }

    fn primary(&mut self) -> Result<Expr> {
        let span = self.span();
        let kind = match self.peek() {
            Some(Token::Literal(text, _)) => {
                let number = number(text, span).map_err(|message| self.error(message))?;
                self.advance();
                number
            }
            Some(Token::Word(_, text)) if text == "if" => self.choice()?,
            Some(Token::Word(..)) => self.named()?,
            Some(Token::Group(group)) => match group.delimiter() {
                Delimiter::Brace => return self.value_block(),
                Delimiter::Bracket => Kind::Array(
                    self.group(Delimiter::Bracket, |inner| inner.list(Cursor::expression))?,
                ),
                round => return self.group(round, |inner| inner.condition()),
            },
            _ => return Err(self.expected("a number, a name or a bracket")),
        };
        Ok(Expr { span, kind })
    }

    fn choice(&mut self) -> Result<Kind> {
        self.deepen()?;
        let branches = self.branches(Self::value_block)?;
        if branches.otherwise.is_none() {
            return Err(self.expected("`else`, since this `if` gives a value"));
        }
        Ok(Kind::If(Box::new(branches)))
    }

    fn named(&mut self) -> Result<Kind> {
        let name = self.name()?;
        if self.peek_group(Delimiter::Parenthesis).is_none() {
            return Ok(Kind::Name(Box::new(name)));
        }
        if name.text != "sum" && name.text != "product" {
            return Ok(Kind::Call(Box::new(name), self.arguments()?));
        }
        self.group(Delimiter::Parenthesis, |inner| {
            if !matches!(inner.peek_second(), Some(Token::Word(_, text)) if text == "in") {
                return Err(inner.error(format!("write `{}(i in 0..N, term)`", name.text)));
            }
            let (index, range) = inner.iteration()?;
            let filter = if inner.eat_word("if") { Some(inner.condition()?) } else { None };
            inner.expect(",")?;
            let body = inner.expression()?;
            inner.eat(",");
            let product = name.text == "product";
            Ok(Kind::Reduce(Box::new(Reduction { product, index, range, filter, body })))
        })
    }

    /// `{ let a = …; value }`.
    pub(super) fn value_block(&mut self) -> Result<Expr> {
        let span = self.span();
        self.group(Delimiter::Brace, |inner| {
            let mut bindings = Vec::new();
            while inner.eat_word("let") {
                bindings.push(inner.binding()?);
                inner.expect(";")?;
            }
            let value = inner.expression()?;
            Ok(if bindings.is_empty() {
                value
            } else {
                Expr { span, kind: Kind::Block(bindings, Box::new(value)) }
            })
        })
    }
}

const SUFFIXES: [&str; 15] = [
    "", "f64", "f32", "usize", "isize", "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32",
    "i64", "i128",
];

/// Reads a literal as the real number that it spells.
fn number(text: &str, span: Span) -> std::result::Result<Kind, String> {
    if let Some(size) = text.strip_prefix('-') {
        return Ok(Kind::Negate(Box::new(Expr { span, kind: number(size, span)? })));
    }
    if let Ok(value) = text.parse() {
        return Ok(Kind::Integer(value));
    }
    if !text.starts_with(|c: char| c.is_ascii_digit())
        || ["0x", "0o", "0b"].iter().any(|p| text.starts_with(p))
    {
        return Err(format!("expected a decimal number, found `{text}`"));
    }
    let mut rest = text;
    let digits = |rest: &mut &str| {
        let end = rest.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(rest.len());
        let taken = rest[..end].replace('_', "");
        *rest = &rest[end..];
        taken
    };
    let whole = digits(&mut rest);
    rest = rest.strip_prefix('.').unwrap_or(rest);
    let fraction = digits(&mut rest);
    let mut exponent = 0;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let mut after = signed.trim_start_matches(['+', '-']);
        let size = digits(&mut after);
        if !size.is_empty() {
            let size: i32 = size.parse().map_err(|_| "this exponent is too large".to_owned())?;
            exponent = i64::from(if signed.starts_with('-') { -size } else { size });
            rest = after;
        }
    }
    if !SUFFIXES.contains(&rest) {
        return Err(format!("write `{} * {rest}` for `{text}`", &text[..text.len() - rest.len()]));
    }
    Ok(Kind::Decimal(Decimal {
        exponent: exponent - fraction.len() as i64,
        digits: whole + &fraction,
    }))
}
