//! From text to a tree, by the grammar of each language.

pub(super) mod ast;
mod lexer;
mod minibex;
mod minibex_constraint;
mod minibex_expression;
mod parser;
mod realpaver;
mod realpaver_expression;

use super::Grammar;
use super::report::Report;
use crate::source::Message;
use ast::{Model, Statement};
use lexer::Kind;
use parser::Parser;

/// A statement with an error is reported and left out, so the rest can still be checked.
pub(super) fn parse<'a>(text: &'a str, grammar: Grammar, report: &mut Report) -> Model<'a> {
    let mut model = Model::new(grammar);
    let mut parser = Parser::new(text, &mut model, report);
    model.statements = match grammar {
        Grammar::Minibex => parser.minibex_file(),
        Grammar::RealPaver => parser.realpaver_file(),
    };
    model
}

/// Gives a constant the value that `text` spells. Messages about it point at the constant's name.
pub(super) fn replace_constant<'a>(
    model: &mut Model<'a>,
    name: &str,
    text: &'a str,
    report: &mut Report,
) {
    let (first, mut own_report) = (model.expressions.len(), Report::default());
    let mut parser = Parser::new(text, model, &mut own_report);
    let parsed = parser.expression().and_then(|value| match parser.token.kind {
        Kind::End => Ok(value),
        _ => Err(parser.expected("an operator")),
    });
    let constant = model.statements.iter_mut().find_map(|statement| match statement {
        Statement::Constant { head, value } if head.name.text == name => Some((head.name, value)),
        _ => None,
    });
    let Some((constant, value)) = constant else {
        // After an error, the constant may be in a statement that was left out.
        if report.errors.iter().all(|error| error.range.is_none()) {
            report.add_error(Message::unplaced(format!("there is no constant `{name}` to set")));
        }
        return;
    };
    model.expressions[first..].iter_mut().for_each(|expression| expression.span = constant.span);
    *value = parsed.unwrap_or(*value);
    for error in own_report.errors {
        report.error(constant.span, format!("in the value set for `{name}`: {}", error.text));
    }
    for warning in own_report.warnings {
        report.warn(constant.span, &format!("in the value set for `{name}`: {}", warning.text));
    }
}
