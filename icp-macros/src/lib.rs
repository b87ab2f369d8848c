//! The macro behind `icp::constraints!`. Depend on the `icp` crate, not on this one.

mod emit;
mod expand;
mod input;

/// Takes the path of the `icp` crate as one token, and then the user's systems.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}
