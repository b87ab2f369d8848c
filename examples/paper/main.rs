//! Solves the paper's Table 5 at full size, once with each algorithm.
//!
//! Run it with `cargo run --release --example paper`.

#[macro_use]
mod families;
mod systems;
mod table;

fn main() {
    println!("Table 5 on the {} kernel\n", icp::KERNEL);
    table::print_heading();
    for row in table::ROWS {
        let runs = table::ALGORITHMS.map(|(_, propagation)| row.2(propagation));
        table::print_row(row, runs.map(|stats| (stats.elapsed.as_secs_f64(), stats)));
    }
}
