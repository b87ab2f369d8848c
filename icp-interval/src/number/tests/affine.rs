//! An affine form holds its formula between two planes.

use super::Formula;
use crate::Interval;
use crate::number::{Affine, Checked, Regularity};
use crate::samples::{Samples, cases};

#[test]
fn the_planes_enclose_the_formula() {
    let (mut samples, mut useful) = (Samples::new(), 0);
    for round in 0..cases(100_000) {
        let formula = Formula::any(&mut samples);
        let x =
            [(); 2].map(|()| if round % 2 == 0 { samples.ordinary() } else { samples.interval() });
        let Affine { centre, slopes, error, .. } = formula.value(Affine::inputs(x));
        if !(centre + slopes[0] + slopes[1] + error).is_finite() {
            continue;
        }
        useful += usize::from(error < 0.1 * formula.value(x).rad());
        for _ in 0..4 {
            let point = x.map(|x| samples.point_in(x));
            let Checked(value, regularity) = formula.value(Checked::all(point));
            let mut plane = centre + Interval::new(-error, error);
            for ((x, point), slope) in x.iter().zip(point).zip(slopes) {
                if slope != 0.0 && !x.is_point() {
                    plane += slope * ((point - x.mid()) / x.rad());
                }
            }
            assert!(
                regularity == Regularity::Partial || value.meets(plane),
                "{formula:?} on {x:?} is {value:?} at {point:?}, off {plane:?}"
            );
        }
    }
    assert!(useful > cases(10_000), "only {useful} forms were thin");
}
