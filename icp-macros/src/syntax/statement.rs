//! Declarations, loops and constraints.

use super::ast::{Binding, Branches, Comparison, Function, Head, Name, Range, Statement};
use super::cursor::{Cursor, Token};
use crate::diagnostics::Result;
use proc_macro2::{Delimiter, Group};

impl Cursor<'_> {
    /// `{ statements }`. A statement with an error is reported and left out.
    pub(super) fn block(&mut self) -> Result<Vec<Statement>> {
        self.group(Delimiter::Brace, |inner| {
            let mut statements = Vec::new();
            while !inner.is_done() {
                if inner.eat(";") {
                    continue;
                }
                let mut declared = None;
                match inner.statement(&mut declared) {
                    Ok(statement) => statements.push(statement),
                    Err(_) => {
                        statements.extend(declared.map(Statement::Broken));
                        inner.skip_statement();
                    }
                }
            }
            Ok(statements)
        })
    }

    /// Sets `declared` as soon as a declaration's name is known.
    fn statement(&mut self, declared: &mut Option<Name>) -> Result<Statement> {
        let attributes = self.attributes()?;
        let keyword = self.word().to_owned();
        let named = match self.peek_second() {
            Some(Token::Word(ident, text)) if text != "in" => Some(Name::new(ident.clone(), text)),
            _ => None,
        };
        let declares = ["var", "param", "const", "let", "fn"].contains(&keyword.as_str());
        if declares && (named.is_some() || !["var", "param"].contains(&keyword.as_str())) {
            *declared = named;
        } else {
            self.only_docs(&attributes)?;
            return self.action(&keyword);
        }
        if keyword != "param" {
            self.only_docs(&attributes)?;
        }
        self.advance();
        let statement = match keyword.as_str() {
            "fn" => return self.function(),
            "var" => self.variable(attributes)?,
            "param" => Statement::Parameter(self.head(attributes)?),
            "let" => Statement::Let(self.binding()?),
            _ => {
                let head = self.head(attributes)?;
                self.equals_sign()?;
                Statement::Constant { head, value: self.expression()? }
            }
        };
        self.end_of_statement()?;
        Ok(statement)
    }

    /// Any other attribute, such as `cfg`, would be ignored without a word.
    fn only_docs(&mut self, attributes: &[Group]) -> Result<()> {
        match attributes.iter().find(|group| !group.stream().to_string().starts_with("doc")) {
            Some(group) => Err(self.errors.report(group.span(), "only doc comments can go here")),
            None => Ok(()),
        }
    }

    fn action(&mut self, keyword: &str) -> Result<Statement> {
        if self.eat_word("for") {
            let (index, range) = self.iteration()?;
            return Ok(Statement::For { index, range, body: self.block()? });
        }
        if keyword == "if" && self.is_if_statement() {
            return Ok(Statement::If(self.branches(Self::block)?));
        }
        let statement = self.constraint()?;
        self.end_of_statement()?;
        Ok(statement)
    }

    fn end_of_statement(&mut self) -> Result<()> {
        if self.is_done() { Ok(()) } else { self.expect(";") }
    }

    fn equals_sign(&mut self) -> Result<()> {
        if self.operator() == ":" {
            return Err(self.error("remove the type: every value here is a real number"));
        }
        self.expect("=")
    }

    fn head(&mut self, attributes: Vec<Group>) -> Result<Head> {
        let ident = self.identifier()?;
        let name = Name::new(ident.clone(), &ident.to_string());
        let mut dimensions = Vec::new();
        while self.peek_group(Delimiter::Bracket).is_some() {
            dimensions.push(self.group(Delimiter::Bracket, |inner| inner.expression())?);
        }
        Ok(Head { attributes, name, dimensions })
    }

    fn variable(&mut self, attributes: Vec<Group>) -> Result<Statement> {
        let head = self.head(attributes)?;
        let integer = self.eat(":");
        if integer && !self.eat_word("int") {
            return Err(
                self.error("write `: int` for an integer variable, and no type for a real one")
            );
        }
        if !self.eat_word("in") {
            let name = &head.name.text;
            return Err(self
                .error(format!("give a domain: `var {name} in a..=b`, or `in ..` for any real")));
        }
        Ok(Statement::Variable { head, integer, domain: self.closed_range()? })
    }

    /// What follows `let`, less the semicolon.
    pub(super) fn binding(&mut self) -> Result<Binding> {
        let name = self.name()?;
        self.equals_sign()?;
        Ok(Binding { name, value: self.expression()? })
    }

    fn function(&mut self) -> Result<Statement> {
        let name = self.name()?;
        let parameters = self.group(Delimiter::Parenthesis, |inner| inner.list(Cursor::name))?;
        Ok(Statement::Function(Function { name, parameters, body: self.value_block()? }))
    }

    /// `index in range`.
    pub(super) fn iteration(&mut self) -> Result<(Name, Range)> {
        let index = self.name()?;
        if !self.eat_word("in") {
            return Err(self.expected("`in`"));
        }
        let range = self.range()?;
        if range.start.is_none() || range.end.is_none() {
            return Err(self.errors.report(range.span, "a loop needs both bounds, as in `0..N`"));
        }
        Ok((index, range))
    }

    /// `if condition body else if … else body`.
    pub(super) fn branches<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Branches<T>> {
        let mut cases = Vec::new();
        while self.eat_word("if") {
            cases.push((self.condition()?, body(self)?));
            if !self.eat_word("else") {
                return Ok(Branches { cases, otherwise: None });
            }
        }
        Ok(Branches { cases, otherwise: Some(body(self)?) })
    }

    fn range(&mut self) -> Result<Range> {
        if self.peek_group(Delimiter::Bracket).is_some()
            && !matches!(self.peek_second(), Some(Token::Operator(text, _)) if text.starts_with(".."))
        {
            return Err(self.error("write `a..=b`, not `[a, b]`"));
        }
        let start = if self.operator().starts_with("..") { None } else { Some(self.expression()?) };
        let span = self.span();
        let inclusive = self.eat("..=");
        if !inclusive && !self.eat("..") {
            return Err(self.expected("a range such as `a..=b`"));
        }
        let open = self.is_done()
            || [";", ","].contains(&self.operator())
            || self.peek_group(Delimiter::Brace).is_some();
        let end = if open && !inclusive { None } else { Some(self.expression()?) };
        Ok(Range { start, end, inclusive, span })
    }

    fn closed_range(&mut self) -> Result<Range> {
        let range = self.range()?;
        if range.end.is_some() && !range.inclusive {
            let message = "write `..=` for `..`: a domain includes its upper bound";
            return Err(self.errors.report(range.span, message));
        }
        Ok(range)
    }

    fn constraint(&mut self) -> Result<Statement> {
        let left = self.expression()?;
        if self.eat_word("in") {
            return Ok(Statement::Within { value: left, range: self.closed_range()? });
        }
        let comparison = match self.comparison() {
            Some(Comparison::NotEqual) => {
                return Err(
                    self.error("`!=` is for indices only: use `<` or `>`, or bound the distance")
                );
            }
            Some(comparison) => comparison,
            None if self.operator() == "=" => {
                return Err(self.error("write `==` for `=` in an equation"));
            }
            None => return Err(self.expected("`==`, `<=`, `>=`, `<`, `>` or `in`")),
        };
        self.advance();
        let right = self.expression()?;
        if self.comparison().is_some() {
            return Err(
                self.error("comparisons do not chain: write `a < x; x < b;` or `x in a..=b`")
            );
        }
        Ok(Statement::Relation { left, comparison, right })
    }
}
