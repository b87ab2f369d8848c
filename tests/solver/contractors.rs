//! Each contractor does the job that it is there for, and users can add their own.

use crate::support::contracted;
use icp::contractor::{
    Contractor, ForwardBackward, Infeasible, Newton, Region, Relaxation, Shaving,
};
use icp::{Interval, Problem, Solver, Status};

icp::constraints! {
    system Cross { var x in -10..=10; var y in -10..=10; x + y == 3; x - y == 1; }
    system Bowl { param r; var x in -10..=10; var y in -10..=10; x^2 + y^2 == r; y == x^2; }
}

#[test]
fn those_that_combine_equations_solve_what_propagation_cannot() {
    assert!(contracted(&Cross, ForwardBackward::new)[0].wid() > 10.0);
    let solved = [
        contracted(&Cross, Newton::new),
        contracted(&Cross, |problem| Relaxation::new(problem).repeat()),
        contracted(&Cross, |problem| Shaving::new(problem).repeat()),
    ];
    for x in solved {
        assert!(x[0].contains(2.0) && x[1].contains(1.0) && x[0].wid() < 1e-9, "{x:?}");
    }
}

#[test]
fn a_shared_subexpression_is_narrowed_for_both_constraints() {
    icp::constraints! { system S { var x in -10..=10; var y in -10..=10; var z in ..; x * y <= 1; z == x * y; } }
    assert!(contracted(&S, ForwardBackward::new)[2].sup() < 1.001);
}

/// Uses the fact that `y` is a square.
#[derive(Clone)]
struct NotNegative;

impl Contractor for NotNegative {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        region.narrow(1, (0.0..).into())
    }
}

#[test]
fn a_users_contractor_composes_with_ours() {
    let problem = Problem::new(&Bowl { r: 2.into() }).unwrap();
    assert_eq!(contracted(&Bowl { r: 2.into() }, |_| NotNegative)[1], Interval::new(0.0, 10.0));
    let report =
        Solver::new().solve_with(&problem, NotNegative.then(Newton::new(&problem))).unwrap();
    let roots = Vec::from_iter(
        report.solutions().iter().map(|root| (root.status(), root[0].mid().round())),
    );
    assert_eq!(roots, [(Status::Unique, -1.0), (Status::Unique, 1.0)]);
}

#[test]
#[should_panic = "made for another problem"]
fn a_contractor_refuses_other_parameters() {
    let other = Problem::new(&Bowl { r: 3.into() }).unwrap();
    contracted(&Bowl { r: 2.into() }, |_| Newton::new(&other));
}
