//! Whatever takes a compiled system takes a loaded one.

use crate::{assert_same_roots, both};
use icp::contractor::{Contractor, ForwardBackward, Newton, Relaxation, Shaving};
use icp::{Cancel, Language, Limit, Loader, Model, Problem, Report, Solver};
use std::time::Duration;

both!(Cycles {
    param growth;
    var x[5] in -1..=2;
    for k in 0..5 { x[(k + 1) % 5] == growth * x[k] * (1 - x[k]); }
});

const CYCLES: Cycles = Cycles { growth: icp::Interval::point(4.0) };

fn model() -> Model {
    Loader::new().set("growth", 4).parse(Cycles::TEXT).unwrap()
}

#[track_caller]
fn assert_all_cycles<S: icp::System>(report: &Report<S>) {
    assert_same_roots(&Solver::new().solve(&CYCLES).unwrap(), report, 32);
}

#[test]
fn each_limit_stops_a_search_that_then_resumes() {
    let (model, cancel) = (model(), Cancel::new());
    cancel.cancel();
    let solvers = [
        (Solver::new().time_limit(Duration::ZERO), Limit::Time),
        (Solver::new().node_limit(9), Limit::Nodes),
        (Solver::new().box_limit(3), Limit::Boxes),
        (Solver::new().solution_limit(3), Limit::Solutions),
        (Solver::new().cancel_on(&cancel), Limit::Cancelled),
    ];
    for (solver, limit) in solvers {
        let stopped = solver.solve(&model).unwrap();
        assert_eq!(stopped.limit(), Some(limit));
        assert_all_cycles(&Solver::new().resume(&model, &stopped).unwrap());
    }
}

#[test]
fn a_report_of_another_model_is_not_resumed() {
    let stopped = Solver::new().node_limit(9).solve(&model()).unwrap();
    let other =
        Loader::new().set("growth", 4).parse(&Cycles::TEXT.replace("growth *", "-growth *"));
    assert_eq!(Solver::new().resume(&other.unwrap(), &stopped), Err(icp::Error::OtherProblem));
    assert_all_cycles(&Solver::new().resume(&model(), &stopped).unwrap());
}

#[cfg(not(target_family = "wasm"))]
#[test]
fn any_number_of_threads_find_the_same_roots() {
    let model = model();
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_all_cycles(&pool.install(|| Solver::new().solve(&model)).unwrap());
    }
}

#[test]
fn a_lazy_search_outlives_its_model() {
    let mut solutions = Solver::new().solutions(&model()).unwrap();
    assert_eq!(solutions.by_ref().count(), 32);
    assert_all_cycles(&solutions.into_report());
}

#[test]
fn a_domain_is_overridden() {
    let mut compiled = Problem::new(&CYCLES).unwrap();
    compiled.domain_mut().x[2] = (0.5..=2.0).into();
    let mut loaded = Problem::new(&model()).unwrap();
    loaded.set_domain("x[2]", 0.5..=2.0).unwrap();
    let solver = Solver::new();
    assert_same_roots(&solver.solve(&compiled).unwrap(), &solver.solve(&loaded).unwrap(), 16);
}

#[test]
fn a_precision_comes_from_the_file_unless_it_is_overridden() {
    let text = "Variables x in [0, 1] tol(0, 0.1), y in [0, 1] tol(0, 0.1); Constraints x^2 == y;";
    let model = Loader::new().language(Language::RealPaver).parse(text).unwrap();
    let mut problem = Problem::new(&model).unwrap();
    let coarse = Solver::new().solve(&problem).unwrap();
    assert!(coarse.is_complete() && coarse.solutions().len() < 64, "{coarse}");
    problem.set_precision("x", 0.004).unwrap();
    let fine = Solver::new().solve(&problem).unwrap();
    assert!(fine.solutions().len() > 4 * coarse.solutions().len(), "{fine}");
}

#[test]
fn contractors_compose() {
    let problem = Problem::new(&model()).unwrap();
    let contractor = (ForwardBackward::new(&problem).then(Shaving::new(&problem)))
        .then(Relaxation::new(&problem).then(Newton::new(&problem)));
    assert_all_cycles(&Solver::new().solve_with(&problem, contractor).unwrap());
}

#[test]
fn shards_merge_to_the_whole() {
    let model = model();
    let shards = Solver::new().node_limit(12).solve(&model).unwrap().shards(3).unwrap();
    let done =
        Vec::from_iter(shards.iter().map(|shard| Solver::new().resume(&model, shard).unwrap()));
    assert_all_cycles(&Report::merge(&done).unwrap());
}

#[cfg(feature = "serde")]
#[test]
fn each_back_end_resumes_what_the_other_saved() {
    let (model, brief) = (model(), Solver::new().node_limit(12));
    let saved = serde_json::to_value(brief.solve(&CYCLES).unwrap()).unwrap();
    let restored = Report::deserialize_for(&model, &saved).unwrap();
    assert_all_cycles(&Solver::new().resume(&model, &restored).unwrap());

    let saved = serde_json::to_value(brief.solve(&model).unwrap()).unwrap();
    let restored: Report<Cycles> = serde_json::from_value(saved.clone()).unwrap();
    assert_all_cycles(&Solver::new().resume(&CYCLES, &restored).unwrap());

    let error = serde_json::from_value::<Report<Model>>(saved).unwrap_err();
    assert!(error.to_string().contains("deserialize_for"), "{error}");
}

#[cfg(feature = "serde")]
#[test]
fn other_data_make_another_model() {
    let load =
        |c| Loader::new().data("C", &[c]).parse("const C = [0]; var x in ..; x == C[0];").unwrap();
    let report = Solver::new().solve(&load(1.0)).unwrap();
    let saved = serde_json::to_value(&report).unwrap();
    assert_eq!(Report::deserialize_for(&load(1.0), &saved).unwrap(), report);
    assert!(Report::deserialize_for(&load(2.0), &saved).is_err());
}

#[cfg(feature = "svg")]
#[test]
fn a_picture_names_its_axes() {
    let svg = Solver::new().solve(&model()).unwrap().plot("x[0]", "x[3]").to_svg().unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    for name in ["Model", "x[0]", "x[3]"] {
        assert!(
            picture.descendants().any(|node| node.text().map(str::trim) == Some(name)),
            "{name}"
        );
    }
}
