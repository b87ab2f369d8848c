//! The lines of a file, and the words of a line.

use crate::foreign::limits;
use crate::foreign::report::{Report, Reported, Result, Span};
use crate::foreign::translate::exact;
use icp_interval::Interval;
use unscanny::Scanner;

/// A number in the file. It stands for the real that its digits spell, and not for a float.
#[derive(Clone, Copy)]
pub struct Number<'a> {
    /// The literal without its sign.
    pub digits: &'a str,
    /// The float that the file's writer had.
    pub nearest: f64,
}

impl Number<'_> {
    pub const ZERO: Self = Self { digits: "0", nearest: 0.0 };
    pub const ONE: Self = Self { digits: "1", nearest: 1.0 };

    pub fn is_negative(self) -> bool {
        self.nearest.is_sign_negative()
    }

    /// Its value, if that is a small integer.
    pub fn integer(self) -> Option<i64> {
        let size = exact::integer(exact::literal(self.digits)?)?;
        Some(if self.is_negative() { -size } else { size })
    }

    pub fn enclosure(self) -> Interval {
        match self.integer() {
            Some(_) => Interval::point(self.nearest),
            None => Interval::new(self.nearest.next_down(), self.nearest.next_up()),
        }
    }
}

/// Writes a Rust literal, which needs a digit on each side of the point.
impl std::fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.is_negative() { "-" } else { "" })?;
        f.write_str(&crate::foreign::output::literal(self.digits))
    }
}

pub struct Lines<'a, 'r> {
    /// It stands at the start of the next line.
    scanner: Scanner<'a>,
    /// What is left of this line, without its comment.
    rest: &'a str,
    /// All of this line, without its comment.
    pub span: Span,
    pub report: &'r mut Report,
}

impl<'a, 'r> Lines<'a, 'r> {
    pub fn new(text: &'a str, report: &'r mut Report) -> Self {
        Self { scanner: Scanner::new(text), rest: "", span: Span::default(), report }
    }

    pub fn error(&mut self, text: impl Into<String>) -> Reported {
        self.report.error(self.span, text)
    }

    pub fn unsupported(&mut self, construct: &str) -> Reported {
        self.report.unsupported(self.span, construct)
    }

    /// Moves to the next line that is not blank, if there is one. This one must be used up, so that
    /// `1 000` is not read as 1.
    pub fn advance(&mut self) -> Result<bool> {
        if !self.rest.is_empty() {
            return Err(self.error("expected the end of the line"));
        }
        while self.rest.is_empty() && !self.scanner.done() {
            self.scanner.eat_while([' ', '\t', '\n']);
            let start = self.scanner.cursor();
            self.rest = self.scanner.eat_until(['#', '\n']).trim_ascii_end();
            self.scanner.eat_until('\n');
            if !self.rest.is_empty() {
                self.span = Span::new(start..start + self.rest.len());
            }
        }
        Ok(!self.rest.is_empty())
    }

    /// Moves to a line that must be there.
    pub fn require(&mut self) -> Result<()> {
        if self.advance()? { Ok(()) } else { Err(self.error("the file ends too soon after this")) }
    }

    pub fn take_rest(&mut self) -> &'a str {
        std::mem::take(&mut self.rest)
    }

    /// The character that says what kind of line this is.
    pub fn key(&mut self) -> &'a str {
        let (key, rest) = self.rest.split_at(self.rest.ceil_char_boundary(1));
        self.rest = rest.trim_ascii_start();
        key
    }

    fn word(&mut self) -> &'a str {
        let (word, rest) = self.rest.split_once([' ', '\t']).unwrap_or((self.rest, ""));
        self.rest = rest.trim_ascii_start();
        word
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.word().parse::<u32>();
        count.map(|count| count as usize).map_err(|_| self.error("expected a count or an index"))
    }

    /// The first counts of the next line. Old writers leave out the last ones, and new ones add more.
    pub fn counts<const N: usize>(&mut self) -> Result<[usize; N]> {
        self.require()?;
        let mut counts = [0; N];
        for count in &mut counts {
            *count = if self.rest.is_empty() { 0 } else { self.count()? };
        }
        self.take_rest();
        Ok(counts)
    }

    /// The index of one of `count` things.
    pub fn index(&mut self, thing: &str, count: usize) -> Result<usize> {
        let index = self.count()?;
        let text = || format!("there is no {thing} {index}: the header has {count}");
        if index < count { Ok(index) } else { Err(self.error(text())) }
    }

    pub fn number_or_infinity(&mut self) -> Result<Number<'a>> {
        let word = self.word();
        if word.len() > limits::WORD {
            return Err(self.report.exceeded(self.span, "the length of a number", limits::WORD));
        }
        let nearest = word.parse::<f64>().ok().filter(|nearest| !nearest.is_nan());
        let nearest =
            nearest.ok_or_else(|| self.error("expected a number, such as 2, -0.5 or 1e-6"))?;
        Ok(Number { digits: word.trim_start_matches(['+', '-']), nearest })
    }

    pub fn number(&mut self) -> Result<Number<'a>> {
        match self.number_or_infinity()? {
            number if number.nearest.is_finite() => Ok(number),
            _ => Err(self.error("only a bound can be infinite")),
        }
    }
}
