//! A position in the tokens of one group.

use super::ast::Name;
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::limits;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use std::cell::Cell;

/// A token with its text at hand: asking the compiler for that again and again is slow.
pub(super) enum Token {
    Word(Ident, String),
    /// A whole operator, such as `..=`.
    Operator(String, Span),
    Literal(String, Span),
    Group(Group),
}

const LONG_OPERATORS: [&str; 10] = ["==", "!=", "<=", ">=", "..", "..=", "&&", "||", "**", "->"];

pub(super) struct Cursor<'a> {
    /// In reverse, so that the next one is last.
    tokens: Vec<Token>,
    /// Where to point when a token is missing.
    last: Span,
    depth: usize,
    pub(super) errors: &'a mut Diagnostics,
}

/// Whether a fragment from `macro_rules!` is anything but an operand, such as a relation, a range
/// or a visibility. An operand keeps its invisible brackets.
fn is_transparent(group: &Group) -> bool {
    let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
    let joins = |at: usize| match &tokens[at] {
        TokenTree::Punct(punct) if punct.as_char() == '.' => {
            matches!(tokens.get(at + 1), Some(TokenTree::Punct(next)) if next.as_char() == '.')
        }
        TokenTree::Punct(punct) => "=<>".contains(punct.as_char()),
        TokenTree::Ident(word) => word == "pub",
        _ => false,
    };
    tokens.len() <= 1 || (0..tokens.len()).any(joins)
}

fn tokenise(stream: TokenStream) -> Vec<Token> {
    let (mut tokens, mut open, mut joint) = (Vec::new(), vec![stream.into_iter()], false);
    while let Some(source) = open.last_mut() {
        let after_joint = std::mem::take(&mut joint);
        match source.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) => {
                if group.delimiter() == Delimiter::None && is_transparent(&group) {
                    open.push(group.stream().into_iter());
                } else {
                    tokens.push(Token::Group(group));
                }
            }
            Some(TokenTree::Ident(ident)) => {
                let text = ident.to_string();
                tokens.push(Token::Word(ident, text));
            }
            Some(TokenTree::Literal(literal)) => {
                tokens.push(Token::Literal(literal.to_string(), literal.span()));
            }
            Some(TokenTree::Punct(punct)) => {
                let sign = punct.as_char();
                joint = punct.spacing() == Spacing::Joint;
                match tokens.last_mut() {
                    Some(Token::Operator(text, _))
                        if after_joint
                            && LONG_OPERATORS.contains(&format!("{text}{sign}").as_str()) =>
                    {
                        text.push(sign);
                    }
                    _ => tokens.push(Token::Operator(sign.to_string(), punct.span())),
                }
            }
        }
    }
    tokens.reverse();
    tokens
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        stream: TokenStream,
        outer: Span,
        depth: usize,
        errors: &'a mut Diagnostics,
    ) -> Self {
        Self { tokens: tokenise(stream), last: outer, depth, errors }
    }

    pub(super) fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(super) fn peek(&self) -> Option<&Token> {
        self.tokens.last()
    }

    pub(super) fn peek_second(&self) -> Option<&Token> {
        self.tokens.iter().rev().nth(1)
    }

    /// The next token's place, or the previous one's at the end.
    pub(super) fn span(&self) -> Span {
        match self.peek() {
            Some(Token::Word(ident, _)) => ident.span(),
            Some(Token::Operator(_, span) | Token::Literal(_, span)) => *span,
            Some(Token::Group(group)) => group.span(),
            None => self.last,
        }
    }

    pub(super) fn advance(&mut self) -> Option<Token> {
        self.last = self.span();
        self.tokens.pop()
    }

    /// The next operator, or the empty string.
    pub(super) fn operator(&self) -> &str {
        if let Some(Token::Operator(text, _)) = self.peek() { text } else { "" }
    }

    /// The next word, or the empty string.
    pub(super) fn word(&self) -> &str {
        if let Some(Token::Word(_, text)) = self.peek() { text } else { "" }
    }

    pub(super) fn peek_group(&self, delimiter: Delimiter) -> Option<&Group> {
        match self.peek() {
            Some(Token::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub(super) fn eat(&mut self, operator: &str) -> bool {
        self.operator() == operator && self.advance().is_some()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.advance().is_some()
    }

    pub(super) fn expect(&mut self, operator: &str) -> Result<()> {
        if self.eat(operator) { Ok(()) } else { Err(self.expected(&format!("`{operator}`"))) }
    }

    pub(super) fn error(&mut self, message: impl std::fmt::Display) -> Reported {
        let span = self.span();
        self.errors.report(span, message)
    }

    pub(super) fn expected(&mut self, what: &str) -> Reported {
        let message = match self.peek() {
            Some(Token::Word(_, text) | Token::Operator(text, _) | Token::Literal(text, _)) => {
                format!("expected {what}, found `{text}`")
            }
            Some(Token::Group(_)) => format!("expected {what} before this"),
            None => format!("expected {what} after this"),
        };
        self.error(message)
    }

    /// Counts one more level of nesting, until the enclosing `nested` returns.
    pub(super) fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return Err(
                self.error(format!("nested more than {limit} deep: name a part with `let`"))
            );
        }
        Ok(())
    }

    /// Runs `parse`, and forgets the nesting that it counted.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    /// Parses the whole of the next group.
    pub(super) fn group<T>(
        &mut self,
        delimiter: Delimiter,
        parse: impl FnOnce(&mut Cursor<'_>) -> Result<T>,
    ) -> Result<T> {
        let Some(group) = self.peek_group(delimiter).cloned() else {
            return Err(self.expected(if delimiter == Delimiter::Brace {
                "`{ … }`"
            } else {
                "`( … )`"
            }));
        };
        self.advance();
        let mut inner = Cursor::new(group.stream(), group.span(), self.depth, self.errors);
        inner.deepen()?;
        let parsed = parse(&mut inner)?;
        if inner.is_done() {
            Ok(parsed)
        } else {
            Err(inner.expected("an operator or a closing bracket"))
        }
    }

    /// Items with commas between them, to the end of the group.
    pub(super) fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(item(self)?);
            if !self.is_done() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// An identifier that Rust accepts as the name of a type or a field.
    pub(super) fn identifier(&mut self) -> Result<Ident> {
        let Some(Token::Word(ident, text)) = self.peek() else {
            return Err(self.expected("a name"));
        };
        let ident = ident.clone();
        if text == "gen" || syn::parse2::<Ident>(ident.to_token_stream()).is_err() {
            return Err(self.error(format!("`{ident}` is reserved in Rust: choose another name")));
        }
        self.advance();
        Ok(ident)
    }

    pub(super) fn name(&mut self) -> Result<Name> {
        match self.tokens.pop_if(|token| matches!(token, Token::Word(..))) {
            Some(Token::Word(ident, text)) => {
                self.last = ident.span();
                Ok(Name::new(ident, &text))
            }
            _ => Err(self.expected("a name")),
        }
    }

    pub(super) fn attributes(&mut self) -> Result<Vec<Group>> {
        let mut attributes = Vec::new();
        while self.eat("#") {
            let Some(group) = self.peek_group(Delimiter::Bracket) else {
                return Err(self.expected("`[…]`"));
            };
            attributes.push(group.clone());
            self.advance();
        }
        Ok(attributes)
    }

    pub(super) fn visibility(&mut self) -> Result<TokenStream> {
        let mut visibility = TokenStream::new();
        if self.word() == "pub" {
            visibility.extend([TokenTree::Ident(self.name()?.ident)]);
            if let Some(scope) = self.peek_group(Delimiter::Parenthesis) {
                visibility.extend([TokenTree::Group(scope.clone())]);
                self.advance();
            }
        }
        Ok(visibility)
    }

    /// Whether the `if` ahead chooses statements, and is not the first operand of a constraint.
    pub(super) fn is_if_statement(&self) -> bool {
        let mut after_block = false;
        for token in self.tokens.iter().rev() {
            match token {
                Token::Word(_, text) if after_block && text != "else" => return text != "in",
                Token::Operator(text, _) if after_block => {
                    return [";", "-", "#"].contains(&text.as_str());
                }
                Token::Literal(..) | Token::Group(_) if after_block => return true,
                _ => {}
            }
            after_block =
                matches!(token, Token::Group(group) if group.delimiter() == Delimiter::Brace);
        }
        true
    }

    /// Recovers from an error by moving past the next `;`, or a block that ends a statement.
    pub(super) fn skip_statement(&mut self) {
        loop {
            let block = self.peek_group(Delimiter::Brace).is_some();
            if self.eat(";") || self.advance().is_none() {
                return;
            }
            if block && self.word() != "else" && self.operator().is_empty() {
                return;
            }
        }
    }
}

impl Name {
    pub(super) fn new(ident: Ident, text: &str) -> Self {
        Self { ident, text: text.trim_start_matches("r#").to_owned(), meaning: Cell::new(None) }
    }
}
