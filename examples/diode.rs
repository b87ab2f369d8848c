//! The operating points of a tunnel diode behind a resistor, for all parts within their tolerances.
//!
//! Each box is proved to hold exactly one operating point for every supply and resistance, so every
//! circuit built from such parts has exactly three.
//!
//! `cargo run --release --example diode`

use icp::{Interval, Solver, Status};

icp::constraints! {
    /// In volts, milliamperes and kilohms.
    system Circuit {
        param supply;
        param resistance;
        var v in 0..=2;
        var i in 0..=10;
        i == v * (17.76 + v * (-103.79 + v * (229.62 + v * (-226.31 + v * 83.72))));
        supply == resistance * i + v;
    }
}

fn within(nominal: f64, percent: f64) -> Interval {
    Interval::new(nominal * (1.0 - percent / 100.0), nominal * (1.0 + percent / 100.0))
}

/// The voltages at which one circuit's currents balance, by a scan for changes of sign.
fn scan(supply: f64, resistance: f64) -> Vec<f64> {
    let coefficients = [83.72, -226.31, 229.62, -103.79, 17.76, 0.0];
    let diode = |v: f64| coefficients.iter().fold(0.0, |sum, coefficient| sum * v + coefficient);
    let above = |v: f64| diode(v) > (supply - v) / resistance;
    let refine = |(mut low, mut high): (f64, f64)| {
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            if above(middle) == above(low) { low = middle } else { high = middle }
        }
        low
    };
    let steps = (0..2000).map(|k| (f64::from(k) / 1000.0, f64::from(k + 1) / 1000.0));
    steps.filter(|&(low, high)| above(low) != above(high)).map(refine).collect()
}

fn main() -> Result<(), icp::Error> {
    let (supply, resistance) = (within(1.2, 2.0), within(1.5, 5.0));
    let report = Solver::new().solve(&Circuit { supply, resistance })?;
    println!("{report}");

    assert!(report.is_complete());
    assert_eq!(report.solutions().len(), 3);
    let samples = |x: Interval| [x.inf(), x.mid(), x.sup()];
    let circuits = samples(supply).map(|supply| samples(resistance).map(|r| scan(supply, r)));
    for (at, point) in report.solutions().iter().enumerate() {
        let voltages = circuits.as_flattened().iter().map(|voltages| Interval::point(voltages[at]));
        let spread = voltages.fold(Interval::EMPTY, Interval::hull);
        println!("Nine sample circuits put point {at} at v = {spread}.");

        assert_eq!(point.status(), Status::Unique);
        let (v, rounding) = (point.vars().v, Interval::new(-1e-12, 1e-12));
        assert!(spread.is_subset(v + rounding) && v.wid() < 3.0 * spread.wid());
    }
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
