//! Which simple roots are proved does not depend on units, origins, sides or order.

use crate::seeds;
use fastrand::Rng;
use icp::{Model, Problem, Solver, Status};

/// An equation in `u`, and its roots in `-10..=10`. They lie on lattices, where a search would
/// sample and cut.
fn equation(rng: &mut Rng, u: &str) -> ([String; 2], Vec<f64>) {
    let (first, step) = (f64::from(rng.i32(-4..0)), rng.choice([0.125, 0.5, 1.0, 2.0]).unwrap());
    let lattice = Vec::from_iter((0..rng.i32(1..6)).map(|k| first + step * f64::from(k)));
    let factors = Vec::from_iter(lattice.iter().map(|root| format!("({u} - ({root}))"))).join("*");
    match rng.u8(..5) {
        0 => ([factors, "0".into()], lattice),
        1 => ([format!("{factors} / (1 + {u}^2)"), "0".into()], lattice),
        2 => ([format!("sin(PI*({u} - 0.5)/4)"), "0".into()], vec![-7.5, -3.5, 0.5, 4.5, 8.5]),
        3 => ([format!("exp({u})*{u}"), format!("exp({u})*({first})")], vec![first]),
        _ => ([format!("{u}^3"), format!("{step}^2*{u}")], vec![-step, 0.0, step]),
    }
}

#[test]
fn the_same_roots_are_proved_at_any_scale() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(1..=2);
        // Variable `i` is `unit * (u + shift)`, where `u` is the unknown of plain size.
        // The ratio of two units must itself be a float.
        let extreme = rng.choice([-200, 200]).unwrap();
        let units = Vec::from_iter(
            (0..variables).map(|_| rng.choice([-20, -6, 0, 9, 20, extreme]).unwrap()),
        );
        let shifts =
            Vec::from_iter((0..variables).map(|_| rng.choice([0, 0, 300, -70_000]).unwrap()));
        let plain = |i: usize| format!("(x{i}/1e{} - ({}))", units[i], shifts[i]);
        let (mut declarations, mut equations, mut roots) = (Vec::new(), Vec::new(), vec![vec![]]);
        for i in 0..variables {
            let [low, high] = [-10, 10].map(|end| format!("{}e{}", end + shifts[i], units[i]));
            declarations.push(format!("var x{i} in {low}..={high};"));
            // The second unknown is sheared by the first, which couples the equations.
            let u = if i == 0 { plain(0) } else { format!("({} + {}/16)", plain(1), plain(0)) };
            let (mut sides, own) = equation(rng, &u);
            rng.shuffle(&mut sides);
            // A slope is a factor over a unit, and must itself be a float.
            let is_extreme = units.iter().any(|unit: &i32| unit.abs() > 100);
            let factors = ["1", "1e20", "-1.6e-19", "1e120", "1e200", "1e-200"];
            let factor = rng.choice(&factors[..if is_extreme { 3 } else { 6 }]).unwrap();
            equations.push(format!("{factor}*({}) == {factor}*({});", sides[0], sides[1]));
            let extend = |root: &Vec<f64>| {
                let shear = root.first().map_or(0.0, |first| first / 16.0);
                Vec::from_iter(own.iter().map(|u| [&root[..], &[u - shear]].concat()))
            };
            roots = roots.iter().flat_map(extend).collect();
        }
        rng.shuffle(&mut declarations);
        rng.shuffle(&mut equations);
        let text = [declarations, equations].concat().join("\n");

        let mut problem = Problem::new(&Model::parse(&text).unwrap()).unwrap();
        for (i, &unit) in units.iter().enumerate() {
            problem.set_precision(&format!("x{i}"), 1e-8 * 10f64.powi(unit)).unwrap();
        }
        let report = Solver::new().node_limit(100_000).solve(&problem).unwrap();
        let context = format!("seed {seed}:\n{text}\n{report:#}");
        assert!(report.is_complete() && report.solutions().len() == roots.len(), "{context}");
        for root in roots {
            let proved = report.solutions().iter().filter(|found| {
                let near = |(i, u): (usize, &f64)| {
                    let x = found.variable(&format!("x{i}")).unwrap() / 10f64.powi(units[i]);
                    (x - f64::from(shifts[i]) - *u).mag() < 1e-7
                };
                found.status() == Status::Unique && root.iter().enumerate().all(near)
            });
            assert_eq!(proved.count(), 1, "{root:?} of {context}");
        }
    }
}
