//! Each precompiled shape against the operations that it lists.

use super::LIBRARY;
use crate::backend::Backend;
use crate::formula::{MAX_INPUTS, Revision};
use crate::lanes::{Pack, WIDTH};
use crate::number::{Number, Op, Operand, Regularity, Unary};
use crate::samples::{BINARY, Samples, UNARY, cases};
use crate::{Interval, Shape};

const SLOTS: [u32; MAX_INPUTS] = [0, 1, 2, 3, 4, 5, 6, 7];

fn interpret(shape: &Shape, x: &[Interval], c: &[Interval]) -> Interval {
    let mut v: Vec<Interval> = Vec::new();
    for &op in shape.ops {
        v.push(match op {
            Op::Input(slot) => x[slot],
            Op::Constant(Operand::Table(at)) => c[at],
            Op::Add(a, b) => v[a] + v[b],
            Op::Subtract(a, b) => v[a] - v[b],
            Op::Negate(a) => -v[a],
            Op::Multiply(a, b) => v[a] * v[b],
            Op::Divide(a, b) => v[a] / v[b],
            Op::Scale(a, Operand::Table(at)) => v[a].scale(c[at]),
            Op::Power(a, exponent) => v[a].powi(exponent as i32),
            Op::TablePower(a, at) => v[a].powi(c[at].sup() as i32),
            Op::Unary(function, a) => function.image(v[a]),
            Op::Binary(function, a, b) => function.image(v[a], v[b]),
            _ => panic!("{op:?} is in no shape"),
        });
    }
    v[v.len() - 1]
}

/// Constants that suit the operations that read them.
fn constants(shape: &Shape, samples: &mut Samples) -> Vec<Interval> {
    let draw = |op: &Op| match op {
        Op::Constant(_) => Some(samples.ordinary().mid()),
        Op::Scale(..) => Some(samples.ordinary().mag()),
        Op::TablePower(..) => Some(samples.0.u8(2..12).into()),
        _ => None,
    };
    shape.ops.iter().filter_map(draw).map(Interval::point).collect()
}

#[test]
fn every_function_has_a_shape_and_no_shape_is_there_twice() {
    let count = |ops: &[Op]| LIBRARY.iter().filter(|shape| shape.ops == ops).count();
    for function in UNARY.into_iter().filter(|&function| function != Unary::AbsSlope) {
        assert_eq!(count(&[Op::Input(0), Op::Unary(function, 0)]), 1, "{function:?}");
    }
    for function in BINARY {
        let ops = [Op::Input(0), Op::Input(1), Op::Binary(function, 0, 1)];
        assert_eq!(count(&ops), 1, "{function:?}");
    }
    LIBRARY.iter().for_each(|shape| assert_eq!(count(shape.ops), 1, "{:?}", shape.ops));
}

#[test]
fn values_and_projections_are_those_of_the_listed_operations() {
    let mut samples = Samples::new();
    for shape in LIBRARY {
        let is_smooth = |op: &Op| op.regularity(|_| Interval::ENTIRE) == Regularity::Smooth;
        let is_binary = shape.ops.iter().any(|op| matches!(op, Op::Binary(..)));
        assert_eq!(shape.smooth, !is_binary && shape.ops.iter().all(is_smooth), "{:?}", shape.ops);
        for _ in 0..cases(200) {
            let c = constants(shape, &mut samples);
            assert_eq!(c.len(), shape.constants);
            let x: Vec<Interval> = (0..shape.inputs).map(|_| samples.interval()).collect();
            let mut partials = [Interval::EMPTY; MAX_INPUTS];
            let value = (shape.gradient)(&x, &SLOTS, &c, &mut partials);
            assert_eq!(value, interpret(shape, &x, &c), "{:?} on {x:?}", shape.ops);
            assert_eq!(value, (shape.value)(&x, &SLOTS, &c));
            for slot in 0..shape.inputs {
                let (mut kept, mut other) = (vec![Interval::EMPTY; shape.kept], x.clone());
                other[slot] = samples.interval();
                (shape.hoist)(slot, &other, &SLOTS, &c, &mut kept);
                assert_eq!((shape.along)(slot, x[slot], &c, &kept), value);
                assert_eq!((shape.slope_along)(slot, x[slot], &c, &kept), [value, partials[slot]]);
            }
        }
    }
}

#[test]
fn gradients_hold_the_slope_between_any_two_points() {
    let mut samples = Samples::new();
    for shape in LIBRARY {
        let mut checked = 0;
        for _ in 0..cases(500) {
            let c = constants(shape, &mut samples);
            let x: Vec<Interval> = (0..shape.inputs).map(|_| samples.ordinary()).collect();
            if (shape.regularity)(&x, &SLOTS, &c) < Regularity::Lipschitz {
                continue;
            }
            let mut partials = [Interval::EMPTY; MAX_INPUTS];
            (shape.gradient)(&x, &SLOTS, &c, &mut partials);
            let [from, to]: [Vec<Interval>; 2] =
                [(); 2].map(|()| x.iter().map(|&x| samples.point_in(x)).collect());
            let steps = (0..shape.inputs).map(|slot| partials[slot] * (to[slot] - from[slot]));
            let reached = steps.fold(interpret(shape, &from, &c), |sum, step| sum + step);
            assert!(reached.meets(interpret(shape, &to, &c)), "{:?} on {x:?}", shape.ops);
            checked += 1;
        }
        assert!(checked > 20, "{:?}", shape.ops);
    }
}

#[test]
fn a_revision_keeps_every_solution_and_narrows_on_each_backend() {
    let mut samples = Samples::new();
    for (shape, backend) in LIBRARY.iter().flat_map(|s| Backend::available().map(move |b| (s, b))) {
        let mut narrowed = 0;
        for _ in 0..cases(400) {
            let c = constants(shape, &mut samples);
            let draw = if samples.0.bool() { Samples::interval } else { Samples::ordinary };
            let mut x: Vec<Interval> = (0..shape.inputs).map(|_| draw(&mut samples)).collect();
            let point: Vec<Interval> = x.iter().map(|&x| samples.point_in(x)).collect();
            if (shape.regularity)(&point, &SLOTS, &c) < Regularity::Defined {
                continue;
            }
            x.push(samples.around(interpret(shape, &point, &c)));
            let mut cells: Vec<Pack> = x.iter().map(|&x| Pack::from_fn(|_| x)).collect();
            let mut revision = Revision {
                cells: &mut cells,
                inputs: &SLOTS,
                constants: &c,
                cell: shape.inputs,
                live: u8::MAX,
                share: 0.0,
            };
            let changed = shape.revisers.call(backend, &mut revision);
            let case = format!("{:?} on {backend:?}, {x:?}, {c:?} at {point:?}", shape.ops);
            assert_eq!(revision.live, u8::MAX, "{case}");
            for slot in 0..shape.inputs {
                let kept = cells[slot].lane(WIDTH - 1);
                assert!(point[slot].is_subset(kept) && kept.is_subset(x[slot]), "{case}");
            }
            narrowed |= changed;
        }
        assert_eq!((narrowed as u8).count_ones() as usize, shape.inputs, "{:?}", shape.ops);
    }
}

#[test]
fn only_an_input_on_both_sides_of_an_operation_is_repeated() {
    let twice = [Op::Input(0), Op::Constant(Operand::Table(0)), Op::Add(1, 0), Op::Multiply(0, 2)];
    for shape in LIBRARY {
        assert_eq!(shape.repeated, u32::from(shape.ops == twice), "{:?}", shape.ops);
    }
}
