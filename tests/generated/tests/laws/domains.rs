//! Bounds that are made of interval parameters, or overridden. Every solution for any value of the
//! parameters is kept, and a proof holds for all of them.

use crate::seeds;
use fastrand::Rng;
use icp::{Interval, Model, Problem, Solver, Status};

/// A bound as text, and as a function that is exact at the values below, or NaN where undefined.
type Bound = (&'static str, fn(f64) -> f64);

const BOUNDS: [Bound; 5] = [
    ("@", |p| p),
    ("2*@ - 1", |p| 2.0 * p - 1.0),
    ("sqrt(@)", f64::sqrt),
    ("1/@", |p| if p == 0.0 { f64::NAN } else { 1.0 / p }),
    ("@^2", |p| p * p),
];

const VALUES: [f64; 7] = [-4.0, -1.0, 0.0, 0.25, 1.0, 4.0, 16.0];

#[test]
fn proofs_hold_for_every_value_of_a_bound() {
    let mut proofs = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let [low, high] = [(); 2].map(|()| rng.choice(BOUNDS).unwrap());
        let [p, q] = [0..5, 2..7].map(|starts| {
            let start = rng.usize(starts);
            &VALUES[start..VALUES.len().min(start + rng.usize(1..=3))]
        });
        let (whole, equation) = (rng.bool(), rng.bool());
        let text = format!(
            "param p; param q; var x{} in {}..={}; {};",
            if whole { ": int" } else { "" },
            low.0.replace('@', "p"),
            high.0.replace('@', "q"),
            if equation { "(x + 1) * x * (x - 2) * (x - 5) == 0" } else { "x <= 5" },
        );
        let solves = |x: f64| {
            (!whole || x.fract() == 0.0)
                && if equation { [-1.0, 0.0, 2.0, 5.0].contains(&x) } else { x <= 5.0 }
        };
        let mut model = Model::parse(&text).unwrap();
        model.set("p", p[0]..=p[p.len() - 1]).unwrap();
        model.set("q", q[0]..=q[q.len() - 1]).unwrap();
        let mut problem = Problem::new(&model).unwrap();
        let mut domains =
            Vec::from_iter(p.iter().flat_map(|&p| q.iter().map(move |&q| low.1(p)..=high.1(q))));
        if rng.u8(..4) == 0 {
            problem.set_domain("x", -0.75..=6.5).unwrap();
            domains = vec![-0.75..=6.5];
        }
        let grid = || (-80..=160).map(|k| f64::from(k) / 8.0);
        let wanted = |x: &f64| solves(*x) && domains.iter().any(|domain| domain.contains(x));
        let context = format!("{text} with p = {p:?}, q = {q:?}, in {domains:?}");

        let Ok(report) = Solver::new().precision(0.1).node_limit(3000).solve(&problem) else {
            assert!(!grid().any(|x| wanted(&x)), "refused {context}");
            continue;
        };
        let sides = || report.solutions().iter().chain(report.pending()).map(|found| found[0]);
        for x in grid().filter(wanted) {
            assert!(sides().any(|side| side.contains(x)), "lost {x} of {context}");
        }
        let claims = [Status::Unique, Status::Exists, Status::Inner];
        for found in report.solutions().iter().filter(|found| claims.contains(&found.status())) {
            let side: Interval = found[0];
            for domain in &domains {
                let holds = |x: f64| side.contains(x) && solves(x) && domain.contains(&x);
                let true_claim = match found.status() {
                    Status::Inner => holds(side.inf()) && holds(side.sup()),
                    _ => grid().chain([side.inf(), side.sup()]).any(holds),
                };
                assert!(true_claim, "{found:?} is false in {domain:?}: {context}");
            }
            proofs += 1;
        }
    }
    assert!(proofs >= 200, "only {proofs} proofs");
}
