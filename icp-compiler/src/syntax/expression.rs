//! Expressions, from the loosest operator to the tightest.

use super::ast::{Comparison, Expr, Iteration, Kind, Link, Operator, Quorum, Reduction};
use super::cursor::Cursor;
use super::literal::number;
use super::token::{Group, RELATIONS, Token, tokenise};
use crate::diagnostics::Result;
use crate::tokens::Delimiter;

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

    pub(super) fn refuse_misspelt_comparison(&mut self) -> Result<()> {
        let meant = match self.operator() {
            "=" => "==",
            "=<" => "<=",
            "=>" => ">=",
            _ => return Ok(()),
        };
        Err(self.error(format!("write `{meant}` for `{}`", self.operator())))
    }

    fn compared(&mut self) -> Result<Expr> {
        let left = self.expression()?;
        if self.eat_word("in") {
            let range = self.closed_range()?;
            let place = self.since(left.place);
            return Ok(Expr { place, kind: Kind::Within(Box::new((left, range))) });
        }
        self.refuse_misspelt_comparison()?;
        let Some(comparison) = self.comparison() else { return Ok(left) };
        self.advance();
        let right = self.expression()?;
        if self.comparison().is_some() {
            return Err(
                self.error("comparisons do not chain: write `a < x && x < b` or `x in a..=b`")
            );
        }
        Ok(Expr {
            place: self.since(left.place),
            kind: Kind::Compare(comparison, Box::new([left, right])),
        })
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
        let start = first.place;
        let mut links = vec![Link { operator: operators[0].1, operand: first }];
        while let Some(&(_, operator)) = next(self) {
            self.advance();
            links.push(Link { operator, operand: operand(self)? });
        }
        Ok(Expr { place: self.since(start), kind: kind(links) })
    }

    /// A sign binds more loosely than `^`, which groups to the right and may be followed by a sign.
    fn signed(&mut self) -> Result<Expr> {
        self.nested(|this| {
            let start = this.place();
            let kind = if let sign @ ("-" | "!" | "+") = this.operator() {
                let kind = match sign {
                    "-" => Kind::Negate,
                    "!" => Kind::Not,
                    _ => |operand: Box<Expr>| operand.kind,
                };
                this.advance();
                this.deepen()?;
                kind(Box::new(this.signed()?))
            } else {
                let base = this.suffixed()?;
                if !this.eat("^") {
                    return Ok(base);
                }
                this.deepen()?;
                Kind::Power(Box::new([base, this.signed()?]))
            };
            Ok(Expr { place: this.since(start), kind })
        })
    }

    fn suffixed(&mut self) -> Result<Expr> {
        let mut value = self.primary()?;
        let start = value.place;
        loop {
            let mistake = match self.peek() {
                Some(Token::Group(group)) if group.delimiter == Delimiter::Bracket => {
                    self.bury()?;
                    let index = self.group(Delimiter::Bracket, Cursor::index)?;
                    let kind = Kind::Index(Box::new([value, index]));
                    value = Expr { place: self.since(start), kind };
                    continue;
                }
                Some(Token::Group(group)) if group.delimiter == Delimiter::Parenthesis => {
                    "write `*` before this bracket to multiply"
                }
                next => match next.map_or("", Token::text) {
                    "." => {
                        let kind = self.method(value)?;
                        value = Expr { place: self.since(start), kind };
                        continue;
                    }
                    "**" => "write `^` for `**`",
                    "::" => {
                        "remove the path: write `PI` or `sin(x)`, and pass other values in as `param`"
                    }
                    "as" => "remove the cast: every value here is a real number",
                    _ => return Ok(value),
                },
            };
            return Err(self.error(mistake));
        }
    }

    /// What stands between the brackets of `x[…]`.
    pub(super) fn index(cursor: &mut Cursor<'_>) -> Result<Expr> {
        let index = cursor.expression()?;
        if cursor.operator() == "," {
            return Err(cursor.error("write `[i][j]` for `[i, j]`"));
        }
        Ok(index)
    }

    fn method(&mut self, receiver: Expr) -> Result<Kind> {
        self.advance();
        self.bury()?;
        let name = self.name()?;
        let mut arguments = self.arguments()?;
        arguments.insert(0, receiver);
        Ok(Kind::Call(Box::new(name), arguments))
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.group(Delimiter::Parenthesis, |inner| inner.list(Cursor::expression))
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.place();
        let kind = match self.peek() {
            Some(&Token::Literal(text, _)) => {
                let number = number(text, start).map_err(|message| self.error(message))?;
                self.advance();
                number
            }
            Some(Token::Word("if", _)) => self.choice()?,
            Some(Token::Word(..)) => self.named()?,
            Some(Token::Group(group)) => match group.delimiter {
                Delimiter::Brace => return self.value_block(),
                Delimiter::Bracket => Kind::Array(
                    self.group(Delimiter::Bracket, |inner| inner.list(Cursor::expression))?,
                ),
                Delimiter::Parenthesis => {
                    self.group(Delimiter::Parenthesis, |inner| inner.condition())?.kind
                }
                // The user's own tokens are inside a fragment, and its brackets are at the `$e`.
                Delimiter::Invisible => {
                    return self.group(Delimiter::Invisible, |inner| inner.condition());
                }
            },
            _ => return Err(self.expected("a number, a name or a bracket")),
        };
        Ok(Expr { place: self.since(start), kind })
    }

    fn choice(&mut self) -> Result<Kind> {
        let start = self.place();
        self.deepen()?;
        let branches = self.branches(Self::value_block)?;
        if branches.otherwise.is_none() {
            let place = self.since(start);
            return Err(self.errors.report(place, "add an `else`, since this `if` gives a value"));
        }
        Ok(Kind::If(Box::new(branches)))
    }

    fn named(&mut self) -> Result<Kind> {
        let name = self.name()?;
        if self.peek_group(Delimiter::Parenthesis).is_none() {
            return Ok(Kind::Name(Box::new(name)));
        }
        if self.is_count(&name.text) {
            return self.group(Delimiter::Parenthesis, |inner| inner.count(&name.text));
        }
        if name.text != "sum" && name.text != "product" {
            return Ok(Kind::Call(Box::new(name), self.arguments()?));
        }
        self.group(Delimiter::Parenthesis, |inner| {
            if inner.second() != "in" {
                return Err(inner.error(format!("write `{}(i in 0..N, term)`", name.text)));
            }
            let over = inner.loop_over(Cursor::expression)?;
            Ok(Kind::Reduce(Box::new(Reduction { product: name.text == "product", over })))
        })
    }

    fn loop_over(&mut self, body: fn(&mut Self) -> Result<Expr>) -> Result<Iteration> {
        let (index, range) = self.iteration()?;
        let filter = if self.eat_word("if") { Some(self.condition()?) } else { None };
        self.expect(",")?;
        let body = body(self)?;
        self.eat(",");
        Ok(Iteration { index, range, filter, body })
    }

    /// These words are keywords only before a loop or a comparison, which no call has as an argument.
    fn is_count(&self, word: &str) -> bool {
        let loops = |group: Group<'_>| {
            let tokens = tokenise(group.contents);
            let mut words = tokens.iter().rev().map(Token::text).take_while(|&text| text != "if");
            words.any(|text| RELATIONS.contains(&text))
        };
        ["any", "all", "at_least"].contains(&word)
            && self.peek_group(Delimiter::Parenthesis).is_some_and(loops)
    }

    fn count(&mut self, word: &str) -> Result<Kind> {
        let first = if word == "at_least" { "k, " } else { "" };
        let usage = format!("write `{word}({first}i in 0..N, condition)`");
        let quorum = match word {
            "any" => Quorum::Any,
            "all" => Quorum::All,
            _ if self.second() == "in" => return Err(self.error(usage)),
            _ => {
                let count = self.expression()?;
                self.expect(",")?;
                Quorum::AtLeast(count)
            }
        };
        if self.second() != "in" {
            return Err(self.error(usage));
        }
        Ok(Kind::Count(Box::new((quorum, self.loop_over(Self::condition)?))))
    }

    /// `{ let a = …; value }`.
    pub(super) fn value_block(&mut self) -> Result<Expr> {
        let place = self.place();
        self.group(Delimiter::Brace, |inner| {
            let mut bindings = Vec::new();
            while inner.eat_word("let") {
                bindings.push(inner.binding()?);
                inner.expect(";")?;
            }
            let value = inner.expression()?;
            if inner.operator() == ";" {
                return Err(inner.error("remove this `;`: the block must end with its value"));
            }
            Ok(if bindings.is_empty() {
                value
            } else {
                Expr { place, kind: Kind::Block(bindings, Box::new(value)) }
            })
        })
    }
}
