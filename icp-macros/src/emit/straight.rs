//! The function that evaluates a whole constraint in one straight line.
//!
//! It is generic, so it costs no code generation unless it is called.

use super::formula::{forward, lets, local};
use super::tables::array;
use icp_compiler::{Line, Lines, Source};
use proc_macro2::TokenStream;
use quote::quote;

fn arm(number: usize, line: &Line) -> TokenStream {
    let inputs = line.inputs.iter().map(|source| match source {
        Source::Variable(position) => quote!(x[variables[#position] as usize]),
        Source::Consecutive(position) => quote!(run[#position]),
        Source::Fixed(index) => quote!(N::constant(fixed[#index])),
    });
    let length =
        line.inputs.iter().filter(|source| matches!(source, Source::Consecutive(_))).count();
    let constants = line
        .constants
        .iter()
        .map(|[inf, sup]| quote!(Interval::new(f64::from_bits(#inf), f64::from_bits(#sup))));
    let ops = &line.program.ops;
    let input_count = line.inputs.len();
    let constant_count = line.constants.len();
    let body = lets(&vec![true; ops.len()], |register| forward(ops[register]));
    let result = local(ops.len() - 1);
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

pub(super) fn emit(Lines { lines, line_of }: &Lines) -> TokenStream {
    let arms = lines.iter().enumerate().map(|(number, line)| arm(number, line));
    // The number after the last has no arm.
    let line_of = array(line_of.iter().map(|number| number.unwrap_or(lines.len())));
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
