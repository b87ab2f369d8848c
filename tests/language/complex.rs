//! Complex numbers, and their fields.

use crate::{assert_roots, assert_values, system};
use icp::{Complex, Problem, Solver, Status};

#[test]
fn arithmetic_and_functions_have_their_principal_values() {
    let system = system! {
        var z: complex in ..;
        z * (2 - I) / (z - 1) == 0;
        z^-3 == 0;
        sqrt(z) == 0;
        ln(conj(z)) == 0;
        cos(z)^2 + sin(z)^2 + cosh(z) - sinh(z) - exp(-z) + I == 0;
        [re(z), im(z), abs(z), arg(z)] == 0;
        E^(I * PI/2 * re(z)) == 0;
    };
    let angle = 4_f64.atan2(-3.0);
    let expected = [
        [1.625, -1.125],
        [117.0 / 15625.0, -44.0 / 15625.0],
        [1.0, 2.0],
        [5_f64.ln(), -angle],
        [1.0, 1.0],
        [-3.0, 4.0],
        [5.0, angle],
        [0.0, 1.0],
    ];
    let found = crate::values(&system, &[-3.0, 4.0]);
    assert_eq!(found.len(), 16);
    for (found, &expected) in found.iter().zip(expected.as_flattened()) {
        assert!((*found - expected).abs().sup() < 1e-11, "{found} is not {expected}");
    }
}

#[test]
fn a_root_has_its_value_at_zero_and_on_its_cut() {
    let system = system! { var z: complex in ..; sqrt(z) == 0; };
    assert_values(&system, &[0.0, 0.0], &[0.0, 0.0]);
    assert_values(&system, &[-4.0, 0.0], &[0.0, 2.0]);
    assert_values(&system, &[-4.0, -1e-300], &[0.0, -2.0]);
}

#[test]
fn no_root_is_proved_across_a_branch_cut() {
    // From below the cut, the left side tends to this value and never reaches it.
    let report = Solver::new().solve(&system! { var z: complex in -2..=2; ln(z) == -PI * I; });
    assert!(report.unwrap().iter().all(|root| root.status() == Status::Unknown));
    let report = Solver::new().solve(&system! { var z: complex in -2..=2; sqrt(z) == I; });
    assert!(report.unwrap().iter().any(|root| root.vars().z.contains(-1.0, 0.0)));
}

#[test]
fn one_part_is_defined_only_where_the_other_is() {
    assert_roots(&system! { var x in ..; re(x^2 + I * ln(x)) == 4; }, &[&[2.0]]);
}

icp::constraints! {
    system Fields {
        param shift: complex;
        param scale[2][1]: complex;
        var x in -9..=9;
        var z: complex in -9..=9;
        var w[1][2]: complex in -9..=9;
        x == 7;
        z^2 == shift;
        w == transpose(scale) * z;
    }
}

#[test]
fn fields_are_complex() {
    let system = Fields { shift: Complex::new(3, -4), scale: [[2.0.into()], [Complex::new(0, 1)]] };
    let mut problem = Problem::new(&system).unwrap();
    *problem.domain_mut().w[0][1].im = (0.0..=9.0).into();
    assert_eq!(problem.domain()[6], (0.0..=9.0).into());

    let report = Solver::new().solve(&problem).unwrap();
    let [root] = report.solutions() else { panic!("{report}") };
    let vars = root.vars();
    assert!(
        vars.x.contains(7.0) && vars.z.contains(2.0, -1.0) && vars.z.abs().contains(5_f64.sqrt())
    );
    assert!(vars.w[0][0].contains(4.0, -2.0) && vars.w[0][1].contains(1.0, 2.0));
    assert_eq!(root.complex("w[0][1]"), Some(vars.w[0][1]));
    assert_eq!(
        (root.variable("z.im"), root.variable("z"), root.complex("x")),
        (Some(vars.z.im), None, None)
    );
    assert!(format!("{report:.1}").contains(&format!("{:.1}", vars.z)), "{report:.1}");
    assert_eq!(Complex::new(0.5, -2.0..=-1.0).to_string(), "0.5 - [1, 2]i");
}
