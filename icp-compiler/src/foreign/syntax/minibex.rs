//! The blocks, declarations, constraints and loops of Minibex.

use super::ast::{Condition, Function, Head, Iteration, Name, Statement, Variable};
use super::expression::{FUNCTIONS, MINIBEX_FUNCTIONS};
use super::lexer::Kind;
use super::parser::Parser;
use crate::foreign::report::Result;

const BLOCKS: [&str; 6] =
    ["constants", "variables", "parameters", "function", "minimize", "constraints"];

const STRUCTURE: [&str; 4] = ["return", "for", "begin", "end"];

const WORDS: [&str; 14] = [
    "in", "integer", "pi", "oo", "inf", "mid", "sup", "sum", "min", "max", "pow", "atan2", "chi",
    "diff",
];

/// The words of structure have three spellings, as in `end`, `End` and `END`, and the rest have one.
pub fn keyword(word: &str) -> Option<&'static str> {
    let is_spelt = |known: &&&str| {
        known.eq_ignore_ascii_case(word)
            && (known[1..] == word[1..] || !word.contains(char::is_lowercase))
    };
    let mut others = WORDS.iter().chain(&FUNCTIONS).chain(&MINIBEX_FUNCTIONS);
    BLOCKS
        .iter()
        .chain(&STRUCTURE)
        .find(is_spelt)
        .or_else(|| others.find(|&&known| known == word))
        .copied()
}

impl<'a> Parser<'a, '_> {
    /// A block out of order ends the reading: without it, the rest would only cause more errors.
    pub fn minibex_file(&mut self) -> Result<()> {
        if self.eat("constants") {
            self.declarations(Self::minibex_constant);
        }
        self.functions();
        self.expect("variables")?;
        self.declarations(Self::minibex_variables);
        self.functions();
        if self.token.text == "minimize" {
            self.recovering(Self::minibex_objective);
            if self.is_done() {
                return Ok(());
            }
        }
        self.after("constraints", Self::constraints)?;
        if self.is_done() { Ok(()) } else { Err(self.expected("nothing after the last `end`")) }
    }

    /// After an error, declares the statement's name as broken and moves to the next statement.
    fn recovering(&mut self, statement: fn(&mut Self) -> Result<()>) {
        let first = self.token;
        if statement(self).is_ok() {
            return;
        }
        self.declare_broken(first);
        if self.token.span == first.span {
            self.advance();
        }
        let joins_rows = self.brackets_close();
        self.skip_to(|text, in_brackets| match text {
            ";" => !in_brackets || !joins_rows,
            _ => BLOCKS.contains(&text) || matches!(text, "end" | "for"),
        });
        self.eat(";");
    }

    /// Whether the open brackets close before another statement shows itself. If they do, a `;`
    /// in them joins rows, and if not, a bracket is missing and the `;` ends the statement.
    fn brackets_close(&self) -> bool {
        let mut open = self.open;
        for text in std::iter::once(self.token.text).chain(self.beyond()) {
            match text {
                _ if open == 0 => break,
                "(" | "[" => open += 1,
                ")" | "]" => open -= 1,
                "=" | "<=" | ">=" | "in" | "end" => break,
                _ => {}
            }
        }
        open == 0
    }

    fn declarations(&mut self, declaration: fn(&mut Self) -> Result<()>) {
        while !self.is_done() && !BLOCKS.contains(&self.token.text) {
            self.recovering(declaration);
        }
    }

    fn head(&mut self) -> Result<Head<'a>> {
        let (name, mut dimensions) = (self.name()?, Vec::new());
        while self.token.text == "[" {
            if dimensions.len() == 2 {
                return Err(self.error("Minibex has no arrays of more than two dimensions"));
            }
            dimensions.push(self.between("[", "]", Self::expression)?);
        }
        Ok(Head { name, dimensions })
    }

    fn minibex_constant(&mut self) -> Result<()> {
        // A star lets a C++ program change the constant, as a setting can change any.
        self.eat("*");
        let head = self.head()?;
        let value =
            if self.eat("in") { self.expression() } else { self.after("=", Self::expression) };
        self.model.statements.push(Statement::Constant(head, value?));
        self.expect(";")
    }

    fn minibex_variables(&mut self) -> Result<()> {
        let mut unbounded: Option<Name<'a>> = None;
        loop {
            let (first, head) = (self.token, self.head()?);
            let domain = self.eat("in").then(|| self.expression()).transpose();
            let domain = domain.inspect_err(|_| self.declare_broken(first))?;
            if domain.is_none() {
                unbounded = unbounded.or(Some(head.name));
            } else if let Some(Name { text, span }) = unbounded.take() {
                let last = head.name.text;
                let text =
                    format!("`{text}` is unbounded: in Minibex only `{last}` gets the domain");
                self.report.warn(span, &text);
            }
            let variable = Variable { head, integer: false, domain, set: None, tolerance: None };
            self.model.statements.push(Statement::Variable(variable));
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    fn functions(&mut self) {
        while self.eat("function") {
            let first = self.token;
            if let Ok(function) = self.minibex_function() {
                self.model.statements.push(Statement::Function(function));
            } else {
                self.declare_broken(first);
                self.skip_to(|text, _| BLOCKS.contains(&text));
            }
        }
    }

    fn minibex_function(&mut self) -> Result<Function<'a>> {
        let (name, arguments) = (self.name()?, self.list("()", Self::head)?);
        let mut locals = Vec::new();
        while let Kind::Name = self.token.kind {
            locals.push((self.name()?, self.between("=", ";", Self::expression)?));
        }
        let result = self.after("return", Self::expression)?;
        self.eat(";");
        self.expect("end")?;
        Ok(Function { name, arguments, locals, result })
    }

    fn minibex_objective(&mut self) -> Result<()> {
        let sense = Name { text: "minimize", span: self.advance().span };
        let value = self.expression()?;
        self.model.statements.push(Statement::Objective(sense, value));
        self.eat(";");
        Ok(())
    }

    /// Constraints and loops, and the `end` after them.
    fn constraints(&mut self) -> Result<()> {
        self.eat(";");
        while !self.is_done() && self.token.text != "end" {
            self.recovering(Self::constraint_or_loop);
        }
        self.expect("end")
    }

    fn constraint_or_loop(&mut self) -> Result<()> {
        if self.eat("for") {
            return self.nested(Self::for_loop);
        }
        // A bracket at the start may enclose the first operand or the whole constraint.
        let brackets = if self.token.text == "(" { self.enclosing_brackets() } else { 0 };
        (0..brackets).try_for_each(|_| self.expect("("))?;
        let constraint = self.minibex_constraint()?;
        (0..brackets).try_for_each(|_| self.expect(")"))?;
        self.model.statements.push(constraint);
        let ends = self.eat(";") || self.token.text == "end";
        if ends { Ok(()) } else { Err(self.expected("`;` or an operator")) }
    }

    fn for_loop(&mut self) -> Result<()> {
        let before = self.model.statements.len();
        let mut head = self.iteration().and_then(|iteration| self.expect(";").map(|()| iteration));
        let outcome = match &mut head {
            Ok(iteration) => self.in_loop(iteration, Self::constraints),
            // The body is still read, so that its `end` is not taken for that of the block.
            Err(_) => {
                self.skip_to(|text, _| matches!(text, ";" | "end"));
                self.constraints()
            }
        };
        let body = self.model.statements.split_off(before);
        outcome?;
        self.model.statements.extend(head.map(|iteration| Statement::For(iteration, body)));
        self.eat(";");
        Ok(())
    }

    pub fn iteration(&mut self) -> Result<Iteration<'a>> {
        let index = self.name()?;
        let range = [self.after("=", Self::expression)?, self.after(":", Self::expression)?];
        Ok(Iteration { index, range, unrolled: false })
    }

    pub fn in_loop<T>(&mut self, iteration: &mut Iteration<'a>, body: fn(&mut Self) -> T) -> T {
        let before = self.loops.reasons_to_unroll;
        self.loops.indices.push(iteration.index.text);
        let body = body(self);
        self.loops.indices.pop();
        iteration.unrolled = self.loops.reasons_to_unroll > before;
        body
    }

    /// How many of the brackets ahead are still open at the constraint's relation.
    fn enclosing_brackets(&self) -> usize {
        let leading = 1 + self.beyond().take_while(|&text| text == "(").count();
        let (mut open, mut enclosing, mut before) = (leading, leading, "(");
        for text in self.beyond().skip(leading - 1) {
            match text {
                _ if enclosing == 0 => break,
                // After an operand `<` is a relation, and elsewhere it opens a ball.
                "<" if ["(", ",", ";", "+", "-", "*", "/", "^"].contains(&before) => open += 1,
                "(" | "[" => open += 1,
                "=" | "<" | ">" | "<=" | ">=" | "in" | "integer" if open == enclosing => break,
                ")" | "]" | ">" => open -= 1,
                _ => {}
            }
            enclosing = enclosing.min(open);
            before = text;
        }
        enclosing
    }

    fn minibex_constraint(&mut self) -> Result<Statement<'a>> {
        let start = self.token.span;
        if self.token.text == "integer" {
            self.loops.reasons_to_unroll += 1;
            return Ok(Statement::Integer(self.arguments(Some(1))?[0], self.since(start)));
        }
        if matches!(self.token.kind, Kind::Name) && self.beyond().next() == Some("=") {
            let (name, value) = (self.name()?, self.after("=", Self::expression)?);
            return Ok(Statement::Equate(name, value, self.since(start)));
        }
        let left = self.expression()?;
        let condition =
            match ["=", "<=", ">=", "<", ">", "in"].into_iter().find(|sign| self.eat(sign)) {
                Some("in") => {
                    // The interval becomes a range and no parameter, so only an index in it makes turns differ.
                    let (mentions, reasons_to_unroll) =
                        (self.loops.mentions, self.loops.reasons_to_unroll);
                    let interval = self.expression()?;
                    self.loops.reasons_to_unroll = reasons_to_unroll;
                    self.note_index_in_interval(mentions, self.model.expressions[interval].span);
                    Condition::Within(left, interval)
                }
                Some("=") => Condition::Relation(left, "==", self.expression()?),
                Some(sign) => Condition::Relation(left, sign, self.expression()?),
                None if self.token.text == "==" => {
                    return Err(self.error("write `=` for `==` in Minibex"));
                }
                None => return Err(self.expected("an operator, or a relation such as `= 0`")),
            };
        Ok(Statement::Holds(condition, self.since(start)))
    }
}
