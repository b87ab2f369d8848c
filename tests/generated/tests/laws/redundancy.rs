//! An equation that follows from the others keeps a proof, and one that only nearly does gets none.

use crate::seeds;
use fastrand::Rng;
use icp::{Model, Solver, Status};

#[test]
fn only_an_exact_combination_is_proved() {
    let coefficients = ["3", "-0.1", "PI", "1/7", "1.6e-19", "sqrt(2)"];
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        // Each pair has one root, and neither coordinate is a float.
        let f = rng.choice(["x^3 + x - y/3 - 1", "exp(x) - y/5 - 2", "x/(1 + y) - 0.3"]).unwrap();
        let g = rng.choice(["3*y - x - 1", "y^3 + y + x/7 - 1", "ln(1 + y) - 0.4"]).unwrap();
        let [a, b] = [(); 2].map(|()| rng.choice(coefficients).unwrap());
        let flaw = rng
            .choice(["1e-40", "1e-40*x", "1e-40*sin(y)", "1e-40*PI", "max(-1e-40*x, -1e-39)"])
            .unwrap();
        let mut statuses = |right: &str| {
            let mut equations = [
                format!("{f} == 0;"),
                format!("{g} == 0;"),
                format!("{a}*({f}) + {b}*({g}) == {right};"),
            ];
            rng.shuffle(&mut equations);
            let text = format!("var x in 0..=3; var y in 0..=3; {}", equations.join(" "));
            let report = Solver::new().solve(&Model::parse(&text).unwrap()).unwrap();
            assert!(report.is_complete(), "{text}");
            (Vec::from_iter(report.solutions().iter().map(|found| found.status())), text)
        };
        let (exact, text) = statuses("0");
        assert_eq!(exact, [Status::Unique], "{text}");
        let (flawed, text) = statuses(flaw);
        assert!(flawed.iter().all(|&status| status == Status::Unknown), "{text}");
    }
}
