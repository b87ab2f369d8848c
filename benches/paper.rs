//! The paper's Table 5, on one thread. Each solve checks its roots.

#[macro_use]
#[path = "../examples/paper/families.rs"]
mod families;
mod support;
#[path = "../examples/paper/systems.rs"]
mod systems;
#[path = "../examples/paper/table.rs"]
mod table;

/// The algorithms take turns, so that a slow spell of the machine falls on them all.
const ROUNDS: usize = 5;

fn measure(row: table::Row) -> Option<[(f64, icp::Stats); table::ALGORITHMS.len()]> {
    let mut runs = table::ALGORITHMS.map(|(_, propagation)| (f64::INFINITY, row.2(propagation)));
    for _ in 0..ROUNDS {
        let criterion = &mut support::criterion();
        for ((best, _), (name, propagation)) in runs.iter_mut().zip(table::ALGORITHMS) {
            *best = best.min(support::measure(criterion, (row.0, name), || row.2(propagation))?);
        }
    }
    Some(runs)
}

fn main() {
    let rows = support::on_threads(1, || table::ROWS.map(|row| Some((row, measure(row)?))));
    table::print_heading();
    rows.into_iter().flatten().for_each(|(row, runs)| table::print_row(row, runs));
}
