//! From text to a tree, by the grammar of each language.

pub(super) mod ast;
mod expression;
mod lexer;
mod minibex;
mod parser;
mod realpaver;

use super::Grammar;
use super::report::Report;
use crate::source::{Message, Source};
use ast::{Model, Statement};
use parser::Parser;

/// A statement with an error is reported and left out, so the rest can still be checked.
pub(super) fn parse<'a>(text: &'a str, grammar: Grammar, report: &mut Report) -> Model<'a> {
    let mut model = Model { grammar, ..Model::default() };
    let mut parser = Parser::new(text, &mut model, report);
    let _reported = match grammar {
        Grammar::Minibex => parser.minibex_file(),
        Grammar::RealPaver => parser.realpaver_file(),
    };
    model
}

/// Gives a constant the value that the source of its name spells. Messages about that value point
/// at the constant's name.
pub(super) fn replace_constant<'a>(model: &mut Model<'a>, source: &'a Source, report: &mut Report) {
    let (name, first) = (source.name(), model.expressions.0.len());
    let mut own_report = Report::default();
    let mut parser = Parser::new(source.text(), model, &mut own_report);
    let parsed = parser.expression().and_then(|value| match parser.token.text {
        "" => Ok(value),
        _ => Err(parser.expected("an operator")),
    });
    let constant = model.statements.iter_mut().find_map(|statement| match statement {
        Statement::Constant(head, value) if head.name.text == name => Some((head.name.span, value)),
        _ => None,
    });
    let Some((span, value)) = constant else {
        // After an error, the constant may be in a statement that was left out.
        if report.errors.iter().all(|error| error.range.is_none()) {
            report.add_error(Message::unplaced(format!("there is no constant `{name}` to set")));
        }
        return;
    };
    model.expressions.0[first..].iter_mut().for_each(|expression| expression.span = span);
    *value = parsed.unwrap_or(*value);
    for error in own_report.errors {
        report.error(span, format!("in the value set for `{name}`: {}", error.text));
    }
    for warning in own_report.warnings {
        report.warn(span, &format!("in the value set for `{name}`: {}", warning.text));
    }
}
