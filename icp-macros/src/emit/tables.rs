//! The static tables.

use super::formula;
use crate::decompose::Network;
use crate::lower::{Declared, Lowered};
use crate::syntax::ast::System;
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::{Display, Write};

/// A reference to an array of integers. One parse of its text is far quicker than a token apiece.
pub(super) fn array(entries: impl IntoIterator<Item = impl Display>) -> TokenStream {
    let mut text = String::from("&[");
    for entry in entries {
        write!(text, "{entry},").expect("writing to a string succeeds");
    }
    (text + "]").parse().expect("a list of integers is valid Rust")
}

/// Lists as the start of each, and then all their entries.
fn compressed(lists: &[Vec<usize>]) -> TokenStream {
    let ends = lists.iter().scan(0, |end, list| {
        *end += list.len();
        Some(*end)
    });
    let (starts, entries) = (array([0].into_iter().chain(ends)), array(lists.iter().flatten()));
    quote!([#starts, #entries])
}

fn declarations(declared: &[Declared<'_>]) -> TokenStream {
    let entries = declared.iter().map(|Declared { head, dimensions, integer }| {
        let name = &head.name.text;
        quote!(Declaration { name: #name, dimensions: &[#(#dimensions),*], integer: #integer })
    });
    quote!(&[#(#entries),*])
}

pub(super) fn emit(system: &System, lowered: &Lowered<'_>, network: &Network) -> TokenStream {
    let mut constraints_on = vec![Vec::new(); lowered.bounds.len()];
    for (constraint, variables) in network.variables_of.iter().enumerate() {
        variables.iter().for_each(|&variable| constraints_on[variable].push(constraint));
    }
    let (rows, columns) = (compressed(&network.variables_of), compressed(&constraints_on));
    let (name, fingerprint) = (system.name.to_string(), system.fingerprint);
    let (variables, parameters) =
        (declarations(&lowered.variables), declarations(&lowered.parameters));
    let shapes = network.shapes.iter().enumerate().map(|(index, (_, inputs, _))| {
        let formula = formula::name(index);
        quote!(Shape::of::<#formula, #inputs>())
    });
    let (numbers, nodes) = (array(&network.numbers), array(&network.nodes));
    let (constraints, bounds) = (array(&network.constraints), array(&network.bounds));
    let reals = network.reals.join(",");
    let fixed_nodes = network.fixed_nodes;
    quote! {
        pub const DEPENDENCIES: Dependencies = Dependencies::new(#rows, #columns);

        pub static MODEL: Model = Model::new(Tables {
            name: #name,
            fingerprint: #fingerprint,
            variables: #variables,
            parameters: #parameters,
            dependencies: DEPENDENCIES,
            shapes: &[#(#shapes),*],
            numbers: #numbers,
            reals: #reals,
            nodes: #nodes,
            fixed_nodes: #fixed_nodes,
            constraints: #constraints,
            bounds: #bounds,
        });
    }
}
