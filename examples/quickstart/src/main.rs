//! The README's program. It is a package so that it builds without the tests' dependencies.

icp::constraints! {
    /// Every pose in which a two-link arm reaches a point.
    system Arm {
        param px;
        param py;
        var shoulder: angle;
        var elbow: angle;
        0.7 * cos(shoulder) + 0.4 * cos(shoulder + elbow) == px;
        0.7 * sin(shoulder) + 0.4 * sin(shoulder + elbow) == py;
    }
}

fn main() -> Result<(), icp::Error> {
    let report = icp::Solver::new().solve(&Arm { px: 0.5.into(), py: 0.6.into() })?;
    println!("{report}");
    assert_eq!(report.solutions().len(), 2);
    Ok(())
}
