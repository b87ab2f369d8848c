//! The paper's claims.

use crate::support::contracted;
use icp::contractor::{Bc3, BcPhi};
use icp::{Interval, Operators, Propagation, Relation, Solver, Status, System};

broyden!(Broyden = 40);
cosnard!(Cosnard = 20);

icp::constraints! {
    /// N* removes nothing here, though the derivative excludes zero.
    system Cubic { var x in -10..=10; var y in -100..=100; x^3 + x - y == 0; }
    system Lens { var x in -9..=9; var y in -9..=9; x^2 + y^2 <= 4; x * (x - 2) + y^2 <= 3; sin(x) + x * y >= 0.5; }
    system Poles { var x in -1..=7; var y in 1..=2; tan(x) == y; }
    system Chain { var x[6] in -50..=50; for i in 1..6 { x[i] * (1 + x[i]^2) == x[i - 1] + i; } }
}

/// Definition 2: for every operator, the canonical interval at each bound is a quasi-zero.
fn assert_box_consistent<S: System>(system: &S, x: &[Interval]) {
    let mut operators = Operators::new(system).unwrap();
    for constraint in 0..S::DEPENDENCIES.constraints() {
        let equation = operators.relation(constraint) == Relation::Equal;
        for variable in
            S::DEPENDENCIES.variables_of(constraint).iter().map(|&variable| variable as usize)
        {
            let (mut f, own) = (operators.projection(constraint, variable, x), x[variable]);
            for bound in [
                Interval::new(own.inf(), own.inf().next_up()),
                Interval::new(own.sup().next_down(), own.sup()),
            ] {
                let value = f(bound.intersection(own));
                assert!(
                    value.inf() <= 0.0 && (!equation || value.sup() >= 0.0),
                    "operator ({constraint}, {variable}) at {bound:?}"
                );
            }
        }
    }
}

/// Definition 2 for both algorithms, and Proposition 3. A Newton step may pass over a quasi-zero
/// that is only rounding noise, so the boxes may differ in their last bits.
fn check<S: System>(system: &S) -> Vec<Interval> {
    let (by_phi, by_three) = (contracted(system, BcPhi::new), contracted(system, Bc3::new));
    assert_box_consistent(system, &by_phi);
    assert_box_consistent(system, &by_three);
    for (a, b) in by_phi.iter().zip(&by_three) {
        assert!(
            (a.inf() - b.inf()).abs() + (a.sup() - b.sup()).abs() <= 1e-14 * a.mag().max(1.0),
            "{a:?} and {b:?}"
        );
    }
    by_phi
}

#[test]
fn both_algorithms_reach_the_same_box_consistent_box() {
    assert!((check(&Cubic)[0].sup() - 4.569_780_162_932_65).abs() < 1e-12);
    assert!(check(&Lens)[0].sup() < 2.001);
    let angles = check(&Poles)[0];
    assert!(
        angles.contains(std::f64::consts::FRAC_PI_4)
            && angles.contains(std::f64::consts::PI + 1.1)
            && angles.wid() < 4.0
    );
    assert!(check(&Chain)[5].wid() < 0.01);
    assert!(check(&Broyden).iter().chain(&check(&Cosnard)).all(|x| x.wid() < 1e-14));
}

#[test]
fn broyden_and_cosnard_need_no_split() {
    for propagation in [Propagation::BcPhi, Propagation::Bc3, Propagation::BcFixed(0.0)] {
        let solver = Solver::new().propagation(propagation);
        let (broyden, cosnard) = (solver.solve(&Broyden).unwrap(), solver.solve(&Cosnard).unwrap());
        assert_eq!((broyden.stats().splits, cosnard.stats().splits), (0, 0));
        assert_eq!(
            (broyden.solutions()[0].status(), cosnard.solutions()[0].status()),
            (Status::Unique, Status::Unique)
        );
    }
}

#[test]
fn bc_phi_evaluates_far_less_than_bc3() {
    fn saving(system: &impl System) -> u64 {
        let count = |by| Solver::new().propagation(by).solve(system).unwrap().stats().evaluations;
        count(Propagation::Bc3) / count(Propagation::BcPhi)
    }
    assert!(saving(&Broyden) >= 3 && saving(&Cosnard) >= 5);
}

#[test]
fn a_creeping_propagation_is_left_for_a_split() {
    icp::constraints! { system Creep { var x in 0..=1e-5; var y in 0..=1e-5; x == y + 1e-9; y == x; } }
    for propagation in [Propagation::BcPhi, Propagation::Bc3] {
        let report = Solver::new().propagation(propagation).solve(&Creep).unwrap();
        assert!(report.is_complete() && report.solutions().is_empty() && report.stats().splits > 0);
    }
}

#[test]
fn a_split_wakes_only_the_operators_on_its_variable() {
    icp::constraints! {
        system Alone { var x in -40..=40; sin(x) == 0.5; }
        system Beside { var x in -40..=40; var y[50] in 0..=2; sin(x) == 0.5; for i in 0..50 { y[i] == 1; } }
    }
    for propagation in [Propagation::BcPhi, Propagation::Bc3] {
        let solver = Solver::new().propagation(propagation);
        let (alone, beside) =
            (solver.solve(&Alone).unwrap().stats(), solver.solve(&Beside).unwrap().stats());
        // Waking all fifty at each node would take two evaluations apiece.
        assert!(
            beside.nodes > 40 && beside.evaluations < alone.evaluations + 50 * beside.nodes,
            "{alone:?} {beside:?}"
        );
    }
}

#[test]
fn the_taylor_extension_prunes_what_the_natural_one_cannot() {
    icp::constraints! {
        system Cancelling { var x in 0..=3; var y in 0..=3; x*y - x*sin(y) - y^2 + x^2 == 0.2; exp(x) - x*y - y == 1; }
    }
    for propagation in [Propagation::BcPhi, Propagation::Bc3] {
        let [natural, taylor] = [false, true].map(|on| {
            Solver::new().propagation(propagation).taylor(on).solve(&Cancelling).unwrap()
        });
        assert_eq!(natural.solutions().len(), taylor.solutions().len());
        assert!(
            taylor.stats().nodes < natural.stats().nodes,
            "{:?} {:?}",
            taylor.stats(),
            natural.stats()
        );
    }
}
