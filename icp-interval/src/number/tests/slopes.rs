//! Wherever a function is called Lipschitz, its `slope` holds that of every secant.

use crate::Interval;
use crate::number::Regularity;
use crate::samples::{BINARY, Samples, UNARY, cases};

/// Narrow intervals pin a derivative down, and wide ones cross kinks, jumps and poles.
fn argument(samples: &mut Samples) -> Interval {
    let x = if samples.0.bool() { samples.ordinary() } else { samples.interval() };
    let start = samples.point_in(x);
    if samples.0.bool() { x } else { start + start * Interval::new(0.0, 1e-6) }
}

#[test]
fn slopes_of_one_argument_obey_the_mean_value_theorem() {
    let mut samples = Samples::new();
    for function in UNARY {
        let mut sharp = 0;
        for _ in 0..cases(5_000) {
            let x = argument(&mut samples);
            if function.regularity(x) >= Regularity::Lipschitz {
                let (a, b) = (samples.point_in(x), samples.point_in(x));
                let predicted = function.slope(x, function.image(x)) * (b - a);
                let change = function.image(b) - function.image(a);
                assert!(predicted.meets(change), "{function:?} from {a:?} to {b:?} in {x:?}");
                sharp +=
                    usize::from(predicted.wid() + change.wid() <= 1e-4 * change.mag() && a != b);
            }
        }
        assert!(sharp >= 50, "{function:?} was pinned down only {sharp} times");
    }
}

#[test]
fn slopes_of_two_arguments_obey_the_mean_value_theorem() {
    let mut samples = Samples::new();
    for function in BINARY {
        let mut sharp = 0;
        for _ in 0..cases(20_000) {
            let (x, y) = (argument(&mut samples), argument(&mut samples));
            if function.regularity(x, y) >= Regularity::Lipschitz {
                let [a, b, c, d] = [x, y, x, y].map(|x| samples.point_in(x));
                let value = function.image(x, y);
                let predicted = function.first_slope(x, y, value) * (c - a)
                    + function.second_slope(x, y, value) * (d - b);
                let change = function.image(c, d) - function.image(a, b);
                assert!(
                    predicted.meets(change),
                    "{function:?} on {x:?}, {y:?}: {:?}",
                    [a, b, c, d]
                );
                sharp += usize::from(predicted.wid() + change.wid() < 1e-4 * change.mag());
            }
        }
        assert!(sharp >= 50, "{function:?} was pinned down only {sharp} times");
    }
}
