//! Reports as text.

use crate::systems::{Crossing, Lattice, Wide, disc};
use icp::{Cancel, Solver};
use std::time::Duration;

#[test]
fn roots_print_as_an_aligned_table() {
    let report = Solver::new().solve(&Crossing).unwrap();
    let expected = "\
Crossing: the search is complete. Any solution lies in the 2 boxes below.

  box  status                x                             y
  0    exactly one solution  [-1.414213563, -1.414213562]  [-1.414213563, -1.414213562]
  1    exactly one solution  [1.414213562, 1.414213563]    [1.414213562, 1.414213563]";
    assert_eq!(report.to_string(), expected);
    assert!(format!("{report:#}").contains("[1.41421356237309"));
    assert_eq!(
        format!("{:.2}", report.solutions()[1]),
        "exactly one solution: x = [1.41, 1.42], y = [1.41, 1.42]"
    );
}

#[test]
fn close_roots_get_the_digits_that_tell_them_apart() {
    icp::constraints! {
        system Close {
            var x in 0..=2;
            (x - 1.0000000001) * (x - 1.0000000003) == 0;
        }
    }
    let text = Solver::new().precision(1e-13).solve(&Close).unwrap().to_string();
    assert!(text.contains(", 1.0000000001") && text.contains(", 1.0000000003"), "{text}");
}

#[test]
fn an_empty_complete_report_is_a_proof() {
    assert_eq!(
        Solver::new().solve(&disc(-1.0)).unwrap().to_string(),
        "Disc: no solution. The search is complete, which proves that the domain holds none."
    );
}

#[test]
fn an_empty_shard_or_stopped_search_is_no_proof() {
    let stopped = Solver::new().node_limit(0).solve(&disc(-1.0)).unwrap();
    let shard = Solver::new().resume(&disc(-1.0), &stopped.shards(3).unwrap()[1]).unwrap();
    assert!(shard.is_complete() && shard.is_shard() && shard.solutions().is_empty());
    assert!(shard.to_string().starts_with("Disc, shard 1 of 0..3: finished, with 0 boxes found."));
    for text in [stopped.to_string(), shard.to_string()] {
        assert!(!text.contains("no solution") && !text.contains("prove"), "{text}");
    }
}

#[test]
fn a_long_report_is_summarised() {
    let report = Solver::new().solve(&Lattice).unwrap();
    let (brief, whole) = (report.to_string(), format!("{report:#}"));
    for part in ["... 34 more boxes", "\n  48 ", "exactly one solution   49", "lie within", "{:#}"]
    {
        assert!(brief.contains(part), "no `{part}` in {brief}");
    }
    assert!(brief.lines().count() < 30, "{brief}");
    assert_eq!(whole.matches("exactly one solution").count(), 49);
}

#[test]
fn a_wide_report_has_a_line_for_each_variable() {
    let report = Solver::new().solve(&Wide).unwrap();
    let (brief, whole) = (report.to_string(), format!("{report:#}"));
    for part in ["box 0: exactly one", "\n  u[0][1]  ", "... 21 more variables", "u[9][2]", "{:#}"]
    {
        assert!(brief.contains(part), "no `{part}` in {brief}");
    }
    assert_eq!(whole.matches("\n  u[").count(), 30);
    assert_eq!(report.solutions()[0].to_string().matches(" = ").count(), 9);
    assert_eq!(format!("{:#}", report.solutions()[0]).matches(" = ").count(), 30);
}

#[test]
fn each_limit_is_named_with_what_to_try() {
    let cancel = Cancel::new();
    cancel.cancel();
    let cases = [
        (Solver::new().time_limit(Duration::ZERO), "the time limit", "`Solver::time_limit`"),
        (Solver::new().node_limit(2), "the node limit", "`Solver::node_limit`"),
        (Solver::new().box_limit(1), "the box limit", "`Solver::box_limit`"),
        (Solver::new().solution_limit(1), "the solution limit", "`Solver::solution_limit`"),
        (Solver::new().cancel_on(&cancel), "cancellation", "`Solver::resume`"),
    ];
    for (solver, limit, advice) in cases {
        let report = solver.solve(&Lattice).unwrap();
        let text = report.to_string();
        assert!(text.contains(&format!("stopped by {limit}")) && text.contains(advice), "{text}");
        assert!(!text.contains("coarser"), "{text}");
        let whole = format!("{report:#}");
        let (_, pending) = whole.split_once("Pending:").unwrap();
        assert_eq!(pending.matches("  undecided").count(), report.pending().len());
    }
}

#[test]
fn a_large_paving_asks_for_a_coarser_precision_on_any_limit() {
    let text = Solver::new().node_limit(10_000).solve(&disc(1.0)).unwrap().to_string();
    assert!(text.contains("the node limit") && text.contains("coarser precision"), "{text}");
}
