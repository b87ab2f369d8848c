//! From the tree to the text of our language.
//!
//! Each expression becomes a [`Value`](array::Value), which has a shape and is made of terms of our
//! language. Arrays, loops, sums and functions stay as they are, so the text grows with the file and
//! not with its expansion.

mod array;
mod constraint;
mod declaration;
mod derivative;
pub(super) mod exact;
mod expression;
mod function;
mod index;
mod interval;
mod iteration;
mod print;
mod product;
mod sign;
mod symbol;
mod term;

use super::output::{Output, Section};
use super::report::{Report, Reported, Result, Span};
use super::syntax::ast::{Expr, ExprKind, Model, Name, Statement};
use super::{Grammar, Translation, limits};
use crate::source::Message;
use print::Piece::{self, Text};
use rustc_hash::FxHashMap;
use symbol::{Names, Role, Symbol, SymbolId, Symbols};
use term::{Depends, TermId, Terms};

/// The two choices that are made for a whole file.
#[derive(Clone, Copy)]
struct Reading {
    /// Whether operations on arrays are written entry by entry. That text is part of the stored
    /// format, through [`written_out`](super::written_out), and must not change.
    by_entries: bool,
    /// Whether `trace` is the sum of the diagonal, and not the diagonal itself as it is to IBEX.
    sums_traces: bool,
}

struct Translator<'a> {
    model: &'a Model<'a>,
    report: &'a mut Report,
    reading: Reading,
    symbols: Symbols<'a>,
    names: Names<'a>,
    terms: Terms<'a>,
    /// The `let`s that must be written before whatever is being translated.
    pending: Vec<(SymbolId, TermId)>,
    output: Output,
    /// The variables and parameters so far.
    translation: Translation,
    /// The function that is being translated, if any.
    body: Option<function::Body>,
    /// Whether the model has a `sign` that may be anything from -1 to 1 at zero, as IBEX's is.
    has_signs: bool,
    /// Those of the constraint being written, each with the name for its value at zero, or with
    /// none where it is known not to be there.
    signs: FxHashMap<TermId, Option<SymbolId>>,
    /// How many of the enclosing loops are unrolled.
    unrolled: usize,
    steps_left: usize,
    depth: usize,
}

pub(super) fn translate(
    model: &Model<'_>,
    by_entries: bool,
    report: &mut Report,
) -> Result<Translation> {
    // The file's own names would hide ours.
    let by_entries =
        by_entries || ["dot", "transpose"].iter().any(|name| model.names.contains(name));
    let (mut reading, mut second) = (Reading { by_entries, sums_traces: false }, report.clone());
    let mut outcome = read(model, reading, report);
    // Where the diagonal does not fit, IBEX refuses the file, and only the sum can be meant.
    let is_trace = |e: &Expr<'_>| matches!(e.kind, ExprKind::Name("trace"));
    if outcome.is_err() && model.expressions.0.iter().any(is_trace) {
        reading.sums_traces = true;
        if let Ok(summed) = read(model, reading, &mut second) {
            (outcome, *report) = (Ok(summed), second);
        }
    }
    let (whole, reading) = (outcome?, Reading { by_entries: true, ..reading });
    // A saved report lists the parameters in the order that they have with the arrays written out.
    if whole.has_arrays
        && !whole.parameters.is_empty()
        && let Ok(written_out) = read(model, reading, &mut Report::default())
        && written_out.parameters != whole.parameters
    {
        return Ok(written_out);
    }
    Ok(whole)
}

fn read(model: &Model<'_>, reading: Reading, report: &mut Report) -> Result<Translation> {
    let first_call = |wanted: &str| {
        let mut all = model.expressions.0.iter();
        all.find(|e| matches!(e.kind, ExprKind::Builtin(name, _) if name == wanted))
    };
    let has_signs = model.grammar == Grammar::Minibex && first_call("sign").is_some();
    let mut translator = Translator {
        model,
        report,
        // A sign has a value of its own in the constraint of each entry.
        reading: Reading { by_entries: reading.by_entries || has_signs, ..reading },
        symbols: Symbols::default(),
        names: Names::default(),
        terms: Terms::default(),
        pending: Vec::new(),
        output: Output::default(),
        translation: Translation::default(),
        body: None,
        has_signs,
        signs: FxHashMap::default(),
        unrolled: 0,
        steps_left: limits::STEPS + limits::STEPS_PER_OPERATION * model.expressions.0.len(),
        depth: 0,
    };
    first_call("chi").map_or(Ok(()), |call| translator.define_chi(call.span))?;
    translator.statements(&model.statements)?;
    translator.settle_integers()?;
    translator.finish()
}

impl<'a> Translator<'a> {
    /// IBEX needs all three arguments of `chi` defined, as a call of ours does.
    fn define_chi(&mut self, span: Span) -> Result<()> {
        self.declare(Symbol::scalar(Name { text: "chi", span }, Role::Value, Depends::Nothing))?;
        self.output.enter(Section::Functions);
        self.line(span, &[Text("fn chi(a, b, c) { if a <= 0 { b } else { c } }")])
    }

    /// Goes on after an error, to find the others.
    fn statements(&mut self, statements: &'a [Statement<'a>]) -> Result<()> {
        let mut outcome = Ok(());
        for statement in statements {
            if self.report.is_stopped() {
                break;
            }
            let (symbols, terms) = (self.symbols.end(), self.terms.0.len());
            if let Err(reported) = self.statement(statement).and_then(|()| self.write_pending()) {
                outcome = Err(reported);
                self.pending.clear();
                if let Some(name) =
                    statement.declared_name().filter(|name| self.find(name.text).is_none())
                {
                    self.bind(Symbol::scalar(name, Role::Broken, Depends::Nothing));
                }
            }
            // Only a symbol can refer to a term once its statement is written.
            if self.symbols.end() == symbols {
                self.terms.0.truncate(terms);
            }
        }
        outcome
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        self.output.enter(match statement {
            Statement::Constant(..) => Section::Constants,
            Statement::Variable(_) => Section::Variables,
            Statement::Alias(..) => Section::Aliases,
            Statement::Function(_) => Section::Functions,
            Statement::Objective(..) => Section::Objective,
            _ => Section::Constraints,
        });
        match *statement {
            Statement::Constant(ref head, value) => self.constant(head, value),
            Statement::Variable(ref variable) => self.variable(variable),
            Statement::Alias(name, value) => self.define(name, Role::Value, value),
            Statement::Function(ref function) => self.function(function),
            Statement::Objective(sense, value) => {
                let value = Piece::Term(self.scalar(value)?);
                self.line(sense.span, &[Text(sense.text), Text(" "), value, Text(";")])
            }
            Statement::Holds(ref condition, span) => self.require(condition, span),
            Statement::Equate(name, value, span) => self.equate(name, value, span),
            Statement::Implication(ref guard, ref body, span) => {
                self.implication(guard, body, span)
            }
            Statement::Integer(value, span) => self.require_integer(value, span),
            Statement::For(ref iteration, ref body) => self.for_loop(iteration, body),
            Statement::Broken(_) => Err(Reported),
        }
    }

    fn finish(self) -> Result<Translation> {
        if !self.report.errors.is_empty() {
            return Err(Reported);
        }
        if self.translation.variables.is_empty() {
            return Err(self.report.add_error(Message::unplaced("the model has no variables")));
        }
        // A misspelt variable on the left of `=` would otherwise lose its equation without a word.
        for symbol in self.symbols.0.iter().filter(|symbol| matches!(symbol.role, Role::Temporary))
        {
            let name = symbol.original.text;
            let text = format!(
                "`{name}` is not declared, so this is no equation: it defines `{name}`, \
                 which is never used"
            );
            self.report.warn(symbol.original.span, &text);
        }
        Ok(self.output.finish(self.translation))
    }

    /// Pays for work before it is done.
    fn spend(&mut self, steps: usize, span: Span) -> Result<()> {
        let text = "the model is too large once its vectors and loops are written out";
        self.steps_left =
            self.steps_left.checked_sub(steps).ok_or_else(|| self.report.stop(span, text))?;
        Ok(())
    }

    /// Every recursion over expressions and terms passes through here.
    #[inline]
    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1, span)?;
        if self.depth == limits::DEPTH {
            return Err(self.report.exceeded(span, "the depth of operations", limits::DEPTH));
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }
}
