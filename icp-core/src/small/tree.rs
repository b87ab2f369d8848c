//! Branch and prune with a box in each lane. A lane that splits keeps one part, and one that is done
//! takes a waiting box or the next instance.
//!
//! A box leaves the search only if a round or a certificate refutes it, if its only root is listed, if
//! its instance is abandoned, or if the front takes over its lower bound.

use super::judge::Judged;
use super::{Limits, Sides, SmallSystem};
use crate::bits::members;
use crate::tuning::small::tree::{MOST_THIN, ROUNDS_PER_POLL};
use icp_interval::tables::Sense;
use icp_interval::{Interval, IntervalExt, Pack, WIDTH, split_point};

/// The number of variables. `N` is that number if it is known, and otherwise 0.
#[inline(always)]
pub(super) fn count<const N: usize>(variables: usize) -> usize {
    if N == 0 { variables } else { N }
}

#[inline(always)]
pub(super) fn get(cell: &Pack, lane: usize) -> Interval {
    Interval::between(cell.lo[lane % WIDTH], cell.hi[lane % WIDTH])
}

#[inline(always)]
pub(super) fn set(cell: &mut Pack, lane: usize, x: Interval) {
    (cell.lo[lane % WIDTH], cell.hi[lane % WIDTH]) = (x.lo(), x.hi());
}

impl SmallSystem {
    /// Searches every instance that is not abandoned. With `is_alone`, idle lanes get parts of other boxes.
    pub(super) fn search<const N: usize>(&mut self, limits: &Limits<'_>, is_alone: bool) {
        self.agenda.clear();
        (self.boxes.busy, self.boxes.unusable, self.started, self.parked) = (0, 0, 0, 0);
        self.boxes.scores[..count::<N>(self.variables)].fill([1.0; WIDTH]);
        self.owners = [if is_alone { 0 } else { usize::MAX }; WIDTH];
        self.boxes.rounds = 0;
        if is_alone {
            self.broadcast::<N>();
            self.open::<N>();
        }
        let mut wide = 0;
        loop {
            self.refill::<N>();
            if self.boxes.busy == 0 {
                return;
            } else if is_alone {
                self.spread::<N>(wide & self.boxes.busy);
            }
            if (self.boxes.rounds + 1).is_multiple_of(ROUNDS_PER_POLL) && (limits.stop)() {
                return self.abandon_all();
            }
            self.count_nodes(limits.nodes, is_alone);
            (self.routines.contract)(&mut self.interpreter, &mut self.boxes);
            wide = self.branch::<N>(is_alone);
        }
    }

    /// Counts each lane's box, and abandons those beyond the `limit` of their instance.
    #[inline(always)]
    fn count_nodes(&mut self, limit: u64, is_alone: bool) {
        let (entry, count) = (&mut self.entries[0], u64::from(self.boxes.busy.count_ones()));
        if is_alone && !entry.is_abandoned && entry.nodes + count <= limit {
            entry.nodes += count;
            return;
        }
        for lane in members(self.boxes.busy) {
            let entry = &mut self.entries[self.owners[lane]];
            if entry.is_abandoned || entry.nodes >= limit {
                self.abandon(lane);
            } else {
                entry.nodes += 1;
            }
        }
    }

    #[inline(always)]
    pub(super) fn box_in<const N: usize>(&self, lane: usize) -> Sides {
        let mut x = [Interval::ZERO; _];
        for (x, cell) in x.iter_mut().zip(&self.boxes.x[..count::<N>(self.variables)]) {
            *x = get(cell, lane);
        }
        x
    }

    /// Gives every lane the constants of the only instance.
    fn broadcast<const N: usize>(&mut self) {
        let sizes = &self.domains[self.entries[0].domain].sizes[..count::<N>(self.variables)];
        let all =
            |cell: &mut Pack, x: &Interval| (cell.lo, cell.hi) = ([x.lo(); WIDTH], [x.hi(); WIDTH]);
        self.boxes.fixed.iter_mut().zip(&self.fixed).for_each(|(cell, x)| all(cell, x));
        self.boxes.sizes.iter_mut().zip(sizes).for_each(|(cell, x)| all(cell, x));
    }

    /// Cuts the domain of the only instance into a box for each lane. For the declared domain that is done
    /// once, and kept.
    #[inline(always)]
    fn open<const N: usize>(&mut self) {
        let (variables, is_declared) = (count::<N>(self.variables), self.entries[0].domain == 0);
        if is_declared && !self.opening.is_empty() && !self.entries[0].is_abandoned {
            self.boxes.x[..variables].copy_from_slice(&self.opening[..variables]);
            (self.boxes.busy, self.started) = (u8::MAX, 1);
            self.entries[0].splits += WIDTH as u64 - 1;
            return;
        }
        let front = self.front.take();
        self.refill::<0>();
        self.spread::<0>(self.boxes.busy);
        self.front = front;
        if is_declared && self.boxes.busy == u8::MAX {
            self.opening.extend_from_slice(&self.boxes.x[..variables]);
        }
    }

    /// Gives each idle lane a box, while there are any.
    #[inline(always)]
    fn refill<const N: usize>(&mut self) {
        for lane in members(!self.boxes.busy) {
            let Some(owner) =
                self.load_waiting::<N>(lane).or_else(|| self.load_next_instance::<N>(lane))
            else {
                return;
            };
            if std::mem::replace(&mut self.owners[lane], owner) != owner {
                let fixed = &self.fixed[owner * self.boxes.fixed.len()..];
                let sizes =
                    &self.domains[self.entries[owner].domain].sizes[..count::<N>(self.variables)];
                self.boxes.fixed.iter_mut().zip(fixed).for_each(|(cell, &x)| set(cell, lane, x));
                self.boxes.sizes.iter_mut().zip(sizes).for_each(|(cell, &x)| set(cell, lane, x));
            }
            self.boxes.busy |= 1 << lane;
        }
    }

    /// Returns the instance of the box, if there is one.
    #[inline(always)]
    fn load_waiting<const N: usize>(&mut self, lane: usize) -> Option<usize> {
        let (x, owner) = self.agenda.pop()?;
        if let Some(front) = &self.front {
            let x = &mut x[front.aim.variable];
            *x = front.clip(*x);
            if x.is_empty() {
                // The other boxes come later still.
                self.agenda.clear();
                return None;
            }
        }
        let x = &x[..count::<N>(self.variables)];
        self.boxes.x.iter_mut().zip(x).for_each(|(cell, &x)| set(cell, lane, x));
        Some(owner)
    }

    #[inline(always)]
    fn load_next_instance<const N: usize>(&mut self, lane: usize) -> Option<usize> {
        let owner =
            (self.started..self.entries.len()).find(|&at| !self.entries[at].is_abandoned)?;
        let x = &self.domains[self.entries[owner].domain].outer[..count::<N>(self.variables)];
        self.boxes.x.iter_mut().zip(x).for_each(|(cell, &x)| set(cell, lane, x));
        self.started = owner + 1;
        Some(owner)
    }

    /// Splits the `wide` boxes and their parts into the idle lanes, where they cost nothing.
    #[inline(always)]
    fn spread<const N: usize>(&mut self, mut wide: u8) {
        while wide != 0 {
            for lane in members(wide) {
                let Some(idle) = members(!self.boxes.busy).next() else { return };
                let Some((variable, part)) = self.split::<N>(lane) else {
                    wide &= !(1 << lane);
                    continue;
                };
                let cells = &mut self.boxes.x[..count::<N>(self.variables)];
                for (cell, scores) in cells.iter_mut().zip(&mut self.boxes.scores) {
                    set(cell, idle, get(cell, lane));
                    scores[idle % WIDTH] = scores[lane % WIDTH];
                }
                set(&mut self.boxes.x[variable], idle, part);
                (self.boxes.busy, wide) = (self.boxes.busy | 1 << idle, wide | 1 << idle);
            }
        }
    }

    /// Acts on what a round has shown. Returns the lanes that it has split.
    #[inline(always)]
    fn branch<const N: usize>(&mut self, is_alone: bool) -> u8 {
        let mut converging = self.boxes.converging & self.boxes.busy;
        if let Some(test) = self.routines.test.filter(|_| !is_alone) {
            converging = self.prove_in_lanes(test, converging);
        }
        while converging & self.boxes.busy != 0 {
            let lane = self.foremost(converging & self.boxes.busy);
            converging &= !(1 << lane);
            match self.judge_lane::<N>(lane) {
                Judged::Touching { is_singular: true } | Judged::Obscure => {}
                judged => self.close::<N>(lane, judged),
            }
        }
        let stalled = self.boxes.stalled & self.boxes.busy & !self.parked;
        for lane in members(stalled) {
            if self.boxes.busy >> lane & 1 == 0 {
                continue;
            } else if let Some(part) = self.split::<N>(lane) {
                self.postpone::<N>(lane, part);
            } else {
                let mut judged = self.judge_lane::<N>(lane);
                // The certificate rounds less than the lanes do. Where only it can refute a box, the search
                // would creep on by thin boxes.
                let thin = &mut self.entries[self.owners[lane]].thin;
                *thin += u32::from(judged == Judged::Settled);
                if *thin > MOST_THIN {
                    judged = Judged::Obscure;
                }
                self.close::<N>(lane, judged);
            }
        }
        // The parts that now wait are as wide as those that stay, and go to the lanes that are idle.
        if self.agenda.is_empty() { stalled } else { stalled | !self.boxes.busy }
    }

    /// Lists a lane's box with another `part` of one variable.
    #[inline(always)]
    fn postpone<const N: usize>(&mut self, lane: usize, (variable, part): (usize, Interval)) {
        let variables = count::<N>(self.variables);
        let side = |at: usize| if at == variable { part } else { get(&self.boxes.x[at], lane) };
        let bound =
            self.front.as_ref().map(|front| front.aim.signed(side(front.aim.variable)).lo());
        for (at, x) in
            self.agenda.push(self.owners[lane], bound)[..variables].iter_mut().enumerate()
        {
            *x = side(at);
        }
    }

    /// Of these lanes, the one with the least level, or any if there is no front.
    #[inline(always)]
    fn foremost(&self, lanes: u8) -> usize {
        let first = lanes.trailing_zeros() as usize;
        let Some(front) = &self.front else { return first };
        let level = |lane| front.aim.signed(self.boxes.x[front.aim.variable].lane(lane)).lo();
        members(lanes).fold(first, |best, lane| if level(lane) < level(best) { lane } else { best })
    }

    /// Cuts a lane's box in two, unless it is thin. The lane keeps the part that comes first. Returns the
    /// variable, and its other part.
    #[inline(always)]
    fn split<const N: usize>(&mut self, lane: usize) -> Option<(usize, Interval)> {
        let (mut variable, mut best) = (0, 0.0);
        for (at, scores) in self.boxes.scores[..count::<N>(self.variables)].iter().enumerate() {
            if scores[lane % WIDTH] > best {
                (variable, best) = (at, scores[lane % WIDTH]);
            }
        }
        let whole = get(&self.boxes.x[variable], lane);
        let cut = split_point(whole).filter(|_| best > 0.0)?;
        let mut parts = [Interval::between(whole.lo(), cut), Interval::between(cut, whole.hi())];
        if self.front.as_ref().is_some_and(|front| front.aim.sense == Sense::Maximize) {
            parts = [parts[1], parts[0]];
        }
        set(&mut self.boxes.x[variable], lane, parts[0]);
        self.boxes.scores[variable][lane % WIDTH] = 0.5 * best;
        self.entries[self.owners[lane % WIDTH]].splits += 1;
        Some((variable, parts[1]))
    }

    /// Gives up on a lane's box, and so on its instance.
    #[cold]
    pub(super) fn abandon(&mut self, lane: usize) {
        let x = self.box_in::<0>(lane);
        if let Some(front) = &mut self.front {
            front.bound = front.bound.min(front.aim.level(&x).lo()).min(self.agenda.least_bound());
            self.agenda.clear();
        }
        self.entries[self.owners[lane]].is_abandoned = true;
        self.boxes.busy &= !(1 << lane);
    }

    #[cold]
    fn abandon_all(&mut self) {
        while self.boxes.busy != 0 {
            members(self.boxes.busy).for_each(|lane| self.abandon(lane));
            self.refill::<0>();
        }
    }
}
