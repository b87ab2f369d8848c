//! Arrays, complex numbers, recurrences and derivatives mean what a textbook says. Each formula is
//! loaded as a system with a planted solution, and held to an oracle that knows nothing of lowering.

mod edges;
mod formula;
mod grammar;
mod number;

use crate::real::{Gap, real};
use crate::seeds;
use formula::{Formula, Point};
use grammar::{BY, Grammar, HOLOMORPHIC, Type, inputs};
use icp::{Interval, Model, Report, Solver, Status};
use icp_generated::generator::OPERATIONS;
use number::{determinant, number, product};

/// The error of the oracle's differences is far below this, and that of floats far above.
const SLACK: f64 = 1e-18;

const VARIABLES: &str =
    "var x in -4..=4; var y in -4..=4; var v[3] in -4..=4; var z: complex in -4..=4; param p;";

/// What the compiler may rightly say of a random formula.
const REFUSALS: [&str; 2] = ["this constant", "only the first derivative"];

/// What came of a formula that broke no law.
#[derive(Clone, Copy, PartialEq, Debug)]
enum Verdict {
    /// Its value was proved, in a tight box.
    Proved,
    Enclosed,
    /// It has no value, and none was proved.
    Undefined,
    /// The oracle could not tell, or the compiler rightly refused it.
    Skipped,
}

fn declaration(name: &str, kind: &Type) -> String {
    let lengths = String::from_iter(kind.shape.iter().map(|length| format!("[{length}]")));
    format!("{name}{lengths}{}", if kind.complex { ": complex" } else { "" })
}

fn solve(model: &Model, nodes: u64) -> Report<Model> {
    Solver::new().node_limit(nodes).solve(model).unwrap()
}

/// Draws a point, and holds the formula to its value there.
fn check(formula: &Formula, kind: &Type, grammar: &mut Grammar) -> Verdict {
    let floats @ [x, y, v0, v1, v2, re, im, p] = [(); 8].map(|()| grammar.float());
    let values = [
        &[[x, 0.0]][..],
        &[[y, 0.0]],
        &[[v0, 0.0], [v1, 0.0], [v2, 0.0]],
        &[[re, im]],
        &[[p, 0.0]],
    ];
    let values = values.map(|own| own.iter().map(|&[re, im]| number(re, im)).collect());
    let point = Point::from_iter(inputs().map(|(name, _)| name.to_owned()).into_iter().zip(values));
    let truth = match formula.at(&point) {
        Err(Gap::Unsure) => return Verdict::Skipped,
        truth => truth,
    };

    let out = declaration("out", kind);
    let pins = format!("x == {x}; y == {y}; v == [{v0}, {v1}, {v2}]; z == {re} + {im} * I;");
    let text = format!("{VARIABLES} var {out} in ..; {pins} {} == out;", formula.text);
    let mut model = match Model::parse(&text) {
        Err(error) if REFUSALS.iter().any(|words| error.to_string().contains(words)) => {
            return Verdict::Skipped;
        }
        model => model.unwrap_or_else(|error| panic!("{error}\n{text}")),
    };
    model.set("p", p).unwrap();
    let report = solve(&model, 200);
    let context = format!("\n{text}\np = {p}\n{report}\n{truth:?}");
    let Ok(truth) = truth else {
        let is_unproved = report.iter().all(|found| found.status() == Status::Unknown);
        assert!(is_unproved, "an undefined formula has a value{context}");
        return Verdict::Undefined;
    };
    let parts =
        truth.iter().flat_map(|z| [&z.0, &z.1].into_iter().take(1 + usize::from(kind.complex)));
    let holds = |out: &[Interval]| parts.clone().zip(out).all(|(z, &x)| z.is_near(x, &real(SLACK)));
    let mut boxes = report.iter().chain(report.pending());
    let found = boxes.clone().find(|found| holds(&found[7..]));
    let found = found.unwrap_or_else(|| panic!("the value is lost{context}"));
    let is_sound = boxes.all(|other| other.status() == Status::Unknown || holds(&other[7..]));
    assert!(is_sound, "a wrong value is proved{context}");
    if found.status() != Status::Unique
        || found[7..].iter().any(|x| x.wid() > 1e-7 * x.mag().max(1.0))
    {
        return Verdict::Enclosed;
    }

    // The other way round, the point must be among those at which the formula has that value.
    let reach = 0.5_f64.powi(grammar.rng.i32(0..20));
    let near = format!(
        "[x, y, v[0], v[1], v[2], re(z), im(z)] - {:?} in -{reach}..={reach};",
        &floats[..7]
    );
    let tolerance = if grammar.rng.bool() { " within 1e-9" } else { "" };
    let text = format!("{VARIABLES} param {out}; {near} {} == out{tolerance};", formula.text);
    let mut model = Model::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    model.set("p", p).unwrap();
    model.set_array("out", &found[7..]).unwrap();
    let report = solve(&model, 4);
    let has_point = |x: &[Interval]| x.iter().zip(floats).all(|(x, own)| x.contains(own));
    assert!(
        report.iter().chain(report.pending()).any(|x| has_point(x)),
        "the point is lost\n{text}{context}"
    );
    Verdict::Proved
}

/// Tries formulas until one has a value, which must be proved.
fn check_some(seed: u64, kind: &Type, grow: impl Fn(&mut Grammar) -> Formula) {
    let mut grammar = Grammar::new(seed);
    let mut attempts = (0..60).map(|_| check(&grow(&mut grammar), kind, &mut grammar));
    assert!(
        attempts.any(|verdict| verdict == Verdict::Proved),
        "{}",
        grow(&mut Grammar::new(seed)).text
    );
}

#[test]
fn random_formulas_have_their_values() {
    let mut verdicts = Vec::new();
    for seed in seeds(400) {
        let mut grammar = Grammar::new(seed);
        let shape = Vec::from_iter((0..seed % 3).map(|_| grammar.rng.usize(1..4)));
        let (kind, depth) = (Type { shape, complex: seed % 5 < 2 }, grammar.rng.u32(1..4));
        verdicts.push(check(&grammar.formula(&kind, depth), &kind, &mut grammar));
    }
    let counts = [Verdict::Proved, Verdict::Enclosed, Verdict::Undefined, Verdict::Skipped]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    let [proved, enclosed, undefined, _] = counts;
    assert!(2 * proved > verdicts.len() && proved > 20 * enclosed && undefined > 0, "{counts:?}");
}

/// A derivative by one variable is a forward sweep, and a gradient a reverse one.
#[test]
fn every_operation_has_its_derivatives() {
    let (by_x, by_both) = (&BY[0], &BY[2]);
    for (seed, (name, count)) in seeds(1).flat_map(|seed| OPERATIONS.map(|own| (seed, own))) {
        let all = [&[by_x][..], &[by_both], &[by_both, by_x], &[by_x, by_x, by_x]];
        let has_higher = !["gamma", "ln_gamma", "sinc"].contains(&name);
        for orders in all.into_iter().filter(|orders| has_higher || orders.len() == 1) {
            let shape = Vec::from_iter(orders.iter().flat_map(|by| by.shape).copied());
            check_some(seed, &Type::REAL.shaped(&shape), |_| {
                let [x, y] = ["x", "y"].map(Formula::named);
                let operands =
                    ["*", "-"].map(|sign| Formula::real(sign, vec![x.clone(), y.clone()]));
                let formula = Formula::real(name, operands[..count].to_vec());
                orders.iter().fold(formula, |formula, by| formula.derivative(by))
            });
        }
    }
}

#[test]
fn every_complex_function_has_its_derivatives() {
    for (seed, name) in seeds(2).flat_map(|seed| HOLOMORPHIC.map(|own| (seed, own))) {
        for order in 0..3 {
            let formula = Formula::named("z").complex("sqr").complex(name);
            let formula = (0..order).fold(formula, |formula, _| formula.derivative(&BY[7]));
            check_some(seed, &Type::COMPLEX, |_| formula.clone());
        }
    }
}

/// Small and sparse matrices are expanded by minors, and large dense ones by Bird's method. One that
/// is linear in a single variable is a polynomial.
#[test]
fn determinants_of_any_size_and_pattern_have_their_values() {
    for seed in seeds(56) {
        let (size, pattern) = (1 + seed as usize % 14, seed as usize / 14 % 4);
        check_some(seed, &Type::REAL, |grammar| {
            let mut columns = Vec::from_iter(0..size);
            grammar.rng.shuffle(&mut columns);
            let mut entry = |is_needed: bool| match grammar.rng.u8(..8) < [8, 4, 1, 6][pattern] {
                _ if is_needed && pattern == 3 => {
                    Formula::real("-", vec![Formula::literal(grammar.float()), Formula::named("x")])
                }
                _ if is_needed => grammar.formula(&Type::REAL, 0),
                is_filled => Formula::literal(if is_filled {
                    (grammar.float() * 2.0).floor() / 4.0
                } else {
                    0.0
                }),
            };
            let row = |needed| Formula::array((0..size).map(|j| entry(j == needed)).collect());
            let matrix = Formula::array(columns.into_iter().map(row).collect());
            Formula::of("det($)", vec![matrix], |a| Ok(vec![determinant(&a[0])]))
        });
    }
}

/// The compiler moves a rigid factor across an equation, and must leave one that only looks rigid.
#[test]
fn products_of_motions_have_their_values() {
    for seed in seeds(40) {
        check_some(seed, &Type::REAL.shaped(&[3, 3]), |grammar| {
            let count = grammar.rng.usize(2..6);
            let mut motion = || {
                let [angle, across, up] = [(); 3].map(|()| grammar.formula(&Type::REAL, 0));
                let [cos, sin] =
                    ["cos", "sin"].map(|name| Formula::real(name, vec![angle.clone()]));
                let is_rigid = grammar.rng.u8(..6) > 0;
                let corner =
                    if is_rigid { Formula::real("-", vec![sin.clone()]) } else { sin.clone() };
                let last = [0.0, 0.0, 1.0].map(Formula::literal).to_vec();
                let rows = [vec![cos.clone(), corner, across], vec![sin, cos, up], last];
                Formula::array(rows.map(Formula::array).to_vec())
            };
            let times = |a, b| Formula::of("$ * $", vec![a, b], |a| Ok(product(&a[0], &a[1], 3)));
            (0..count).map(|_| motion()).reduce(times).unwrap()
        });
    }
}
