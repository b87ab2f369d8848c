//! Small systems, whose subtrees `Auto` finishes in vector lanes. BC_φ never does, and is the judge.

use crate::known::Known;
use icp::contractor::{Auto, Contractor, Infeasible, Region};
use icp::{Limit, Loader, Model, Problem, Propagation, Report, Solver, Status};

/// No polynomial algebra applies to it.
fn waves() -> Model {
    Loader::new().set("N", 4).set("HEIGHT", 0.5).parse(include_str!("../mpi/waves.icp")).unwrap()
}

/// The roots of [`waves`] are recorded, since a search without the sieve takes thousands of nodes.
fn roots_of_waves() -> Vec<&'static str> {
    include_str!("waves-roots.txt").lines().filter(|line| !line.starts_with('#')).collect()
}

/// Each root of one report is proved in the other, once.
fn assert_same_roots(report: &Report<Model>, expected: &Report<Model>) {
    assert!(report.is_complete() && expected.is_complete(), "{report}{expected}");
    assert!(!expected.solutions().is_empty());
    assert_eq!(report.solutions().len(), expected.solutions().len(), "{report}{expected}");
    for root in expected.solutions() {
        let meets = |found: &&icp::Solution<Model>| {
            let mut sides = found.intervals().iter().zip(root.intervals());
            found.status() == Status::Unique && sides.all(|(a, &b)| !a.intersection(b).is_empty())
        };
        assert_eq!(report.solutions().iter().filter(meets).count(), 1, "{report}{expected}");
    }
}

#[test]
fn a_small_system_takes_few_nodes_besides_its_roots() {
    let model = waves();
    let report = Solver::new().node_limit(100_000).solve(&model).unwrap();
    Known::roots(&roots_of_waves()).check_all_unique(&report);
    let (nodes, roots) = (report.stats().nodes, report.solutions().len() as u64);
    assert!(nodes < 3 * roots, "{nodes} nodes for {roots} roots");
}

#[test]
fn a_loose_box_is_shaved_before_it_is_sifted() {
    macro_rules! as_text {
        ($(#[$attribute:meta])* pub system $name:ident { $($body:tt)* }) => {
            const TEXT: &str = stringify!($($body)*);
        };
    }
    broyden!(via as_text, Broyden = 10);
    for (variables, bound) in [(10, "100"), (10, "1e8"), (12, "1e8")] {
        let text = TEXT.replace("1e8", bound);
        let model = Loader::new().set("N", variables).parse(&text).unwrap();
        assert_eq!(Problem::new(&model).unwrap().domain()[0].sup(), bound.parse::<f64>().unwrap());
        let by_bc_phi = Solver::new().propagation(Propagation::BcPhi).solve(&model).unwrap();
        let report = Solver::new().solve(&model).unwrap();
        assert_same_roots(&report, &by_bc_phi);
        assert_eq!(report.stats().nodes, 1, "{variables} variables within {bound}");
    }
}

/// Left to itself, the sieve gives way to a search of about a hundred nodes on this system.
#[test]
fn a_count_of_roots_takes_over_from_the_sieve() {
    let katsura = "const N = 5;
        var x[N + 1] in -2..=2;
        for m in 0..N { sum(l in m - N..=N, x[abs(l)] * x[abs(m - l)]) == x[m]; }
        sum(l in -N..=N, x[abs(l)]) == 1;";
    let report = Solver::new().solve(&Model::parse(katsura).unwrap()).unwrap();
    assert!(report.is_complete());
    let statuses = Vec::from_iter(report.solutions().iter().map(|found| found.status()));
    assert_eq!(statuses, [Status::Unique; 16]);
    assert!(report.stats().nodes < 2 * 16, "{:?}", report.stats());
}

#[test]
fn the_iterator_sifts_once_it_has_gone_on_for_long() {
    let model = waves();
    let mut solutions = Solver::new().solutions(&model).unwrap();
    let roots = solutions.by_ref().count() as u64;
    let report = solutions.into_report();
    Known::roots(&roots_of_waves()).check_all_unique(&report);
    assert!(report.stats().nodes < 200 + 3 * roots, "{:?} for {roots} roots", report.stats());
}

/// The cuts fall on the roots, so that up to eight leaves hold each.
#[test]
fn a_root_on_a_cut_is_listed_once() {
    let text = "var x[3] in -4..=4;
        for i in 0..3 { sin(PI * x[i]) + sin(PI * x[(i + 1) % 3]) / 3 == 0; }";
    let report = Solver::new().solve(&Model::parse(text).unwrap()).unwrap();
    assert!(report.is_complete());
    assert_eq!(report.solutions().len(), 9 * 9 * 9);
    let inside = |found: &&icp::Solution<Model>| found.iter().all(|x| x.mag() < 3.5);
    let proved = report.solutions().iter().filter(inside).map(|found| found.status());
    assert_eq!(Vec::from_iter(proved), [Status::Unique; 7 * 7 * 7]);
}

#[test]
fn a_search_can_be_stopped_among_the_leaves() {
    let model = waves();
    let solver = Solver::new().node_limit(7);
    let mut report = solver.solve(&model).unwrap();
    assert_eq!(report.limit(), Some(Limit::Nodes));
    while !report.is_complete() {
        report = solver.resume(&model, &report).unwrap();
    }
    Known::roots(&roots_of_waves()).check_all_unique(&report);
}

/// It stands for a constraint that the system does not state.
#[derive(Clone)]
struct FirstIsPositive;

impl Contractor for FirstIsPositive {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        region.narrow(0, icp::Interval::new(0.0, f64::INFINITY))
    }
}

#[test]
fn a_contractor_after_auto_applies_to_every_leaf() {
    let model = waves();
    let problem = Problem::new(&model).unwrap();
    let report = Solver::new().solve_with(&problem, Auto::new(&problem).then(FirstIsPositive));
    let mut positive = roots_of_waves();
    positive.retain(|root| !root.starts_with('-'));
    Known::roots(&positive).check_all_unique(&report.unwrap());
}

#[test]
fn a_variable_too_large_for_a_plane_keeps_its_roots() {
    let solve = |text: &str, precision| {
        let report = Solver::new().precision(precision).solve(&Model::parse(text).unwrap());
        Vec::from_iter(report.unwrap().solutions().iter().map(|found| found.status()))
    };
    let vast = "var x in -3e120..=3e120; var y in -3e120..=3e120; x * y == 1e240; x == y;";
    assert_eq!(solve(vast, 1e112), [Status::Unique; 2]);
    let fixed = "var x in -3..=3; var y in 2^400..=2^400; x^2 + x == y / 2^400;";
    assert_eq!(solve(fixed, 1e-8), [Status::Unique; 2]);
}
