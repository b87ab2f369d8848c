//! The rows and columns of Table 5.

use super::systems::*;
use icp::{Operators, Propagation, Solver, Stats, System};

/// The paper's four algorithms, and the default.
pub const ALGORITHMS: [(&str, Propagation); 5] = [
    ("BC3", Propagation::Bc3),
    ("BC_0", Propagation::BcFixed(0.0)),
    ("BC_1/8", Propagation::BcFixed(0.125)),
    ("BC_φ", Propagation::BcPhi),
    ("Auto", Propagation::Auto),
];

/// A system's name, the paper's ratio of BC3's time to BC_φ's, and a way to solve it.
pub type Row = (&'static str, u32, fn(Propagation) -> Stats);

/// Every row, in the paper's order.
pub const ROWS: [Row; 14] = [
    ("Broyden 10", 9, |by| solve(&Broyden10, by, 1)),
    ("Broyden 20", 14, |by| solve(&Broyden20, by, 1)),
    ("Broyden 40", 14, |by| solve(&Broyden40, by, 1)),
    ("Broyden 80", 14, |by| solve(&Broyden80, by, 1)),
    ("Broyden 160", 15, |by| solve(&Broyden160, by, 1)),
    ("Broyden 320", 15, |by| solve(&Broyden320, by, 1)),
    ("Cosnard 10", 20, |by| solve(&Cosnard10, by, 1)),
    ("Cosnard 20", 27, |by| solve(&Cosnard20, by, 1)),
    ("Cosnard 40", 35, |by| solve(&Cosnard40, by, 1)),
    ("Cosnard 80", 51, |by| solve(&Cosnard80, by, 1)),
    ("Griewank 2", 2, |by| solve(&Griewank, by, 1)),
    ("Kearfott 4", 2, |by| solve(&Kearfott, by, 2)),
    ("i2 10", 5, |by| solve(&I2, by, 1)),
    ("Powell 4", 55, |by| solve(&Powell, by, 1)),
];

/// Solves a system, and checks the number of roots and their residuals in plain floats.
fn solve<S: System>(system: &S, propagation: Propagation, roots: usize) -> Stats {
    let report =
        Solver::new().propagation(propagation).solve(system).expect("the settings are valid");
    assert!(report.is_complete());
    assert_eq!(report.solutions().len(), roots, "{propagation:?}: {report:?}");
    let mut operators = Operators::new(system).expect("there are no parameters");
    let mut residuals = vec![0.0; S::DEPENDENCIES.constraints()];
    for solution in report.solutions() {
        operators.residuals(&Vec::from_iter(solution.iter().map(|x| x.mid())), &mut residuals);
        assert!(residuals.iter().all(|residual| residual.abs() < 1e-6), "{residuals:?}");
    }
    report.stats()
}

/// Prints the heading of the table.
pub fn print_heading() {
    print!("{:12}", "");
    ALGORITHMS.iter().for_each(|(name, _)| print!(" |{name:>9} ms {:>11}", "evaluations"));
    println!(" | splits | BC3/BC_φ | paper");
}

/// Prints one row from the seconds and the counts of each algorithm.
pub fn print_row((name, paper, _): Row, runs: [(f64, Stats); ALGORITHMS.len()]) {
    print!("{name:12}");
    runs.iter()
        .for_each(|(seconds, stats)| print!(" |{:12.3} {:11}", 1e3 * seconds, stats.evaluations));
    println!(" | {:6} | {:8.1} | {paper:5}", runs[3].1.splits, runs[0].0 / runs[3].0);
}
