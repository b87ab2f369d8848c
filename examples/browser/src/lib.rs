//! Every pose in which a two-joint arm touches the pointer, proved in the browser.
//!
//! `docs/targets.md` has the commands that build this and serve `index.html`.

use icp::{Prepared, Solver, Status};
use std::time::Duration;
use wasm_bindgen::prelude::*;

icp::constraints! {
    /// Both links have the length 1, so the folded arm touches the origin at any angle of its shoulder.
    system Reach {
        param target[2];
        var shoulder: angle;
        var elbow: angle;
        cos(shoulder) + cos(shoulder + elbow) == target[0];
        sin(shoulder) + sin(shoulder + elbow) == target[1];
    }
}

/// A solver that is set up once, and then asked at each move of the pointer.
#[wasm_bindgen]
pub struct Arm(Prepared<Reach>);

/// The angles of the joints, in radians.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Pose {
    /// From the x axis to the upper arm.
    pub shoulder: f64,
    /// From the upper arm to the forearm.
    pub elbow: f64,
}

/// What one solve found.
#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    /// The poses that are proved.
    pub poses: Vec<Pose>,
    /// The report, as Rust prints it.
    pub report: String,
}

#[wasm_bindgen]
impl Arm {
    /// A solve blocks the page, so each has a time limit.
    #[wasm_bindgen(constructor)]
    pub fn new(milliseconds: u32) -> Result<Arm, JsError> {
        let solver = Solver::new().time_limit(Duration::from_millis(milliseconds.into()));
        Ok(Self(solver.prepare(&Reach { target: [1.into(); 2] })?))
    }

    /// Finds every pose whose hand is at this point.
    pub fn reach(&mut self, x: f64, y: f64) -> Result<Answer, JsError> {
        let report = self.0.solve(&Reach { target: [x.into(), y.into()] })?;
        let proved = report.iter().filter(|found| found.status() == Status::Unique);
        let poses = proved
            .map(|found| found.vars())
            .map(|vars| Pose { shoulder: vars.shoulder.mid(), elbow: vars.elbow.mid() });
        Ok(Answer { poses: poses.collect(), report: report.to_string() })
    }
}
