//! A small system's listing, as data and as an implementation of `Code`.
//!
//! The sweeps are generic and inlined, so they cost no code generation unless the system is prepared.

use super::formula::{self, backward, describe, forward, immediate, local, operands};
use icp_compiler::dependent;
use icp_interval::straight::Listing;
use icp_interval::{Interval, Op, Register};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn interval(value: Interval) -> TokenStream {
    let [inf, sup] = [value.inf(), value.sup()].map(f64::to_bits);
    quote!(Interval::new(f64::from_bits(#inf), f64::from_bits(#sup)))
}

/// The listing as an expression.
pub(super) fn data(listing: &Listing) -> TokenStream {
    let Listing { variables, first_derivative, fixed, rows, slopes, shared, .. } = listing;
    let [prelude, body] =
        [&listing.prelude, &listing.body].map(|ops| ops.iter().copied().map(describe));
    quote! {
        Listing {
            variables: #variables,
            prelude: Cow::Borrowed(&[#(#prelude),*]),
            fixed: Cow::Borrowed(&[#(#fixed),*]),
            body: Cow::Borrowed(&[#(#body),*]),
            first_derivative: #first_derivative,
            rows: Cow::Borrowed(&[#(#rows),*]),
            slopes: Cow::Borrowed(&[#(#slopes),*]),
            shared: Cow::Borrowed(&[#(#shared),*]),
            constants: Cow::Borrowed(&CONSTANTS),
        }
    }
}

/// A `let` for each operation. The inputs are so many entries of `x`, and then those of `fixed`.
fn lets(ops: &[Op], variables: usize) -> TokenStream {
    let statements = formula::lets(&vec![true; ops.len()], |register| match ops[register] {
        Op::Input(slot) if slot >= variables => {
            let at = slot - variables;
            quote!(<N as Running>::fixed(&fixed[#at]))
        }
        op => forward(op),
    });
    quote!(let c = &CONSTANTS; #statements)
}

/// Shows each operation that is not smooth everywhere to `watch`.
fn watched(ops: &[Op]) -> TokenStream {
    let calls = ops.iter().filter(|op| !op.is_smooth()).map(|&op| {
        let ([a, b], function) = (operands(op), immediate(op));
        match op {
            Op::Unary(..) => quote!(watch.unary(#function, #a);),
            Op::Binary(..) => quote!(watch.binary(#function, #a, #b);),
            // What is left is a quotient.
            _ => quote!(watch.unary(Unary::Recip, #b);),
        }
    });
    calls.collect()
}

/// Copies registers to the first entries of a slice.
fn written(slice: TokenStream, registers: &[Register]) -> TokenStream {
    let (at, values) = (0..registers.len(), registers.iter().copied().map(local));
    let slice = std::iter::repeat(slice);
    quote!(#(#slice[#at] = #values;)*)
}

/// The way back of the forward-backward sweep, which leaves the variables narrowed in `x`.
fn way_back(listing: &Listing, ops: &[Op]) -> TokenStream {
    let varies = dependent(ops, |slot| slot < listing.variables);
    let (row, value, variables) =
        (0..listing.rows.len(), listing.rows.iter().copied().map(local), listing.variables);
    let steps = (0..ops.len()).rev().map(|register| backward(ops[register], register, &varies));
    let narrowed = written(quote!(x), &Vec::from_iter(0..variables));
    quote! {
        let mut occupied = u8::MAX;
        #(
            #value = #value.meet(N::constant(Listing::target(#row, #variables)));
            occupied &= #value.occupied();
        )*
        #(#steps)*
        #narrowed
        occupied
    }
}

/// The items for a system's listing. Among them is `routines`, which compiles the search for it.
///
/// A debug build gets the interpreter. Without optimisation, the inlined code would be slower than that, and
/// could overflow the stack.
pub(super) fn emit(listing: Option<&Listing>) -> TokenStream {
    let Some(listing) = listing else {
        return quote!(
            #[inline]
            pub fn routines() -> Option<Routines> {
                None
            }
        );
    };
    let (variables, rows, count) = (listing.variables, listing.rows.len(), listing.constants.len());
    let shared = listing.shared.len();
    let constants = listing.constants.iter().copied().map(interval);
    let (prelude, watch_prelude) = (lets(&listing.prelude, usize::MAX), watched(&listing.prelude));
    let fixed = written(quote!(fixed), &listing.fixed);
    let for_rows = &listing.body[..listing.first_derivative];
    let (values, all) = (lets(for_rows, variables), lets(&listing.body, variables));
    let (watch, write_values) = (watched(for_rows), written(quote!(values), &listing.rows));
    let write_slopes = listing.slopes.chunks(variables).enumerate();
    let write_slopes = write_slopes.map(|(row, slopes)| written(quote!(slopes[#row]), slopes));
    let (way_back, linear) = (way_back(listing, for_rows), super::linear::emit(listing));
    quote! {
        const CONSTANTS: [Interval; #count] = [#(#constants),*];

        struct Straight;

        impl Code for Straight {
            #[inline(always)]
            fn size(_: &Interpreter) -> [usize; 2] {
                [#variables, #rows]
            }

            #[inline]
            fn prelude(_: &mut Interpreter, x: &[Interval], fixed: &mut [Interval]) -> Regularity {
                type N = Interval;
                let mut watch = Regularity::Smooth;
                #prelude
                #watch_prelude
                #fixed
                watch
            }

            #[inline(always)]
            fn values<N: Running>(_: &mut Interpreter, x: &[N], fixed: &[N::Fixed], values: &mut [N]) {
                #values
                #write_values
            }

            #[inline(always)]
            fn jacobian<N: Running, const V: usize>(
                _: &mut Interpreter,
                x: &[N],
                fixed: &[N::Fixed],
                watch: &mut impl Watch<N>,
                values: &mut [N],
                slopes: &mut [[N; V]],
            ) {
                #all
                #watch
                #write_values
                #(#write_slopes)*
            }

            #[inline(always)]
            fn revise<N: Lanes>(_: &mut Interpreter, x: &mut [N], fixed: &[Pack]) -> u8 {
                #values
                #way_back
            }
        }

        impl Linear for Straight {
            #[inline(always)]
            fn columns(_: &Interpreter) -> usize {
                #variables + #shared
            }

            #[inline(always)]
            fn linearise<N: Lanes>(_: &Interpreter, x: &[N], fixed: &[Pack], live: u8, rows: &mut Rows<'_, N>) {
                #linear
            }
        }

        #[inline]
        pub fn routines() -> Option<Routines> {
            if cfg!(debug_assertions) { None } else { Some(Routines::of::<Straight, #variables, #rows>()) }
        }
    }
}
