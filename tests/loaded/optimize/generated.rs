//! Seeded problems with a planted minimum, and others that are held against sampling.

use super::holds;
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
fn a_planted_minimum_and_its_point_are_kept_through_any_limit() {
    let mut enclosed = 0;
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
        let solver = Solver::new().all_optimizers(true);
        let mut optimum = solver.clone().node_limit(0).optimize(&model).unwrap();
        for nodes in [1, 2, 7, 20, 300] {
            optimum = solver.clone().node_limit(nodes).resume_optimum(&model, &optimum).unwrap();
            assert!(optimum.value().contains(least), "{text}\n{optimum}");
            let is_held = |boxes| holds(boxes, &point.map(f64::from));
            assert!(optimum.optimizers().is_none_or(is_held), "{text}\n{optimum}");
        }
        enclosed += u32::from(optimum.optimizers().is_some());
    }
    assert!(enclosed >= 45, "{enclosed}");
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

/// A sum of products of the `x`, which is defined unless the last is zero.
fn products(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return format!("x[{}]", rng.usize(..3));
    }
    let (a, b) = (products(rng, depth - 1), products(rng, depth - 1));
    match rng.u8(..9) {
        0..=2 => format!("({a} * {b})"),
        3 => format!("({a} + {} * {b})", rng.u8(1..9)),
        4 => format!("({a} * {b} - x[2])"),
        5 => format!("({a} / (x[2]^2 + {b}^2))"),
        6 => format!("({a}^2 * x[2])"),
        7 => format!("(sqrt(abs({a})) * {b})"),
        _ => format!("({a} * abs(x[2])^(-1.5))"),
    }
}

#[test]
fn a_point_with_vast_tiny_and_zero_factors_is_not_weighed_away() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (domain, sign) = if rng.bool() { ("0..", 1.0) } else { ("..", -1.0) };
        let mut point = [(); 3].map(|()| 2.0_f64.powi(rng.i32(-5..=5) * 9));
        point[0] *= f64::from(rng.u8(..3));
        point[1] *= sign;
        let (f, g, h) = (products(rng, 2), products(rng, 2), products(rng, 2));
        let text = format!(
            "var x[3] in {domain}; const P = [{:.45}, {:.45}, {:.45}];
             fn f(x) {{ {f} }} fn g(x) {{ {g} }} fn h(x) {{ {h} }}
             minimize abs(f(x) - f(P)); g(x) == g(P); h(x) <= h(P);",
            point[0], point[1], point[2]
        );
        let model = Model::parse(&text).unwrap();
        let optimum = Solver::new().all_optimizers(true).node_limit(60).optimize(&model).unwrap();
        assert!(optimum.value().contains(0.0), "{text}\n{optimum}");
        assert!(optimum.optimizers().is_none_or(|x| holds(x, &point)), "{text}\n{optimum}");
    }
}
