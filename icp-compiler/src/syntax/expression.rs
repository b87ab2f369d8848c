//! Expressions, from the loosest operator to the tightest.

use super::ast::{Comparison, Expr, Kind, Link, Loop, Operator, Quorum};
use super::cursor::{Cursor, outermost, with_contents};
use super::habits::{self, product_caveat};
use super::literal::number;
use crate::diagnostics::{Reported, Result};
use crate::tokens::{Class, FRAGMENT, Token, push_sparingly};
use icp_interval::tables::Relation;

const NO_PATHS: &str =
    "remove the path: write `PI` or `sin(x)`, and pass other values in as `param`";

const CHAINED: &str =
    "comparisons do not chain: write `a < x && x < b`, or put `;` between two constraints";

const ENTRYWISE: &str =
    "write `[a[i] * b[i] for i in 0..N]` to work entry by entry, and no `.` between numbers";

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

/// Whether some tokens hold a loop or a comparison of their own, which no call has as an argument.
fn is_condition(mut tokens: &[Token]) -> bool {
    loop {
        let mut words =
            outermost(tokens).map(|token| &*token.text).take_while(|&text| text != "if");
        if words.any(|text| is_relation(text) || ["&&", "||", "!"].contains(&text)) {
            return true;
        }
        // It may begin in brackets, after the word of a count or a negation.
        let is_keyword = |text: &str| ["any", "all", "at_least", "not"].contains(&text);
        let mut rest = with_contents(tokens).skip_while(|(token, _)| is_keyword(&token.text));
        match rest.next() {
            Some((token, contents)) if ["(", FRAGMENT].contains(&&*token.text) => tokens = contents,
            _ => return false,
        }
    }
}

impl Cursor<'_> {
    pub(super) fn condition(&mut self) -> Result<Expr> {
        self.chain(&[("||", Operator::Or), ("or", Operator::Or)], Kind::Logic, |this| {
            let operators = [("&&", Operator::And), ("and", Operator::And)];
            this.chain(&operators, Kind::Logic, Self::compared)
        })
    }

    /// Whether `not` is ahead where it cannot be a value or a function of that name.
    fn is_negation(&self) -> bool {
        self.next() == "not"
            && with_contents(self.rest).nth(1).is_some_and(|(token, contents)| match token.class {
                Class::Word | Class::Literal => token.text != "in",
                _ => token.text == FRAGMENT || (token.text == "(" && is_condition(contents)),
            })
    }

    /// Unlike `!`, the word `not` takes the whole of a comparison.
    fn negation(&mut self) -> Result<Expr> {
        let start = self.advance();
        self.deepen()?;
        let kind = Kind::Not(Box::new(self.compared()?));
        Ok(Expr { place: self.since(start), kind })
    }

    fn compared(&mut self) -> Result<Expr> {
        if self.is_negation() {
            return self.nested(Self::negation);
        }
        let left = self.expression()?;
        let start = left.place;
        self.forbid("=", "write `==` for `=`")?;
        self.forbid("=<", "write `<=` for `=<`")?;
        if self.next() == "=>" {
            return Err(self.expected("a relation"));
        }
        let kind = if self.eat("in") {
            Kind::InRange(Box::new(left), Box::new(self.closed_range()?))
        } else if let Some(first) = comparison(self.next()) {
            self.advance();
            let right = self.expression()?;
            if comparison(self.next()).is_some() {
                return Err(self.error(CHAINED));
            }
            if first == Comparison::Direct(Relation::Equal) && self.eat("within") {
                Kind::Near(Box::new([left, right, self.expression()?]))
            } else {
                self.forbid(
                    "within",
                    "`within` follows only `==`: add the tolerance to the larger side",
                )?;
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
                this.refuse_raised_function(&base)?;
                this.deepen()?;
                Kind::Power(Box::new([base, this.signed()?]))
            };
            Ok(Expr { place: this.since(start), kind })
        })
    }

    /// Refuses `sin^2(x)`, whose exponent is ahead.
    fn refuse_raised_function(&mut self, base: &Expr) -> Result<()> {
        let Kind::Name(name) = &base.kind else { return Ok(()) };
        let mut ahead = self.ahead().skip(usize::from(self.next() == "-"));
        let exponent =
            ahead.next().filter(|token| token.class == Class::Literal || token.text == "(");
        let Some(argument) = exponent.and(ahead.next()).filter(|token| token.text == "(") else {
            return Ok(());
        };
        let inside = self.contents().first().map_or(self.next(), |token| &token.text);
        let advice = habits::raised_function(&name.text, inside == "-").unwrap_or_else(|| {
            let (name, caveat) = (&name.text, product_caveat(true));
            format!("write `*` before the last bracket to multiply{caveat}, or `{name}(…)^2` if it is a function")
        });
        // The bracket may begin the next line, which recovery looks for at the point of failure.
        self.eat("-");
        self.advance();
        Err(self.errors.report(base.place.to(argument.place), advice))
    }

    fn suffixed(&mut self) -> Result<Expr> {
        let is_bound_tightly = self.is_bound_tightly();
        let mut value = self.primary()?;
        let start = value.place;
        loop {
            let kind = match self.next() {
                "[" => {
                    self.bury()?;
                    Kind::Index(Box::new([value, self.index()?]))
                }
                "." => self.method(value)?,
                "(" | "**" | "::" | "as" => return Err(self.refuse_suffix(is_bound_tightly)),
                _ => return Ok(value),
            };
            value = Expr { place: self.since(start), kind };
        }
    }

    fn refuse_suffix(&mut self, is_bound_tightly: bool) -> Reported {
        let caveat = product_caveat(is_bound_tightly);
        let advice = match (self.next(), self.second()) {
            ("(", _) => &format!("write `*` before this bracket to multiply{caveat}"),
            ("**", _) => "write `^` for `**`; of a matrix, that is the matrix power",
            ("::", "INFINITY" | "NEG_INFINITY") => "write `inf` or `-inf` for a bound",
            ("::", _) => NO_PATHS,
            (_, "f64" | "f32") => "remove the cast: every value here is a real number",
            _ => {
                "remove the cast, and round with `floor(…)` or `ceil(…)` if the value may be a fraction"
            }
        };
        self.error(advice)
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
        if ["*", "/", "^"].contains(&self.next()) {
            return Err(self.error(&ENTRYWISE.replace('*', self.next())));
        }
        let name = self.name()?;
        if self.next() != "(" {
            return Err(self.errors.report(name.place, habits::field(&name.text)));
        }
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
            (Some(Class::Literal), _) => self.number()?,
            (_, ".") if self.ahead().nth(1).is_some_and(Token::is_pointless_number) => {
                self.number()?
            }
            (_, "if") => self.choice()?,
            (Some(Class::Word), _) => self.named()?,
            (_, "{") => return self.value_block(),
            (_, "[") => self.group("[", |inner| inner.array())?,
            (_, "(") => self.group("(", |inner| inner.condition())?.kind,
            // The user's own tokens are inside a fragment, and its brackets are at the `$e`.
            (_, FRAGMENT) => return self.group(FRAGMENT, |inner| inner.condition()),
            _ => return Err(self.expected_operand()),
        };
        Ok(Expr { place: self.since(start), kind })
    }

    /// A literal. Rust makes two tokens of `.5`.
    fn number(&mut self) -> Result<Kind> {
        let is_bound_tightly = self.is_bound_tightly();
        let text = if self.eat(".") { &format!("0.{}", self.next()) } else { self.next() };
        let number =
            number(text, self.place(), is_bound_tightly).map_err(|message| self.error(&message))?;
        self.advance();
        Ok(number)
    }

    /// Entries with commas between them. Advice on their layout replaces the error that it causes.
    fn listed(&mut self) -> Result<Kind> {
        let (contents, start, known) = (self.rest, self.last, self.errors.count());
        self.list(Cursor::expression).map(Kind::Array).map_err(|reported| {
            let is_at_separator =
                self.next() == ";" || matches!(self.class(), Some(Class::Word | Class::Literal));
            let is_after_entry = self.behind[0].is_some_and(|token| token.class != Class::Operator);
            if !(is_at_separator && is_after_entry) || self.errors.is_full() {
                return reported;
            }
            habits::array(contents)
                .map_or(reported, |advice| self.errors.replace(known, start, advice))
        })
    }

    /// What is between the brackets of an array.
    fn array(&mut self) -> Result<Kind> {
        let mut words = self.ahead().map(|token| &*token.text).take_while(|&text| text != ",");
        // A `let` may be called `for`, so only one that is followed by `name in` begins a loop.
        if !(words.any(|text| text == "for") && words.any(|text| text == "in")) {
            return self.listed();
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
                let usage = format!(
                    "write `{word}(i in 0..N, term)`, as in `{word}(i in 0..len(v), v[i])`"
                );
                let over = self.group("(", |inner| inner.loop_over(&usage, Cursor::expression))?;
                Ok(Kind::Reduce(operator, over))
            }
            word @ ("any" | "all" | "at_least") if is_condition(self.contents()) => {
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
        if self.second().is_empty() {
            self.eat(",");
        }
        Ok(Box::new(Loop { index, range, filter, body }))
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
