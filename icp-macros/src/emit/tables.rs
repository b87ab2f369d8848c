//! The static tables.

use super::{code, formula};
use icp_compiler::Program;
use icp_interval::tables::{Declaration, Owned, Tables};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::fmt::{Display, Write};

/// A reference to an array of integers. One parse of its text is far quicker than a token apiece.
pub(super) fn array(entries: impl IntoIterator<Item = impl Display>) -> TokenStream {
    let mut text = String::from("&[");
    for entry in entries {
        write!(text, "{entry},").expect("writing to a string succeeds");
    }
    (text + "]").parse().expect("a list of integers is valid Rust")
}

fn declarations(declared: &[Declaration<Owned>]) -> TokenStream {
    let entries = declared.iter().map(|Declaration { name, dimensions, kind }| {
        let kind = format_ident!("{kind:?}");
        quote!(Declaration::<Static> { name: #name, dimensions: &[#(#dimensions),*], kind: Type::#kind })
    });
    quote!(&[#(#entries),*])
}

pub(super) fn emit(tables: &Tables<Owned, Program>) -> TokenStream {
    let Tables { name, fingerprint, reals, fixed_nodes, .. } = tables;
    let [variables, parameters] = [&tables.variables, &tables.parameters].map(|d| declarations(d));
    let [rows, columns] = [&tables.rows, &tables.columns].map(|pair| pair.each_ref().map(array));
    let shapes = tables.shapes.iter().enumerate().map(|(index, program)| {
        let (formula, inputs) = (formula::name(index), program.inputs());
        quote!(&Shape::of::<#formula, #inputs>())
    });
    let numbers = array(&tables.numbers);
    let [nodes, constraints, bounds, objective] =
        [&tables.nodes, &tables.constraints, &tables.bounds, &tables.objective].map(array);
    let clauses = array(&tables.clauses);
    let listing = tables.listing.as_ref().map(code::data);
    let listing = listing.map_or(quote!(None), |listing| quote!(Some(#listing)));
    quote! {
        const ROWS: [&[u32]; 2] = [#(#rows),*];
        const COLUMNS: [&[u32]; 2] = [#(#columns),*];
        pub const DEPENDENCIES: Dependencies = Dependencies::new(ROWS, COLUMNS);

        pub static COMPILED: Compiled = Compiled::new(Tables {
            name: #name,
            fingerprint: #fingerprint,
            variables: #variables,
            parameters: #parameters,
            rows: ROWS,
            columns: COLUMNS,
            shapes: &[#(#shapes),*],
            numbers: #numbers,
            reals: #reals,
            nodes: #nodes,
            fixed_nodes: #fixed_nodes,
            constraints: #constraints,
            bounds: #bounds,
            objective: #objective,
            clauses: #clauses,
            listing: #listing,
        });
    }
}
