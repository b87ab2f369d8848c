//! Variables, parameters, domains and relations, and the types made of them.

use crate::{assert_near, assert_roots, assert_values, points, system};
use icp::{Error, Interval, Operators, Problem, Relation, Solver, Status, System};

icp::constraints! {
    system Arm {
        param px;
        param py;
        const LINK = [0.7, 0.4];
        var shoulder in -PI..=PI;
        var elbow in 0..=PI;
        let wrist = shoulder + elbow;
        LINK[0] * shoulder.cos() + LINK[1] * wrist.cos() == px;
        LINK[0] * sin(shoulder) + LINK[1] * sin(wrist) == py;
    }

    system Grid {
        param scale;
        param offset[2];
        param weight[2][3];
        const SIGN[2][3] = [[1, -1, 1], [1, 1, 1]];
        var first in ..;
        var u[2][3] in -1000..=1000;
        var last in ..;
        first == -1;
        last == -2;
        for r in 0..2 {
            for c in 0..3 { SIGN[r][c] * u[r][c] == scale * weight[r][c] + offset[r]; }
        }
    }

    system Domains {
        param p;
        var closed in -1..=2.5;
        var above in 1..;
        var below in ..=-1;
        var any in ..;
        var moving in -p..=p^2 + 1;
        var each[2] in [0, 1]..=[p, 5];
        var tenth in 0.1..=0.1;
    }

    system Root {
        param p;
        var x in 0..=sqrt(p);
        x == 1;
    }
}

#[test]
fn parameters_are_read_at_run_time() {
    for (px, py) in [(0.5_f64, 0.6_f64), (-0.2, 0.9)] {
        let report = Solver::new().solve(&Arm { px: px.into(), py: py.into() }).unwrap();
        let [solution] = report.solutions() else { panic!("{:?}", report.solutions().len()) };
        assert_eq!(solution.status(), Status::Unique);
        let elbow = ((px * px + py * py - 0.65) / 0.56).acos();
        assert!((solution.vars().elbow.mid() - elbow).abs() < 1e-8);
    }
}

#[test]
fn a_parameter_may_be_an_interval() {
    let arm = Arm { px: Interval::new(0.0, 1.0), py: 0.into() };
    let value = crate::values(&arm, &[0.0, 0.0])[0];
    assert_near(&points(&[value.inf(), value.sup()]), &[0.1, 1.1]);
}

#[test]
fn arrays_are_laid_out_row_by_row() {
    let weight = [[1, 2, 3], [4, 5, 6]].map(|row| row.map(Interval::from));
    let grid = Grid { scale: 2.into(), offset: [100.into(), 200.into()], weight };
    assert_roots(&grid, &[&[-1.0, 102.0, -104.0, 106.0, 208.0, 210.0, 212.0, -2.0]]);

    let x = points(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let vars = Grid::vars(&x);
    assert_eq!([vars.first, vars.u[0][2], vars.u[1][0], vars.last], [x[0], x[3], x[4], x[7]]);

    let mut entries = [0; 8];
    let vars = Grid::vars_mut(&mut entries);
    (vars.u[1][1], *vars.last) = (1, 2);
    assert_eq!(entries, [0, 0, 0, 0, 0, 1, 0, 2]);
}

#[test]
fn every_form_of_domain() {
    let problem = Problem::new(&Domains { p: 3.into() }).unwrap();
    let expected: [Interval; 8] = [
        (-1.0..=2.5).into(),
        (1.0..).into(),
        (..=-1.0).into(),
        Interval::ENTIRE,
        (-3..=10).into(),
        (0..=3).into(),
        (1..=5).into(),
        (0.1_f64.next_down()..=0.1).into(),
    ];
    assert_eq!(problem.domain().len(), expected.len());
    for (&found, expected) in problem.domain().iter().zip(expected) {
        let slack = Interval::new(-1e-12, 1e-12);
        assert!(expected.is_subset(found) && found.is_subset(expected + slack), "{found:?}");
    }
}

#[test]
fn a_bound_that_parameters_leave_undefined_is_an_error() {
    assert_roots(&Root { p: 4.into() }, &[&[1.0]]);
    let outcome = Solver::new().solve(&Root { p: (-4).into() });
    assert!(matches!(outcome, Err(Error::Domain { name, .. }) if name == "x"));
}

#[test]
fn relations_compare_the_smaller_side_less_the_larger() {
    let system = system! {
        var x in ..;
        x == 1;
        x <= 1;
        x < 1;
        x >= 1;
        x > 1;
        2 * x in 1..=10;
        x in 1..;
        x in ..=1;
    };
    assert_values(&system, &[3.0], &[2.0, 2.0, 2.0, -2.0, -2.0, -5.0, -4.0, -2.0, 2.0]);
    let operators = Operators::new(&system).unwrap();
    let (weak, strict) = (Relation::LessOrEqual, Relation::Less);
    let expected = [Relation::Equal, weak, strict, weak, strict, weak, weak, weak, weak];
    assert_eq!(std::array::from_fn(|constraint| operators.relation(constraint)), expected);
}

#[test]
fn a_strict_inequality_leaves_out_its_edge() {
    assert_roots(&system! { var n: int in 0..=5; n > 1; n < 4; }, &[&[2.0], &[3.0]]);
    assert_roots(&system! { var n: int in 0..=5; 2 * n in 2..=4; }, &[&[1.0], &[2.0]]);
}

#[test]
fn integer_variables_take_whole_values() {
    let system = system! {
        var n[2]: int in 0.5..=20;
        var x in 0..;
        n[0] * n[1] == 35;
        n[0] < n[1];
        x^2 == n[0];
    };
    assert_roots(&system, &[&[5.0, 7.0, 5_f64.sqrt()]]);
}

#[test]
fn a_system_may_have_no_variables() {
    assert_roots(&system! {}, &[&[]]);
    assert_roots(&system! { 1 < 2; 0.1 + 0.2 == 0.3; }, &[&[]]);
    assert_roots(&system! { 1 < 1; }, &[]);
}

/// The status and the intervals of each box.
fn boxes<S: System>(system: &S) -> Vec<(Status, Vec<Interval>)> {
    let report = Solver::new().precision(0.1).solve(system).unwrap();
    assert!(report.is_complete());
    report.solutions().iter().map(|found| (found.status(), found.intervals().to_vec())).collect()
}

#[test]
fn without_constraints_the_domain_is_the_answer() {
    let whole = [(Status::Inner, vec![Interval::new(0.0, 1.0)])];
    assert_eq!(boxes(&system! { var x in 0..=1; }), whole);
    assert_eq!(boxes(&system! { var x in 0..=1; x + PI in ..; }), whole);
}

#[test]
fn an_unused_variable_keeps_its_domain() {
    let found = boxes(&system! { var unused in 0..=1; var x in 0..=9; x^2 == 4; });
    let covered = found.iter().fold(Interval::EMPTY, |hull, (_, x)| hull.hull(x[0]));
    assert_eq!(covered, Interval::new(0.0, 1.0));
    assert!(found.iter().all(|(_, x)| x[1].contains(2.0)));
}

#[test]
fn raw_identifiers_name_fields() {
    icp::constraints! {
        system r#Raw { param r#fn; var r#type in ..; var r#x in ..; r#type == r#fn; x == 2; }
    }
    let report = Solver::new().solve(&Raw { r#fn: 3.into() }).unwrap();
    let vars = report.solutions()[0].vars();
    assert_near(&[vars.r#type, vars.x], &[3.0, 2.0]);
    assert_eq!(format!("{vars:?}"), format!("Vars {{ type: {:?}, x: {:?} }}", vars.r#type, vars.x));
}

#[test]
fn attributes_pass_through() {
    icp::constraints! {
        /// Documented.
        #[derive(Default, Debug, Hash, std::clone::Clone)]
        #[repr(align(64))]
        pub(crate) system Marked {
            /// A variable.
            var x in ..;
            /// A constraint.
            x == 1;
        }

        #[cfg(any())]
        system Chosen { var x in ..; x == 1; }

        #[cfg(any())]
        system Chosen { x = mistake; }

        #[cfg(test)]
        system Chosen { var x in ..; x == 2; }
    }
    fn made<T: Default + Copy + Eq + std::hash::Hash>() -> T {
        T::default()
    }
    assert_eq!(format!("{:?}", made::<Marked>()), "Marked");
    assert_eq!(align_of::<Marked>(), 64);
    assert_roots(&Chosen, &[&[2.0]]);
}
