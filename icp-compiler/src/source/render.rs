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

impl Source {
    /// Where an offset in [`Source::text`] was written: the line, and the column in characters. Both
    /// count from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (head, tail) = self.written.split_at(self.written_offset(offset));
        let head = head.strip_suffix('\r').filter(|_| tail.starts_with('\n')).unwrap_or(head);
        let in_line = head.chars().rev().take_while(|character| !matches!(character, '\n' | '\r'));
        let column = 1 + in_line.filter(|&character| character != BYTE_ORDER_MARK).count();
        let line = 1 + self.clean.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        (line, column)
    }

    /// The messages in the order given, with a blank line between them and no final line break.
    pub fn render(&self, messages: &[Message]) -> String {
        Vec::from_iter(messages.iter().map(|message| self.render_one(message))).join("\n\n")
    }

    fn render_one(&self, message: &Message) -> String {
        let severity = match message.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        let (text, name) = (visible(&message.text), visible(&self.name));
        let Some(range) = &message.range else { return format!("{severity}: {text}\n --> {name}") };
        let (line, column) = self.position(range.start);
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
