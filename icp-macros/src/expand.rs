//! The stages, in order.

use crate::diagnostics::Diagnostics;
use crate::{check, decompose, emit, lower, syntax};
use proc_macro2::TokenStream;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let Some(icp) = tokens.next() else { return TokenStream::new() };
    let mut errors = Diagnostics::default();
    let mut output = TokenStream::new();
    for system in syntax::parse(tokens.collect(), &mut errors) {
        let symbols = check::resolve(&system, &mut errors);
        let lowered = lower::lower(&system, symbols, &mut errors);
        let network = decompose::decompose(&lowered, system.name.span(), &mut errors);
        // The type is emitted after an error too, so that its uses add no errors of their own.
        output.extend(emit::emit(&icp, &system, &lowered, &network));
    }
    output.extend(errors.into_tokens());
    output
}
