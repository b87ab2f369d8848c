//! Limits, cancellation, the iterator, precisions and bad input.

use crate::support::covers;
use icp::{Cancel, Interval, Limit, Parts, Problem, Propagation, Report, Solver, Status, System};
use std::f64::consts::PI;
use std::time::Duration;

icp::constraints! {
    /// Its roots are the 400 pairs of odd multiples of π/2.
    system Lattice { var x in 0..=63; var y in 0..=63; cos(x) == 0; cos(y) == 0; }
    system Circle { var x in -2..=2; var y in -2..=2; x^2 + y^2 == 1; }
    system Scaled { param p[2]; var x in 0..=p[0]; x == p[1]; }
}

fn assert_stopped(report: &Report<Lattice>, limit: Limit) {
    assert_eq!((report.limit(), report.is_complete()), (Some(limit), false));
    let root = |k: i32| (f64::from(k) + 0.5) * PI;
    assert!((0..400).all(|k| covers(report, &[root(k / 20), root(k % 20)], 1e-13)));
}

#[test]
fn each_limit_is_named_and_keeps_every_root() {
    let by_nodes = Solver::new().node_limit(50).solve(&Lattice).unwrap();
    assert_stopped(&by_nodes, Limit::Nodes);
    assert_eq!(by_nodes.stats().nodes, 50);

    let by_solutions = Solver::new().solution_limit(3).solve(&Lattice).unwrap();
    assert_stopped(&by_solutions, Limit::Solutions);
    assert_eq!(by_solutions.solutions().len(), 3);

    assert_stopped(&Solver::new().box_limit(10).solve(&Lattice).unwrap(), Limit::Boxes);
    assert_stopped(&Solver::new().time_limit(Duration::ZERO).solve(&Lattice).unwrap(), Limit::Time);

    let whole = Solver::new().time_limit(Duration::MAX).solve(&Lattice).unwrap();
    assert_eq!((whole.limit(), whole.solutions().len()), (None, 400));
}

#[cfg(not(target_family = "wasm"))]
#[test]
fn another_thread_can_cancel_an_endless_search() {
    let (cancel, (started, wait)) = (Cancel::new(), std::sync::mpsc::channel());
    let solver = Solver::new().precision(0.0).box_limit(usize::MAX).cancel_on(&cancel);
    let solver = solver.observe(move |_| started.send(()).unwrap());
    let report = std::thread::scope(|scope| {
        let search = scope.spawn(|| solver.solve(&Circle).unwrap());
        wait.recv().unwrap();
        cancel.cancel();
        search.join().unwrap()
    });
    assert_eq!(report.limit(), Some(Limit::Cancelled));
    assert!((0..100).map(f64::from).all(|t| covers(&report, &[t.cos(), t.sin()], 1e-13)));
}

/// A contractor that cancels the search, and then runs the real one.
#[derive(Clone)]
struct CancelFirst(Cancel);

impl icp::contractor::Contractor for CancelFirst {
    fn contract(
        &mut self,
        _: &mut icp::contractor::Region,
    ) -> Result<(), icp::contractor::Infeasible> {
        self.0.cancel();
        Ok(())
    }
}

#[test]
fn a_limit_is_honoured_inside_a_propagation() {
    use icp::contractor::{Auto, Bc3, BcPhi, Contractor};
    icp::constraints! {
        /// One propagation solves it, given time.
        system Chain { var x[2000] in -1e8..=1e8; for k in 0..2000 { x[k] * (2 + x[k]^2) == 1 + x[(k + 1) % 2000] / 2; } }
    }
    fn check(contractor: impl Contractor + Clone + Send + 'static) {
        let cancel = Cancel::new();
        let solver = Solver::new().cancel_on(&cancel);
        let report = solver.solve_with(&Chain, CancelFirst(cancel).then(contractor)).unwrap();
        assert_eq!((report.limit(), report.stats().nodes), (Some(Limit::Cancelled), 1));
        assert!(report.pending()[0].iter().any(|x| x.wid() > 1.0));
        assert!(report.pending()[0].iter().all(|x| x.inf() < 0.56 && x.sup() > 0.55));
    }
    let problem = Problem::new(&Chain).unwrap();
    check(Auto::new(&problem));
    check(Bc3::new(&problem));
    check(BcPhi::new(&problem));
}

#[test]
fn the_iterator_does_only_the_work_asked_of_it() {
    let mut solutions = Solver::new().solutions(&Lattice).unwrap();
    assert!(solutions.by_ref().take(2).all(|root| root.status() == Status::Unique));
    let report = solutions.into_report();
    assert_stopped(&report, Limit::Cancelled);
    assert_eq!(report.solutions().len(), 2);
    assert!(report.stats().nodes < 30, "{:?}", report.stats());
    assert_eq!(Solver::new().solutions(&Lattice).unwrap().count(), 400);
}

#[test]
fn the_iterator_gives_each_root_and_cluster_once() {
    icp::constraints! { system S { var x in -4..=4; x * (x^2 - 4) * (sin(x - 3) - x + 3) == 0; } }
    let mut roots =
        Vec::from_iter(Solver::new().solutions(&S).unwrap().map(|found| found[0].mid().round()));
    roots.sort_by(f64::total_cmp);
    assert_eq!(roots, [-2.0, 0.0, 2.0, 3.0]);
}

#[test]
fn curves_and_regions_stop_by_default_and_stay_covered() {
    icp::constraints! {
        system Cross { var x in -1..=1; var y in -1..=1; x * y == 0; }
        system Hyperbola { var x in -1..=1; var y in -1..=1; x * y == 0.2; }
        system Twice { var x in -1..=1; var y in -1..=1; x + y == 0; x + y == 0; }
        system Disc { var x in -2..=2; var y in -2..=2; x^2 + y^2 <= 1; }
    }
    fn check<S: System>(system: &S, point: fn(f64) -> [f64; 2]) {
        let report = Solver::new().solve(system).unwrap();
        assert_eq!(report.limit(), Some(Limit::Boxes));
        assert!(report.to_string().contains("coarser precision"));
        assert!(report.solutions().len() + report.pending().len() < 251_000);
        assert!((-8..=8).all(|step| covers(&report, &point(f64::from(step) / 8.0), 1e-13)));
    }
    // Its two lines are exactly floats, so they can be proved whole.
    let cross = Solver::new().solve(&Cross).unwrap();
    assert!(cross.is_complete() && cross.solutions().len() < 1000);
    assert!(
        [-1.0, -0.3, 0.0, 1e-9, 0.7]
            .into_iter()
            .all(|t| covers(&cross, &[t, 0.0], 1e-13) && covers(&cross, &[0.0, t], 1e-13))
    );
    check(&Hyperbola, |t| [0.6 + 0.4 * t, 0.2 / (0.6 + 0.4 * t)]);
    check(&Twice, |t| [t, -t]);
    check(&Disc, |t| [t.cos() * t, t.sin()]);
}

#[test]
fn precision_is_absolute_relative_or_for_one_variable() {
    icp::constraints! { system Line { var x in 1..=1000; var y in 1..=1000; x == y; } }
    let widths = |report: Report<Line>| {
        Vec::from_iter(report.solutions().iter().map(|found| (found[0].mid(), found[0].wid())))
    };

    let absolute = widths(Solver::new().precision(10.0).solve(&Line).unwrap());
    assert!(absolute.iter().all(|&(_, width)| (4.0..=10.0).contains(&width)));
    let relative = widths(Solver::new().relative_precision(0.1).solve(&Line).unwrap());
    assert!(relative.iter().all(|&(mid, width)| (0.03 * mid..=0.1 * mid).contains(&width)));

    let mut problem = Problem::new(&Line).unwrap();
    *problem.precision_mut().y = Some(1.0);
    assert!(
        widths(Solver::new().precision(10.0).solve(&problem).unwrap())
            .iter()
            .all(|&(_, width)| (0.4..=1.0).contains(&width))
    );
}

#[test]
fn three_parts_find_the_same_roots_with_fewer_splits() {
    let [two, three] = [Parts::Two, Parts::Three].map(|parts| {
        Solver::new().propagation(Propagation::BcPhi).parts(parts).solve(&Lattice).unwrap()
    });
    assert_eq!((two.solutions().len(), three.solutions().len()), (400, 400));
    assert_eq!(three.stats().nodes, 3 * three.stats().splits + 1);
    assert!(three.stats().splits < two.stats().splits);
}

#[test]
fn a_curve_takes_no_more_boxes_than_the_precision_needs() {
    icp::constraints! { system Diagonal { var x in 0..=5; var y in 0..=5; x == y; } }
    let report = Solver::new().precision(1.01).solve(&Diagonal).unwrap();
    assert_eq!(report.solutions().len(), 5, "{report}");
    assert!(report.solutions().iter().all(|found| found.iter().all(|x| x.wid() <= 1.01)));
}

#[test]
fn a_domain_can_be_narrowed_or_widened() {
    let mut problem = Problem::new(&Lattice).unwrap();
    *problem.domain_mut().x = (-4.0..=4.0).into();
    *problem.domain_mut().y = (1.0..=2.0).into();
    let report = Solver::new().solve(&problem).unwrap();
    assert_eq!(
        Vec::from_iter(report.solutions().iter().map(|root| root.vars().x.mid().round())),
        [-2.0, 2.0]
    );
}

#[test]
fn bad_input_is_an_error_that_names_it() {
    fn message<P: icp::Solvable>(solver: Solver, problem: &P) -> String {
        solver.solve(problem).unwrap_err().to_string()
    }
    // R marks a missing value with this signalling NaN, which `min` and `max` do not skip on AArch64.
    let missing = f64::from_bits(0x7ff0_0000_0000_07a2);
    for bad in [f64::NAN, missing, -1.0, f64::INFINITY] {
        assert!(message(Solver::new().precision(bad), &Circle).starts_with("the precision is"));
        assert!(
            message(Solver::new().relative_precision(bad), &Circle)
                .starts_with("the relative precision is")
        );
        assert!(
            message(Solver::new().propagation(Propagation::BcFixed(bad)), &Circle)
                .contains("BcFixed")
        );
        let mut problem = Problem::new(&Circle).unwrap();
        *problem.precision_mut().y = Some(bad);
        assert!(message(Solver::new(), &problem).starts_with("the precision of `y` is"));
    }
    for empty in [f64::NAN.into(), missing.into(), f64::INFINITY.into(), Interval::new(2.0, 1.0)] {
        assert!(
            message(Solver::new(), &Scaled { p: [1.into(), empty] })
                .starts_with("parameter `p[1]` is empty")
        );
    }
    assert!(
        message(Solver::new(), &Scaled { p: [(-1).into(), 0.into()] })
            .starts_with("the domain of `x` is empty")
    );
}
