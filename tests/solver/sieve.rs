//! Small systems, whose subtrees `Auto` finishes in vector lanes. BC_φ never does, and is the judge.

use icp::contractor::{Auto, Contractor, Infeasible, Region};
use icp::{Limit, Model, Problem, Propagation, Report, Solver, Status};

/// No polynomial algebra applies to it.
const WAVES: &str = "
    var x[4] in -2..=2;
    for i in 0..4 { sum(j in 0..4, sin((1 + (i * j + i) % 3) * x[j] + x[(j + i + 1) % 4] + i)) == 0.5; }";

fn by_bc_phi(model: &Model) -> Report<Model> {
    Solver::new().propagation(Propagation::BcPhi).solve(model).unwrap()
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
    let model = Model::parse(WAVES).unwrap();
    let report = Solver::new().node_limit(100_000).solve(&model).unwrap();
    assert_same_roots(&report, &by_bc_phi(&model));
    let (nodes, roots) = (report.stats().nodes, report.solutions().len() as u64);
    assert!(nodes < 3 * roots, "{nodes} nodes for {roots} roots");
}

#[test]
fn a_loose_box_is_shaved_before_it_is_sifted() {
    for (variables, bound) in [(10, 100.0), (10, 1e8), (12, 1e8)] {
        let broyden = format!(
            "const N = {variables};
            var x[N] in -{bound}..={bound};
            for k in 0..N {{
                x[k] * (2 + 5 * x[k]^2) + 1
                    == sum(j in max(0, k - 5)..=min(N - 1, k + 1) if j != k, x[j] * (1 + x[j]));
            }}"
        );
        let model = Model::parse(&broyden).unwrap();
        let report = Solver::new().solve(&model).unwrap();
        assert_same_roots(&report, &by_bc_phi(&model));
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
    let model = Model::parse(WAVES).unwrap();
    let mut solutions = Solver::new().solutions(&model).unwrap();
    let roots = solutions.by_ref().count() as u64;
    let report = solutions.into_report();
    assert_same_roots(&report, &by_bc_phi(&model));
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
    let model = Model::parse(WAVES).unwrap();
    let solver = Solver::new().node_limit(7);
    let mut report = solver.solve(&model).unwrap();
    assert_eq!(report.limit(), Some(Limit::Nodes));
    while !report.is_complete() {
        report = solver.resume(&model, &report).unwrap();
    }
    assert_same_roots(&report, &by_bc_phi(&model));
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
    let model = Model::parse(WAVES).unwrap();
    let problem = Problem::new(&model).unwrap();
    let report = Solver::new().solve_with(&problem, Auto::new(&problem).then(FirstIsPositive));
    let stated = Model::parse(&format!("{WAVES} x[0] >= 0;")).unwrap();
    assert_same_roots(&report.unwrap(), &by_bc_phi(&stated));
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
