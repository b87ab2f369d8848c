//! Every two-stage gear train that comes close to a ratio of 6.931, checked by trying them all.
//!
//! `cargo run --release --example gears`

use icp::Solver;

icp::constraints! {
    /// The numbers of teeth.
    system Train {
        var driver[2]: int in 12..=60;
        var driven[2]: int in 12..=60;
        driven[0] * driven[1] / (driver[0] * driver[1]) in 6.9305..=6.9315;
        // Swapping two drivers, or two driven gears, keeps the ratio. List each set once.
        driver[0] <= driver[1];
        driven[0] <= driven[1];
    }
}

fn by_trying_all() -> Vec<[i32; 4]> {
    let pairs = || (12..=60).flat_map(|a| (a..=60).map(move |b| (a, b)));
    let trains = pairs().flat_map(|(a, b)| pairs().map(move |(c, d)| [a, b, c, d]));
    let close =
        |&[a, b, c, d]: &[i32; 4]| (69_305 * a * b..=69_315 * a * b).contains(&(10_000 * c * d));
    trains.filter(close).collect()
}

fn main() -> Result<(), icp::Error> {
    let report = Solver::new().solve(&Train)?;
    println!("{report}");

    assert!(report.is_complete());
    assert!(report.solutions().iter().flat_map(|train| train.iter()).all(|x| x.wid() == 0.0));
    let teeth = |train: &icp::Solution<Train>| std::array::from_fn(|gear| train[gear].mid() as i32);
    let mut trains: Vec<[i32; 4]> = report.solutions().iter().map(teeth).collect();
    trains.sort_unstable();
    assert!(trains.contains(&[16, 19, 43, 49]));
    assert_eq!(trains, by_trying_all());
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
