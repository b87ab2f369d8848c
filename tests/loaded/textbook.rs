//! Models that are written as a textbook has them.

use icp::{Complex, Interval, Loader, Model, Operators, Report, Solver, Status};

const IDENTITY: &str = "[[if i == j { 1 } else { 0 } for j in 0..N] for i in 0..N]";

fn solve(text: &str) -> Report<Model> {
    let report = Solver::new().solve(&Model::parse(text).unwrap()).unwrap();
    assert!(report.is_complete(), "{report}");
    report
}

/// The first constraint's function at a point.
fn value(text: &str, x: &[f64]) -> Interval {
    let x = Vec::from_iter(x.iter().copied().map(Interval::point));
    Operators::new(&Model::parse(text).unwrap()).unwrap().value(0, &x)
}

/// The determinant of `I + u·vᵀ` is `1 + u·v`, and exchanging two rows negates it.
#[test]
fn each_method_of_a_determinant_gives_its_value() {
    for (size, last) in [(2, 1), (5, 1), (9, 1), (14, 1), (15, 1), (5, 0), (20, 0)] {
        let text = format!(
            "var x[2] in ..; const N = {size};
             let u = [if i == 0 {{ x[0] }} else {{ x[{last}] }} / 10 for i in 0..N];
             let m = {IDENTITY} + u * transpose([(j + 1) / N^2 for j in 0..N]);
             det([m[if i < 2 {{ 1 - i }} else {{ i }}] for i in 0..N]) == 0;"
        );
        let (x, n) = ([3.0, 5.0], f64::from(size));
        let expected = -1.0 - (x[0] + x[last] * (n * (n + 1.0) / 2.0 - 1.0)) / (10.0 * n * n);
        let found = value(&text, &x);
        assert!((found - expected).abs().sup() < 1e-8, "{found} at size {size}");
    }
}

#[test]
fn a_large_determinant_with_few_unknowns_is_enclosed_tightly() {
    for turn in ["", ".transpose()"] {
        let text = format!(
            "var x[2] in ..; const N = 18;
             let u = [if i == 3 {{ x[0] }} else if i == 8 {{ x[1] }} else {{ i / 7 }} for i in 0..N];
             det(({IDENTITY} + u * transpose([j + 1 for j in 0..N])){turn}) == 0;"
        );
        let u = |i: u8| {
            [(3, 3.0), (8, 5.0)]
                .iter()
                .find(|own| own.0 == i)
                .map_or(f64::from(i) / 7.0, |own| own.1)
        };
        let expected = 1.0 + (0..18).map(|i| u(i) * f64::from(i + 1)).sum::<f64>();
        assert!((value(&text, &[3.0, 5.0]) - expected).abs().sup() < 1e-6, "{turn}");
    }
}

#[test]
fn a_banded_determinant_has_any_size() {
    let entry =
        "if i == j { x[i] } else if i == j + 1 { 0.25 } else if j == i + 1 { -3 } else { 0 }";
    let text = format!("var x[200] in ..; det([[{entry} for j in 0..200] for i in 0..200]) == 0;");
    // The minors follow D = D′ + 0.75·D″, whose modes are the powers of 1.5 and of −0.5.
    assert!((value(&text, &[1.0; 200]) / 1.5_f64.powi(200) - 0.75).abs().sup() < 1e-9);
}

#[test]
fn the_eigenvalues_of_a_dense_matrix_are_proved() {
    let matrix = "[[min(i, j) + 1 for j in 0..N] for i in 0..N]";
    let report =
        solve(&format!("const N = 12; var e in ..; det({matrix} / 10 - e * {IDENTITY}) == 0;"));
    assert_eq!(report.solutions().len(), 12);
    for (k, root) in (0..12).rev().zip(report.solutions()) {
        let expected = 0.025 / (f64::from(2 * k + 1) * std::f64::consts::PI / 50.0).sin().powi(2);
        assert!(
            root.status() == Status::Unique && (root[0].mid() - expected).abs() < 1e-7,
            "{report}"
        );
    }
}

#[test]
fn a_gradient_costs_a_small_multiple_of_its_expression() {
    // With a sweep for each variable, this would be far beyond the limit on steps.
    let text = "const N = 1000; var x[N] in ..; let mut y = 0;
        for i in 0..N { y = sin(y + x[i]) + y; }
        dot(diff(y, x), x) == 0;";
    let mut x = [0.0; 1000];
    x[999] = 1.0;
    assert!((value(text, &x) - 1_f64.cos()).abs().sup() < 1e-12);
}

#[test]
fn a_derivative_is_undefined_exactly_at_a_kink_a_step_or_an_edge() {
    let kinks =
        ["abs(x)", "max(x, 0)", "min(0, x)", "hypot(x, 0)", "sqrt(x)", "cbrt(x)", "asin(1 - x)"];
    let steps =
        ["sign(x)", "floor(x)", "ceil(x)", "round(x + 0.5)", "atan2(x, -1)", "x + 0 * ln(x)"];
    for function in kinks.into_iter().chain(steps) {
        let report = solve(&format!(
            "var n: int in 0..=1; var x in 0..=1; 4 * x == n; diff({function}, x) in ..;"
        ));
        assert_eq!(Vec::from_iter(report.iter().map(|root| root[0].mid())), [1.0], "{function}");
    }
}

#[test]
fn a_power_of_zero_has_a_derivative_by_its_exponent() {
    let found = value(
        "var t in ..; var b in ..; diff(t^b + (1 - exp(0 * t))^b + b^2, b) == 0;",
        &[0.0, 1.5],
    );
    assert!((found - 3.0).abs().sup() < 1e-12, "{found}");
}

#[test]
fn a_sum_with_a_filter_on_variables_is_no_constant() {
    let report = solve("var x in -3..=3; var y in 1..=1; x^(2 + sum(i in 0..2 if y > i, 0)) == 4;");
    assert_eq!(report.solutions().len(), 1);
}

#[test]
fn a_derivative_of_high_order_stays_small() {
    let report =
        solve("var x in -9..=9; let mut d = exp(-x^2); for k in 0..12 { d = diff(d, x); } d == 0;");
    assert_eq!(report.iter().filter(|root| root.status() == Status::Unique).count(), 12);
}

#[test]
fn twenty_quadratic_steps_leave_a_root_provable() {
    for step in ["r * y * (1 - y)", "r * (y - y^2)", "r * y - y * r * y", "(y - 1) * (0 - y) * r"] {
        let text =
            format!("var r in 1..=3; let mut y = 0.1; for i in 0..20 {{ y = {step}; }} y == 0.6;");
        let report = solve(&text);
        let [root] = report.solutions() else { panic!("{report}") };
        let reached = (0..20).fold(0.1, |y, _| root[0].mid() * y * (1.0 - y));
        assert!(
            root.status() == Status::Unique && (reached - 0.6).abs() < 1e-12,
            "{step}: {report}"
        );
    }
}

#[test]
fn a_completed_step_keeps_its_value() {
    type Step = fn(f64, f64) -> f64;
    let steps: [(&str, Step); 5] = [
        ("y + 1e-12 * y * y", |y, _| y + 1e-12 * y * y),
        ("(0.3 * y + 1) * (2 - y) + p", |y, p| (0.3 * y + 1.0) * (2.0 - y) + p),
        ("y + p * y * (1 - y / 7)", |y, p| y + p * y * (1.0 - y / 7.0)),
        ("(p + 1) * y * (y - 2) + sin(p)", |y, p| (p + 1.0) * y * (y - 2.0) + p.sin()),
        ("y * (1 - y) * cos(y)", |y, _| y * (1.0 - y) * y.cos()),
    ];
    for (text, step) in steps {
        let model = format!(
            "var x in ..; var p in ..; let mut y = x; for i in 0..3 {{ y = {text}; }} y == 0;"
        );
        let expected = (0..3).fold(0.4, |y, _| step(y, 0.7));
        assert!((value(&model, &[0.4, 0.7]) - expected).abs().sup() < 1e-12, "{text}");
    }
}

#[test]
fn complex_parameters_are_given_as_such() {
    let text = "param w[2]: complex; param p; var z: complex in -9..=9; z * w[0] == p * w[1];";
    let root =
        |model: &Model| Solver::new().solve(model).unwrap().solutions()[0].complex("z").unwrap();
    let mut model = Loader::new().set("w", "[I, 2 + 3*I]").set("p", 1).parse(text).unwrap();
    assert!(root(&model).contains(3.0, -2.0));
    model.set("w[0]", 2).unwrap();
    assert!(root(&model).contains(1.0, 1.5));
    model.set_complex("w[1]", Complex::new(4, 0)).unwrap();
    model.set("w[1].im", -6).unwrap();
    assert!(root(&model).contains(2.0, -3.0));
    assert!(model.set_complex("p", Complex::new(1, 1)).is_err());
    assert_eq!(Vec::from_iter(model.variable_names()), ["z.re", "z.im"]);
}

#[test]
fn a_shared_constant_can_be_supplied() {
    let text = "const N = 1; fn twice(a) { 2 * a } system S { var x in ..; x == twice(N); }";
    let model = Loader::new().set("N", 4).parse(text).unwrap();
    assert!(Solver::new().solve(&model).unwrap().solutions()[0][0].contains(8.0));
}

/// Each chain is set equal to its own value at some joints, which some box must then hold. The
/// search sees the chain with its ends moved across, so a wrong inverse would lose them.
#[test]
fn a_loop_that_is_cut_keeps_its_solutions() {
    let library = "
        fn z(t, d) { [[cos(t), -sin(t), 0, 0], [sin(t), cos(t), 0, 0], [0, 0, 1, d], [0, 0, 0, 1]] }
        fn x(t, a) { [[1, 0, 0, a], [0, cos(t), -sin(t), 0], [0, sin(t), cos(t), 0], [0, 0, 0, 1]] }
        fn written(m) { [m[i] for i in 0..4] }
        fn turn(t) { [[cos(t), -sin(t)], [sin(t), cos(t)]] }";
    let chains = [
        "product(i in 0..4, z(q[i], 0.1 * i) * x([PI/2, 0.4, -PI/4, PI/3][i], 0.3))",
        "x(1, 2) * product(i in 0..4, written(z(q[i], 0.2) * x(0.7, 0.3))) * z(2, 1)",
        "z(0.5, q[0]) * x(q[1], 0.4) * z(q[2], 0.3) * x(1, q[3])",
        "product(i in 0..3, z(q[i], 0.1) * x(1, 0.5)) * [q[3], 0, 0.2, 1]",
        // No end of these is orthogonal.
        "[[cos(q[0]), -2 * sin(q[0])], [sin(q[0]), 2 * cos(q[0])]] * turn(q[1]) * [q[2], q[3]]",
        "(2 * z(q[0], 0.1)) * x(q[1], 0.4) * z(q[2], 0.3) * (x(q[3], 1) + z(0, 0))",
        "[[cos(q[0]), -sin(q[1])], [sin(q[0]), cos(q[1])]] * turn(q[2]) * [[1, q[3]], [0, 1]]",
    ];
    let joints = [0.3, -1.2, 1.4, -0.7];
    for chain in chains {
        let text = format!(
            "{library} fn chain(q) {{ {chain} }} const Q = {joints:?}; var q[4] in -7..=7;
             chain(q) == chain(Q) within 1e-6; [q[2], q[3]] == [Q[2], Q[3]] within 1e-6;"
        );
        let report = solve(&text);
        let found = report.iter().find(|x| x.iter().zip(joints).all(|(x, q)| x.contains(q)));
        assert_eq!(found.map(|x| x.status()), Some(Status::Exists), "{chain}\n{report}");
        // Floats may find that one group whatever the search sees, so the others are counted too.
        let rows = "[chain(q)[i] for i in 0..len(chain(Q))] ==";
        let uncut = solve(&text.replace("chain(q) ==", rows));
        assert_eq!(report.solutions().len(), uncut.solutions().len(), "{chain}\n{report}\n{uncut}");
    }
}
