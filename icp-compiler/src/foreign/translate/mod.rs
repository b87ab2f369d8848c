//! From the tree to the text of our language.
//!
//! Each expression becomes a [`Value`](array::Value): a matrix of terms, which are scalar
//! expressions of our language. Loops, sums and functions stay as they are, so the text grows with
//! the file and not with its expansion.

mod array;
mod condition;
mod constraint;
mod declaration;
mod exact;
mod expression;
mod function;
mod index;
mod interval;
mod iteration;
mod jump;
mod print;
mod product;
mod symbol;
mod term;

pub(super) use exact::Exact;
pub(super) use symbol::is_reserved;

use super::output::Output;
use super::report::{Report, Reported, Result, Span};
use super::syntax::ast::{ExprId, Model, Operator, Statement};
use super::{Parameter, Translation, Variable, limits};
use crate::source::Message;
use symbol::{Role, SymbolId, Symbols};
use term::{TermId, Terms};

struct Translator<'a> {
    model: &'a Model<'a>,
    report: Report,
    symbols: Symbols<'a>,
    terms: Terms<'a>,
    /// The `let`s that must be written before whatever is being translated.
    pending: Vec<(SymbolId, TermId)>,
    output: Output,
    variables: Vec<Variable>,
    parameters: Vec<Parameter>,
    /// The function that is being translated, if any.
    body: Option<function::Body>,
    jumps: jump::Jumps,
    /// How many of the enclosing loops are unrolled.
    unrolled: usize,
    steps_left: usize,
    depth: usize,
    /// The operations of the chains being translated, the next one last. Sharing one stack saves an
    /// allocation for each sum and product.
    expression_links: Vec<(Operator, ExprId, Span)>,
    /// The same stack for the chains that are being written.
    term_links: Vec<(Operator, TermId)>,
}

pub(super) fn translate(
    model: &Model<'_>,
    report: Report,
) -> std::result::Result<Translation, Vec<Message>> {
    let mut translator = Translator {
        model,
        report,
        symbols: Symbols::new(&model.names),
        terms: Terms::default(),
        pending: Vec::new(),
        output: Output::default(),
        variables: Vec::new(),
        parameters: Vec::new(),
        body: None,
        jumps: jump::Jumps::default(),
        unrolled: 0,
        steps_left: limits::STEPS + limits::STEPS_PER_OPERATION * model.expressions.len(),
        depth: 0,
        expression_links: Vec::new(),
        term_links: Vec::new(),
    };
    let outcome =
        translator.prepare_jumps().and_then(|()| translator.statements(&model.statements));
    let outcome = outcome.and_then(|()| translator.settle_integers());
    translator.finish(outcome)
}

impl<'a> Translator<'a> {
    /// Goes on after an error, to find the others.
    fn statements(&mut self, statements: &'a [Statement<'a>]) -> Result<()> {
        let mut outcome = Ok(());
        for statement in statements {
            if self.report.is_stopped() {
                break;
            }
            let (symbols, terms) = (self.symbols.len(), self.terms.len());
            if let Err(reported) = self.statement(statement) {
                outcome = Err(reported);
                self.pending.clear();
                self.expression_links.clear();
                self.term_links.clear();
                if let Some(name) = statement.declared_name() {
                    self.symbols.declare_broken(name);
                }
            }
            // Only a symbol can refer to a term once its statement is written.
            if self.symbols.len() == symbols {
                self.terms.truncate(terms);
            }
        }
        outcome
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        match *statement {
            Statement::Constant { ref head, value } => self.constant(head, value),
            Statement::Variable(ref variable) => self.variable(variable),
            Statement::Alias { name, value } => self.alias(name, value),
            Statement::Function(ref function) => self.function(function),
            Statement::Objective { sense, value, span } => self.objective(sense, value, span),
            Statement::Relation { left, comparison, right, span } => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.relation(&left, comparison, &right, span)
            }
            Statement::Equate { name, value, span } => self.equate(name, value, span),
            Statement::Within { value, interval, span } => self.within(value, interval, span),
            Statement::Implication { ref pair, span } => self.implication(pair, span),
            Statement::Table { span, .. } | Statement::Piecewise { span, .. } => {
                self.alternatives(statement, span)
            }
            Statement::Integer { value, span } => self.integer(value, span),
            Statement::For { ref iteration, ref body } => self.for_loop(iteration, body),
            Statement::Broken(_) => Err(Reported),
        }
    }

    fn finish(mut self, outcome: Result<()>) -> std::result::Result<Translation, Vec<Message>> {
        if self.report.errors.is_empty() && self.variables.is_empty() {
            self.report.add_error(Message::unplaced("the model has no variables"));
        }
        if outcome.is_err() || !self.report.errors.is_empty() {
            return Err(self.report.into_messages());
        }
        // A misspelt variable on the left of `=` would otherwise lose its equation without a word.
        for symbol in self.symbols.iter().filter(|s| matches!(s.role, Role::Temporary) && !s.used) {
            let name = symbol.original.text;
            let text = format!(
                "`{name}` is not declared, so this is no equation: it defines `{name}`, \
                 which is never used"
            );
            self.report.warn(symbol.original.span, &text);
        }
        let (text, places) = self.output.finish(&self.parameters);
        let warnings = self.report.into_messages();
        let (variables, parameters) = (self.variables, self.parameters);
        Ok(Translation { text, variables, float_bounds: Vec::new(), parameters, warnings, places })
    }

    /// Pays for work before it is done.
    #[inline]
    fn spend(&mut self, steps: usize, span: Span) -> Result<()> {
        let Some(left) = self.steps_left.checked_sub(steps) else {
            let text = "the model is too large once its vectors and loops are written out";
            return Err(self.report.stop(span, text));
        };
        self.steps_left = left;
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
