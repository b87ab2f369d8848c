//! Writes the user's type and its implementation of `System`.
//!
//! Items are not hygienic: a user's `const x` would capture a generated `let x`. So all the code
//! with locals sits in a module of its own, where nothing of the user's is in scope, and reaches
//! the runtime through `$crate::__private`.

mod formula;
mod straight;
mod tables;
mod types;

use crate::decompose::Network;
use crate::diagnostics::Diagnostics;
use crate::lower::Lowered;
use crate::syntax::ast::{Attribute, System};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

impl ToTokens for Attribute {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let group = &self.group;
        tokens.extend(quote!(# #group));
    }
}

/// The system's `cfg` attributes, which every item made for it carries.
fn conditions(system: &System) -> TokenStream {
    let conditions = system.attributes.iter().filter(|attribute| attribute.name == "cfg");
    quote!(#(#conditions)*)
}

/// The errors in a module, and the system's name imported from it.
///
/// The compiler takes a module with such errors to be incomplete. It accepts the import, and the
/// uses of that name, so nothing follows from a missing field or variable.
pub(crate) fn stub(system: &System, errors: Diagnostics) -> TokenStream {
    let (System { visibility, name, .. }, conditions) = (system, conditions(system));
    let (module, errors) =
        (format_ident!("__icp_{}", name, span = Span::call_site()), errors.into_tokens());
    quote! {
        #conditions mod #module { #errors }
        #conditions #visibility use #module::#name;
    }
}

pub(crate) fn emit(
    icp: &TokenTree,
    system: &System,
    lowered: &Lowered<'_>,
    network: &Network,
) -> TokenStream {
    let rt = quote!(#icp::__private);
    let name = &system.name;
    let definition = types::definition(&rt, system, lowered);
    let conditions = conditions(system);
    let parameters = types::parameters(lowered);
    let views = types::views(lowered);
    let formulas =
        network.shapes.iter().enumerate().map(|(index, shape)| formula::emit(index, shape));
    let tables = tables::emit(system, lowered, network);
    let straight = straight::emit(lowered, network);
    quote! {
        #definition

        #conditions
        const _: () = {
            #[allow(unused, non_snake_case, missing_docs, unnameable_types, unreachable_pub)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            mod __icp {
                use ::core::prelude::v1::*;
                use #rt::*;
                #views
                #(#formulas)*
                #tables
                #straight
            }

            #[automatically_derived]
            #[allow(deprecated)]
            impl #rt::System for #name {
                type Vars<'a> = __icp::Vars<'a>;
                type VarsMut<'a, __T: 'a> = __icp::VarsMut<'a, __T>;
                const DEPENDENCIES: #rt::Dependencies = __icp::DEPENDENCIES;

                fn vars(__intervals: &[#rt::Interval]) -> Self::Vars<'_> {
                    __icp::vars(__intervals)
                }

                fn vars_mut<__T>(__entries: &mut [__T]) -> Self::VarsMut<'_, __T> {
                    __icp::vars_mut(__entries)
                }

                fn model() -> &'static #rt::Model {
                    &__icp::MODEL
                }

                fn parameters(&self, __out: &mut #rt::Vec<#rt::Interval>) {
                    #parameters
                }

                #[inline]
                fn straight<__N: #rt::Number>(
                    __constraint: ::core::primitive::usize,
                    __x: &[__N],
                    __fixed: &[#rt::Interval],
                ) -> ::core::option::Option<__N> {
                    __icp::straight(__constraint, __x, __fixed)
                }
            }
        };
    }
}
