//! Ranges, of a loop's integers and of reals.

use super::ast::{Expr, Kind, Name, Range};
use super::cursor::{Cursor, outermost};
use crate::diagnostics::Result;

/// What may follow a whole range. After the `..` of a loop, `and` and `or` are names.
const ENDINGS: [&str; 6] = ["", ";", ",", "&&", "||", "{"];
const WORDS: [&str; 2] = ["and", "or"];

const OVER_ARRAY: &str =
    "a loop takes a range, as in `0..N`: for an array `a`, write `i in 0..len(a)` and use `a[i]`";

const IN_ARRAY: &str = "`in` takes a range `a..=b`, or `..` for any real: for the entries of an array, \
    write the constraint `any(i in 0..len(a), x == a[i])`";

const HALF_OPEN: &str = "write `..=` for `..`: a domain includes its upper bound, so lower that by 1 \
    to exclude an integer, or add a constraint with `<`";

impl Cursor<'_> {
    /// `index in range`.
    pub(super) fn iteration(&mut self) -> Result<(Name, Range)> {
        let index = self.name()?;
        self.expect("in")?;
        let range = self.range(true)?;
        if range.start.is_none() || range.end.is_none() {
            return Err(self.errors.report(range.place, "a loop needs both bounds, as in `0..N`"));
        }
        Ok((index, range))
    }

    pub(super) fn closed_range(&mut self) -> Result<Range> {
        if let Some(advice) = self.list_for_range() {
            return Err(self.error(advice));
        }
        let range = self.range(false)?;
        if range.end.is_some() && !range.inclusive {
            return Err(self.errors.report(range.place, HALF_OPEN));
        }
        Ok(range)
    }

    /// Advice on a list that is ahead in place of a range. It may be an interval or a set of values.
    fn list_for_range(&self) -> Option<&'static str> {
        if !ENDINGS.contains(&self.second()) && !WORDS.contains(&self.second()) {
            return None;
        }
        let commas = outermost(self.contents()).filter(|token| token.text == ",").count();
        let is_nested = self.contents().first().is_some_and(|token| token.text == "[");
        Some(match (self.next(), commas) {
            (_, 0) => return None,
            _ if is_nested => "write an array for each bound, as in `[a, c]..=[b, d]`",
            ("[", 1) => {
                "write `a..=b` for the interval `[a, b]`, or the constraint `x == a || x == b` for those two values"
            }
            ("(", 1) => "write `a..=b`, which includes its ends: constraints with `<` exclude them",
            _ => {
                "`in` takes a range `a..=b`: for a list of values, write the constraint `x == a || x == b || …`"
            }
        })
    }

    fn range(&mut self, is_loop: bool) -> Result<Range> {
        self.open_whole_fragment();
        let first = self.place();
        let start =
            if ["..", "..="].contains(&self.next()) { None } else { Some(self.expression()?) };
        let inclusive = self.eat("..=");
        if !inclusive && !self.eat("..") {
            return Err(match start {
                _ if self.next() == ":" => {
                    self.error("write `a..=b` for `a:b`; an array's indices count from 0")
                }
                Some(Expr { kind: Kind::Name(_) | Kind::Array(_) | Kind::Call(_), place })
                    if is_loop && (ENDINGS.contains(&self.next()) || self.next() == "if") =>
                {
                    self.errors.report(place, OVER_ARRAY)
                }
                Some(Expr { kind: Kind::Name(_), place }) if ENDINGS.contains(&self.next()) => {
                    self.errors.report(place, IN_ARRAY)
                }
                _ => self.expected("a range such as `a..=b`"),
            });
        }
        let open = ENDINGS.contains(&self.next())
            || (!is_loop && !inclusive && WORDS.contains(&self.next()));
        if open && inclusive && self.next() != "{" {
            let place = self.since(first);
            return Err(self.errors.report(place, "give an upper bound, or write `..` for none"));
        }
        let end = if open && !inclusive { None } else { Some(self.expression()?) };
        Ok(Range { start, end, inclusive, place: self.since(first) })
    }
}
