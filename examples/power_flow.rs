//! Every operating point of a grid of three buses, and the load at which its voltage collapses.
//!
//! `cargo run --release --example power_flow`

use icp::{Complex, Solver, Status};

icp::constraints! {
    // The admittances of the lines, per unit. Bus 0 is the generator, at a voltage of 1.
    const Y01 = 1 / (0.02 + 0.2*I);
    const Y02 = 1 / (0.03 + 0.25*I);
    const Y12 = 1 / (0.01 + 0.15*I);
    const Y = [[-Y01, Y01 + Y12, -Y12], [-Y02, -Y12, Y02 + Y12]];
    /// The power that the two other buses draw at these voltages.
    fn drawn(v) {
        let current = Y * [1, v[0], v[1]];
        [-v[k] * conj(current[k]) for k in 0..2]
    }

    system Flow {
        param load[2]: complex;
        var v[2]: complex in -2..=2;
        drawn(v) == load;
    }

    /// The most by which all the loads can be multiplied.
    system Margin {
        param load[2]: complex;
        var v[2]: complex in -2..=2;
        var factor in 0..=100;
        maximize factor;
        drawn(v) == factor * load;
    }
}

fn loads(factor: f64) -> [Complex; 2] {
    [Complex::new(0.5 * factor, 0.2 * factor), Complex::new(0.3 * factor, 0.1 * factor)]
}

fn main() -> Result<(), icp::Error> {
    let solver = Solver::new();
    let report = solver.solve(&Flow { load: loads(1.0) })?;
    println!("{report}\n");
    assert!(report.is_complete() && report.iter().all(|point| point.status() == Status::Unique));

    // Newton's method finds only one of these, and not always the one that a grid runs at.
    let is_usable =
        |point: &&icp::Solution<Flow>| point.vars().v.iter().all(|v| v.abs().inf() > 0.9);
    assert_eq!((report.iter().filter(is_usable).count(), report.solutions().len()), (1, 4));

    let margin = solver.optimize(&Margin { load: loads(1.0) })?;
    println!("{margin}");
    assert!(margin.is_complete());
    for (share, points) in [(0.999, 2), (1.001, 0)] {
        let report = solver.solve(&Flow { load: loads(share * margin.value().mid()) })?;
        assert!(report.is_complete() && report.solutions().len() == points, "{report}");
    }
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
