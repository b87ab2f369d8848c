//! The paper's Table 5, on one thread. Each solve checks its roots.

#[macro_use]
#[path = "../examples/paper/families.rs"]
mod families;
mod support;
#[path = "../examples/paper/systems.rs"]
mod systems;
#[path = "../examples/paper/table.rs"]
mod table;

fn main() {
    let rows = support::on_threads(1, || {
        let mut criterion = support::criterion();
        table::ROWS.map(|row| {
            let runs = table::ALGORITHMS.map(|(name, propagation)| {
                let seconds =
                    support::measure(&mut criterion, (row.0, name), || row.2(propagation))?;
                Some((seconds, row.2(propagation)))
            });
            runs.into_iter().collect::<Option<Vec<_>>>()?.try_into().ok().map(|runs| (row, runs))
        })
    });
    table::print_heading();
    rows.into_iter().flatten().for_each(|(row, runs)| table::print_row(row, runs));
}
