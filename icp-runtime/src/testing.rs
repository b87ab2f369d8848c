//! Lets the property tests reach what a search calls on only now and then.

use crate::alarm::Alarm;
use crate::algebra::Recast;
use crate::census::Census;
use crate::contractor::{Contractor, Second};
use crate::goal::Goal;
use crate::model::Instance;
use crate::sieve::{Gauge, Sieve, Sifted, Terms};
use crate::symbolic::Expander;
use crate::{Interval, Problem};
use icp_interval::Backend;
use std::sync::Arc;

/// A copy of the problem for each backend that this processor can run, slowest first.
pub fn on_each_backend<S>(problem: &Problem<S>) -> Vec<Problem<S>> {
    let on = |backend| {
        let mut instance = Instance::new(&problem.instance.network, problem.instance.parameters());
        instance.backend = backend;
        let mut copy = problem.clone();
        copy.instance = Arc::new(instance);
        copy
    };
    Backend::available().map(on).collect()
}

/// A constraint's values on `x` by series, and whether they leave room for a solution of the system.
pub fn expand<S>(
    problem: &Problem<S>,
    constraint: usize,
    variable: usize,
    x: &[Interval],
) -> Option<(Interval, bool)> {
    let mut expander = Expander::new(&problem.instance)?;
    let enclosure = expander.enclose(constraint, x, variable);
    Some((enclosure.value, enclosure.possible && !expander.refutes_vast(x)))
}

/// Every step on the system's recast form, if it has one.
pub fn recast<S>(problem: &Problem<S>) -> Option<Box<dyn Contractor>> {
    let recast = Recast::of(&problem.instance, &Alarm::default())?;
    Some(Box::new(Second::new(Arc::new(recast))))
}

/// What some rounds of the sieve leave of `x`, on the system as written or else as recast. It pauses
/// halfway, and the first half is always as written. `None` if the system has no such form, or the
/// sieve does not suit it.
pub fn sift<S>(
    problem: &Problem<S>,
    x: &[Interval],
    rounds: u64,
    recast: bool,
) -> Option<Vec<Vec<Interval>>> {
    let (instance, alarm) = (&problem.instance, Alarm::default());
    let written = instance.cells_on(x);
    let second = if recast {
        let recast = Recast::of(instance, &alarm)?;
        (Sieve::of(&recast.instance)?, recast.cells_on(&written))
    } else {
        (Sieve::of(instance)?, written.clone())
    };
    let halves = [((Sieve::of(instance)?, written), rounds / 2), (second, rounds.div_ceil(2))];
    // With no precision, it contracts until rounding stops it.
    let zeros = vec![0.0; x.len()];
    let goal = Goal::new(instance, x.to_vec(), [zeros.clone(), zeros], alarm.clone());
    let gauges = Vec::from_iter((0..x.len()).map(|variable| Gauge::of(&goal, variable)));
    let mut sifted = Sifted::start(x);
    for ((sieve, cells), rounds) in halves {
        let (work, pause) = ([u64::MAX; 2], sifted.work + rounds * sieve.cost);
        let terms = Terms { gauges: &gauges, resolution: 0.0, work, pause, alarm: &alarm };
        sieve.sift(&cells, &terms, &mut sifted);
    }
    Some(sifted.into_boxes())
}

/// Boxes that hold all the real roots, if a census finds them.
pub fn count<S>(problem: &Problem<S>) -> Option<Vec<Vec<Interval>>> {
    const AMPLE_WORK: u64 = 1 << 40;
    Census::first_due(&problem.instance)?;
    let census = Census::default();
    while census.advance(&problem.instance, AMPLE_WORK, &Alarm::default()).is_some() {}
    Some(census.roots()?.iter().map(|root| root.to_vec()).collect())
}
