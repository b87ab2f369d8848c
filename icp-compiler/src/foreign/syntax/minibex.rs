//! The blocks and declarations of Minibex.

use super::ast::{Function, Head, Name, Sense, Statement, Variable};
use super::lexer::Kind;
use super::parser::{Parser, unary_function};
use crate::foreign::report::Result;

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

pub type Statements<'a> = Vec<Statement<'a>>;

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
    pub(super) fn recovering(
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
                set: Vec::new(),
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
}
