//! Writes lines and terms, with the brackets that our precedence needs and no others.

use super::Translator;
use super::symbol::{Role, SymbolId};
use super::term::{Ends, Node, Sum, TermId};
use crate::foreign::limits;
use crate::foreign::output::{Level, literal};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::Operator;
use std::rc::Rc;

impl Level {
    fn of(node: &Node<'_>) -> Self {
        match node {
            Node::Binary(Operator::Add | Operator::Subtract, ..) => Self::Sum,
            Node::Binary(Operator::Multiply | Operator::Divide, ..) | Node::Negate(_) => {
                Self::Product
            }
            Node::Binary(Operator::Power, ..) => Self::Power,
            _ => Self::Atom,
        }
    }
}

impl Translator<'_> {
    /// Writes a line, after the `let`s that it needs.
    pub(super) fn line(
        &mut self,
        span: Span,
        content: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.write_pending()?;
        self.output.start_line();
        let start = self.output.len();
        content(self)?;
        self.output.mark(start, span);
        self.output.push("\n");
        Ok(())
    }

    /// `head` ends with the opening brace.
    pub(super) fn block(
        &mut self,
        span: Span,
        head: impl FnOnce(&mut Self) -> Result<()>,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.line(span, head)?;
        self.output.depth += 1;
        let outcome = body(self);
        self.output.depth -= 1;
        self.output.start_line();
        self.output.push("}\n");
        outcome
    }

    pub(super) fn write_pending(&mut self) -> Result<()> {
        std::mem::take(&mut self.pending).into_iter().try_for_each(|(id, value)| {
            self.line(self.symbols[id].original.span, |this| this.write_let(id, value))
        })
    }

    fn write_let(&mut self, id: SymbolId, value: TermId) -> Result<()> {
        self.output.push_all(&["let ", &self.symbols[id].name]);
        self.write(&[" = "], value, ";")
    }

    pub(super) fn write(&mut self, before: &[&str], term: TermId, after: &str) -> Result<()> {
        self.output.push_all(before);
        self.print(term, Level::Sum)?;
        self.output.push(after);
        Ok(())
    }

    pub(super) fn write_range(&mut self, [lower, upper]: Ends, after: &str) -> Result<()> {
        lower.map_or(Ok(()), |lower| self.print(lower, Level::Sum))?;
        if let Some(upper) = upper {
            return self.write(&["..="], upper, after);
        }
        self.output.push_all(&["..", after]);
        Ok(())
    }

    /// A constant as an expression that needs no declarations.
    pub(super) fn closed_text(&mut self, term: TermId) -> Result<String> {
        let start = self.output.len();
        self.output.closed = true;
        let outcome = self.print(term, Level::Sum);
        self.output.closed = false;
        outcome.map(|()| self.output.split_off(start))
    }

    /// Writes a term, in brackets if it binds more loosely than `least`.
    fn print(&mut self, term: TermId, least: Level) -> Result<()> {
        let span = self.terms[term].span;
        if self.output.bytes() > limits::TEXT {
            return Err(self.report.exceeded(span, "the length of the translation", limits::TEXT));
        }
        self.deeper(span, |this| {
            if let Some(definition) = this.terms[term].definition.filter(|_| this.output.closed) {
                return this.print(definition, least);
            }
            let start = this.output.len();
            if Level::of(&this.terms[term].node) < least {
                this.output.push("(");
                this.print_node(term)?;
                this.output.push(")");
            } else {
                this.print_node(term)?;
            }
            this.output.mark(start, span);
            Ok(())
        })
    }

    fn print_node(&mut self, term: TermId) -> Result<()> {
        match self.terms[term].node {
            Node::Number(number) => self.output.push(&literal(number)),
            Node::Whole(value) => self.output.push(&value.to_string()),
            Node::Pi => self.output.push("PI"),
            Node::Name(id) => return self.print_name(id, term),
            Node::Entry(array, index) => return self.print_entry(array, index),
            Node::Negate(operand) => return self.print_negation(operand),
            Node::Binary(Operator::Power, base, exponent) => {
                return self.print_power(base, exponent);
            }
            Node::Binary(..) => return self.print_chain(term),
            Node::Builtin("sign", argument, None) => return self.print_sign(term, argument),
            Node::Builtin(name, first, second) => return self.print_builtin(name, first, second),
            Node::Call(id, ref arguments) => {
                let arguments = Rc::clone(arguments);
                return self
                    .print_name(id, term)
                    .and_then(|()| self.print_list("(", &arguments, ")"));
            }
            Node::Array(ref entries) => return self.print_list("[", &Rc::clone(entries), "]"),
            Node::Sum(ref sum) => return self.print_sum(&Rc::clone(sum)),
            Node::Interval(ends, number) => return self.print_interval(term, ends, number),
        }
        Ok(())
    }

    fn print_name(&mut self, id: SymbolId, term: TermId) -> Result<()> {
        if self.output.closed && !matches!(self.symbols[id].role, Role::Index) {
            let construct = "a call, or a sum over an array, in the bound of an interval constant";
            return Err(self.report.unsupported(self.terms[term].span, construct));
        }
        if let Role::Parameter { declared: false } = self.symbols[id].role {
            self.declare_parameter(id)?;
        }
        self.output.push(&self.symbols[id].name);
        Ok(())
    }

    fn print_interval(&mut self, term: TermId, ends: Ends, number: Option<u32>) -> Result<()> {
        let number = number.map_or_else(|| self.declare_interval(term), Ok)?;
        self.terms[term].node = Node::Interval(ends, Some(number));
        self.output.push(&self.parameters[number as usize].name);
        Ok(())
    }

    fn print_entry(&mut self, array: TermId, index: TermId) -> Result<()> {
        self.print(array, Level::Atom)?;
        self.write(&["["], index, "]")
    }

    fn print_negation(&mut self, operand: TermId) -> Result<()> {
        self.output.push("-");
        let is_negation = matches!(self.terms[operand].node, Node::Negate(_));
        self.print(operand, if is_negation { Level::Atom } else { Level::Product })
    }

    fn print_power(&mut self, base: TermId, exponent: TermId) -> Result<()> {
        self.print(base, Level::Atom)?;
        self.output.push("^");
        self.print(exponent, Level::Atom)
    }

    /// Walks down the left operands in a loop, so that a sum may have any length.
    fn print_chain(&mut self, mut term: TermId) -> Result<()> {
        let level = Level::of(&self.terms[term].node);
        let outer = self.term_links.len();
        while let node @ &Node::Binary(operator, left, right) = &self.terms[term].node
            && Level::of(node) == level
        {
            self.term_links.push((operator, right));
            term = left;
        }
        self.print(term, level)?;
        while self.term_links.len() > outer
            && let Some((operator, right)) = self.term_links.pop()
        {
            if level == Level::Sum {
                self.output.gap();
                self.output.push(if operator == Operator::Add { "+ " } else { "- " });
                self.print(right, Level::Product)?;
            } else {
                self.output.push(if operator == Operator::Multiply { " * " } else { " / " });
                self.print(right, Level::Power)?;
            }
        }
        Ok(())
    }

    fn print_builtin(&mut self, name: &str, first: TermId, second: Option<TermId>) -> Result<()> {
        self.output.push(name);
        match second {
            Some(second) => self.print_list("(", &[first, second], ")"),
            None => self.print_list("(", &[first], ")"),
        }
    }

    /// Arguments stay on one line, and each row of a matrix starts its own.
    fn print_list(&mut self, open: &str, items: &[TermId], close: &str) -> Result<()> {
        self.output.push(open);
        for (number, &item) in items.iter().enumerate() {
            if number > 0 {
                self.output.push(",");
                match self.terms[item].node {
                    _ if open == "(" => self.output.push(" "),
                    Node::Array(_) => self.output.break_line(),
                    _ => self.output.gap(),
                }
            }
            self.print(item, Level::Sum)?;
        }
        self.output.push(close);
        Ok(())
    }

    fn print_sum(&mut self, sum: &Sum) -> Result<()> {
        self.output.push_all(&["sum(", &self.symbols[sum.index].name, " in "]);
        self.write_range(sum.range.map(Some), ", ")?;
        if sum.lets.is_empty() {
            return self.write(&[], sum.term, ")");
        }
        self.output.push("{ ");
        for &(id, value) in &sum.lets {
            self.write_let(id, value)?;
            self.output.gap();
        }
        self.write(&[], sum.term, " })")
    }
}
