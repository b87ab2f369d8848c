//! The user's functions, and calls of them.
//!
//! Both solvers substitute a function's result for its call, so an argument or a local that the
//! result does not use need not be defined. In our language it must be, so it is left out.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::print::Piece::{self, Term, Text};
use super::print::list;
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Node, TermId};
use crate::foreign::Grammar;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, ExprKind, Function, Selection};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Signature {
    /// The shape of each argument, and whether the result uses it.
    arguments: Vec<(Shape, bool)>,
    result: Shape,
    differentiates: bool,
}

/// The function that is being translated.
pub struct Body {
    /// Earlier symbols are outside it.
    pub first_symbol: SymbolId,
    /// What the result depends on besides the arguments.
    depends: Depends,
    /// Whether it takes a derivative, itself or through a call.
    pub differentiates: bool,
}

impl<'a> Translator<'a> {
    pub fn function(&mut self, function: &'a Function<'a>) -> Result<()> {
        let (name, first_term) = (function.name, self.terms.end());
        let first_symbol = self.symbols.end();
        self.body = Some(Body { first_symbol, depends: Depends::Nothing, differentiates: false });
        let translated = self.scoped(|this| this.function_body(function));
        let body = self.body.take();
        let (arguments, result, shape) = translated?;

        let mut lets = std::mem::take(&mut self.pending);
        let used = self.used_symbols(result, &lets, first_term);
        lets.retain(|(local, _)| used.contains(local));
        let argument = |id: &SymbolId| (self.symbols[*id].layout.shape, used.contains(id));
        let signature = Signature {
            arguments: arguments.iter().map(argument).collect(),
            result: shape,
            differentiates: body.as_ref().is_some_and(|body| body.differentiates),
        };
        let depends = body.as_ref().map_or(Depends::Nothing, |body| body.depends);
        let id = self.declare(Symbol::scalar(name, Role::Function(signature.into()), depends))?;
        // RealPaver's `sgn` has this name in our language.
        if name.text == "sign" {
            self.symbols[id].name = self.fresh("sign");
        }

        let names = list("()", arguments.into_iter().map(Piece::Name), Text(" "));
        let head = [Text("fn "), Piece::Name(id)].into_iter().chain(names).chain([Text(" {")]);
        let head = Vec::from_iter(head);
        self.body = body;
        let written = match lets[..] {
            [] => {
                self.line(name.span, &[&head[..], &[Text(" "), Term(result), Text(" }")]].concat())
            }
            _ => self.block(name.span, &head, |this| {
                this.pending = lets;
                this.line(name.span, &[Term(result)])
            }),
        };
        self.body = None;
        written
    }

    fn function_body(&mut self, function: &Function<'a>) -> Result<(Vec<SymbolId>, TermId, Shape)> {
        let mut arguments = Vec::new();
        for head in &function.arguments {
            let layout = Layout::compact(self.dimensions(head)?.0.shape);
            let symbol = Symbol::new(head.name, Role::Argument, layout, Depends::Placeholder);
            arguments.push(self.declare(symbol)?);
        }
        for &(name, value) in &function.locals {
            self.define(name, Role::Value, value)?;
        }
        let value = self.value(function.result)?;
        let result = self.as_term(&value, self.span(function.result))?;
        Ok((arguments, result, value.shape()))
    }

    /// The symbols that a result uses, through its `lets` too. Terms before `first` are not looked into.
    fn used_symbols(
        &self,
        result: TermId,
        lets: &[(SymbolId, TermId)],
        first: TermId,
    ) -> FxHashSet<SymbolId> {
        let lets: FxHashMap<SymbolId, TermId> = lets.iter().copied().collect();
        let (mut open, mut seen, mut used) =
            (vec![result], FxHashSet::default(), FxHashSet::default());
        while let Some(term) = open.pop() {
            if term >= first && seen.insert(term) {
                open.extend(self.terms[term].node.operands());
                if let Node::Name(symbol) = self.terms[term].node {
                    used.insert(symbol);
                    open.extend(lets.get(&symbol));
                }
            }
        }
        used
    }

    /// Notes that a symbol is used, if that is inside a function and the symbol is from outside.
    pub fn mention_in_body(&mut self, id: SymbolId, span: Span) -> Result<()> {
        let Some(body) = self.body.as_mut().filter(|body| id < body.first_symbol) else {
            return Ok(());
        };
        let Symbol { depends, original, .. } = self.symbols[id];
        body.depends = body.depends.max(depends);
        if depends > Depends::Interval {
            let text = format!("a function cannot see `{}`: pass it as an argument", original.text);
            return self.report.refuse(span, text);
        }
        Ok(())
    }

    /// `base(…)`, which is a call or a selection.
    pub fn apply(&mut self, base: ExprId, inside: &[Selection], span: Span) -> Result<Value> {
        if let ExprKind::Name(text) = self.model.expressions[base].kind {
            let (found, is_minibex) = (self.find(text), self.model.grammar == Grammar::Minibex);
            match (found.map(|id| (id, &self.symbols[id].role)), text, inside) {
                (Some((id, Role::Function(signature))), ..) => {
                    return self.call(id, &Rc::clone(signature), inside, span);
                }
                // These two are not reserved, so that a file may have its own.
                (None, "cross", &[Selection::One(u), Selection::One(v)]) if is_minibex => {
                    let arguments = [self.value(u)?, self.value(v)?];
                    return self.cross(arguments, span);
                }
                (None, "trace", &[Selection::One(matrix)]) if is_minibex => {
                    return self.value(matrix).and_then(|matrix| self.trace(&matrix, span));
                }
                _ => {}
            }
        }
        let value = self.value(base)?;
        let is_number = matches!(value, Value::Scalar(_));
        let is_literal = matches!(self.model.expressions[base].kind, ExprKind::Number(_));
        if is_number && (is_literal || self.model.grammar == Grammar::RealPaver) {
            let text = "this is not a function: write `*` before the bracket to multiply";
            return self.report.refuse(self.span(base), text);
        }
        self.select(value, inside, 1, span)
    }

    fn call(
        &mut self,
        id: SymbolId,
        signature: &Signature,
        given: &[Selection],
        span: Span,
    ) -> Result<Value> {
        let (name, count) = (self.symbols[id].original.text, signature.arguments.len());
        if given.len() != count {
            let plural = if count == 1 { "" } else { "s" };
            return self.report.refuse(span, format!("`{name}` takes {count} argument{plural}"));
        }
        let argument = |(selection, &wanted): (&Selection, _)| match *selection {
            Selection::One(argument) => self.argument(argument, wanted),
            _ => self.report.refuse(span, format!("`{name}` is a function: it has no slices")),
        };
        let arguments: Vec<TermId> =
            given.iter().zip(&signature.arguments).map(argument).collect::<Result<_>>()?;
        if signature.differentiates {
            self.check_independent(name, &arguments, span)?;
        }
        self.mention_in_body(id, span)?;
        let call = self.call_term(id, arguments, span);
        Ok(match signature.result {
            SCALAR => Value::Scalar(call),
            shape if self.keeps_whole(shape) => Value::Whole(shape, call),
            shape => Value::View(self.hoist(call, Layout::compact(shape), span)),
        })
    }

    /// Its arguments stay on one line.
    pub fn call_term(&mut self, id: SymbolId, arguments: Vec<TermId>, span: Span) -> TermId {
        let function = Term(self.add(Node::Name(id), span));
        let arguments = list("()", arguments.into_iter().map(Term), Text(" "));
        self.add(Node::List([function].into_iter().chain(arguments).collect()), span)
    }

    fn argument(&mut self, argument: ExprId, (shape, is_used): (Shape, bool)) -> Result<TermId> {
        let (span, lets) = (self.span(argument), self.pending.len());
        let value = self.value(argument)?;
        if value.shape() != shape {
            let [wanted, found] = [shape, value.shape()].map(describe);
            return self.report.refuse(span, format!("expected {wanted}, found {found}"));
        }
        if !is_used {
            self.pending.truncate(lets);
            return Ok(self.whole(0, span));
        }
        self.as_term(&value, span)
    }
}
