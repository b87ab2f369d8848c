//! Searches on MPI: the speed of two ranks, and the balance of sixteen.
//!
//! It starts its own jobs. An argument `speed` or `balance` picks one of the two.

#[path = "../tests/mpi/launcher.rs"]
mod launcher;

use icp::mpi::traits::*;
use icp::mpi::{self, Threading};
use icp::{Loader, Model, Solver};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

const TASKS: [&str; 2] = ["solve", "optimize"];

fn model(task: &str) -> Model {
    let (loader, text) = match task {
        "solve" => {
            (Loader::new().set("N", 8).set("HEIGHT", 1.25), include_str!("../tests/mpi/waves.icp"))
        }
        _ => (Loader::new().set("N", 8), include_str!("../tests/mpi/ridges.icp")),
    };
    loader.parse(text).unwrap()
}

/// One rank of a job. The first prints the seconds, the answer, and the nodes of each rank.
fn take_part(task: &str) {
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
    let (world, model, nodes) = (universe.world(), model(task), Arc::new(AtomicU64::new(0)));
    let seen = Arc::clone(&nodes);
    let solver =
        Solver::new().observe(move |progress| seen.store(progress.nodes, Ordering::Relaxed));
    let start = Instant::now();
    let answer = if task == "solve" {
        let report = solver.solve_on(&world, &model).unwrap();
        report.map(|x| (x.is_complete(), format!("{} boxes", x.solutions().len())))
    } else {
        let optimum = solver.optimize_on(&world, &model).unwrap();
        optimum.map(|x| (x.is_complete(), format!("optimum {:.4}", x.value().sup())))
    };
    let (seconds, mut each) = (start.elapsed().as_secs_f64(), vec![0_u64; world.size() as usize]);
    world.all_gather_into(&nodes.load(Ordering::Relaxed), &mut each[..]);
    if let Some((is_complete, answer)) = answer {
        assert!(is_complete);
        // The observer of rank 0 sees the nodes of all.
        each[0] -= each[1..].iter().sum::<u64>();
        println!("{seconds}\n{answer}");
        each.iter().for_each(|nodes| println!("{nodes}"));
    }
}

struct Job {
    seconds: f64,
    answer: String,
    nodes: Vec<usize>,
}

fn run(task: &str, ranks: usize) -> Job {
    let mut job = launcher::mpirun();
    job.args(["-n", &ranks.to_string()]).arg(std::env::current_exe().unwrap()).arg(task);
    let output = job.env("RAYON_NUM_THREADS", "1").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = Vec::from_iter(text.lines());
    let nodes = lines[2..].iter().map(|line| line.parse().unwrap()).collect();
    Job { seconds: lines[0].parse().unwrap(), answer: lines[1].to_owned(), nodes }
}

fn spread(nodes: &[usize]) -> String {
    let (total, least, most) =
        (nodes.iter().sum::<usize>(), nodes.iter().min(), nodes.iter().max());
    format!("{total} nodes, from {} to {} a rank", least.unwrap(), most.unwrap())
}

fn speed() {
    for task in TASKS {
        let [one, two] = [1, 2].map(|ranks| run(task, ranks));
        assert_eq!(one.answer, two.answer);
        println!("{task}, 1 rank: {:.1} s, {} nodes, {}", one.seconds, one.nodes[0], one.answer);
        let ratio = one.seconds / two.seconds;
        println!("{task}, 2 ranks: {:.1} s, {}, {ratio:.2}×", two.seconds, spread(&two.nodes));
    }
}

fn balance() {
    for task in TASKS {
        let job = run(task, 16);
        println!("{task}, 16 ranks: {}, {}", spread(&job.nodes), job.answer);
    }
}

fn main() {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    if TASKS.contains(&&*word) {
        return take_part(&word);
    }
    let parts: [(&str, fn()); 2] = [("speed", speed), ("balance", balance)];
    parts.iter().filter(|(name, _)| name.contains(&word)).for_each(|(_, part)| part());
}
