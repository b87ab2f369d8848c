//! Where a robot is, given a hundred ranges of which any ten may be wrong by any amount.
//!
//! `cargo run --release --features svg --example outliers -- picture.svg`

use icp::{Interval, Report, Solver, Status};

const TRUTH: [f64; 2] = [37.0, 58.0];

icp::constraints! {
    /// A position in metres, anywhere in the plane.
    system Position {
        param beacon[100][2];
        param range[100];
        var x in ..;
        var y in ..;
        at_least(90, k in 0..100, abs(norm([x, y] - beacon[k]) - range[k]) <= 0.5);
    }
}

/// Beacons on a spiral. Each range is off by up to 0.3, and every twelfth is an echo.
fn survey() -> Position {
    let beacon: [[f64; 2]; 100] = std::array::from_fn(|k| {
        let (radius, angle) = (5.0 * (k as f64).sqrt(), 2.4 * k as f64);
        [50.0 + radius * angle.cos(), 50.0 + radius * angle.sin()]
    });
    let range = std::array::from_fn(|k| {
        let echo = if k % 12 == 5 { 3.0 + k as f64 / 4.0 } else { 0.0 };
        let distance = (TRUTH[0] - beacon[k][0]).hypot(TRUTH[1] - beacon[k][1]);
        (distance + 0.3 * (7.0 * k as f64).sin() + echo).into()
    });
    Position { beacon: beacon.map(|beacon| beacon.map(Interval::from)), range }
}

/// In plain floats.
fn fits(survey: &Position, [x, y]: [f64; 2]) -> bool {
    let misfit = |k: usize| {
        let [east, north] = survey.beacon[k].map(Interval::mid);
        (x - east).hypot(y - north) - survey.range[k].mid()
    };
    (0..100).filter(|&k| misfit(k).abs() <= 0.5).count() >= 90
}

/// Tries a grid of points about the true position, which must be proved to fit.
fn check(survey: &Position, report: &Report<Position>) {
    let status_at = |[x, y]: [f64; 2]| {
        let holder = report.solutions().iter().find(|b| b[0].contains(x) && b[1].contains(y));
        holder.map(|holder| holder.status())
    };
    assert!(report.is_complete() && status_at(TRUTH) == Some(Status::Inner));
    assert!(
        report
            .solutions()
            .iter()
            .all(|b| (b[0] - TRUTH[0]).mag().max((b[1] - TRUTH[1]).mag()) < 0.5)
    );
    let steps = || (-40..=40).map(|k| f64::from(k) * 0.0123);
    for point in steps().flat_map(|dx| steps().map(move |dy| [TRUTH[0] + dx, TRUTH[1] + dy])) {
        match status_at(point) {
            None => assert!(!fits(survey, point), "{point:?} fits, but is in no box"),
            Some(Status::Inner) => {
                assert!(fits(survey, point), "{point:?} is inner, but does not fit")
            }
            Some(_) => {}
        }
    }
}

fn locate() -> Result<Report<Position>, icp::Error> {
    let survey = survey();
    let report = Solver::new().precision(0.01).solve(&survey)?;
    check(&survey, &report);
    Ok(report)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let report = locate()?;
    println!("{report}");
    let path = std::env::args().nth(1).unwrap_or("outliers.svg".to_owned());
    std::fs::write(
        &path,
        report.plot("x", "y").title("Where 90 of 100 ranges agree, in metres").to_svg()?,
    )?;
    println!("The picture is in {path}.");
    Ok(())
}

#[test]
fn the_answers_hold() {
    locate().unwrap();
}
