//! The text as it grows, with the origin of each piece.

use crate::foreign::report::Span;
use crate::foreign::translation::Mark;
use crate::foreign::{Parameter, Places};
use std::borrow::Cow;

const INDENT: &str = "    ";

/// A line is broken at its first chance beyond this column. With the indentation of a macro's block
/// and one more operand, most lines then end near column 100.
const BREAK_AFTER: usize = 72;

/// A blank line stands between statements of different sections.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Constants,
    Variables,
    Aliases,
    Functions,
    Objective,
    Constraints,
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// A condition, and no number.
    Condition,
    Sum,
    /// Also a negation: `-(a * b)` and `(-a) * b` are equal, and are both written `-a * b`.
    Product,
    Power,
    Atom,
}

/// Rust wants a digit on each side of the point, which leaves the value as it is.
pub fn literal(number: &str) -> Cow<'_, str> {
    match number.split_once('.') {
        Some(("", rest)) => format!("0.{rest}").into(),
        Some((whole, rest)) if !rest.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{whole}.0{rest}").into()
        }
        _ => number.into(),
    }
}

#[derive(Default)]
pub struct Output {
    text: String,
    marks: Vec<Mark>,
    /// Pieces that `finish` will insert, each with its offset, in the order of the text.
    insertions: Vec<(usize, &'static str)>,
    section: Option<Section>,
    /// Whether the next line is the first of its section.
    new_section: bool,
    line_start: usize,
    /// Open blocks.
    pub depth: usize,
    /// Set while writing a term apart from the text: on one line, and with no names of constants.
    pub closed: bool,
    /// The bytes that were written apart.
    apart: usize,
}

impl Output {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Everything written, in the text or apart.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.apart
    }

    #[inline]
    pub fn push(&mut self, piece: &str) {
        self.text.push_str(piece);
    }

    pub fn push_all(&mut self, pieces: &[&str]) {
        self.text.extend(pieces.iter().copied());
    }

    /// A space, or a line break if the line is long.
    pub fn gap(&mut self) {
        if self.closed || self.len() - self.line_start <= BREAK_AFTER {
            self.push(" ");
        } else {
            self.break_line();
        }
    }

    pub fn break_line(&mut self) {
        self.push("\n");
        self.indent(self.depth + 1);
    }

    fn indent(&mut self, depth: usize) {
        self.line_start = self.len();
        self.text.extend(std::iter::repeat_n(INDENT, depth));
    }

    pub fn enter(&mut self, section: Section) {
        self.new_section |= self.section.replace(section) != Some(section);
    }

    pub fn start_line(&mut self) {
        if std::mem::take(&mut self.new_section) && !self.text.is_empty() {
            self.push("\n");
        }
        self.indent(self.depth);
    }

    /// Records the origin of the text from `start` onwards.
    pub fn mark(&mut self, start: usize, original: Span) {
        if !self.closed {
            self.marks.push(Mark { text: Span::new(start, self.len()), original });
        }
    }

    /// Takes back the text from `start` onwards.
    pub fn split_off(&mut self, start: usize) -> String {
        self.apart += self.len() - start;
        self.text.split_off(start)
    }

    pub fn insert_later(&mut self, at: usize, piece: &'static str) {
        self.insertions.push((at, piece));
    }

    /// Puts the parameters first, and makes the insertions.
    pub fn finish(mut self, parameters: &[Parameter]) -> (String, Places) {
        if parameters.is_empty() && self.insertions.is_empty() {
            return (self.text, Places(self.marks));
        }
        let (mut text, mut marks) = (String::new(), Vec::new());
        for Parameter { name, dimensions, place, .. } in parameters {
            let lengths: String = dimensions.iter().map(|length| format!("[{length}]")).collect();
            let start = text.len();
            text += &format!("param {name}{lengths};\n");
            let original = Span::new(place.start, place.end);
            marks.push(Mark { text: Span::new(start, text.len()), original });
        }
        if !parameters.is_empty() {
            text.push('\n');
        }
        // From each offset of the old text onwards, how far it has moved.
        let mut shifts = vec![(0, text.len())];
        let mut copied = 0;
        for (at, piece) in self.insertions {
            text.extend([&self.text[copied..at], piece]);
            shifts.push((at, text.len() - at));
            copied = at;
        }
        text += &self.text[copied..];
        let moved = |offset| offset + shifts[shifts.partition_point(|&(at, _)| at <= offset) - 1].1;
        for mark in &mut self.marks {
            let old = mark.text.range();
            mark.text = Span::new(moved(old.start), moved(old.end));
        }
        self.marks.append(&mut marks);
        (text, Places(self.marks))
    }
}
