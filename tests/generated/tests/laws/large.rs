//! The paths that only large or integer systems take: sparse elimination, long sums and rounding.
//!
//! Each Jacobian is diagonally dominant everywhere, so the planted point is the only solution.

use crate::holds;
use crate::strategies::strategies;
use fastrand::Rng;
use icp::{Interval, Status};
use icp_generated::{Compiled, erase};
use std::array::from_fn;

icp::constraints! {
    system Banded {
        param target[70];
        var x[70] in -8..=8;
        for k in 0..70 {
            5 * x[k] + x[k]^3 - x[(k + 69) % 70] - 2 * x[(k + 2) % 70] == target[k];
        }
    }

    system Dense {
        param target[26];
        var x[26] in ..;
        let total = sum(j in 0..26, x[j]);
        for k in 0..26 {
            x[k] * (3 + abs(x[k])) + total / 16 == target[k];
        }
    }

    system Mixed {
        param target[2];
        var n: int in -40..=40;
        var x in -8..=8;
        3 * n + n^3 - x == target[0];
        x^3 + 2 * x + n == target[1];
    }
}

/// Systems and their solutions, in eighths so that every target is exact.
fn planted(rng: &mut Rng) -> [(Box<dyn Compiled>, Vec<f64>); 3] {
    let x: [f64; 70] = from_fn(|_| f64::from(rng.i8(-64..=64)) / 8.0);
    let cube = |x: f64| x * x * x;
    let banded = from_fn(|k| 5.0 * x[k] + cube(x[k]) - x[(k + 69) % 70] - 2.0 * x[(k + 2) % 70]);
    let total: f64 = x[..26].iter().sum();
    let dense = from_fn(|k| x[k] * (3.0 + x[k].abs()) + total / 16.0);
    let n = f64::from(rng.i8(-40..=40));
    let mixed = [3.0 * n + cube(n) - x[0], cube(x[0]) + 2.0 * x[0] + n];
    [
        (erase(Banded { target: banded.map(Interval::point) }), x.to_vec()),
        (erase(Dense { target: dense.map(Interval::point) }), x[..26].to_vec()),
        (erase(Mixed { target: mixed.map(Interval::point) }), vec![n, x[0]]),
    ]
}

#[test]
fn contractors_keep_the_solution() {
    let mut rng = Rng::with_seed(0);
    for size in [1e6, 4.0, 0.3, 1e-3, 1e-9, 1e-15] {
        for (system, point) in planted(&mut rng) {
            for backend in 0..system.backends() {
                let mut region = system.region(backend);
                for (variable, x) in point.iter().enumerate() {
                    let side = Interval::new(x - size * rng.f64(), x + size * rng.f64());
                    region.narrow(variable, side).unwrap();
                }
                let mut contractors = system.contractors(backend);
                for primed in [false, true] {
                    for (name, contractor) in &mut contractors {
                        let mut after = region.clone();
                        let kept = contractor.contract(&mut after).is_ok();
                        assert!(
                            kept && holds(after.intervals(), &point),
                            "{name} lost {point:?} from {region:?}"
                        );
                        if primed && *name == "ForwardBackward" {
                            region = after;
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn searches_keep_the_solution_and_prove_no_other() {
    let (mut rng, mut proofs) = (Rng::with_seed(0), [0; 3]);
    for solver in strategies() {
        for (index, (system, point)) in planted(&mut rng).into_iter().enumerate() {
            let outcome =
                system.solve(rng.usize(..system.backends()), &solver.clone().node_limit(10));
            let mut boxes = outcome.solutions.iter().map(|(_, x)| x).chain(&outcome.pending);
            assert!(boxes.any(|x| holds(x, &point)), "{solver:?} lost {point:?}");
            let proved = outcome.solutions.iter().filter(|(status, _)| *status != Status::Unknown);
            assert!(proved.clone().all(|(_, x)| holds(x, &point)), "{solver:?} proved {outcome:?}");
            proofs[index] += proved.count();
        }
    }
    assert!(proofs[0] > 0 && proofs[2] > 0, "{proofs:?}");
}
