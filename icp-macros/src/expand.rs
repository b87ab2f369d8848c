//! The stages, in order.

use crate::emit::Emitter;
use crate::input::Input;
use icp_compiler::{Gap, Outcome};
use proc_macro2::{Span, TokenStream};

pub(crate) fn expand(stream: TokenStream, gap: fn(Span, Span) -> Gap) -> TokenStream {
    let mut stream = stream.into_iter();
    let Some(icp) = stream.next() else { return TokenStream::new() };
    let (input, tokens) = Input::read(stream.collect());
    let emit = |outcome| match outcome {
        Outcome::Compiled(header, compiled) => {
            Emitter::new(&input, &header).map(|emitter| emitter.system(&icp, &compiled))
        }
        Outcome::Failed(Some(header), errors) => {
            Emitter::new(&input, &header).map(|emitter| emitter.stub(&errors))
        }
        Outcome::Failed(None, errors) => Ok(input.errors(&errors)),
    };
    let layout = |before, after| gap(input.last_token(before).span(), input.token(after).span());
    let warnings = input.warnings(&icp_compiler::warnings(&tokens, &layout));
    let outcomes = icp_compiler::compile_tokens(&tokens, &layout).into_iter();
    let items =
        outcomes.map(|outcome| emit(outcome).unwrap_or_else(|error| input.errors(&[error])));
    items.chain([warnings]).collect()
}

#[test]
fn a_warning_about_the_meaning_reaches_rustc() {
    let input = quote::quote!(icp system Ohm { var V in ..; V == I * 10; });
    let output = expand(input, |_, _| Gap::Space).to_string();
    assert!(output.contains("deprecated (note = \"`I` is the imaginary unit"), "{output}");
}
