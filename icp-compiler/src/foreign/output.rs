//! The text as it grows, with the origin of each piece.

use crate::foreign::report::Span;
use crate::foreign::{Parameter, Places, Translation};
use crate::lower::lengths;
use crate::syntax::rust::RESERVED;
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

/// Rust's keywords, and the built-in names that a translation may need or that cannot be shadowed.
/// Any other, such as `E`, is simply shadowed.
pub fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name) || ["PI", "ln", "sum", "product"].contains(&name)
}

#[derive(Default)]
pub struct Output {
    text: String,
    marks: Vec<(Span, Span)>,
    /// The offsets at which `finish` will insert `: int`, in ascending order.
    pub integer_types: Vec<usize>,
    section: Option<Section>,
    /// Whether the next line is the first of its section.
    new_section: bool,
    line_start: usize,
    /// Open blocks.
    pub depth: usize,
    /// Set while writing a parameter's bound, which is no part of the text: on one line, and with no names.
    pub closed: bool,
    /// The bytes of those bounds so far.
    apart: usize,
}

impl Output {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Everything written, in the text or in bounds.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.apart
    }

    #[inline]
    pub fn push(&mut self, piece: &str) {
        self.text.push_str(piece);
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

    /// Returns where its content starts.
    pub fn start_line(&mut self) -> usize {
        if std::mem::take(&mut self.new_section) && !self.text.is_empty() {
            self.push("\n");
        }
        self.indent(self.depth);
        self.len()
    }

    pub fn end_line(&mut self, start: usize, original: Span) {
        self.mark(start, original);
        self.push("\n");
    }

    pub fn close_block(&mut self, line: &str) {
        self.depth -= 1;
        self.start_line();
        self.push(line);
    }

    /// Records the origin of the text from `start` onwards.
    pub fn mark(&mut self, start: usize, original: Span) {
        if !self.closed {
            self.marks.push((Span::new(start..self.len()), original));
        }
    }

    /// Takes back the text from `start` onwards.
    pub fn split_off(&mut self, start: usize) -> String {
        self.apart += self.len() - start;
        self.text.split_off(start)
    }

    /// Gives a translation its text, with the parameters first and the types inserted.
    pub fn finish(mut self, translation: Translation) -> Translation {
        const TYPE: &str = ": int";
        let mut whole = Self::default();
        for Parameter { name, dimensions, place, .. } in &translation.parameters {
            let start = whole.start_line();
            whole.push(&format!("param {name}{};", lengths(dimensions)));
            whole.end_line(start, Span::new(place.clone()));
        }
        whole.push(if translation.parameters.is_empty() { "" } else { "\n" });
        let (types, head, mut copied) = (&self.integer_types, whole.len(), 0);
        for &at in types {
            whole.text.extend([&self.text[copied..at], TYPE]);
            copied = at;
        }
        whole.push(&self.text[copied..]);
        let moved = |offset| head + offset + TYPE.len() * types.partition_point(|&at| at <= offset);
        for (text, _) in &mut self.marks {
            *text = Span::new(moved(text.range().start)..moved(text.range().end));
        }
        self.marks.append(&mut whole.marks);
        Translation { text: whole.text, places: Places(self.marks), ..translation }
    }
}
