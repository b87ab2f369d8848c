//! Systems built to tempt a false step, which random ones meet too seldom to rely on.

use crate::strategies::strategies;
use icp::{Interval, Operators, Status};
use icp_generated::erase;

icp::constraints! {
    /// Its sign changes at a pole, and it has no root.
    system Pole {
        var x in 1..=2;
        x * tan(x) - sin(x) * tan(x) == 0;
    }

    /// Its sign changes across the cut, and it has no root.
    system Jump {
        var x in -1..=2;
        atan2(x - 0.1, -1) == 0.5;
    }

    /// Its sign changes at a step that is no float, and it has no root.
    system Step {
        var x in 0..=2;
        x + floor(x^2) * exp(x) == 8;
    }

    /// Its sign changes at each pole, and it has no root.
    system GammaPoles {
        var x in -2.5..=0.5;
        gamma(x) + gamma(x) * cos(x) / 9 == 0.1;
    }

    /// It holds wherever it is defined, which is not between −1 and 1.
    system Hole {
        var x in -3..=2;
        sqrt(x^2 - 1) >= -1;
    }

    system Apart {
        var x in ..;
        var y in ..;
        x^2 + x == 2;
        y^3 + y == 2;
    }
}

#[test]
fn a_pole_or_a_jump_is_no_root() {
    for system in [erase(Pole), erase(Jump), erase(Step), erase(GammaPoles)] {
        for solver in strategies() {
            let outcome = system.solve(0, &solver.node_limit(500));
            assert!(
                outcome.solutions.iter().all(|(status, _)| *status == Status::Unknown),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn no_inner_box_spans_a_hole() {
    for solver in strategies() {
        let outcome = erase(Hole).solve(0, &solver.precision(1e-3));
        let mut inner = outcome.solutions.iter().filter(|(status, _)| *status == Status::Inner);
        assert!(inner.clone().count() >= 2 && inner.all(|(_, x)| x[0].mig() >= 1.0), "{outcome:?}");
    }
}

#[test]
fn a_constraint_does_not_narrow_a_variable_that_it_lacks() {
    let mut operators = Operators::new(&Apart).unwrap();
    let x = [Interval::new(0.9, 1.1), Interval::new(-50.0, 50.0)];
    assert!(operators.narrow(0, 0, &x).wid() < 1e-9);
    assert_eq!(operators.narrow(0, 1, &x), x[1]);
}
