//! Checks the text front end's errors, and its fingerprint against the macro's.

use crate::input::Input;
use icp_compiler::{Gap, Outcome, compile_text, compile_tokens};
use std::collections::BTreeMap;

pub fn check(text: &str) {
    let loaded = match compile_text(text, "S", &BTreeMap::new()) {
        Ok(tables) => tables,
        Err(errors) => {
            assert!(!errors.is_empty(), "{text} fails without a word");
            for error in errors {
                let range = error.place.range();
                assert!(text.get(range).is_some(), "{error:?} is not in {text}");
            }
            return;
        }
    };
    let Ok(stream) = text.parse() else { return };
    if let [Outcome::Compiled(_, compiled)] =
        &compile_tokens(&Input::read(stream).1, &|_, _| Gap::None)[..]
    {
        assert_eq!(compiled.tables.fingerprint, loaded.fingerprint, "{text}");
    }
}
