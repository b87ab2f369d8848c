//! A stopped search goes on to the answer of an uninterrupted one.

use crate::systems::{Clusters, Crossing, Lattice, Mixed, assert_same_roots, disc, reloaded};
use icp::{Error, Problem, Report, Solver, Status, System};

fn in_steps<S: System>(system: &S, solver: &Solver) -> Report<S> {
    let mut report = solver.solve(system).unwrap();
    for _ in 0..10_000 {
        if report.is_complete() {
            break;
        }
        report = solver.resume(system, &reloaded(report)).unwrap();
    }
    report
}

fn check<S: System>(system: &S, roots: usize) {
    let whole = Solver::new().solve(system).unwrap();
    assert_eq!(whole.solutions().len(), roots, "{whole}");
    let solvers = [1, 2, 7].map(|nodes| Solver::new().node_limit(nodes));
    for solver in
        solvers.iter().chain(&[Solver::new().box_limit(1), Solver::new().solution_limit(1)])
    {
        assert_same_roots(&in_steps(system, solver), &whole);
    }
}

#[test]
fn simple_roots_survive_many_stops() {
    check(&Crossing, 2);
    check(&Lattice, 49);
}

#[test]
fn clusters_survive_many_stops() {
    check(&Clusters, 6);
}

#[test]
fn integer_solutions_survive_many_stops() {
    check(&Mixed, 24);
}

#[test]
fn a_paving_in_steps_brackets_the_area() {
    let report = in_steps(&disc(1.0), &Solver::new().precision(0.05).node_limit(20));
    let area = |only: fn(Status) -> bool| -> f64 {
        let boxes = report.solutions().iter().filter(|x| only(x.status()));
        boxes.map(|x| x[0].wid() * x[1].wid()).sum()
    };
    let (inner, outer) = (area(|status| status == Status::Inner), area(|_| true));
    assert!(inner < std::f64::consts::PI && std::f64::consts::PI < outer && outer - inner < 0.5);
}

#[test]
fn an_abandoned_iterator_can_be_resumed() {
    let mut solutions = Solver::new().solutions(&Lattice).unwrap();
    assert_eq!(solutions.by_ref().take(5).count(), 5);
    let stopped = reloaded(solutions.into_report());
    let report = Solver::new().resume(&Lattice, &stopped).unwrap();
    assert_same_roots(&report, &Solver::new().solve(&Lattice).unwrap());
    assert!(report.stats().nodes > stopped.stats().nodes);
}

#[test]
fn other_parameters_or_domains_are_refused() {
    let stopped = reloaded(Solver::new().node_limit(3).solve(&disc(1.0)).unwrap());
    assert_eq!(stopped.parameters(), [1.0.into()]);
    assert_eq!(Solver::new().resume(&disc(1_f64.next_up()), &stopped), Err(Error::OtherProblem));
    let mut narrower = Problem::new(&disc(1.0)).unwrap();
    *narrower.domain_mut().x = (0.0..=2.0).into();
    assert_eq!(Solver::new().resume(&narrower, &stopped), Err(Error::OtherProblem));
}
