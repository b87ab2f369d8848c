//! A position in the tokens of one group.

use crate::diagnostics::{Diagnostics, Place, Reported, Result};
use crate::limits::NESTING;
use crate::tokens::{Class, FRAGMENT, Gap, Layout, Token, push_sparingly};

/// The tokens from the first that the parser sees. A fragment from `macro_rules!` keeps its invisible
/// brackets, unless it is a single token or none.
fn visible(mut rest: &[Token]) -> &[Token] {
    while let [first, others @ ..] = rest
        && (first.class == Class::Close
            || (first.text == FRAGMENT
                && (first.extent() == 2 || first.extent() == others[0].extent() + 2)))
    {
        rest = others;
    }
    rest
}

/// Each token that the parser sees, with a group counting as one.
pub(super) fn outermost(rest: &[Token]) -> impl Iterator<Item = &Token> {
    with_contents(rest).map(|(token, _)| token)
}

/// Each token that the parser sees, with the tokens inside it.
pub(super) fn with_contents(mut rest: &[Token]) -> impl Iterator<Item = (&Token, &[Token])> {
    std::iter::from_fn(move || {
        let extent = visible(rest).first()?.extent();
        let whole;
        (whole, rest) = visible(rest).split_at(extent);
        Some((&whole[0], whole.get(1..extent - 1).unwrap_or_default()))
    })
}

pub(super) struct Cursor<'a> {
    /// The tokens ahead, of which the first is visible.
    pub(super) rest: &'a [Token],
    /// The previous token's place, which is also where to point when one is missing.
    pub(super) last: Place,
    /// The two previous tokens in this group, the nearer first.
    pub(super) behind: [Option<&'a Token>; 2],
    pub(super) depth: usize,
    /// The greatest depth within the operand being parsed.
    peak: usize,
    /// The tokens passed, counting those inside groups.
    pub(super) passed: usize,
    /// Whether `const N;` may leave its value to the caller.
    pub(super) open_constants: bool,
    pub(super) layout: Layout<'a>,
    pub(super) errors: &'a mut Diagnostics,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        tokens: &'a [Token],
        last: Place,
        depth: usize,
        errors: &'a mut Diagnostics,
    ) -> Self {
        Self {
            rest: visible(tokens),
            last,
            behind: [None; 2],
            depth,
            peak: depth,
            passed: 0,
            open_constants: false,
            layout: &|_, _| Gap::None,
            errors,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn ahead(&self) -> impl Iterator<Item = &'a Token> + use<'a> {
        outermost(self.rest)
    }

    pub(super) fn class(&self) -> Option<Class> {
        self.rest.first().map(|token| token.class)
    }

    /// The text of the next token, or the empty string.
    pub(super) fn next(&self) -> &'a str {
        self.rest.first().map_or("", |token| &token.text)
    }

    /// The text of the token after the next.
    pub(super) fn second(&self) -> &'a str {
        self.ahead().nth(1).map_or("", |token| &token.text)
    }

    /// The text of the previous token.
    pub(super) fn previous(&self) -> &'a str {
        self.behind[0].map_or("", |token| &token.text)
    }

    /// What separates the next token from the previous one.
    pub(super) fn gap(&self) -> Gap {
        (self.layout)(self.last, self.place())
    }

    /// The tokens inside the next one.
    pub(super) fn contents(&self) -> &'a [Token] {
        if let Some(Class::Open(length)) = self.class() {
            &self.rest[1..=length as usize]
        } else {
            &[]
        }
    }

    /// The next token's place, or the previous one's at the end.
    pub(super) fn place(&self) -> Place {
        self.rest.first().map_or(self.last, |token| token.place)
    }

    /// The place from `start` to the previous token.
    pub(super) fn since(&self, start: Place) -> Place {
        start.to(self.last)
    }

    /// Removes the invisible brackets of a fragment that is a whole statement or range. Those of
    /// an operand stay, so that `2 * $e` multiplies all of it.
    pub(super) fn open_whole_fragment(&mut self) {
        if self.next() == FRAGMENT && ["", ";", ",", "if", "{"].contains(&self.second()) {
            self.rest = visible(&self.rest[1..]);
        }
    }

    /// Passes the next token, and returns its place.
    pub(super) fn advance(&mut self) -> Place {
        (self.last, self.behind) = (self.place(), [self.rest.first(), self.behind[0]]);
        self.passed += 1;
        self.rest = visible(&self.rest[self.rest.first().map_or(0, Token::extent)..]);
        self.last
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        (self.next() == text).then(|| self.advance()).is_some()
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(super) fn error(&mut self, message: &str) -> Reported {
        self.errors.report(self.place(), message)
    }

    /// Fails with some advice if the next token is this one.
    pub(super) fn forbid(&mut self, text: &str, advice: &str) -> Result<()> {
        if self.next() == text { Err(self.error(advice)) } else { Ok(()) }
    }

    pub(super) fn expected(&mut self, what: &str) -> Reported {
        if let Some(advice) = self.habit() {
            return self.error(&advice);
        }
        self.error(&match self.class() {
            Some(Class::Open(_)) => format!("expected {what} before this"),
            Some(_) => format!("expected {what}, found `{}`", self.next()),
            None => format!("expected {what} after this"),
        })
    }

    /// Counts one more level of nesting, until the enclosing `nested` returns.
    pub(super) fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        self.reach(self.depth)
    }

    /// Counts a suffix, which puts all of the operand before it one level deeper.
    pub(super) fn bury(&mut self) -> Result<()> {
        self.reach(self.peak + 1)
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        self.peak = self.peak.max(depth);
        if depth > NESTING {
            let message = format!("nested more than {NESTING} deep: name a part with `let`");
            return Err(self.errors.report(self.last, message));
        }
        Ok(())
    }

    /// Runs `parse`, and forgets the nesting that it counted.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (depth, peak) = (self.depth, self.peak);
        self.peak = depth;
        let parsed = parse(self);
        self.depth = depth;
        self.peak = self.peak.max(peak);
        parsed
    }

    /// Parses the whole of the next group, which must have this opening bracket.
    pub(super) fn group<T>(
        &mut self,
        bracket: &str,
        parse: impl FnOnce(&mut Cursor<'_>) -> Result<T>,
    ) -> Result<T> {
        let contents = self.contents();
        if !self.eat(bracket) {
            return Err(self.expected(if bracket == "{" { "`{ … }`" } else { "`( … )`" }));
        }
        let mut inner = Cursor::new(contents, self.last, self.depth, self.errors);
        (inner.open_constants, inner.layout) = (self.open_constants, self.layout);
        inner.deepen()?;
        let parsed = parse(&mut inner)?;
        self.peak = self.peak.max(inner.peak);
        self.passed += inner.passed;
        inner.end("an operator or a closing bracket").map(|()| parsed)
    }

    /// Fails unless the group ends here, saying what else was expected.
    pub(super) fn end(&mut self, what: &str) -> Result<()> {
        if self.is_done() { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Items with commas between them, to the end of the group.
    pub(super) fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            push_sparingly(&mut items, item(self)?);
            self.forbid(";", "write `,` between entries")?;
            if !self.is_done() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }
}
