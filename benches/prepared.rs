//! Many solves of small systems on one thread: one by one, prepared, in batches, loaded, and refined.

mod support;

use icp::{Interval, Model, Operators, Solver, Status, System};
use std::hint::black_box;
use support::measure;

const INSTANCES: usize = 256;
const POSES: usize = 31;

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
        let ((low, high), step) = (ranges[at], [2.0_f64, 3.0, 5.0, 7.0, 11.0, 13.0][at].sqrt());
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

icp::constraints! {
    /// A UR5, as a textbook writes it.
    system Arm {
        const A = [0, -0.425, -0.39225, 0, 0, 0];
        const D = [0.089159, 0, 0, 0.10915, 0.09465, 0.0823];
        const TWIST = [PI/2, 0, 0, PI/2, -PI/2, 0];
        param pose[4][4];
        var q[6]: angle;
        fn link(i) {
            let c = cos(q[i]);
            let s = sin(q[i]);
            [
                [c, -s*cos(TWIST[i]), s*sin(TWIST[i]), A[i]*c],
                [s, c*cos(TWIST[i]), -c*sin(TWIST[i]), A[i]*s],
                [0, sin(TWIST[i]), cos(TWIST[i]), D[i]],
                [0, 0, 0, 1],
            ]
        }
        link(0) * link(1) * link(2) * link(3) * link(4) * link(5) == pose within 1e-6;
    }
}

impl Arm {
    /// With the pose of these joints, rounded to seven decimals.
    fn posed(joints: &[Interval]) -> Self {
        // Against a pose of zeros, the second inequality of each entry is that entry less the tolerance.
        let zeros = Self { pose: [[0.into(); 4]; 4] };
        let mut operators = Operators::new(&zeros).expect("valid");
        let mut entry = |at: usize| (operators.value(2 * at + 1, joints).mid() + 1e-6) * 1e7;
        Self {
            pose: [0, 4, 8, 12]
                .map(|row| [0, 1, 2, 3].map(|j| (entry(row + j).round() / 1e7).into())),
        }
    }
}

/// All the configurations of the arm for one pose, and then for each of many.
fn arm(criterion: &mut criterion::Criterion) -> Option<String> {
    let mut joints = vec![[0.3, -1.2, 1.4, -0.7, 1.1, 0.5].map(Interval::point).to_vec()];
    joints.extend(parameters(&[(-3.1, 3.1); 6]).into_iter().take(POSES));
    let mut prepared = Solver::new().prepare(&Arm::posed(&joints[0])).expect("valid");
    let mut times = Vec::new();
    for (at, joints) in joints.iter().enumerate() {
        let arm = Arm::posed(joints);
        times.push(
            1e3 * measure(criterion, ("Arm", &format!("pose {at}")), || {
                let report = prepared.solve(&arm).expect("valid");
                assert!(
                    report.is_complete() && report.iter().all(|x| x.status() == Status::Exists)
                );
                assert!(
                    report
                        .iter()
                        .any(|x| joints.iter().zip(x.iter()).all(|(q, x)| q.is_subset(*x)))
                );
            })?,
        );
    }
    let first = times.remove(0);
    times.sort_by(f64::total_cmp);
    let (median, worst) = (times[POSES / 2], times[POSES - 1]);
    Some(format!(
        "arm: {first:.2} ms; of {POSES} other poses, the median {median:.2} and the worst {worst:.2}"
    ))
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
            arm(criterion),
        ]
    });
    println!("{:8} {:>8} {:>8} {:>8} {:>8}", "µs", "solve", "prepared", "each", "loaded");
    lines.into_iter().flatten().for_each(|line| println!("{line}"));
}
