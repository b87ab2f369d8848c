//! Each operation, forward and reverse, encloses the truth and is close to the scalar result.

use super::{Row, pack, unpack};
use crate::Interval;
use crate::backend::{Backend, Job};
use crate::lanes::{Lanes, Pack, Scalar, WIDTH};
use crate::number::{Exact, Unary};
use crate::samples::{BINARY, Operation, Samples, UNARY, cases};
use std::array::from_fn;

impl Operation {
    fn all(samples: &mut Samples) -> Vec<Self> {
        let size = samples.float().abs().clamp(1e-299, 1e299);
        let factor = Interval::new(size, if samples.0.bool() { size } else { size.next_up() });
        let mut all =
            vec![Self::Add, Self::Sub, Self::Neg, Self::Mul, Self::Div, Self::Scale(factor)];
        all.extend([2, 3, 4, 5, 6, samples.0.u32(7..40)].map(Self::Power));
        all.extend(UNARY.map(Self::Unary));
        all.extend(BINARY.map(Self::Binary));
        all
    }

    #[inline(always)]
    fn reverse<L: Lanes>(self, z: L, x: L, y: L) -> (L, L) {
        match self {
            Self::Add => (z.sub(y).meet(x), z.sub(x).meet(y)),
            Self::Sub => (z.add(y).meet(x), x.sub(z).meet(y)),
            Self::Neg => (z.neg().meet(x), y),
            Self::Mul => (z.mul_rev(y, x), z.mul_rev(x, y)),
            Self::Div => (z.mul(y).meet(x), x.mul_rev(z, y)),
            Self::Scale(factor) => (z.unscale(factor).meet(x), y),
            Self::Power(exponent) => (z.powi_rev(exponent, x), y),
            Self::Unary(function) => (z.unary_rev(function, x), y),
            Self::Binary(function) => z.binary_rev(function, x, y),
        }
    }

    /// An enclosure of the value at two floats. AVX-512 rounds exactly, which the scalar kernel does
    /// not, so for arithmetic this is the tightest one wherever the error's sign can be had.
    fn truth(self, a: Interval, b: Interval) -> Interval {
        let (x, y) = (a.sup(), b.sup());
        let rounded = |nearest: f64, error: f64| {
            let moderate = [x, nearest].iter().all(|size| (1e-250..1e250).contains(&size.abs()));
            let beside = if error > 0.0 { nearest.next_up() } else { nearest.next_down() };
            let other = if error == 0.0 { nearest } else { beside };
            moderate.then(|| Interval::new(nearest.min(other), nearest.max(other)))
        };
        let tightest = match self {
            Self::Mul => rounded(x * y, x.mul_add(y, -(x * y))),
            Self::Power(2) => rounded(x * x, x.mul_add(x, -(x * x))),
            Self::Div => rounded(x / y, (x / y).mul_add(-y, x) * y.signum()),
            Self::Unary(Unary::Sqrt) => rounded(x.sqrt(), x.sqrt().mul_add(-x.sqrt(), x)),
            _ => None,
        };
        tightest.unwrap_or_else(|| self.forward(Exact(a), Exact(b)).0)
    }

    /// Whether an enclosure can hold the value at two floats, and must where that is known exactly.
    fn admits(self, enclosure: Interval, a: Interval, b: Interval) -> bool {
        let truth = self.truth(a, b);
        let tightest =
            truth.sup() <= truth.inf().next_up() && (1e-250..1e250).contains(&truth.mag());
        if tightest { truth.is_subset(enclosure) } else { truth.meets(enclosure) }
    }
}

/// The value on `x` and `y`, and what the result `z` leaves of each.
#[derive(Clone, Copy)]
struct Both(Operation, [Row; 3]);

impl Job for Both {
    type Output = [Pack; 3];

    #[inline(always)]
    fn run<L: Lanes>(self) -> [Pack; 3] {
        let Self(operation, [x, y, z]) = self;
        let (x, y, z) = (L::load(&pack(x)), L::load(&pack(y)), L::load(&pack(z)));
        let (first, second) = operation.reverse(z, x, y);
        [operation.forward(x, y).store(), first.store(), second.store()]
    }
}

#[test]
fn operations_keep_every_point() {
    let mut samples = Samples::new();
    for _ in 0..cases(1_500) {
        for operation in Operation::all(&mut samples) {
            let [x, y]: [Row; 2] = from_fn(|_| from_fn(|_| samples.interval()));
            let [a, b] = [x, y].map(|row| row.map(|x| samples.point_in(x)));
            let truths: Row = from_fn(|lane| operation.truth(a[lane], b[lane]));
            let z = truths.map(|truth| samples.around(truth));
            for backend in Backend::available() {
                let results = backend.run(Both(operation, [x, y, z])).map(unpack);
                for lane in (0..WIDTH).filter(|&lane| !truths[lane].is_empty()) {
                    let [x, y, z, a, b] = [x, y, z, a, b].map(|row| row[lane]);
                    let [value, first, second] = results.map(|row| row[lane]);
                    let case = || {
                        format!("{operation:?} on {backend:?} at {a:?} in {x:?}, {b:?} in {y:?}")
                    };
                    assert!(operation.admits(value, a, b), "{} gave {value:?}", case());
                    assert!(
                        a.is_subset(first)
                            && b.is_subset(second)
                            && first.is_subset(x)
                            && second.is_subset(y),
                        "{}: {z:?} left {first:?} and {second:?}",
                        case()
                    );
                }
            }
        }
    }
}

#[test]
fn operations_are_close_to_the_scalar_ones_on_ordinary_intervals() {
    let mut samples = Samples::new();
    for _ in 0..cases(300) {
        for operation in Operation::all(&mut samples) {
            let [x, y]: [Row; 2] = from_fn(|_| from_fn(|_| samples.ordinary()));
            let z = from_fn(|lane| {
                let [a, b] =
                    [x, y].map(|row| row[lane].mid() + (row[lane] - row[lane].mid()) * 0.5);
                operation.forward(a, b)
            });
            let job = Both(operation, [x, y, z]);
            let scalar = job.run::<Scalar>().map(unpack);
            for backend in Backend::available() {
                let results = backend.run(job).map(unpack);
                for lane in (0..WIDTH).filter(|&lane| !z[lane].is_empty()) {
                    for (result, scalar) in results.iter().zip(&scalar) {
                        let (result, scalar) = (result[lane], scalar[lane]);
                        // An inverse magnifies errors beside an extremum.
                        let room = |bound: f64| 1e-10 * bound.abs().max(1.0);
                        let (inf, sup) = (scalar.inf(), scalar.sup());
                        assert!(
                            result.is_subset(Interval::new(inf - room(inf), sup + room(sup))),
                            "{operation:?} on {backend:?} gave {result:?} for {scalar:?} from {:?}",
                            [x[lane], y[lane], z[lane]]
                        );
                    }
                }
            }
        }
    }
}
