//! Systems on which splitting alone never ends, or leaves a simple root unproved. The roots are
//! model-computed, in closed form or with mpmath.

use crate::known::{Known, loaded_case};
use crate::steps::assert_roots;
use crate::support::covers;
use icp::{Interval, Model, Report, Solver, Status};

fn solve(text: &str) -> Report<Model> {
    Solver::new().node_limit(20_000).solve(&Model::parse(text).unwrap()).unwrap()
}

loaded_case! { a_root_that_rounding_blurs_ends_the_search {
    const SATELLITES = [
        [15.6e6, 7.54e6, 20.14e6, 0.07074],
        [18.76e6, 2.75e6, 18.61e6, 0.0722],
        [17.61e6, 14.63e6, 13.48e6, 0.0769],
        [19.17e6, 0.61e6, 18.39e6, 0.07242],
    ];
    var x[3] in -1e8..=1e8;
    var late in -1..=1;
    for s in 0..4 {
        sqrt(sum(i in 0..3, (x[i] - SATELLITES[s][i])^2)) == 299792458 * (SATELLITES[s][3] - late);
    }
} => Known::roots(&[
    "-41772.709570817227077081546 -16789.194106518445997783295 6370059.5592233527402618072 \
     -0.0032015658295940607149864373",
]).unique(1).width(1e-4).creeping() }

loaded_case! { two_phases_of_one_substance {
    var liquid in 0.34..=20;
    var vapour in 0.34..=20;
    fn p(v) { 8 * 0.85 / (3*v - 1) - 3 / v^2 }
    fn mu(v) { p(v) * v - 8 * 0.85 / 3 * ln(3*v - 1) - 3 / v }
    p(liquid) == p(vapour);
    mu(liquid) == mu(vapour);
    liquid < vapour;
} => Known::roots(&["0.55336045843984242880706503 3.1276392924411838614057857"])
    .unique(1).spare(2).creeping() }

loaded_case! { two_liquids_that_do_not_mix {
    var a in 0..=1;
    var b in 0..=1;
    fn first(x) { ln(x) + 2.5 * (1 - x)^2 }
    fn second(x) { ln(1 - x) + 2.5 * x^2 }
    first(a) == first(b);
    second(a) == second(b);
    a < b;
} => Known::roots(&["0.14479410825606481426050367 0.85520589174393518573949633"])
    .unique(1).spare(2).creeping() }

#[test]
fn the_trivial_roots_are_divided_out_only_where_they_are_excluded() {
    let crossing = "var s in -3..=3; var t in -3..=3; s^2 == t^2; s^3 - s == t^3 - t;";
    assert_roots(&format!("{crossing} s < t;"), &[&[-1.0, 1.0]]);
    assert_roots(&format!("{crossing} s != t;"), &[&[-1.0, 1.0], &[1.0, -1.0]]);
    let model = Model::parse(&format!("{crossing} s <= t;")).unwrap();
    let report = Solver::new().node_limit(3000).solve(&model).unwrap();
    for root in [[-2.9; 2], [0.0; 2], [0.3; 2], [1.0; 2], [-1.0, 1.0]] {
        assert!(covers(&report, &root, 0.0), "{root:?}: {report}");
    }
    // Two roots this close to the diagonal are still not on it.
    let near = "var s in -3..=3; var t in -3..=3; s^2 == t^2; s^3 - 1e-6*s == t^3 - 1e-6*t; s < t;";
    assert_roots(near, &[&[-1e-3, 1e-3]]);
}

/// Each is a theorem denied: its declarations, its smaller side, its larger side, and a point at which
/// the two are equal.
const THEOREMS: [(&str, &str, &str, &[f64]); 10] = [
    ("var a in 0..=10; var b in 0..=10;", "2*a*b", "a^2 + b^2", &[3.0, 3.0]),
    ("var a in ..; var b in ..;", "4*a*b", "a^2 + 4*b^2", &[2.0, 1.0]),
    (
        "var a[3] in -5..=5;",
        "a[0]*a[1] + a[1]*a[2] + a[2]*a[0]",
        "a[0]^2 + a[1]^2 + a[2]^2",
        &[1.0; 3],
    ),
    ("var a in 0..=10; var b in 0..=10;", "sqrt(a*b)", "(a + b)/2", &[4.0, 4.0]),
    ("var a in 0..; var b in 0..;", "2", "a/b + b/a", &[0.5, 0.5]),
    ("var a in -3..=3; var b in -3..=3;", "a^3*b + a*b^3", "a^4 + b^4", &[-2.0, -2.0]),
    ("var x in -4..=7;", "1 + x", "exp(x)", &[0.0]),
    ("var x in 0..=10;", "ln(x)", "x - 1", &[1.0]),
    ("var x in -3..=4;", "1 - x^2/2", "cos(x)", &[0.0]),
    ("var x in -2..=3; var y in -2..=3;", "2 + x + y", "exp(x) + exp(y)", &[0.0, 0.0]),
];

#[test]
fn a_tight_inequality_has_no_counterexample() {
    for (variables, smaller, larger, _) in THEOREMS {
        assert_roots(&format!("{variables} {larger} < {smaller};"), &[]);
        assert_roots(&format!("{variables} {smaller} > {larger};"), &[]);
    }
}

#[test]
fn the_least_flaw_in_a_theorem_keeps_its_counterexample() {
    for (variables, smaller, larger, tight) in THEOREMS {
        for denial in ["<=", "< 1e-30 +", "< 1e-6 +", "< 1e-30 * PI +"] {
            let text = format!("{variables} {larger} {denial} {smaller};");
            let report = Solver::new().node_limit(1500).solve(&Model::parse(&text).unwrap());
            assert!(covers(&report.unwrap(), tight, 0.0), "{text}");
        }
    }
    let nearly = solve("var a in 0..=10; var b in 0..=10; a^2 + b^2 < 2.0001*a*b;");
    assert!(covers(&nearly, &[5.0, 5.01], 0.0));
}

#[test]
fn a_sine_and_a_cosine_of_one_angle_agree() {
    let (angle, turn) = (5_f64.atan2(12.0), "var t in -PI..=PI;");
    assert_roots(&format!("{turn} cos(t) == 12/13; sin(t) == 5/13;"), &[&[angle]]);
    assert_roots(&format!("{turn} cos(t) == 12/13; tan(t) == 5/12;"), &[&[angle]]);
    assert_roots(&format!("{turn} cos(t) == cos(0.3); sin(t) == sin(0.3);"), &[&[0.3]]);
    let polar = format!("{turn} var r in 0..=20; r*cos(t) == 12; r*sin(t) == 5; r == 13;");
    assert_roots(&polar, &[&[angle, 13.0]]);
    assert_roots("var t in -3..=3; cosh(t) == 1.25; sinh(t) == 0.75;", &[&[2_f64.ln()]]);
    for flawed in ["0.80000000000000000001", "0.8 + 1e-40*t", "0.8 + 1e-40*PI"] {
        let report = solve(&format!("{turn} cos(t) == 0.6; sin(t) == {flawed};"));
        assert!(report.iter().all(|found| found.status() == Status::Unknown), "{report}");
    }
}

#[test]
fn tails_and_holes_where_leading_terms_cancel_leave_no_box() {
    let cases: [(&str, &[&[f64]]); 11] = [
        ("cbrt(x + 2) - cbrt(x) == 0.4", &[&[-3.280187646599223], &[1.280187646599223]]),
        ("hypot(x, 1) - x == 0.5", &[&[0.75]]),
        ("hypot(x + 1, 1) - hypot(x - 1, 2) == 0.5", &[&[1.318812747209113]]),
        ("hypot(x, 1) == x", &[]),
        ("(hypot(x, 1) - 1)/x^2 == 0.45", &[&[-0.7027283689263065], &[0.7027283689263065]]),
        ("exp(2*x) - 5*exp(x) + 6 == 0", &[&[2_f64.ln()], &[3_f64.ln()]]),
        ("exp(2000*x) - 5*exp(1000*x) + 6 == 0", &[&[2_f64.ln() / 1e3], &[3_f64.ln() / 1e3]]),
        ("3^x + 4^x == 5^x", &[&[2.0]]),
        ("exp(-x) == 2*exp(-2*x)", &[&[2_f64.ln()]]),
        ("x*exp(x) == exp(x) + 1", &[&[1.278464542761074]]),
        (
            "100*exp(-0.1*x) - 80*exp(-0.3*x) == 20*exp(-0.05*x) + 5",
            &[&[0.3591770125247916], &[21.12118994777564]],
        ),
    ];
    for (equation, roots) in cases {
        assert_roots(&format!("var x in ..; {equation};"), roots);
    }
}

#[test]
fn a_hole_under_a_high_power_leaves_no_box() {
    let payment = 0.005 / (1.0 - 1.005_f64.powi(-360));
    for annuity in ["r / (1 - (1 + r)^(-360))", "r * (1 + r)^360 / ((1 + r)^360 - 1)"] {
        assert_roots(&format!("var r in -0.5..=1; {annuity} == {payment};"), &[&[0.005]]);
    }
}

#[test]
fn a_root_far_out_in_such_a_tail_is_kept() {
    for (equation, root) in [
        ("hypot(x, 1) - x == 2^(-41)", 2_f64.powi(40)),
        ("exp(2*x) == 2^900 * exp(x)", 900.0 * 2_f64.ln()),
        ("exp(1.001*x) == exp(x + 5)", 5000.0),
        ("exp(-x) * x == exp(-x) * 1e12", 1e12),
    ] {
        let report = solve(&format!("var x in ..; {equation};"));
        let near = Interval::new(1.0 - 1e-12, 1.0 + 1e-12) * root;
        let mut boxes = report.solutions().iter().chain(report.pending());
        assert!(boxes.any(|x| !x[0].intersection(near).is_empty()), "{equation}: {report}");
    }
}

#[test]
fn a_tower_of_exponentials_overflows_no_power_of_a_series() {
    let tower = (0..20).fold("1e5*x".to_owned(), |inner, _| format!("exp({inner})"));
    let report = solve(&format!("var x in 0..; {tower} == x;"));
    assert!(report.iter().all(|found| found.status() == Status::Unknown), "{report}");
}

#[test]
fn linear_equations_are_used_in_the_tails_of_the_others() {
    let plane = "var x in ..; var y in ..; x - y == 1;";
    assert_roots(&format!("{plane} x^2 - y^2 == 5;"), &[&[3.0, 2.0]]);
    let root = 1.151822325947027;
    assert_roots(&format!("{plane} exp(x) - exp(y) == 2;"), &[&[root, root - 1.0]]);
    let factor = "var x in ..; var y in ..; var z in ..;
                  x + y + z == 1; x - y == 2; (x - y - 2)*z^3 + z^2 == 4;";
    assert_roots(factor, &[&[0.5, -1.5, 2.0], &[2.5, 0.5, -2.0]]);
}

#[test]
fn logarithms_and_powers_are_exact_where_their_values_are_floats() {
    assert_roots("var n: int in 1..=2000000; log10(n) == 6;", &[&[1e6]]);
    assert_roots("var n: int in 1..=2000; log2(n) == 10;", &[&[1024.0]]);
    assert_roots("var n: int in -20..=20; exp2(n) == 0.125;", &[&[-3.0]]);
    assert_roots("var x in 1..=8; log2(x) == 3;", &[&[8.0]]);
    let missed = solve("var n: int in 1..=2000; log10(n) == 3.00000000000000000001;");
    assert!(missed.iter().all(|found| found.status() == Status::Unknown), "{missed}");
}

#[test]
fn a_simple_root_on_a_kink_is_unique() {
    assert_roots("var x in -2..=3; 3*(x - 1) + abs(x - 1)*(1 + x^2/9) == 0;", &[&[1.0]]);
    assert_roots("var x in -2..=3; max(x - 0.5, 2*(x - 0.5)) == 0;", &[&[0.5]]);
    let no_float = solve("var x in -2..=3; max(x - 0.1, 2*(x - 0.1)) == 0;");
    Known::roots(&["0.1"]).check_all_unique(&no_float);
    let plane = "var x in -2..=3; var y in -2..=3;";
    assert_roots(&format!("{plane} abs(x - y) + 3*x == 1; x + 2*y == 1;"), &[&[1.0 / 3.0; 2]]);
    // A kink that turns back has two roots or none, however near to it they are.
    assert_roots("var x in -2..=3; abs(x - 0.5) == 1e-6;", &[&[0.499999], &[0.500001]]);
    let missed = solve("var x in -2..=3; abs(x - 0.1) + 1e-40*x == 0;");
    assert!(missed.iter().all(|found| found.status() == Status::Unknown), "{missed}");
}

#[test]
fn many_integers_that_differ() {
    let queens = "var q[7]: int in 0..=6;
        for i in 0..7 { for j in 0..i { q[i] != q[j]; abs(q[i] - q[j]) != i - j; } }";
    let report = solve(queens);
    assert!(report.is_complete() && report.solutions().len() == 40, "{report}");
    assert!(report.iter().all(|found| found.status() == Status::Unique), "{report}");
}

#[test]
fn each_regular_thick_root_is_one_box() {
    let text = "param k; var x in 0..=1; var y in 0..=8;
                let rate = k * (1 - x) * exp(y); rate == x; 8 * rate == 1.3 * y;";
    let mut model = Model::parse(text).unwrap();
    model.set("k", Interval::new(0.04, 0.045)).unwrap();
    let report = Solver::new().node_limit(20_000).solve(&model).unwrap();
    // Where each root lies at the two ends of `k`, rounded inward.
    let tracks = [[0.052301, 0.061734], [0.511226, 0.566647], [0.920043, 0.933678]];
    assert!(report.is_complete() && report.solutions().len() == 3, "{report}");
    for (found, ends) in report.iter().zip(tracks) {
        let holds = ends.iter().all(|&x| found[0].contains(x));
        assert!(holds && found.status() == Status::Unique, "{report}");
    }
    // Near k = 0.074 the two lower roots meet and vanish, so only the upper one is there for every k.
    model.set("k", Interval::new(0.04, 0.09)).unwrap();
    let folded = Solver::new().node_limit(3000).solve(&model).unwrap();
    let mut proved =
        folded.iter().filter(|x| matches!(x.status(), Status::Unique | Status::Exists));
    assert!(proved.all(|found| found[0].sup() > 0.97), "{folded}");
}

#[test]
fn a_region_is_listed_from_its_boxes_of_ordinary_size() {
    let report = solve("var x in ..; var y in ..; x*y > 1; x + y < -3;");
    let first = &report.solutions()[0];
    assert!(first.status() == Status::Inner && first.iter().all(|x| x.mag() < 1e6), "{report}");
}
