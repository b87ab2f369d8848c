//! Reading files: their encodings, the foreign languages, and the messages about them.

mod arrays;
mod encodings;
mod errors;
mod intervals;
mod limits;
mod minibex;
mod nl;
mod realpaver;
mod rendering;
mod settings;

use icp_compiler::foreign::{Language, Setting, Translation, translate};
use icp_compiler::source::{Message, Severity, Source};

fn attempt(
    language: Language,
    model: &str,
    settings: &[Setting<'_>],
) -> Result<Translation, Vec<Message>> {
    translate(&Source::from_text("model", model).unwrap(), language, settings)
}

#[track_caller]
fn minibex(model: &str) -> Translation {
    attempt(Language::Minibex, model, &[]).unwrap()
}

#[track_caller]
fn realpaver(model: &str) -> Translation {
    attempt(Language::RealPaver, model, &[]).unwrap()
}

/// The text on one line.
fn flat(translation: &Translation) -> String {
    translation.text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What the constraints become, given Minibex variables that are declared on one line each.
#[track_caller]
fn constraints(variables: &str, constraints: &str) -> String {
    let text = flat(&minibex(&format!("variables {variables}; constraints {constraints} end")));
    text.rsplit_once(" in ..; ").unwrap().1.to_owned()
}

/// The piece of the model that a message points at, and the message.
fn quoted<'a>(model: &'a str, message: &Message) -> (&'a str, String) {
    (message.range.clone().map_or("", |range| &model[range]), message.text.clone())
}

#[track_caller]
fn errors<'a>(language: Language, model: &'a str) -> Vec<(&'a str, String)> {
    let messages = attempt(language, model, &[]).unwrap_err();
    let errors = messages.iter().filter(|message| message.severity == Severity::Error);
    errors.map(|error| quoted(model, error)).collect()
}

#[track_caller]
fn assert_only(messages: &[(&str, String)], place: &str, words: &str) {
    let matches = matches!(messages, [(at, text)] if *at == place && text.contains(words));
    assert!(matches, "wanted {words:?} at {place:?}, got {messages:?}");
}

#[track_caller]
fn assert_error(language: Language, model: &str, place: &str, words: &str) {
    assert_only(&errors(language, model), place, words);
}

#[track_caller]
fn assert_warning(language: Language, model: &str, place: &str, words: &str) {
    let warnings = attempt(language, model, &[]).unwrap().warnings;
    assert_only(&warnings.iter().map(|w| quoted(model, w)).collect::<Vec<_>>(), place, words);
}
