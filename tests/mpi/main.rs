//! Searches on several ranks under `mpirun`.

mod launcher;

use icp::mpi::topology::SimpleCommunicator;
use icp::mpi::traits::*;
use icp::mpi::{self, Threading};
use icp::{Interval, Loader, Model, Solver};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Defines a test that starts itself again on so many ranks, each of which runs the body.
macro_rules! on_ranks {
    (fn $name:ident($world:ident: $ranks:literal) $body:block) => {
        #[test]
        fn $name() {
            crate::launch(concat!(module_path!(), "::", stringify!($name)), $ranks, |$world| $body);
        }
    };
}

mod failures;
mod optimizing;
mod solving;

const FINISHED: &str = "this rank has finished";

fn launch(path: &str, ranks: usize, body: fn(&SimpleCommunicator)) {
    if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
        let world = universe.world();
        if catch_unwind(AssertUnwindSafe(|| body(&world))).is_err() {
            world.abort(1);
        }
        return println!("{FINISHED}");
    }
    let mut job = launcher::mpirun();
    job.args(["-n", &ranks.to_string()]).arg(std::env::current_exe().unwrap());
    job.args([path.split_once("::").unwrap().1, "--exact", "--nocapture", "--test-threads=1"]);
    let output = job.env("RAYON_NUM_THREADS", "2").output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && out.matches(FINISHED).count() == ranks, "{out}\n{err}");
}

/// Its 5 equations take some thousands of nodes.
fn waves() -> Model {
    Loader::new().set("N", 5).set("HEIGHT", 0.25).parse(include_str!("waves.icp")).unwrap()
}

fn ridges() -> Model {
    Loader::new().set("N", 5).parse(include_str!("ridges.icp")).unwrap()
}

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.intersection(b).is_empty())
}

/// Gives every rank the word of rank 0.
fn as_root_says(world: &SimpleCommunicator, mut word: bool) -> bool {
    world.process_at_rank(0).broadcast_into(&mut word);
    word
}

/// A solver, and the nodes that it last saw.
fn counting() -> (Solver, Arc<AtomicU64>) {
    let nodes = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&nodes);
    (Solver::new().observe(move |progress| seen.store(progress.nodes, Ordering::Relaxed)), nodes)
}
