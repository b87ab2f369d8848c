//! The linear algebra against exact rationals, on systems that leave no slack but the rounding margin.

use super::{Elimination, GaussSeidel, Image, Matrix, Overhang, Simplex, row_order};
use crate::alarm::Alarm;
use crate::testing::exact;
use fastrand::Rng;
use icp_interval::{Backend, Interval, IntervalExt};
use num_rational::BigRational as Exact;
use num_traits::{Signed, ToPrimitive};

fn holds(x: Interval, truth: &Exact) -> bool {
    !x.is_empty() && exact(x.lo()) <= *truth && *truth <= exact(x.hi())
}

/// A system `A·x = b` in floats, with its exact solution.
struct System {
    rows: Vec<Vec<f64>>,
    b: Vec<f64>,
    solution: Vec<Exact>,
}

impl System {
    /// The matrix has dense blocks of this size on its diagonal. The rows of a block differ from
    /// one another by about `spread`, so a small one makes the system ill-conditioned.
    fn random(rng: &mut Rng, blocks: usize, size: usize, spread: f64) -> Self {
        let mut system = Self { rows: Vec::new(), b: Vec::new(), solution: Vec::new() };
        for block in 0..blocks {
            let common = Vec::from_iter((0..size).map(|_| rng.f64() - 0.5));
            let point = Vec::from_iter((0..size).map(|_| rng.f64() - 0.5));
            let mut augmented = Vec::new();
            for _ in 0..size {
                let own = Vec::from_iter(common.iter().map(|a| a + spread * (rng.f64() - 0.5)));
                let b = own.iter().zip(&point).map(|(a, x)| a * x).sum();
                augmented.push(own.iter().copied().chain([b]).map(exact).collect());
                let mut row = vec![0.0; blocks * size];
                row[block * size..][..size].copy_from_slice(&own);
                system.rows.push(row);
                system.b.push(b);
            }
            system.solution.extend(gauss_jordan(augmented));
        }
        system
    }

    fn matrix(&self) -> Matrix {
        let entries = |row: &[f64]| {
            let present = row.iter().enumerate().filter(|entry| *entry.1 != 0.0);
            Vec::from_iter(present.map(|(column, &a)| (column, Interval::point(a))))
        };
        self.rows.iter().map(|row| entries(row)).collect()
    }

    fn sides(&self) -> Vec<Interval> {
        self.b.iter().copied().map(Interval::point).collect()
    }

    /// The box that reaches this many floats to each side of the solution.
    fn around_solution(&self, floats: f64) -> Vec<Interval> {
        let nearest = self.solution.iter().map(|x| x.to_f64().unwrap());
        nearest.map(|x| x + Interval::UNIT * (floats * f64::EPSILON * x.abs())).collect()
    }

    fn is_solved_in(&self, x: &[Interval]) -> bool {
        x.iter().zip(&self.solution).all(|(&x, truth)| holds(x, truth))
    }

    fn gauss_seidel(&self, x: &mut [Interval], overhang: Overhang) -> Image {
        let (matrix, backend) = (self.matrix(), Backend::available().last().unwrap());
        let order = row_order(&matrix, x.len());
        GaussSeidel::new(backend).step(
            (&matrix, &order),
            &self.sides(),
            x,
            overhang,
            &Alarm::default(),
        )
    }
}

fn gauss_jordan(mut rows: Vec<Vec<Exact>>) -> Vec<Exact> {
    for step in 0..rows.len() {
        let pivot = Vec::from_iter(rows[step].iter().map(|entry| entry / &rows[step][step]));
        for row in &mut rows {
            let factor = row[step].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= &factor * pivot);
        }
        rows[step] = pivot;
    }
    rows.into_iter().filter_map(|mut row| row.pop()).collect()
}

/// One block takes the dense code, and twelve take the sparse.
#[test]
fn gauss_seidel_keeps_the_exact_solution() {
    let rng = &mut Rng::with_seed(0);
    for (blocks, spread) in [(1, 1.0), (1, 1e-6), (12, 1.0), (12, 1e-6)].repeat(5) {
        let system = System::random(rng, blocks, 3, spread);
        let mut x = vec![Interval::UNIT; 3 * blocks];
        assert_eq!(system.gauss_seidel(&mut x, Overhang::Clip), Image::Inside);
        assert!(system.is_solved_in(&x) && x.iter().all(|x| x.span() < 1e-9 / spread), "{x:?}");
        let mut x = system.around_solution(2.0);
        assert_eq!(system.gauss_seidel(&mut x, Overhang::Keep), Image::Enclosing);
        assert!(system.is_solved_in(&x), "{x:?}");
    }
}

#[test]
fn gauss_seidel_refutes_a_box_beside_the_solution() {
    let system = System::random(&mut Rng::with_seed(0), 1, 3, 1.0);
    let mut x = system.around_solution(1e6);
    x[1] = x[1] + x[1].span();
    assert_eq!(system.gauss_seidel(&mut x, Overhang::Clip), Image::Empty);
}

/// The midpoint of the matrix is the identity, so the other unknown comes in through a radius alone.
#[test]
fn gauss_seidel_covers_every_matrix_in_the_intervals() {
    let rows = [vec![(0, Interval::ONE), (1, Interval::UNIT * 0.25)], vec![(1, Interval::ONE)]];
    let (matrix, b) = (Matrix::from_iter(rows), [Interval::ZERO, Interval::new(-4.0, -2.0)]);
    let mut x = [Interval::new(-9.0, 9.0), b[1]];
    let mut operator = GaussSeidel::new(Backend::available().last().unwrap());
    operator.step((&matrix, &[0, 1]), &b, &mut x, Overhang::Clip, &Alarm::default());
    assert!(x[0].contains(-1.0) && x[0].contains(1.0) && x[0].mag() < 1.0 + 1e-12, "{x:?}");
}

#[test]
fn interval_elimination_encloses_the_exact_solution() {
    let rng = &mut Rng::with_seed(0);
    for (blocks, spread) in [(1, 1.0), (1, 1e-6), (6, 1.0)].repeat(4) {
        let system = System::random(rng, blocks, 4, spread);
        let (matrix, mut factors) = (system.matrix(), Elimination::<Interval>::new());
        assert!(factors.factor(&matrix, &row_order(&matrix, 4 * blocks), &Alarm::default()));
        let mut x = vec![Interval::ENTIRE; 4 * blocks];
        factors.solve(&system.sides(), &mut x);
        assert!(system.is_solved_in(&x) && x.iter().all(|x| x.span() < 1e-9 / spread), "{x:?}");
    }
}

/// The midpoints are regular, but the matrix with 1 in the last place is not.
#[test]
fn interval_elimination_rejects_a_singular_member() {
    let row = |last| [(0, Interval::ONE), (1, last)];
    let matrix = Matrix::from_iter([row(Interval::ONE), row(Interval::new(1.0, 3.0))]);
    assert!(Elimination::<f64>::new().factor(&matrix, &[0, 1], &Alarm::default()));
    assert!(!Elimination::<Interval>::new().factor(&matrix, &[0, 1], &Alarm::default()));
}

/// The bounds of each column under the equations, or `None` if they are refuted.
fn simplex_bounds(rows: &[Vec<f64>], b: &[f64]) -> Option<Vec<Interval>> {
    let mut simplex = Simplex::default();
    simplex.reset(rows[0].len());
    rows.iter().zip(b).for_each(|(row, &b)| simplex.add_row(row, b, 0.0));
    simplex.start();
    let bounds = |column| {
        (0..2).try_for_each(|side| simplex.tighten(column, side).ok().map(drop))?;
        let [lower, upper] = simplex.bounds(column);
        Some(Interval::new(lower, upper))
    };
    (0..rows[0].len()).map(bounds).collect()
}

/// The feasible set is one point, so a bound that is rounded inward loses it.
#[test]
fn the_simplex_certifies_bounds_that_hold_the_exact_optimum() {
    let rng = &mut Rng::with_seed(0);
    for spread in [1.0, 1e-2].repeat(40) {
        let system = System::random(rng, 1, 4, spread);
        let x = simplex_bounds(&system.rows, &system.b).unwrap();
        assert!(system.is_solved_in(&x) && x.iter().all(|x| x.span() < 1e-6), "{x:?}");
    }
}

#[test]
fn the_simplex_refutes_a_row_only_if_it_misses_the_box() {
    let row = [vec![0.1, 0.2, 0.3]];
    let most: Exact = row[0].iter().map(|&a| exact(a)).sum();
    for side in [0.5, 0.6, 0.6001, -0.6, -0.6001] {
        let is_feasible = !(exact(side).abs() - &most).is_positive();
        assert_eq!(simplex_bounds(&row, &[side]).is_some(), is_feasible, "{side}");
    }
}

/// The first column is greatest where the others are at their bounds. The row's side is zero, so its
/// own bounds have no margin that could hide the rounding of the certificate.
#[test]
fn the_simplex_rounds_its_certificate_outward() {
    let rng = &mut Rng::with_seed(0);
    for _ in 0..100 {
        let row = vec![0.9, 0.2 * rng.f64(), -0.2 * rng.f64(), 0.2 * rng.f64()];
        let most = row[1..].iter().map(|&a| exact(a).abs()).sum::<Exact>() / exact(row[0]);
        let x = simplex_bounds(&[row], &[0.0]).unwrap()[0];
        assert!(holds(x, &most) && holds(x, &-&most), "{x:?}");
        assert!(exact(x.mag()) < most + exact(1e-13), "{x:?}");
    }
}
