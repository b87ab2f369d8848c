//! An optimisation that is stopped, saved, resumed or shared among threads.

use crate::both;
use icp::{Error, Limit, Model, Optimum, Outcome, Solver};

// The system of the fixture. Its body must stay as it is, to keep its fingerprint.
both!(Ripples {
    param depth;
    var x in -4..=4;
    var y in -4..=4;
    var z in -1..=3;
    minimize depth * (2 - cos(5*x - 5) * cos(7*y - 7)) + (x - y)^2 + sin(x*y - 1)^2 + (z^2 - 4)^2;
});

/// The objective is at least this, and is so only at (1, 1, 2).
const DEPTH: f64 = 3.0;

fn ripples() -> Ripples {
    Ripples { depth: DEPTH.into() }
}

#[track_caller]
fn assert_found<S>(optimum: &Optimum<S>) {
    assert!(optimum.is_complete() && optimum.value().contains(DEPTH), "{:?}", optimum.value());
}

#[test]
fn short_runs_only_narrow_the_value_and_end() {
    let solver = Solver::new().node_limit(2);
    let mut optimum = solver.optimize(&ripples()).unwrap();
    assert_eq!(optimum.limit(), Some(Limit::Nodes));
    for _ in 0..1000 {
        let later = solver.resume_optimum(&ripples(), &optimum).unwrap();
        assert!(later.value().is_subset(optimum.value()) && later.value().contains(DEPTH));
        optimum = later;
    }
    assert_found(&optimum);
}

#[test]
fn a_finished_search_goes_on_to_a_narrower_gap_and_to_the_optimisers() {
    let rough = Solver::new().gap(0.5).optimize(&ripples()).unwrap();
    assert!(rough.value().wid() > 1e-3);
    let solver = Solver::new().gap(1e-9).all_optimizers(true);
    let fine = solver.resume_optimum(&ripples(), &rough).unwrap();
    assert_found(&fine);
    assert!(fine.value().wid() <= 1e-9 * DEPTH && fine.optimizers().unwrap().len() == 1, "{fine}");
}

#[test]
fn a_diagnosis_outlasts_a_resumption() {
    let redundant = "var x in -2..=2; var y in -2..=2; minimize x + 2*y;
                     x^2 + y^2 == 1.1; exp(x^2 + y^2) == exp(1.1);";
    let pole = "var x in 0..=1; minimize ln(x);";
    let cases = [(pole, 10_000, Outcome::Unbounded), (redundant, 300, Outcome::Unproved)];
    for (text, patience, outcome) in cases {
        let model = Model::parse(text).unwrap();
        let first = Solver::new().stall_limit(patience).optimize(&model).unwrap();
        let second = Solver::new().node_limit(0).resume_optimum(&model, &first).unwrap();
        assert_eq!([first.outcome(), second.outcome()], [outcome; 2], "{text}");
    }
}

#[test]
fn another_problem_or_tolerance_is_refused() {
    let stopped = Solver::new().node_limit(1).optimize(&ripples()).unwrap();
    let other = Solver::new().resume_optimum(&Ripples { depth: 1.0.into() }, &stopped);
    assert_eq!(other.unwrap_err(), Error::OtherProblem);
    let looser = Solver::new().equality_tolerance(0.1).resume_optimum(&ripples(), &stopped);
    assert!(matches!(looser, Err(Error::OtherTolerance { .. })));
}

#[cfg(not(target_family = "wasm"))]
#[test]
fn threads_and_a_full_queue_give_the_same_value() {
    let text = "var x[4] in -3..=3;
                minimize sum(i in 0..4, sin(3 * x[i] * x[(i + 1) % 4]) + (x[i] - 0.1 * i)^2 / 9);";
    let model = Model::parse(text).unwrap();
    let on = |threads: usize, solver: Solver| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let optimum = pool.install(|| solver.optimize(&model)).unwrap();
        assert!(optimum.is_complete(), "{optimum}");
        optimum.value()
    };
    let alone = on(1, Solver::new());
    for value in [on(4, Solver::new()), on(3, Solver::new().box_limit(2))] {
        assert!(!value.intersection(alone).is_empty(), "{value} and {alone}");
    }
}

#[cfg(feature = "serde")]
mod saved {
    use super::*;
    use serde_json::{Value, json};

    /// Never write these again: every later release must read them as they are.
    const VERSION_1: &str = include_str!("optimum-v1.json");
    const VERSION_2: &str = include_str!("optimum-v2.json");

    /// A system with logic, and a search of it in version 1 that was stopped in the middle of a case.
    const CASES: &str = include_str!("cases.icp");
    const CASES_VERSION_1: &str = include_str!("cases-v1.json");

    #[test]
    fn each_version_opens_and_resumes_in_either_back_end() {
        for file in [VERSION_1, VERSION_2] {
            let compiled: Optimum<Ripples> = serde_json::from_str(file).unwrap();
            assert_eq!(compiled.limit(), Some(Limit::Nodes));
            assert_found(&Solver::new().resume_optimum(&ripples(), &compiled).unwrap());

            let mut model = Model::parse(Ripples::TEXT).unwrap();
            model.set("depth", DEPTH).unwrap();
            let mut json = serde_json::Deserializer::from_str(file);
            let loaded = Optimum::deserialize_for(&model, &mut json).unwrap();
            assert_found(&Solver::new().resume_optimum(&model, &loaded).unwrap());
        }
    }

    #[test]
    fn version_1_is_saved_again_with_every_box_and_bound() {
        let old: Value = serde_json::from_str(VERSION_1).unwrap();
        let read: Optimum<Ripples> = serde_json::from_str(VERSION_1).unwrap();
        let new = serde_json::to_value(read).unwrap();
        assert_eq!(new, serde_json::from_str::<Value>(VERSION_2).unwrap());
        let list = |value: &Value| value.as_array().unwrap().clone();
        let (blocks, parts) = (list(&old["optimum"]["blocks"]), list(&new["search"]["parts"]));
        assert_eq!(blocks.len(), parts.len());
        for (block, part) in blocks.iter().zip(&parts) {
            for field in ["variables", "lower_bound", "cut", "floor"] {
                assert_eq!(block[field], part[field]);
            }
            let whole =
                |x: &Value| json!([list(&x["intervals"]), vec![x["objective"].clone()]].concat());
            assert_eq!(list(&block["open"]), Vec::from_iter(list(&part["open"]).iter().map(whole)));
            assert_eq!(block["best"][1], part["best"]["objective"]);
        }
    }

    #[test]
    fn version_1_keeps_its_cases() {
        let (model, old) =
            (Model::parse(CASES).unwrap(), serde_json::from_str::<Value>(CASES_VERSION_1).unwrap());
        let read = Optimum::deserialize_for(&model, &old).unwrap();
        let new = serde_json::to_value(&read).unwrap();
        let [before, after] =
            [&old["optimum"]["cases"]["open"], &new["search"]["parts"][0]["open"]]
                .map(|open| open.as_array().unwrap());
        assert!(before.len() == after.len() && before.iter().any(|x| x["blocks"] != json!([])));
        for (before, after) in before.iter().zip(after) {
            assert_eq!(before["bound"], after["objective"][0]);
            assert_eq!(before["decisions"], after["case"]["decisions"]);
            assert_eq!(before["blocks"][0]["cut"], after["case"]["parts"][0]["cut"]);
        }
        let (ended, whole) = (
            Solver::new().resume_optimum(&model, &read).unwrap(),
            Solver::new().optimize(&model).unwrap(),
        );
        assert!(ended.is_complete() && ended.value().is_subset(read.value()), "{ended}");
        assert!(!ended.value().intersection(whole.value()).is_empty(), "{ended}");
    }

    #[test]
    fn short_runs_through_a_file_only_narrow_the_value_and_end() {
        let solver = Solver::new().node_limit(2);
        let mut optimum = solver.optimize(&ripples()).unwrap();
        for _ in 0..1000 {
            let read = postcard::from_bytes(&postcard::to_allocvec(&optimum).unwrap()).unwrap();
            let later = solver.resume_optimum(&ripples(), &read).unwrap();
            assert!(later.value().is_subset(optimum.value()) && later.value().contains(DEPTH));
            optimum = later;
        }
        assert_found(&optimum);
    }

    #[test]
    fn what_is_read_is_what_was_written() {
        for nodes in [0, 5, 10_000] {
            let solver = Solver::new().all_optimizers(true).node_limit(nodes);
            let optimum = solver.optimize(&ripples()).unwrap();
            let bytes = postcard::to_allocvec(&optimum).unwrap();
            let read: Optimum<Ripples> = postcard::from_bytes(&bytes).unwrap();
            assert_eq!(format!("{read:#}"), format!("{optimum:#}"));
            assert_eq!(postcard::to_allocvec(&read).unwrap(), bytes);
        }
    }

    #[test]
    fn a_damaged_or_newer_file_is_refused() {
        let refusal = |text: &str, pointer: &str, value: Value| {
            let mut file: Value = serde_json::from_str(text).unwrap();
            assert_ne!(std::mem::replace(file.pointer_mut(pointer).unwrap(), value.clone()), value);
            serde_json::from_value::<Optimum<Ripples>>(file).unwrap_err().to_string()
        };
        for file in [VERSION_1, VERSION_2] {
            assert!(refusal(file, "/icp_optimum_version", json!(3)).contains("upgrade icp"));
            assert!(refusal(file, "/optimum/outcome", json!("optimal")).contains("checksum"));
        }
        assert!(refusal(VERSION_1, "/optimum/blocks/0/open", json!([])).contains("checksum"));
        assert!(refusal(VERSION_1, "/optimum/blocks/0/open", json!([[]])).contains("does not fit"));
        assert!(refusal(VERSION_2, "/search/parts/0/open", json!([])).contains("checksum"));
        assert!(refusal(VERSION_2, "/search/parts/0/cut", json!("-9")).contains("checksum"));
        assert!(
            refusal(VERSION_2, "/search/parts/0/variables", json!([0])).contains("does not fit")
        );
        assert!(
            refusal(VERSION_2, "/search/parts/0/variables", json!([0, 9]))
                .contains("not the system's")
        );
    }
}
