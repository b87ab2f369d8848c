//! The operations that only propagation uses.

use super::{Row, pack};
use crate::Interval;
use crate::backend::{Backend, Job};
use crate::lanes::{Lanes, Pack, Scalar, Summation, WIDTH, Weight};
use crate::samples::{Samples, cases, exact};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::array::from_fn;
use std::cmp::Ordering;

const ADDENDS: usize = 3;

/// What remains of each addend where `constant + Σ weight · x`, with the last subtracted, lies in
/// `allowed`; and that sum.
#[derive(Debug)]
struct Slack {
    constant: Interval,
    x: [Row; ADDENDS],
    weights: [Weight; ADDENDS],
    allowed: Row,
}

impl Job for &Slack {
    type Output = ([Pack; ADDENDS], Pack, u8);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let mut sum = L::Sum::begin(self.constant, Weight::rounding(ADDENDS));
        for (at, weight) in self.weights.iter().enumerate() {
            let x = L::load(&pack(self.x[at]));
            sum = sum.include(if at == ADDENDS - 1 { x.neg() } else { x }, weight);
        }
        let floor = self.weights.iter().map(Weight::floor).fold(0.0, f64::max);
        let slack = sum.slack(sum.total().meet(L::load(&pack(self.allowed))), floor, 0.1);
        let mut kept = self.x.map(pack);
        for (at, weight) in self.weights.iter().enumerate() {
            let slack = if at == ADDENDS - 1 { L::Sum::mirrored(slack) } else { slack };
            kept[at] = L::Sum::narrow(slack, L::load(&kept[at]), weight).0.store();
        }
        (kept, sum.total().store(), sum.total().narrower_than(f64::INFINITY))
    }
}

/// The tightest interval about a real that is no larger than the largest float.
fn enclosure(real: &BigRational) -> Option<Interval> {
    let nearest = real.to_f64().filter(|nearest| nearest.abs() < f64::MAX)?;
    Some(match exact(nearest).cmp(real) {
        Ordering::Less => Interval::new(nearest, nearest.next_up()),
        Ordering::Equal => Interval::point(nearest),
        Ordering::Greater => Interval::new(nearest.next_down(), nearest),
    })
}

#[test]
fn slack_keeps_every_addend_that_can_reach_the_sum() {
    let (mut samples, mut gains) = (Samples::new(), 0);
    for case in 0..cases(1_000) {
        let mut float = || if case % 2 == 0 { samples.float() } else { samples.ordinary().mid() };
        let sizes: [f64; ADDENDS] = from_fn(|_| float().abs().clamp(1e-299, 1e299));
        let constant =
            Interval::point(if case % 3 == 0 { 0.0 } else { float().clamp(-1e300, 1e300) });
        let weights = sizes.map(|size| {
            let other = *samples.0.choice(&[size, size.next_up(), size.next_down()]).unwrap();
            Weight::new(Interval::point(size).hull(Interval::point(other)), ADDENDS)
        });
        let mut interval = || if case % 2 == 0 { samples.interval() } else { samples.ordinary() };
        let x: [Row; ADDENDS] = from_fn(|_| from_fn(|_| interval()));
        let points = x.map(|row| row.map(|x| samples.point_in(x)));
        let sums: [Option<Interval>; WIDTH] = from_fn(|lane| {
            let [a, b, c] = from_fn(|at| exact(sizes[at]) * exact(points[at][lane].sup()));
            enclosure(&(exact(constant.sup()) + a + b - c))
        });
        let allowed = sums.map(|sum| sum.map_or(Interval::ENTIRE, |sum| samples.around(sum)));
        let job = Slack { constant, x, weights, allowed };
        for backend in Backend::available() {
            let (kept, total, bounded) = backend.run(&job);
            for lane in (0..WIDTH).filter(|lane| bounded >> lane & 1 == 1) {
                let reached = sums[lane].is_none_or(|sum| sum.is_subset(total.lane(lane)));
                assert!(reached, "{backend:?} gave {total:?} in lane {lane} of {job:?}");
                for at in 0..ADDENDS {
                    let (kept, x, point) = (kept[at].lane(lane), x[at][lane], points[at][lane]);
                    assert!(
                        point.is_subset(kept) && kept.is_subset(x),
                        "{backend:?} left {kept:?} for {point:?} in lane {lane} of {job:?}"
                    );
                    gains += usize::from(kept != x);
                }
            }
        }
    }
    assert!(gains > cases(1_000));
}

#[test]
fn a_cap_allows_no_faster_backend() {
    let fastest = Backend::available().last();
    assert_eq!(Backend::up_to("portable"), Ok(Backend::PORTABLE));
    assert_eq!([Backend::up_to("").ok(), Backend::up_to("AVX512").ok()], [fastest; 2]);
    for backend in Backend::available() {
        assert_eq!(Backend::up_to(backend.name()), Ok(backend));
    }
    assert_eq!(Backend::up_to("neon"), Err("neon".to_owned()));
}

#[derive(Clone, Copy)]
struct Survey {
    before: Row,
    cut: Row,
    chosen: u8,
    width: f64,
}

impl Job for Survey {
    type Output = ([u8; 3], Interval);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let before = L::load(&pack(self.before));
        let now = L::load(&pack(self.cut)).meet(before);
        let live = now.occupied();
        let masks = [live, now.shrunk(before, 0.1) & live, before.narrower_than(self.width)];
        (masks, before.hull(self.chosen))
    }
}

#[test]
fn masks_and_hulls_are_the_same_on_every_backend() {
    let mut samples = Samples::new();
    for _ in 0..cases(10_000) {
        let [before, cut] = from_fn(|_| from_fn(|_| samples.interval()));
        let survey =
            Survey { before, cut, chosen: samples.0.u8(1..), width: samples.float().abs() };
        for backend in Backend::available() {
            assert_eq!(
                backend.run(survey),
                survey.run::<Scalar>(),
                "{backend:?} {before:?} {cut:?}"
            );
        }
    }
}
