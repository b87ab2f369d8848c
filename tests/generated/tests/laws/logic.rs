//! Planted solutions survive alternatives, branches, catalogues and quantifiers.

use crate::{holds, seeds};
use icp::{Interval, Model, Solver};
use icp_generated::generator::Blueprint;

#[test]
fn a_planted_solution_is_kept_under_any_logic() {
    let mut tried = 0;
    for blueprint in seeds(60).map(Blueprint::new) {
        let text = blueprint.with_logic();
        let mut model = match Model::parse(&text) {
            Err(error) if error.to_string().contains("exponent") => continue,
            loaded => loaded.unwrap_or_else(|error| panic!("{error}")),
        };
        if let Some(value) = blueprint.parameter.map(|value| value.nearest()) {
            model.set("p", 0).unwrap();
            model.set("p[0]", Interval::new(value.next_down(), value.next_up())).unwrap();
        }
        let report = Solver::new().node_limit(150).solve(&model).unwrap();
        // An interval of floats that holds a real holds the float nearest to it.
        let point = Vec::from_iter(blueprint.point.iter().map(|x| x.nearest()).chain([1.0]));
        let mut boxes = report.solutions().iter().chain(report.pending());
        let is_kept = boxes.any(|x| holds(x, &point));
        assert!(is_kept, "seed {}: {point:?} is lost\n{text}\n{report:#}", blueprint.seed);
        tried += 1;
    }
    assert!(tried >= 50);
}
