//! wasm-bindgen-test, with its attribute under the name `test`.
//!
//! Rust's own harness cannot print in WebAssembly, and the first failure would end it. A test program
//! depends on this crate under the name that the attribute's expansion uses, and starts with
//! `#[macro_use] extern crate wasm_bindgen_test`. That replaces `#[test]` in all its modules.

#![cfg(target_family = "wasm")]

pub use wasm_bindgen_test::{wasm_bindgen_test as test, *};
