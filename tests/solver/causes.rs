//! An undecided box says why, and the printed report gives advice to match.

use icp::{Cause, Model, Solver, Status};

#[test]
fn each_cause_is_named_with_its_own_advice() {
    let cases = [
        ("var x in 0..=3; (x^2 - 2)^2 == 0;", Cause::MultipleRoot, "singular"),
        ("var x in 1..=2; x*tan(x) - sin(x)*tan(x) == 0;", Cause::Pole, "undefined"),
        ("var x in 0..=3; abs(x^2 - 2) == 0;", Cause::Kink, "no derivative"),
        ("var x in 0..=2000; ln(1 + exp(x)) == 800;", Cause::Overflow, "largest float"),
        ("var x in 1..=2; exp(1e-30 * x) == 1 + 1.5e-30;", Cause::Rounding, "cannot tell"),
        ("var x in 0..=2; exp(x) == 2; erf(x) == erf(ln(2));", Cause::Redundant, "Drop one"),
        ("param p; var x in -5..=5; x^2 == p;", Cause::Parameters, "parameters"),
    ];
    for (text, cause, advice) in cases {
        let mut model = Model::parse(text).unwrap();
        if cause == Cause::Parameters {
            model.set("p", -1.0..=1.0).unwrap();
        }
        let report = Solver::new().solve(&model).unwrap();
        let causes = Vec::from_iter(report.solutions().iter().map(|found| found.cause()));
        assert_eq!(causes, [Some(cause)], "{text}");
        let printed = report.to_string();
        assert!(printed.contains(advice) && !printed.contains("coarser"), "{printed}");
    }
}

#[test]
fn the_edge_of_a_region_is_undecided_by_the_precision() {
    let disc = Model::parse("var x in -2..=2; var y in -2..=2; x^2 + y^2 <= 1;").unwrap();
    let report = Solver::new().precision(0.1).solve(&disc).unwrap();
    let edge = report.solutions().iter().filter(|found| found.status() == Status::Unknown);
    assert!(edge.clone().count() > 50);
    assert!(edge.into_iter().all(|found| found.cause() == Some(Cause::Precision)));
}

#[test]
fn a_report_leads_with_its_proved_roots() {
    let model = Model::parse("var x in -3..=3; (x^2 - 2)^2 * (x - 2.5) == 0;").unwrap();
    let printed = Solver::new().solve(&model).unwrap().to_string();
    let place = |text| printed.find(text).unwrap_or_else(|| panic!("no `{text}` in {printed}"));
    assert!(place("exactly one solution") < place("-1.41") && place("2.5") < place("singular"));
}
