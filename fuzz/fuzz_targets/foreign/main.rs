//! Translates and loads Minibex and RealPaver: models written from their grammars, some of them
//! damaged, and raw text. It fails on a panic, a stack overflow, a timeout, a message that is placed
//! outside the file, or a translation that is not made of Rust's tokens or compiles only with its
//! arrays written out.

#![no_main]

mod checks;
mod grammar;
mod rules;

use checks::{check_messages, check_translation};
use icp_compiler::foreign::{Language, translate, written_out};
use icp_compiler::source::{Severity, Source};
use icp_compiler::{compile_text, load};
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
            if translation.has_arrays
                && let Some(entries) = written_out(source.text(), setting.as_slice())
            {
                check_written_out(&translation.text, &entries);
            }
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

/// The text with whole arrays has the same parameters, which come first, and compiles if the other does.
fn check_written_out(whole: &str, entries: &str) {
    let is_parameter = |line: &&str| line.starts_with("param ");
    assert!(whole.lines().take_while(is_parameter).eq(entries.lines().take_while(is_parameter)));
    let compiles = |text| compile_text(text, "Model", &BTreeMap::new()).is_ok();
    assert!(compiles(whole) || !compiles(entries), "{whole}");
}
