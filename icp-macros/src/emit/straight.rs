//! The implementations of `Line`, and the functions that find a constraint's.
//!
//! They are generic, so they cost no code generation unless they are called.

use super::code::interval;
use super::formula::{compute, local};
use super::tables::array;
use icp_compiler::{InputKind, Line};
use icp_interval::Register;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The entry for `row`. Most advance by a steady step, and then rustc sees that they are in range.
fn column(entries: impl Iterator<Item = usize>) -> TokenStream {
    let entries = Vec::from_iter(entries);
    let (start, step) =
        (entries[0], entries.get(1).map_or(0, |next| next.saturating_sub(entries[0])));
    if entries.iter().enumerate().all(|(row, &entry)| entry == start + step * row) {
        return quote!(#start + #step * row);
    }
    let entries = array(entries);
    quote!({ const ENTRIES: &[u32] = #entries; ENTRIES[row] as usize })
}

/// The constant at a position in the table of `row`.
fn constant(line: &Line, at: usize) -> TokenStream {
    let (first, values) =
        (line.rows[0].constants[at], line.rows.iter().map(|row| row.constants[at]));
    if values.clone().all(|value| value == first) {
        let value = interval(first);
        return quote!(const { #value });
    }
    let bits = array(values.flat_map(|value| [value.inf(), value.sup()].map(f64::to_bits)));
    quote!({
        const BITS: &[u64] = #bits;
        Interval::new(f64::from_bits(BITS[2 * row]), f64::from_bits(BITS[2 * row + 1]))
    })
}

fn implement(number: usize, line: &Line) -> TokenStream {
    let (name, Line { program, rows, kinds, slopes, .. }) = (format_ident!("Line{number}"), line);
    let index = |slot: usize| column(rows.iter().map(move |row| row.inputs[slot]));
    let inputs = kinds.iter().enumerate().map(|(slot, kind)| match (kind, index(slot)) {
        (InputKind::Variable(_), index) => quote!(x[#index]),
        (InputKind::Fixed, index) => quote!(fixed[#index]),
    });
    let variables = Vec::from_iter(line.variables().map(index));
    let [count, width, input_count, constant_count] =
        [rows.len(), variables.len(), kinds.len(), rows[0].constants.len()];
    let constants = (0..constant_count).map(|at| constant(line, at));
    let body = |register: Register| {
        let (lets, result) = (compute(program, &[register]), local(register));
        quote!({ #lets #result })
    };
    let (value, derivatives) = (body(line.value), slopes.iter().copied().map(body));
    let (positions, slope_positions) = (0..width, 0..slopes.len());
    let is_smooth = program.ops[..=line.value].iter().all(|op| op.is_smooth());
    let (has_slopes, constraint) =
        (!slopes.is_empty(), column(rows.iter().map(|row| row.constraint)));
    quote! {
        struct #name;

        impl #name {
            #[inline(always)]
            fn gather<N: Number>(row: usize, x: &[N], fixed: &[N]) -> ([N; #input_count], [Interval; #constant_count]) {
                let (row, x) = (row.min(#count - 1), &x[..VARIABLES]);
                ([#(#inputs),*], [#(#constants),*])
            }
        }

        impl Line for #name {
            const ROWS: usize = #count;
            const VARIABLES: usize = #width;
            const IS_SMOOTH: bool = #is_smooth;
            const HAS_SLOPES: bool = #has_slopes;

            #[inline(always)]
            fn constraint(row: usize) -> usize {
                #constraint
            }

            #[inline(always)]
            fn variable(row: usize, position: usize) -> usize {
                match position { #(#positions => #variables,)* _ => usize::MAX }
            }

            #[inline(always)]
            fn value<N: Number>(row: usize, x: &[N], fixed: &[N]) -> N {
                let (x, c) = Self::gather(row, x, fixed);
                #value
            }

            #[inline(always)]
            fn slope<N: Number>(row: usize, position: usize, x: &[N], fixed: &[N]) -> N {
                let (x, c) = Self::gather(row, x, fixed);
                match position { #(#slope_positions => #derivatives)* _ => N::constant(Interval::ENTIRE) }
            }
        }
    }
}

pub(super) fn emit(lines: &[Line], constraints: usize) -> TokenStream {
    // The number after the last has no arm.
    let mut places = vec![[lines.len(), 0]; constraints];
    for (number, line) in lines.iter().enumerate() {
        line.rows.iter().enumerate().for_each(|(at, row)| places[row.constraint] = [number, at]);
    }
    let is_whole = places.iter().all(|place| place[0] < lines.len());
    let has_slopes = lines.iter().all(|line| !line.slopes.is_empty());
    let [line_of, row_of] = [0, 1].map(|at| array(places.iter().map(|place| place[at])));
    let names = Vec::from_iter((0..lines.len()).map(|number| format_ident!("Line{number}")));
    let (numbers, items) =
        (0..lines.len(), lines.iter().enumerate().map(|(at, line)| implement(at, line)));
    quote! {
        const VARIABLES: usize = DEPENDENCIES.variables();
        pub const SIZES: Option<[usize; 3]> =
            Some([VARIABLES, DEPENDENCIES.constraints(), DEPENDENCIES.operators()]);
        #(#items)*

        #[inline(always)]
        pub fn on_row<J: RowJob>(constraint: usize, mut job: J) -> Option<J::Output> {
            const LINE_OF: &[u16] = #line_of;
            const ROW_OF: &[u32] = #row_of;
            let row = ROW_OF[constraint] as usize;
            match LINE_OF[constraint] as usize {
                #(#numbers => Some(job.run::<#names>(row)),)*
                _ => None,
            }
        }

        #[inline(always)]
        pub fn on_all_rows<J: RowJob>(needs_slopes: bool, mut job: J) -> bool {
            let is_able = #is_whole && (#has_slopes || !needs_slopes);
            if is_able {
                #(for row in 0..<#names as Line>::ROWS { job.run::<#names>(row); })*
            }
            is_able
        }
    }
}
