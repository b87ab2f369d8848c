//! Declarations, loops, branches, quantifiers, constraints and the objective.

use super::ast::{
    Attribute, Branches, Expr, Function, Head, Kind, Loop, Name, Quantifier, Statement,
};
use super::cursor::Cursor;
use super::expression::is_relation;
use crate::diagnostics::Result;
use crate::tokens::{Class, Token};
use icp_interval::tables::{Sense, Type};

impl Cursor<'_> {
    /// `{ statements }`. A statement with an error is reported and left out.
    pub(super) fn block(&mut self) -> Result<Vec<Statement>> {
        self.group("{", |inner| Ok(inner.statements()))
    }

    /// All that remain.
    pub(super) fn statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.is_done() {
            if !self.eat(";") {
                statements.push(self.recovered_statement());
            }
        }
        statements
    }

    /// The next statement, or what it was meant to declare if it has an error.
    fn recovered_statement(&mut self) -> Statement {
        self.open_whole_fragment();
        let (start, mut declared) = (self.mark(), Vec::new());
        let statement = self
            .statement(&mut declared)
            .or_else(|_| self.end_at_line(start, false, |own| own.statement(&mut Vec::new())));
        statement.unwrap_or_else(|_| {
            self.skip_statement(start);
            Statement::Broken(declared)
        })
    }

    /// Whether one of these words is ahead, and then a name. Only there is it a keyword.
    fn is_keyword(&self, words: [&str; 2]) -> bool {
        let is_name = |token: &Token| token.class == Class::Word && token.text != "in";
        words.contains(&self.next()) && self.ahead().nth(1).is_some_and(is_name)
    }

    pub(super) fn is_declaration(&self) -> bool {
        matches!(self.next(), "const" | "let" | "fn") || self.is_keyword(["var", "param"])
    }

    /// The name ahead, and any others that the user meant to declare in a list with it.
    fn declared_names(&self) -> Vec<Name> {
        let (mut names, mut wanted) = (Vec::new(), true);
        for token in self.ahead() {
            match token.class {
                _ if token.text == "mut" => {}
                Class::Word if wanted => {
                    names.push(Name::new(token.text.clone(), token.place));
                    wanted = false;
                }
                _ if token.text == "," => wanted = true,
                Class::Open(_) if !wanted => {}
                _ => break,
            }
        }
        names
    }

    /// Sets `declared` as soon as a declaration's name is known.
    fn statement(&mut self, declared: &mut Vec<Name>) -> Result<Statement> {
        let attributes = self.attributes()?;
        let keyword = self.next();
        self.check_attributes(&attributes, keyword);
        if !self.is_declaration() {
            return self.action();
        }
        self.advance();
        *declared = self.declared_names();
        if keyword != "let" {
            self.forbid("mut", "remove `mut`: only a `let` can be assigned again")?;
        }
        let statement = match keyword {
            "fn" => return self.function(),
            "var" => self.variable(attributes)?,
            "param" => self.parameter(attributes)?,
            "let" => Statement::Let(self.binding()?),
            _ => {
                let head = self.head(attributes, true)?;
                let is_open = ["", ";"].contains(&self.next());
                if is_open && !self.open_constants {
                    let message = "give this a value after `=`, or make it a `param`: only a loaded model's constants can be supplied";
                    return Err(self.errors.report(head.name.place, message));
                }
                Statement::Constant(head, if is_open { None } else { Some(self.definition()?) })
            }
        };
        self.end_of_statement().map(|()| statement)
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
        for Token { class, text, .. } in self.ahead().take_while(|token| token.text != ";") {
            match class {
                _ if !after_block || text == "else" => after_block = text == "{",
                Class::Operator => return ["-", "#", "!"].contains(&&**text),
                _ => return text != "in",
            }
        }
        true
    }

    fn action(&mut self) -> Result<Statement> {
        if self.eat("for") {
            let (index, range) = self.iteration()?;
            return Ok(Statement::For(Loop { index, range, filter: None, body: self.block()? }));
        }
        if self.is_keyword(["forall", "exists"]) {
            return self.quantified();
        }
        if self.next() == "if" && self.is_if_statement() {
            return Ok(Statement::If(self.branches(Self::block)?));
        }
        let statement = match self.sense() {
            _ if self.is_assignment() => self.assignment()?,
            Some(sense) => Statement::Objective(sense, self.advance(), self.expression()?),
            None => self.constraint()?,
        };
        self.end_of_statement().map(|()| statement)
    }

    fn quantified(&mut self) -> Result<Statement> {
        let quantifier =
            if self.next() == "forall" { Quantifier::ForAll } else { Quantifier::Exists };
        let (keyword, index) = (self.advance(), self.name()?);
        self.forbid(":", "a quantifier ranges over reals: for integers use `all` or `any`")?;
        self.expect("in")?;
        let range = self.closed_range()?;
        if self.habit().is_none() {
            self.forbid(",", "give each name a quantifier of its own, one inside the other")?;
        }
        let over = Loop { index, range, filter: None, body: self.block()? };
        Ok(Statement::Quantified(quantifier, keyword, over))
    }

    /// `minimize` and `maximize` are keywords only where they cannot begin a constraint.
    pub(super) fn sense(&self) -> Option<Sense> {
        let sense = match self.next() {
            "minimize" | "minimise" => Sense::Minimize,
            "maximize" | "maximise" => Sense::Maximize,
            _ => return None,
        };
        let mut in_condition = false;
        let relates = |Token { text, .. }: &Token| {
            in_condition = text == "if" || (in_condition && text != "{");
            !in_condition && is_relation(text)
        };
        let mut rest = self.ahead().skip(1).take_while(|token| token.text != ";").peekable();
        let is_keyword = match rest.peek() {
            Some(Token { class: Class::Word | Class::Literal, text, .. }) => text != "in",
            _ => !rest.any(relates),
        };
        is_keyword.then_some(sense)
    }

    pub(super) fn end_of_statement(&mut self) -> Result<()> {
        if self.eat(";") { Ok(()) } else { self.end("`;` or an operator") }
    }

    fn refuse_type(&mut self) -> Result<()> {
        let advice = "remove the type: a value has the type of its expression";
        self.forbid(":", advice).and_then(|()| self.forbid("->", advice))
    }

    /// `= value`.
    pub(super) fn definition(&mut self) -> Result<Expr> {
        self.refuse_type()?;
        self.expect("=")?;
        self.expression()
    }

    /// A name and its dimensions. One that `has_value` may leave a length to that value, as in `[]`.
    fn head(&mut self, attributes: Vec<Attribute>, has_value: bool) -> Result<Head> {
        let name = self.identifier()?;
        let mut dimensions = Vec::new();
        while self.next() == "[" {
            dimensions.push(if has_value && self.contents().is_empty() {
                self.advance();
                None
            } else {
                Some(self.index()?)
            });
        }
        self.forbid(",", "give each name a declaration of its own")?;
        Ok(Head { attributes, name, dimensions, kind: Type::Real })
    }

    /// A head and the type after it, which is one of `types` or else gets the `advice`.
    fn typed_head(
        &mut self,
        attributes: Vec<Attribute>,
        types: &[(&str, Type)],
        advice: &str,
    ) -> Result<Head> {
        let mut head = self.head(attributes, false)?;
        if self.eat(":") {
            let found = types.iter().find(|(word, _)| self.eat(word));
            head.kind = found.ok_or_else(|| self.error(advice))?.1;
        }
        Ok(head)
    }

    fn parameter(&mut self, attributes: Vec<Attribute>) -> Result<Statement> {
        let advice = "write `: complex` for a complex parameter, and no type for a real one";
        let head = self.typed_head(attributes, &[("complex", Type::Complex)], advice)?;
        self.forbid("=", "write `const` for `param` to fix the value here, or remove the value and give it when you solve")?;
        self.forbid("in", "write `var` for `param` if it is unknown, or remove the range and give it when you solve")?;
        Ok(Statement::Parameter(head))
    }

    fn variable(&mut self, attributes: Vec<Attribute>) -> Result<Statement> {
        let types = [("int", Type::Integer), ("angle", Type::Angle), ("complex", Type::Complex)];
        let advice = "write `: int`, `: angle` or `: complex`, and no type for a real variable";
        let head = self.typed_head(attributes, &types, advice)?;
        if head.kind == Type::Angle {
            self.forbid("in", "an angle takes a whole turn: remove `: angle` to give it a range")?;
            return Ok(Statement::Variable(head, None));
        }
        self.forbid(
            "=",
            "a `var` is an unknown with a domain, `in a..=b`: name a value with `const` or `let`",
        )?;
        if !self.eat("in") {
            let name = &head.name.text;
            let message = format!("give `{name}` a domain: `in a..=b`, or `in ..` for any real");
            return Err(self.errors.report(head.name.place, message));
        }
        Ok(Statement::Variable(head, Some(self.closed_range()?)))
    }

    fn function(&mut self) -> Result<Statement> {
        let name = self.name()?;
        let parameters = self.group("(", |inner| {
            inner.list(|inner| inner.name().and_then(|name| inner.refuse_type().map(|()| name)))
        })?;
        self.refuse_type()?;
        Ok(Statement::Function(Function { name, parameters, body: self.value_block()? }))
    }

    /// `if condition body else if … else body`.
    pub(super) fn branches<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Branches<T>> {
        let mut cases = Vec::new();
        while self.eat("if") {
            cases.push((self.condition()?, body(self)?));
            if !self.eat("else") {
                return Ok(Branches { cases, otherwise: None });
            }
        }
        Ok(Branches { cases, otherwise: Some(body(self)?) })
    }

    fn constraint(&mut self) -> Result<Statement> {
        let condition = self.condition()?;
        match condition.kind {
            Kind::Compare(..)
            | Kind::Near(_)
            | Kind::InRange(..)
            | Kind::Logic(_)
            | Kind::Not(_)
            | Kind::Count(..) => Ok(Statement::Holds(condition)),
            _ => Err(self.expected("an operator, or a relation such as `== 0`")),
        }
    }
}
