//! The compiled operators, without the solver.

use crate::{assert_near, points};
use icp::__private::{Line, RowJob};
use icp::{Dependencies, Interval, Operators, System};

pub const N: usize = 60;

icp::constraints! {
    /// Constraint 0 is short enough to be one straight line, and constraint 1 is not.
    pub system Mixed {
        param p;
        var x[60] in ..;
        x[0]^2 * x[2] + sin(x[0]) == p;
        sum(i in 0..60, (i + 1) * x[i]^3) + x[0] * x[1] == 2 * p;
    }

    system Circle {
        var x in ..;
        var y in ..;
        var unused in ..;
        x^2 + y^2 == 25;
        y == 3;
    }
}

fn mixed() -> Operators<Mixed> {
    Operators::new(&Mixed { p: 3.into() }).unwrap()
}

fn point() -> [f64; N] {
    std::array::from_fn(|i| 0.5 + i as f64 / 64.0)
}

fn residuals(x: &[f64; N]) -> [f64; 2] {
    let cubes: f64 = (0..N).map(|i| (i + 1) as f64 * x[i].powi(3)).sum();
    [x[0] * x[0] * x[2] + x[0].sin() - 3.0, cubes + x[0] * x[1] - 6.0]
}

fn jacobian(x: &[f64; N]) -> [[f64; N]; 2] {
    let mut rows = [[0.0; N], std::array::from_fn(|i| 3.0 * (i + 1) as f64 * x[i] * x[i])];
    (rows[0][0], rows[0][2]) = (2.0 * x[0] * x[2] + x[0].cos(), x[0] * x[0]);
    rows[1][0] += x[1];
    rows[1][1] += x[0];
    rows
}

#[test]
fn both_ways_of_evaluating_are_under_test() {
    struct Nothing;
    impl RowJob for Nothing {
        type Output = ();
        fn run<L: Line>(&mut self, _: usize) {}
    }
    assert!(Mixed::on_row(0, Nothing).is_some());
    assert!(Mixed::on_row(1, Nothing).is_none());
}

#[test]
fn values_and_derivatives() {
    let (mut operators, x) = (mixed(), points(&point()));
    assert_near(&[operators.value(0, &x), operators.value(1, &x)], &residuals(&point()));
    for (k, row) in jacobian(&point()).iter().enumerate() {
        assert_near(&(0..N).map(|v| operators.derivative(k, v, &x)).collect::<Vec<_>>(), row);
    }
}

#[test]
fn a_value_over_a_box_holds_those_at_its_corners() {
    let x = [Interval::new(-1.0, 2.0); N];
    for corner in [-1.0, 2.0] {
        for (k, value) in residuals(&[corner; N]).into_iter().enumerate() {
            assert!((mixed().value(k, &x) + Interval::new(-1e-9, 1e-9)).contains(value));
        }
    }
}

#[test]
fn a_projection_moves_one_variable() {
    let mut operators = mixed();
    for (k, v) in [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 59)] {
        let mut projection = operators.projection(k, v, &points(&point()));
        for position in [-2.0, 0.25] {
            let mut moved = point();
            moved[v] = position;
            assert_near(&[projection(position.into())], &[residuals(&moved)[k]]);
        }
    }
}

#[test]
fn narrowing_finds_the_outermost_zeros() {
    let mut operators = Operators::new(&Circle).unwrap();
    let x = [(-9..=9).into(), (3..=4).into(), Interval::ENTIRE];
    let narrowed = operators.narrow(0, 0, &x);
    assert!(Interval::from(-4..=4).is_subset(narrowed) && narrowed.wid() < 8.0 + 1e-9);
    assert!(operators.narrow(0, 0, &[(5..=9).into(), x[1], x[2]]).is_empty());

    let mut x = vec![Interval::point(0.0); N];
    x[5] = Interval::new(-9.0, 9.0);
    assert_near(&[mixed().narrow(1, 5, &x)], &[1.0]);
}

#[test]
fn contraction_uses_every_constraint() {
    let mut operators = Operators::new(&Circle).unwrap();
    let mut x = [(0..=9).into(), Interval::ENTIRE, (1..=2).into()];
    operators.contract(&mut x).unwrap();
    assert_near(&x[..2], &[4.0, 3.0]);
    assert_eq!(x[2], (1..=2).into());

    let infeasible = [(5..=9).into(), Interval::ENTIRE, Interval::ENTIRE];
    let mut x = infeasible;
    assert!(operators.contract(&mut x).is_err());
    assert_eq!(x, infeasible);
}

#[test]
fn residuals_and_jacobians_in_floats() {
    let (mut operators, x) = (mixed(), point());
    let (mut found, mut dense) = ([0.0; 2], [f64::NAN; 2 * N]);
    let mut sparse = [0.0; Mixed::DEPENDENCIES.operators()];
    operators.residuals(&x, &mut found);
    operators.jacobian(&x, &mut dense);
    operators.sparse_jacobian(&x, &mut sparse);
    let rows = jacobian(&x);
    assert_near(&points(&found), &residuals(&x));
    assert_near(&points(&dense), rows.as_flattened());
    assert_near(&points(&sparse), &[&[rows[0][0], rows[0][2]], &rows[1][..]].concat());
}

#[test]
fn dependencies_are_readable_in_a_const_context() {
    const TABLE: Dependencies = Circle::DEPENDENCIES;
    assert_eq!(const { [TABLE.variables(), TABLE.constraints(), TABLE.operators()] }, [3, 2, 3]);
    assert_eq!(const { [TABLE.variable_of(0), TABLE.variable_of(2)] }, [0, 1]);
    assert_eq!(const { TABLE.operators_of(1) }, 2..3);
    assert_eq!(const { TABLE.variables_of(0) }, [0, 1]);
    assert_eq!(const { TABLE.constraints_on(1) }, [0, 1]);
    assert!(const { TABLE.constraints_on(2) }.is_empty());
}
