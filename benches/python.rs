//! What a solve of a loaded model costs in Python, beyond what it does in Rust.
//!
//! `PYTHON` names an interpreter that has the package, such as `target/wheel-test/bin/python`.

use icp::{Model, Solver};
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

const MODELS: [(&str, &str); 3] = [
    ("a square root", "var x in 0..=9; x^2 == 2;"),
    ("two conics", "var x in -9..=9; var y in -9..=9; x^2 + 2*y^2 == 4; x * y == 0.5;"),
    ("31 roots of a sine", "var x in 1..=100; sin(x) == 0;"),
];

/// Each figure is the best of so many batches. The two sides take turns, since the machine's speed drifts.
const TURNS: usize = 5;
const BATCHES: usize = 20;
const CALLS: usize = 200;

const SCRIPT: &str = "
import icp, sys, timeit
model, batches, calls = icp.Model(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
print(len(icp.solve(model).solutions))
print(min(timeit.repeat(lambda: icp.solve(model), repeat=batches, number=calls)) / calls)
";

/// The roots that it finds, and its seconds for one solve.
fn in_python(text: &str) -> (usize, f64) {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let sizes = [BATCHES, CALLS].map(|size| size.to_string());
    let run = Command::new(python).args(["-c", SCRIPT, text]).args(sizes).output();
    let run = run.expect("Python starts");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let printed = String::from_utf8_lossy(&run.stdout);
    let (roots, seconds) = printed.trim().split_once('\n').expect("two lines");
    (roots.trim().parse().expect("a count"), seconds.parse().expect("a time"))
}

fn in_rust(text: &str) -> (usize, f64) {
    let model = Model::parse(text).expect("the model is valid");
    let solve = || Solver::new().solve(&model).expect("the settings are valid");
    let batch = |_| {
        let start = Instant::now();
        (0..CALLS).for_each(|_| drop(black_box(solve())));
        start.elapsed().as_secs_f64() / CALLS as f64
    };
    (solve().solutions().len(), (0..BATCHES).map(batch).fold(f64::INFINITY, f64::min))
}

fn main() {
    println!("{:20} {:>10} {:>10} {:>10}", "µs", "Rust", "Python", "more");
    for (name, text) in MODELS {
        let [mut rust, mut python] = [f64::INFINITY; 2];
        for _ in 0..TURNS {
            let (ours, theirs) = (in_rust(text), in_python(text));
            assert_eq!(ours.0, theirs.0, "{name}");
            (rust, python) = (rust.min(1e6 * ours.1), python.min(1e6 * theirs.1));
        }
        println!("{name:20} {rust:10.1} {python:10.1} {:10.1}", python - rust);
    }
}
