//! Every pose in which a three-joint arm touches a point, checked against the closed form.
//!
//! `cargo run --release --example arm`

use icp::{Solver, Status};
use std::f64::consts::{PI, TAU};

const UPPER_ARM: f64 = 0.75;
const FOREARM: f64 = 0.5;

icp::constraints! {
    /// A base that turns about the vertical, and carries a shoulder and an elbow.
    system Arm {
        param link[2];
        param target[3];
        var base: angle;
        var shoulder: angle;
        var elbow: angle;
        let reach = link[0] * cos(shoulder) + link[1] * cos(shoulder + elbow);
        let height = link[0] * sin(shoulder) + link[1] * sin(shoulder + elbow);
        [reach * cos(base), reach * sin(base), height] == target;
    }
}

fn reaching(target: [f64; 3]) -> Arm {
    Arm { link: [UPPER_ARM.into(), FOREARM.into()], target: target.map(Into::into) }
}

/// By the law of cosines: facing the target or turned away, with the elbow up or down.
fn closed_form([x, y, z]: [f64; 3]) -> Vec<[f64; 3]> {
    let cosine =
        (x * x + y * y + z * z - UPPER_ARM.powi(2) - FOREARM.powi(2)) / (2.0 * UPPER_ARM * FOREARM);
    let mut poses = Vec::new();
    for (base, reach) in [(y.atan2(x), x.hypot(y)), (y.atan2(x) + PI, -x.hypot(y))] {
        for elbow in [cosine.acos(), -cosine.acos()] {
            let bend = (FOREARM * elbow.sin()).atan2(UPPER_ARM + FOREARM * elbow.cos());
            let pose = [base, z.atan2(reach) - bend, elbow];
            poses.push(pose.map(|angle| (angle + PI).rem_euclid(TAU) - PI));
        }
    }
    poses
}

fn main() -> Result<(), icp::Error> {
    let target = [0.6, 0.4, 0.5];
    let report = Solver::new().solve(&reaching(target))?;
    println!("{report}\n");

    assert!(report.is_complete());
    assert_eq!(report.solutions().len(), 4);
    for pose in closed_form(target) {
        let found = report.solutions().iter().find(|solution| {
            solution.iter().zip(pose).all(|(joint, angle)| (joint.mid() - angle).abs() < 1e-12)
        });
        assert_eq!(found.map(|solution| solution.status()), Some(Status::Unique));
    }

    // A local solver could only fail to converge here. This is a proof.
    let too_far = Solver::new().solve(&reaching([1.0, 0.6, 0.5]))?;
    println!("{too_far}");
    assert!(too_far.is_complete() && too_far.solutions().is_empty());
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
