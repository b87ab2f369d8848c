//! One shape's implementation of `Formula`.

use icp_compiler::{Program, dependent};
use icp_interval::{Op, Operand, Register};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub(super) fn name(index: usize) -> Ident {
    format_ident!("Formula{index}")
}

pub(super) fn local(register: Register) -> Ident {
    format_ident!("v{register}")
}

fn constant(operand: Operand) -> TokenStream {
    match operand {
        Operand::Table(index) => quote!(c[#index]),
        Operand::Whole(n) => {
            let n = Literal::f64_suffixed(n.into());
            quote!(const { Interval::point(#n) })
        }
    }
}

pub(super) fn variant(function: impl std::fmt::Debug) -> Ident {
    format_ident!("{}", format!("{function:?}"))
}

/// The operation on numbers of the type `N`, with inputs in `x` and constants in `c`.
pub(super) fn forward(op: Op) -> TokenStream {
    let v: Vec<Ident> = op.operands().map(local).collect();
    match op {
        Op::Input(slot) => quote!(x[#slot]),
        Op::Constant(operand) => {
            let value = constant(operand);
            quote!(N::constant(#value))
        }
        Op::Add(..) => quote!(N::add(#(#v),*)),
        Op::Subtract(..) => quote!(N::sub(#(#v),*)),
        Op::Negate(_) => quote!(N::neg(#(#v),*)),
        Op::Multiply(..) => quote!(N::mul(#(#v),*)),
        Op::Divide(..) => quote!(N::div(#(#v),*)),
        Op::Scale(_, factor) => {
            let factor = constant(factor);
            quote!(N::scale(#(#v),*, #factor))
        }
        Op::Power(_, exponent) => quote!(<N as Number>::powi(#(#v),*, #exponent)),
        Op::TablePower(..) => unreachable!("only a precompiled shape has one"),
        Op::Unary(function, _) => {
            let function = variant(function);
            quote!(N::unary(#(#v),*, Unary::#function))
        }
        Op::Binary(function, ..) => {
            let (function, a, b) = (variant(function), &v[0], &v[1]);
            quote!(N::binary(#a, Binary::#function, #b))
        }
        Op::Slope(function, _) => {
            let function = variant(function);
            quote!(Unary::#function.slope(#(#v),*))
        }
        Op::PartialSlope(function, argument, _) => {
            let function = variant(function);
            let method = format_ident!("{}", ["first_slope", "second_slope"][argument]);
            quote!(Binary::#function.#method(#(#v),*))
        }
    }
}

/// The operation as data.
pub(super) fn describe(op: Op) -> TokenStream {
    let operand = |operand| match operand {
        Operand::Table(index) => quote!(Operand::Table(#index)),
        Operand::Whole(n) => quote!(Operand::Whole(#n)),
    };
    match op {
        Op::Constant(value) => {
            let value = operand(value);
            quote!(Op::Constant(#value))
        }
        Op::Scale(a, factor) => {
            let factor = operand(factor);
            quote!(Op::Scale(#a, #factor))
        }
        Op::Unary(function, a) => {
            let function = variant(function);
            quote!(Op::Unary(Unary::#function, #a))
        }
        Op::Binary(function, a, b) => {
            let function = variant(function);
            quote!(Op::Binary(Binary::#function, #a, #b))
        }
        _ => format!("Op::{op:?}").parse().expect("an operation on registers prints as Rust"),
    }
}

/// Narrows the operands of the operation in `register`, other than constants, to fit its result.
/// It spells out the one arm of `Op::reverse`, all of which an unoptimised build would copy.
pub(super) fn backward(op: Op, register: Register, varies: &[bool]) -> TokenStream {
    let [a, b] = [op.operands().next(), op.operands().last()].map(|operand| operand.map(local));
    let z = local(register);
    let narrowed = match op {
        Op::Add(..) => vec![quote!(#z.sub(#b).meet(#a)), quote!(#z.sub(#a).meet(#b))],
        Op::Subtract(..) => vec![quote!(#z.add(#b).meet(#a)), quote!(#a.sub(#z).meet(#b))],
        Op::Negate(_) => vec![quote!(#z.neg().meet(#a))],
        Op::Multiply(..) => vec![quote!(#z.mul_rev(#b, #a)), quote!(#z.mul_rev(#a, #b))],
        Op::Divide(..) => vec![quote!(#z.mul(#b).meet(#a)), quote!(#a.mul_rev(#z, #b))],
        Op::Scale(_, factor) => {
            let factor = constant(factor);
            vec![quote!(#z.unscale(#factor).meet(#a))]
        }
        Op::Power(_, exponent) => vec![quote!(#z.powi_rev(#exponent, #a))],
        Op::Unary(function, _) => {
            let function = variant(function);
            vec![quote!(#z.unary_rev(Unary::#function, #a))]
        }
        Op::Binary(function, ..) => {
            let function = variant(function);
            return quote!((#a, #b) = #z.binary_rev(Binary::#function, #a, #b););
        }
        _ => return quote!(),
    };
    let steps = op.operands().zip(narrowed).filter(|&(operand, _)| varies[operand]);
    let (operands, values): (Vec<_>, Vec<_>) = steps.map(|(v, value)| (local(v), value)).unzip();
    quote!((#(#operands,)*) = (#(#values,)*);)
}

/// A `let` for each register that is `wanted`, as `source` writes it.
pub(super) fn lets(wanted: &[bool], source: impl Fn(Register) -> TokenStream) -> TokenStream {
    let registers = (0..wanted.len()).filter(|&register| wanted[register]);
    registers
        .map(|register| (local(register), source(register)))
        .map(|(v, value)| quote!(let mut #v = #value;))
        .collect()
}

pub(super) fn compute(program: &Program, results: &[Register]) -> TokenStream {
    lets(&program.needed(results, |_| false), |register| forward(program.ops[register]))
}

/// The arms of `hoist`, `along` and `slope_along` for one input, and how many values are kept.
fn projection(
    program: &Program,
    slot: usize,
    result: Register,
    slope: Register,
) -> ([TokenStream; 3], usize) {
    let moves = dependent(&program.ops, |input| input == slot);
    let is_kept =
        |register: Register| !moves[register] && !matches!(program.ops[register], Op::Constant(_));
    let needed = program.needed(&[result, slope], is_kept);
    let kept: Vec<Register> =
        (0..needed.len()).filter(|&register| needed[register] && is_kept(register)).collect();
    let probe = |results: &[Register]| {
        lets(&program.needed(results, is_kept), |register| match kept.binary_search(&register) {
            Ok(position) => quote!(kept[#position]),
            Err(_) if program.ops[register] == Op::Input(slot) => quote!(x),
            Err(_) => forward(program.ops[register]),
        })
    };
    let invariants = compute(program, &kept);
    let count = kept.len();
    let locals = kept.iter().copied().map(local);
    let (value, both) = (probe(&[result]), probe(&[result, slope]));
    let (result, slope) = (local(result), local(slope));
    let arms = [
        quote!(#slot => { #invariants kept[..#count].copy_from_slice(&[#(#locals),*]) }),
        quote!(#slot => { #value #result }),
        quote!(#slot => { #both [#result, #slope] }),
    ];
    (arms, count)
}

pub(super) fn emit(index: usize, source: &Program) -> TokenStream {
    let inputs = source.inputs();
    let name = name(index);
    let result = source.ops.len() - 1;
    let ops = source.ops.iter().copied().map(describe);

    let mut program = source.clone();
    let slopes: Vec<Register> =
        (0..inputs).map(|slot| program.differentiate(result, slot)).collect();
    let value = compute(&program, &[result]);
    let gradient = compute(&program, &[&slopes[..], &[result]].concat());
    let varies = dependent(&source.ops, |_| true);
    let reverse =
        (0..=result).rev().map(|register| backward(source.ops[register], register, &varies));
    let narrowed = (0..inputs).map(|slot| local(program.clone().push(Op::Input(slot))));

    let projections: Vec<_> = slopes
        .iter()
        .enumerate()
        .map(|(slot, &slope)| projection(&program, slot, result, slope))
        .collect();
    let kept = projections.iter().map(|(_, kept)| *kept).max().unwrap_or(0);
    let [hoist, along, slope_along] =
        [0, 1, 2].map(|which| projections.iter().map(move |(arms, _)| &arms[which]));
    let (result, slopes) = (local(result), slopes.iter().copied().map(local));
    quote! {
        struct #name;

        impl Formula<#inputs> for #name {
            const KEPT: usize = #kept;
            const OPS: &'static [Op] = &[#(#ops),*];

            #[inline]
            fn value<N: Number>(x: [N; #inputs], c: &[Interval]) -> N {
                #value
                #result
            }

            #[inline]
            fn gradient<N: Number>(x: [N; #inputs], c: &[Interval]) -> (N, [N; #inputs]) {
                #gradient
                (#result, [#(#slopes),*])
            }

            #[inline(always)]
            fn revise<N: Reversible>(x: [N; #inputs], c: &[Interval], gate: &mut impl Gate<N>) -> Option<[N; #inputs]> {
                #value
                let Some(mut #result) = gate.pass(#result) else { return None };
                #(#reverse)*
                Some([#(#narrowed),*])
            }

            fn hoist(slot: usize, x: [Interval; #inputs], c: &[Interval], kept: &mut [Interval]) {
                type N = Interval;
                match slot { #(#hoist)* _ => {} }
            }

            fn along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> Interval {
                type N = Interval;
                match slot { #(#along)* _ => Interval::ENTIRE }
            }

            fn slope_along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> [Interval; 2] {
                type N = Interval;
                match slot { #(#slope_along)* _ => [Interval::ENTIRE; 2] }
            }
        }
    }
}
