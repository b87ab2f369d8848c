//! What a translation gives its caller.

use super::report::Span;
use crate::source::Message;
use std::ops::Range;

/// A model in our language, with what that language cannot say.
#[derive(Clone, Debug, Default)]
pub struct Translation {
    /// The statements between a system's braces, not indented. Each line ends in `\n`.
    pub text: String,
    /// One for each `var` of the text, in order.
    pub variables: Vec<Variable>,
    /// For an `.nl` file, the floats nearest to the bounds of each entry of a variable. Its writer
    /// checks a point against these.
    pub float_bounds: Vec<[f64; 2]>,
    /// For an `.nl` file that gives a starting point, the value of each entry of a variable.
    pub start: Vec<Option<f64>>,
    /// One for each `param` of the text, in order.
    pub parameters: Vec<Parameter>,
    /// The warnings, placed in the original file and in its order.
    pub warnings: Vec<Message>,
    /// The way back from the text to the original.
    pub places: Places,
    /// Whether the text computes with whole arrays, and so differs from [`written_out`](super::written_out).
    pub has_arrays: bool,
}

/// An unknown, or an array of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its name in the text.
    pub name: String,
    /// Its name in the file.
    pub original: String,
    /// `None` where the file leaves it to the solver.
    pub tolerance: Option<Tolerance>,
}

/// A variable need not be split once it is within either width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    /// A share of the variable's size, from 0 to 1.
    pub relative: f64,
    /// Finite and not negative.
    pub absolute: f64,
}

/// An interval constant, or an array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its name in the text.
    pub name: String,
    /// Its name in the file. An interval written inside an expression has only that of the text.
    pub original: String,
    /// Empty for a single interval.
    pub dimensions: Vec<usize>,
    /// The lower and upper bound of each entry, row by row. Each is a constant expression of our
    /// language that needs no declaration, to be rounded outward, or `None` for an infinite one.
    pub values: Vec<[Option<String>; 2]>,
    /// Where the file gives it, for an error such as bounds that prove to be out of order.
    pub place: Range<usize>,
}

/// Each statement and operation of the text, and what it was translated from.
#[derive(Clone, Debug, Default)]
pub struct Places(pub(super) Vec<(Span, Span)>);

impl Places {
    /// The origin of the shortest piece of text that holds the range, or failing that its start.
    pub fn original(&self, range: Range<usize>) -> Option<Range<usize>> {
        let shortest = |start: usize, end: usize| {
            let holds = |text: Range<usize>| text.start <= start && end <= text.end;
            let holding = self.0.iter().filter(|(text, _)| holds(text.range()));
            holding.min_by_key(|(text, _)| text.range().len())
        };
        let mark = shortest(range.start, range.end).or_else(|| shortest(range.start, range.start));
        mark.map(|(_, original)| original.range())
    }

    /// Moves a message about the text to the original.
    pub fn relocate(&self, message: Message) -> Message {
        Message { range: message.range.and_then(|range| self.original(range)), ..message }
    }
}
