//! No place takes more than its share of a search.

use icp::{Limit, Report, Solution, Solver, Status, System};

icp::constraints! {
    system Cusp { var x in -2..=2; var y in -2..=2; x^2 + y^3 < 0; }

    /// The diagonal solves the equations, and meets the inequality by too little to be seen.
    system Diagonal {
        var a in 0..=10;
        var b in 0..=10;
        a^3 - 6*a^2 + 9*a == b^3 - 6*b^2 + 9*b;
        sin(a) == sin(b);
        a < b + 1e-300;
    }
}

fn area<'a, S: System + 'a>(boxes: impl IntoIterator<Item = &'a Solution<S>>) -> f64 {
    boxes.into_iter().map(|x| x[0].wid() * x[1].wid()).sum()
}

fn with_status<S: System>(report: &Report<S>, status: Status) -> Vec<&Solution<S>> {
    report.solutions().iter().filter(|found| found.status() == status).collect()
}

/// The area is 8 − (6/5)·2^(5/3), which is 4.1902.
#[test]
fn a_stopped_paving_is_a_picture_of_the_whole_set() {
    for (solver, least, most) in
        [(Solver::new(), 4.18, 4.2), (Solver::new().node_limit(1000), 4.0, 4.4)]
    {
        let report = solver.solve(&Cusp).unwrap();
        let inner = area(with_status(&report, Status::Inner));
        let all = area(report.solutions()) + area(report.pending());
        assert!(least < inner && inner < 4.1903 && 4.1902 < all && all < most, "{inner} {all}");
    }
}

#[test]
fn a_search_without_limits_gives_up_on_a_hopeless_place() {
    let report = Solver::new().solve(&Diagonal).unwrap();
    assert_eq!(report.limit(), Some(Limit::Stalled));
    assert_eq!(with_status(&report, Status::Unique).len(), 1);
    assert!(report.pending().len() <= 32, "{report}");
    for t in (0..=100).map(|step| f64::from(step) / 10.0) {
        let mut boxes = report.solutions().iter().chain(report.pending());
        let on_edge = |x: &Solution<Diagonal>| x[0].contains(t) && x[1].contains(t);
        assert!(boxes.any(on_edge), "{t}: {report:#}");
    }
}

#[test]
fn a_limit_of_the_users_own_replaces_the_stall_limit() {
    let stalled = Solver::new().stall_limit(3000).solve(&Diagonal).unwrap();
    assert_eq!(stalled.limit(), Some(Limit::Stalled));
    let nodes = 2 * stalled.stats().nodes;
    let counted = Solver::new().node_limit(nodes).solve(&Diagonal).unwrap();
    assert_eq!((counted.limit(), counted.stats().nodes), (Some(Limit::Nodes), nodes));
}

#[test]
fn roots_that_floats_find_are_found_the_same_way_each_time() {
    let [first, second] =
        [(); 2].map(|()| Solver::new().node_limit(5000).solve(&Diagonal).unwrap());
    assert_eq!(with_status(&first, Status::Unique).len(), 1);
    assert_eq!((first.solutions(), first.pending()), (second.solutions(), second.pending()));
}

#[test]
fn fixed_variables_do_not_hinder_the_roots_beside_a_curve() {
    icp::constraints! {
        system S {
            var z[12] in 0..=0;
            var x in ..;
            var y in ..;
            (x^2 - 2) * (x - 5.3) * (x - y) == sum(i in 0..12, z[i]);
            (y - 2.1) * (y + 700) * (x - y) == 0;
        }
    }
    let report = Solver::new().node_limit(20_000).solve(&S).unwrap();
    assert_eq!(with_status(&report, Status::Unique).len(), 6);
}

#[test]
fn a_finished_cluster_is_not_summed_up_with_a_stuck_place() {
    icp::constraints! {
        system S { var x in -9..=9; var y in -9..=9; (x^2 - 6*x + 9) * (x - y) == 0; (y + 2) * (x - y) == 0; }
    }
    let report = Solver::new().node_limit(30_000).solve(&S).unwrap();
    let found = with_status(&report, Status::Exists);
    assert!(found.iter().any(|root| root[0].contains(3.0) && root[1].contains(-2.0)), "{report}");
}

#[test]
fn an_unbounded_curve_shows_a_solution_at_once() {
    icp::constraints! { system Line { var x in ..; var y in ..; x + y == 1; } }
    let report = Solver::new().node_limit(200).solve(&Line).unwrap();
    assert!(!with_status(&report, Status::Exists).is_empty(), "{report}");
}
