//! How time and memory grow with variables, nodes and threads, what one more solve costs, and how
//! promptly a limit stops one.

#[path = "support/memory.rs"]
mod memory;
mod support;
#[path = "../examples/paper/families.rs"]
#[macro_use]
mod families;

use criterion::Criterion;
use icp::{Cancel, Limit, Propagation, Solver, Status, System};
use std::time::{Duration, Instant};
use support::{measure, on_threads};

broyden!(Broyden1000 = 1000, Broyden10000 = 10000);
cosnard!(Cosnard160 = 160);

icp::constraints! {
    /// The cyclic 5-roots, which are found by splitting.
    system Cyclic {
        const N = 5;
        var x[N] in -10..=10;
        for length in 1..N {
            sum(i in 0..N, product(j in 0..length, x[(i + j) % N])) == 0;
        }
        product(j in 0..N, x[j]) == 1;
    }

    /// Morgan's economics model in twelve variables, with the last eliminated. Its roots are counted.
    system Eco12 {
        const N = 11;
        var x[N] in -1e8..=1e8;
        for k in 1..N {
            x[k - 1] + sum(i in 0..N - k, x[i] * x[i + k]) == k / N * x[N - 1];
        }
        sum(i in 0..N, x[i]) == -1;
    }

    /// Many local minima, in variables that all meet.
    system Ridges {
        const N = 7;
        var x[N] in -2..=2;
        minimize sum(i in 0..N, sum(j in 0..i, cos(x[i] * x[j] + i) + sin(2 * x[i] - x[j] + j)));
    }

    /// Choosing a square part of it takes seconds.
    system Overdetermined {
        var x[4000] in -10..=10;
        for i in 0..4000 { 3 * x[i] + x[i]^3 == x[(i + 1) % 4000] + 1.1; }
        x[0] == x[7];
    }

    /// Multiplying it out would take seconds.
    system Products {
        var x[24] in -2..=2;
        for i in 0..24 {
            product(j in 0..11, x[(i + j) % 24] + 1) * product(j in 11..24, x[(i + j) % 24]) + x[i] == 0.5;
        }
    }

    system Circle {
        var x in -2..=2;
        var y in -2..=2;
        x^2 + y^2 == 1;
    }

    system Arm {
        param px;
        param py;
        var shoulder in -PI..=PI;
        var elbow in -PI..=PI;
        0.7 * cos(shoulder) + 0.4 * cos(shoulder + elbow) == px;
        0.7 * sin(shoulder) + 0.4 * sin(shoulder + elbow) == py;
    }
}

/// Solves, checks that all `roots` are proved, and returns the number of nodes.
fn prove(solver: &Solver, system: &impl System, roots: usize) -> u64 {
    let report = solver.solve(system).expect("the input is valid");
    assert!(report.is_complete() && report.solutions().len() == roots, "{report:?}");
    assert!(report.solutions().iter().all(|solution| solution.status() == Status::Unique));
    report.stats().nodes
}

fn variables(criterion: &mut Criterion) -> Option<String> {
    let solver = Solver::new();
    // The first solve of a system also builds its network, so the memory is measured on that one.
    let bytes = [
        memory::peak(|| prove(&solver, &Broyden1000, 1)),
        memory::peak(|| prove(&solver, &Broyden10000, 1)),
    ];
    let small = measure(criterion, ("Broyden", "1000"), || prove(&solver, &Broyden1000, 1))?;
    let large = measure(criterion, ("Broyden", "10000"), || prove(&solver, &Broyden10000, 1))?;
    Some(format!(
        "Broyden 1,000: {:.0} ms, {:.1} MB; 10,000: {:.1} times the time, {:.1} times the memory",
        1e3 * small,
        bytes[0] as f64 / 1e6,
        large / small,
        bytes[1] as f64 / bytes[0] as f64,
    ))
}

/// `Auto` takes too few nodes to show whether memory grows with them.
fn nodes() -> String {
    let solver = Solver::new().propagation(Propagation::BcPhi);
    let total = prove(&solver, &Cyclic, 10);
    let [few, all] = [total / 20, total]
        .map(|nodes| memory::peak(|| solver.clone().node_limit(nodes).solve(&Cyclic)) / 1000);
    format!("Cyclic 5 by BC_φ: {few} kB over {} nodes, {all} kB over {total}", total / 20)
}

fn threads(name: &str, work: impl Fn() -> u64 + Sync) -> Option<String> {
    let [one, two] = [1, 2].map(|count| {
        on_threads(count, || {
            measure(&mut support::criterion(), (name, &format!("{count} threads")), &work)
        })
    });
    Some(format!(
        "{name}: {:.0} ms on one thread, {:.2} times as fast on two",
        1e3 * one?,
        one? / two?
    ))
}

fn parameters(criterion: &mut Criterion) -> Option<String> {
    let arms = Vec::from_iter(
        (0..2000)
            .map(|step| f64::from(step) / 2000.0)
            .map(|t| Arm { px: (0.4 + 0.4 * t).into(), py: (0.6 - 0.5 * t).into() }),
    );
    let (solver, idle) = (Solver::new(), Solver::new().node_limit(0));
    let solving = measure(criterion, ("Arm", "2000 solves"), || {
        arms.iter().map(|arm| prove(&solver, arm, 2)).sum::<u64>()
    })?;
    let set_up = || {
        assert!(
            arms.iter().all(|arm| idle.solve(arm).is_ok_and(|report| report.pending().len() == 1))
        )
    };
    let set_up = measure(criterion, ("Arm", "2000 set-ups"), set_up)?;
    Some(format!(
        "Arm: {:.1} µs a solve, of which {:.1} µs is set-up",
        500.0 * solving,
        500.0 * set_up
    ))
}

/// The milliseconds by which a solve overruns a time limit, at worst in five.
fn overrun(system: &impl System) -> f64 {
    let limit = Duration::from_millis(100);
    let once = |_| {
        let (solver, start) = (Solver::new().box_limit(usize::MAX), Instant::now());
        let report = solver.time_limit(limit).solve(system).expect("the input is valid");
        assert_eq!(report.limit(), Some(Limit::Time));
        1e3 * start.elapsed().saturating_sub(limit).as_secs_f64()
    };
    (0..5).map(once).fold(0.0, f64::max)
}

fn limits() -> String {
    let (large, cancel) = (overrun(&Overdetermined), Cancel::new());
    let products = overrun(&Products);
    let crowded = std::thread::scope(|scope| {
        let rival = Solver::new().box_limit(usize::MAX).cancel_on(&cancel);
        scope.spawn(move || rival.solve(&Circle));
        let crowded = overrun(&Circle);
        cancel.cancel();
        crowded
    });
    format!(
        "overrun of 100 ms: {large:.1} ms on 4,001 equations, {products:.1} ms on long products, {crowded:.1} ms on a busy pool"
    )
}

fn main() {
    let mut lines = on_threads(1, || {
        let criterion = &mut support::criterion();
        vec![variables(criterion), Some(nodes()), parameters(criterion)]
    });
    lines.push(threads("Cyclic 5", || prove(&Solver::new(), &Cyclic, 10)));
    lines.push(threads("Eco 12", || prove(&Solver::new(), &Eco12, 32)));
    lines.push(threads("Cosnard 160 by BC_φ", || {
        prove(&Solver::new().propagation(Propagation::BcPhi), &Cosnard160, 1)
    }));
    lines.push(threads("Ridges 7, minimised", || {
        let optimum = Solver::new().optimize(&Ridges).expect("the input is valid");
        assert!(optimum.is_complete(), "{optimum}");
        optimum.stats().nodes
    }));
    lines.push(Some(limits()));
    lines.into_iter().flatten().for_each(|line| println!("{line}"));
}
