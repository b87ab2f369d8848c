//! The stages, in order.

use crate::diagnostics::Diagnostics;
use crate::syntax::ast::System;
use crate::{check, decompose, emit, lower, syntax};
use proc_macro2::{TokenStream, TokenTree};

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let Some(icp) = tokens.next() else { return TokenStream::new() };
    let systems = syntax::parse(tokens.collect()).into_iter();
    systems
        .map(|(system, errors)| match system {
            Ok(system) => compile(&icp, &system, errors),
            Err(_) => errors.into_tokens(),
        })
        .collect()
}

fn compile(icp: &TokenTree, system: &System, mut errors: Diagnostics) -> TokenStream {
    let symbols = check::resolve(system, &mut errors);
    let lowered = lower::lower(system, symbols, &mut errors);
    if !errors.is_empty() {
        return emit::stub(system, errors);
    }
    let network = decompose::decompose(&lowered, system.name.span(), &mut errors);
    if !errors.is_empty() {
        return emit::stub(system, errors);
    }
    emit::emit(icp, system, &lowered, &network)
}
