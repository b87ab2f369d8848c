//! Systems whose roots often lie on steps, and whose treads often end at a limit that is no root.
//!
//! Equation `i` is `a·xᵢ`, plus whole multiples of steps, against a half of a whole number. With `a`
//! at most 3 in size, every root is made of twelfths, so whole numbers can list them all.

use crate::seeds;
use fastrand::Rng;
use icp::{Interval, Model, Solver, Status};

const GRID: i64 = 12;
const REACH: i64 = 3;

/// `factor * name((weights · x + shift) / divisor)`.
struct Step {
    factor: i64,
    name: &'static str,
    weights: [i64; 2],
    shift: i64,
    divisor: i64,
}

impl Step {
    fn any(rng: &mut Rng) -> Self {
        Self {
            factor: rng.i64(-2..=2),
            name: rng.choice(["floor", "ceil", "round", "sign"]).unwrap(),
            weights: [(); 2].map(|()| rng.choice([0, 0, 1, 1, -1, 2]).unwrap()),
            shift: rng.i64(-1..=1),
            divisor: rng.choice([1, 1, 2, 3]).unwrap(),
        }
    }

    fn at(&self, [x, y]: [i64; 2]) -> i64 {
        let top = self.weights[0] * x + self.weights[1] * y + self.shift * GRID;
        let bottom = self.divisor * GRID;
        let value = match self.name {
            "floor" => top.div_euclid(bottom),
            "ceil" => -(-top).div_euclid(bottom),
            "round" => top.signum() * ((2 * top.abs() + bottom) / (2 * bottom)),
            _ => top.signum(),
        };
        self.factor * value
    }

    fn text(&self) -> String {
        let Self { factor, name, weights: [a, b], shift, divisor } = self;
        format!("{factor} * {name}(({a} * x[0] + {b} * x[1] + {shift}) / {divisor})")
    }
}

/// A system and all its roots, in twelfths.
fn staircase(rng: &mut Rng) -> (String, Vec<[i64; 2]>) {
    let line = || -REACH * GRID..=REACH * GRID;
    let mut roots = Vec::from_iter(line().flat_map(|x| line().map(move |y| [x, y])));
    let mut text = format!("var x[2] in -{REACH}..={REACH};");
    for own in 0..2 {
        let slope = rng.choice([1, 1, -1, 2, -2, 3]).unwrap();
        let (steps, halves) = ([(); 2].map(|()| Step::any(rng)), rng.i64(-4..=4));
        let [first, second] = steps.each_ref().map(Step::text);
        text += &format!(" {slope} * x[{own}] + {first} + {second} == {halves} / 2;");
        roots.retain(|&x| {
            slope * x[own] + GRID * (steps[0].at(x) + steps[1].at(x)) == halves * GRID / 2
        });
    }
    (text, roots)
}

#[test]
fn every_root_is_kept_and_none_is_claimed_at_a_jump() {
    let (mut all, mut proved) = (0, 0);
    for seed in seeds(500) {
        let (text, roots) = staircase(&mut Rng::with_seed(seed));
        let report = Solver::new().solve(&Model::parse(&text).unwrap()).unwrap();
        // The sign of a fused product is exact.
        let has = |(x, &twelfths): (&Interval, &i64)| {
            let excess = |bound: f64| bound.mul_add(GRID as f64, -twelfths as f64);
            excess(x.inf()) <= 0.0 && excess(x.sup()) >= 0.0
        };
        let holds = |x: &[Interval], root: &[i64; 2]| x.iter().zip(root).all(has);
        assert!(report.is_complete(), "{text}\n{report}");
        for root in &roots {
            let boxes = report.solutions().iter().filter(|found| holds(found.intervals(), root));
            assert_eq!(boxes.count(), 1, "{root:?} of {text}\n{report}");
        }
        for found in report.solutions() {
            let count = roots.iter().filter(|root| holds(found.intervals(), root)).count();
            let is_true = match found.status() {
                Status::Unique => count == 1,
                Status::Exists => count >= 1,
                Status::Inner => count == 1 && found.intervals().iter().all(|x| x.wid() == 0.0),
                _ => true,
            };
            assert!(is_true, "{text}\n{report}");
            proved += usize::from(found.status() == Status::Unique);
        }
        all += roots.len();
    }
    assert!(all >= 300 && 10 * proved >= 9 * all, "{proved} of {all} roots are proved");
}
