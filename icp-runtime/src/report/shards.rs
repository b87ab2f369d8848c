//! Deals a stopped search into parts, and puts their results together again.

use super::{Origin, Report, Stats};
use crate::interval::split_point;
use crate::operator::Instance;
use crate::proof::Prover;
use crate::search::{Choice, Findings, Goal, Parts, Searched};
use crate::{Error, Interval, System};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// Boxes dealt to each shard, at least, so that the work evens out.
const BOXES_EACH: usize = 8;

/// One shard's place among its siblings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Share {
    /// The same for the shards of one deal. It is only ever compared.
    pub(crate) deal: u64,
    pub(crate) index: usize,
    pub(crate) count: usize,
}

/// The logarithm of a box's volume.
fn bulk(x: &[Interval]) -> f64 {
    x.iter().map(|x| x.span().clamp(1e-300, 1e300).ln()).sum()
}

/// Halves the largest boxes until there are `wanted`, and sorts them, the largest first.
fn subdivide(mut boxes: Vec<Vec<Interval>>, wanted: usize) -> Vec<Vec<Interval>> {
    loop {
        boxes.sort_by(|a, b| bulk(b).total_cmp(&bulk(a)));
        let before = boxes.len();
        for at in 0..before.div_ceil(2).min(wanted.saturating_sub(before)) {
            let widest =
                boxes[at].iter().enumerate().max_by(|a, b| a.1.span().total_cmp(&b.1.span()));
            if let Some((variable, x, cut)) =
                widest.and_then(|(variable, &x)| Some((variable, x, split_point(x)?)))
            {
                // A cut between integers keeps an integer variable's value in one half.
                let cut = if x.span() >= 1.0 && cut.fract() == 0.0 {
                    (cut + 0.5).min(x.hi())
                } else {
                    cut
                };
                let mut upper = boxes[at].clone();
                (boxes[at][variable], upper[variable]) =
                    (Interval::new(x.lo(), cut), Interval::new(cut, x.hi()));
                boxes.push(upper);
            }
        }
        if boxes.len() == before {
            return boxes;
        }
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Error> {
    Err(Error::Shards { reason: reason.into() })
}

impl<S: System> Report<S> {
    /// Deals the pending boxes into `count` reports, to be resumed apart and then
    /// [merged](Self::merge). The first also keeps the solutions found so far.
    ///
    /// # Errors
    ///
    /// If `count` is zero or above a million.
    pub fn shards(&self, count: usize) -> Result<Vec<Self>, Error> {
        if !(1..=1_000_000).contains(&count) {
            return Err(Error::Setting {
                name: "the number of shards".to_owned(),
                value: count as f64,
            });
        }
        let (mut findings, pending) = self.contents();
        let mut hasher = DefaultHasher::new();
        pending
            .iter()
            .flatten()
            .for_each(|x| (x.inf().to_bits(), x.sup().to_bits()).hash(&mut hasher));
        let (deal, boxes) = (hasher.finish(), subdivide(pending, BOXES_EACH * count));
        let shard = |index: usize| {
            let mut origin = self.origin.clone();
            origin.shares.push(Share { deal, index, count });
            let pending: Vec<_> = boxes.iter().skip(index).step_by(count).cloned().collect();
            let limit = self.limit.filter(|_| !pending.is_empty());
            let stats = if index == 0 { self.stats } else { Stats::default() };
            Self::new(
                origin,
                Searched { findings: std::mem::take(&mut findings), pending, limit, stats },
            )
        };
        Ok((0..count).map(shard).collect())
    }

    /// Puts all the shards of one report together, in any order, with each root once.
    ///
    /// # Errors
    ///
    /// If a shard is missing or repeated, or comes from another report.
    pub fn merge(shards: &[Self]) -> Result<Self, Error> {
        let origin = Self::common_origin(shards)?;
        let goal = Goal {
            instance: Arc::new(Instance::new(S::model().network(), &origin.parameters)),
            domain: Arc::new(origin.domain.clone()),
            precision: origin.precision.clone(),
            relative_precision: origin.relative_precision,
            choice: Choice::Widest,
            parts: Parts::Two,
            alarm: Default::default(),
        };
        let mut prover = Prover::new(&goal.instance, &goal.domain, &goal.alarm);
        let (mut findings, mut pending) = (Findings::default(), Vec::new());
        for (found, left) in shards.iter().map(Self::contents) {
            found.into_iter().for_each(|finding| findings.add(finding, &mut prover));
            pending.extend(left);
        }
        let limit = shards.iter().find_map(|shard| shard.limit);
        let stats = shards.iter().fold(Stats::default(), |sum, shard| sum.plus(shard.stats));
        Ok(Self::new(
            origin,
            Searched { findings: findings.finish(&goal, &mut prover), pending, limit, stats },
        ))
    }

    fn common_origin(shards: &[Self]) -> Result<Origin, Error> {
        let Some(first) = shards.first() else { return refuse("there are none") };
        let mut origin = first.origin.clone();
        let Some(Share { deal, count, .. }) = origin.shares.pop() else {
            return refuse("one is not a shard");
        };
        let mut indices = Vec::new();
        for Self { origin: other, .. } in shards {
            if (&other.parameters, &other.domain) != (&origin.parameters, &origin.domain) {
                return Err(Error::OtherProblem);
            }
            match other.shares.split_last() {
                Some((own, above))
                    if (own.deal, own.count, above) == (deal, count, &origin.shares[..]) =>
                {
                    indices.push(own.index)
                }
                _ => return refuse("they were not dealt from the same report"),
            }
        }
        indices.sort_unstable();
        if let Some(pair) = indices.windows(2).find(|pair| pair[0] == pair[1]) {
            return refuse(format!("shard {} of 0..{count} is there twice", pair[0]));
        }
        match (0..count).find(|&index| indices.get(index) != Some(&index)) {
            Some(missing) => refuse(format!("shard {missing} of 0..{count} is missing")),
            None => Ok(origin),
        }
    }
}
