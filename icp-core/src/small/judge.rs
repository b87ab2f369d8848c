//! What becomes of a box that has converged or is thin: its root is listed, or it is refuted or given up.

use super::certificate::{Approach, Attempt, Proof, inflated};
use super::instances::Root;
use super::tree::{count, get, set};
use super::{Sides, SmallSystem};
use crate::bits::members;
use crate::proof::{boxes_meet, is_within};
use crate::tuning::small::tree::{CONVERGED, QUORUM, WIDEST_IN_LANES, WIDEST_ROOT};
use icp_interval::{Interval, IntervalExt, vast_sides};

/// What a certificate makes of a box.
#[derive(PartialEq)]
pub(super) enum Judged {
    /// It holds no solution, or its only one is listed.
    Settled,
    /// It has one root, which may be no solution, or it is singular. Splitting may help only the latter.
    Touching { is_singular: bool },
    /// It may not be smooth, or its root cannot be told from another or is blurred.
    Obscure,
}

impl SmallSystem {
    /// Parks the `converging` lanes of an equation in one variable, and tests them together once there are
    /// enough. Returns those that this does not settle.
    #[inline]
    pub(super) fn prove_in_lanes(&mut self, test: super::Test, converging: u8) -> u8 {
        self.parked = (self.parked | converging) & self.boxes.busy;
        if self.parked == 0 || (self.parked.count_ones() < QUORUM && self.parked != self.boxes.busy)
        {
            return 0;
        }
        let (parked, mut around) = (std::mem::take(&mut self.parked), self.boxes.x[0]);
        for lane in members(parked) {
            let (x, floor) = (get(&self.boxes.x[0], lane), self.boxes.sizes[0].lo[lane]);
            set(&mut around, lane, inflated(x, floor));
        }
        let (proved, roots) = test(&mut self.interpreter, &mut self.boxes, &around);
        for lane in members(parked & proved) {
            let (root, entry) = (get(&roots, lane), &mut self.entries[self.owners[lane]]);
            // The lanes' functions are less accurate than those of the certificate, which can do better.
            if root.span() <= (WIDEST_IN_LANES * root.mag()).min(self.precision)
                && root.is_subset(self.domains[entry.domain].inner[0])
                && self.roots.add(entry, Root::new([root; _], [get(&around, lane); _], 1))
            {
                self.boxes.busy &= !(1 << lane);
            }
        }
        parked
    }

    pub(super) fn judge_lane<const N: usize>(&mut self, lane: usize) -> Judged {
        let (x, owner) = (self.box_in::<N>(lane), self.owners[lane]);
        let (entry, mut around, mut start) = (&self.entries[owner], x, [0.0; _]);
        let sides = &x[..count::<N>(self.variables)];
        if self.roots.of(entry).any(|root| is_within(sides, &root.alone_in)) {
            return Judged::Settled;
        }
        let mut approach = Approach::Converged;
        for at in 0..count::<N>(self.variables) {
            let floor = self.domains[entry.domain].floors[at];
            (around[at], start[at]) = (inflated(x[at], floor), x[at].mid());
            if x[at].span() > CONVERGED * (x[at].mag() + floor) {
                approach = Approach::Within;
            }
        }
        self.judge::<N>(owner, &x, (around, start, approach))
    }

    /// Judges the box `x` of an instance, by a certificate for a box around it.
    pub(super) fn judge<const N: usize>(
        &mut self,
        owner: usize,
        x: &Sides,
        (around, start, approach): (Sides, super::Corner, Approach),
    ) -> Judged {
        let (entry, length) = (&mut self.entries[owner], self.boxes.fixed.len());
        let (fixed, domain) =
            (&self.fixed[owner * length..][..length], &self.domains[entry.domain]);
        let floors = &domain.floors;
        let mut attempt = Attempt { fixed, floors, start, approach, x: around, tight: around };
        let proof = (self.routines.prove)(&mut self.interpreter, &mut attempt);
        let tight = &attempt.tight[..count::<N>(self.variables)];
        let is_narrow = |(x, floor): (&Interval, &f64)| x.span() <= WIDEST_ROOT * (x.mag() + floor);
        match proof {
            Proof::Rootless => Judged::Settled,
            Proof::Singular => Judged::Touching { is_singular: true },
            Proof::Irregular => Judged::Obscure,
            // The only root about the box lies outside it.
            _ if !boxes_meet(tight, x) => Judged::Settled,
            _ if !tight.iter().zip(floors).all(is_narrow) => Judged::Touching { is_singular: true },
            Proof::Root if is_within(tight, &domain.inner) => {
                let root = Root::new(attempt.tight, attempt.x, count::<N>(self.variables));
                if let Some(front) = &mut self.front {
                    front.pass_root(&root.tight);
                }
                let is_listed = self.roots.add(entry, root);
                self.clip_lanes();
                if is_listed { Judged::Settled } else { Judged::Obscure }
            }
            Proof::Root | Proof::Boundary => {
                self.touching = attempt.tight;
                Judged::Touching { is_singular: false }
            }
        }
    }

    /// Ends a lane's box, as it has been judged.
    pub(super) fn close<const N: usize>(&mut self, lane: usize, judged: Judged) {
        let x = self.box_in::<N>(lane);
        // A tail or an overflow is no contact. The general search has the means to refute those.
        let is_ordinary = || vast_sides(&x) == 0 && self.boxes.unusable >> lane & 1 == 0;
        match (judged, &mut self.front) {
            (Judged::Settled, _) => {}
            (Judged::Touching { is_singular }, Some(front)) if is_ordinary() => {
                front.pass_contact(if is_singular { &x } else { &self.touching });
                self.clip_lanes();
            }
            _ => self.abandon(lane),
        }
        self.boxes.busy &= !(1 << lane);
    }

    /// Applies the front's cut to every lane. What goes has a level above the front's bound, so it is not sought.
    #[inline]
    fn clip_lanes(&mut self) {
        let Some(front) = &self.front else { return };
        let cell = &mut self.boxes.x[front.aim.variable];
        for lane in members(self.boxes.busy) {
            match front.clip(cell.lane(lane)) {
                x if x.is_empty() => self.boxes.busy &= !(1 << lane),
                x => set(cell, lane, x),
            }
        }
    }
}
