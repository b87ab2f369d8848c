//! Expressions, from the loosest operator to the tightest.

use super::ast::{Comparison, Expr, Kind, Link, Loop, Operator, Quorum};
use super::cursor::{Cursor, outermost};
use super::literal::number;
use crate::diagnostics::Result;
use crate::tokens::{Class, FRAGMENT, push_sparingly};
use icp_interval::tables::Relation;

const NO_PATHS: &str =
    "remove the path: write `PI` or `sin(x)`, and pass other values in as `param`";

fn comparison(sign: &str) -> Option<Comparison> {
    Some(match sign {
        "==" => Comparison::Direct(Relation::Equal),
        "!=" => Comparison::NotEqual,
        "<" => Comparison::Direct(Relation::Less),
        "<=" => Comparison::Direct(Relation::LessOrEqual),
        ">" => Comparison::Mirrored(Relation::Less),
        ">=" => Comparison::Mirrored(Relation::LessOrEqual),
        _ => return None,
    })
}

/// Whether it makes a condition of the values on either side.
pub(super) fn is_relation(text: &str) -> bool {
    text == "in" || comparison(text).is_some()
}

impl Cursor<'_> {
    pub(super) fn condition(&mut self) -> Result<Expr> {
        self.chain(&[("||", Operator::Or)], Kind::Logic, |this| {
            this.chain(&[("&&", Operator::And)], Kind::Logic, Self::compared)
        })
    }

    fn compared(&mut self) -> Result<Expr> {
        let left = self.expression()?;
        let start = left.place;
        self.forbid("=", "write `==` for `=`")?;
        self.forbid("=<", "write `<=` for `=<`")?;
        self.forbid("=>", "write `>=` for `=>`")?;
        let kind = if self.eat("in") {
            Kind::InRange(Box::new(left), Box::new(self.closed_range()?))
        } else if let Some(first) = comparison(self.next()) {
            self.advance();
            let right = self.expression()?;
            if comparison(self.next()).is_some() {
                let message = "comparisons do not chain: write `a < x && x < b` or `x in a..=b`";
                return Err(self.error(message));
            }
            if first == Comparison::Direct(Relation::Equal) && self.eat("within") {
                Kind::Near(Box::new([left, right, self.expression()?]))
            } else {
                self.forbid("within", "`within` follows only `==`: add the tolerance to one side")?;
                Kind::Compare(first, Box::new([left, right]))
            }
        } else {
            return Ok(left);
        };
        Ok(Expr { place: self.since(start), kind })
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
        let next = |this: &Self| operators.iter().find(|(text, _)| *text == this.next());
        let first = operand(self)?;
        if next(self).is_none() {
            return Ok(first);
        }
        let start = first.place;
        let mut links = vec![(operators[0].1, first)];
        while let Some(&(_, operator)) = next(self) {
            self.advance();
            push_sparingly(&mut links, (operator, operand(self)?));
        }
        Ok(Expr { place: self.since(start), kind: kind(links) })
    }

    /// A sign binds more loosely than `^`, which groups to the right and may be followed by a sign.
    fn signed(&mut self) -> Result<Expr> {
        self.nested(|this| {
            let start = this.place();
            let kind = if let sign @ ("-" | "!" | "+") = this.next() {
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
            let kind = match self.next() {
                "[" => {
                    self.bury()?;
                    Kind::Index(Box::new([value, self.index()?]))
                }
                "." => self.method(value)?,
                "(" => return Err(self.error("write `*` before this bracket to multiply")),
                "**" => return Err(self.error("write `^` for `**`")),
                "::" => return Err(self.error(NO_PATHS)),
                "as" => {
                    return Err(self.error("remove the cast: every value here is a real number"));
                }
                _ => return Ok(value),
            };
            value = Expr { place: self.since(start), kind };
        }
    }

    /// The brackets of `x[…]`.
    pub(super) fn index(&mut self) -> Result<Expr> {
        self.group("[", |inner| {
            let index = inner.expression()?;
            inner.forbid(",", "write `[i][j]` for `[i, j]`").map(|()| index)
        })
    }

    fn method(&mut self, receiver: Expr) -> Result<Kind> {
        self.advance();
        self.bury()?;
        let name = self.name()?;
        let mut arguments = self.entries("(")?;
        arguments.insert(0, receiver);
        Ok(Kind::Call(Box::new((name, arguments))))
    }

    fn entries(&mut self, bracket: &str) -> Result<Vec<Expr>> {
        self.group(bracket, |inner| inner.list(Cursor::expression))
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.place();
        let kind = match (self.class(), self.next()) {
            (Some(Class::Literal), text) => {
                let number = number(text, start).map_err(|message| self.error(&message))?;
                self.advance();
                number
            }
            (_, "if") => self.choice()?,
            (Some(Class::Word), _) => self.named()?,
            (_, "{") => return self.value_block(),
            (_, "[") => self.group("[", |inner| inner.array())?,
            (_, "(") => self.group("(", |inner| inner.condition())?.kind,
            // The user's own tokens are inside a fragment, and its brackets are at the `$e`.
            (_, FRAGMENT) => return self.group(FRAGMENT, |inner| inner.condition()),
            _ => return Err(self.expected("a number, a name or a bracket")),
        };
        Ok(Expr { place: self.since(start), kind })
    }

    /// What is between the brackets of an array.
    fn array(&mut self) -> Result<Kind> {
        let mut words = self.ahead().map(|token| &*token.text).take_while(|&text| text != ",");
        // A `let` may be called `for`, so only one that is followed by `name in` begins a loop.
        if !(words.any(|text| text == "for") && words.any(|text| text == "in")) {
            return self.list(Cursor::expression).map(Kind::Array);
        }
        let body = self.expression()?;
        self.expect("for")?;
        let (index, range) = self.iteration()?;
        let filter = if self.eat("if") { Some(self.condition()?) } else { None };
        self.forbid("for", "give each `for` its own brackets: `[[e for j in …] for i in …]`")?;
        Ok(Kind::Comprehension(Box::new(Loop { index, range, filter, body })))
    }

    fn choice(&mut self) -> Result<Kind> {
        let start = self.place();
        self.deepen()?;
        let branches = self.branches(Self::value_block)?;
        if branches.otherwise.is_none() {
            let message = "add an `else`, since this `if` gives a value";
            return Err(self.errors.report(self.since(start), message));
        }
        Ok(Kind::If(Box::new(branches)))
    }

    fn named(&mut self) -> Result<Kind> {
        let name = self.name()?;
        match &*name.text {
            _ if self.next() != "(" => Ok(Kind::Name(name)),
            word @ ("sum" | "product") => {
                let operator = if word == "sum" { Operator::Add } else { Operator::Multiply };
                let usage = format!("write `{word}(i in 0..N, term)`");
                let over = self.group("(", |inner| inner.loop_over(&usage, Cursor::expression))?;
                Ok(Kind::Reduce(operator, over))
            }
            word @ ("any" | "all" | "at_least") if self.holds_relation() => {
                self.group("(", |inner| inner.count(word))
            }
            _ => Ok(Kind::Call(Box::new((name, self.entries("(")?)))),
        }
    }

    fn loop_over(
        &mut self,
        usage: &str,
        body: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Box<Loop<Expr>>> {
        if self.second() != "in" {
            return Err(self.error(usage));
        }
        let (index, range) = self.iteration()?;
        let filter = if self.eat("if") { Some(self.condition()?) } else { None };
        self.expect(",")?;
        let body = body(self)?;
        self.eat(",");
        Ok(Box::new(Loop { index, range, filter, body }))
    }

    /// The words of a count are keywords only before a loop or a comparison, which no call has as an
    /// argument.
    fn holds_relation(&self) -> bool {
        let words = outermost(self.contents()).map(|token| &*token.text);
        words.take_while(|&text| text != "if").any(is_relation)
    }

    fn count(&mut self, word: &str) -> Result<Kind> {
        let first = if word == "at_least" { "k, " } else { "" };
        let usage = format!("write `{word}({first}i in 0..N, condition)`");
        let quorum = match word {
            "any" => Quorum::Any,
            "all" => Quorum::All,
            _ if self.second() == "in" => return Err(self.error(&usage)),
            _ => {
                let count = self.expression()?;
                self.expect(",")?;
                Quorum::AtLeast(count)
            }
        };
        Ok(Kind::Count(Box::new(quorum), self.loop_over(&usage, Self::condition)?))
    }
}
