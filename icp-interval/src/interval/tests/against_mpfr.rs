//! The functions that inari lacks, against MPFR at points inside each interval.

use crate::Interval;
use crate::interval::is_pole;
use crate::number::{Regularity, Unary};
use crate::samples::{Samples, cases, steps_between};
use rug::Float;

/// Enough for the cancellation in the derivative of `sinc`, down to `TINY`.
const BITS: u32 = 320;
const TINY: f64 = 1e-30;

/// The value and the derivative, unless the function is undefined.
fn truth(function: Unary, at: f64) -> Option<[Float; 2]> {
    let number = |x: f64| Float::with_val(BITS, x);
    let x = || number(at);
    let bell = || (-x().square()).exp() * 2 / number(-1.0).acos().sqrt();
    let sinc = || if at == 0.0 { number(1.0) } else { x().sin() / at };
    Some(match function {
        Unary::Gamma | Unary::LnGamma if is_pole(at) => return None,
        Unary::Ln1p if at <= -1.0 => return None,
        Unary::ExpM1 => [x().exp_m1(), x().exp()],
        Unary::Ln1p => [x().ln_1p(), (x() + 1.0_f64).recip()],
        Unary::Erf => [x().erf(), bell()],
        Unary::Erfc => [x().erfc(), -bell()],
        Unary::Gamma => [x().gamma(), x().gamma() * x().digamma()],
        Unary::LnGamma => [x().ln_abs_gamma().0, x().digamma()],
        Unary::Sinc if at.abs() < TINY => [sinc(), -x() / 3],
        Unary::Sinc => [sinc(), (x().cos() - sinc()) / at],
        Unary::Sign if at == 0.0 => [x(), x()],
        Unary::Sign => [x().signum(), number(0.0)],
        Unary::Floor => [x().floor(), number(0.0)],
        Unary::Ceil => [x().ceil(), number(0.0)],
        Unary::Round => [x().round(), number(0.0)],
        _ => unreachable!("inari is the oracle for {function:?}"),
    })
}

fn holds(x: Interval, value: &Float) -> bool {
    x.inf() <= *value && *value <= x.sup()
}

/// `ulps` bounds the width of the image of a point.
fn check(function: Unary, ulps: u64) {
    let (mut samples, mut defined) = (Samples::new(), 0);
    for round in 0..cases(4_000) {
        let x = match round % 3 {
            0 => samples.interval(),
            1 => samples.ordinary(),
            _ => samples.ordinary() + f64::from(samples.0.i32(-40..40)) * 0.5,
        };
        let point = samples.point_in(x);
        let case = format!("{function:?} at {point:?} in {x:?}");
        let (image, at_point) = (function.image(x), function.image(point));
        let Some([value, slope]) = truth(function, point.mid()) else {
            assert!(at_point.is_empty() && function.regularity(x) == Regularity::Partial, "{case}");
            continue;
        };
        assert!(holds(image, &value) && holds(at_point, &value), "{case}: {image:?}");
        assert!(steps_between(at_point.inf(), at_point.sup()) <= ulps, "{case}: {at_point:?}");
        for slopes in [function.slope(x, image), function.slope(point, at_point)] {
            assert!(holds(slopes, &slope), "{case}: slopes {slopes:?}");
        }
        assert!(point.is_subset(function.preimage(at_point, x)), "{case}");
        defined += 1;
    }
    assert!(defined > cases(1_500));
}

macro_rules! tests {
    ($($name:ident = $function:ident, $ulps:literal;)*) => {$(
        #[test]
        fn $name() {
            check(Unary::$function, $ulps);
        }
    )*};
}

tests! {
    exp_m1 = ExpM1, 4;
    ln_1p = Ln1p, 4;
    erf = Erf, 4;
    erfc = Erfc, 4;
    gamma = Gamma, 4;
    ln_gamma = LnGamma, 16;
    sinc = Sinc, 4;
    sign = Sign, 0;
    floor = Floor, 0;
    ceil = Ceil, 0;
    round = Round, 0;
}

/// No sample comes near enough to a minimiser to test the bound there.
#[test]
fn the_least_size_of_gamma_on_each_branch_is_enclosed_closely() {
    for start in (-170..0).chain([1]).map(f64::from) {
        let (mut low, mut step) = (Float::with_val(BITS, start), 1.0_f64);
        for _ in 0..60 {
            step *= 0.5;
            if (low.clone() + step).digamma() < 0 {
                low += step;
            }
        }
        let branch = Interval::new(start, start + 1.0);
        let (size, logarithm) = (low.clone().gamma().abs(), low.ln_abs_gamma().0);
        for (ours, least) in [(branch.gamma().abs(), size), (branch.ln_gamma(), logarithm)] {
            let is_close = steps_between(ours.inf(), least.to_f64()) <= 8;
            assert!(holds(ours, &least) && is_close, "{ours:?} on {branch:?}, for {least}");
        }
    }
}
