//! Seeded problems with a planted minimum, and others that are held against sampling.

use fastrand::Rng;
use icp::{Model, Operators, Solver};

/// A multiple of an eighth, so that sums and products of a few are exact.
fn eighths(rng: &mut Rng, most: i32) -> f64 {
    f64::from(rng.i32(-most..=most)) / 8.0
}

/// A function of `x[0]` to `x[2]` that is defined everywhere.
fn expression(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return format!("({} * x[{}] + {})", eighths(rng, 16), rng.usize(..3), eighths(rng, 16));
    }
    let (a, b) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u8(..8) {
        0 | 1 => format!("({a} + {b})"),
        2 | 3 => format!("({a} * {b})"),
        4 => format!("(sin({a}) - {b})"),
        5 => format!("(abs({a}) + {b})"),
        6 => format!("max({a}, {b})"),
        _ => format!("({a} / (1 + {b}^2))"),
    }
}

fn declaration(rng: &mut Rng) -> &'static str {
    if rng.u8(..4) == 0 { "var x[3]: int in -3..=3;" } else { "var x[3] in -3..=3;" }
}

#[test]
fn a_planted_minimum_is_in_the_value_after_any_limit() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (point, least) = ([(); 3].map(|()| rng.i32(-3..=3)), eighths(rng, 800));
        let text = format!(
            "{} const P = {point:?}; fn f(x) {{ {} }} fn g(x) {{ {} }}
             minimize {least} + sum(i in 0..3, (x[i] - P[i])^2) * (2 + cos(f(x)));
             g(x) {} g(P);",
            declaration(rng),
            expression(rng, 2),
            expression(rng, 1),
            ["==", "<=", ">="][rng.usize(..3)],
        );
        let model = Model::parse(&text).unwrap();
        for nodes in [1, 3, 10, 300] {
            let optimum = Solver::new().node_limit(nodes).optimize(&model).unwrap();
            assert!(optimum.value().contains(least), "{text}\n{optimum}");
        }
    }
}

#[test]
fn no_sample_beats_the_bound_and_the_best_point_is_feasible() {
    let mut complete = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (variables, f, g) = (declaration(rng), expression(rng, 2), expression(rng, 2));
        let model = Model::parse(&format!("{variables} minimize {f}; {g} <= 0;")).unwrap();
        let optimum = Solver::new().node_limit(1000).optimize(&model).unwrap();
        complete += u32::from(optimum.is_complete());

        let functions = Model::parse(&format!("{variables} {f} <= 0; {g} <= 0;")).unwrap();
        let mut operators = Operators::new(&functions).unwrap();
        let mut at = |x: &[f64]| {
            let mut values = [0.0; 2];
            operators.residuals(x, &mut values);
            values
        };
        for _ in 0..500 {
            let x = [(); 3].map(|()| (8.0 * rng.f64() - 4.0).clamp(-3.0, 3.0));
            let [value, excess] =
                at(&if variables.contains("int") { x.map(f64::round) } else { x });
            assert!(excess > -1e-9 || optimum.value().inf() <= value + 1e-9, "{f}; {g}\n{optimum}");
        }
        if let Some(best) = optimum.best() {
            let [value, excess] = at(&Vec::from_iter(best.iter().map(|x| x.mid())));
            assert!(excess < 1e-9 && (value - optimum.value().sup()).abs() < 1e-9, "{optimum}");
        }
    }
    assert!(complete >= 90, "{complete}");
}
