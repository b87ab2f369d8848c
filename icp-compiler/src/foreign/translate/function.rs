//! The user's functions, and calls of them.
//!
//! Both solvers substitute a function's result for its call, so an argument or a local that the
//! result does not use need not be defined. In our language it must be, so it is left out.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Node, TermId};
use crate::foreign::Grammar;
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, ExprKind, Function, Name, Selection};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Signature {
    arguments: Vec<Argument>,
    result: Shape,
    /// What the result depends on besides the arguments.
    depends: Depends,
}

struct Argument {
    shape: Shape,
    used: bool,
}

/// The function that is being translated.
pub struct Body {
    /// Earlier symbols are outside it.
    pub first_symbol: SymbolId,
    depends: Depends,
}

impl<'a> Translator<'a> {
    pub(super) fn function(&mut self, function: &'a Function<'a>) -> Result<()> {
        let outside = Symbol::new(function.name, Role::Broken, Layout::SCALAR, Depends::Nothing);
        let scope = self.symbols.open_scope();
        self.body = Some(Body { first_symbol: self.symbols.next_id(), depends: Depends::Nothing });
        let first_term = self.terms.len();
        let translated = self.function_body(function);
        self.symbols.close_scope(scope);
        let body = self.body.take();
        let (arguments, result, shape) = translated?;
        let id = self.declare(outside)?;
        // RealPaver's `sgn` has this name in our language.
        if function.name.text == "sign" {
            self.symbols[id].name = self.symbols.fresh("sign");
        }

        let mut lets = std::mem::take(&mut self.pending);
        let used = self.used_symbols(result, &lets, first_term);
        lets.retain(|(local, _)| used.contains(local));
        let argument =
            |id| Argument { shape: self.symbols[id].layout.shape, used: used.contains(&id) };
        self.symbols[id].role = Role::Function(Rc::new(Signature {
            arguments: arguments.iter().copied().map(argument).collect(),
            result: shape,
            depends: body.as_ref().map_or(Depends::Nothing, |body| body.depends),
        }));
        self.body = body;
        let written = self.write_function(id, &arguments, &lets, result);
        self.body = None;
        written
    }

    fn function_body(
        &mut self,
        function: &'a Function<'a>,
    ) -> Result<(Vec<SymbolId>, TermId, Shape)> {
        let mut arguments = Vec::new();
        for head in &function.arguments {
            let layout = Layout::compact(self.dimensions(head)?.0.shape);
            let symbol = Symbol::new(head.name, Role::Value, layout, Depends::Placeholder);
            arguments.push(self.declare(symbol)?);
        }
        for &(name, value) in &function.locals {
            self.define(name, Role::Value, value)?;
        }
        let value = self.value(function.result)?;
        let result = self.as_term(&value, self.model[function.result].span)?;
        Ok((arguments, result, value.shape()))
    }

    /// One sweep down the function's terms finds them all, since operands come before their term.
    fn used_symbols(
        &self,
        result: TermId,
        lets: &[(SymbolId, TermId)],
        first_term: usize,
    ) -> FxHashSet<SymbolId> {
        let lets: FxHashMap<SymbolId, TermId> = lets.iter().copied().collect();
        let mut live = vec![false; self.terms.len() - first_term];
        let mut used = FxHashSet::default();
        let keep = |live: &mut [bool], term: TermId| {
            if let Some(offset) = (term.0 as usize).checked_sub(first_term) {
                live[offset] = true;
            }
        };
        keep(&mut live, result);
        for offset in (0..live.len()).rev() {
            if !live[offset] {
                continue;
            }
            let node = &self.terms[TermId((first_term + offset) as u32)].node;
            node.for_each_operand(|operand| keep(&mut live, operand));
            if let Node::Name(symbol) = node {
                used.insert(*symbol);
                lets.get(symbol).into_iter().for_each(|&value| keep(&mut live, value));
            }
        }
        used
    }

    fn write_function(
        &mut self,
        id: SymbolId,
        arguments: &[SymbolId],
        lets: &[(SymbolId, TermId)],
        result: TermId,
    ) -> Result<()> {
        let names: Vec<&str> = arguments.iter().map(|&id| self.symbols[id].name.as_str()).collect();
        let head = format!("fn {}({}) {{", self.symbols[id].name, names.join(", "));
        let span = self.symbols[id].original.span;
        self.output.enter(Section::Functions);
        if lets.is_empty() {
            return self.line(span, |this| this.write(&[&head, " "], result, " }"));
        }
        let head = |this: &mut Self| {
            this.output.push(&head);
            Ok(())
        };
        self.block(span, head, |this| {
            this.pending = lets.to_vec();
            this.line(span, |this| this.write(&[], result, ""))
        })
    }

    /// Notes that a symbol is used, if that is inside a function and the symbol is from outside.
    pub(super) fn mention_in_body(&mut self, id: SymbolId, span: Span) -> Result<()> {
        let Some(body) = self.body.as_mut().filter(|body| id < body.first_symbol) else {
            return Ok(());
        };
        let Symbol { depends, original, .. } = self.symbols[id];
        body.depends = body.depends.max(depends);
        if depends > Depends::Interval {
            let text = format!("a function cannot see `{}`: pass it as an argument", original.text);
            return Err(self.report.error(span, text));
        }
        Ok(())
    }

    /// `base(…)`, which is a call or a selection.
    pub(super) fn apply(
        &mut self,
        base: ExprId,
        inside: &[Selection],
        span: Span,
    ) -> Result<Value> {
        if let ExprKind::Name(text) = self.model[base].kind
            && let Some(id) = self.symbols.find(text)
            && let Role::Function(signature) = &self.symbols[id].role
        {
            return self.call(id, &Rc::clone(signature), inside, Name { text, span });
        }
        let value = self.value(base)?;
        let is_number = matches!(value, Value::Scalar(_));
        let is_literal = matches!(self.model[base].kind, ExprKind::Number(_));
        if is_number && (is_literal || self.model.grammar == Grammar::RealPaver) {
            let text = "this is not a function: write `*` before the bracket to multiply";
            return Err(self.report.error(self.model[base].span, text));
        }
        self.select(value, inside, 1, span)
    }

    fn call(
        &mut self,
        id: SymbolId,
        signature: &Signature,
        given: &[Selection],
        Name { text: name, span }: Name<'_>,
    ) -> Result<Value> {
        let count = signature.arguments.len();
        if given.len() != count {
            let plural = if count == 1 { "" } else { "s" };
            return Err(self
                .report
                .error(span, format!("`{name}` takes {count} argument{plural}")));
        }
        let mut terms = Vec::with_capacity(count);
        for (selection, wanted) in given.iter().zip(&signature.arguments) {
            let Selection::One(argument) = *selection else {
                return Err(self
                    .report
                    .error(span, format!("`{name}` is a function: it has no slices")));
            };
            terms.push(self.argument(argument, wanted)?);
        }
        if let Some(body) = &mut self.body {
            body.depends = body.depends.max(signature.depends);
        }
        let call = self.terms.add_depending(Node::Call(id, terms.into()), signature.depends, span);
        Ok(match signature.result {
            SCALAR => Value::Scalar(call),
            shape => Value::View(self.hoist(call, Layout::compact(shape), span)),
        })
    }

    fn argument(&mut self, argument: ExprId, wanted: &Argument) -> Result<TermId> {
        let (span, lets) = (self.model[argument].span, self.pending.len());
        let value = self.value(argument)?;
        if value.shape() != wanted.shape {
            let [wanted, found] = [wanted.shape, value.shape()].map(describe);
            return Err(self.report.error(span, format!("expected {wanted}, found {found}")));
        }
        if !wanted.used {
            self.pending.truncate(lets);
            return Ok(self.terms.whole(0, span));
        }
        self.as_term(&value, span)
    }
}
