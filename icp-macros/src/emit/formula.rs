//! One shape's implementation of `Formula`.

use icp_compiler::{Program, dependent, needed};
use icp_interval::{Op, Operand, Register};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub(super) fn name(index: usize) -> Ident {
    format_ident!("Formula{index}")
}

pub(super) fn local(register: Register) -> Ident {
    format_ident!("v{register}")
}

fn parse(text: String) -> TokenStream {
    text.parse().expect("an operation and its parts print as Rust")
}

/// The interval of an operation's constant, or the path of its function. Others have neither.
pub(super) fn immediate(op: Op) -> TokenStream {
    match op {
        Op::Constant(Operand::Table(at)) | Op::Scale(_, Operand::Table(at)) => quote!(c[#at]),
        Op::Constant(Operand::Whole(n)) | Op::Scale(_, Operand::Whole(n)) => {
            let n = Literal::f64_suffixed(n.into());
            quote!(const { Interval::point(#n) })
        }
        Op::Unary(function, _) | Op::Slope(function, _) => parse(format!("Unary::{function:?}")),
        Op::Binary(function, ..) | Op::PartialSlope(function, ..) => {
            parse(format!("Binary::{function:?}"))
        }
        _ => quote!(),
    }
}

/// The locals of an operation's first and last operands.
pub(super) fn operands(op: Op) -> [Option<Ident>; 2] {
    [op.operands().next(), op.operands().last()].map(|operand| operand.map(local))
}

/// The operation on numbers of the type `N`, with inputs in `x` and constants in `c`.
pub(super) fn forward(op: Op) -> TokenStream {
    let ([a, b], all, immediate) = (operands(op), op.operands().map(local), immediate(op));
    match op {
        Op::Input(slot) => quote!(x[#slot]),
        Op::Constant(_) => quote!(N::constant(#immediate)),
        Op::Add(..) => quote!(N::add(#a, #b)),
        Op::Subtract(..) => quote!(N::sub(#a, #b)),
        Op::Negate(_) => quote!(N::neg(#a)),
        Op::Multiply(..) => quote!(N::mul(#a, #b)),
        Op::Divide(..) => quote!(N::div(#a, #b)),
        Op::Scale(..) => quote!(N::scale(#a, #immediate)),
        Op::Power(_, exponent) => quote!(<N as Number>::powi(#a, #exponent)),
        Op::TablePower(..) => unreachable!("only a precompiled shape has one"),
        Op::Unary(..) => quote!(N::unary(#a, #immediate)),
        Op::Binary(..) => quote!(N::binary(#a, #immediate, #b)),
        Op::Slope(..) => quote!(#immediate.slope(#(#all),*)),
        Op::PartialSlope(_, 0, _) => quote!(#immediate.first_slope(#(#all),*)),
        Op::PartialSlope(..) => quote!(#immediate.second_slope(#(#all),*)),
    }
}

/// The operation as data.
pub(super) fn describe(op: Op) -> TokenStream {
    parse(match op {
        Op::Constant(value) => format!("Op::Constant(Operand::{value:?})"),
        Op::Scale(a, factor) => format!("Op::Scale({a}, Operand::{factor:?})"),
        Op::Unary(function, a) => format!("Op::Unary(Unary::{function:?}, {a})"),
        Op::Binary(function, a, b) => format!("Op::Binary(Binary::{function:?}, {a}, {b})"),
        _ => format!("Op::{op:?}"),
    })
}

/// Narrows the operands of the operation in `register`, other than constants, to fit its result.
/// It spells out the one arm of `Op::reverse`, all of which an unoptimised build would copy.
pub(super) fn backward(op: Op, register: Register, varies: &[bool]) -> TokenStream {
    let ([a, b], z, immediate) = (operands(op), local(register), immediate(op));
    let narrowed = match op {
        Op::Add(..) => vec![quote!(#z.sub(#b).meet(#a)), quote!(#z.sub(#a).meet(#b))],
        Op::Subtract(..) => vec![quote!(#z.add(#b).meet(#a)), quote!(#a.sub(#z).meet(#b))],
        Op::Negate(_) => vec![quote!(#z.neg().meet(#a))],
        Op::Multiply(..) => vec![quote!(#z.mul_rev(#b, #a)), quote!(#z.mul_rev(#a, #b))],
        Op::Divide(..) => vec![quote!(#z.mul(#b).meet(#a)), quote!(#a.mul_rev(#z, #b))],
        Op::Scale(..) => vec![quote!(#z.unscale(#immediate).meet(#a))],
        Op::Power(_, exponent) => vec![quote!(#z.powi_rev(#exponent, #a))],
        Op::Unary(..) => vec![quote!(#z.unary_rev(#immediate, #a))],
        Op::Binary(..) => return quote!((#a, #b) = #z.binary_rev(#immediate, #a, #b);),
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
    lets(&needed(&program.ops, results.iter().copied(), |_| false), |register| {
        forward(program.ops[register])
    })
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
    let is_read = needed(&program.ops, [result, slope], is_kept);
    let kept: Vec<Register> =
        (0..is_read.len()).filter(|&register| is_read[register] && is_kept(register)).collect();
    let probe = |results: &[Register]| {
        let wanted = needed(&program.ops, results.iter().copied(), is_kept);
        lets(&wanted, |register| match kept.binary_search(&register) {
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
    let register_of = |slot| source.ops.iter().position(|&op| op == Op::Input(slot));
    let narrowed = (0..inputs).filter_map(register_of).map(local);

    let project = |slot| projection(&program, slot, result, slopes[slot]);
    let projections = Vec::from_iter((0..inputs).map(project));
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
