//! Minibex's `sign`, which at zero may be anything from -1 to 1.

use super::Translator;
use super::array::Layout;
use super::print::Piece::{self, Name, Term, Text};
use super::term::{Depends, Node, TermId};
use crate::foreign::report::{Result, Span};
use num_traits::Zero;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

impl Translator<'_> {
    fn may_vanish(&self, term: TermId) -> bool {
        self.terms[term].exact.is_none_or(|value| value.is_zero())
    }

    /// The signs in a constraint, with their arguments. Names, ranges and sums are not looked into.
    pub fn signs_in(&self, constraint: &[Piece]) -> BTreeMap<TermId, TermId> {
        let side = |piece: &Piece| if let Term(term) = *piece { Some(term) } else { None };
        let mut open = Vec::from_iter(constraint.iter().filter_map(side));
        let (mut seen, mut signs) = (FxHashSet::default(), BTreeMap::new());
        while let Some(term) = open.pop() {
            match self.terms[term].node {
                _ if !seen.insert(term) => continue,
                Node::Sum(_) => continue,
                Node::Builtin("sign", a, None) if self.may_vanish(a) => _ = signs.insert(term, a),
                _ => {}
            }
            open.extend(self.terms[term].node.operands());
        }
        signs
    }

    /// Where one of its `signs` is at zero, a constraint need only hold for some value of that sign.
    pub fn write_by_cases(
        &mut self,
        signs: &BTreeMap<TermId, TermId>,
        constraint: &[Piece],
        span: Span,
    ) -> Result<()> {
        self.write_pending()?;
        self.signs = signs.keys().map(|&sign| (sign, None)).collect();
        let tests =
            signs.values().flat_map(|&argument| [Text("&& "), Term(argument), Text(" != 0 ")]);
        let head = [Text("if ")].into_iter().chain(tests.skip(1)).chain([Text("{")]);
        let outcome = self.block(span, &Vec::from_iter(head), |this| {
            this.line(span, constraint)?;
            this.output.close_block("} else {\n");
            this.output.depth += 1;
            let mut opening = Vec::new();
            for &sign in signs.keys() {
                let value = this.auxiliary("sign", Layout::SCALAR, Depends::Variable, span);
                opening.extend([Text("exists "), Name(value), Text(" in -1..=1 { ")]);
                this.signs.insert(sign, Some(value));
            }
            this.line(span, &[&opening, constraint, &vec![Text(" }"); signs.len()]].concat())
        });
        self.signs.clear();
        outcome
    }

    pub fn print_sign(&mut self, sign: TermId, argument: TermId) -> Result<()> {
        let plain = [Text("sign("), Term(argument), Text(")")];
        match self.signs.get(&sign) {
            Some(&Some(value)) => {
                let at_zero = [Text("(if "), Term(argument), Text(" == 0 { "), Name(value)];
                return self.write(
                    &[&at_zero[..], &[Text(" } else { ")], &plain, &[Text(" })")]].concat(),
                );
            }
            None if self.has_signs && self.may_vanish(argument) => {
                let text = "at 0, IBEX lets `sign` be anything from -1 to 1: icp does so only where \
                            it stands in a constraint itself, and here takes 0";
                self.report.warn(self.terms[sign].span, text);
            }
            _ => {}
        }
        self.write(&plain)
    }
}
