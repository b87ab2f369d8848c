//! Whole constraints as straight lines, for callers who evaluate one at a time.
//!
//! The function is generic, so it costs no code generation unless it is called. Constraints beyond
//! the budget are evaluated through their sums and terms.

use super::formula::{forward, lets, local};
use super::tables::array;
use crate::decompose::Network;
use crate::lower::Lowered;
use crate::lower::graph::{Id, Node};
use crate::program::{Extract, Program};
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

/// The most graph nodes in one line, counting a shared one at each use.
const LINE_SIZE: usize = 100;

/// The most operations in all the lines together.
const BUDGET: usize = 1500;

/// How many constraints in a row may miss the budget before the rest are not tried.
const MISSES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    /// A position among the constraint's variables, so that rows of a band share a line.
    Variable(usize),
    /// The same where the variables are consecutive, which spares looking each one up.
    Consecutive(usize),
    Fixed(usize),
}

#[derive(PartialEq, Eq, Hash)]
struct Line {
    program: Program,
    inputs: Vec<Source>,
    constants: Vec<[u64; 2]>,
}

impl Line {
    fn emit(&self, number: usize) -> TokenStream {
        let inputs = self.inputs.iter().map(|source| match source {
            Source::Variable(position) => quote!(x[variables[#position] as usize]),
            Source::Consecutive(position) => quote!(run[#position]),
            Source::Fixed(index) => quote!(N::constant(fixed[#index])),
        });
        let length =
            self.inputs.iter().filter(|source| matches!(source, Source::Consecutive(_))).count();
        let constants = self
            .constants
            .iter()
            .map(|[inf, sup]| quote!(Interval::new(f64::from_bits(#inf), f64::from_bits(#sup))));
        let (ops, input_count, constant_count) =
            (&self.program.ops, self.inputs.len(), self.constants.len());
        let (body, result) =
            (lets(&vec![true; ops.len()], |register| forward(ops[register])), local(ops.len() - 1));
        quote! {
            #number => {
                let variables = DEPENDENCIES.variables_of(constraint);
                let run = &x[variables[0] as usize..][..#length];
                let x: [N; #input_count] = [#(#inputs),*];
                let c: [Interval; #constant_count] = const { [#(#constants),*] };
                #body
                Some(#result)
            }
        }
    }
}

pub(super) fn emit(lowered: &Lowered<'_>, network: &Network) -> TokenStream {
    let graph = &lowered.graph;
    let is_input = |id: Id| match *graph[id].node {
        Node::Variable(_) => true,
        _ => !graph[id].varies && network.cells[id.0].is_some(),
    };
    let mut sizes: Vec<usize> = Vec::new();
    for entry in &graph.entries {
        sizes.push(
            entry.operands.iter().fold(1, |size, operand| size.saturating_add(sizes[operand.0])),
        );
    }

    let (mut numbers, mut arms, mut spent, mut misses) = (FxHashMap::default(), Vec::new(), 0, 0);
    let mut line_of = Vec::new();
    for (&(root, _), variables) in lowered.constraints.iter().zip(&network.variables_of) {
        if sizes[root.0] > LINE_SIZE || misses > MISSES || !graph[root].varies {
            line_of.push(0);
            continue;
        }
        let Extract { program, inputs, constants } = Extract::new(graph, root, &is_input);
        let consecutive = variables.windows(2).all(|pair| pair[1] == pair[0] + 1);
        let source = |cell: usize| match variables.binary_search(&cell) {
            Ok(position) if consecutive => Source::Consecutive(position),
            Ok(position) => Source::Variable(position),
            Err(_) => Source::Fixed(cell - lowered.bounds.len()),
        };
        let line = Line {
            program,
            inputs: inputs.iter().filter_map(|id| network.cells[id.0]).map(source).collect(),
            constants: constants
                .into_iter()
                .map(|c| graph.constants.signed_enclosure(c))
                .map(|c| [c.inf().to_bits(), c.sup().to_bits()])
                .collect(),
        };
        let number = numbers.get(&line).copied().or_else(|| {
            spent += line.program.ops.len();
            (spent <= BUDGET).then(|| {
                arms.push(line.emit(arms.len() + 1));
                numbers.insert(line, arms.len());
                arms.len()
            })
        });
        misses = if number.is_some() { 0 } else { misses + 1 };
        line_of.push(number.unwrap_or(0));
    }
    let line_of = array(line_of);
    quote! {
        static LINE_OF: &[u16] = #line_of;

        #[inline]
        pub fn straight<N: Number>(constraint: usize, x: &[N], fixed: &[Interval]) -> Option<N> {
            match LINE_OF[constraint] as usize {
                #(#arms)*
                _ => None,
            }
        }
    }
}
