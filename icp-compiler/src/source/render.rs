//! Shows messages with their file, line and column, and a caret under the source.

use super::characters::is_hidden;
use super::{Message, Severity, Source};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// Characters shown before a message's place, and from it onwards, in a line too long to show
/// whole.
const CONTEXT: usize = 60;

/// A tab is shown as spaces, so that the caret does not depend on the terminal's tab stops.
const TAB: &str = "    ";

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A place in a file as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
}

impl Source {
    /// Where each offset in [`Source::text`] was written. It takes one pass for all of them.
    pub fn positions(&self, offsets: &[usize]) -> Vec<Position> {
        let mut order: Vec<usize> = (0..offsets.len()).collect();
        order.sort_by_key(|&index| offsets[index]);
        let mut here = Position { line: 1, column: 1 };
        let mut positions = vec![here; offsets.len()];
        let mut characters = self.written.char_indices().peekable();
        for index in order {
            let target = self.written_offset(offsets[index]);
            while let Some((at, character)) = characters.next_if(|&(at, _)| at < target) {
                match character {
                    '\r' if self.written[at..].starts_with("\r\n") => {}
                    '\r' | '\n' => here = Position { line: here.line + 1, column: 1 },
                    BYTE_ORDER_MARK => {}
                    _ => here.column += 1,
                }
            }
            positions[index] = here;
        }
        positions
    }

    /// The messages in the order given, with a blank line between them and no final line break.
    pub fn render(&self, messages: &[Message]) -> String {
        let start = |message: &Message| message.range.as_ref().map_or(0, |range| range.start);
        let positions = self.positions(&messages.iter().map(start).collect::<Vec<_>>());
        let rendered = messages.iter().zip(positions).map(|(m, at)| self.render_one(m, at));
        rendered.collect::<Vec<_>>().join("\n\n")
    }

    fn render_one(&self, message: &Message, Position { line, column }: Position) -> String {
        let severity = match message.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        let (text, name) = (visible(&message.text), visible(&self.name));
        let Some(range) = &message.range else { return format!("{severity}: {text}\n --> {name}") };
        let [before, marked, after] = self.excerpt(range);
        let margin = " ".repeat(line.to_string().len());
        let indent = " ".repeat(before.width());
        let carets = "^".repeat(marked.width().max(1));
        format!(
            "{severity}: {text}\n\
             {margin}--> {name}:{line}:{column}\n\
             {margin} |\n\
             {line} | {before}{marked}{after}\n\
             {margin} | {indent}{carets}"
        )
    }

    /// What is shown of the range's first line: before the range, in it, and after it.
    fn excerpt(&self, range: &Range<usize>) -> [String; 3] {
        let start = self.written_offset(range.start);
        let (head, tail) = self.written.split_at(start);
        let in_line = |character: &char| !matches!(character, '\n' | '\r');
        let length = |characters: &mut dyn Iterator<Item = char>| -> usize {
            characters.take_while(in_line).take(CONTEXT).map(char::len_utf8).sum()
        };
        let (left_out, before) = head.split_at(start - length(&mut head.chars().rev()));
        let (shown, rest) = tail.split_at(length(&mut tail.chars()));
        let marked = self.written_offset(range.end).saturating_sub(start).min(shown.len());
        let dots = |next: Option<char>| if next.is_some_and(|c| in_line(&c)) { "..." } else { "" };
        [
            dots(left_out.chars().next_back()).to_owned() + &visible(before),
            visible(&shown[..marked]),
            visible(&shown[marked..]) + dots(rest.chars().next()),
        ]
    }
}

/// The text with nothing left in it that a terminal would act on.
fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => shown.push_str(TAB),
            BYTE_ORDER_MARK => {}
            _ if is_hidden(character) => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}
