//! The two functions of Minibex that jump at zero, `chi` and `sign`.

use super::Translator;
use super::array::{Layout, Value};
use super::exact::Exact;
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Node, TermId};
use crate::foreign::Grammar;
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprKind, Name};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Jumps {
    /// The function that stands for `chi`, if the model needs one.
    chi: Option<SymbolId>,
    /// Whether the model has a `sign` that may be anything from -1 to 1 at zero, as IBEX's is.
    has_signs: bool,
    /// Those of the constraint being written, each with the name for its value at zero, or with
    /// none where it is known not to be there.
    signs: FxHashMap<TermId, Option<String>>,
}

impl Translator<'_> {
    /// IBEX needs all three arguments of `chi` defined, as a call of ours does.
    pub(super) fn prepare_jumps(&mut self) -> Result<()> {
        let first_use = |wanted: &str| {
            let mut all = self.model.expressions.iter();
            all.find(|e| matches!(e.kind, ExprKind::Builtin(name, _) if name == wanted))
                .map(|e| e.span)
        };
        self.jumps.has_signs =
            self.model.grammar == Grammar::Minibex && first_use("sign").is_some();
        let Some(span) = first_use("chi") else { return Ok(()) };
        let symbol =
            Symbol::new(Name { text: "chi", span }, Role::Value, Layout::SCALAR, Depends::Nothing);
        self.jumps.chi = Some(self.symbols.add(symbol, "chi".to_owned()));
        self.output.enter(Section::Functions);
        self.line(span, |this| {
            this.output.push("fn chi(a, b, c) { if a <= 0 { b } else { c } }");
            Ok(())
        })
    }

    pub(super) fn chi(&mut self, arguments: &[TermId], span: Span) -> Value {
        let function = self.jumps.chi.expect("it is declared before any statement");
        Value::Scalar(self.terms.add(Node::Call(function, arguments.into()), span))
    }

    fn may_vanish(&self, term: TermId) -> bool {
        self.terms[term].exact.is_none_or(|value| value == Exact::ZERO)
    }

    /// The signs in some terms, with their arguments. Names and sums are not looked into.
    fn signs_in(&self, terms: &[TermId]) -> Vec<(TermId, TermId)> {
        let mut open = terms.to_vec();
        let mut seen = FxHashSet::default();
        let mut signs = Vec::new();
        while let Some(term) = open.pop() {
            match self.terms[term].node {
                _ if !seen.insert(term) => continue,
                Node::Sum(_) => continue,
                Node::Builtin("sign", argument, None) if self.may_vanish(argument) => {
                    signs.push((term, argument))
                }
                _ => {}
            }
            self.terms[term].node.for_each_operand(|operand| open.push(operand));
        }
        signs.sort_by_key(|&(sign, _)| sign.0);
        signs
    }

    /// Writes a constraint on some `terms`. Where a sign in them is at zero, it need only hold for
    /// some value of that sign.
    pub(super) fn constraint_line(
        &mut self,
        terms: &[TermId],
        span: Span,
        content: &dyn Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let signs = if self.jumps.has_signs { self.signs_in(terms) } else { Vec::new() };
        if signs.is_empty() {
            return self.line(span, content);
        }
        self.write_pending()?;
        self.jumps.signs = signs.iter().map(|&(sign, _)| (sign, None)).collect();
        let outcome = self.write_by_cases(&signs, span, content);
        self.jumps.signs.clear();
        outcome
    }

    fn write_by_cases(
        &mut self,
        signs: &[(TermId, TermId)],
        span: Span,
        content: &dyn Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let head = |this: &mut Self| {
            for (number, &(_, argument)) in signs.iter().enumerate() {
                this.write(&[if number == 0 { "if " } else { "&& " }], argument, " != 0 ")?;
            }
            this.output.push("{");
            Ok(())
        };
        self.block(span, head, |this| {
            this.line(span, content)?;
            this.output.depth -= 1;
            this.output.start_line();
            this.output.push("} else {\n");
            this.output.depth += 1;
            let names = Vec::from_iter(signs.iter().map(|_| this.symbols.fresh("sign")));
            this.line(span, |this| {
                for (&(sign, _), name) in signs.iter().zip(names) {
                    this.output.push_all(&["exists ", &name, " in -1..=1 { "]);
                    this.jumps.signs.insert(sign, Some(name));
                }
                content(this)?;
                this.output.push(&" }".repeat(signs.len()));
                Ok(())
            })
        })
    }

    pub(super) fn print_sign(&mut self, sign: TermId, argument: TermId) -> Result<()> {
        match self.jumps.signs.get(&sign).cloned() {
            Some(Some(name)) => {
                self.write(&["(if "], argument, " == 0 { ")?;
                return self.write(&[&name, " } else { sign("], argument, ") })");
            }
            None if self.jumps.has_signs && self.may_vanish(argument) => {
                let text = "at 0, IBEX lets `sign` be anything from -1 to 1: icp does so only where \
                            it stands in a constraint itself, and here takes 0";
                self.report.warn(self.terms[sign].span, text);
            }
            _ => {}
        }
        self.write(&["sign("], argument, ")")
    }
}
