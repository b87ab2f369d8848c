use super::{Judge, Truth};
use crate::testing::goal;
use icp_interval::Interval;

/// The truth of a statement about `x` on an interval, and what contraction leaves of that.
fn judged(statement: &str, lo: f64, hi: f64) -> (Truth, Interval) {
    let mut judge = Judge::of(&goal(&format!("var x in -9..=9; {statement}"))).unwrap();
    let mut x = judge.extend(&[Interval::new(lo, hi)]);
    let truth = judge.truth(&x);
    let is_refuted = judge.contract(&mut x) == Truth::False;
    (truth, if is_refuted { Interval::EMPTY } else { x[0] })
}

#[test]
fn a_disjunction_contracts_to_the_hull_of_its_alternatives() {
    let (truth, left) = judged("x == -1 || x == 2 || x == 8;", -5.0, 5.0);
    assert!(truth == Truth::Unknown && left.contains(-1.0) && left.contains(2.0));
    assert!(left.is_subset(Interval::new(-1.001, 2.001)));
}

#[test]
fn a_forall_is_true_only_where_pieces_cover_its_range() {
    let hill = "forall t in 0..=1 { t * (1 - t) <= x; }";
    assert!(judged(hill, 0.3, 1.0).0 == Truth::True);
    assert!(judged(hill, 0.0, 0.2).1.is_empty());
    // This fails within about 1e-100 of an irrational, where there is no float to sample.
    let spike = "forall t in 1..=2 { 1 / (1 + 1e200 * (t^2 - 2)^2) <= x; }";
    assert!(judged(spike, 0.5, 0.6).0 != Truth::True);
}

#[test]
fn an_exists_keeps_the_points_of_pieces_that_it_did_not_reach() {
    let (_, left) = judged("exists t in 0..=1000 { x == t * sin(t) / 200; }", -9.0, 9.0);
    assert!(left.contains(-4.9) && left.contains(4.9));
}
