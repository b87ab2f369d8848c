//! The paths still to be followed, and the roots that the others have led to.

use super::complex::{LANES, Scalar};
use super::krawczyk::{Root, certify};
use super::start::Start;
use super::target::Target;
use super::tracker::{Deficient, End, Tracker};
use crate::alarm::Alarm;
use crate::tuning::algebra::tracker::{FAILED_SHARE, LEAST_FAILURES, PATHS_PER_LANE, TOLERANCES};
use icp_interval::{Interval, IntervalExt};
use icp_program::Sort;
use std::sync::Arc;

/// The paths lead from the roots of the start system to those of the target system.
pub(super) struct Homotopy {
    pub(super) target: Target,
    pub(super) start: Start,
}

/// Some paths, which any thread can follow.
pub(super) struct Batch {
    homotopy: Arc<Homotopy>,
    paths: Vec<usize>,
    tolerance: f64,
}

/// Each path of a batch, with its root if that was proved.
pub(super) type Ends = Result<Vec<(usize, Option<Root>)>, Deficient>;

impl Batch {
    pub(super) fn follow(self, alarm: &Alarm) -> Ends {
        let Homotopy { target, start } = &*self.homotopy;
        let ends = Tracker::new(target, start, self.tolerance).follow(&self.paths, alarm)?;
        let points: Vec<&[Scalar]> = ends.iter().flatten().map(Vec::as_slice).collect();
        let mut roots = points.chunks(LANES).flat_map(|points| certify(target, points));
        let root = |end: &End| end.as_ref().and_then(|_| roots.next()?);
        Ok(self.paths.into_iter().zip(ends.iter().map(root)).collect())
    }
}

/// The state of the count after a batch.
pub(super) enum Progress {
    /// Some paths are still to be followed.
    Open,
    /// Boxes that hold all the real roots.
    Complete(Vec<Box<[Interval]>>),
    /// The Bézout bound does not seem to be attained, so nothing is learnt.
    Abandoned,
}

/// All the paths of a homotopy, which are handed out in batches.
pub(super) struct Paths {
    homotopy: Arc<Homotopy>,
    round: usize,
    waiting: Vec<usize>,
    batches_out: usize,
    followed: usize,
    failed: usize,
    roots: Vec<Option<Root>>,
}

/// A root projected on a direction that no symmetry of a model is likely to share.
fn projection(root: &Root) -> Interval {
    let weight = |at: usize| ((2 * at + 3) as f64).cbrt().fract() + 0.5;
    let parts = root.as_flattened().iter().enumerate();
    parts.fold(Interval::ZERO, |sum, (at, &x)| sum + x * weight(at))
}

impl Paths {
    pub(super) fn new(homotopy: Homotopy) -> Self {
        let paths = homotopy.start.paths();
        Self {
            homotopy: Arc::new(homotopy),
            round: 0,
            waiting: (0..paths).collect(),
            batches_out: 0,
            followed: 0,
            failed: 0,
            roots: vec![None; paths],
        }
    }

    /// `None` while the last batches of a round are with other threads.
    pub(super) fn next_batch(&mut self) -> Option<Batch> {
        let paths =
            self.waiting.split_off(self.waiting.len().saturating_sub(PATHS_PER_LANE * LANES));
        self.batches_out += usize::from(!paths.is_empty());
        let (homotopy, tolerance) = (Arc::clone(&self.homotopy), TOLERANCES[self.round]);
        (!paths.is_empty()).then_some(Batch { homotopy, paths, tolerance })
    }

    pub(super) fn record(&mut self, ends: Ends) -> Progress {
        let Ok(ends) = ends else { return Progress::Abandoned };
        self.batches_out -= 1;
        for (path, root) in ends {
            self.followed += 1;
            self.failed += usize::from(root.is_none());
            self.roots[path] = root;
        }
        if self.failed > LEAST_FAILURES.max((FAILED_SHARE * self.followed as f64) as usize) {
            return Progress::Abandoned;
        }
        if self.batches_out > 0 || !self.waiting.is_empty() {
            return Progress::Open;
        }
        self.waiting = self.doubtful_paths();
        self.round += 1;
        self.failed = 0;
        match self.waiting.is_empty() {
            true => Progress::Complete(self.real_roots()),
            false if self.round < TOLERANCES.len() => Progress::Open,
            false => Progress::Abandoned,
        }
    }

    /// The paths with no root, or with one that is not certainly different from all the others.
    fn doubtful_paths(&self) -> Vec<usize> {
        let mut doubtful = Vec::from_iter(self.roots.iter().map(Option::is_none));
        let proved = self.roots.iter().enumerate();
        let mut proved: Vec<(Interval, usize, &Root)> = proved
            .filter_map(|(path, root)| root.as_ref().map(|root| (projection(root), path, root)))
            .collect();
        proved.order_by(|a, b| a.0.lo().total_cmp(&b.0.lo()));
        for (at, &(projection, path, root)) in proved.iter().enumerate() {
            let near = proved[at + 1..].iter().take_while(|other| other.0.lo() <= projection.hi());
            for &(_, other_path, other) in near {
                let mut parts = root.as_flattened().iter().zip(other.as_flattened());
                if parts.all(|(a, &b)| a.meets(b)) {
                    doubtful[path] = true;
                    doubtful[other_path] = true;
                }
            }
        }
        (0..doubtful.len()).filter(|&path| doubtful[path]).collect()
    }

    /// The real parts of the roots that may be real, in the model's units.
    fn real_roots(&self) -> Vec<Box<[Interval]>> {
        let scales = &self.homotopy.target.scales;
        let real =
            self.roots.iter().flatten().filter(|root| root.iter().all(|z| z[1].contains(0.0)));
        real.map(|root| root.iter().zip(scales).map(|(z, &scale)| z[0] * scale).collect()).collect()
    }
}
