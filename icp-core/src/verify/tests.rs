use super::Verifier;
use crate::proof::{Status, Verdict};
use crate::testing::{goal, sides};

/// The status of a narrow box about a value of the only variable, or `None` if it is refuted.
fn status_near(text: &str, at: f64) -> Option<Status> {
    match Verifier::new(&goal(text)).settle(&sides([(at - 1e-9, at + 1e-9)])) {
        Verdict::Refuted => None,
        Verdict::Found(finding) => Some(finding.status),
        Verdict::Undecided => Some(Status::Unknown),
    }
}

#[test]
fn a_simple_root_is_unique_unless_an_inequality_may_exclude_it() {
    let root = std::f64::consts::SQRT_2;
    assert_eq!(status_near("var x in 0..=2; x^2 == 2;", root), Some(Status::Unique));
    assert_eq!(status_near("var x in sqrt(2)..=2; x^2 == 2;", root), Some(Status::Boundary));
    assert_eq!(status_near("var x in 0..=2; x^2 == 2; x <= 1;", root), None);
}

#[test]
fn a_change_of_sign_across_a_pole_proves_nothing() {
    let status = status_near("var x in 0..=2; tan(x) == x^2;", std::f64::consts::FRAC_PI_2);
    assert!(matches!(status, None | Some(Status::Unknown)));
}
