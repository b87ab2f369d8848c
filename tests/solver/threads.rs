//! Threads change the time and nothing else.

use icp::contractor::{Auto, Contractor, Infeasible, Region};
use icp::{Problem, Propagation, Report, Solver, Status, System};
use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

icp::constraints! {
    /// Many of its roots share coordinates, and some lie on cuts.
    system Many { var x[3] in -16..=16; for i in 0..3 { sin(x[i]) * (2 + cos(x[(i + 1) % 3])) == 0; } }

    system Dense { var x[48] in -1..=1; for i in 0..48 { x[i] + sum(j in 0..48, x[j]^3 / (60 + i + j)) == 0.5; } }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn solve_on<S: System + Sync>(threads: usize, solver: &Solver, system: &S) -> Report<S> {
    on_threads(threads, || solver.solve(system).unwrap())
}

#[test]
fn any_number_of_threads_gives_the_same_roots_in_the_same_order() {
    let alone = solve_on(1, &Solver::new(), &Many);
    assert_eq!(alone.solutions().len(), 11 * 11 * 11);
    assert_eq!(alone.solutions(), solve_on(1, &Solver::new(), &Many).solutions());
    for threads in [2, 5] {
        let shared = solve_on(threads, &Solver::new(), &Many);
        assert_eq!(shared.solutions().len(), alone.solutions().len());
        for (a, b) in alone.solutions().iter().zip(shared.solutions()) {
            assert_eq!((a.status(), b.status()), (Status::Unique, Status::Unique));
            assert!(a.iter().zip(b.iter()).all(|(a, &b)| !a.intersection(b).is_empty()));
        }
    }
}

#[test]
fn a_limit_among_threads_loses_nothing() {
    let stopped = solve_on(4, &Solver::new().box_limit(900), &Many);
    assert!(!stopped.is_complete());
    assert_eq!(Solver::new().resume(&Many, &stopped).unwrap().solutions().len(), 11 * 11 * 11);
}

#[test]
fn the_parallel_selection_gives_the_same_bits() {
    let solver = Solver::new().propagation(Propagation::BcPhi);
    let (alone, shared) = (solve_on(1, &solver, &Dense), solve_on(3, &solver, &Dense));
    assert_eq!(alone.solutions().len(), 1);
    assert_eq!(
        (alone.solutions(), alone.stats().evaluations),
        (shared.solutions(), shared.stats().evaluations)
    );
}

/// Notes the size of the pool that it runs in.
#[derive(Clone)]
struct Witness(Arc<Mutex<HashSet<usize>>>);

impl Contractor for Witness {
    fn contract(&mut self, _: &mut Region) -> Result<(), Infeasible> {
        self.0.lock().unwrap().insert(rayon::current_num_threads());
        Ok(())
    }
}

#[test]
fn the_search_stays_in_the_callers_pool() {
    let (problem, witness) = (Problem::new(&Many).unwrap(), Witness(Arc::default()));
    on_threads(7, || {
        Solver::new().solve_with(&problem, witness.clone().then(Auto::new(&problem))).unwrap()
    });
    assert_eq!(*witness.0.lock().unwrap(), HashSet::from([7]));
}

/// Every thread of the pool waits until the solve is over, so it would hang if it needed one.
#[test]
fn a_solve_does_not_wait_for_a_busy_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let (held, released) = (Barrier::new(3), Barrier::new(3));
    let roots = pool.broadcast(|context| {
        held.wait();
        let roots = (context.index() == 0).then(|| Solver::new().solve(&Many).unwrap());
        released.wait();
        roots.map(|report| report.solutions().len())
    });
    assert_eq!(roots[0], Some(11 * 11 * 11));
}

/// While it waits on the other pool, its own thread may take up the other solve.
#[test]
fn an_observer_may_wait_on_another_pool() {
    let other = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let solver = Solver::new().observe(move |_| {
        other.install(|| std::thread::sleep(Duration::from_millis(5)));
    });
    let solve = || solver.solve(&Many).unwrap().solutions().len();
    for threads in [1, 2, 4] {
        assert_eq!(on_threads(threads, || rayon::join(solve, solve)), (1331, 1331));
    }
}

/// Panics on one call, of all those on all threads.
#[derive(Clone)]
struct Fragile(Arc<AtomicU64>);

impl Contractor for Fragile {
    fn contract(&mut self, _: &mut Region) -> Result<(), Infeasible> {
        assert!(self.0.fetch_add(1, Ordering::Relaxed) != 20_000, "the contractor's own panic");
        Ok(())
    }
}

/// Nothing else would ever end this search.
#[test]
#[should_panic(expected = "the contractor's own panic")]
fn a_panic_in_a_contractor_ends_the_search_on_every_thread() {
    let endless = Solver::new().box_limit(usize::MAX).stall_limit(u64::MAX);
    on_threads(4, || endless.solve_with(&Many, Fragile(Arc::default())).unwrap());
}
