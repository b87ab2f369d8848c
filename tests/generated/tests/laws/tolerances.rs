//! With `within`, no solution is lost, no group has two boxes, and no box is proved that holds nothing.

use crate::seeds;
use fastrand::Rng;
use icp::{Interval, Model, Report, Solver, Status};
use icp_generated::generator::{Blueprint, Decimal};

fn holds(x: &[Interval], point: &[f64]) -> bool {
    x.iter().zip(point).all(|(x, &at)| x.inf() <= at.next_up() && at.next_down() <= x.sup())
}

fn boxes_holding(report: &Report<Model>, point: &[f64]) -> usize {
    report.iter().chain(report.pending()).filter(|own| holds(own.intervals(), point)).count()
}

/// Each equation of a generated system gets a tolerance, and is moved so that the planted point only just meets it.
#[test]
fn a_planted_solution_at_the_edge_of_its_tolerances_is_kept() {
    for seed in seeds(60) {
        let (blueprint, rng) = (Blueprint::new(seed), &mut Rng::with_seed(seed));
        let loosen = |line: &str| match line.strip_suffix(';').filter(|own| own.contains(" == ")) {
            Some(equation) if seed % 5 > 0 || rng.bool() => {
                let (size, side) = (rng.i32(1..14), rng.i32(-1..=1));
                format!("{equation} + {side} * 1e-{size} within 1e-{size};\n")
            }
            _ => format!("{line}\n"),
        };
        let text = String::from_iter(blueprint.to_string().lines().map(loosen));
        let Some(mut model) = Model::parse(&text).ok().filter(|_| text.contains("within")) else {
            continue;
        };
        if let Some(value) = blueprint.parameter.map(Decimal::nearest) {
            let mut parameters = vec![Interval::from(0); blueprint.parameters()];
            parameters[0] = Interval::new(value.next_down(), value.next_up());
            model.set_array("p", &parameters).unwrap();
        }
        let report = Solver::new().node_limit(300).solve(&model).unwrap();
        let point = Vec::from_iter(blueprint.point.iter().map(|x| x.nearest()));
        assert!(boxes_holding(&report, &point) > 0, "{text}\n{report:#}");
        let is_grouped = |status| matches!(status, Status::Exists | Status::Unknown);
        assert!(report.iter().all(|own| is_grouped(own.status())), "{text}\n{report}");
    }
}

/// Two measurements of one quantity agree exactly if they are no farther apart than their tolerances together.
#[test]
fn a_group_is_proved_if_it_is_there_and_refuted_if_it_is_not() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        // Each pair is one to one on the domain.
        let f = rng
            .choice(["x^3 + x - y/3", "exp(x) - y/5", "x/(1 + y)", "sqrt(1 + x) - y/9"])
            .unwrap();
        let g = rng.choice(["3*y + x", "y^3 + y + x/7", "ln(1 + y) + x/9"]).unwrap();
        let point = [(); 2].map(|()| f64::from(rng.u8(20..200)) / 128.0);
        let at = |formula: &str| {
            let named = formula.replace("exp", "E^").replace('x', &format!("({})", point[0]));
            named.replace('y', &format!("({})", point[1]))
        };
        let (size, gap) = (rng.i32(2..10), rng.i32(1..4));
        let report = |sign: char| {
            let text = format!(
                "var x in 0..=3; var y in 0..=3; const e = 1e-{size};
                {f} == {} - e within e; {g} == {} within e;
                2 * ({f}) == 2 * ({} + e {sign} e * 1e-{gap}) within 2 * e;",
                at(f),
                at(g),
                at(f)
            );
            (Solver::new().node_limit(20_000).solve(&Model::parse(&text).unwrap()).unwrap(), text)
        };
        let (met, text) = report('-');
        let statuses = Vec::from_iter(met.iter().map(|own| own.status()));
        assert!(met.is_complete() && statuses == [Status::Exists], "{text}\n{met}");
        assert_eq!(boxes_holding(&met, &point), 1, "{text}\n{met}");
        let (missed, text) = report('+');
        assert!(missed.is_complete() && missed.solutions().is_empty(), "{text}\n{missed}");
    }
}
