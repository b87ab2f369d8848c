//! The macro behind `icp::constraints!`. Depend on the `icp` crate, not on this one.

mod emit;
mod expand;
mod input;

use icp_compiler::Gap;

/// Takes the path of the `icp` crate as one token, and then the user's systems.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into(), gap).into()
}

/// Only rustc's own spans know their lines and columns.
fn gap(before: proc_macro2::Span, after: proc_macro2::Span) -> Gap {
    let (end, start) = (before.unwrap().end(), after.unwrap().start());
    if end.line() != start.line() {
        Gap::Line
    } else if end.column() != start.column() {
        Gap::Space
    } else {
        Gap::None
    }
}
