//! The first stage of BC_φ: finding the operators that the box is not a fixed point of.

use super::narrow::Side;
use super::survey::Survey;
use crate::Interval;
use crate::contractor::Region;
use crate::evaluation::Projection;
use crate::model::{Instance, RelationExt};

/// From this many variables on, a look at the clock costs little beside one operator.
const LONG_ROW: usize = 256;

/// An operator of `Snar`: one that the box is not a fixed point of.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) constraint: usize,
    pub(super) variable: usize,
    /// The variable's interval less the canonical bounds that are not quasi-zeros.
    pub(super) trimmed: Interval,
    /// An estimate of how much the operator would remove.
    pub(super) promise: f64,
}

/// Room to test operators in.
#[derive(Clone)]
pub(super) struct Examiner {
    survey: Survey,
    doubtful: Vec<usize>,
}

impl Examiner {
    pub(super) fn new(instance: &Instance) -> Self {
        Self { survey: Survey::new(instance), doubtful: Vec::new() }
    }

    /// Call whenever the box may have changed.
    pub(super) fn forget(&mut self) {
        self.survey.forget();
    }

    /// Tests each operator of one constraint at its two canonical bounds.
    pub(super) fn examine(
        &mut self,
        f: &mut Projection,
        constraint: usize,
        region: &Region,
        out: &mut Vec<Candidate>,
    ) {
        self.survey.doubtful(constraint, region.intervals(), &mut self.doubtful);
        f.evaluations += std::mem::take(&mut self.survey.evaluations);
        let long = region.instance.network.dependencies.variables_of(constraint).len() >= LONG_ROW;
        // A long row can take quadratic time. What a stop leaves out is only not narrowed.
        for &variable in self.doubtful.iter().take_while(|_| !long || !region.should_stop()) {
            out.extend(candidate(f, constraint, variable, region));
        }
    }
}

fn candidate(
    f: &mut Projection,
    constraint: usize,
    variable: usize,
    region: &Region,
) -> Option<Candidate> {
    let x = region.cells[variable];
    f.focus(constraint, variable, region.intervals());
    let (mut trimmed, mut distance) = (x, 0.0);
    for side in [Side::Left, Side::Right] {
        let slice = side.slice(x, 0.0);
        let value = f.value(slice);
        if !f.relation.admits(value) {
            trimmed = trimmed.intersection(side.without(x, slice));
            distance += if value.is_empty() { f64::INFINITY } else { value.mig() };
        }
    }
    (trimmed != x).then(|| {
        // The length of one Newton step from each bound stands in for the paper's exact distance.
        let steepest = f.value_and_slope(x).1.map_or(1.0, Interval::mag);
        Candidate { constraint, variable, trimmed, promise: distance / steepest }
    })
}

/// Examines the constraints on the current pool, with the same result as on one thread. Returns the
/// number of evaluations, or `None` if it is not worth doing.
pub(super) fn examine_in_parallel(
    constraints: &[usize],
    region: &Region,
    out: &mut Vec<Candidate>,
) -> Option<u64> {
    /// Operators that take about a millisecond.
    const WORTHWHILE: usize = 20_000;

    let dependencies = &region.instance.network.dependencies;
    let work: usize = constraints.iter().map(|&c| dependencies.operators_of(c).len()).sum();
    if work < WORTHWHILE || rayon::current_num_threads() == 1 {
        return None;
    }
    let shares = constraints.chunks(constraints.len().div_ceil(rayon::current_num_threads()));
    let region = region.clone();
    let found = crate::threads::map(shares.map(<[usize]>::to_vec).collect(), move |share| {
        let (mut projection, mut candidates) = (Projection::new(&region.instance), Vec::new());
        let mut examiner = Examiner::new(&region.instance);
        for &constraint in share.iter().take_while(|_| !region.should_stop()) {
            examiner.examine(&mut projection, constraint, &region, &mut candidates);
        }
        (candidates, projection.evaluations)
    });
    let (candidates, evaluations): (Vec<_>, Vec<u64>) = found.into_iter().unzip();
    out.extend(candidates.into_iter().flatten());
    Some(evaluations.into_iter().sum())
}
