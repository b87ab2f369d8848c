//! Writes lines and terms, with the brackets that our precedence needs and no others.

use super::Translator;
use super::symbol::{Role, SymbolId};
use super::term::{Ends, Node, TermId};
use crate::foreign::output::{Level, literal};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::Operator;
use Piece::*;
use std::rc::Rc;

/// A part of a line or of a term.
#[derive(Clone, Copy)]
pub enum Piece {
    Text(&'static str),
    /// A space, or a line break if the line is long.
    Gap,
    Break,
    Name(SymbolId),
    Term(TermId),
    /// A term, in brackets if it binds more loosely than this.
    Operand(TermId, Level),
    Range(Ends),
    Let(SymbolId, TermId),
    /// The place for a variable's type, which a later `integer(…)` may fill.
    TypeOf(SymbolId),
}

impl Piece {
    pub fn terms(&self) -> Ends {
        match *self {
            Term(term) | Operand(term, _) | Let(_, term) => [Some(term), None],
            Range(ends) => ends,
            _ => [None; 2],
        }
    }
}

/// Some items with a comma and then `space` between them, in a pair of brackets.
pub fn list(
    brackets: &'static str,
    items: impl IntoIterator<Item = Piece>,
    space: Piece,
) -> impl Iterator<Item = Piece> {
    let inside = items.into_iter().flat_map(move |item| [Text(","), space, item]).skip(2);
    [Text(&brackets[..1])].into_iter().chain(inside).chain([Text(&brackets[1..])])
}

fn level(node: &Node<'_>) -> Level {
    match node {
        Node::Binary(Operator::Add | Operator::Subtract, ..) => Level::Sum,
        Node::Binary(Operator::Power, ..) => Level::Power,
        Node::Binary(..) | Node::Negate(_) => Level::Product,
        _ => Level::Atom,
    }
}

impl Translator<'_> {
    /// Writes a line, after the `let`s that it needs.
    pub fn line(&mut self, span: Span, pieces: &[Piece]) -> Result<()> {
        self.write_pending()?;
        let start = self.output.start_line();
        self.write(pieces)?;
        self.output.end_line(start, span);
        Ok(())
    }

    /// `head` ends with the opening brace.
    pub fn block(
        &mut self,
        span: Span,
        head: &[Piece],
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.line(span, head)?;
        self.output.depth += 1;
        let outcome = body(self);
        self.output.close_block("}\n");
        outcome
    }

    pub fn write_pending(&mut self) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending).into_iter();
        pending.try_for_each(|(id, value)| {
            self.line(self.symbols[id].original.span, &[Let(id, value)])
        })
    }

    /// A constant as an expression that needs no declarations.
    pub fn closed_text(&mut self, term: TermId) -> Result<String> {
        let start = self.output.len();
        self.output.closed = true;
        let outcome = self.print(term, Level::Sum);
        self.output.closed = false;
        outcome.map(|()| self.output.split_off(start))
    }

    pub fn write(&mut self, pieces: &[Piece]) -> Result<()> {
        for &piece in pieces {
            match piece {
                Text(text) => self.output.push(text),
                Gap => self.output.gap(),
                Break => self.output.break_line(),
                Name(id) => self.output.push(&self.symbols[id].name),
                Term(term) => self.print(term, Level::Sum)?,
                Operand(term, least) => self.print(term, least)?,
                Range([lower, upper]) => {
                    self.write(lower.map(Term).as_slice())?;
                    self.output.push(if upper.is_some() { "..=" } else { ".." });
                    self.write(upper.map(Term).as_slice())?;
                }
                Let(id, value) => {
                    self.write(&[Text("let "), Name(id), Text(" = "), Term(value), Text(";")])?
                }
                TypeOf(id) => {
                    self.symbols[id].role = Role::Variable(self.output.len(), <_>::default())
                }
            }
        }
        Ok(())
    }

    fn print(&mut self, term: TermId, least: Level) -> Result<()> {
        let span = self.terms[term].span;
        self.report.check_length(self.output.bytes(), span)?;
        self.deeper(span, |this| {
            if let Some(definition) = this.terms[term].definition.filter(|_| this.output.closed) {
                return this.print(definition, least);
            }
            let (start, is_loose) = (this.output.len(), level(&this.terms[term].node) < least);
            this.output.push(if is_loose { "(" } else { "" });
            this.print_node(term)?;
            this.output.push(if is_loose { ")" } else { "" });
            this.output.mark(start, span);
            Ok(())
        })
    }

    fn print_node(&mut self, term: TermId) -> Result<()> {
        let atom = |term| Operand(term, Level::Atom);
        match self.terms[term].node {
            Node::Number(number) => self.output.push(&literal(number)),
            Node::Whole(value) => self.output.push(&value.to_string()),
            Node::Pi => self.output.push("PI"),
            Node::Name(id) => self.print_name(id, self.terms[term].span)?,
            Node::Entry(array, index) => {
                self.write(&[atom(array), Text("["), Term(index), Text("]")])?
            }
            Node::Negate(a) if matches!(self.terms[a].node, Node::Negate(_)) => {
                self.write(&[Text("-"), atom(a)])?
            }
            Node::Negate(a) => self.write(&[Text("-"), Operand(a, Level::Product)])?,
            Node::Binary(Operator::Power, a, b) => self.write(&[atom(a), Text("^"), atom(b)])?,
            Node::Binary(..) => self.print_chain(term)?,
            Node::Builtin("sign", a, None) => self.print_sign(term, a)?,
            Node::Builtin(name, a, None) => {
                self.write(&[Text(name), Text("("), Term(a), Text(")")])?
            }
            Node::Builtin(name, a, Some(b)) => {
                self.write(&[Text(name), Text("("), Term(a), Text(", "), Term(b), Text(")")])?
            }
            Node::List(ref pieces) | Node::Sum(ref pieces) => self.write(&Rc::clone(pieces))?,
            Node::Interval(ends, number) => {
                let number = number.map_or_else(|| self.declare_interval(term), Ok)?;
                self.terms[term].node = Node::Interval(ends, Some(number));
                self.output.push(&self.translation.parameters[number as usize].name);
            }
        }
        Ok(())
    }

    fn print_name(&mut self, id: SymbolId, span: Span) -> Result<()> {
        if self.output.closed && !matches!(self.symbols[id].role, Role::Index) {
            let construct = "a call, or a sum over an array, in the bound of an interval constant";
            return Err(self.report.unsupported(span, construct));
        }
        if let Role::Parameter = self.symbols[id].role {
            self.declare_parameter(id)?;
        }
        self.write(&[Name(id)])
    }

    /// Walks down the left operands in a loop, so that a sum may have any length.
    fn print_chain(&mut self, mut term: TermId) -> Result<()> {
        let (own, mut links) = (level(&self.terms[term].node), Vec::new());
        while let node @ &Node::Binary(operator, left, right) = &self.terms[term].node
            && level(node) == own
        {
            links.push((operator, right));
            term = left;
        }
        self.print(term, own)?;
        for (operator, right) in links.into_iter().rev() {
            match operator {
                Operator::Add => self.write(&[Gap, Text("+ "), Operand(right, Level::Product)]),
                Operator::Subtract => {
                    self.write(&[Gap, Text("- "), Operand(right, Level::Product)])
                }
                Operator::Multiply => self.write(&[Text(" * "), Operand(right, Level::Power)]),
                _ => self.write(&[Text(" / "), Operand(right, Level::Power)]),
            }?;
        }
        Ok(())
    }
}
