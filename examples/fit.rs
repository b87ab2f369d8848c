//! Fits a sine to ten readings by least squares. Each wrong frequency has a valley of its own, and a
//! local method stays in the one where it starts.
//!
//! `cargo run --release --example fit`

use icp::Solver;

/// The readings are made up: 2 sin(3.7 t), with errors of up to 0.05.
macro_rules! with_readings {
    ($times:tt, $values:tt) => {
        const TIMES: [f64; 10] = $times;
        const VALUES: [f64; 10] = $values;

        icp::constraints! {
            system Fit {
                const T = $times;
                const Y = $values;
                var amplitude in 0..=10;
                var frequency in 0..=10;
                minimize sum(i in 0..10, (amplitude * sin(frequency * T[i]) - Y[i])^2);
            }
        }
    };
}

with_readings!(
    [0.2, 0.7, 1.1, 1.9, 2.4, 3.2, 3.6, 4.5, 5.1, 5.9],
    [1.38, 1.01, -1.57, 1.33, 1.08, -1.35, 1.41, -1.66, 0.07, 0.29]
);

fn squares([amplitude, frequency]: [f64; 2]) -> f64 {
    let errors = TIMES.iter().zip(VALUES).map(|(t, y)| amplitude * (frequency * t).sin() - y);
    errors.map(|error| error * error).sum()
}

/// Steps downhill along the axes, and halves the step when none of them helps.
fn local_fit(mut point: [f64; 2]) -> [f64; 2] {
    let mut step = 0.05;
    while step > 1e-9 {
        let [a, f] = point;
        let moves = [[a + step, f], [a - step, f], [a, f + step], [a, f - step]];
        match moves.into_iter().find(|&moved| squares(moved) < squares(point)) {
            Some(moved) => point = moved,
            None => step /= 2.0,
        }
    }
    point
}

fn main() -> Result<(), icp::Error> {
    let local = local_fit([1.0, 1.0]);
    println!("From (1, 1), a local fit ends at {local:.3?} with {:.3}.\n", squares(local));
    let optimum = Solver::new().optimize(&Fit)?;
    println!("{optimum}");

    assert!(optimum.is_complete());
    let best = optimum.best().expect("a closed gap has a point").vars();
    let best = [best.amplitude.mid(), best.frequency.mid()];
    assert!((best[0] - 2.0).abs() < 0.05 && (best[1] - 3.7).abs() < 0.01);
    assert!((squares(local_fit(best)) - optimum.value().mid()).abs() < 1e-6);
    assert!(squares(local) > 100.0 * optimum.value().sup());
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
