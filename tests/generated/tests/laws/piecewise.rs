//! Random logic over piecewise linear functions of a real `x` and an integer `n`, against an exact oracle.
//!
//! Constants are tenths and no slope exceeds 6, so the truth of a system changes only at multiples
//! of 1/600. Those points, and one between each two, tell all its solutions.

use crate::seeds;
use fastrand::Rng;
use icp::{Interval, Model, Outcome, Solver, Status};
use std::rc::Rc;

/// Every value is a whole number of these parts.
const PARTS: i64 = 1200;
const TENTH: i64 = PARTS / 10;
const DECLARATIONS: &str = "const C = [0.3, -1, 0.3]; var x in -1..=1; var n: int in 0..=2;";

/// Some text, with its meaning at `x` in parts and `n`.
#[derive(Clone)]
struct Piece<T>(String, Rc<dyn Fn(i64, i64) -> T>);

type Number = Piece<Option<i64>>;
type Condition = Piece<bool>;

fn piece<T>(text: String, meaning: impl Fn(i64, i64) -> T + 'static) -> Piece<T> {
    Piece(text, Rc::new(meaning))
}

fn linear(rng: &mut Rng) -> Number {
    let (a, b) = (rng.choice([0, 1, 1, -1, 2, -2]).unwrap(), rng.choice([0, 0, 1, -1]).unwrap());
    let c = rng.choice([0, 0, 1, -1, 3, 5, -5, -7, 10]).unwrap();
    piece(format!("{a} * x + {b} * n + {c} / 10"), move |x, n| {
        Some(a * x + b * n * PARTS + c * TENTH)
    })
}

fn number(rng: &mut Rng, depth: u32) -> Number {
    let Piece(text, first) = linear(rng);
    let Piece(more, second) = match rng.u8(..if depth == 0 { 1 } else { 7 }) {
        0..=2 => return Piece(text, first),
        3 => {
            let shift = rng.i64(-1..=1);
            let entries = [3 * TENTH, -PARTS, 3 * TENTH];
            piece(format!("C[n + {shift}]"), move |_, n| {
                entries.get(usize::try_from(n + shift).ok()?).copied()
            })
        }
        4 => {
            let (Piece(text, inner), kind) = (linear(rng), rng.usize(..4));
            let is_defined: fn(i64) -> bool =
                [|u| u >= 0, |u| u > 0, |u| u != 0, |u: i64| u.abs() <= PARTS][kind];
            let name = ["sqrt", "ln", "recip", "asin"][kind];
            piece(format!("0 * {name}({text})"), move |x, n| is_defined(inner(x, n)?).then_some(0))
        }
        _ => {
            let (test, [a, b]) =
                (condition(rng, depth - 1), [(); 2].map(|()| number(rng, depth - 1)));
            let text = format!("(if {} {{ {} }} else {{ {} }})", test.0, a.0, b.0);
            piece(text, move |x, n| if test.1(x, n) { a.1(x, n) } else { b.1(x, n) })
        }
    };
    piece(format!("{text} + {more}"), move |x, n| Some(first(x, n)? + second(x, n)?))
}

fn comparison(rng: &mut Rng, depth: u32) -> Condition {
    let (Piece(text, value), kind) =
        (number(rng, depth), rng.choice([0, 0, 0, 0, 1, 2, 3, 4, 5]).unwrap());
    let holds: fn(i64) -> bool =
        [|v| v == 0, |v| v <= 0, |v| v < 0, |v| v > 0, |v| v != 0, |v: i64| v.abs() <= 3 * TENTH]
            [kind];
    let relation = ["== 0", "<= 0", "< 0", "> 0", "!= 0", "in -0.3..=0.3"][kind];
    piece(format!("{text} {relation}"), move |x, n| value(x, n).is_some_and(holds))
}

fn condition(rng: &mut Rng, depth: u32) -> Condition {
    let form = if depth == 0 { 0 } else { rng.u8(..7) };
    if form < 2 {
        return comparison(rng, depth);
    }
    let [a, b, c] = [(); 3].map(|()| condition(rng, depth - 1));
    match form {
        2 => piece(format!("!({})", a.0), move |x, n| !a.1(x, n)),
        3 => piece(format!("({} && {})", a.0, b.0), move |x, n| a.1(x, n) && b.1(x, n)),
        4 => {
            let text = format!(
                "at_least(2, i in 0..3, i == 0 && {} || i == 1 && {} || i == 2 && {})",
                a.0, b.0, c.0
            );
            piece(text, move |x, n| [&a, &b, &c].iter().filter(|part| part.1(x, n)).count() >= 2)
        }
        _ => piece(format!("({} || {})", a.0, b.0), move |x, n| a.1(x, n) || b.1(x, n)),
    }
}

fn quantified(rng: &mut Rng) -> Condition {
    // A function of `t`, its range, and the least and the greatest of its values in tenths.
    let (function, range, [least, greatest]) = rng
        .choice([
            ("t", "-0.3..=0.5", [-3, 5]),
            ("2 * t^2 - 2 * t", "0..=1", [-5, 0]),
            ("t^2 - 0.7", "-1..=0.5", [-7, 3]),
        ])
        .unwrap();
    let (Piece(text, value), kind) = (number(rng, 1), rng.usize(..4));
    let (quantifier, relation) =
        [("forall", "<="), ("forall", ">"), ("exists", "<"), ("exists", "==")][kind];
    let [least, greatest] = [least * TENTH, greatest * TENTH];
    let holds = move |v: i64| {
        [v <= least, v > greatest, v < greatest, (least..=greatest).contains(&v)][kind]
    };
    let text = format!("{quantifier} t in {range} {{ {text} {relation} {function}; }}");
    piece(text, move |x, n| value(x, n).is_some_and(holds))
}

fn statement(rng: &mut Rng, depth: u32) -> Condition {
    match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => quantified(rng),
        1..=4 => {
            let Piece(text, meaning) = condition(rng, 2);
            Piece(text + ";", meaning)
        }
        _ => {
            let (test, [a, b]) = (condition(rng, 1), [(); 2].map(|()| statement(rng, depth - 1)));
            let text = format!("if {} {{ {} }} else {{ {} }}", test.0, a.0, b.0);
            piece(text, move |x, n| if test.1(x, n) { a.1(x, n) } else { b.1(x, n) })
        }
    }
}

fn system(rng: &mut Rng) -> Condition {
    let parts = Vec::from_iter((0..rng.u8(1..=2)).map(|_| statement(rng, 1)));
    let text = parts.iter().fold(DECLARATIONS.to_owned(), |text, part| text + "\n" + &part.0);
    piece(text, move |x, n| parts.iter().all(|part| part.1(x, n)))
}

/// The points and the open stretches between them that a box meets. A stretch has an odd `x`.
fn cells(x: &[Interval]) -> impl Iterator<Item = (i64, i64)> + use<> {
    // The sign of a fused product is exact.
    let locate = |bound: f64| {
        let nearest = 2 * (bound * (PARTS / 2) as f64).round() as i64;
        nearest + bound.mul_add(PARTS as f64, -nearest as f64).partial_cmp(&0.0).unwrap() as i64
    };
    let (reals, integers) =
        (locate(x[0].inf())..=locate(x[0].sup()), x[1].inf() as i64..=x[1].sup() as i64);
    integers.flat_map(move |n| reals.clone().map(move |x| (x, n)))
}

fn solutions(system: &Condition, x: &[Interval]) -> Vec<(i64, i64)> {
    cells(x).filter(|&(x, n)| x.abs() <= PARTS && system.1(x, n)).collect()
}

const DOMAIN: [Interval; 2] = [Interval::new(-1.0, 1.0), Interval::new(0.0, 2.0)];

#[test]
fn every_solution_is_kept_and_every_status_is_true() {
    let (mut isolated, mut proved) = (0, 0);
    for seed in seeds(300) {
        let system = system(&mut Rng::with_seed(seed));
        let model = Model::parse(&system.0).unwrap_or_else(|error| panic!("{error}"));
        let report = Solver::new().precision(1e-4).node_limit(5000).solve(&model).unwrap();
        let context = || format!("seed {seed}\n{}\n{report:#}", system.0);
        let boxes = report.solutions().iter().chain(report.pending());
        let covered = std::collections::BTreeSet::from_iter(boxes.flat_map(|x| cells(x)));
        let all = solutions(&system, &DOMAIN);
        if let Some(lost) = all.iter().find(|cell| !covered.contains(cell)) {
            panic!("{lost:?} is lost in {}", context());
        }
        let is_isolated = |&(x, n): &(i64, i64)| {
            x % 2 == 0 && [x - 1, x + 1].iter().all(|&x| x.abs() > PARTS || !system.1(x, n))
        };
        for found in report.solutions() {
            let own = solutions(&system, found);
            let is_true = match found.status() {
                Status::Unique => own.len() == 1 && (own[0].0 % 2 == 0 || found[0].wid() == 0.0),
                Status::Exists => !own.is_empty(),
                Status::Inner => own.len() == cells(found).count(),
                Status::Boundary => own.len() <= 1,
                _ => true,
            };
            assert!(is_true, "{found} in {}", context());
        }
        for root in all.iter().filter(|root| is_isolated(root)) {
            let holders =
                report.solutions().iter().filter(|found| cells(found).any(|cell| cell == *root));
            let statuses = Vec::from_iter(holders.map(|found| found.status()));
            assert!(
                statuses.iter().filter(|&&status| status == Status::Unique).count() <= 1,
                "{root:?} is listed twice in {}",
                context()
            );
            isolated += 1;
            proved += usize::from(statuses == [Status::Unique]);
        }
    }
    assert!(
        isolated >= 100 && 10 * proved >= 8 * isolated,
        "{proved} of {isolated} roots are proved"
    );
}

#[test]
fn every_optimum_is_enclosed() {
    let (mut all, mut closed) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (system, objective) = (system(rng), number(rng, 1));
        let text = format!("{}\nminimize {};", system.0, objective.0);
        let optimum =
            Solver::new().node_limit(500).optimize(&Model::parse(&text).unwrap()).unwrap();
        let least = |x: &[Interval]| {
            let levels = solutions(&system, x).into_iter().filter_map(|(x, n)| objective.1(x, n));
            levels.min().map(|level| level as f64 / PARTS as f64)
        };
        // Across half of a stretch the objective moves by less than this.
        let (value, slack) = (optimum.value(), 5.0 / PARTS as f64);
        let is_true = match least(&DOMAIN) {
            Some(least) => value.inf() <= least + 1e-15 && least - slack <= value.sup(),
            None => optimum.best().is_none(),
        };
        let is_attained = optimum
            .best()
            .is_none_or(|best| least(best).is_some_and(|level| level - slack <= value.sup()));
        assert!(is_true && is_attained, "seed {seed}\n{text}\n{optimum}");
        all += 1;
        closed += usize::from(matches!(
            optimum.outcome(),
            Outcome::Optimal | Outcome::Unattained | Outcome::Infeasible
        ));
    }
    assert!(10 * closed >= 8 * all, "{closed} of {all} gaps are closed");
}
