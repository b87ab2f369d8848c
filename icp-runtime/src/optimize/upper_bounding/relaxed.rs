//! Points from relaxations: their minimisers, and searches that round those.

use super::{UpperBounding, pin};
use crate::Interval;
use crate::optimize::dive::Diver;
use crate::optimize::linear::{LinearPolicy, Plunger};
use crate::optimize::point::{confine, midpoint};
use crate::tuning::optimization::dive::NEARLY_WHOLE;
use crate::tuning::optimization::upper_bounding::*;
use icp_core::bound::Incumbent;
use icp_core::draw;
use icp_interval::{IntervalExt, simplest};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

impl UpperBounding {
    /// Tries the point of the last convex relaxation, if its integers are whole and it beats `to_beat`.
    pub(in crate::optimize) fn try_relaxed(&mut self, to_beat: f64) -> Option<Incumbent> {
        let relaxed = self.relaxed.take()?;
        let point = self.made_whole(&relaxed)?;
        self.descent.floats.sweep(&relaxed);
        (self.descent.floats.value(self.block.objective()) < to_beat).then_some(())?;
        self.polish(point, f64::NEG_INFINITY, to_beat)
    }

    /// Tries the minimiser of a node's linear relaxation, if its integers are whole.
    pub(in crate::optimize) fn try_vertex(
        &mut self,
        vertex: &[f64],
        to_beat: f64,
    ) -> Option<Incumbent> {
        let before = self.work();
        (self.descents.credit() >= -VERTEX_DEBT * before as f64).then_some(())?;
        let found = self.try_whole(vertex, to_beat);
        self.descents.spend((self.work() - before) as f64);
        found
    }

    /// Tries a vertex if its integers are whole. The same integers are tried again only with work to spare, in case
    /// another start finds another basin.
    fn try_whole(&mut self, vertex: &[f64], to_beat: f64) -> Option<Incumbent> {
        let point = self.made_whole(vertex)?;
        let integers = point.iter().zip(&self.block.network().integer).filter(|own| *own.1);
        let hash = FxBuildHasher.hash_one(Vec::from_iter(integers.map(|own| *own.0 as i64)));
        let is_new = self.tried.insert(hash);
        (is_new || (self.descents.credit() > 0.0 && self.rng.bool())).then_some(())?;
        self.polish(point, vertex[self.block.level()], to_beat)
    }

    /// The nearest point of the domain, with the level at zero, if its integers are nearly whole.
    fn made_whole(&self, relaxed: &[f64]) -> Option<Vec<f64>> {
        let whole = |((&x, &bounds), &integer): ((&f64, &Interval), &bool)| {
            let own = if integer { x.round() } else { x };
            ((x - own).abs() <= NEARLY_WHOLE && !bounds.is_empty()).then(|| confine(own, bounds))
        };
        let entries = relaxed.iter().zip(&self.block.inner).zip(&self.block.network().integer);
        entries.map(whole).chain([Some(0.0)]).collect()
    }

    /// Proves a point with whole integers, and descends from it unless it is as good as a lower `bound`.
    fn polish(&mut self, mut point: Vec<f64>, bound: f64, to_beat: f64) -> Option<Incumbent> {
        let bounds = self.domain_at(&point);
        let found = self.prove_near(&point, &bounds, to_beat);
        let is_at_bound =
            |own: &Incumbent| own.value.hi() - bound <= AT_THE_VERTEX * own.value.mag();
        if found.as_ref().is_some_and(is_at_bound) {
            return found;
        }
        self.descent.is_gentle = true;
        let to_beat = found.as_ref().map_or(to_beat, |own| own.value.hi());
        self.descend(&mut point, &bounds, to_beat).or(found)
    }

    /// Plunges from the node's box `x`, or from the first box.
    pub(super) fn plunge(
        &mut self,
        x: &[Interval],
        linear: &LinearPolicy,
        best: Option<&Incumbent>,
    ) -> Option<Incumbent> {
        self.plunger = self.plunger.take().or_else(|| Plunger::new(&self.block).map(Box::new));
        let guide = best.map(|best| midpoint(&best.x));
        let (x, start) = match linear.root().filter(|_| self.rng.bool()) {
            Some(root) => (root.variables().to_vec(), Arc::clone(root)),
            None => (x.to_vec(), linear.warm_start()),
        };
        self.plunger.as_mut()?.begin(x, &start, guide, &mut self.rng);
        let (mut found, mut to_beat) = (None, best.map_or(f64::INFINITY, |best| best.value.hi()));
        while let Some(vertex) = self.plunger.as_mut()?.next(to_beat, &mut self.rng) {
            found = self.try_whole(&vertex, to_beat).or(found);
            to_beat = found.as_ref().map_or(to_beat, |own: &Incumbent| own.value.hi());
        }
        found
    }

    /// Dives within `bounds`, with a random share of the integers as they are at a point to stay `near`.
    pub(super) fn dive(
        &mut self,
        point: &mut [f64],
        bounds: &[Interval],
        to_beat: f64,
        near: Option<&Incumbent>,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let mut integers =
            Vec::from_iter((0..block.level()).filter(|&v| block.network().integer[v]));
        let diver = self.diver.get_or_insert_with(|| Diver::new(&block));
        let mut cells = [bounds, &[Interval::new(f64::NEG_INFINITY, to_beat)]].concat();
        pin(&mut cells[..block.level()], point, |variable| {
            block.pinned[variable] && !block.outer[variable].is_point()
        });
        let mut cells = diver.propagate(cells)?;
        if let Some(best) = near {
            draw::shuffle(&mut self.rng, &mut integers);
            let kept =
                KEPT_SHARES[draw::index(&mut self.rng, KEPT_SHARES.len())] * integers.len() as f64;
            for &v in &integers[..kept as usize] {
                if !cells[v].is_point() {
                    cells = diver.fix(&cells, v, best.x[v].mid()).unwrap_or(cells);
                }
            }
            point.iter_mut().zip(&best.x).for_each(|(at, x)| *at = x.mid());
        }
        let cells = diver.dive(cells, point, to_beat, &mut self.descent, &mut self.rng)?;
        let mut bounds = block.inner.clone();
        // Propagation fixes a variable only to within rounding.
        let is_fixed = |v: usize| cells[v].span() <= FIXED * block.scale(v, cells[v]);
        for v in (0..block.level()).filter(|&v| is_fixed(v) && block.is_continuous(v)) {
            point[v] = confine(simplest(cells[v]).hi(), bounds[v]);
        }
        pin(&mut bounds, point, |v| {
            !block.is_continuous(v)
                || (is_fixed(v) && !Interval::point(point[v]).is_interior(block.inner[v]))
        });
        self.prove_near(point, &bounds, to_beat)
    }
}
