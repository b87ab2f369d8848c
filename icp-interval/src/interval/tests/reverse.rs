//! A reverse operation only shrinks, and keeps every point that gives a value in the result.

use crate::Interval;
use crate::number::Binary;
use crate::samples::{BINARY, Samples, UNARY, cases};

#[test]
fn an_unbounded_exponent_does_not_keep_a_base_of_one() {
    let (exponent, base) = (Interval::new(f64::NEG_INFINITY, 4.0), Interval::new(0.0, 1.0));
    let kept = Binary::Pow.preimage(Interval::point(0.0625), base, exponent).0;
    assert!(kept.contains(0.5) && kept.sup() < 0.500_001, "{kept:?}");
}

#[test]
fn reverse_operations_keep_every_preimage() {
    let mut samples = Samples::new();
    for _ in 0..cases(20_000) {
        let (x, y) = (samples.interval(), samples.interval());
        let (a, b) = (samples.point_in(x), samples.point_in(y));
        let case = || format!("at {a:?} in {x:?}, {b:?} in {y:?}");
        for function in UNARY.into_iter().filter(|function| !function.image(a).is_empty()) {
            let z = samples.around(function.image(a));
            let kept = function.preimage(z, x);
            assert!(
                a.is_subset(kept) && kept.is_subset(x),
                "{function:?} {}: {z:?} left {kept:?}",
                case()
            );
        }
        for function in BINARY.into_iter().filter(|function| !function.image(a, b).is_empty()) {
            let z = samples.around(function.image(a, b));
            let kept = function.preimage(z, x, y);
            assert!(
                a.is_subset(kept.0) && b.is_subset(kept.1),
                "{function:?} {}: {z:?} left {kept:?}",
                case()
            );
            assert!(kept.0.is_subset(x) && kept.1.is_subset(y), "{function:?} grew {}", case());
        }
        let kept = samples.around(a * b).mul_rev(y, x);
        assert!(a.is_subset(kept) && kept.is_subset(x), "the product {} left {kept:?}", case());
        let exponent = samples.0.u32(2..12);
        let kept = samples.around(a.powi(exponent as i32)).powi_rev(exponent, x);
        assert!(
            a.is_subset(kept) && kept.is_subset(x),
            "power {exponent} {} left {kept:?}",
            case()
        );
    }
}
