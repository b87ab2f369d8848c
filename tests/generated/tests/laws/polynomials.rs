//! Nothing loses a root of a polynomial system: its recast forms, a count of roots, or the sieve.

use crate::{holds, meet, seeds};
use fastrand::Rng;
use icp::contractor::{Contractor, ForwardBackward, Newton, Region, Shaving};
use icp::{Interval, Model, Problem, Solver, Status};
use icp_generated::Steps;

const COEFFICIENTS: [&str; 10] = ["1", "1", "2", "-1", "-3", "0.5", "0.1", "-2.7", "PI", "1/7"];

/// A sum of products of the variables `#0`, `#1` and so on.
fn polynomial(rng: &mut Rng, variables: usize, degree: usize, terms: usize) -> String {
    let mut term = |_| {
        let coefficient = rng.choice(COEFFICIENTS).unwrap();
        let (factors, only) = (rng.usize(1..=degree), rng.bool().then(|| rng.usize(..variables)));
        let factor = |_| format!(" * #{}", only.unwrap_or_else(|| rng.usize(..variables)));
        format!("({coefficient}){}", String::from_iter((0..factors).map(factor)))
    };
    Vec::from_iter((0..terms).map(&mut term)).join(" + ")
}

/// Writes each formula less itself at the point, which is then an exact root.
fn vanishing(formula: &str, point: &[f64]) -> String {
    let at = |spell: &dyn Fn(usize) -> String| {
        (0..point.len())
            .fold(formula.to_owned(), |text, i| text.replace(&format!("#{i}"), &spell(i)))
    };
    format!("{} - ({})", at(&|i| format!("x[{i}]")), at(&|i| format!("({})", point[i])))
}

fn model(variables: usize, equations: &[String]) -> (Model, String) {
    let text = format!("var x[{variables}] in -4..=4; {} == 0;", equations.join(" == 0; "));
    (Model::parse(&text).unwrap(), text)
}

fn point(rng: &mut Rng, variables: usize) -> Vec<f64> {
    (0..variables).map(|_| f64::from(rng.i32(-24..=24)) / 8.0).collect()
}

#[test]
fn recast_forms_keep_the_root() {
    let (mut boxes, mut gains) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(1..=7);
        let root = point(rng, variables);
        let total = Vec::from_iter((0..variables).map(|i| format!("#{i}"))).join(" + ");
        let common = [total, polynomial(rng, variables, 2, 6), "0".into()];
        let common = rng.choice(&common).unwrap();
        let mut equations: Vec<String> = Vec::new();
        for _ in 0..variables {
            let (degree, terms) = (rng.usize(1..=4), rng.usize(1..=4));
            let own = polynomial(rng, variables, degree, terms);
            let mut equation = vanishing(&format!("{own} + {common}"), &root);
            // A multiple of an earlier equation gives elimination something to find.
            if let Some(earlier) = equations.first().filter(|_| rng.bool()) {
                let factor = polynomial(rng, variables, 1, 1).replace('#', "x[") + "]";
                let factor = rng.choice([&factor[..], "0.3", "2"]).unwrap();
                equation += &format!(" + {factor} * ({earlier})");
            }
            equations.push(equation);
        }
        let (model, text) = model(variables, &equations);
        for steps in Steps::on_each_backend(&model) {
            let Some(mut recast) = steps.recast() else { continue };
            for width in [0.0, 1e-14, 1e-7, 0.01, 0.3, 8.0] {
                let mut region = Region::new(&steps.problem()).unwrap();
                for (variable, &value) in root.iter().enumerate() {
                    let [below, above] =
                        [(); 2].map(|()| width * rng.f64() * f64::from(rng.u8(..3)));
                    region.narrow(variable, Interval::new(value - below, value + above)).unwrap();
                }
                ForwardBackward::new(&steps.problem()).contract(&mut region).unwrap();
                let before = region.intervals().to_vec();
                let kept = recast.contract(&mut region).is_ok() && holds(region.intervals(), &root);
                assert!(kept, "{root:?} is lost from {before:?}: {text}");
                boxes += 1;
                gains += usize::from(region.intervals() != before);
            }
        }
    }
    assert!(boxes > 500 && 4 * gains > boxes, "{gains} gains on {boxes} boxes");
}

#[test]
fn a_count_has_the_roots_that_a_search_has() {
    let (mut counted, mut roots) = (0, 0);
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(1..=3);
        let root = point(rng, variables);
        let mut equation = |i| {
            let degree = rng.usize(1..=3);
            let top = if rng.u8(..4) > 0 { format!("#{i}^{}", degree + 1) } else { "0".into() };
            vanishing(&format!("{top} + {}", polynomial(rng, variables, degree, 6)), &root)
        };
        let (model, text) = model(variables, &Vec::from_iter((0..variables).map(&mut equation)));
        let Some(boxes) = count(&model) else { continue };
        let problem = Problem::new(&model).unwrap();
        assert_eq!(boxes.iter().filter(|x| holds(x, &root)).count(), 1, "{root:?}: {text}");

        let plain = ForwardBackward::new(&problem).then(Shaving::new(&problem));
        let report = Solver::new().solve_with(&problem, plain.then(Newton::new(&problem))).unwrap();
        let proved = report.solutions().iter().filter(|found| found.status() == Status::Unique);
        for found in proved.clone() {
            assert_eq!(boxes.iter().filter(|x| meet(x, found)).count(), 1, "{found:?}: {text}");
        }
        let inside = boxes.iter().filter(|x| x.iter().all(|x| x.mag() < 4.0)).count();
        assert!(inside <= proved.count(), "{boxes:?}: {text}");
        counted += 1;
        roots += inside;
    }
    assert!(counted >= 40 && roots > 2 * counted, "{roots} roots of {counted} systems");
}

fn count(model: &Model) -> Option<Vec<Vec<Interval>>> {
    Steps::on_each_backend(model).pop()?.count()
}

fn count_of(variables: usize, equations: &[&str]) -> Option<usize> {
    let equations = Vec::from_iter(equations.iter().map(ToString::to_string));
    count(&model(variables, &equations).0).map(|roots| roots.len())
}

#[test]
fn a_count_follows_the_structure_of_the_products() {
    // Each has fewer complex roots than the product of its degrees.
    assert_eq!(count_of(2, &["x[0] * x[1] - 2", "x[0] * x[1] + x[0] - 3 * x[1] + 3"]), Some(2));
    let noon = |i, j, k| format!("x[{i}] * (x[{j}]^2 + x[{k}]^2 - 1.1) + 1");
    assert_eq!(count_of(3, &[&noon(0, 1, 2), &noon(1, 0, 2), &noon(2, 0, 1)]), Some(7));
    // The units do not matter.
    assert_eq!(
        count_of(2, &["1e-30 * (x[0]^2 + 1e24 * x[1]^2 - 5)", "1e12 * x[0] * x[1] - 2"]),
        Some(4)
    );
    assert_eq!(count_of(1, &["x[0]^4 + 1"]), Some(0));
}

#[test]
fn a_count_says_nothing_unless_every_root_is_regular_and_finite() {
    let curve = ["x[0] * (x[0] - x[1] - 1)", "x[0] * (x[0] + x[1] - 2)"];
    let parallel = ["x[0]^2 + x[1]^2 - 1", "(x[0] - 1)^2 + x[1]^2 - 1"];
    let tangent = ["x[0]^2 - x[1]", "x[1] - 2 * x[0] + 1"];
    let unmatched = ["x[0]^2 - 1", "x[0]^3 - 1"];
    let transcendental = ["x[0]^2 - x[1]", "sin(x[0]) - x[1]"];
    for equations in [curve, parallel, tangent, unmatched, transcendental] {
        assert_eq!(count_of(2, &equations), None, "{equations:?}");
    }
    // Two roots that floats cannot tell apart are not taken for one, or for none.
    assert_eq!(count_of(1, &["(x[0] - 1) * (x[0] - 1 - 1e-13) * (x[0] + 2)"]), None);
}

/// Nearly parallel equations make the multipliers vast, and the rounding of their sum with them.
#[test]
fn the_sieve_keeps_a_root_to_its_last_bit() {
    let (mut boxes, mut tight) = (0, 0);
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(1..=6);
        let root = point(rng, variables);
        let (common, apart) =
            (polynomial(rng, variables, 3, 4), rng.choice([1.0, 1e-3, 1e-6]).unwrap());
        let equation = |i: usize| {
            let own = format!("#{} + {}", i % variables, polynomial(rng, variables, 2, 2));
            vanishing(&format!("{common} + {apart} * ({own})"), &root)
        };
        let (model, text) =
            model(variables, &Vec::from_iter((0..variables + seed as usize % 2).map(equation)));
        for steps in Steps::on_each_backend(&model) {
            for width in [1e-15, 1e-9, 1e-3, 1.0] {
                let mut side = |&value: &f64| {
                    let [below, above] =
                        [(); 2].map(|()| width * rng.f64() * f64::from(rng.u8(..3)));
                    Interval::new(value - below, value + above)
                };
                let x = Vec::from_iter(root.iter().map(&mut side));
                let Some(left) = steps.sift(&x, 40, false) else { continue };
                let holder = left.iter().find(|part| holds(part, &root));
                let holder =
                    holder.unwrap_or_else(|| panic!("{root:?} is lost from {x:?}: {text}"));
                boxes += usize::from(width > 1e-6);
                tight += usize::from(width > 1e-6 && holder.iter().all(|side| side.wid() < 1e-8));
            }
        }
    }
    assert!(boxes > 150 && 2 * tight > boxes, "{tight} of {boxes} closed in on the root");
}

/// The roots are 2³⁰ and the next integer. The square that is completed has a quarter more than
/// their product, which a float of that size cannot hold.
#[test]
fn a_recast_square_keeps_the_rounding_of_its_constant() {
    let text = "var x in 0..=1e10; x^2 - (2^31 + 1) * x + 2^30 * (2^30 + 1) == 0;";
    for steps in Steps::on_each_backend(&Model::parse(text).unwrap()) {
        let mut region = Region::new(&steps.problem()).unwrap();
        steps.recast().unwrap().contract(&mut region).unwrap();
        let (x, root) = (region.intervals()[0], 2_f64.powi(30));
        assert!(x.contains(root) && x.contains(root + 1.0) && x.wid() < 1e3, "{x:?}");
    }
}
