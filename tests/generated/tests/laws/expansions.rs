//! Series about tails, poles and centres enclose the true values, and keep every solution.

use crate::plant::{Plant, sample};
use crate::real::{Real, real};
use crate::seeds;
use fastrand::Rng;
use icp::Interval;
use icp_generated::Subject;

/// A side that holds `x`, of a kind that series are made for: out to infinity or in to zero.
fn stretch(rng: &mut Rng, x: Interval) -> Interval {
    let outward = f64::INFINITY.copysign(x.mid());
    let far = if outward > 0.0 { (x.inf()..).into() } else { (..=x.sup()).into() };
    rng.choice([x, x, far, x.hull(0.0.into())]).unwrap()
}

#[test]
fn series_enclose_values_and_keep_solutions() {
    let (mut checked, mut tighter) = (0, 0);
    for subject in seeds(120).filter_map(Subject::loaded) {
        let rng = &mut Rng::with_seed(subject.blueprint.seed);
        for plant in Plant::all(&subject, rng, 1) {
            let mut functions = plant.system.functions();
            for _ in 0..6 {
                let x = plant.any_box(rng);
                let x = Vec::from_iter(x.into_iter().map(|x| stretch(rng, x)));
                let point: Vec<Real> = x.iter().map(|&x| real(sample(rng, x))).collect();
                let constraint = rng.usize(..subject.blueprint.constraints.len());
                let (value, possible) = plant.system.expand(constraint, rng.usize(..x.len()), &x);
                assert!(possible, "constraint {constraint} refuted {x:?}{plant}");
                for point in [&point, &plant.point] {
                    let Ok(truth) = plant.oracle.residual(constraint, point) else { continue };
                    assert!(
                        truth.value.is_near(value, &truth.noise),
                        "constraint {constraint} on {x:?} gave {value:?}, without {truth:?}{plant}"
                    );
                    checked += 1;
                }
                tighter += u32::from(value.wid() < 0.9 * functions.value(constraint, &x).wid());
            }
        }
    }
    assert!(checked >= 2000 && tighter >= 50, "{checked} checked, {tighter} tighter");
}
