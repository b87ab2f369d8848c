//! The lightest coil spring that meets four design rules, a standard test problem in engineering
//! design. Lengths are in inches.
//!
//! `cargo run --release --example spring`

use icp::Solver;

icp::constraints! {
    system Spring {
        var wire in 0.05..=2;
        var coil in 0.25..=1.3;
        var turns in 2..=15;
        // The mass, up to a factor. A thousand times that makes the default gap a relative one.
        minimize 1000 * (turns + 2) * coil * wire^2;
        // It deflects far enough under the load.
        coil^3 * turns >= 71785 * wire^4;
        // The wire bears the shear stress.
        coil * (4*coil - wire) / (12566 * wire^3 * (coil - wire)) + 1 / (5108 * wire^2) <= 1;
        // Surge waves are fast enough not to resonate.
        140.45 * wire >= coil^2 * turns;
        // It fits its housing.
        coil + wire <= 1.5;
    }
}

fn main() -> Result<(), icp::Error> {
    let optimum = Solver::new().optimize(&Spring)?;
    println!("{optimum}");

    // The best known design has 12.6652. This proves that none is lighter by more than the gap.
    assert!(optimum.is_complete());
    assert!((optimum.value().mid() - 12.6652).abs() < 1e-4);
    let design = optimum.best().expect("a closed gap has a design").vars();
    assert!((design.turns.mid() - 11.29).abs() < 0.1);
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
