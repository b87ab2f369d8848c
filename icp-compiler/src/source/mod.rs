//! The text of a model, in any language, and messages about places in it.
//!
//! A file is decoded, then cleaned of what editors and typesetters add. Readers see only the clean
//! text, and messages show the lines as they were written.

mod characters;
mod message;
mod render;

pub(crate) use characters::unexpected_character;
pub use message::{Message, Severity};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// The most bytes in a file. Callers need read no more than one byte beyond it.
pub const MAX_BYTES: usize = 32 << 20;

/// A named text, ready to be read.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    written: String,
    clean: String,
    /// Offsets in `clean` and in `written` that correspond, after each change of length.
    anchors: Vec<(usize, usize)>,
}

/// Why a file is not text that can be read. It displays as a rendered message.
#[derive(Clone, Debug)]
pub struct Unreadable {
    /// As much as could be decoded.
    pub source: Box<Source>,
    /// The cause, placed in `source`.
    pub message: Message,
}

impl Source {
    /// Decodes a file in whatever encoding it seems to have. `name` appears in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Unreadable> {
        check_size(name, bytes, MAX_BYTES)?;
        Self::clean(name, decode(bytes).map_err(|cause| Unreadable::whole(name, cause))?).checked()
    }

    /// Takes text that is already decoded.
    pub fn from_text(name: &str, text: &str) -> Result<Self, Unreadable> {
        check_size(name, text.as_bytes(), MAX_BYTES)?;
        Self::clean(name, text.to_owned()).checked()
    }

    /// The name that it was given.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The clean text, in which the ranges of messages count. Its lines end in `\n`.
    pub fn text(&self) -> &str {
        &self.clean
    }

    fn clean(name: &str, written: String) -> Self {
        let (mut clean, mut anchors) = (String::with_capacity(written.len()), Vec::new());
        let mut rest = written.as_str();
        let is_plain = |byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
        loop {
            let plain = rest.bytes().position(|byte| !is_plain(byte)).unwrap_or(rest.len());
            clean.push_str(&rest[..plain]);
            let Some(next) = rest[plain..].chars().next() else { break };
            rest = &rest[plain + next.len_utf8()..];
            let mut buffer = [0; 4];
            let replacement = match next {
                '\r' if rest.starts_with('\n') => "",
                // DOS ends a file with Ctrl-Z.
                '\x1a' if rest.is_empty() => "",
                _ => characters::plain_form(next, &mut buffer),
            };
            clean.push_str(replacement);
            if replacement.len() != next.len_utf8() {
                anchors.push((clean.len(), written.len() - rest.len()));
            }
        }
        Self { name: name.to_owned(), written, clean, anchors }
    }

    /// Refuses what a comment cannot hide, since it leaves in doubt where the comment ends.
    fn checked(self) -> Result<Self, Unreadable> {
        let Some((at, found)) = characters::find_forbidden(&self.clean) else { return Ok(self) };
        let message = Message::error(at..at + found.len_utf8(), unexpected_character(found));
        Err(Unreadable { source: Box::new(self), message })
    }

    /// The offset in `written` of the character at `offset` in `clean`.
    fn written_offset(&self, offset: usize) -> usize {
        let passed = self.anchors.partition_point(|&(clean, _)| clean <= offset);
        let (clean, written) = self.anchors[..passed].last().copied().unwrap_or_default();
        self.written.floor_char_boundary(written.saturating_add(offset - clean))
    }
}

/// A byte-order mark settles the encoding, and otherwise it is guessed. Every guess reads ASCII as
/// itself, so a wrong one changes no number.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, encoding, is_damaged) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    let cause =
        format!("the file is not text, or is damaged {}: save it as UTF-8", encoding.name());
    if is_damaged { Err(cause) } else { Ok(text.into_owned()) }
}

pub(crate) fn check_size(name: &str, bytes: &[u8], most: usize) -> Result<(), Unreadable> {
    let cause = || format!("the file is too large: the limit is {} MiB", most >> 20);
    if bytes.len() > most { Err(Unreadable::whole(name, cause())) } else { Ok(()) }
}

impl Unreadable {
    /// A refusal of the file as a whole, with no place in it.
    pub fn whole(name: &str, cause: String) -> Self {
        let source = Box::new(Source::clean(name, String::new()));
        Self { source, message: Message::unplaced(cause) }
    }
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.source.render(std::slice::from_ref(&self.message)))
    }
}
