//! `Inner`, and the test that refutes a box by the natural extensions alone.

use crate::goal::Goal;
use crate::proof::{Cause, Finding, Status};
use crate::region::Refuted;
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::Evaluator;

/// Differentiates every constraint on `x`, and fails if one cannot hold there.
pub fn admit(evaluator: &mut Evaluator, x: &[Interval]) -> Result<(), Refuted> {
    evaluator.differentiate(x);
    if evaluator.admits_all() { Ok(()) } else { Err(Refuted) }
}

/// Lists the box of the last sweep if every constraint holds on it, and returns whether they do.
pub fn list_if_inner(goal: &Goal, evaluator: &Evaluator, found: &mut Vec<Finding>) -> bool {
    let network = &goal.instance.network;
    // An equation that follows from the others holds with them, wherever it is defined.
    let follows = |row: usize| {
        goal.known_redundant().is_some_and(|rows| rows.binary_search(&row).is_ok())
            && evaluator.regularity(row) >= Regularity::Defined
    };
    let holds = network.is_exact()
        && (0..network.constraints.len()).all(|row| evaluator.holds(row) || follows(row));
    if holds {
        list_inner(goal, evaluator.variables().to_vec(), found);
    }
    holds
}

/// Takes a box on which the system holds. Where a bound of the domain is not a float, or depends on
/// interval parameters, the part across it is not all solutions and is listed apart.
pub(crate) fn list_inner(goal: &Goal, mut x: Vec<Interval>, found: &mut Vec<Finding>) {
    let doubt = if goal.instance.is_thick() { Cause::Parameters } else { Cause::Rounding };
    for variable in 0..goal.inner.len() {
        let (whole, within) = (x[variable], x[variable].intersection(goal.allowed(variable)));
        if within.is_empty() {
            return found.push(Finding::unknown(doubt, x));
        }
        let gap =
            if goal.instance.network.integer[variable] { Interval::ONE } else { Interval::ZERO };
        let below =
            (whole.lo() < within.lo()).then(|| Interval::new(whole.lo(), (within.lo() - gap).hi()));
        let above =
            (within.hi() < whole.hi()).then(|| Interval::new((within.hi() + gap).lo(), whole.hi()));
        for sliver in below.into_iter().chain(above) {
            x[variable] = sliver;
            found.push(Finding::unknown(doubt, &x[..]));
        }
        x[variable] = within;
    }
    // A pinned variable's interval holds more than its one value.
    let status = if goal.pinned.is_empty() { Status::Inner } else { Status::Exists };
    found.push(Finding::proved(status, x));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{goal, sides};

    fn listed(text: &str, lo: f64, hi: f64) -> Vec<Status> {
        let (goal, mut found) = (goal(text), Vec::new());
        let mut evaluator = Evaluator::new(&goal.instance);
        goal.find_redundant();
        admit(&mut evaluator, &sides([(lo, hi)])).unwrap();
        list_if_inner(&goal, &evaluator, &mut found);
        found.iter().map(|finding| finding.status).collect()
    }

    #[test]
    fn a_box_is_inner_only_where_all_is_defined() {
        let text = "var x in -1..=1; sqrt(x) <= 5;";
        assert_eq!(listed(text, 0.0, 1.0), [Status::Inner]);
        assert_eq!(listed(text, -0.5, 1.0), []);
    }

    #[test]
    fn so_is_a_box_of_an_identity() {
        let text = "var x in -1..=1; sqrt(x)^2 == x;";
        assert_eq!(listed(text, 0.25, 1.0), [Status::Inner]);
        assert_eq!(listed(text, -0.5, 1.0), []);
    }

    #[test]
    fn the_sliver_across_a_bound_that_is_no_float_is_undecided() {
        let statuses = listed("var x in 0..=0.1; x^2 <= 5;", 0.0, 0.1);
        assert_eq!(statuses, [Status::Unknown, Status::Inner]);
    }
}
