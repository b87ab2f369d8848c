//! The operations that only propagation uses.

use super::{Row, pack, unpack};
use crate::Interval;
use crate::backend::{Backend, Job};
use crate::lanes::{Lanes, Pack, Portable, WIDTH};
use crate::number::{Exact, Number};
use crate::samples::{Samples, cases};
use std::array::from_fn;

/// What remains of `x` where `rest + factor * x` lies in `allowed`, and that sum.
struct Slack {
    x: Row,
    rest: Row,
    allowed: Row,
    factor: Interval,
}

impl Job for Slack {
    type Output = [Pack; 2];

    #[inline(always)]
    fn run<L: Lanes>(self) -> [Pack; 2] {
        let x = L::load(&pack(self.x));
        let total = L::load(&pack(self.rest)).add_scaled(x, self.factor);
        let slack = total.meet(L::load(&pack(self.allowed))).sub(total);
        [x.within_slack(slack, self.factor.recip().sup()).store(), total.store()]
    }
}

#[test]
fn slack_keeps_every_addend_that_can_reach_the_sum() {
    let (mut samples, mut gains) = (Samples::new(), 0);
    for _ in 0..cases(10_000) {
        let factor = Interval::point(samples.float().abs().clamp(1e-299, 1e299));
        let [x, rest]: [Row; 2] = from_fn(|_| from_fn(|_| samples.interval()));
        let [a, b] = [x, rest].map(|row| row.map(|x| samples.point_in(x)));
        let sums: Row = from_fn(|lane| Exact(a[lane]).scale(factor).0 + b[lane]);
        let allowed = sums.map(|sum| samples.around(sum));
        for backend in Backend::available() {
            let [kept, total] = backend.run(Slack { x, rest, allowed, factor }).map(unpack);
            for lane in 0..WIDTH {
                let case = [x, rest, allowed, a, kept, total].map(|row| row[lane]);
                let [x, _, _, a, kept, total] = case;
                assert!(
                    total.meets(sums[lane]) && a.is_subset(kept) && kept.is_subset(x),
                    "{backend:?} with {factor:?}: {case:?}"
                );
                gains += usize::from(kept != x);
            }
        }
    }
    assert!(gains > cases(10_000));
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
        let masks = [live, now.shrunk(before, 0.1) & live, before.wider_than(self.width)];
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
                survey.run::<Portable>(),
                "{backend:?} {before:?} {cut:?}"
            );
        }
    }
}
