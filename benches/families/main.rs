//! Twelve standard families on one thread, beside the peers that the environment names.
//!
//! `IBEXSOLVE` and `IBEXSOLVE_NOLP` name IBEX's solver with and without linear programs, and
//! `RP_SOLVER` names RealPaver's.

#[macro_use]
#[path = "../../examples/paper/families.rs"]
mod families;
mod peers;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod text;

use icp::{Solver, Status, System};
use systems::*;

/// Solves a system, and returns how many roots it has. All must be proved.
fn roots(system: &impl System) -> usize {
    let report = Solver::new().solve(system).expect("the settings are valid");
    let proved = |status| matches!(status, Status::Unique | Status::Boundary);
    assert!(
        report.is_complete() && report.solutions().iter().all(|root| proved(root.status())),
        "{report:?}"
    );
    report.solutions().len()
}

/// A name, the number of roots, our solve, and the same system as text for the peers.
type Family = (&'static str, usize, fn() -> usize, fn() -> text::Model);

const FAMILIES: [Family; 12] = [
    ("Bratu 30", 2, || roots(&Bratu), || text::bratu(30)),
    ("Brown 8", 2, || roots(&Brown), || text::brown(8)),
    ("Broyden banded 40", 1, || roots(&BroydenBanded), || text::broyden_banded(40)),
    ("Broyden tridiagonal 60", 2, || roots(&BroydenTridiagonal), || text::broyden_tridiagonal(60)),
    ("Cyclic 5", 10, || roots(&Cyclic), || text::cyclic(5)),
    ("Eco 8", 8, || roots(&Eco), || text::eco(8)),
    ("Katsura 5", 16, || roots(&Katsura), || text::katsura(5)),
    ("Moré-Cosnard 40", 1, || roots(&Cosnard), || text::cosnard(40)),
    ("Noon 4", 15, || roots(&Noon), || text::noon(4)),
    ("Reimer 4", 8, || roots(&Reimer), || text::reimer(4)),
    ("Troesch 50", 1, || roots(&Troesch), || text::troesch(50)),
    ("Yamamura 8", 7, || roots(&Yamamura), || text::yamamura(8)),
];

fn main() {
    let rows = support::on_threads(1, || {
        let mut criterion = support::criterion();
        FAMILIES.map(|(name, expected, solve, model)| {
            let ours = support::measure(&mut criterion, ("families", name), || {
                assert_eq!(solve(), expected, "{name}")
            })?;
            Some((name, expected, ours, peers::best(&model(), expected)))
        })
    });
    let mut logs = Vec::new();
    for (name, roots, ours, peer) in rows.into_iter().flatten() {
        print!("{name:24} {roots:3} roots {:9.3} ms", 1e3 * ours);
        match peer {
            Some((peer, seconds)) => {
                println!("  {peer:22} {:9.1} ms {:7.1}×", 1e3 * seconds, seconds / ours);
                logs.push((seconds / ours).ln());
            }
            None => println!("  no peer finished"),
        }
    }
    if !logs.is_empty() {
        println!("geometric mean: {:.1}×", (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    }
}
