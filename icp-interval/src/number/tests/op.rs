//! The rules of each operation, against its value at points.

use crate::Interval;
use crate::lanes::{Lanes, Pack, Portable};
use crate::number::{Checked, Op, Operand, Regularity};
use crate::samples::{BINARY, Samples, UNARY, cases};

/// Every kind of operation that has operands, on registers 0 and 1.
fn operations() -> impl Iterator<Item = Op> {
    let arithmetic = [
        Op::Add(0, 1),
        Op::Subtract(0, 1),
        Op::Negate(0),
        Op::Multiply(0, 1),
        Op::Divide(0, 1),
        Op::Scale(0, Operand::Table(0)),
        Op::Scale(0, Operand::Whole(3)),
        Op::Power(0, 2),
        Op::Power(0, 3),
        Op::TablePower(0, 1),
    ];
    let unary = UNARY.map(|function| Op::Unary(function, 0));
    arithmetic.into_iter().chain(unary).chain(BINARY.map(|function| Op::Binary(function, 0, 1)))
}

fn table(index: usize) -> Interval {
    Interval::point([0.25, 5.0][index])
}

fn value(op: Op, x: [Interval; 2]) -> Interval {
    op.apply(|register| x[register], table)
}

#[test]
fn each_operation_has_its_value() {
    let x = [2.0, 8.0].map(Interval::point);
    let leaves = [Op::Input(1), Op::Constant(Operand::Table(1)), Op::Constant(Operand::Whole(7))];
    let expected = [8.0, 5.0, 7.0, 10.0, -6.0, -2.0, 16.0, 0.25, 0.5, 6.0, 4.0, 8.0, 32.0, 2.0];
    for (op, expected) in leaves.into_iter().chain(operations()).zip(expected) {
        assert!(value(op, x).contains(expected) && value(op, x).span() < 1e-12, "{op:?}");
    }
}

#[test]
fn partials_hold_the_slope_between_any_two_points() {
    let mut samples = Samples::new();
    for op in operations() {
        let mut checked = 0;
        for _ in 0..cases(500) {
            let x = [samples.ordinary(), samples.ordinary()];
            if op.regularity(|register| x[register]) < Regularity::Lipschitz {
                continue;
            }
            let [da, db] = op.partials(|register| x[register], table, value(op, x));
            let [from, to] = [(); 2].map(|()| x.map(|x| samples.point_in(x)));
            let reached = value(op, from) + da * (to[0] - from[0]) + db * (to[1] - from[1]);
            assert!(reached.meets(value(op, to)), "{op:?} on {x:?}");
            checked += 1;
        }
        assert!(checked > 20, "{op:?}");
    }
}

#[test]
fn the_reverse_narrows_each_operand_and_keeps_every_solution() {
    let mut samples = Samples::new();
    let lanes = |x: Interval| Portable::load(&Pack::from_fn(|_| x));
    for op in operations() {
        let mut narrowed = [false; 2];
        for _ in 0..cases(400) {
            let draw = if samples.0.bool() { Samples::interval } else { Samples::ordinary };
            let x = [draw(&mut samples), draw(&mut samples)];
            let point = x.map(|x| samples.point_in(x));
            if op.regularity(|register| point[register]) < Regularity::Defined {
                continue;
            }
            let result = lanes(samples.around(value(op, point)));
            let check = |register: usize, kept: Portable| {
                let (kept, x) = (kept.store().lane(0), x[register]);
                assert!(
                    point[register].is_subset(kept) && kept.is_subset(x),
                    "{op:?} at {point:?}"
                );
                narrowed[register] |= kept != x;
            };
            op.reverse(|register| lanes(x[register]), table, result, check);
        }
        let narrows = !matches!(op, Op::Unary(crate::Unary::AbsSlope, _));
        assert!(op.operands().all(|register| narrowed[register] == narrows), "{op:?}");
    }
}

#[test]
fn regularity_is_what_checked_numbers_find() {
    let mut samples = Samples::new();
    for op in operations() {
        for _ in 0..cases(100) {
            let x = [samples.interval(), samples.interval()];
            let checked = op.apply(|register| Checked::all(x)[register], table);
            assert_eq!(op.regularity(|register| x[register]), checked.1, "{op:?} on {x:?}");
        }
    }
}

#[test]
fn mapping_moves_the_operands_and_nothing_else() {
    for op in operations().chain([Op::Input(1), Op::Constant(Operand::Table(1))]) {
        let moved = op.map(|register| register + 5);
        assert!(moved.operands().eq((5..).take(op.operands().len())), "{op:?}");
        assert_eq!(moved.map(|register| register - 5), op);
    }
}
