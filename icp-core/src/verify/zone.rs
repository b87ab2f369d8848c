//! Boxes that can hold only one root, so that each root is listed once and searched for no more.

use super::Verifier;
use crate::proof::{Status, Verdict, boxes_meet, hull_of, is_within};
use crate::region::{Refuted, Region};
use crate::tuning::proof::root::SHRINKINGS;
use icp_interval::{Interval, IntervalExt};

/// A box whose solutions are all in the findings already.
#[derive(Clone)]
pub struct Zone(Vec<Interval>);

impl Zone {
    /// Makes a zone of a box whose solutions the caller is listing.
    pub(crate) fn listed(x: Vec<Interval>) -> Self {
        Self(x)
    }

    pub fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub fn holds(&self, x: &[Interval]) -> bool {
        is_within(x, &self.0)
    }

    /// Cuts the zones off a region. What they take holds no root but those that are listed already.
    #[inline]
    pub fn trim_all(zones: &[Self], region: &mut Region) -> Result<(), Refuted> {
        if !zones.iter().any(|zone| boxes_meet(region.intervals(), &zone.0)) {
            return Ok(());
        }
        region.forget_consistency();
        let x = &mut region.cells[..region.instance.network.variables];
        if zones.iter().all(|zone| zone.trim(x)) { Ok(()) } else { Err(Refuted) }
    }

    /// Cuts the zone off `x`, where what is left is a box. Returns false if nothing is left.
    fn trim(&self, x: &mut [Interval]) -> bool {
        if !boxes_meet(x, &self.0) {
            return true;
        }
        let mut sticking_out = x.iter_mut().zip(&self.0).filter(|(x, zone)| !x.is_subset(**zone));
        match (sticking_out.next(), sticking_out.next()) {
            (None, _) => return false,
            (Some((x, z)), None) if z.lo() <= x.lo() => *x = Interval::between(z.hi(), x.hi()),
            (Some((x, z)), None) if x.hi() <= z.hi() => *x = Interval::between(x.lo(), z.lo()),
            _ => {}
        }
        true
    }

    /// Boxes that cover the part of `x` outside the zone. Each comes with a number for the side of
    /// the zone that it lies on.
    pub fn subtract_from(&self, mut x: Vec<Interval>) -> Vec<(usize, Vec<Interval>)> {
        let mut parts = Vec::new();
        for (variable, zone) in self.0.iter().enumerate() {
            let whole = x[variable];
            let below = (whole.lo() < zone.lo()).then(|| Interval::new(whole.lo(), zone.lo()));
            let above = (zone.hi() < whole.hi()).then(|| Interval::new(zone.hi(), whole.hi()));
            for (side, part) in [(0, below), (1, above)] {
                let Some(part) = part else { continue };
                x[variable] = part.intersection(whole);
                parts.push((2 * variable + side, x.clone()));
            }
            x[variable] = whole.intersection(*zone);
            if x[variable].is_empty() {
                break;
            }
        }
        parts
    }
}

impl Verifier {
    /// Whether a proved root is the only one in its hull with `other`. False may also mean that the
    /// alarm has rung.
    pub fn is_only_root(&mut self, root: &[Interval], other: &[Interval]) -> bool {
        let hull = hull_of(root, other);
        let thick = self.goal.instance.is_thick();
        is_within(other, root)
            || (self.integers_fixed(&hull)
                && (self.has_one_root_at_most(&hull)
                    || (thick && self.is_alone_for_each_value(root, &hull))
                    || self.is_alone_among_cases(root, &hull)))
    }

    /// Whether a root that several cases share is alone in `hull`. It is then no `Boundary`, and so it
    /// is the one solution.
    fn is_alone_among_cases(&mut self, root: &[Interval], hull: &[Interval]) -> bool {
        self.judge.as_mut().is_some_and(|judge| {
            !judge.has_one_case(root)
                && matches!(judge.settle(hull, true), Verdict::Found(found) if found.status == Status::Unique)
        })
    }

    /// A large box about a root in which there is no other. The caller must have listed that root.
    pub fn zone(&mut self, root: &[Interval]) -> Zone {
        let (columns, units) = (self.whole.columns.clone(), self.goal.units.clone());
        let grown = |shrinking: i32| {
            let mut zone = root.to_vec();
            for &variable in &columns {
                let x = root[variable];
                let size = if x.contains(0.0) { units[variable].max(x.span()) } else { x.mag() };
                zone[variable] += Interval::UNIT * (size * 0.5_f64.powi(shrinking));
            }
            zone
        };
        // Regularity need not be monotone in the size, so only a box that passed is kept.
        let (mut best, mut candidates) = (root.to_vec(), &SHRINKINGS[..]);
        while !candidates.is_empty() {
            let middle = candidates.len() / 2;
            let zone = grown(candidates[middle]);
            if zone.iter().all(|x| x.is_bounded()) && self.has_one_root_at_most(&zone) {
                (best, candidates) = (zone, &candidates[..middle]);
            } else {
                candidates = &candidates[middle + 1..];
            }
        }
        Zone(best)
    }
}
