//! Fuzzes the macro: no input may make it panic, overflow the stack, run away, write what is not
//! Rust, or change the meaning of an expression.

#![no_main]

#[path = "../../../icp-macros/src/check/mod.rs"]
mod check;
#[path = "../../../icp-macros/src/decompose.rs"]
mod decompose;
#[path = "../../../icp-macros/src/diagnostics.rs"]
mod diagnostics;
#[path = "../../../icp-macros/src/differentiate.rs"]
mod differentiate;
#[path = "../../../icp-macros/src/emit/mod.rs"]
mod emit;
#[path = "../../../icp-macros/src/expand.rs"]
mod expand;
#[path = "../../../icp-macros/src/limits.rs"]
mod limits;
#[path = "../../../icp-macros/src/lower/mod.rs"]
mod lower;
#[path = "../../../icp-macros/src/program.rs"]
mod program;
#[path = "../../../icp-macros/src/syntax/mod.rs"]
mod syntax;

mod choices;
mod grammar;
mod meaning;
mod tokens;

use choices::Choices;
use quote::quote;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices::new(data);
    if choices.below(4) == 0 {
        return meaning::check(&mut choices);
    }
    let damage = tokens::Damage::new(&mut choices);
    let words = damage.apply(&grammar::system(&mut choices));
    let Some(input) = tokens::read(&words) else { return };
    let output = expand::expand(quote!(icp #input));
    if let Err(error) = syn::parse2::<syn::File>(output.clone()) {
        panic!("{error}\ninput: {input}\noutput: {output}");
    }
});
