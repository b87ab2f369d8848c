//! Replacing a constant's value.

use crate::{assert_only, attempt, flat, quoted};
use icp_compiler::foreign::Language;

const MODEL: &str = "constants N = 1; c = 2; variables x[N]; constraints x'*x = c; end";

#[test]
fn a_setting_can_size_an_array() {
    let settings = [("N", "3"), ("N", "2"), ("c", "−pi^2^3")];
    assert_eq!(
        flat(&attempt(Language::Minibex, MODEL, &settings).unwrap()),
        "const N = 2; const c = -(PI^2)^3; var x[N] in ..; dot(x, x) == c;"
    );
}

#[test]
fn a_setting_can_make_a_parameter_or_fix_one() {
    let model = "Constants a = 1, b = [1, 2]; Variables x in [0, 9]; Constraints x == a*b;";
    let settings = [("a", "[3, 4]"), ("b", "1.5")];
    assert_eq!(
        flat(&attempt(Language::RealPaver, model, &settings).unwrap()),
        "param a; const b = 1.5; var x in 0..=9; x == a * b;"
    );
}

#[test]
fn a_bad_setting_is_an_error() {
    for (name, value, place, words) in [
        ("M", "2", "", "no constant `M`"),
        ("x", "2", "", "no constant `x`"),
        ("N", "2; y = 3", "N", "in the value set for `N`"),
        ("N", "", "N", "in the value set for `N`"),
        ("N", "many", "N", "unknown name `many`"),
        ("N", "2.5", "N", "must be an integer"),
    ] {
        let errors = attempt(Language::Minibex, MODEL, &[(name, value)]).unwrap_err();
        assert_only(&errors.iter().map(|e| quoted(MODEL, e)).collect::<Vec<_>>(), place, words);
    }
}
