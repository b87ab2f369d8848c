//! The stages, in order.

use crate::emit::Emitter;
use crate::input::Input;
use icp_compiler::Outcome;
use proc_macro2::TokenStream;

pub(crate) fn expand(stream: TokenStream) -> TokenStream {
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
    let outcomes = icp_compiler::compile_tokens(&tokens).into_iter();
    outcomes.map(|outcome| emit(outcome).unwrap_or_else(|error| input.errors(&[error]))).collect()
}
