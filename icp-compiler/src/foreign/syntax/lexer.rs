//! Tokens. The two languages differ in their comments and keywords, and in little else.

use super::{minibex, realpaver};
use crate::foreign::report::{Report, Span};
use crate::foreign::{Grammar, limits};
use unscanny::Scanner;

#[derive(Clone, Copy, Default)]
pub enum Kind {
    Name,
    /// A keyword with several spellings has the one in lower case.
    Keyword(&'static str),
    Number,
    /// `#` and hexadecimal digits.
    Bits,
    Sign,
    /// A character that neither language uses.
    Stray(char),
    #[default]
    End,
}

#[derive(Clone, Copy, Default)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

pub fn next<'a>(scanner: &mut Scanner<'a>, grammar: Grammar, report: &mut Report) -> Token<'a> {
    skip_blanks(scanner, grammar, report);
    let start = scanner.cursor();
    let kind = match scanner.eat() {
        None => Kind::End,
        Some('0'..='9') => number(scanner),
        Some('.') if scanner.at(char::is_ascii_digit) => number(scanner),
        Some('a'..='z' | 'A'..='Z' | '_') => {
            scanner.eat_while(|c: char| c.is_ascii_alphanumeric() || c == '_');
            let keyword = match grammar {
                Grammar::Minibex => minibex::keyword(scanner.from(start)),
                Grammar::RealPaver => realpaver::keyword(scanner.from(start)),
            };
            keyword.map_or(Kind::Name, Kind::Keyword)
        }
        Some('#') if !scanner.eat_while(char::is_ascii_hexdigit).is_empty() => Kind::Bits,
        Some('<' | '>' | '=') if scanner.eat_if('=') => Kind::Sign,
        Some('-') if scanner.eat_if('>') => Kind::Sign,
        Some('!'..='~') => Kind::Sign,
        Some(other) => Kind::Stray(other),
    };
    let text = if let Kind::Keyword(keyword) = kind { keyword } else { scanner.from(start) };
    let span = Span::new(start..scanner.cursor());
    if text.len() > limits::WORD {
        report.exceeded(span, "the length of this name or number", limits::WORD);
    }
    Token { kind, text, span }
}

/// Reads a number, of which the first character has been taken.
fn number(scanner: &mut Scanner<'_>) -> Kind {
    scanner.uneat();
    scanner.eat_while(char::is_ascii_digit);
    scanner.eat_if('.');
    scanner.eat_while(char::is_ascii_digit);
    let mut exponent = *scanner;
    if exponent.eat_if(['e', 'E']) {
        exponent.eat_if(['+', '-']);
        if !exponent.eat_while(char::is_ascii_digit).is_empty() {
            *scanner = exponent;
        }
    }
    Kind::Number
}

fn skip_blanks(scanner: &mut Scanner<'_>, grammar: Grammar, report: &mut Report) {
    loop {
        scanner.eat_while([' ', '\t', '\n']);
        if scanner.eat_if(if grammar == Grammar::Minibex { "//" } else { "#" }) {
            scanner.eat_until('\n');
        } else if grammar == Grammar::Minibex && scanner.eat_if("/*") {
            skip_block_comment(scanner, report);
        } else {
            return;
        }
    }
}

/// IBEX takes each `*` together with the character after it, so `**/` does not end a comment.
fn skip_block_comment(scanner: &mut Scanner<'_>, report: &mut Report) {
    let last =
        |length, scanner: &Scanner<'_>| Span::new(scanner.cursor() - length..scanner.cursor());
    let opening = last(2, scanner);
    while let Some(character) = scanner.eat() {
        if character == '*' && scanner.eat_if("*/") {
            let text = "in Minibex an even number of `*` before `/` does not end a comment: \
                        write ` */` to end it here";
            report.warn(last(3, scanner), text);
        } else if character == '*' && scanner.eat() == Some('/') {
            return;
        }
    }
    report.stop(opening, "this comment has no end: close it with ` */`");
}
