//! What compiling buys: the twelve families from `constraints!` and from `Model`, on one thread.

#[macro_use]
#[path = "../examples/paper/families.rs"]
mod families;
mod support;
#[path = "families/systems.rs"]
mod systems;

use criterion::Criterion;
use icp::{Model, Solver, System};
use support::measure;
use systems::*;

fn roots(system: &impl System) -> usize {
    let report = Solver::new().solve(system).expect("the settings are valid");
    assert!(report.is_complete(), "{report}");
    report.solutions().len()
}

/// The seconds to solve it compiled, to solve it loaded, and to load it.
fn times<S: System + Source>(
    criterion: &mut Criterion,
    name: &str,
    system: &S,
) -> Option<[f64; 3]> {
    let load = || Model::parse(S::TEXT).expect("the macro took it");
    let model = load();
    assert_eq!(roots(system), roots(&model), "{name}");
    Some([
        measure(criterion, (name, "compiled"), || roots(system))?,
        measure(criterion, (name, "loaded"), || roots(&model))?,
        measure(criterion, (name, "load"), load)?,
    ])
}

fn main() {
    let rows = support::on_threads(1, || {
        let criterion = &mut support::criterion();
        macro_rules! rows {
            ($($system:ident),*) => {
                [$((stringify!($system), times(criterion, stringify!($system), &$system))),*]
            };
        }
        rows![
            Bratu,
            Brown,
            BroydenBanded,
            BroydenTridiagonal,
            Cyclic,
            Eco,
            Katsura,
            Cosnard,
            Noon,
            Reimer,
            Troesch,
            Yamamura
        ]
    });
    println!("{:20} {:>12} {:>12} {:>7} {:>12}", "", "compiled", "loaded", "ratio", "load");
    let mut logs = Vec::new();
    for (name, times) in rows {
        let Some([compiled, loaded, load]) = times.map(|times| times.map(|time| 1e3 * time)) else {
            continue;
        };
        let ratio = loaded / compiled;
        println!("{name:20} {compiled:9.3} ms {loaded:9.3} ms {ratio:6.2}× {load:9.3} ms");
        logs.push(ratio.ln());
    }
    if !logs.is_empty() {
        println!("geometric mean: {:.2}×", (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    }
}
