#![deny(warnings)]

mod models {
    icp::constraints! {
        pub system Broken { var x in 0..=1; x = 1; }
        pub system Sound { var x in 0..=1; x == 1; }
    }

    impl Broken {
        pub fn new() -> Self {
            Broken
        }
    }
}

use icp::System;
use models::{Broken, Sound};

const COUNT: usize = <Broken as System>::DEPENDENCIES.variables();

fn main() {
    let solver = icp::Solver::new();
    for solution in solver.solve(&Broken).unwrap().solutions() {
        println!("{:?} {COUNT}", solution.vars().x.mid());
    }
    solver.solve(&Broken::new()).unwrap();
    solver.solve(&Sound).unwrap();
}
