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
use crate::lower::Lowered;
use crate::syntax::ast::System;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

pub(crate) fn emit(
    icp: &TokenTree,
    system: &System,
    lowered: &Lowered<'_>,
    network: &Network,
) -> TokenStream {
    let rt = quote!(#icp::__private);
    let name = &system.name;
    let definition = types::definition(&rt, system, lowered);
    let conditions = system.attributes.iter().filter(|group| types::attribute_name(group) == "cfg");
    let parameters = types::parameters(lowered);
    let views = types::views(lowered);
    let formulas =
        network.shapes.iter().enumerate().map(|(index, shape)| formula::emit(index, shape));
    let tables = tables::emit(system, lowered, network);
    let straight = straight::emit(lowered, network);
    quote! {
        #definition

        #(# #conditions)*
        const _: () = {
            #[allow(unused, non_snake_case, missing_docs, unnameable_types, unreachable_pub)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            mod __icp {
                use #rt::*;
                #views
                #(#formulas)*
                #tables
                #straight
            }

            #[automatically_derived]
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
