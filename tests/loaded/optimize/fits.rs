//! Fits by least squares and by likelihood, and ratios that scaling does not change.

use super::{assert_closed, holds, optimize};
use fastrand::Rng;
use icp::{Cause, Interval, Model, Optimum, Solver};

/// The search closes about a known value within some nodes.
#[track_caller]
fn closes(text: &str, value: f64, nodes: u64) -> Optimum<Model> {
    let optimum = optimize(Solver::new().absolute_gap(0.0).node_limit(nodes), text);
    assert_closed(text, &optimum, value, 1e-11);
    optimum
}

/// A fit of `f(a, b, c, x)` to data that it misses by the same amount above and below at each `x`. So the least
/// sum is at the `planted` point, and is the number of rows times the square of that amount.
fn straddled(variables: &str, model: &str, planted: &str, miss: &str) -> String {
    format!(
        "{variables} fn f(a, b, c, x) {{ {model} }}
         minimize sum(x in 1..=6, sum(side in 0..2,
             (f(a, b, c, x) - f({planted}, x) + (2 * side - 1) * {miss})^2));"
    )
}

const FREE: &str = "var a in ..; var b in ..; var c in ..;";

#[test]
fn fits_with_no_bounds_close() {
    let two = "var a in ..; var b in ..; const c = 0;";
    for (variables, model, planted) in [
        (two, "a * exp(-b * x)", "9, 0.5, 0"),
        (two, "a * (1 - exp(-b * x))", "9, 0.5, 0"),
        (two, "a * x^b", "2, 1.5, 0"),
        (two, "a * x / (b + x)", "20, 3, 0"),
        (two, "ln(a) - b * x", "6, 0.25, 0"),
        (two, "exp(a - b * x)", "2, 0.25, 0"),
        (two, "1 / (a + b * x)", "0.125, 0.0625, 0"),
        (FREE, "a * exp(-b * x) + c", "-9, 0.25, 4"),
        (FREE, "a + b * x + c * x^2", "1, -2, 3"),
    ] {
        closes(&straddled(variables, model, planted, "0.125"), 12.0 / 64.0, 600);
    }
}

/// The least sum of squares of `a·column(k, x) + c − y` for `k` from 0.05 to 2, by regression and ternary search.
/// Without a `constant`, `c` is zero.
fn regressed(column: fn(f64, f64) -> f64, constant: bool, y: [f64; 5]) -> f64 {
    let centred =
        |v: [f64; 5]| v.map(|own| own - f64::from(constant) * v.iter().sum::<f64>() / 5.0);
    let dot = |u: [f64; 5], v: [f64; 5]| u.iter().zip(v).map(|(u, v)| u * v).sum::<f64>();
    let sum = |k: f64| {
        let (u, y) = (centred([1.0, 2.0, 3.0, 4.0, 5.0].map(|x| column(k, x))), centred(y));
        let residuals = std::array::from_fn(|i| u[i] * dot(u, y) / dot(u, u) - y[i]);
        dot(residuals, residuals)
    };
    let narrowed = |(lo, hi): (f64, f64), _| {
        let (left, right) = (lo + (hi - lo) / 3.0, hi - (hi - lo) / 3.0);
        if sum(left) < sum(right) { (lo, right) } else { (left, hi) }
    };
    sum((0..80).fold((0.05, 2.0), narrowed).0)
}

#[test]
fn noisy_decay_and_saturation_close_at_the_value_that_regression_finds() {
    let (falling, rising) = ([8.2, 4.7, 3.1, 1.7, 1.2], [3.1, 5.3, 6.2, 7.1, 7.3]);
    let text = |variables: &str, model: &str, y: [f64; 5]| {
        format!("{variables} const Y = {y:?}; minimize sum(x in 1..=5, ({model} - Y[x - 1])^2);")
    };
    let (two, decay) = ("var a in ..; var b in ..;", |k: f64, x: f64| (-k * x).exp());
    closes(&text(two, "a * exp(-b * x)", falling), regressed(decay, false, falling), 200);
    closes(&text(FREE, "a * exp(-b * x) + c", rising), regressed(decay, true, rising), 200);
    let demand = regressed(|k, x| 1.0 - (-k * x).exp(), false, rising);
    for variables in [two, "var a in -900..=900; var b in -900..=900;"] {
        closes(&text(variables, "a * (1 - exp(-b * x))", rising), demand, 200);
    }
}

#[test]
fn a_fit_closes_in_odd_units_and_where_its_domain_overflows() {
    let model = "a * exp(-b * x * 1e-9) + c";
    closes(&straddled(FREE, model, "3e-6, 4e8, 1e-6", "1e-8"), 12e-16, 1000);
    let wide = "var a in -500..=500; var b in -900..=900; const c = 0;";
    closes(&straddled(wide, "a * (1 - exp(-b * x))", "200, 0.75, 0", "2"), 48.0, 300);
}

#[test]
fn a_diode_and_a_rational_function_with_poles_close() {
    let variables = "var a in 0..=1; var b in 1..=3; var c in 0..=100;";
    let diode = "1 - a * 1e-4 * (exp(3 * x / b) - 1) - x / c";
    closes(&straddled(variables, diode, "0.5, 2, 50", "0.001"), 12e-6, 2000);
    let variables = "var a in -9..=9; var b in -9..=9; var c in -9..=9;";
    closes(
        &straddled(variables, "a * x / (1 + b * x + c * x^2)", "5, -0.5, 0.25", "0.01"),
        12e-4,
        300,
    );
}

#[test]
fn constraints_bounds_and_integers_are_kept_in_a_fit() {
    let line = "sum(x in -2..=2, (a + b * x - 1.25 - 2.5 * x)^2)";
    closes(&format!("var a in 2..; var b in ..; minimize {line};"), 5.0 * 0.75 * 0.75, 20);
    closes(&format!("var a: int in -9..=9; var b in ..; minimize {line};"), 5.0 / 16.0, 40);
    closes(&format!("var a in ..; var b in ..; a == b; minimize {line};"), 125.0 / 24.0, 200);
    // The model has no value where the data are fitted best.
    let holed = "var a in 0..=3; minimize sum(x in 1..=4, (a * x + 0 * sqrt(a - 2) - x)^2);";
    closes(holed, 30.0, 200);
    let ordered = "var a in 0..; var b in 0..; var c in 0..; b >= c;";
    closes(
        &straddled(ordered, "a * (exp(-b * x) + exp(-c * x))", "8, 1, 0.25", "0.01"),
        12e-4,
        3000,
    );
}

#[test]
fn the_value_of_a_fit_holds_for_each_value_of_a_parameter() {
    let text = "param p; var a in ..; var k in 0..=2;
                minimize (a - 2)^2 + (a - 2 - p)^2 + (a * exp(-k) - 1)^2;";
    let mut model = Model::parse(text).unwrap();
    model.set("p", Interval::new(1.0, 2.0)).unwrap();
    let value = Solver::new().node_limit(100).optimize(&model).unwrap().value();
    assert!(0.0 < value.inf() && value.inf() <= 0.5 && value.sup() >= 2.0, "{value:?}");
}

#[test]
fn both_orders_of_two_exponentials_are_minimisers() {
    let variables = "var a in 0..=20; var b in 0.1..=3; var c in 0.1..=3;";
    let text = straddled(variables, "a * (exp(-b * x) + exp(-c * x))", "8, 1, 0.25", "0.01");
    let optimum = optimize(Solver::new().all_optimizers(true).node_limit(20_000), &text);
    let boxes = optimum.optimizers().unwrap();
    assert!(optimum.is_complete() && boxes.len() == 2, "{optimum}");
    assert!(holds(boxes, &[8.0, 1.0, 0.25]) && holds(boxes, &[8.0, 0.25, 1.0]));
}

#[test]
fn a_fit_that_stays_open_has_its_best_point_and_names_what_needs_bounds() {
    let peak = |domain: &str| {
        let text = format!(
            "var a in ..; var m in {domain}; var w in {domain}; const Y = [0.4, 1.9, 5.2, 7.1, 4.8, 2.2, 0.3];
             minimize sum(x in 0..7, (a * exp(-((x - m) / w)^2) - Y[x])^2);"
        );
        optimize(Solver::new().node_limit(400), &text)
    };
    let (bounded, optimum) = (peak("0.5..=9"), peak(".."));
    assert!(
        bounded.is_complete() && optimum.value().sup() <= bounded.value().sup() + 1e-9,
        "{optimum}"
    );
    assert_eq!(optimum.cause(), Some(Cause::Tail));
    assert!(optimum.to_string().contains("Give bounds to"), "{optimum}");
}

#[test]
fn a_planted_fit_and_its_point_are_kept_through_any_limit() {
    let models =
        ["a * exp(-b * x) + c", "a * sin(b * x + c)", "(a + x) / (b + c * x)", "a * (b + x)^c"];
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let point = [(); 3].map(|()| f64::from(rng.i32(1..=16)) / 8.0);
        let variables = [FREE, "var a in 0..; var b in -2..=2; var c in 0..=2;"][rng.usize(..2)];
        let planted = format!("{}, {}, {}", point[0], point[1], point[2]);
        let text = straddled(variables, models[seed as usize % 4], &planted, "0.25");
        let solver = Solver::new().all_optimizers(true).node_limit([3, 40, 400][rng.usize(..3)]);
        let optimum = optimize(solver, &text);
        assert!(optimum.value().contains(0.75), "{text}: {optimum:#}");
        assert!(
            optimum.optimizers().is_none_or(|boxes| holds(boxes, &point)),
            "{text}: {optimum:#}"
        );
    }
}

#[test]
fn a_ratio_that_is_zero_over_zero_at_a_corner_closes() {
    closes("var x in 0..=2; var y in 0..=0.3; minimize (x^2 + 4 * y^2) / (x * y);", 4.0, 500);
    let cyclic =
        "var x[3] in 0..; minimize sum(i in 0..3, x[i] / (x[(i + 1) % 3] + x[(i + 2) % 3]));";
    closes(cyclic, 1.5, 2000);
    // The minimisers fill a side, and each is as good as those that are nearer to the corner.
    closes("var x in 0..=1; var y in 0..=1; minimize 1 + (max(x - y, 0) / (x + y))^2;", 1.0, 500);
}

#[test]
fn a_whole_ray_of_minimisers_is_kept() {
    let text = "var x in 1..=4; var y in 1..=4; minimize x / y + y / x;";
    let optimum = optimize(Solver::new().all_optimizers(true).node_limit(3000), text);
    let boxes = optimum.optimizers().unwrap();
    assert!([1.0, 2.5, 4.0].iter().all(|&at| holds(boxes, &[at, at])), "{optimum}");
}

#[test]
fn a_weibull_likelihood_closes_with_no_upper_bounds() {
    // For the lives 1/e and e, the best shape solves `k·tanh(k) = 1`.
    let text = "var k in 0..; var s in 0..; fn ln_density(t) { ln(k / s) + (k - 1) * ln(t / s) - (t / s)^k }
                maximize ln_density(exp(-1)) + ln_density(exp(1));";
    let k = 1.199_678_640_257_734_f64;
    closes(text, 2.0 * (k / k.cosh()).ln() - 2.0, 5000);
}

#[test]
fn a_fit_to_many_rows_closes_with_no_bounds_and_under_a_constraint() {
    // As in `straddled`, the least sum is at the planted point. Without the constraint, its mirror image ties.
    let text = "var a in 0..; var b in ..; b >= 0;
        minimize sum(x in 1..=4500, sum(side in 0..2,
            (a * x / (b^2 + x) - 3 * x / (400 + x) + (2 * side - 1) / 100)^2));";
    let optimum = closes(text, 0.9, 300);
    assert!((optimum.best().unwrap()[1].mid() - 20.0).abs() < 0.01, "{optimum}");
}
