//! The planes against exact arithmetic, where no later margin can hide an error.

use super::{Plane, linearise};
use crate::testing::exact;
use fastrand::Rng;

use icp_interval::tables::{Bound, Constraint, Declaration, OwnedTables, Relation};
use icp_interval::{
    Backend, Binary, Interval, IntervalExt, Job, Lanes, Op, Pack, Reals, Unary, WIDTH,
};
use icp_program::{Builder, Linear, Network, Program};
use num_rational::BigRational as Exact;

/// The floats on either side of a number, and a few more.
fn enclose(x: &Exact) -> Interval {
    let nearest = num_traits::ToPrimitive::to_f64(x).unwrap();
    Interval::new(nearest.next_down(), nearest.next_up())
}

/// An interval of any size and width, and one of its points: mostly an end, where planes are tight.
fn operand(rng: &mut Rng, decades: f64) -> (Interval, f64) {
    let centre = (rng.f64() - 0.4) * 10_f64.powf(decades * (2.0 * rng.f64() - 1.0));
    let radius = centre.abs() * 10_f64.powf(1.0 - 18.0 * rng.f64().powi(2));
    let (lo, hi) = (centre - radius, centre + radius);
    (Interval::new(lo, hi), rng.choice([lo, hi, lo, hi, centre, centre + 0.7 * radius]).unwrap())
}

pub(crate) enum Step {
    Sum(Linear),
    Op(Op),
}

/// A program with a constraint on each step.
pub(crate) fn program(variables: usize, steps: Vec<Step>) -> Program {
    let declared = Declaration {
        name: String::new(),
        dimensions: vec![variables],
        kind: icp_interval::tables::Type::Real,
    };
    let mut tables = OwnedTables { variables: vec![declared], ..OwnedTables::default() };
    (0..variables).for_each(|_| tables.push_domain([Bound::None; 2]));
    let source = Network::new(&tables);
    let mut builder = Builder::with_cells(&source, variables);
    let cell = |step| match step {
        Step::Sum(sum) => builder.row(sum),
        Step::Op(op) => builder.op(op) as usize,
    };
    let constraints = steps
        .into_iter()
        .map(cell)
        .map(|cell| Constraint { cell, relation: Relation::Equal })
        .collect();
    builder.finish_unbounded(constraints)
}

/// The parts of each cell's plane, lane by lane: its middle, offset, slopes and error.
struct Planes<'a>(&'a Program, &'a [Pack]);

impl Job for Planes<'_> {
    type Output = Vec<[[f64; WIDTH]; 5]>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let mut planes = vec![Plane::flat(L::float(0.0)); self.1.len()];
        linearise(self.0, self.1, u8::MAX, |_| true, &mut planes);
        let parts = |p: &Plane<Reals<L>, 2>| [p.mid, p.offset, p.slopes[0], p.slopes[1], p.error];
        planes.iter().map(|plane| parts(plane).map(Reals::store)).collect()
    }
}

impl Planes<'_> {
    /// Finds the planes on `f64`, one box after another.
    fn run_on_floats(self) -> Vec<[[f64; WIDTH]; 5]> {
        let boxes: [_; WIDTH] = std::array::from_fn(|lane| {
            let cells = Vec::from_iter(self.1.iter().map(|cell| cell.lane(lane)));
            let mut planes = vec![Plane::<f64, 2>::flat(cells[0]); cells.len()];
            linearise(self.0, &cells, 1, |_| true, &mut planes);
            Vec::from_iter(
                planes.iter().map(|p| [p.mid, p.offset, p.slopes[0], p.slopes[1], p.error]),
            )
        });
        let part = |cell: usize, at: usize| boxes.each_ref().map(|planes| planes[cell][at]);
        (0..self.1.len()).map(|cell| std::array::from_fn(|at| part(cell, at))).collect()
    }
}

/// `value` gives the least and the greatest that the step can be at a point, if it is defined.
fn check(
    step: Step,
    factors: [f64; 2],
    decades: f64,
    value: impl Fn(f64, f64) -> Option<[Exact; 2]>,
) {
    let flat = program(2, vec![step]);
    let (rng, mut tilted) = (&mut Rng::with_seed(0), 0);
    let backends = Vec::from_iter(Backend::available().map(Some).chain([None]));
    for backend in backends.iter().flat_map(|&backend| [backend; 40]) {
        let operands: [_; WIDTH] = std::array::from_fn(|_| [(); 2].map(|()| operand(rng, decades)));
        let values = operands.map(|[x, y]| value(x.1, y.1));
        // Propagation may leave the step's own cell anywhere about its value.
        let own = values.each_ref().map(|value| {
            let tight =
                value.as_ref().map_or(Interval::ONE, |[lo, hi]| enclose(lo).hull(enclose(hi)));
            tight.hull(tight * (1.0 + (rng.f64() - 0.5) * 10_f64.powf(-16.0 * rng.f64())))
        });
        let cells = [0, 1].map(|at| Pack::from_fn(|lane| operands[lane][at].0));
        let cells = [cells[0], cells[1], Pack::from_fn(|lane| own[lane])];
        let job = || Planes(&flat, &cells);
        let planes = backend.map_or_else(|| job().run_on_floats(), |backend| backend.run(job()));
        for (lane, value) in values.into_iter().enumerate() {
            let [mid, offset, first, second, error] = planes[2].map(|part| part[lane]);
            let Some([lo, hi]) = value.filter(|_| error.is_finite()) else { continue };
            let mut plane = exact(mid) + exact(offset);
            for (at, slope) in [first, second].into_iter().enumerate() {
                let shift = exact(operands[lane][at].1) - exact(planes[at][0][lane]);
                plane += exact(slope) * exact(factors[at]) * shift;
            }
            let holds = lo <= &plane + exact(error) && &plane - exact(error) <= hi;
            assert!(
                holds,
                "{:?} on {backend:?}: {mid} {offset} {first} {second} {error}",
                operands[lane]
            );
            tilted += usize::from(first != 0.0);
        }
    }
    assert!(tilted > 50 * backends.len(), "only {tilted} planes were tilted");
}

#[test]
fn planes_of_arithmetic_hold_its_exact_values() {
    let twice = |value: Exact| Some([value.clone(), value]);
    for decades in [1.0, 30.0, 200.0] {
        let apply = |op, value: &dyn Fn(Exact, Exact) -> Exact| {
            let value = |x, y| twice(value(exact(x), exact(y)));
            check(Step::Op(op), [1.0; 2], decades, value);
        };
        apply(Op::Multiply(0, 1), &|x, y| x * y);
        apply(Op::Divide(0, 1), &|x, y| x / y);
        apply(Op::Power(0, 2), &|x, _| &x * &x);
        for exponent in [3, 4, 7].into_iter().filter(|_| decades < 100.0) {
            apply(Op::Power(0, exponent), &|x, _| x.pow(exponent as i32));
        }
        let (a, b, c) = (0.1, -1e5 / 3.0, 0.7);
        let sum = Linear { constant: c.into(), addends: vec![(0, a.into()), (1, b.into())] };
        let value = |x, y| twice(exact(a) * exact(x) + exact(b) * exact(y) + exact(c));
        check(Step::Sum(sum), [a, b], decades, value);
    }
}

#[test]
fn planes_of_functions_meet_their_enclosures() {
    let ends = |x: Interval| (x.mag() < 1e300).then(|| [exact(x.inf()), exact(x.sup())]);
    for function in [Unary::Sin, Unary::Cos, Unary::Exp, Unary::Ln, Unary::Tan, Unary::Abs] {
        let step = Step::Op(Op::Unary(function, 0));
        check(step, [1.0; 2], 2.5, |x, _| ends(function.image(x.into())));
    }
    for function in [Binary::Atan2, Binary::Hypot, Binary::Pow] {
        let step = Step::Op(Op::Binary(function, 0, 1));
        check(step, [1.0; 2], 1.0, |x, y| ends(function.image(x.into(), y.into())));
    }
}
