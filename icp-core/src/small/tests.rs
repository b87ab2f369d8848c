//! The rules of affine arithmetic hold at the corners of boxes of every size.

use super::form::{Head, Lifted, Overlap, Settled, Share};
use crate::testing::exact;
use fastrand::Rng;
use icp_interval::{Backend, Binary, Interval, IntervalExt, Job, Lanes, Op, Operand, Reals, Unary};
use num_rational::BigRational;

/// The form of some function of one variable.
type Form<L> = (Settled<L>, Share<L>);

fn finish<L: Lanes>((head, [first, second]): Lifted<L>, a: Form<L>, b: Form<L>) -> Form<L> {
    let share = a.1.through(first).plus(b.1.through(second));
    (head.settled(share.size()), share)
}

/// Applies the rule for an operation to `x` and `3·x + 1`. Returns the ball of `x`, and the result's midpoint,
/// slope and error.
struct Rule(Op, Interval);

impl Job for Rule {
    type Output = [f64; 5];

    fn run<L: Lanes>(self) -> [f64; 5] {
        let (head, share) = Head::variable(L::constant(self.1));
        let (sum, tripled) = (head.scaled(3.0).plus(Head::flat(L::float(1.0))), share.scaled(3.0));
        let (a, b) = ((head.settled(share.size()), share), (sum.settled(tripled.size()), tripled));
        let lifted = match self.0 {
            Op::Multiply(..) => a.0.product(b.0, Some(Overlap::of(a.1, b.1))),
            Op::Scale(..) => {
                let factor = L::constant(Interval::new(-0.7, -0.699));
                let share = share.times(factor);
                let form = head.times(factor).settled(share.size());
                (form.head(), [Share { slope: Reals::ball(factor)[0], ..share }, Share::zero()])
            }
            Op::Unary(Unary::Cos, _) => a.0.waves()[1],
            Op::Divide(..) => a.0.quotient(b.0),
            Op::Power(_, 2) => a.0.square(),
            Op::Power(_, exponent) => a.0.power(exponent),
            Op::Unary(Unary::Sqrt, _) => a.0.root(),
            Op::Unary(function @ (Unary::Sin | Unary::Exp | Unary::Ln), _) => {
                a.0.transcendental(function)
            }
            op => a.0.rare(b.0, op, 1),
        };
        let ((form, own), [mid, radius]) = (finish(lifted, a, b), Reals::ball(L::constant(self.1)));
        [mid, radius, form.mid, own.slope, form.error].map(|lanes| lanes.store()[0])
    }
}

/// Calls `check` with a point of a box, and the least and the greatest value that the form allows there.
fn for_each_corner(op: Op, mut check: impl FnMut(f64, [BigRational; 2])) {
    let (mut rng, mut finite) = (Rng::with_seed(1), 0);
    for backend in Backend::available() {
        for _ in 0..300 {
            let (start, width) =
                (8.0 * rng.f64() - 2.0, 10f64.powf(1.0 - 17.0 * rng.f64().powi(2)));
            let x = Interval::new(start, start + width);
            let floats @ [mid, radius, centre, slope, error] = backend.run(Rule(op, x));
            if radius == 0.0 || !floats.iter().all(|float| float.is_finite()) {
                continue;
            }
            finite += 1;
            for point in [x.lo(), x.mid(), x.hi()] {
                let value =
                    exact(centre) + exact(slope) * (exact(point) - exact(mid)) / exact(radius);
                check(point, [&value - exact(error), value + exact(error)]);
            }
        }
    }
    assert!(finite > 100, "{op:?}");
}

#[test]
fn rational_operations_hold_in_exact_arithmetic() {
    type Exact = fn(BigRational, BigRational) -> BigRational;
    let rules: [(Op, Exact); 7] = [
        (Op::Scale(0, Operand::Whole(1)), |x, _| x * exact(-0.7)),
        (Op::Scale(0, Operand::Whole(2)), |x, _| x * exact(-0.699)),
        (Op::Multiply(0, 1), |x, y| x * y),
        (Op::Divide(0, 1), |x, y| x / y),
        (Op::Power(0, 2), |x, _| x.pow(2)),
        (Op::Power(0, 3), |x, _| x.pow(3)),
        (Op::Power(0, 6), |x, _| x.pow(6)),
    ];
    for (op, function) in rules {
        for_each_corner(op, |x, [least, most]| {
            let value = function(exact(x), exact(x) * exact(3.0) + exact(1.0));
            assert!(least <= value && value <= most, "{op:?} at {x}");
        });
    }
}

#[test]
fn other_functions_meet_their_enclosures() {
    let unary =
        [Unary::Sqrt, Unary::Ln, Unary::Exp, Unary::Sin, Unary::Cos, Unary::Atan, Unary::Abs];
    let ops = unary.map(|function| Op::Unary(function, 0));
    for op in ops.into_iter().chain([Op::Binary(Binary::Hypot, 0, 1)]) {
        for_each_corner(op, |x, [least, most]| {
            let operands = [Interval::point(x), Interval::point(x) * 3.0 + 1.0];
            let value: Interval = op.apply(|at| operands[at], |_| Interval::ENTIRE);
            assert!(
                value.is_empty() || (least <= exact(value.hi()) && exact(value.lo()) <= most),
                "{op:?} at {x}"
            );
        });
    }
}
