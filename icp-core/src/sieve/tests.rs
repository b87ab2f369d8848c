//! The rows and the estimate against exact arithmetic, where no later margin can hide an error.

use super::estimate::Estimator;
use super::rows::{Pattern, Plane, Rows};
use crate::linearise::linearise;
use crate::linearise::tests::{Step, program};
use crate::testing::exact;
use fastrand::Rng;
use icp_interval::{Backend, Interval, IntervalExt, Job, Lanes, Pack, Real, Reals, WIDTH};
use icp_program::{Linear, Program};
use num_traits::Signed;

/// The refuted lanes, and for each variable its middle and radius and those of its position. The steps
/// must be sums that floats hold exactly, since their planes are given no error.
struct Positions<'a>(&'a Program, &'a [Pack]);

impl Job for Positions<'_> {
    type Output = (u8, Vec<[[f64; WIDTH]; 4]>);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self(program, cells) = self;
        let pattern = Pattern::of(program, usize::MAX);
        let mut planes = vec![Plane::<L>::flat(L::float(0.0)); cells.len()];
        linearise(program, cells, u8::MAX, |_| true, &mut planes);
        planes[program.variables..].iter_mut().for_each(|plane| plane.error = Reals::all(0.0));
        let (mut rows, mut estimator) = (Rows::new(program, &pattern), Estimator::new(&pattern));
        rows.write(program, &pattern, &planes);
        let refuted = estimator.estimate(&pattern, &rows, program.variables);
        let positions = planes.iter().zip(&estimator.positions).take(program.variables);
        let parts = positions
            .map(|(p, position)| [p.mid, p.radius, position[0], position[1]].map(Reals::store));
        (refuted, parts.collect())
    }
}

/// A number in (0, 1] with so few bits that sums of products of two are exact.
fn short(rng: &mut Rng) -> f64 {
    f64::from(rng.u32(1..=1 << 20)) / f64::from(1 << 20)
}

/// The planes are exact, so only the rows' own margin is left to cover the rounding.
#[test]
fn the_estimate_of_a_linear_system_holds_its_root() {
    let (rng, mut tightest) = (&mut Rng::with_seed(0), 1.0_f64);
    for backend in Backend::available().flat_map(|backend| [backend; 60]) {
        let variables = rng.usize(1..=9);
        let rows = variables + rng.usize(..3);
        let mut row = |_| {
            let addends = (0..variables as u32).map(|v| (v, (short(rng) - 0.5).into())).collect();
            Step::Sum(Linear { constant: Interval::ZERO, addends })
        };
        let flat = program(variables, (0..rows).map(&mut row).collect());
        let mut side = |_| {
            let reaches: [_; WIDTH] = std::array::from_fn(|_| (short(rng), f64::from(rng.u8(..2))));
            Pack::from_fn(|lane| Interval::new(-reaches[lane].0 * reaches[lane].1, reaches[lane].0))
        };
        let mut cells = Vec::from_iter((0..variables).map(&mut side));
        cells.resize(variables + rows, Pack::from_fn(|_| Interval::ZERO));
        let (refuted, positions) = backend.run(Positions(&flat, &cells));
        assert_eq!(refuted, 0, "{backend:?}");
        for (parts, lane) in positions.iter().flat_map(|parts| (0..WIDTH).map(move |l| (parts, l)))
        {
            let [mid, radius, position, reach] = parts.map(|part| part[lane]);
            // The caller allows for one rounding of the position.
            let distance = (exact(mid) / exact(radius) + exact(position)).abs();
            assert!(distance <= exact(reach) + exact(f64::EPSILON), "{backend:?}: {parts:?}");
            tightest = tightest.min(reach);
        }
    }
    assert!(tightest < 1e-12, "{tightest}");
}
