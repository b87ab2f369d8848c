//! Least-squares fits to the rows of a CSV file: how the time and the memory grow with the rows.
//!
//! Each runs in a process of its own, on two threads. The time counts the loading. The memory is the most that
//! was resident, which only Linux tells.

use icp::{Loader, Solver};
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const ROWS: [usize; 2] = [10_000, 100_000];

/// Each reading is off by up to this much.
const NOISE: f64 = 0.1;

/// A name, the variables, the curve, and the curve that the readings are made from.
type Fit = (&'static str, &'static str, &'static str, fn(f64) -> f64);

const FITS: [Fit; 5] = [
    ("line", "var a in -10..=10; var b in -5..=5;", "a * t[i] + b", |t| 2.5 * t + 0.3),
    ("cubic", "var c[4] in -10..=10;", "sum(j in 0..4, c[j] * t[i]^j)", |t| {
        0.1 * t.powi(3) - t * t + 2.5 * t + 0.3
    }),
    ("Michaelis-Menten", "var v in 0..=10; var k in 0.01..=5;", "v * t[i] / (k + t[i])", |t| {
        2.5 * t / (0.8 + t)
    }),
    ("decay", "var a in 0..=10; var k in 0..=5; var c in -5..=5;", "a * exp(-k * t[i]) + c", |t| {
        2.5 * (-0.7 * t).exp() + 0.3
    }),
    ("sine", "var a in 0..=10; var w in 0..=5; var p in -3..=3;", "a * sin(w * t[i] + p)", |t| {
        2.5 * (1.7 * t + 0.4).sin()
    }),
];

/// Readings at uneven times from 0 to 10, with six decimals.
fn readings(curve: fn(f64) -> f64, rows: usize) -> String {
    let (mut table, mut rng) = (String::from("t,y\n"), fastrand::Rng::with_seed(1));
    for row in 0..rows {
        let t = 10.0 * (row as f64 + rng.f64()) / rows as f64;
        writeln!(table, "{t:.6},{:.6}", curve(t) + NOISE * (2.0 * rng.f64() - 1.0)).unwrap();
    }
    table
}

fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024e-6)
}

fn measure((name, variables, curve, truth): Fit, rows: usize) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("readings.csv");
    std::fs::write(&path, readings(truth, rows)).expect("the folder is cargo's own");
    let text = format!(
        "const t[]; const y[]; {variables} minimize sum(i in 0..t.len(), ({curve} - y[i])^2);"
    );
    let start = Instant::now();
    let model = Loader::new().csv(&path).parse(&text).expect("the model is valid");
    let loading = start.elapsed().as_secs_f64();
    let optimum = Solver::new().optimize(&model).expect("the settings are valid");
    let (seconds, nodes) = (start.elapsed().as_secs_f64(), optimum.stats().nodes);

    // What is left of the best fit is the noise, whose mean square is a third of that of its bound.
    let share = optimum.value().sup() / (rows as f64 * NOISE * NOISE / 3.0);
    assert!(optimum.is_complete() && (share - 1.0).abs() < 0.05, "{optimum}");
    let memory = resident_megabytes().unwrap_or(f64::NAN);
    println!("{name:18} {rows:7} {seconds:7.2} s {loading:7.2} s {nodes:6} {memory:5.0} MB");
}

fn main() {
    if let Some(case) = std::env::var("ICP_FIT").ok().and_then(|own| own.parse::<usize>().ok()) {
        return measure(FITS[case / ROWS.len()], ROWS[case % ROWS.len()]);
    }
    println!(
        "{:18} {:>7} {:>9} {:>9} {:>6} {:>8}",
        "", "rows", "time", "loading", "nodes", "memory"
    );
    for case in 0..FITS.len() * ROWS.len() {
        let mut own = Command::new(std::env::current_exe().expect("the program has a path"));
        own.env("ICP_FIT", case.to_string()).env("RAYON_NUM_THREADS", "2");
        assert!(own.status().expect("the program starts").success());
    }
}
