//! A root in floats, and one certificate for it.
//!
//! Let the rows be smooth on a box `W` with the Jacobian `J`, let `c` be a point of it, and let `C` be any
//! matrix. With `R = I − C·J` and `z = −C·f(c)`, each root `x` in `W` has `x − c ∈ z + R·(x − c)`. Suppose
//! that `|z| + |R|·δ < δ` for some positive `δ`. Then `R` is a contraction, so `W` holds at most one root,
//! and that lies in `Y = c + z ± |R|·δ`. If `Y` is within `W`, the root exists, by Brouwer's theorem. This is
//! Krawczyk's test. In one variable it is interval Newton's, where `Y = c − f(c)/J`.

use super::ball::Ball;
use super::{Corner, Sides};
use crate::tuning::small::certificate::{
    CONTRACTION, CONVERGED, INFLATIONS, LOOSE, MARGIN, NEWTON_STEPS, REFINEMENTS,
};
use icp_interval::straight::{Code, Interpreter};
use icp_interval::{Interval, IntervalExt, Regularity, Rounded, split_point};
use std::marker::PhantomData;

/// What is asked of a box, and the box about its root once that is proved.
pub(super) struct Attempt<'a> {
    pub(super) fixed: &'a [Interval],
    /// For each variable, the size below which its own magnitude does not count.
    pub(super) floors: &'a Corner,
    /// Where Newton's method starts. It must lie in the box.
    pub(super) start: Corner,
    pub(super) approach: Approach,
    /// The box to be judged. It ends as one in which the root is alone.
    pub(super) x: Sides,
    pub(super) tight: Sides,
}

/// How far the start may be from the root.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Approach {
    /// It is as good as Newton's method would make it.
    Converged,
    /// It is anywhere in the box.
    Within,
    /// It is anywhere, and only the surroundings of the root that it leads to are to be judged.
    Nearby,
    /// There is no start, and only the values of the rows are to be tried.
    Nowhere,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Proof {
    /// The box holds no solution.
    Rootless,
    /// The box holds exactly one root of the equations, and the inequalities hold there.
    Root,
    /// The box holds exactly one root of the equations, and an inequality may fail there.
    Boundary,
    /// The rows are smooth on the box, and no more is known.
    Singular,
    /// They may not be smooth.
    Irregular,
}

/// Judges a box of a system of up to `V` variables and `M` rows.
pub(super) fn prove<C: Code, const V: usize, const M: usize>(
    own: &mut Interpreter,
    attempt: &mut Attempt<'_>,
) -> Proof {
    let mut prover = Prover::<C, V, M> { own, fixed: attempt.fixed, code: PhantomData };
    prover.prove(attempt).unwrap_or_else(|failure| failure)
}

struct Prover<'a, C, const V: usize, const M: usize> {
    own: &'a mut Interpreter,
    fixed: &'a [Interval],
    code: PhantomData<C>,
}

/// A Jacobian that seems regular, with what Krawczyk's test needs of it.
struct Preconditioned<const V: usize> {
    /// The only entry of the Jacobian, where there is one variable.
    slope: Interval,
    inverse: [[f64; V]; V],
    /// Bounds on the entries of `|R|`.
    residue: [[f64; V]; V],
    /// Whether every inequality holds on all of the box.
    is_inside: bool,
}

impl<C: Code, const V: usize, const M: usize> Prover<'_, C, V, M> {
    #[inline(always)]
    fn size(&self) -> [usize; 2] {
        let [variables, rows] = C::size(self.own);
        [variables.min(V), rows.min(M)]
    }

    #[inline(always)]
    fn prove(&mut self, attempt: &mut Attempt<'_>) -> Result<Proof, Proof> {
        let ([variables, rows], floors) = (self.size(), attempt.floors);
        let (mut point, mut approach) = (attempt.start, attempt.approach);
        if approach == Approach::Nowhere {
            let mut values = [Interval::ZERO; M];
            C::values(self.own, &attempt.x, self.fixed, &mut values);
            let is_possible = admits(&values[..rows], variables);
            return Err(if is_possible { Proof::Singular } else { Proof::Rootless });
        } else if approach == Approach::Nearby {
            self.descend(&mut point, &attempt.x, floors, false);
            for at in 0..variables {
                attempt.x[at] = inflated(Interval::point(point[at]), floors[at]);
            }
        }
        let (mut x, mut is_inside) = (attempt.x, false);
        for refinement in 0..REFINEMENTS {
            let jacobian = match self.precondition(&x) {
                Ok(jacobian) => jacobian,
                Err(failure) if refinement == 0 => return Err(failure),
                Err(_) => break,
            };
            if std::mem::replace(&mut approach, Approach::Converged) == Approach::Within {
                self.descend(&mut point, &x, floors, variables == 1);
            }
            let (image, mut is_tight) = self.image(&point, &jacobian);
            let pairs = || image[..variables].iter().zip(&x);
            if refinement > 0 && image[0].is_empty() {
                break;
            } else if refinement == 0 && !pairs().all(|(y, &x)| y.is_bounded() && y.is_subset(x)) {
                let is_apart = pairs().any(|(y, &x)| y.is_bounded() && !y.meets(x));
                return Err(if is_apart { Proof::Rootless } else { Proof::Singular });
            }
            // The root is in both, so a later step keeps it.
            for at in 0..variables {
                x[at] = image[at].intersection(x[at]);
                // The rounding was that of the point, which may be far larger than the root.
                is_tight &= point[at].abs() <= 2.0 * x[at].mag();
                // A component that is zero would otherwise gain only some digits a step.
                point[at] = if x[at].contains(0.0) { 0.0 } else { x[at].mid() };
            }
            is_inside |= jacobian.is_inside;
            if is_tight {
                break;
            }
        }
        attempt.tight = x;
        let mut values = [Interval::ZERO; M];
        if !is_inside {
            C::values(self.own, &x, self.fixed, &mut values);
        }
        Ok(match &values[variables..rows] {
            inequalities if is_inside || inequalities.iter().all(|g| g.hi() < 0.0) => Proof::Root,
            inequalities if inequalities.iter().any(|g| g.lo() > 0.0) => Proof::Rootless,
            _ => Proof::Boundary,
        })
    }

    /// Evaluates the Jacobian on `x`, and fails unless it seems regular there.
    #[inline(always)]
    fn precondition(&mut self, x: &Sides) -> Result<Preconditioned<V>, Proof> {
        let ([variables, rows], mut regularity) = (self.size(), Regularity::Smooth);
        let (mut values, mut slopes) = ([Interval::ZERO; M], [[Interval::ZERO; V]; M]);
        C::jacobian(self.own, x, self.fixed, &mut regularity, &mut values, &mut slopes);
        let inequalities = &values[variables..rows];
        if !admits(&values[..rows], variables) {
            return Err(Proof::Rootless);
        } else if regularity < Regularity::Smooth {
            return Err(Proof::Irregular);
        }
        let mut own = Preconditioned {
            slope: slopes[0][0],
            inverse: [[0.0; V]; V],
            residue: [[0.0; V]; V],
            is_inside: inequalities.iter().all(|g| g.hi() < 0.0),
        };
        if variables == 1 {
            return if own.slope.mig() > 0.0 { Ok(own) } else { Err(Proof::Singular) };
        }
        let (mut columns, mut matrix) = ([[Ball::zero(); V]; V], [[0.0; V]; V]);
        for row in 0..variables {
            for at in 0..variables {
                columns[at][row] = Ball::of(slopes[row][at]);
                matrix[row][at] = columns[at][row].mid;
            }
            own.inverse[row][row] = 1.0;
        }
        eliminate(matrix, &mut own.inverse, variables);
        for row in 0..variables {
            for at in 0..variables {
                let entry = Ball::combination(&own.inverse[row][..variables], &columns[at]);
                let distance = (entry.mid - f64::from(row == at)).abs() + entry.radius;
                own.residue[row][at] = Rounded::positive(distance, 2).upper();
            }
        }
        // The trace of the square estimates the contraction, whatever the scales of the variables.
        let mut trace = 0.0;
        for row in 0..variables {
            trace +=
                (0..variables).map(|at| own.residue[row][at] * own.residue[at][row]).sum::<f64>();
        }
        if trace < CONTRACTION * CONTRACTION { Ok(own) } else { Err(Proof::Singular) }
    }

    /// The box `Y`, and whether rounding alone accounts for its width. It is empty if the test fails.
    #[inline(always)]
    fn image(&mut self, point: &Corner, jacobian: &Preconditioned<V>) -> (Sides, bool) {
        let ([variables, _], mut values) = (self.size(), [Interval::ZERO; M]);
        let (mut image, mut is_tight) = ([Interval::EMPTY; _], true);
        for at in 0..variables {
            image[at] = Interval::point(point[at]);
        }
        C::values(self.own, &image, self.fixed, &mut values);
        if variables == 1 {
            image[0] -= values[0] / jacobian.slope;
            let noise = values[0].span() / jacobian.slope.mag() + f64::EPSILON * point[0].abs();
            return (image, image[0].span() <= LOOSE * noise);
        }
        let (mut residuals, mut steps, mut radii) =
            ([Ball::zero(); V], [Ball::zero(); V], [0.0; V]);
        for row in 0..variables {
            residuals[row] = Ball::of(values[row]);
        }
        for at in 0..variables {
            steps[at] = Ball::combination(&jacobian.inverse[at][..variables], &residuals);
            radii[at] = 2.0 * steps[at].magnitude().upper();
        }
        for _ in 0..INFLATIONS {
            let (mut spreads, mut reaches) = ([Rounded::exact(0.0); V], [0.0; V]);
            for row in 0..variables {
                spreads[row] = Rounded::positive(steps[row].radius, 0);
                for at in 0..variables {
                    let entry = Rounded::positive(jacobian.residue[row][at], 0);
                    spreads[row] = entry.mul_add(Rounded::positive(radii[at], 0), spreads[row]);
                }
                reaches[row] = (Rounded::exact(steps[row].mid.abs()) + spreads[row]).upper();
            }
            if (0..variables).all(|at| reaches[at] < radii[at]) {
                for at in 0..variables {
                    let [lo, hi] = Rounded::exact(steps[at].mid).bounds(spreads[at]);
                    image[at] -= Interval::new(lo, hi);
                    is_tight &=
                        hi - lo <= LOOSE * (steps[at].radius + f64::EPSILON * point[at].abs());
                }
                return (image, is_tight);
            }
            radii = reaches.map(|reach| 2.0 * reach);
        }
        ([Interval::EMPTY; _], false)
    }

    /// Newton's method in floats, which keeps the point within `x`. Where the one equation `is_monotone`,
    /// each step also narrows a bracket, and that is halved if the steps shrink slowly.
    #[inline(always)]
    fn descend(&mut self, point: &mut Corner, x: &Sides, floors: &Corner, is_monotone: bool) {
        let ([variables, _], mut bracket, mut last) = (self.size(), x[0], f64::INFINITY);
        for _ in 0..NEWTON_STEPS {
            let (mut values, mut slopes) = ([0.0; M], [[0.0; V]; M]);
            C::jacobian(self.own, point, self.fixed, &mut (), &mut values, &mut slopes);
            let (mut matrix, mut steps) = ([[0.0; V]; V], [[0.0]; V]);
            for row in 0..variables {
                (matrix[row], steps[row]) = (slopes[row], [values[row]]);
            }
            eliminate(matrix, &mut steps, variables);
            let (from, mut has_converged) = (point[0], true);
            for at in 0..variables {
                let aim = (point[at] - steps[at][0]).clamp(x[at].lo(), x[at].hi());
                if !aim.is_finite() {
                    return;
                }
                has_converged &= (aim - point[at]).abs() <= CONVERGED * (aim.abs() + floors[at]);
                point[at] = aim;
            }
            if has_converged {
                return;
            } else if is_monotone {
                let (lo, hi, step) = (bracket.lo(), bracket.hi(), point[0] - from);
                bracket = if step > 0.0 {
                    Interval::between(from, hi)
                } else {
                    Interval::between(lo, from)
                };
                if step.abs() > 0.75 * last || !bracket.contains(point[0]) {
                    point[0] = split_point(bracket).unwrap_or(from);
                }
                last = step.abs();
            }
        }
    }
}

/// Whether the values of the rows leave room for a solution. One that is empty fails both comparisons.
#[inline(always)]
fn admits(values: &[Interval], equations: usize) -> bool {
    values[..equations].iter().all(|f| f.hi() >= 0.0) && values.iter().all(|f| f.lo() <= 0.0)
}

/// An interval with a margin on each side, so that a root at its edge is well inside.
#[inline(always)]
pub(super) fn inflated(x: Interval, floor: f64) -> Interval {
    let margin = x.span() / 16.0 + MARGIN * (x.mag() + floor);
    Interval::new(x.lo() - margin, x.hi() + margin)
}

/// Gauss-Jordan elimination with partial pivoting, which turns `sides` into the solution. That is not
/// finite if the matrix is singular.
#[inline(always)]
fn eliminate<const V: usize, const K: usize>(
    mut matrix: [[f64; V]; V],
    sides: &mut [[f64; K]; V],
    size: usize,
) {
    if size == 1 {
        return sides[0] = sides[0].map(|side| side / matrix[0][0]);
    }
    for column in 0..size {
        // Each row is measured against its own largest entry, so that no equation's scale matters.
        let largest =
            |row: &[f64; V]| row[column..size].iter().fold(0.0, |most, x| x.abs().max(most));
        for row in column + 1..size {
            if matrix[row][column].abs() * largest(&matrix[column])
                > matrix[column][column].abs() * largest(&matrix[row])
            {
                matrix.swap(row, column);
                sides.swap(row, column);
            }
        }
        let reciprocal = matrix[column][column].recip();
        let pivot = (matrix[column].map(|x| x * reciprocal), sides[column].map(|x| x * reciprocal));
        for row in 0..size {
            let factor = matrix[row][column];
            for at in 0..V {
                matrix[row][at] -= factor * pivot.0[at];
            }
            for at in 0..K {
                sides[row][at] -= factor * pivot.1[at];
            }
        }
        (matrix[column], sides[column]) = pivot;
    }
}
