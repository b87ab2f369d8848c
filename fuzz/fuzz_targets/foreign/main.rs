//! Translates and loads Minibex and RealPaver: models written from their grammars, some of them
//! damaged, and raw text. It fails on a panic, a stack overflow, a timeout, a message that is placed
//! outside the file, or a translation that is not made of Rust's tokens.

#![no_main]

mod grammar;

use icp_compiler::foreign::{Language, Setting, Translation, translate};
use icp_compiler::load;
use icp_compiler::source::{Message, Severity, Source};
use proc_macro2::TokenStream;
use std::collections::BTreeMap;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&mode, rest)) = bytes.split_first() else { return };
    let language = if mode & 1 == 0 { Language::Minibex } else { Language::RealPaver };
    let written = (mode & 6 != 0).then(|| grammar::model(language, rest, mode & 6 == 2));
    let file = written.as_ref().map_or(rest, String::as_bytes);
    let Ok(source) = Source::from_bytes("model", file) else { return };
    let value = ["1", "3", "[1, 2]", "-"][usize::from(mode >> 3 & 3)];
    let setting = (mode >> 5 == 7).then_some(Setting { name: "n", value });
    match translate(&source, language, setting.as_slice()) {
        Ok(translation) => {
            check_translation(&source, &translation);
            if let Err(messages) = load(&source, "Model", Some(language), &BTreeMap::new()) {
                check_messages(&source, &messages);
            }
        }
        Err(messages) => {
            assert!(messages.iter().any(|message| message.severity == Severity::Error));
            check_messages(&source, &messages);
        }
    }
});

fn check_translation(source: &Source, translation: &Translation) {
    check_messages(source, &translation.warnings);
    let text = &translation.text;
    text.parse::<TokenStream>().unwrap();
    let declared = |keyword| text.lines().filter(|line| line.starts_with(keyword)).count();
    assert_eq!(declared("var "), translation.variables.len());
    assert_eq!(declared("param "), translation.parameters.len());
    for parameter in &translation.parameters {
        assert_eq!(parameter.values.len(), parameter.dimensions.iter().product());
    }
    let last = text.rfind(';').unwrap();
    assert!(source.text().get(translation.places.original(last..last + 1).unwrap()).is_some());
}

fn check_messages(source: &Source, messages: &[Message]) {
    for range in messages.iter().filter_map(|message| message.range.clone()) {
        assert!(source.text().get(range).is_some());
    }
    assert_eq!(source.render(messages).is_empty(), messages.is_empty());
}
