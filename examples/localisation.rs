//! Everywhere a robot can be, given its distances to three beacons within known errors.
//!
//! `cargo run --release --features svg --example localisation -- picture.svg`

use icp::{Interval, Report, Solver, Status};

/// Nearly in a line, so the ranges cannot tell on which side the robot is.
const BEACONS: [[f64; 2]; 3] = [[1.0, 4.0], [5.0, 4.4], [9.0, 4.0]];
const RANGES: [f64; 3] = [4.0, 1.7, 4.6];
const ERROR: f64 = 0.8;

icp::constraints! {
    /// A position in a room of ten metres by eight.
    system Position {
        param beacon[3][2];
        param range[3];
        param error;
        var x in 0..=10;
        var y in 0..=8;
        [norm([x, y] - beacon[k]) for k in 0..3] - range in -error..=error;
    }
}

fn locate() -> Result<Report<Position>, icp::Error> {
    let position = Position {
        beacon: BEACONS.map(|beacon| beacon.map(Interval::from)),
        range: RANGES.map(Interval::from),
        error: ERROR.into(),
    };
    // The answer is a region, and the precision is the size of the boxes along its edge.
    Solver::new().precision(0.06).solve(&position)
}

/// Tries a grid of points in plain floats. Returns the area of those that fit the ranges.
fn check_on_a_grid(report: &Report<Position>) -> f64 {
    const STEP: f64 = 0.037;
    let steps = |length: f64| (0..(length / STEP) as u32).map(|k| (f64::from(k) + 0.5) * STEP);
    let mut area = 0.0;
    for (x, y) in steps(10.0).flat_map(|x| steps(8.0).map(move |y| (x, y))) {
        let mut misfits = BEACONS.iter().zip(RANGES).map(|(b, r)| (x - b[0]).hypot(y - b[1]) - r);
        let fits = misfits.all(|misfit| misfit.abs() <= ERROR);
        let holder = report.solutions().iter().find(|b| b[0].contains(x) && b[1].contains(y));
        match holder.map(|holder| holder.status()) {
            None => assert!(!fits, "({x}, {y}) fits the ranges, but is in no box"),
            Some(Status::Inner) => assert!(fits, "({x}, {y}) is in an inner box, but does not fit"),
            Some(_) => {}
        }
        area += if fits { STEP * STEP } else { 0.0 };
    }
    area
}

/// The areas that the region is proved to lie between.
fn check(report: &Report<Position>) -> (f64, f64) {
    let (mut inner, mut outer) = (0.0, 0.0);
    for solution in report.solutions() {
        let area = solution.vars().x.wid() * solution.vars().y.wid();
        inner += if solution.status() == Status::Inner { area } else { 0.0 };
        outer += area;
    }
    assert!(report.is_complete() && inner > 0.8 * outer);
    assert!((inner..outer).contains(&check_on_a_grid(report)));
    (inner, outer)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let report = locate()?;
    let (inner, outer) = check(&report);
    println!("{report}\n\nThe robot is in a region of {inner:.2} to {outer:.2} square metres.");

    let path = std::env::args().nth(1).unwrap_or("localisation.svg".to_owned());
    let plot = report.plot("x", "y").title("Where the robot can be, in metres");
    std::fs::write(&path, plot.window(1.5..=8.0, 1.4..=7.3).to_svg()?)?;
    println!("The picture is in {path}.");
    Ok(())
}

#[test]
fn the_answers_hold() {
    check(&locate().unwrap());
}
