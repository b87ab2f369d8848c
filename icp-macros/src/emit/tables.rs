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

/// The formulas of a system and then those that only its outer form has, each once.
pub(super) fn shapes(tables: &Tables<Owned, Program>) -> Vec<&Program> {
    let outer = tables.outer_form.iter().flat_map(|own| &own.shapes);
    tables.shapes.iter().chain(outer.filter(|shape| !tables.shapes.contains(shape))).collect()
}

/// The tables as an expression, given the code for their rows and columns.
fn literal(
    tables: &Tables<Owned, Program>,
    [rows, columns]: [TokenStream; 2],
    formulas: &[&Program],
) -> TokenStream {
    let Tables { name, fingerprint, reals, fixed_nodes, .. } = tables;
    let [variables, parameters] = [&tables.variables, &tables.parameters].map(|d| declarations(d));
    let shapes = tables.shapes.iter().map(|program| {
        let index = formulas.iter().position(|&known| known == program);
        let (formula, inputs) = (formula::name(index.expect("all are listed")), program.inputs());
        quote!(&Shape::of::<#formula, #inputs>())
    });
    let numbers = array(&tables.numbers);
    let [nodes, constraints, bounds, objective] =
        [&tables.nodes, &tables.constraints, &tables.bounds, &tables.objective].map(array);
    let [clauses, angles] = [&tables.clauses, &tables.angles].map(array);
    let listing = tables.listing.as_ref().map(code::data);
    let listing = listing.map_or(quote!(None), |listing| quote!(Some(#listing)));
    let outer_form = tables.outer_form.iter().map(|own| literal(own, incidences(own), formulas));
    quote! {
        Tables {
            name: #name,
            fingerprint: #fingerprint,
            variables: #variables,
            parameters: #parameters,
            rows: #rows,
            columns: #columns,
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
            angles: #angles,
            outer_form: &[#(#outer_form),*],
        }
    }
}

fn incidences(tables: &Tables<Owned, Program>) -> [TokenStream; 2] {
    [&tables.rows, &tables.columns].map(|pair| {
        let [starts, entries] = pair.each_ref().map(array);
        quote!([#starts, #entries])
    })
}

pub(super) fn emit(tables: &Tables<Owned, Program>, formulas: &[&Program]) -> TokenStream {
    let [rows, columns] = incidences(tables);
    let tables = literal(tables, [quote!(ROWS), quote!(COLUMNS)], formulas);
    quote! {
        const ROWS: [&[u32]; 2] = #rows;
        const COLUMNS: [&[u32]; 2] = #columns;
        pub const DEPENDENCIES: Dependencies = Dependencies::new(ROWS, COLUMNS);

        pub static COMPILED: Compiled = Compiled::new(#tables);
    }
}
