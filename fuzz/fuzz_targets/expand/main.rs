//! Fuzzes both front ends: no input may make one panic, overflow the stack, run away, write what is
//! not Rust, change the meaning of an expression, or differ from the other in fingerprint.

#![no_main]

#[path = "../../../icp-macros/src/emit/mod.rs"]
mod emit;
#[path = "../../../icp-macros/src/expand.rs"]
mod expand;
#[path = "../../../icp-macros/src/input.rs"]
mod input;

mod choices;
mod compound;
mod grammar;
mod meaning;
mod text;
mod tokens;

use choices::Choices;
use icp_compiler::Gap;
use quote::quote;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices::new(data);
    match choices.below(8) {
        0 => return meaning::check(&mut choices),
        1 => return compound::check(&mut choices),
        2 => return text::check(&String::from_utf8_lossy(&data[1..])),
        _ => {}
    }
    let damage = tokens::Damage::new(&mut choices);
    let words = damage.apply(&grammar::system(&mut choices));
    text::check(&words.replace('«', "(").replace('»', ")"));
    let Some(input) = tokens::read(&words) else { return };
    // These tokens have no positions, so each gap is the same.
    let gaps: [fn(_, _) -> Gap; 3] = [|_, _| Gap::Space, |_, _| Gap::Line, |_, _| Gap::None];
    let output = expand::expand(quote!(icp #input), choices.pick(&gaps));
    if let Err(error) = syn::parse2::<syn::File>(output.clone()) {
        panic!("{error}\ninput: {input}\noutput: {output}");
    }
});
