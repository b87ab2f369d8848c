//! The Krawczyk test on a polydisc about a complex point: it holds exactly one root, which is regular.
//!
//! With `Y` near the inverse Jacobian, the map `x − Y·f(x)` is shown to be a contraction of the
//! polydisc of radii `ρ·size` into itself, in the norm that divides each variable by its size. For
//! an equation of degree `d`, whose terms have the total modulus `A` and the error `E` at those
//! sizes, Euler's identity bounds the error of its gradient by `d·E` in that norm, and the
//! gradient's change over the polydisc by `2·d²·ρ·A`.

use super::complex::{Augmented, Complex, LANES, Reals, Scalar, each, subtract_multiple};
use super::target::Target;
use crate::tuning::algebra::count::POLISHES;
use icp_interval::{Interval, IntervalExt, Rounded};

/// The least size of a variable. Its 64th power is far above underflow, which is then a relative error.
const LEAST_SIZE: f64 = 1.0 / 1024.0;

/// The largest `ρ`. The bound `(1 + ρ)ᵈ − 1 <= 2·d·ρ` needs `d·ρ <= 1`.
const WIDEST: f64 = 1e-4;

/// The rectangles that hold the components of one root: the real part, and then the imaginary.
pub(super) type Root = Box<[[Interval; 2]]>;

/// For each of up to eight points, the root that it is proved to be near, if any.
pub(super) fn certify(target: &Target, points: &[&[Scalar]]) -> Vec<Option<Root>> {
    let size = target.size();
    let column = |at: usize| Complex::gather(|lane| points[lane % points.len()][at]);
    let (mut x, mut powers) = (Vec::from_iter((0..size).map(column)), Vec::new());
    let mut system = Augmented::new(target.backend, size, 1);
    for _ in 0..POLISHES {
        linearise(target, &x, &mut powers, &mut system);
        system.solve();
        for (row, x) in x.iter_mut().enumerate() {
            *x = *x - system.row(row)[size];
        }
    }
    linearise(target, &x, &mut powers, &mut system);
    let mut sizes = Vec::with_capacity(size);
    for squared in x.iter().map(|x| x.squared_modulus()) {
        // Two squares, their sum and its root. The least size covers their underflow.
        sizes.push(each(|l| Rounded::positive(squared[l].sqrt(), 4).upper() + LEAST_SIZE));
    }
    let radii = relative_radii(target, &system, &sizes);
    let root = |lane: usize| {
        let component = |(x, size): (&Complex, &Reals)| {
            let radius = Interval::UNIT * radii[lane] * size[lane];
            x.lane(lane).map(|part| part + radius)
        };
        (radii[lane] <= WIDEST).then(|| x.iter().zip(&sizes).map(component).collect())
    };
    (0..points.len()).map(root).collect()
}

/// Writes the Jacobian, and the values after it.
fn linearise(target: &Target, x: &[Complex], powers: &mut Vec<Complex>, system: &mut Augmented) {
    target.raise(x, powers);
    for row in 0..x.len() {
        let entries = system.row_mut(row);
        for (column, entry) in entries[..x.len()].iter_mut().enumerate() {
            *entry = target.derivative(row, column, powers);
        }
        entries[x.len()] = target.value(row, powers);
    }
}

/// `ρ` in each lane where the map is a contraction, and NaN in the others.
fn relative_radii(target: &Target, system: &Augmented, sizes: &[Reals]) -> Reals {
    let (size, majorants) = (sizes.len(), target.majorants(sizes));
    let mut inverse = Augmented::new(target.backend, size, size);
    for row in 0..size {
        inverse.row_mut(row)[..size].copy_from_slice(&system.row(row)[..size]);
        inverse.row_mut(row)[size + row] = Complex::ONE;
    }
    inverse.solve();

    // How far the centre moves, the map's slope there, and that slope's growth with `ρ`. Adding
    // zero times a value keeps a NaN, which `max` drops.
    let mut worst = [[0.0_f64; LANES]; 3];
    let mut defect = vec![Complex::ZERO; size];
    for row in 0..size {
        defect.fill(Complex::ZERO);
        defect[row] = Complex::ONE;
        let [mut shift, mut slope, mut growth] = [[0.0; LANES]; 3];
        for (equation, &multiplier) in inverse.row(row)[size..].iter().enumerate() {
            subtract_multiple(&mut defect, multiplier, system.row(equation));
            let (weight, value) = (multiplier.size(), system.row(equation)[size].size());
            let ([total, error], degree) = (majorants[equation], target.degrees[equation] as f64);
            shift = each(|l| shift[l] + weight[l] * (value[l] + error[l]));
            slope = each(|l| slope[l] + weight[l] * 2.0 * degree * error[l]);
            growth = each(|l| growth[l] + weight[l] * 2.0 * degree * degree * total[l]);
        }
        for (entry, size) in defect.iter().zip(sizes) {
            let entry = entry.size();
            slope = each(|l| slope[l] + entry[l] * size[l]);
        }
        for (worst, own) in worst.iter_mut().zip([shift, slope, growth]) {
            *worst = each(|l| worst[l].max(own[l] / sizes[row][l]) + 0.0 * (worst[l] + own[l]));
        }
    }
    // The image is then within three quarters of the radius, and the last quarter is far more than
    // the rounding of these bounds.
    let [shift, slope, growth] = worst;
    each(|l| {
        let radius = 4.0 * shift[l] + f64::EPSILON;
        if slope[l] + growth[l] * radius <= 0.5 { radius } else { f64::NAN }
    })
}
