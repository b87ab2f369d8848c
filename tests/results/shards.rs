//! Shards solved apart merge to the answer of one search.

use crate::systems::{Clusters, Crossing, Lattice, Mixed, Triangle, assert_same_roots, disc};
use icp::{Error, Limit, Problem, Report, Solvable, Solver, Status, System};

fn deal<P: Solvable>(problem: &P, nodes: u64, count: usize) -> Vec<Report<P::System>> {
    Solver::new().node_limit(nodes).solve(problem).unwrap().shards(count).unwrap()
}

fn finish<P: Solvable>(problem: &P, shards: &[Report<P::System>]) -> Vec<Report<P::System>> {
    shards.iter().map(|shard| Solver::new().resume(problem, shard).unwrap()).collect()
}

fn check<P: Solvable>(problem: &P) {
    let whole = Solver::new().solve(problem).unwrap();
    for (nodes, count) in [(0, 1), (0, 2), (0, 7), (0, 40), (3, 3), (20, 5), (100_000, 2)] {
        let mut shards = finish(problem, &deal(problem, nodes, count));
        let merged = Report::merge(&shards).unwrap();
        assert_same_roots(&merged, &whole);
        assert!(!merged.is_shard());
        shards.reverse();
        assert_eq!(Report::merge(&shards).unwrap(), merged);
    }
}

#[test]
fn roots_on_cuts_are_listed_once() {
    check(&Lattice);
    let mut halves_at_roots = Problem::new(&Lattice).unwrap();
    *halves_at_roots.domain_mut().x = (-4.0..=4.0).into();
    check(&halves_at_roots);
}

#[test]
fn clusters_across_cuts_are_joined() {
    check(&Clusters);
}

#[test]
fn integer_solutions_are_listed_once() {
    check(&Mixed);
    for count in [1, 3, 30] {
        let merged = Report::merge(&finish(&Triangle, &deal(&Triangle, 0, count))).unwrap();
        for (m, n) in (0..=6).flat_map(|m| (0..=6).map(move |n| (f64::from(m), f64::from(n)))) {
            let holders =
                merged.solutions().iter().filter(|x| x[0].contains(m) && x[1].contains(n));
            assert_eq!(holders.count(), usize::from(m + n <= 6.0), "({m}, {n}) in {merged:#}");
        }
    }
}

#[test]
fn an_unbounded_domain_can_be_dealt() {
    let mut problem = Problem::new(&Crossing).unwrap();
    let domain = problem.domain_mut();
    (*domain.x, *domain.y) = ((..).into(), (..).into());
    check(&problem);
}

#[test]
fn unfinished_and_nested_shards_merge() {
    let mut shards = deal(&Lattice, 5, 3);
    shards[1] = Report::merge(&finish(&Lattice, &shards[1].shards(4).unwrap())).unwrap();
    assert!(shards[1].is_shard() && shards[1].is_complete());
    let merged = Report::merge(&shards).unwrap();
    assert_eq!(merged.limit(), Some(Limit::Nodes));
    let resumed = Solver::new().resume(&Lattice, &merged).unwrap();
    assert_same_roots(&resumed, &Solver::new().solve(&Lattice).unwrap());
    assert!(resumed.solutions().iter().all(|root| root.status() == Status::Unique));
}

#[test]
fn only_a_full_set_of_shards_merges() {
    fn refusal<S: System>(shards: &[&Report<S>]) -> String {
        let shards: Vec<_> = shards.iter().copied().cloned().collect();
        Report::merge(&shards).unwrap_err().to_string()
    }
    let (shards, later) = (deal(&Lattice, 0, 2), deal(&Lattice, 9, 2));
    let whole = Solver::new().solve(&Lattice).unwrap();
    let cases = [
        (refusal::<Lattice>(&[]), "there are none"),
        (refusal(&[&shards[1]]), "shard 0 of 0..2 is missing"),
        (refusal(&[&shards[0], &shards[1], &shards[1]]), "shard 1 of 0..2 is there twice"),
        (refusal(&[&shards[0], &later[1]]), "not dealt from the same report"),
        (refusal(&[&shards[0], &whole]), "not a shard"),
        (refusal(&[&deal(&disc(1.0), 0, 2)[0], &deal(&disc(2.0), 0, 2)[1]]), "other parameters"),
    ];
    for (message, expected) in cases {
        assert!(message.contains(expected), "{message}");
    }
    assert!(matches!(whole.shards(0), Err(Error::Setting { .. })));
}

#[cfg(feature = "serde")]
#[cfg(not(target_family = "wasm"))]
#[test]
fn separate_processes_merge_to_the_same_roots() {
    use std::{fs, path::Path};

    fn read<S: System>(path: &Path) -> Report<S> {
        serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
    }

    fn write<S: System>(path: &Path, report: &Report<S>) {
        fs::write(path, serde_json::to_vec(report).unwrap()).unwrap();
    }

    /// A child finishes the file it is given, if that is named after its system.
    fn share_out<S: System>(name: &str, system: &S) {
        if let Some(task) = crate::child::task() {
            if task.ends_with(&format!("{name}.json")) {
                write(task.as_ref(), &Solver::new().resume(system, &read(task.as_ref())).unwrap());
            }
            return;
        }
        let file = format!("{}-{name}.json", std::process::id());
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
        let finish = |shard: &Report<S>| {
            write(&path, shard);
            let test = "shards::separate_processes_merge_to_the_same_roots";
            crate::child::run(test, path.to_str().unwrap());
            read(&path)
        };
        let shards: Vec<_> = deal(system, 1, 3).iter().map(finish).collect();
        fs::remove_file(&path).unwrap();
        assert_same_roots(&Report::merge(&shards).unwrap(), &Solver::new().solve(system).unwrap());
    }

    share_out("lattice", &Lattice);
    share_out("clusters", &Clusters);
    share_out("mixed", &Mixed);
}
