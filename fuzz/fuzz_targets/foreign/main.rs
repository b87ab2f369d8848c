//! Translates and loads Minibex and RealPaver: models written from their grammars, some of them
//! damaged, and raw text. It fails on a panic, a stack overflow, a timeout, a message that is placed
//! outside the file, or a translation that is not made of Rust's tokens or compiles only with its
//! arrays written out.

#![no_main]

mod checks;
mod grammar;
mod rules;

use checks::{check_messages, check_translation};
use icp_compiler::foreign::{Language, translate};
use icp_compiler::load;
use icp_compiler::source::{Severity, Source};
use std::collections::BTreeMap;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&mode, rest)) = bytes.split_first() else { return };
    let language = if mode & 1 == 0 { Language::Minibex } else { Language::RealPaver };
    let written = (mode & 6 != 0).then(|| grammar::model(language, rest, mode & 6 == 2));
    let file = written.as_ref().map_or(rest, String::as_bytes);
    let Ok(source) = Source::from_bytes("model", file) else { return };
    let value = ["1", "3", "[1, 2]", "-"][usize::from(mode >> 3 & 3)];
    let setting = (mode >> 5 == 7).then_some(("n", value));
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
