//! Intervals as domains, as ranges and as parameters.

use crate::{assert_error, assert_warning, constraints, flat, minibex, realpaver};
use icp_compiler::foreign::Language::{Minibex, RealPaver};
use icp_compiler::foreign::Translation;

/// Each entry of each parameter, as `name: lower..upper`.
fn values(translation: &Translation) -> Vec<String> {
    let mut values = Vec::new();
    for parameter in &translation.parameters {
        for bounds in &parameter.values {
            let [lower, upper] = bounds.each_ref().map(|b| b.as_deref().unwrap_or(""));
            values.push(format!("{}: {lower}..{upper}", parameter.name));
        }
    }
    values
}

#[test]
fn an_interval_constant_is_a_parameter_whose_bounds_stand_alone() {
    let model =
        "constants h = 0.1 + 1; e in [2*h, pi]; f = e + 1; variables x; constraints x = f; end";
    let translation = minibex(model);
    let expected = "param e; const h = 0.1 + 1; let f = e + 1; var x in ..; x == f;";
    assert_eq!(flat(&translation), expected);
    assert_eq!(values(&translation), ["e: 2 * (0.1 + 1)..PI"]);
    assert_warning(Minibex, model, "e", "the same at each use");
}

#[test]
fn a_domain_takes_the_outer_bounds() {
    let domain = |written: &str| {
        let model = format!("constants d = [1, 2]; variables x in {written}; constraints end");
        flat(&minibex(&model)).strip_prefix("var x in ").unwrap().to_owned()
    };
    assert_eq!(domain("d"), "1..=2;");
    assert_eq!(domain("[-d, d]"), "-2..=2;");
    assert_eq!(domain("5 - d"), "5 - 2..=5 - 1;");
    assert_eq!(domain("d / (-4)"), "2 / (-4)..=1 / (-4);");
    assert_eq!(domain("(-3) * [0, oo]"), "..=-3 * 0;");
    assert_eq!(domain("pi * d"), "min(PI * 1, PI * 2)..=max(PI * 1, PI * 2);");
    assert_eq!(domain("<3, d>"), "3 - 2..=3 + 2;");
    assert_eq!(domain("[mid(d), sup(d)]"), "(1 + 2) / 2..=2;");
    assert_eq!(domain("[-oo, inf(d)]"), "..=1;");
}

#[test]
fn entries_may_have_domains_of_their_own() {
    assert_eq!(
        flat(&minibex("variables x[2] in ([0, oo]; [1, 2]); constraints end")),
        "var x[2] in [0, 1]..; x[1] in ..=2;"
    );
}

#[test]
fn separate_intervals_are_never_tied_together() {
    let looped = minibex("variables x[2]; constraints for i = 1:2; x(i) = [0, 1]; end end");
    assert!(flat(&looped).ends_with("x[0] == interval_1; x[1] == interval_2;"));
    assert_eq!(values(&looped), ["interval_1: 0..1", "interval_2: 0..1"]);

    let spread = minibex("constants d = [0, oo]; c[2] = d; variables x[2]; constraints x = c; end");
    assert_eq!(flat(&spread), "param c[2]; var x[2] in ..; x == c;");
    assert_eq!(values(&spread), ["c: 0..", "c: 0.."]);

    let called = "Functions f(a) = a*[1, 2]; Variables x in [0, 1];";
    assert_error(RealPaver, called, "[1, 2]", "inside a function");
}

#[test]
fn a_point_stays_a_constant() {
    assert_eq!(constraints("x", "x^[2, 2.0] in [4, 4];"), "x^2 == 4;");
    let mixed =
        minibex("constants c[2] = ([0, 1]; 2); variables x; constraints x^c(2) = c(1); end");
    let expected = "param interval_1; let c = [interval_1, 2]; var x in ..; x^c[1] == c[0];";
    assert_eq!(flat(&mixed), expected);
}

#[test]
fn a_range_needs_no_parameter() {
    let written = "for i = 1:2; x(i) in [0, 1]; end; for i = 1:2; x(i) in [i, oo]; end";
    let meant = "for i in 1..=2 { x[i - 1] in 0..=1; } x[0] in 1..; x[1] in 2..;";
    assert_eq!(constraints("x[2]", written), meant);
}

#[test]
fn realpaver_has_interval_constants_too() {
    let translation =
        realpaver("Constants g = [9.8, 9.82]; Variables x in [0, g]; Constraints x == g/2;");
    assert_eq!(flat(&translation), "param g; var x in 0..=9.82; x == g / 2;");
    assert_eq!(values(&translation), ["g: 9.8..9.82"]);
}

#[test]
fn bad_intervals_are_errors() {
    for (domain, place, words) in [
        ("[2, 1]", "[2, 1]", "empty"),
        ("[oo, oo]", "oo", "empty"),
        ("[0, 2*oo]", "oo", "only be the bound"),
        ("[0, y]", "y", "must be a constant"),
        ("sin([0, 4])", "sin([0, 4])", "not supported yet"),
        ("1/[-1, 1]", "1/[-1, 1]", "not supported yet"),
    ] {
        assert_error(
            Minibex,
            &format!("variables y; x in {domain}; constraints end"),
            place,
            words,
        );
    }
}
