//! Many solves of small systems on one thread: one by one, prepared, in batches, loaded, and refined.

mod support;

use icp::{Interval, Model, Solver, Status, System};
use std::hint::black_box;
use support::measure;

const INSTANCES: usize = 256;

/// Defines systems with an array `p` of parameters, and keeps the text of each.
macro_rules! systems {
    ($($(#[$doc:meta])* $name:ident { $($body:tt)* })*) => {$(
        icp::constraints! { $(#[$doc])* system $name { $($body)* } }
        impl Workload for $name {
            const TEXT: &str = stringify!($($body)*);
            fn with(p: &[Interval]) -> Self {
                Self { p: p.try_into().expect("one value for each parameter") }
            }
        }
    )*};
}

trait Workload: System {
    const TEXT: &str;
    fn with(p: &[Interval]) -> Self;
}

systems! {
    /// Colebrook's friction in a pipe, for `x = 1/√f`.
    Pipe { param p[2]; var x in 1..=20; x == -2 * ln(p[0] / 3.7 + 2.51 * x / p[1]) / ln(10); }
    /// The volumes of a van der Waals gas, in reduced units.
    Gas { param p[2]; var v in 0.4..=30; (p[0] + 3 / v^2) * (3 * v - 1) == 8 * p[1]; }
    /// Where a circle meets a hyperbola.
    Conics { param p[2]; var x in -4..=4; var y in -4..=4; x^2 + y^2 == p[0]; x * y + 0.3 * x == p[1]; }
    /// The closures of a four-bar linkage, at one angle of its crank.
    Linkage {
        param p[1];
        var a in -PI..=PI;
        var b in -PI..=PI;
        cos(p[0]) + 3 * cos(a) == 3.5 + 2 * cos(b);
        sin(p[0]) + 3 * sin(a) == 2 * sin(b);
    }
    /// A position from its ranges to three beacons.
    Ranges {
        param p[3];
        var x[3] in -20..=20;
        const beacon = [[0, 0, 1], [6, 1, 0], [2, 7, 0.5]];
        for k in 0..3 { sqrt(sum(j in 0..3, (x[j] - beacon[k][j])^2)) == p[k]; }
    }
}

/// Parameters that are spread evenly over their ranges.
fn parameters(ranges: &[(f64, f64)]) -> Vec<Vec<Interval>> {
    let value = |instance: usize, at: usize| {
        let ((low, high), step) = (ranges[at], [2.0_f64, 3.0, 5.0][at].sqrt());
        Interval::point(low + (high - low) * (instance as f64 * step).fract())
    };
    (1..=INSTANCES)
        .map(|instance| (0..ranges.len()).map(|at| value(instance, at)).collect())
        .collect()
}

fn roots<S: System>(report: &icp::Report<S>) -> usize {
    assert!(
        report.is_complete() && report.iter().all(|root| root.status() == Status::Unique),
        "{report}"
    );
    report.solutions().len()
}

/// Prints the microseconds for one instance, in each way.
fn row<S: Workload>(
    criterion: &mut criterion::Criterion,
    name: &str,
    ranges: &[(f64, f64)],
) -> Option<String> {
    let (solver, values, model) =
        (Solver::new(), parameters(ranges), Model::parse(S::TEXT).expect("it compiled"));
    let systems = Vec::from_iter(values.iter().map(|p| S::with(p)));
    let models = Vec::from_iter(values.iter().map(|p| {
        let mut model = model.clone();
        model.set_array("p", p).expect("it has that array");
        model
    }));
    let (mut compiled, mut loaded) =
        (solver.prepare(&systems[0]).expect("valid"), solver.prepare(&models[0]).expect("valid"));
    let total: usize = systems.iter().map(|own| roots(&solver.solve(own).expect("valid"))).sum();
    let mut time = |way: &str, work: &mut dyn FnMut() -> usize| {
        let seconds = measure(criterion, (name, way), || assert_eq!(work(), total))?;
        Some(1e6 * seconds / INSTANCES as f64)
    };
    let once = time("solve", &mut || {
        systems.iter().map(|own| roots(&solver.solve(own).expect("valid"))).sum()
    })?;
    let prepared = time("prepared", &mut || {
        systems.iter().map(|own| roots(compiled.solve(own).expect("valid"))).sum()
    })?;
    let each = time("each", &mut || {
        let mut total = 0;
        compiled.solve_each(&systems, |_, report| total += roots(report)).expect("valid");
        total
    })?;
    let read = time("loaded", &mut || {
        models.iter().map(|own| roots(loaded.solve(own).expect("valid"))).sum()
    })?;
    Some(format!("{name:8} {once:8.2} {prepared:8.2} {each:8.2} {read:8.2}"))
}

/// Newton's method in floats on the conics, and then Krawczyk's test.
fn refine_by_hand(p: &[Interval], [mut x, mut y]: [f64; 2]) -> Option<[Interval; 2]> {
    let mut inverse = [[0.0; 2]; 2];
    for _ in 0..20 {
        let f = [x * x + y * y - p[0].inf(), x * y + 0.3 * x - p[1].inf()];
        let determinant = 2.0 * x * x - 2.0 * y * (y + 0.3);
        inverse =
            [[x, -2.0 * y], [-y - 0.3, 2.0 * x]].map(|row| row.map(|entry| entry / determinant));
        let [dx, dy] = inverse.map(|row| row[0] * f[0] + row[1] * f[1]);
        (x, y) = (x - dx, y - dy);
        if dx.abs() + dy.abs() < 1e-8 {
            break;
        }
    }
    let (c, reach, slope) =
        ([x, y].map(Interval::point), Interval::new(-1e-11, 1e-11), Interval::point(3.0) / 10.0);
    let (f, [x, y]) =
        ([c[0].sqr() + c[1].sqr() - p[0], c[0] * (c[1] + slope) - p[1]], c.map(|c| c + reach));
    let jacobian = [[x * 2.0, y * 2.0], [y + slope, x]];
    let image = [0, 1].map(|i| {
        let residue = |j: usize| {
            f64::from(i == j) - (jacobian[0][j] * inverse[i][0] + jacobian[1][j] * inverse[i][1])
        };
        c[i] - (f[0] * inverse[i][0] + f[1] * inverse[i][1])
            + residue(0) * (x - c[0])
            + residue(1) * (y - c[1])
    });
    (image[0].is_subset(x) && image[1].is_subset(y)).then_some(image)
}

/// Follows one root of the conics from a guess that is 1% off.
fn refinements(criterion: &mut criterion::Criterion) -> Option<String> {
    let systems =
        Vec::from_iter(parameters(&[(5.0, 9.0), (0.2, 1.0)]).iter().map(|p| Conics::with(p)));
    let mut prepared = Solver::new().prepare(&systems[0]).expect("valid");
    let guesses = Vec::from_iter(systems.iter().map(|own| {
        let root = prepared.solve(own).expect("valid").solutions()[0].midpoint();
        [1.01 * root[0], 0.99 * root[1]]
    }));
    let ours = measure(criterion, ("Conics", "refine"), || {
        systems.iter().zip(&guesses).for_each(|(own, guess)| {
            assert!(prepared.refine(own, guess).expect("valid").is_some())
        });
    })?;
    let by_hand = measure(criterion, ("Conics", "refine by hand"), || {
        systems
            .iter()
            .zip(&guesses)
            .for_each(|(own, &guess)| assert!(black_box(refine_by_hand(&own.p, guess)).is_some()));
    })?;
    let micros = 1e6 * ours / INSTANCES as f64;
    Some(format!("refine: {micros:.2} µs, {:.2} times the same by hand", ours / by_hand))
}

fn main() {
    let lines = support::on_threads(1, || {
        let criterion = &mut support::criterion();
        [
            row::<Pipe>(criterion, "Pipe", &[(1e-5, 1e-2), (4e3, 1e7)]),
            row::<Gas>(criterion, "Gas", &[(0.4, 0.9), (0.85, 1.1)]),
            row::<Conics>(criterion, "Conics", &[(1.0, 9.0), (0.2, 2.0)]),
            row::<Linkage>(criterion, "Linkage", &[(0.0, 6.0)]),
            row::<Ranges>(criterion, "Ranges", &[(5.0, 7.0), (5.0, 7.0), (5.0, 7.0)]),
            refinements(criterion),
        ]
    });
    println!("{:8} {:>8} {:>8} {:>8} {:>8}", "µs", "solve", "prepared", "each", "loaded");
    lines.into_iter().flatten().for_each(|line| println!("{line}"));
}
