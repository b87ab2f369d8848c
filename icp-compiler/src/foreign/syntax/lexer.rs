//! Tokens. The two languages differ in their comments and keywords, and in little else.

use crate::foreign::report::{Report, Span};
use crate::foreign::{Grammar, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Number,
    /// `#` and hexadecimal digits.
    Bits,
    Sign,
    /// A character that neither language uses.
    Stray,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    /// A keyword with several spellings has the one in lower case.
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    grammar: Grammar,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, grammar: Grammar) -> Self {
        Self { text, at: 0, grammar }
    }

    #[inline]
    pub fn next(&mut self, report: &mut Report) -> Token<'a> {
        self.skip_blanks(report);
        let start = self.at;
        let mut kind = self.scan();
        let (mut text, span) = (&self.text[start..self.at], Span::new(start, self.at));
        if text.len() > limits::WORD {
            report.exceeded(span, "the length of this name or number", limits::WORD);
        }
        if kind == Kind::Name {
            let keyword = match self.grammar {
                Grammar::Minibex => super::minibex::keyword(text),
                Grammar::RealPaver => super::realpaver::keyword(text),
            };
            if let Some(keyword) = keyword {
                kind = Kind::Keyword;
                text = keyword;
            }
        }
        Token { kind, text, span }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip_while(&mut self, wanted: impl Fn(&u8) -> bool) {
        self.at += self.rest().iter().take_while(|byte| wanted(byte)).count();
    }

    fn scan(&mut self) -> Kind {
        let (kind, length) = match self.rest() {
            [] => (Kind::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return self.number(),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.skip_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
                return Kind::Name;
            }
            [b'#', digit, ..] if digit.is_ascii_hexdigit() => {
                self.at += 1;
                self.skip_while(u8::is_ascii_hexdigit);
                return Kind::Bits;
            }
            [b'<' | b'>' | b'=', b'=', ..] | [b'-', b'>', ..] => (Kind::Sign, 2),
            [b'!'..=b'~', ..] => (Kind::Sign, 1),
            _ => (Kind::Stray, self.text.ceil_char_boundary(self.at + 1) - self.at),
        };
        self.at += length;
        kind
    }

    fn number(&mut self) -> Kind {
        self.skip_while(u8::is_ascii_digit);
        if let [b'.', ..] = self.rest() {
            self.at += 1;
            self.skip_while(u8::is_ascii_digit);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.rest()
        {
            self.at += 2;
            self.skip_while(u8::is_ascii_digit);
        }
        Kind::Number
    }

    fn skip_blanks(&mut self, report: &mut Report) {
        loop {
            match (self.rest(), self.grammar) {
                ([b' ' | b'\t' | b'\n', ..], _) => self.at += 1,
                ([b'#', ..], Grammar::RealPaver) | ([b'/', b'/', ..], Grammar::Minibex) => {
                    self.skip_while(|&byte| byte != b'\n');
                }
                ([b'/', b'*', ..], Grammar::Minibex) => self.skip_block_comment(report),
                _ => return,
            }
        }
    }

    /// IBEX takes each `*` together with the character after it, so `**/` does not end a comment.
    #[cold]
    fn skip_block_comment(&mut self, report: &mut Report) {
        let opening = Span::new(self.at, self.at + 2);
        self.at += 2;
        loop {
            self.at += match self.rest() {
                [] => break,
                [b'*', b'/', ..] => return self.at += 2,
                [b'*', b'*', b'/', ..] => {
                    let text = "in Minibex an even number of `*` before `/` does not end a \
                                comment: write ` */` to end it here";
                    report.warn(Span::new(self.at, self.at + 3), text);
                    3
                }
                [b'*', _, ..] => 2,
                _ => 1,
            };
        }
        report.stop(opening, "this comment has no end: close it with ` */`");
    }
}
