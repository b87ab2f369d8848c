//! One suite of systems, each solved by both back ends.

use crate::{assert_same_roots, both};
use icp::{Model, Propagation, Solver, Status, System};

/// The text loads as the same system, and each propagation finds its `count` roots.
fn check<S: System>(system: &S, text: &str, count: usize) {
    let loaded = Model::parse(text).unwrap();
    assert_eq!(loaded.constraints(), S::DEPENDENCIES.constraints());
    for row in 0..loaded.constraints() {
        assert_eq!(loaded.variables_of(row), S::DEPENDENCIES.variables_of(row));
    }
    let compiled = Solver::new().solve(system).unwrap();
    for propagation in [Propagation::Auto, Propagation::BcPhi, Propagation::Bc3] {
        let report = Solver::new().propagation(propagation).solve(&loaded).unwrap();
        assert_same_roots(&compiled, &report, count);
    }
}

macro_rules! suite {
    ($($name:ident has $count:literal $body:tt)*) => {$(
        #[test]
        fn $name() {
            both!(Compiled $body);
            check(&Compiled, Compiled::TEXT, $count);
        }
    )*};
}

#[test]
fn broyden_banded() {
    broyden!(via both, Broyden = 12);
    check(&Broyden, Broyden::TEXT, 1);
}

suite! {
    circle_and_parabola has 2 {
        var x in ..;
        var y in ..;
        x^2 + y^2 == 1;
        y == x^2;
    }
    no_solution has 0 {
        var x in -9..=9;
        exp(x) + x^2 == 0.5;
    }
    many_roots has 32 {
        var x in 0..=100;
        sin(x) == 0.5;
    }
    an_inequality_drops_a_root has 1 {
        var x in -9..=9;
        x^2 == 2;
        x > 0;
    }
    undefined_points_are_no_roots has 1 {
        var x in -9..=9;
        x^2 + 0 * sqrt(x) == 4;
    }
    kinks has 2 {
        var x in -9..=9;
        abs(x - 1) + max(x, 0.5) == 3.3;
    }
    integers has 3 {
        var n: int in 1..=3;
        var x in 0.1..=9;
        x^n == 5;
    }
    arm has 2 {
        var shoulder in -PI..=PI;
        var elbow in -PI..=PI;
        0.7 * cos(shoulder) + 0.4 * cos(shoulder + elbow) == 0.5;
        0.7 * sin(shoulder) + 0.4 * sin(shoulder + elbow) == 0.6;
    }
    logistic_cycles has 16 {
        const N = 4;
        var x[N] in -1..=2;
        for k in 0..N { x[(k + 1) % N] == 4 * x[k] * (1 - x[k]); }
    }
    logic has 3 {
        const R = [1, 2.2, 4.7];
        var x in -9..=9;
        var n: int in 0..=5;
        (if x > 0 { ln(x) } else { x + 2 }) == R[n] || (x == -5 && n == 1);
        at_least(2, i in 0..3, x > [-6, 0, -2][i]) || x < -4;
        forall t in 0..=1 { x * t * (1 - t) < 2; }
        exists t in 0..=1 { t^3 + t == R[n] - 1; }
    }
    bratu has 2 {
        const N = 3;
        var x[N] in -20..=20;
        fn u(i) { if i < 0 || i >= N { 0 } else { x[i] } }
        for i in 0..N { u(i - 1) - 2 * u(i) + u(i + 1) + exp(u(i)) / (N + 1)^2 == 0; }
    }
}

#[test]
fn every_kind_of_token_gives_the_same_roots() {
    both!(Compiled {
        /// A parameter.
        #[allow(unused)]
        param r#type[2];
        const größe = [1., 1_0.5e-1f64, 2E+0, 3e0, 4u8];
        var x in -4. ..=r#type[0] * 4.sqrt();
        var n: int in 1..=3;
        fn f(a) { let b = a.powi(2); b*-1 }
        for i in 0..5 { if i%2!=0&&!(i>=3)||i<0 { f(x) + größe[i] * r#type[1] == 0; } }
        n == 2;
    });
    let compiled = Solver::new().solve(&Compiled { r#type: [2.into(), 3.into()] }).unwrap();
    let mut model = Model::parse(Compiled::TEXT).unwrap();
    model.set_array("type", &[2, 3]).unwrap();
    assert_same_roots(&compiled, &Solver::new().solve(&model).unwrap(), 2);

    // A report is read only by a system of the same fingerprint.
    #[cfg(feature = "serde")]
    {
        let saved = serde_json::to_value(&compiled).unwrap();
        assert_same_roots(&compiled, &icp::Report::deserialize_for(&model, saved).unwrap(), 2);
    }
}

#[test]
fn both_enclose_the_area_of_a_disc() {
    fn area<S: System>(disc: &S) -> [f64; 2] {
        let report = Solver::new().precision(0.02).solve(disc).unwrap();
        let size = |tile: &icp::Solution<S>| tile[0].wid() * tile[1].wid();
        let tiles = report.solutions().iter();
        [
            tiles.clone().filter(|tile| tile.status() == Status::Inner).map(size).sum(),
            tiles.map(size).sum(),
        ]
    }
    both!(Disc { var x in -2..=2; var y in -2..=2; x^2 + y^2 <= 1; });
    for [inner, outer] in [area(&Disc), area(&Model::parse(Disc::TEXT).unwrap())] {
        assert!((inner..outer).contains(&std::f64::consts::PI) && outer - inner < 0.2);
    }
}
