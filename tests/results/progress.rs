//! The observer, and the bar built on it.

use crate::systems::{Lattice, disc};
use icp::{Cancel, Limit, Progress, Solver};
use std::sync::{Arc, Mutex};

fn recorded(solver: Solver) -> (Solver, Arc<Mutex<Vec<Progress>>>) {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&calls);
    (solver.observe(move |progress| log.lock().unwrap().push(*progress)), calls)
}

#[test]
fn each_solve_ends_with_one_final_call() {
    let (solver, calls) = recorded(Solver::new());
    for _ in 0..2 {
        let report = solver.solve(&Lattice).unwrap();
        let mut calls = std::mem::take(&mut *calls.lock().unwrap());
        let last = calls.pop().unwrap();
        assert!(last.finished && calls.iter().all(|call| !call.finished));
        assert_eq!((last.explored, last.nodes, last.solutions), (1.0, report.stats().nodes, 49));
    }
}

#[test]
fn a_stopped_search_is_not_wholly_explored() {
    let (solver, calls) = recorded(Solver::new().node_limit(30));
    solver.solve(&Lattice).unwrap();
    let last = *calls.lock().unwrap().last().unwrap();
    assert!(last.finished && last.nodes == 30 && 0.0 < last.explored && last.explored < 1.0);
}

#[test]
fn progress_only_rises_and_an_observer_can_cancel() {
    let (cancel, calls) = (Cancel::new(), Arc::new(Mutex::new(Vec::new())));
    let (switch, log) = (cancel.clone(), Arc::clone(&calls));
    // This paving has no end in reach, so the third call comes however fast the machine is.
    let solver = Solver::new().precision(0.0).box_limit(usize::MAX).cancel_on(&cancel);
    let solver = solver.observe(move |progress| {
        let mut log = log.lock().unwrap();
        log.push(*progress);
        if log.len() == 3 {
            switch.cancel();
        }
    });
    assert_eq!(solver.solve(&disc(1.0)).unwrap().limit(), Some(Limit::Cancelled));
    let calls = calls.lock().unwrap();
    assert!(calls.len() > 3);
    for [a, b] in calls.array_windows() {
        assert!(a.explored <= b.explored && a.nodes <= b.nodes && a.solutions <= b.solutions);
        assert!(a.elapsed <= b.elapsed && !a.finished);
    }
}

#[cfg(feature = "indicatif")]
#[test]
fn the_bar_is_quiet_in_a_pipe_and_serves_many_solves() {
    #[cfg(not(target_family = "wasm"))]
    if crate::child::task().is_none() {
        let test = "progress::the_bar_is_quiet_in_a_pipe_and_serves_many_solves";
        assert_eq!(String::from_utf8_lossy(&crate::child::run(test, "solve").stderr), "");
        return;
    }
    // Long enough for the bar to be updated.
    let limit = std::time::Duration::from_millis(150);
    let solver = Solver::new().box_limit(usize::MAX).time_limit(limit).progress_bar();
    for _ in 0..2 {
        assert_eq!(solver.solve(&disc(1.0)).unwrap().limit(), Some(Limit::Time));
    }
}
