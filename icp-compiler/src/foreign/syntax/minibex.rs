//! The blocks and statements of Minibex.

use super::ast::{ExprId, Function, Head, Iteration, Name, Sense, Statement, Variable};
use super::lexer::Kind;
use super::parser::{Parser, unary_function};
use crate::foreign::report::{Result, Span};

/// The words of structure have three spellings, and the rest have one.
pub fn keyword(word: &str) -> Option<&str> {
    Some(match word {
        "constants" | "Constants" | "CONSTANTS" => "constants",
        "variables" | "Variables" | "VARIABLES" => "variables",
        "parameters" | "Parameters" | "PARAMETERS" => "parameters",
        "function" | "Function" | "FUNCTION" => "function",
        "return" | "Return" | "RETURN" => "return",
        "minimize" | "Minimize" | "MINIMIZE" => "minimize",
        "constraints" | "Constraints" | "CONSTRAINTS" => "constraints",
        "for" | "For" | "FOR" => "for",
        "begin" | "Begin" | "BEGIN" => "begin",
        "end" | "End" | "END" => "end",
        "in" | "integer" | "pi" | "oo" | "inf" | "mid" | "sup" | "sum" => word,
        "min" | "max" | "pow" | "atan2" | "sign" | "chi" | "diff" => word,
        _ => return unary_function(word),
    })
}

fn opens_block(word: &str) -> bool {
    matches!(
        word,
        "constants" | "variables" | "parameters" | "function" | "minimize" | "constraints"
    )
}

/// Whether the keyword cannot start an operand.
pub fn is_structure(word: &str) -> bool {
    opens_block(word) || matches!(word, "return" | "for" | "begin" | "end" | "in" | "integer")
}

/// What decides whether the loops and sums around a place are unrolled.
#[derive(Default)]
pub struct Loops<'a> {
    pub indices: Vec<&'a str>,
    /// How often an index has been mentioned so far.
    pub mentions: usize,
    /// How many things so far need a translation of their own in each turn.
    pub particulars: usize,
}

type Statements<'a> = Vec<Statement<'a>>;

impl<'a> Parser<'a, '_> {
    pub fn minibex_file(&mut self) -> Statements<'a> {
        let mut statements = Vec::new();
        // A block out of order ends the reading: without it, the rest would only cause more errors.
        self.blocks(&mut statements).ok();
        statements
    }

    fn blocks(&mut self, out: &mut Statements<'a>) -> Result<()> {
        if self.eat("constants") {
            self.declarations(out, Self::minibex_constant);
        }
        self.functions(out);
        self.expect("variables")?;
        self.declarations(out, Self::minibex_variables);
        self.functions(out);
        if self.token.text == "minimize" {
            self.recovering(out, Self::minibex_objective);
            if self.is_done() {
                return Ok(());
            }
        }
        self.expect("constraints")?;
        self.constraints(out)?;
        if self.is_done() { Ok(()) } else { Err(self.expected("nothing after the last `end`")) }
    }

    /// After an error, declares the statement's name as broken and moves to the next statement.
    fn recovering(
        &mut self,
        out: &mut Statements<'a>,
        statement: fn(&mut Self, &mut Statements<'a>) -> Result<()>,
    ) {
        let first = self.token;
        if statement(self, out).is_ok() {
            return;
        }
        if first.kind == Kind::Name {
            out.push(Statement::Broken(Name { text: first.text, span: first.span }));
        }
        if self.token.span == first.span {
            self.advance();
        }
        let joins_rows = self.brackets_close();
        self.skip_to(|this, in_brackets| match this.token.text {
            ";" => !in_brackets || !joins_rows,
            word => opens_block(word) || matches!(word, "end" | "for"),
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

    fn declarations(
        &mut self,
        out: &mut Statements<'a>,
        declaration: fn(&mut Self, &mut Statements<'a>) -> Result<()>,
    ) {
        while !self.is_done() && !opens_block(self.token.text) {
            self.recovering(out, declaration);
        }
    }

    fn head(&mut self) -> Result<Head<'a>> {
        let (name, mut dimensions) = (self.name()?, Vec::new());
        while self.token.text == "[" {
            if dimensions.len() == 2 {
                return Err(self.error("Minibex has no arrays of more than two dimensions"));
            }
            self.advance();
            dimensions.push(self.expression()?);
            self.expect("]")?;
        }
        Ok(Head { name, dimensions })
    }

    fn minibex_constant(&mut self, out: &mut Statements<'a>) -> Result<()> {
        // A star lets a C++ program change the constant, as a setting can change any.
        self.eat("*");
        let head = self.head()?;
        if !self.eat("in") {
            self.expect("=")?;
        }
        let value = self.expression()?;
        out.push(Statement::Constant { head, value });
        self.expect(";")
    }

    fn minibex_variables(&mut self, out: &mut Statements<'a>) -> Result<()> {
        let mut unbounded: Option<Name<'a>> = None;
        loop {
            let head = self.head()?;
            let name = head.name;
            let domain = self.eat("in").then(|| self.expression()).transpose();
            let domain = domain.inspect_err(|_| out.push(Statement::Broken(name)))?;
            if domain.is_none() {
                unbounded = unbounded.or(Some(name));
            } else if let Some(Name { text, span }) = unbounded.take() {
                let last = name.text;
                let text =
                    format!("`{text}` is unbounded: in Minibex only `{last}` gets the domain");
                self.report.warn(span, &text);
            }
            out.push(Statement::Variable(Variable {
                head,
                integer: false,
                domain,
                tolerance: None,
            }));
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    fn functions(&mut self, out: &mut Statements<'a>) {
        while self.eat("function") {
            let function = self.name().and_then(|name| {
                self.minibex_function(name).inspect_err(|_| out.push(Statement::Broken(name)))
            });
            if let Ok(function) = function {
                out.push(Statement::Function(function));
            } else {
                self.skip_to(|this, _| opens_block(this.token.text));
            }
        }
    }

    fn minibex_function(&mut self, name: Name<'a>) -> Result<Function<'a>> {
        self.expect("(")?;
        let arguments = self.list(Self::head)?;
        self.expect(")")?;
        let mut locals = Vec::new();
        while self.token.kind == Kind::Name {
            let local = self.name()?;
            self.expect("=")?;
            locals.push((local, self.expression()?));
            self.expect(";")?;
        }
        self.expect("return")?;
        let result = self.expression()?;
        self.eat(";");
        self.expect("end")?;
        Ok(Function { name, arguments, locals, result })
    }

    fn minibex_objective(&mut self, out: &mut Statements<'a>) -> Result<()> {
        let span = self.advance().span;
        let value = self.expression()?;
        out.push(Statement::Objective { sense: Sense::Minimize, value, span });
        self.eat(";");
        Ok(())
    }

    /// Constraints and loops, and the `end` after them.
    fn constraints(&mut self, out: &mut Statements<'a>) -> Result<()> {
        self.eat(";");
        while !self.is_done() && self.token.text != "end" {
            self.recovering(out, Self::constraint_or_loop);
        }
        self.expect("end")
    }

    fn constraint_or_loop(&mut self, out: &mut Statements<'a>) -> Result<()> {
        if self.eat("for") {
            return self.nested(|this| this.for_loop(out));
        }
        out.push(self.minibex_constraint()?);
        if self.eat(";") || self.token.text == "end" {
            return Ok(());
        }
        Err(self.expected("`;` or an operator"))
    }

    fn for_loop(&mut self, out: &mut Statements<'a>) -> Result<()> {
        let mut body = Vec::new();
        match self.iteration().and_then(|iteration| self.expect(";").map(|()| iteration)) {
            Ok(mut iteration) => {
                self.in_loop(&mut iteration, |this| this.constraints(&mut body))?;
                out.push(Statement::For { iteration, body });
            }
            // The body is still read, so that its `end` is not taken for that of the block.
            Err(_) => {
                self.skip_to(|this, _| matches!(this.token.text, ";" | "end"));
                self.constraints(&mut body)?;
            }
        }
        self.eat(";");
        Ok(())
    }

    pub(super) fn iteration(&mut self) -> Result<Iteration<'a>> {
        let index = self.name()?;
        self.expect("=")?;
        let first = self.expression()?;
        self.expect(":")?;
        Ok(Iteration { index, first, last: self.expression()?, unrolled: false })
    }

    pub(super) fn in_loop<T>(
        &mut self,
        iteration: &mut Iteration<'a>,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let before = self.loops.particulars;
        self.loops.indices.push(iteration.index.text);
        let body = body(self);
        self.loops.indices.pop();
        iteration.unrolled = self.loops.particulars > before;
        body
    }

    /// A bracket at the start may enclose the first operand or the whole constraint.
    fn minibex_constraint(&mut self) -> Result<Statement<'a>> {
        let brackets = if self.token.text == "(" { self.enclosing_brackets() } else { 0 };
        (0..brackets).try_for_each(|_| self.expect("("))?;
        let constraint = self.bare_constraint()?;
        (0..brackets).try_for_each(|_| self.expect(")"))?;
        Ok(constraint)
    }

    /// How many of the brackets ahead are still open at the constraint's relation.
    fn enclosing_brackets(&self) -> usize {
        let leading = 1 + self.beyond().take_while(|&text| text == "(").count();
        let (mut open, mut enclosing, mut before) = (leading, leading, "(");
        for text in self.beyond().skip(leading - 1) {
            // After an operand `<` is a relation, and elsewhere it opens a ball.
            let opens_ball =
                text == "<" && ["(", ",", ";", "+", "-", "*", "/", "^"].contains(&before);
            match text {
                _ if enclosing == 0 => break,
                _ if opens_ball => open += 1,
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

    fn bare_constraint(&mut self) -> Result<Statement<'a>> {
        let start = self.token.span;
        if self.eat("integer") {
            self.loops.particulars += 1;
            let value = self.arguments(1..=1)?[0];
            return Ok(Statement::Integer { value, span: self.since(start) });
        }
        if self.token.kind == Kind::Name && self.beyond().next() == Some("=") {
            let name = self.name()?;
            self.advance();
            let value = self.expression()?;
            return Ok(Statement::Equate { name, value, span: self.since(start) });
        }
        let left = self.expression()?;
        let comparison = match self.token.text {
            "=" => "==",
            "<=" => "<=",
            ">=" => ">=",
            "<" => "<",
            ">" => ">",
            "in" => return self.within(start, left),
            "==" => return Err(self.error("write `=` for `==` in Minibex")),
            _ => return Err(self.expected("an operator, or a relation such as `= 0`")),
        };
        self.advance();
        let right = self.expression()?;
        Ok(Statement::Relation { left, comparison, right, span: self.since(start) })
    }

    /// The interval becomes a range and no parameter, so only an index in it makes turns differ.
    fn within(&mut self, start: Span, value: ExprId) -> Result<Statement<'a>> {
        self.advance();
        let (mentions, particulars) = (self.loops.mentions, self.loops.particulars);
        let interval = self.expression()?;
        self.loops.particulars = particulars;
        self.note_index_in_interval(mentions, self.model[interval].span);
        Ok(Statement::Within { value, interval, span: self.since(start) })
    }
}
