//! Many solves on one prepared solver. The generated laws hold its answers to an oracle.

use icp::{Cancel, Error, Interval, Limit, Outcome, Problem, Report, Solver, Status, System};
use std::f64::consts::{PI, SQRT_2};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

icp::constraints! {
    system Wave { param rate; param level; var x in 0..=10; sin(rate * x) == level; }

    system Chord {
        param height;
        var x in ..;
        var y in ..;
        x^2 + y^2 == 4;
        y == height;
    }

    system Reach { param most; var x in 0..=most; x^2 == 2; }

    system Either { param a; var x in -5..=5; x^2 == a || x == 4; }

    system Whole { param a; var n: int in 0..=9; var x in 0..=9; n^2 == a; x^2 == n; }

    /// A ray along the first axis, at some height, and the unit sphere about 3 on that axis.
    system Entry { param height; var t in 0..=10; minimize t; (t - 3)^2 + height^2 == 1; }

    system Exit { param height; var t in 0..=10; maximize t; (t - 3)^2 + height^2 == 1; }

    /// A point that moves from `from` by `by`, and the segment from the origin to (1, 0.1).
    system Impact {
        param from[2];
        param by[2];
        var t in 0..=1;
        var s in 0..=1;
        minimize t;
        from[0] + t * by[0] == s;
        from[1] + t * by[1] == 0.1 * s;
    }

    system Bowl { param a; var x in -9..=9; minimize (x - a)^2 + 1; }
}

fn wave(rate: f64, level: f64) -> Wave {
    Wave { rate: rate.into(), level: level.into() }
}

fn boxes<S: System>(report: &Report<S>) -> Vec<(Status, Vec<Interval>)> {
    report.iter().map(|solution| (solution.status(), solution.to_vec())).collect()
}

#[track_caller]
fn assert_roots<S: System>(report: &Report<S>, roots: &[&[f64]]) {
    assert!(report.is_complete() && report.solutions().len() == roots.len(), "{report}");
    for (solution, root) in report.into_iter().zip(roots) {
        assert_eq!(solution.status(), Status::Unique, "{report}");
        assert!(
            solution.midpoint().iter().zip(*root).all(|(a, b)| (a - b).abs() < 1e-12),
            "{report}"
        );
    }
}

#[cfg(not(target_family = "wasm"))]
#[test]
fn it_can_go_to_another_thread() {
    let mut prepared = Solver::new().prepare(&wave(1.0, 0.5)).unwrap();
    let mut copy: icp::Prepared<Wave> = prepared.clone();
    let there = std::thread::spawn(move || boxes(copy.solve(&wave(2.0, 0.3)).unwrap()));
    assert_eq!(boxes(prepared.solve(&wave(2.0, 0.3)).unwrap()), there.join().unwrap());
}

#[test]
fn a_report_is_of_its_own_instance() {
    let mut prepared = Solver::new().prepare(&Reach { most: 1.into() }).unwrap();
    assert_roots(prepared.solve(&Reach { most: 1.into() }).unwrap(), &[]);
    let report = prepared.solve(&Reach { most: 3.into() }).unwrap();
    assert_roots(report, &[&[SQRT_2]]);
    assert_eq!((report.parameters(), report.domain()), (&[3.into()][..], &[(0..=3).into()][..]));
    let (kept, printed) = (report.clone(), report.to_string());
    prepared.solve(&Reach { most: 1.into() }).unwrap();
    assert_eq!(kept.to_string(), printed);
    assert_eq!(printed, Solver::new().solve(&Reach { most: 3.into() }).unwrap().to_string());
}

#[test]
fn a_root_counts_only_where_the_inequalities_hold() {
    icp::constraints! { system Capped { param cap; var x in 1..=2; x^2 == 2; x^3 <= cap; } }
    let systems = [2.82, 2.83].map(|cap| Capped { cap: cap.into() });
    let mut prepared = Solver::new().prepare(&systems[0]).unwrap();
    let check =
        |index: usize, report: &Report<Capped>| assert_roots(report, &[&[SQRT_2][..]][..index]);
    prepared.solve_each(&systems, check).unwrap();
    (0..2).for_each(|index| check(index, prepared.solve(&systems[index]).unwrap()));
}

#[test]
fn a_problem_brings_its_domain_and_its_precisions() {
    let mut problem = Problem::new(&Chord { height: 1.into() }).unwrap();
    let mut prepared = Solver::new().prepare(&problem).unwrap();
    problem.set_domain("x", 0..=9).unwrap();
    assert_roots(prepared.solve(&problem).unwrap(), &[&[3f64.sqrt(), 1.0]]);
    *problem.precision_mut().x = Some(-1.0);
    assert!(prepared.solve(&problem).is_err());
    assert_roots(
        prepared.solve(&Chord { height: 0.into() }).unwrap(),
        &[&[-2.0, 0.0], &[2.0, 0.0]],
    );
}

#[test]
fn hard_and_easy_instances_side_by_side_get_the_answers_of_single_solves() {
    // They have no root, double roots, a thick one, a root at the edge, and from 4 to 637 simple ones.
    let kinds = |at: u32| match at % 7 {
        0 => wave(1.0, 2.0),
        1 => wave(1.0, 1.0),
        2 => Wave { rate: 1.into(), level: Interval::new(0.4, 0.41) },
        3 => wave(0.1, 0.0),
        4 if at < 7 => wave(200.0, 0.1),
        _ => wave(1.0 + f64::from(at) / 50.0, 0.5),
    };
    let (solver, systems) = (Solver::new(), Vec::from_iter((0..150).map(kinds)));
    let (mut prepared, mut next) = (solver.prepare(&systems[0]).unwrap(), 0);
    let check = |index: usize, report: &Report<Wave>| {
        assert_eq!(index, next);
        next += 1;
        let alone = solver.solve(&systems[index]).unwrap();
        assert_eq!(report.parameters(), alone.parameters());
        assert_eq!(report.solutions().len(), alone.solutions().len(), "{report}{alone}");
        for (a, b) in report.iter().zip(&alone) {
            assert!(
                a.status() == b.status() && !a[0].intersection(b[0]).is_empty(),
                "{report}{alone}"
            );
        }
    };
    prepared.solve_each(&systems, check).unwrap();
    assert_eq!(next, systems.len());
}

#[test]
fn an_error_comes_after_the_earlier_reports_and_leaves_nothing_behind() {
    let mut prepared = Solver::new().prepare(&wave(1.0, 0.5)).unwrap();
    let before = boxes(prepared.solve(&wave(1.0, 0.5)).unwrap());
    let systems = [wave(1.0, 0.1), wave(2.0, 0.1), wave(f64::NAN, 0.1), wave(3.0, 0.1)];
    let mut seen = Vec::new();
    let outcome = prepared.solve_each(&systems, |index, _| seen.push(index));
    assert!(matches!(outcome, Err(Error::Parameter { name, .. }) if name == "rate"));
    assert_eq!(seen, [0, 1]);
    assert!(prepared.solve(&systems[2]).is_err() && prepared.refine(&systems[2], &[1.0]).is_err());
    assert!(matches!(prepared.optimize(&systems[0]), Err(Error::NoObjective)));
    assert_eq!(boxes(prepared.solve(&wave(1.0, 0.5)).unwrap()), before);
}

#[test]
fn each_limit_counts_afresh_for_each_instance() {
    let limited = [
        (Solver::new().node_limit(100), Limit::Nodes),
        (Solver::new().solution_limit(5), Limit::Solutions),
        (Solver::new().box_limit(50), Limit::Boxes),
    ];
    for (solver, limit) in limited {
        let mut prepared = solver.prepare(&wave(0.1, 0.5)).unwrap();
        let systems = [wave(0.1, 0.5), wave(900.0, 0.5), wave(0.1, 0.5)];
        let check = |index: usize, report: &Report<Wave>| match index {
            1 => assert!(report.limit() == Some(limit) && !report.pending().is_empty(), "{report}"),
            _ => assert_roots(report, &[&[PI / 0.6]]),
        };
        prepared.solve_each(&systems, check).unwrap();
        (0..3).for_each(|index| check(index, prepared.solve(&systems[index]).unwrap()));
    }
}

#[test]
fn time_and_cancellation_stop_it() {
    let (cancel, system) = (Cancel::new(), wave(1.0, 0.5));
    let mut prepared = Solver::new().cancel_on(&cancel).prepare(&system).unwrap();
    assert!(prepared.solve(&system).unwrap().is_complete());
    cancel.cancel();
    assert_eq!(prepared.solve(&system).unwrap().limit(), Some(Limit::Cancelled));
    let mut prepared = Solver::new().time_limit(Duration::ZERO).prepare(&system).unwrap();
    assert_eq!(prepared.solve(&system).unwrap().limit(), Some(Limit::Time));
}

#[test]
fn the_observer_hears_of_each_end() {
    let ends = Arc::new(AtomicUsize::new(0));
    let heard = Arc::clone(&ends);
    let solver =
        Solver::new().observe(move |now| _ = heard.fetch_add(now.finished.into(), Relaxed));
    let systems = [wave(1.0, 0.5), wave(1.0, 1.0), wave(1.0, 2.0)];
    solver.prepare(&systems[0]).unwrap().solve_each(&systems, |_, _| ()).unwrap();
    assert_eq!(ends.load(Relaxed), 3);
}

#[test]
fn logic_integers_and_other_objectives_are_served_too() {
    let mut either = Solver::new().prepare(&Either { a: 1.into() }).unwrap();
    assert_roots(either.solve(&Either { a: 2.into() }).unwrap(), &[&[-SQRT_2], &[SQRT_2], &[4.0]]);
    assert!(either.refine(&Either { a: 2.into() }, &[1.4]).unwrap().unwrap()[0].contains(SQRT_2));

    let mut whole = Solver::new().prepare(&Whole { a: 1.into() }).unwrap();
    assert_roots(whole.solve(&Whole { a: 4.into() }).unwrap(), &[&[2.0, SQRT_2]]);
    assert!(
        whole.refine(&Whole { a: 4.into() }, &[2.0, 1.0]).unwrap().unwrap()[1].contains(SQRT_2)
    );

    let mut bowl = Solver::new().prepare(&Bowl { a: 0.into() }).unwrap();
    let optimum = bowl.optimize(&Bowl { a: 3.into() }).unwrap();
    assert!(optimum.value().contains(1.0) && (optimum.best().unwrap()[0].mid() - 3.0).abs() < 1e-2);
}

#[test]
fn refine_proves_the_root_near_its_guess() {
    let system = Chord { height: 1.into() };
    let mut prepared = Solver::new().prepare(&system).unwrap();
    for sign in [-1.0, 1.0] {
        let root = prepared.refine(&system, &[1.5 * sign, 0.7]).unwrap().unwrap();
        assert!(
            root.status() == Status::Unique
                && root[0].contains(sign * 3f64.sqrt())
                && root[0].wid() < 1e-14
        );
    }
    assert!(prepared.refine(&Chord { height: 3.into() }, &[1.0, 1.0]).unwrap().is_none());
    for guess in [&[1.0][..], &[1.0, f64::NAN]] {
        assert!(matches!(prepared.refine(&system, guess), Err(Error::Guess { .. })));
    }
    let outside = Reach { most: 1.into() };
    assert!(Solver::new().prepare(&outside).unwrap().refine(&outside, &[1.4]).unwrap().is_none());
}

#[test]
fn an_objective_that_is_a_variable_finds_the_first_root_or_the_last() {
    let mut entries = Solver::new().prepare(&Entry { height: 0.into() }).unwrap();
    let mut exits = Solver::new().prepare(&Exit { height: 0.into() }).unwrap();
    for height in [0.5, 2.0, 0.999] {
        let half = (Interval::point(1.0) - Interval::point(height).sqr()).sqrt();
        let first = entries.optimize(&Entry { height: height.into() }).unwrap().clone();
        let last = exits.optimize(&Exit { height: height.into() }).unwrap();
        for (value, outcome, root) in [
            (first.value(), first.outcome(), 3.0 - half),
            (last.value(), last.outcome(), 3.0 + half),
        ] {
            assert_eq!(outcome, if height < 1.0 { Outcome::Optimal } else { Outcome::Infeasible });
            assert_eq!(value.intersection(root).is_empty(), height > 1.0);
        }
        assert_eq!(first.best().is_some(), height < 1.0);
    }
}

#[test]
fn a_contact_that_cannot_be_proved_ends_with_the_lower_bound() {
    let solver = Solver::new().gap(1e-6).node_limit(100_000);
    let graze = Entry { height: 1.into() };
    let optimum = solver.prepare(&graze).unwrap().optimize(&graze).unwrap().clone();
    assert!(
        optimum.limit().is_none() && (3.0 - 1e-5..=3.0).contains(&optimum.value().inf()),
        "{optimum}"
    );

    // The point slides along the segment's own line, and reaches it at a third of the time.
    let tenth = Interval::point(1.0) / 10.0;
    let slide = Impact { from: [(-1).into(), -tenth], by: [3.into(), tenth * 3.0] };
    let optimum = solver.optimize(&slide).unwrap();
    assert!(
        optimum.limit().is_none()
            && (1.0 / 3.0 - 1e-5..=1.0 / 3.0).contains(&optimum.value().inf()),
        "{optimum}"
    );
    assert_eq!(optimum.outcome(), Outcome::Unproved);
}

#[cfg(feature = "load")]
#[test]
fn it_follows_a_change_of_model() {
    let [square, cube] = ["x^2 == 2;", "x^3 == 8;"]
        .map(|text| icp::Model::parse(&format!("var x in 0..=9; {text}")).unwrap());
    let mut prepared = Solver::new().prepare(&square).unwrap();
    let models = [cube.clone(), square, cube];
    let check = |index: usize, report: &Report<icp::Model>| {
        assert_roots(report, &[&[[2.0, SQRT_2][index % 2]]])
    };
    prepared.solve_each(&models, check).unwrap();
}

#[test]
fn intervals_add_up_and_come_from_single_floats() {
    let tenths = [Interval::from(0.1_f32); 8];
    assert_eq!(tenths.iter().sum::<Interval>(), tenths.into_iter().sum());
    assert!(
        tenths.iter().sum::<Interval>().contains(8.0 * f64::from(0.1_f32))
            && tenths[0].wid() == 0.0
    );
}

#[test]
fn a_tail_or_an_overflow_is_no_contact() {
    icp::constraints! {
        system Beyond { var t in ..; minimize t; (t * 1e-300 + 1e10) * (t - 1) == 0; }
        system Overtaken { var x in 0..; maximize x; (x - 2)^2 - exp(x) == 3; }
    }
    assert_eq!(Solver::new().gap(0.0).optimize(&Beyond).unwrap().value().inf(), f64::NEG_INFINITY);
    assert_eq!(Solver::new().optimize(&Overtaken).unwrap().outcome(), Outcome::Optimal);
}

#[test]
fn a_contact_on_an_edge_is_proved_where_it_is_exact() {
    icp::constraints! {
        system Edge { var x in 0..=4; var y in ..; maximize x; exp(x) == y^3; y == y^3; }
    }
    let optimum = Solver::new().optimize(&Edge).unwrap();
    assert!(optimum.outcome() == Outcome::Optimal && optimum.value().contains(0.0), "{optimum}");
}

#[test]
fn a_tiny_root_is_refined_at_its_own_size() {
    icp::constraints! { system Tiny { var x in -3..=3; 2 * x + PI * x == x * x + 1e-35; } }
    let report = Solver::new().solve(&Tiny).unwrap();
    assert!((report.solutions()[0][0] * (2.0 + PI) - 1e-35).mag() < 1e-48, "{report}");
}
