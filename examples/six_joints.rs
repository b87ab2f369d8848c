//! Every configuration in which a six-joint arm takes a pose that is known to six decimals.
//!
//! `cargo run --release --example six_joints`

use icp::{Solver, Status};
use std::f64::consts::FRAC_PI_2;

icp::constraints! {
    /// A UR5, by its Denavit-Hartenberg parameters in metres.
    system Ur5 {
        const A = [0, -0.425, -0.39225, 0, 0, 0];
        const D = [0.089159, 0, 0, 0.10915, 0.09465, 0.0823];
        const TWIST = [PI/2, 0, 0, PI/2, -PI/2, 0];
        param pose[4][4];
        var q[6]: angle;
        fn about_z(t, d) { [[cos(t), -sin(t), 0, 0], [sin(t), cos(t), 0, 0], [0, 0, 1, d], [0, 0, 0, 1]] }
        fn about_x(t, a) { [[1, 0, 0, a], [0, cos(t), -sin(t), 0], [0, sin(t), cos(t), 0], [0, 0, 0, 1]] }
        product(i in 0..6, about_z(q[i], D[i]) * about_x(TWIST[i], A[i])) == pose within 1e-6;
    }
}

type Transform = [[f64; 4]; 4];

/// The same arm in plain floats.
fn forward_kinematics(q: [f64; 6]) -> Transform {
    let a = [0.0, -0.425, -0.39225, 0.0, 0.0, 0.0];
    let d = [0.089159, 0.0, 0.0, 0.10915, 0.09465, 0.0823];
    let twist = [FRAC_PI_2, 0.0, 0.0, FRAC_PI_2, -FRAC_PI_2, 0.0];
    let links = (0..6).map(|i| {
        let ((s, c), (st, ct)) = (q[i].sin_cos(), twist[i].sin_cos());
        [
            [c, -s * ct, s * st, a[i] * c],
            [s, c * ct, -c * st, a[i] * s],
            [0.0, st, ct, d[i]],
            [0.0, 0.0, 0.0, 1.0],
        ]
    });
    let times = |left: Transform, right: Transform| {
        left.map(|row| [0, 1, 2, 3].map(|j| (0..4).map(|k| row[k] * right[k][j]).sum()))
    };
    links.reduce(times).expect("there are six")
}

fn main() -> Result<(), icp::Error> {
    let taught = [0.3, -1.2, 1.4, -0.7, 1.1, 0.5];
    // A rounded rotation is not quite orthogonal, so no joints reach it exactly.
    let pose = forward_kinematics(taught).map(|row| row.map(|x| (x * 1e6).round() / 1e6));
    let report = Solver::new().solve(&Ur5 { pose: pose.map(|row| row.map(Into::into)) })?;
    println!("{report}");

    // The shoulder, the elbow and the wrist can each be flipped.
    assert!(report.is_complete());
    assert_eq!(report.solutions().len(), 8);
    for solution in report.solutions() {
        assert_eq!(solution.status(), Status::Exists);
        let reached = forward_kinematics(solution.vars().q.map(|joint| joint.mid()));
        let mut errors = reached.as_flattened().iter().zip(pose.as_flattened());
        assert!(errors.all(|(reached, wanted)| (reached - wanted).abs() < 1e-4));
    }
    assert!(report.iter().any(|x| x.iter().zip(taught).all(|(joint, q)| joint.contains(q))));
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}
