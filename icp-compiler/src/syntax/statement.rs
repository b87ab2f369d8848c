//! Declarations, loops, branches, quantifiers, constraints and the objective.

use super::ast::{
    Attribute, Binding, Branches, Expr, Function, Head, Kind, Name, Quantifier, Range, Statement,
};
use super::cursor::Cursor;
use super::token::{RELATIONS, Token};
use crate::diagnostics::Result;
use crate::tokens::Delimiter;
use icp_interval::tables::Sense;

impl Cursor<'_> {
    /// `{ statements }`. A statement with an error is reported and left out.
    pub(super) fn block(&mut self) -> Result<Vec<Statement>> {
        self.group(Delimiter::Brace, |inner| Ok(inner.statements()))
    }

    /// All that remain.
    pub(super) fn statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.is_done() {
            if self.eat(";") {
                continue;
            }
            self.open_whole_fragment();
            let (before, mut declared) = (self.remaining(), Vec::new());
            statements.push(self.statement(&mut declared).unwrap_or_else(|_| {
                self.skip_statement(before);
                Statement::Broken(declared)
            }));
        }
        statements
    }

    /// Recovers from an error in the statement that began with `before` tokens left, by moving past
    /// the next `;` or closing block, or up to the next declaration or loop.
    fn skip_statement(&mut self, before: usize) {
        loop {
            let goes_on = self.word() == "else" || !["", "#"].contains(&self.operator());
            let ended =
                self.is_declaration() || self.word() == "for" || (self.after_block && !goes_on);
            if (ended && self.remaining() < before) || self.eat(";") || self.advance().is_none() {
                return;
            }
        }
    }

    /// `var` and `param` are keywords only before a name.
    fn is_declaration(&self) -> bool {
        match self.word() {
            "const" | "let" | "fn" => true,
            "var" | "param" => {
                matches!(self.ahead().nth(1), Some(&Token::Word(text, _)) if text != "in")
            }
            _ => false,
        }
    }

    /// The name ahead, and any others that the user meant to declare in a list with it.
    fn declared_names(&self) -> Vec<Name> {
        let (mut names, mut wanted) = (Vec::new(), true);
        for token in self.ahead() {
            match token {
                Token::Word("mut", _) => {}
                Token::Word(text, place) if wanted => {
                    names.push(Name::new(text, *place));
                    wanted = false;
                }
                Token::Operator(text, _) if text == "," => wanted = true,
                Token::Group(_) if !wanted => {}
                _ => break,
            }
        }
        names
    }

    /// Sets `declared` as soon as a declaration's name is known.
    fn statement(&mut self, declared: &mut Vec<Name>) -> Result<Statement> {
        let attributes = self.attributes()?;
        let keyword = self.word().to_owned();
        self.check_attributes(&attributes, &keyword);
        if !self.is_declaration() {
            return self.action(&keyword);
        }
        self.advance();
        *declared = self.declared_names();
        if self.word() == "mut" {
            return Err(self.error("remove `mut`: nothing here is assigned twice"));
        }
        let statement = match keyword.as_str() {
            "fn" => return self.function(),
            "var" => self.variable(attributes)?,
            "param" => {
                let head = self.head(attributes)?;
                self.refuse_type()?;
                Statement::Parameter(head)
            }
            "let" => Statement::Let(self.binding()?),
            _ => {
                let head = self.head(attributes)?;
                let is_open = self.open_constants && (self.is_done() || self.operator() == ";");
                let value = if is_open {
                    None
                } else {
                    self.equals_sign()?;
                    Some(self.expression()?)
                };
                Statement::Constant { head, value }
            }
        };
        self.end_of_statement()?;
        Ok(statement)
    }

    /// A parameter's attributes go to its field. Elsewhere they would be ignored without a word.
    fn check_attributes(&mut self, attributes: &[Attribute], keyword: &str) {
        for Attribute { name, place } in attributes {
            let message = match name.as_str() {
                "cfg" => "move `cfg` to the whole system: it cannot choose among statements",
                "doc" => continue,
                _ if keyword == "param" => continue,
                _ => "remove this attribute: only a system or a `param` can have one",
            };
            self.errors.report(*place, message);
        }
    }

    /// Whether the `if` ahead chooses statements, and is not the first operand of a constraint.
    fn is_if_statement(&self) -> bool {
        let mut after_block = false;
        for token in self.ahead().take_while(|token| token.text() != ";") {
            match token {
                Token::Word(text, _) if after_block && *text != "else" => return *text != "in",
                Token::Operator(text, _) if after_block => {
                    return ["-", "#", "!"].contains(&&**text);
                }
                Token::Literal(..) | Token::Group(_) if after_block => return true,
                _ => after_block = token.is_block(),
            }
        }
        true
    }

    fn action(&mut self, keyword: &str) -> Result<Statement> {
        if self.eat_word("for") {
            let (index, range) = self.iteration()?;
            return Ok(Statement::For { index, range, body: self.block()? });
        }
        if let Some(quantifier) = self.quantifier() {
            return self.quantified(quantifier);
        }
        if keyword == "if" && self.is_if_statement() {
            return Ok(Statement::If(self.branches(Self::block)?));
        }
        let statement = match self.sense() {
            Some(sense) => self.objective(sense)?,
            None => self.constraint()?,
        };
        self.end_of_statement()?;
        Ok(statement)
    }

    /// `forall` and `exists` are keywords only before a name.
    fn quantifier(&self) -> Option<Quantifier> {
        let quantifier = match self.word() {
            "forall" => Quantifier::ForAll,
            "exists" => Quantifier::Exists,
            _ => return None,
        };
        matches!(self.ahead().nth(1), Some(&Token::Word(text, _)) if text != "in")
            .then_some(quantifier)
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Result<Statement> {
        let keyword = self.place();
        self.advance();
        let index = self.name()?;
        if self.operator() == ":" {
            return Err(
                self.error("a quantifier ranges over reals: for integers use `all` or `any`")
            );
        }
        if !self.eat_word("in") {
            return Err(self.expected("`in`"));
        }
        let range = self.closed_range()?;
        if self.operator() == "," {
            return Err(self.error("give each name a quantifier of its own, one inside the other"));
        }
        Ok(Statement::Quantified { quantifier, keyword, index, range, body: self.block()? })
    }

    /// `minimize` and `maximize` are keywords only where they cannot begin a constraint.
    fn sense(&self) -> Option<Sense> {
        let sense = match self.word() {
            "minimize" | "minimise" => Sense::Minimize,
            "maximize" | "maximise" => Sense::Maximize,
            _ => return None,
        };
        let mut in_condition = false;
        let relates = |token: &Token<'_>| {
            in_condition = token.text() == "if" || (in_condition && !token.is_block());
            !in_condition && RELATIONS.contains(&token.text())
        };
        let mut rest = self.ahead().skip(1).take_while(|token| token.text() != ";").peekable();
        let is_keyword = match rest.peek() {
            Some(Token::Word(text, _)) => *text != "in",
            Some(Token::Literal(..)) => true,
            _ => !rest.any(relates),
        };
        is_keyword.then_some(sense)
    }

    fn objective(&mut self, sense: Sense) -> Result<Statement> {
        let keyword = self.place();
        self.advance();
        Ok(Statement::Objective { sense, keyword, value: self.expression()? })
    }

    fn end_of_statement(&mut self) -> Result<()> {
        if self.is_done() || self.eat(";") {
            Ok(())
        } else {
            Err(self.expected("`;` or an operator"))
        }
    }

    fn refuse_type(&mut self) -> Result<()> {
        if [":", "->"].contains(&self.operator()) {
            return Err(self.error("remove the type: every value here is a real number"));
        }
        Ok(())
    }

    fn equals_sign(&mut self) -> Result<()> {
        self.refuse_type()?;
        self.expect("=")
    }

    fn head(&mut self, attributes: Vec<Attribute>) -> Result<Head> {
        let name = self.identifier()?;
        let mut dimensions = Vec::new();
        while self.peek_group(Delimiter::Bracket).is_some() {
            dimensions.push(self.group(Delimiter::Bracket, Cursor::index)?);
        }
        if self.operator() == "," {
            return Err(self.error("give each name a declaration of its own"));
        }
        Ok(Head { attributes, name, dimensions })
    }

    fn variable(&mut self, attributes: Vec<Attribute>) -> Result<Statement> {
        let head = self.head(attributes)?;
        let integer = self.eat(":");
        if integer && !self.eat_word("int") {
            return Err(
                self.error("write `: int` for an integer variable, and no type for a real one")
            );
        }
        if !self.eat_word("in") {
            let name = &head.name.text;
            let message = format!("give `{name}` a domain: `in a..=b`, or `in ..` for any real");
            return Err(self.errors.report(head.name.place, message));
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
        let parameters = self.group(Delimiter::Parenthesis, |inner| {
            inner.list(|inner| inner.name().and_then(|name| inner.refuse_type().map(|()| name)))
        })?;
        self.refuse_type()?;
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
            return Err(self.errors.report(range.place, "a loop needs both bounds, as in `0..N`"));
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
        self.open_whole_fragment();
        let first = self.place();
        let start = if self.operator().starts_with("..") { None } else { Some(self.expression()?) };
        let inclusive = self.eat("..=");
        if !inclusive && !self.eat("..") {
            return Err(match start {
                Some(Expr { kind: Kind::Array(_), place }) => {
                    self.errors.report(place, "write `a..=b` for `[a, b]`")
                }
                _ => self.expected("a range such as `a..=b`"),
            });
        }
        let open = self.is_done()
            || [";", ",", "&&", "||"].contains(&self.operator())
            || self.peek_group(Delimiter::Brace).is_some();
        if open && inclusive && self.peek_group(Delimiter::Brace).is_none() {
            let place = self.since(first);
            return Err(self.errors.report(place, "give an upper bound, or write `..` for none"));
        }
        let end = if open && !inclusive { None } else { Some(self.expression()?) };
        Ok(Range { start, end, inclusive, place: self.since(first) })
    }

    pub(super) fn closed_range(&mut self) -> Result<Range> {
        let range = self.range()?;
        if range.end.is_some() && !range.inclusive {
            let message = "write `..=` for `..`: a domain includes its upper bound";
            return Err(self.errors.report(range.place, message));
        }
        Ok(range)
    }

    fn constraint(&mut self) -> Result<Statement> {
        let condition = self.condition()?;
        match condition.kind {
            Kind::Compare(..)
            | Kind::Within(_)
            | Kind::Logic(_)
            | Kind::Not(_)
            | Kind::Count(_) => Ok(Statement::Holds(condition)),
            _ => Err(self.expected("an operator, or a relation such as `== 0`")),
        }
    }
}
