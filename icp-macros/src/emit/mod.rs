//! Writes the user's type and its implementation of `System`.
//!
//! Items are not hygienic: a user's `const x` would capture a generated `let x`. So all the code
//! with locals sits in a module of its own, where nothing of the user's is in scope, and reaches
//! the runtime through `$crate::__private`.

mod code;
mod formula;
mod linear;
mod straight;
mod tables;
mod types;

use crate::input::Input;
use icp_compiler::{Compiled, Diagnostic, Header};
use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};

/// Writes the items of one system.
pub(crate) struct Emitter<'a> {
    input: &'a Input,
    header: &'a Header,
    visibility: TokenStream,
}

impl<'a> Emitter<'a> {
    pub(crate) fn new(input: &'a Input, header: &'a Header) -> Result<Self, Diagnostic> {
        Ok(Self { input, header, visibility: input.visibility(&header.visibility)? })
    }

    fn name(&self) -> &TokenTree {
        self.input.token(self.header.name)
    }

    /// The system's `cfg` attributes, which every item made for it carries.
    fn conditions(&self) -> TokenStream {
        let attributes = self.header.attributes.iter();
        self.input.attributes(attributes.filter(|attribute| attribute.name == "cfg"))
    }

    /// The errors in a module, and the system's name imported from it.
    ///
    /// Rustc takes a module with such errors to be incomplete. It accepts the import, and
    /// the uses of that name, so nothing follows from a missing field or variable.
    pub(crate) fn stub(&self, errors: &[Diagnostic]) -> TokenStream {
        let name = self.name();
        let visibility = &self.visibility;
        let conditions = self.conditions();
        let text = name.to_string();
        let module = format_ident!("__icp_{}", text.trim_start_matches("r#"));
        let errors = self.input.errors(errors);
        quote! {
            #conditions mod #module { #errors }
            #conditions #visibility use #module::#name;
        }
    }

    pub(crate) fn system(&self, icp: &TokenTree, compiled: &Compiled) -> TokenStream {
        let rt = quote!(#icp::__private);
        let (name, conditions) = (self.name(), self.conditions());
        let variables = self.members(&compiled.variables, &compiled.tables.variables);
        let parameters = self.members(&compiled.parameters, &compiled.tables.parameters);
        let definition = self.definition(&rt, &parameters);
        let parameters = types::parameters(&parameters);
        let views = types::views(&variables);
        let shapes = tables::shapes(&compiled.tables);
        let formulas = shapes.iter().enumerate().map(|(index, own)| formula::emit(index, own));
        let tables = tables::emit(&compiled.tables, &shapes);
        let straight = straight::emit(&compiled.lines, compiled.tables.constraints().count());
        let code = code::emit(compiled.tables.listing.as_ref());
        let warning = self.input.warnings(compiled.warning.as_slice());
        quote! {
            #warning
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
                    #code
                }

                #[automatically_derived]
                #[allow(deprecated)]
                impl #rt::System for #name {
                    type Vars<'a> = __icp::Vars<'a>;
                    type VarsMut<'a, __T: 'a> = __icp::VarsMut<'a, __T>;
                    const DEPENDENCIES: #rt::Dependencies = __icp::DEPENDENCIES;
                    const SIZES: ::core::option::Option<[::core::primitive::usize; 3]> = __icp::SIZES;

                    fn vars(__intervals: &[#rt::Interval]) -> Self::Vars<'_> {
                        __icp::vars(__intervals)
                    }

                    fn vars_mut<__T>(__entries: &mut [__T]) -> Self::VarsMut<'_, __T> {
                        __icp::vars_mut(__entries)
                    }

                    #[inline]
                    fn compiled() -> ::core::option::Option<&'static #rt::Compiled> {
                        ::core::option::Option::Some(&__icp::COMPILED)
                    }

                    #[inline]
                    fn routines() -> ::core::option::Option<#rt::Routines> {
                        __icp::routines()
                    }

                    #[inline]
                    fn parameters(&self, __out: &mut #rt::Vec<#rt::Interval>) {
                        #parameters
                    }

                    #[inline(always)]
                    fn on_row<__J: #rt::RowJob>(
                        __constraint: ::core::primitive::usize,
                        __job: __J,
                    ) -> ::core::option::Option<__J::Output> {
                        __icp::on_row(__constraint, __job)
                    }

                    #[inline(always)]
                    fn on_all_rows<__J: #rt::RowJob>(
                        __needs_slopes: ::core::primitive::bool,
                        __job: __J,
                    ) -> ::core::primitive::bool {
                        __icp::on_all_rows(__needs_slopes, __job)
                    }
                }
            };
        }
    }
}
