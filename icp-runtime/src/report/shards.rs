//! Deals a stopped search into parts, and puts their results together again.

use super::{Report, View};
use crate::Interval;
use crate::driver::Stats;
use crate::error::Error;
use crate::search::{Searched, settle_loose, sorted};
use crate::system::System;
use crate::tuning::parallel::shards::BOXES_EACH;
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding};
use icp_core::region::EXACT_INTEGERS;
use icp_core::verify::{Findings, Verifier, recall_redundant};
use icp_interval::{IntervalExt, split_point};
use icp_program::{Checksum, Sort};
use std::cmp::Reverse;
use std::sync::Arc;

pub(super) const MOST_SHARDS: usize = 1_000_000;

/// One shard's place among its siblings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Share {
    /// The same for the shards of one deal. It is only ever compared.
    pub(super) deal: u64,
    pub(super) index: usize,
    pub(super) count: usize,
}

/// Rises with the logarithm of a box's volume, as a float's bits do with its logarithm. `ln` could
/// differ between platforms, and each machine must deal a report in the same way.
fn bulk(x: &[Interval]) -> u128 {
    x.iter().map(|x| u128::from(x.span().abs().to_bits())).sum()
}

/// The two halves of a variable's interval, if the search itself would split it.
fn halves(x: Interval, integer: bool, tolerance: f64) -> Option<[Interval; 2]> {
    let cut = split_point(x)?;
    if !integer {
        return (x.wid() > tolerance)
            .then(|| [Interval::new(x.lo(), cut), Interval::new(cut, x.hi())]);
    }
    // No integer lies between these two, and none is in both halves to be reported twice.
    let (below, above) = (cut.floor(), cut.floor() + 1.0);
    let halves = [Interval::new(x.lo(), below), Interval::new(above, x.hi())];
    (below.abs() < EXACT_INTEGERS && !halves.contains(&Interval::EMPTY)).then_some(halves)
}

/// Halves `x` along its widest variable that can be split, and returns the upper half.
fn split_off(x: &mut [Interval], goal: &Goal) -> Option<Vec<Interval>> {
    let integer = &goal.instance.network.integer;
    let split = |at: usize| Some((at, halves(x[at], integer[at], goal.tolerance(at, x[at]))?));
    let splits = (0..x.len()).filter(|&at| goal.is_free(at)).filter_map(split);
    let (variable, [lower, upper]) =
        splits.max_by(|a, b| x[a.0].span().total_cmp(&x[b.0].span()))?;
    let mut other = x.to_vec();
    (x[variable], other[variable]) = (lower, upper);
    Some(other)
}

/// Halves the largest boxes until there are `wanted`, and sorts them, the largest first.
fn subdivide(
    mut boxes: Vec<Finding>,
    wanted: usize,
    split_off: impl Fn(&mut [Interval]) -> Option<Vec<Interval>>,
) -> Vec<Finding> {
    loop {
        let mut sized = Vec::from_iter(boxes.into_iter().map(|x| (bulk(&x.intervals), x)));
        sized.order_by_key(|&(bulk, _)| Reverse(bulk));
        boxes = sized.into_iter().map(|(_, x)| x).collect();
        let most = boxes.len().div_ceil(2).min(wanted.saturating_sub(boxes.len()));
        let upper = |x: &mut Finding| {
            let (cause, mut lower) = (x.cause.unwrap_or(Cause::Unexplored), x.intervals.clone());
            let upper = Finding::pending(cause, split_off(&mut lower)?, x.decisions.clone());
            *x = Finding::pending(cause, lower, x.decisions.clone());
            Some(upper)
        };
        let uppers: Vec<_> = boxes.iter_mut().filter_map(upper).take(most).collect();
        if uppers.is_empty() {
            return boxes;
        }
        boxes.extend(uppers);
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Error> {
    Err(Error::Shards { reason: reason.into() })
}

impl<S: System> Report<S> {
    /// Deals the pending boxes into `count` reports, to be resumed apart and then
    /// [merged](Self::merge). The first also keeps the solutions found so far. One report and
    /// count always give the same shards, so each process can deal them for itself.
    ///
    /// # Errors
    ///
    /// If `count` is zero or above a million.
    pub fn shards(&self, count: usize) -> Result<Vec<Self>, Error> {
        Ok(deal(&self.view(), count)?.into_iter().map(Self::with_shares).collect())
    }

    /// Puts all the shards of one report together, in any order, with each root once.
    ///
    /// # Errors
    ///
    /// If a shard is missing or repeated, or comes from another report.
    pub fn merge(shards: &[Self]) -> Result<Self, Error> {
        merge(&Vec::from_iter(shards.iter().map(Self::view))).map(Self::with_shares)
    }
}

fn deal(report: &View<'_>, count: usize) -> Result<Vec<(Searched, Vec<Share>)>, Error> {
    if !(1..=MOST_SHARDS).contains(&count) {
        let name = "the number of shards".to_owned();
        return Err(Error::Setting { name, value: count as f64 });
    }
    let Searched { mut findings, pending, .. } = report.to_searched();
    let boxes = subdivide(pending, BOXES_EACH * count, |x| split_off(x, report.goal));
    // Shards fit together only if they were cut alike, so this is taken after the cuts.
    let mut sum = Checksum::default();
    boxes.iter().for_each(|x| sum.intervals(&x.intervals));
    findings.iter().for_each(|x| sum.intervals(&x.intervals));
    let deal = sum.0;
    let shard = |index: usize| {
        let pending: Vec<_> = boxes.iter().skip(index).step_by(count).cloned().collect();
        let limit = report.limit.filter(|_| !pending.is_empty());
        let stats = if index == 0 { report.stats } else { Stats::default() };
        let (goal, findings) = (Arc::clone(report.goal), std::mem::take(&mut findings));
        let shares = [report.shares, &[Share { deal, index, count }]].concat();
        (Searched { goal, findings, pending, limit, stats }, shares)
    };
    Ok((0..count).map(shard).collect())
}

fn merge(shards: &[View<'_>]) -> Result<(Searched, Vec<Share>), Error> {
    let shares = common_deal(shards)?;
    let goal = Arc::new(common_goal(shards));
    // Of two boxes around one root the first is kept, which must not depend on the order given.
    let mut shards: Vec<_> = shards.iter().collect();
    shards.order_by_key(|shard| shard.shares.last().map(|share| share.index));
    recall_redundant(&goal, shards.iter().flat_map(|shard| &shard.solutions).copied());
    let mut prover = Verifier::new(&goal);
    let (mut findings, mut pending) = (Findings::default(), Vec::new());
    for shard in shards.iter().map(|shard| shard.to_searched()) {
        shard.findings.into_iter().for_each(|x| findings.add(x, &goal, &mut prover));
        pending.extend(shard.pending);
    }
    let limit = shards.iter().find_map(|shard| shard.limit);
    let stats = shards.iter().fold(Stats::default(), |sum, shard| sum.plus(shard.stats));
    settle_loose(&mut findings, &goal, &mut prover, 0);
    let findings = sorted(findings.take_settled(), &goal, prover.expects_points());
    Ok((Searched { goal, findings, pending, limit, stats }, shares))
}

/// Shards may have been resumed at different precisions. The whole has the coarsest.
fn common_goal(shards: &[View<'_>]) -> Goal {
    let first = shards[0].goal;
    let coarsest = |of: fn(&Goal) -> &[f64]| {
        let each =
            |variable| shards.iter().map(|shard| of(shard.goal)[variable]).fold(0.0, f64::max);
        (0..first.outer.len()).map(each).collect()
    };
    let precisions = [coarsest(|goal| &goal.precision), coarsest(|goal| &goal.relative_precision)];
    Goal::new(&first.instance, first.outer.clone(), precisions, Alarm::default())
}

/// The shares of the report that all the shards were dealt from.
fn common_deal(shards: &[View<'_>]) -> Result<Vec<Share>, Error> {
    let Some(first) = shards.first() else { return refuse("there are none") };
    let Some((&Share { deal, count, .. }, parents)) = first.shares.split_last() else {
        return refuse("one is not a shard");
    };
    let mut copies = vec![0_usize; count];
    for other in shards {
        if !other.goal.is_same_problem(first.goal) {
            return Err(Error::OtherProblem);
        }
        match other.shares.split_last() {
            Some((own, above)) if (own.deal, own.count, above) == (deal, count, parents) => {
                copies[own.index] += 1
            }
            None => return refuse("one is not a shard"),
            _ => return refuse("they were not dealt from the same report"),
        }
    }
    if let Some(repeated) = copies.iter().position(|&copies| copies > 1) {
        return refuse(format!("shard {repeated} of 0..{count} is there twice"));
    }
    match copies.iter().position(|&copies| copies == 0) {
        Some(missing) => refuse(format!("shard {missing} of 0..{count} is missing")),
        None => Ok(parents.to_vec()),
    }
}
