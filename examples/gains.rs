//! The gains of a PI controller that keep a loop stable for every plant in a range.
//!
//! The plant is `1 / ((s/2 + 1) (s² + c·s + v))` at a speed `v` from 1 to 3. Its damping `c` is least
//! at a speed in between, so it is not enough to try the two ends.
//!
//! `cargo run --release --features svg --example gains -- picture.svg`

use icp::{Report, Solver, Status};

icp::constraints! {
    system Gains {
        var kp in -2..=4;
        var ki in -1..=2;
        ki > 0;
        forall v in 1..=3 {
            let c = 0.8 + (v - 1.9)^2;
            // The closed loop's polynomial, from the constant up, and Hurwitz's conditions on it.
            let a = [ki, v + kp, c + v / 2, 1 + c / 2, 1 / 2];
            a[1] > 0;
            a[1] * (a[2] * a[3] - a[1] * a[4]) > a[0] * a[3]^2;
        }
    }
}

/// By Routh's table, in plain floats and at some speeds only.
fn seems_stable(kp: f64, ki: f64) -> bool {
    (0..=400).map(|step| 1.0 + f64::from(step) / 200.0).all(|v| {
        let c = 0.8 + (v - 1.9).powi(2);
        let (mut upper, mut lower) = ([0.5, c + v / 2.0, ki], [1.0 + c / 2.0, v + kp, 0.0]);
        (0..4).all(|_| {
            let ratio = upper[0] / lower[0];
            (upper, lower) =
                (lower, [upper[1] - ratio * lower[1], upper[2] - ratio * lower[2], 0.0]);
            upper[0] > 0.0
        })
    })
}

/// Tries a grid of gains, and returns the areas that the region is proved to lie between.
fn check(report: &Report<Gains>) -> (f64, f64) {
    let steps = |from: f64, count: u32| (0..count).map(move |k| from + 0.0617 * f64::from(k));
    for (kp, ki) in steps(-1.99, 97).flat_map(|kp| steps(-0.99, 48).map(move |ki| (kp, ki))) {
        let holder = report.solutions().iter().find(|b| b[0].contains(kp) && b[1].contains(ki));
        match holder.map(|holder| holder.status()) {
            None => assert!(!seems_stable(kp, ki), "({kp}, {ki}) is stable, but is in no box"),
            Some(Status::Inner) => {
                assert!(seems_stable(kp, ki), "({kp}, {ki}) is inner, but unstable")
            }
            Some(_) => {}
        }
    }
    let (mut inner, mut outer) = (0.0, 0.0);
    for solution in report.solutions() {
        let area = solution.vars().kp.wid() * solution.vars().ki.wid();
        inner += if solution.status() == Status::Inner { area } else { 0.0 };
        outer += area;
    }
    assert!(report.is_complete() && inner > 0.85 * outer, "{inner} of {outer} is proved");
    (inner, outer)
}

fn design() -> Result<Report<Gains>, icp::Error> {
    Solver::new().precision(0.02).solve(&Gains)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let report = design()?;
    let (inner, outer) = check(&report);
    println!("{report}\n\nThe stable gains cover an area of {inner:.2} to {outer:.2}.");
    let path = std::env::args().nth(1).unwrap_or("gains.svg".to_owned());
    std::fs::write(
        &path,
        report.plot("kp", "ki").title("Gains that are stable at every speed").to_svg()?,
    )?;
    println!("The picture is in {path}.");
    Ok(())
}

#[test]
fn the_answers_hold() {
    check(&design().unwrap());
}
