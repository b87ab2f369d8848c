//! Alternatives, branches and catalogues.

use crate::steps::{assert_optimum, assert_roots};
use crate::support::statuses;
use icp::contractor::ForwardBackward;
use icp::{
    Error, Interval, Language, Loader, Model, Operators, Outcome, Problem, Report, Solver, Status,
};
use std::f64::consts::{PI, SQRT_2};

const DIODE: &str = "var v in ..; var i in ..; (i == 0 && v <= 0.7) || (v == 0.7 && i >= 0);";

fn solve(text: &str) -> Report<Model> {
    Solver::new().node_limit(100_000).solve(&Model::parse(text).unwrap()).unwrap()
}

/// A paving is complete, its inner boxes and all its boxes bracket this area, and they differ by
/// no more than a `share` of it.
#[track_caller]
pub(crate) fn assert_area(text: &str, precision: f64, area: f64, share: f64) {
    let report = Solver::new().precision(precision).solve(&Model::parse(text).unwrap()).unwrap();
    let size = |tile: &icp::Solution<Model>| tile.iter().map(|side| side.wid()).product::<f64>();
    let tiles = report.solutions().iter();
    let inner: f64 = tiles.clone().filter(|tile| tile.status() == Status::Inner).map(size).sum();
    let outer: f64 = tiles.map(size).sum();
    assert!(report.is_complete(), "{text}\n{report}");
    assert!(
        inner <= area && area <= outer && outer - inner <= share * area,
        "{text}: {inner} to {outer}"
    );
}

#[test]
fn a_root_in_a_branch_is_unique_and_a_jump_is_none() {
    assert_roots("var x in -5..=5; (if x < 0 { x^2 } else { 2*x }) == 4;", &[&[-2.0], &[2.0]]);
    assert_roots(
        "var x in ..; if x < 0 { x^2 == 4; } else if x < 1 { x == 3; } else { x == 2; }",
        &[&[-2.0], &[2.0]],
    );
    assert_roots("var x in -1..=1; x + (if x < 0 { -0.5 } else { 0.5 }) == 0;", &[]);
    assert_roots("var x in ..; (if x < 0.1 { x } else { x + 1 }) == 0.1;", &[]);
    assert_roots("var x in ..; (if x < 0.1 { x } else { 2*x - 0.1 }) == 0.1;", &[&[0.1]]);
    assert_roots("var x in ..; sum(i in 0..4 if x > i, x) == 4;", &[&[2.0]]);
}

#[test]
fn only_what_is_taken_need_be_defined() {
    assert_roots("var x in -4..=4; (if x > 0 { ln(x) } else { x + 2 }) == 0;", &[&[-2.0], &[1.0]]);
    assert_roots("var x in ..; sqrt(x) == 2 || x == -1;", &[&[-1.0], &[4.0]]);
    assert_roots("var x in ..; x^2 == 4; !(ln(x) > 0);", &[&[-2.0]]);
    assert_roots("var x in ..; x^2 == 4; ln(x) != 0;", &[&[2.0]]);
    assert_roots("var x in ..; (if 1 / x > 0 { x - 1 } else { x }) == 0;", &[&[0.0], &[1.0]]);
    // An argument is a part of its call, taken or not.
    assert_roots(
        "var x in ..; fn f(a) { if x > 0 { a } else { x + 2 } } f(ln(x)) == 0;",
        &[&[1.0]],
    );
}

#[test]
fn every_partial_function_fails_a_comparison_outside_its_domain() {
    for (call, outside) in [
        ("sqrt(n)", &[-2, -1][..]),
        ("ln(n) + log2(n) + log10(n)", &[-2, -1, 0]),
        ("ln_1p(n)", &[-2, -1]),
        ("acosh(n)", &[-2, -1, 0]),
        ("asin(n) + acos(n)", &[-2, 2]),
        ("atanh(n)", &[-2, -1, 1, 2]),
        ("tan(n) + n / (n - 1)", &[1]),
        ("gamma(n) + ln_gamma(n)", &[-2, -1, 0]),
        ("atan2(n, 2 * n)", &[0]),
        ("(n + 1)^(n + 0.5)", &[-2, -1]),
        ("n^(n + 0.5)", &[-2, -1]),
        ("[1, ln(n - 1)][n]", &[-2, -1, 0, 1, 2]),
        ("a[n]", &[-2, -1, 1, 2]),
        ("if n > 0 { 1 / (n - 2) } else { 1 / (n + 1) + 1 / (n - 1) }", &[-1, 2]),
    ] {
        let text =
            format!("var n: int in -2..=2; let a = [1, ln(n - 1)]; let e = {call}; !(e in ..);");
        let points = Vec::from_iter(outside.iter().map(|&n| [f64::from(n)]));
        assert_roots(&text, &Vec::from_iter(points.iter().map(|point| &point[..])));
    }
}

#[test]
fn a_root_of_two_alternatives_is_one_box() {
    assert_roots("var x in -5..=5; x^2 == 2 || x^3 == 8;", &[&[-SQRT_2], &[SQRT_2], &[2.0]]);
    assert_roots("var x in -5..=5; x^2 == 4 || 3*x == 6;", &[&[-2.0], &[2.0]]);
    assert_roots("var x in ..; x^2 == 2 || x^4 == 4;", &[&[-SQRT_2], &[SQRT_2]]);
    // Nothing shows that these two are one number, and the last two are not.
    assert_eq!(statuses(&solve("var x in 1..=4; sin(x) == 0 || x == PI;")), [Status::Exists]);
    assert_eq!(statuses(&solve("var x in ..; x == 0.1 || x == 0.1 + 1e-30;")), [Status::Exists]);
    assert_roots("var x in ..; x == 1 || x == 1 + 1e-12;", &[&[1.0], &[1.0 + 1e-12]]);
}

#[test]
fn the_equations_may_depend_on_the_case() {
    assert_roots(&format!("{DIODE} 5 - 2*i == v;"), &[&[0.7, 2.15]]);
    assert_roots(&format!("{DIODE} 0.5 - 2*i == v;"), &[&[0.5, 0.0]]);
    assert_eq!(statuses(&solve(&format!("{DIODE} 0.7 - 2*i == v;"))), [Status::Unique]);
    let friction =
        "var v in ..; var f in ..; if v == 0 { f in -5..=5; } else { f == 5 * sign(v); }";
    for (push, speed) in [(3.0, 0.0), (5.0, 0.0), (-8.0, -1.5)] {
        assert_roots(&format!("{friction} {push} - 2*v == f;"), &[&[speed, push - 2.0 * speed]]);
    }
    let redundant =
        "var x in ..; var y in ..; x + y == 3; 2*x + 2*y == 6; x*y == 2 || x - y == 0.1;";
    assert_roots(redundant, &[&[1.0, 2.0], &[1.55, 1.45], &[2.0, 1.0]]);
}

#[test]
fn twenty_diodes_do_not_take_a_million_cases() {
    let report = solve(
        "const N = 20; var u[N] in ..; var i[N] in ..;
         for k in 0..N {
             (if k == 0 { 12 } else { u[k - 1] }) - u[k] == 1000 * i[k] + u[k] - (if k < N - 1 { u[k + 1] } else { 0 });
             let v = u[k] - (8 - 0.5 * k + 2 * (k % 3));
             (i[k] == 0 && v <= 0.7) || (v == 0.7 && i[k] >= 0);
         }",
    );
    assert_eq!(statuses(&report), [Status::Unique]);
    assert!(report.stats().nodes < 2000, "{report}");
}

#[test]
fn counts() {
    let votes = "const M = [5, 5.5, 17, 4.6]; var x: int in 0..=20;";
    assert_roots(&format!("{votes} at_least(3, i in 0..4, abs(x - M[i]) <= 0.7);"), &[&[5.0]]);
    assert_roots(&format!("{votes} any(i in 0..4 if i > 0, x == M[i]);"), &[&[17.0]]);
    assert_roots(&format!("{votes} at_least(5, i in 0..4, x >= M[i]);"), &[]);
    assert_roots(&format!("{votes} at_least(2, i in 0..2, x == 3);"), &[&[3.0]]);
    assert_roots(&format!("{votes} !at_least(1, i in 0..4, x > M[i] - 4);"), &[&[0.0]]);
    let queens = "var q[4]: int in 0..=3; all(i in 0..4, all(j in 0..i, q[i] != q[j] && abs(q[i] - q[j]) != i - j));";
    assert_roots(queens, &[&[1.0, 3.0, 0.0, 2.0], &[2.0, 0.0, 3.0, 1.0]]);
    let exact =
        "const X = [0, 4, 0, 4, 9]; const Y = [0, 0, 3, 3, 1]; const D = [5, 13, 2, 11, 99];
        var x in ..; var y in ..; at_least(3, i in 0..5, (x - X[i])^2 + (y - Y[i])^2 == D[i]);";
    assert_roots(exact, &[&[1.0, 2.0]]);
}

#[test]
fn a_line_through_outliers_needs_no_bounds() {
    // The ends alone bind: a parallelogram with |b − 1| and |7a + b − 15| up to a half.
    let data = "const Y = [1, 3, 5, 20, 9, 11, -3, 15]; var a in ..; var b in ..;";
    let fit = |count| format!("{data} at_least({count}, i in 0..8, abs(a * i + b - Y[i]) <= 0.5);");
    assert_area(&fit(6), 0.002, 1.0 / 7.0, 0.1);
    assert_roots(&fit(7), &[]);

    // A parabola through 100 points, each of which is two inequalities.
    let heights =
        (0..100).map(|i| if i % 10 == 3 { 7 * i % 50 } else { 3 * i * i - 200 * i + 1000 });
    let parabola = format!(
        "const Y = {:?}; var a: int in ..; var b: int in ..; var c: int in ..;
        at_least(90, i in 0..100, a * (i / 10)^2 + b * (i / 10) + c - Y[i] in -0.3..=0.3);",
        Vec::from_iter(heights)
    );
    assert_roots(&parabola, &[&[300.0, -2000.0, 1000.0]]);

    // One measurement bounds nothing, and what lies far out stays.
    let strips = Solver::new().node_limit(50).solve(&Model::parse(&fit(1)).unwrap()).unwrap();
    let holds =
        |x: &icp::Solution<Model>| x.iter().zip([-1e15, 7e15 + 15.0]).all(|(x, at)| x.contains(at));
    assert!(strips.solutions().iter().chain(strips.pending()).any(holds));
}

#[test]
fn a_union_is_paved_once() {
    let discs = "var x in ..; var y in ..; x^2 + y^2 <= 1 || (x - 1)^2 + y^2 <= 1;";
    assert_area(discs, 0.02, 4.0 * PI / 3.0 + 0.75_f64.sqrt(), 0.05);
    let halves = "var x in -1..=2; var y in 0..=1; if x < 0.3 { y <= 0.5; } else { y <= 0.25; }";
    assert_area(halves, 0.01, 1.075, 0.05);
}

#[test]
fn catalogues() {
    let pair = "const R = [1, 2.2, 4.7, 10]; var a: int in -3..=9; var b: int in ..;";
    assert_roots(
        &format!("{pair} R[a] / (R[a] + R[b]) in 0.31..=0.32;"),
        &[&[0.0, 1.0], &[1.0, 2.0], &[2.0, 3.0]],
    );
    assert_roots(&format!("{pair} R[a] + R[b] == 6.9; R[a] <= 2.2;"), &[&[1.0, 2.0]]);
    assert_roots(
        &format!("{pair} R[a] > 4.7 && b == 0 || R[b + 1] < 2.2 && a == -3;"),
        &[&[-3.0, -1.0], &[3.0, 0.0]],
    );
    let grid = "const G = [[1, 2], [3, 4]]; var a: int in ..; var b: int in ..;";
    assert_roots(&format!("{grid} G[a][b] == 3;"), &[&[1.0, 0.0]]);
    assert_roots(
        "var x[2] in 0..=9; var n: int in ..; x[0] == 2; x[n] == 3; x[1] == x[n];",
        &[&[2.0, 3.0, 1.0]],
    );
    assert_roots(
        "const C = [4, 2, 1]; var x in ..; C[floor(x)] * x == 2.5;",
        &[&[0.625], &[1.25], &[2.5]],
    );
}

#[test]
fn ten_thousand_entries_in_no_order() {
    let entries = Vec::from_iter((0..10_000).map(|k| f64::from(1 + k * 7919 % 10_007)));
    let load = |text: &str| {
        let mut model = Model::parse(&format!("param C[10000]; var n: int in ..; {text}")).unwrap();
        model.set_array("C", &entries).unwrap();
        model
    };
    let place = |value: f64| entries.iter().position(|&entry| entry == value).unwrap() as f64;
    let report = Solver::new().solve(&load("var x in 70..=70.01; x^2 == C[n];")).unwrap();
    assert_eq!(statuses(&report), [Status::Unique; 2]);
    assert!(
        report.stats().nodes < 50
            && report.solutions().iter().any(|x| x[0].contains(place(4901.0)))
    );

    let report =
        Solver::new().solve(&load("var m: int in ..; C[n] * C[m] in 9972.5..=9973.5;")).unwrap();
    assert_eq!(statuses(&report), [Status::Unique; 2]);
    assert!(
        report.solutions()[0][0].contains(place(1.0))
            && report.solutions()[0][1].contains(place(9973.0))
    );

    let optimum = Solver::new()
        .optimize(&load("var x in ..; minimize (C[n] - 500.3)^2 + x^2; x >= C[n] - 499;"))
        .unwrap();
    assert!(
        optimum.is_complete() && optimum.best().unwrap()[0].contains(place(500.0)),
        "{optimum}"
    );
}

#[test]
fn a_condition_on_parameters_holds_for_each_value() {
    let mut model =
        Model::parse("param p; var x in ..; (if p > 0 { x - ln(p) } else { x - 5 }) == 0;")
            .unwrap();
    for (p, root) in
        [(Interval::from(-1), 5.0), (Interval::from(1), 0.0), (Interval::new(1.0, 2.0), 0.5)]
    {
        model.set("p", p).unwrap();
        let report = Solver::new().solve(&model).unwrap();
        assert!(
            statuses(&report) == [Status::Unique] && report.solutions()[0][0].contains(root),
            "{report}"
        );
    }
    let mut model = Model::parse("param p; var x in ..; x == if p > 0 { 1 } else { 5 };").unwrap();
    model.set("p", -1.0..=1.0).unwrap();
    let report = Solver::new().solve(&model).unwrap();
    assert_eq!(report.solutions().len(), 2, "{report}");
    assert!(
        statuses(&report).iter().all(|status| matches!(status, Status::Boundary | Status::Unknown))
    );
}

#[test]
fn optima() {
    assert_optimum(
        "var a in 0..; var b in 0..; a + b >= 3; minimize (if a > 0 { 10 + 2*a } else { 0 }) + if b > 0 { 3 + 4*b } else { 0 };",
        15.0,
    );
    assert_optimum(
        &format!("{DIODE} var e in 0..=5; e - 2*i == v; maximize i*v - 0.1*e^2;"),
        0.06125,
    );
    assert_optimum(
        "const R = [1, 4.7, 10]; var n: int in ..; var x in ..; R[n] >= 4.7; minimize R[n] + (x - R[n])^2;",
        4.7,
    );
    let jobs = "const D = [3, 5, 2, 7]; var s[4] in 0..; minimize sum(i in 0..4, s[i] + D[i]);
        for i in 0..4 { for j in 0..i { s[i] + D[i] <= s[j] || s[j] + D[j] <= s[i]; } }";
    assert_optimum(jobs, 34.0);
    for (text, outcome) in [
        ("var x in -1..=1; minimize if x > 0 { x } else { 1 };", Outcome::Unattained),
        ("var x in ..; minimize x; x <= 0 || x >= 1;", Outcome::Unbounded),
        ("var x in 0.2..=0.8; minimize x; x <= 0 || x >= 1;", Outcome::Infeasible),
    ] {
        assert_eq!(
            Solver::new().optimize(&Model::parse(text).unwrap()).unwrap().outcome(),
            outcome,
            "{text}"
        );
    }
}

#[test]
fn every_optimiser_is_enclosed() {
    let model =
        Model::parse("var x in ..; var y in ..; minimize x^2 + y^2; x <= -1 || x >= 1 || y >= 2;")
            .unwrap();
    let optimum = Solver::new().all_optimizers(true).optimize(&model).unwrap();
    let places = optimum.optimizers().unwrap();
    assert_eq!(places.len(), 2, "{optimum}");
    for (place, x) in places.iter().zip([-1.0, 1.0]) {
        assert!(
            place[0].contains(x) && place[1].contains(0.0) && place[1].wid() < 1e-5,
            "{optimum}"
        );
    }
}

#[test]
fn a_tolerance_loosens_equations_and_not_conditions() {
    let least = |text: &str| {
        Solver::new()
            .equality_tolerance(0.25)
            .optimize(&Model::parse(text).unwrap())
            .unwrap()
            .value()
    };
    assert!(least("var x in 0..=9; minimize x; x == 1 || x == 2;").contains(0.75));
    assert!(least("var x in 0..=9; minimize x + if x == 1 { 0 } else { 5 };").contains(1.0));
}

#[test]
fn a_stopped_search_goes_on_and_a_saved_one_too() {
    let text = "var x in -9..=9; var y in -9..=9; sin(x) == 0.5 || x == y + 0.5; y^2 == 2 || y == x^2; minimize x + y;";
    let (model, whole) = (Model::parse(text).unwrap(), solve(text));
    let stopped = Solver::new().node_limit(5).solve(&model).unwrap();
    #[cfg(feature = "serde")]
    let stopped = Report::deserialize_for(&model, serde_json::to_value(&stopped).unwrap()).unwrap();
    assert!(!stopped.is_complete());
    let shards = stopped.shards(3).unwrap();
    let shards =
        Vec::from_iter(shards.iter().map(|shard| Solver::new().resume(&model, shard).unwrap()));
    let problem = Problem::new(&model).unwrap();
    let own = Solver::new().solve_with(&problem, ForwardBackward::new(&problem)).unwrap();
    for report in
        [Solver::new().resume(&model, &stopped).unwrap(), Report::merge(&shards).unwrap(), own]
    {
        assert_eq!(statuses(&report), statuses(&whole), "{report}");
    }
    assert_eq!(statuses(&whole), [Status::Unique; 16]);

    let begun = Solver::new().node_limit(2).optimize(&model).unwrap();
    #[cfg(feature = "serde")]
    let begun =
        icp::Optimum::deserialize_for(&model, serde_json::to_value(&begun).unwrap()).unwrap();
    let ended = Solver::new().resume_optimum(&model, &begun).unwrap();
    assert!(!begun.is_complete() && ended.is_complete() && ended.value().is_subset(begun.value()));
    assert!(ended.value().contains(PI / 6.0 - 2.0 * PI - SQRT_2), "{ended}");
}

/// A box keeps the choices that led to it, or each stage would make them again and none would end.
#[cfg(feature = "serde")]
#[test]
fn many_short_stages_through_a_file_end_as_one_search_does() {
    let text = "var x[3] in -3..=3; var n: int in 0..=2; const C = [2, 0.5, 1]; minimize x[0] + 2*x[1] - x[2];
        for i in 0..3 { x[i]^2 == C[n] + i || x[i] == cos(x[(i + 1) % 3]); }";
    let (model, brief) = (Model::parse(text).unwrap(), Solver::new().node_limit(3));
    let (whole, best) = (solve(text), Solver::new().optimize(&model).unwrap());
    let mut report = brief.solve(&model).unwrap();
    let mut optimum = brief.optimize(&model).unwrap();
    assert!(!report.is_complete() && !optimum.is_complete());
    for _ in 0..2000 {
        if !report.is_complete() {
            let saved = serde_json::to_value(&report).unwrap();
            report =
                brief.resume(&model, &Report::deserialize_for(&model, saved).unwrap()).unwrap();
        }
        if !optimum.is_complete() {
            let saved = serde_json::to_value(&optimum).unwrap();
            let read = icp::Optimum::deserialize_for(&model, saved).unwrap();
            optimum = brief.resume_optimum(&model, &read).unwrap();
            assert!(!optimum.value().intersection(best.value()).is_empty(), "{optimum}");
        }
    }
    assert!(whole.solutions().len() > 20);
    assert_eq!(statuses(&report), statuses(&whole), "{report}");
    assert_eq!(optimum.outcome(), Outcome::Optimal, "{optimum}");
}

#[test]
fn an_optimisation_advances_by_one_node_at_a_time() {
    let model = Model::parse("var x in -3..=3; minimize sin(3*x); x^2 == 4 || x == 1;").unwrap();
    let brief = Solver::new().node_limit(1);
    let mut optimum = brief.optimize(&model).unwrap();
    for _ in 0..200 {
        optimum = brief.resume_optimum(&model, &optimum).unwrap();
    }
    assert!(optimum.is_complete() && (optimum.value() - 6.0_f64.sin()).mag() < 1e-5, "{optimum}");
}

#[test]
fn there_are_no_operators_for_logic() {
    assert_eq!(Operators::new(&Model::parse(DIODE).unwrap()).unwrap_err(), Error::Logic);
    let plain = Model::parse(
        "var x[2] in ..; all(i in 0..2, x[i] > 0 && x[i] in ..=1); 1 > 2 || x[0] == 1;",
    )
    .unwrap();
    assert!(Operators::new(&plain).is_ok() && plain.constraints() == 5);
}

#[test]
fn the_words_of_logic_are_free_as_names() {
    let text = "var forall in ..; var exists in ..; fn any(a) { a } fn at_least(a, b) { max(a, b) }
        fn all(a) { a } forall == any(2); exists in 0..; exists == at_least(all(if 1 < 2 { 3 } else { 0 }), 1);";
    assert_roots(text, &[&[2.0, 3.0]]);
}

#[test]
fn the_peers_logic_means_what_it_does_to_them() {
    let points = |language, text: &str| {
        let report =
            Solver::new().solve(&Loader::new().language(language).parse(text).unwrap()).unwrap();
        assert!(
            statuses(&report).iter().all(|&status| status == Status::Unique),
            "{text}\n{report}"
        );
        Vec::from_iter(report.solutions().iter().map(|root| (root[0].mid() * 1e6).round() / 1e6))
    };
    for (constraints, roots) in [
        ("x + sign(x) = 0.5", &[0.0][..]),
        ("x + sign(x) = 3", &[2.0]),
        ("x + sign(x) - sign(2*x) = 1.5", &[0.0, 1.5]),
        ("chi(x, x, x - 1) = 0", &[0.0, 1.0]),
        ("chi(x, x + 2, ln(x)) = 0", &[1.0]),
        ("floor(x) * x = 10", &[3.333333]),
    ] {
        let text = format!("variables x in [0 - 2, 9]; constraints {constraints}; end");
        assert_eq!(points(Language::Minibex, &text), roots, "{text}");
    }
    for (rest, roots) in [
        ("[-9, 9]; Constraints x + sgn(x) == 0.5", &[][..]),
        ("{0.1, 0.3, [2, 3]}; Constraints (x - 0.3) * (x - 1) * (x - 2.5) == 0", &[0.3, 2.5]),
        ("[-9, 9]; Constraints x^2 == 4, x >= 0 -> x >= 3", &[-2.0]),
        ("[-9, 9], y in [0, 9]; Constraints table({x, y}, {1, 2, 1.5, 0.4, 3, -1})", &[1.0, 1.5]),
        ("[-9, 9]; Constraints piecewise(x, {[0, 1]: x^2 == 1, [1, 5]: x^2 == 9})", &[1.0, 3.0]),
    ] {
        let text = format!("Variables x in {rest};");
        assert_eq!(points(Language::RealPaver, &text), roots, "{text}");
    }
}
