//! Depth-first branch and prune with a box in each lane. A lane that splits keeps one part and
//! stacks the other, and one that is refuted takes the next from the stack.

use super::estimate::{Estimator, placed};
use super::impact::Impact;
use super::rows::{Plane, Rows};
use super::sweep::Sweeper;
use super::{Gauge, Halt, Sieve, SieveLimits, Sifted};
use crate::bits::members;
use crate::linearise::linearise;
use crate::proof::boxes_meet;
use crate::tuning::contraction::sieve::{CLOSED_IN, FAIR, FLAT, MOST_THIN, STALLED, THIN};
use icp_interval::{Interval, IntervalExt, Lanes, Pack, Real, Reals, WIDTH};

/// What a round has shown of each lane.
struct Progress {
    /// The share of its volume that is left.
    left: [f64; WIDTH],
    /// The greatest width of a variable, for its size.
    coarseness: [f64; WIDTH],
    /// The variable to split.
    choice: [f64; WIDTH],
    /// The lanes whose width is due to tolerances more than to bends, so that a split would gain little.
    flat: u8,
}

pub(super) struct Tree<'a, L: Lanes> {
    sieve: &'a Sieve,
    limits: &'a SieveLimits<'a>,
    cells: Vec<Pack>,
    /// The lanes that hold a box.
    busy: u8,
    /// The share of the whole that each lane holds.
    shares: [f64; WIDTH],
    /// The cells of the boxes that wait, end to end, and their shares.
    stack: Vec<Interval>,
    stacked_shares: Vec<f64>,
    /// Its open boxes are on the stack or in the lanes, until the search halts.
    sifted: &'a mut Sifted,
    is_singular: bool,
    sweeper: Sweeper,
    planes: Vec<Plane<L>>,
    rows: Rows<L>,
    estimator: Estimator<L>,
    impact: Impact<L>,
}

/// A float strictly inside `x`, if there is one: halfway in magnitude, if `x` spans many.
fn cut(x: Interval, gauge: &Gauge) -> Option<f64> {
    let cut = match gauge.spans_magnitudes(x) {
        true if x.lo() < 0.0 && x.hi() > 0.0 => 0.0,
        true => (x.mig().max(gauge.unit).sqrt() * x.mag().sqrt()).copysign(x.mid()),
        false => x.mid(),
    };
    (x.lo() < cut && cut < x.hi()).then_some(cut)
}

/// The cells of each box that meets the `whole`, end to end, and their shares. What is known of the
/// whole's cells holds for its parts.
#[inline(never)]
fn stack_of(open: Vec<(Vec<Interval>, f64)>, whole: &[Interval]) -> (Vec<Interval>, Vec<f64>) {
    let (mut stack, mut shares) = (Vec::new(), Vec::new());
    for (x, share) in open.iter().filter(|(x, _)| boxes_meet(x, whole)) {
        stack.extend(x.iter().zip(whole).map(|(x, &whole)| x.intersection(whole)));
        stack.extend_from_slice(&whole[x.len()..]);
        shares.push(*share);
    }
    (stack, shares)
}

impl<'a, L: Lanes> Tree<'a, L> {
    /// The `whole` holds every cell of the program, over the box that is searched.
    #[inline(always)]
    pub(super) fn new(
        sieve: &'a Sieve,
        limits: &'a SieveLimits<'a>,
        whole: Vec<Interval>,
        sifted: &'a mut Sifted,
    ) -> Self {
        let Sieve { program, pattern, .. } = sieve;
        // Idle lanes are computed too, so they get ordinary numbers.
        let mut cells = Vec::with_capacity(whole.len());
        for &cell in &whole {
            cells.push(L::constant(cell).store());
        }
        let (stack, stacked_shares) = stack_of(std::mem::take(&mut sifted.open), &whole);
        Self {
            sieve,
            limits,
            busy: 0,
            shares: [0.0; WIDTH],
            stack,
            stacked_shares,
            sifted,
            is_singular: false,
            sweeper: Sweeper::new(program, sieve.backend, &cells),
            planes: vec![Plane::flat(L::float(0.0)); cells.len()],
            rows: Rows::new(program, pattern),
            estimator: Estimator::new(pattern),
            impact: Impact::new(program),
            cells,
        }
    }

    #[inline(always)]
    pub(super) fn search(mut self) -> Halt {
        loop {
            self.refill();
            if let Some(halt) = self.halt() {
                self.give_back();
                return halt;
            }
            self.sifted.rounds += 1;
            self.sifted.work += self.sieve.cost;
            self.contract();
            if self.busy != 0 {
                let progress = self.progress();
                self.branch(&progress);
            }
        }
    }

    /// One round. Every solution survives the sweep and satisfies each combination of the rows, so none is lost.
    #[inline(always)]
    fn contract(&mut self) {
        let Sieve { program, schedule, pattern, .. } = self.sieve;
        self.busy = self.sweeper.sweep::<L>((program, schedule), &mut self.cells, self.busy);
        if self.busy == 0 {
            return;
        }
        linearise(program, &self.cells, self.busy, |_| true, &mut self.planes);
        self.rows.write(program, pattern, &self.planes);
        self.busy &= !self.estimator.estimate(pattern, &self.rows, program.variables);
        let variables = self.cells[..program.variables].iter_mut().zip(&self.planes);
        for ((cell, plane), &position) in variables.zip(&self.estimator.positions) {
            let narrowed = placed(L::load(cell), [plane.mid, plane.radius], position);
            *cell = narrowed.store();
            self.busy &= narrowed.occupied();
        }
    }

    #[inline(always)]
    fn progress(&mut self) -> Progress {
        let Sieve { program, pattern, .. } = self.sieve;
        self.impact.measure(program, &self.planes, self.sieve.has_slack);
        for (row, &root) in pattern.roots.iter().enumerate() {
            self.impact.start_at(root, self.estimator.influences[row] * self.rows.scales[row]);
        }
        let mut total_nonlinearity = self.impact.hand_down(program, &self.planes);
        let mut flat = 0;
        if self.sieve.has_slack {
            let [bends, slack] = self.impact.errors(program, &self.planes);
            flat = bends.lt(slack * FLAT).bits();
            // A bend that is small against the tolerances is no reason to prefer a variable.
            total_nonlinearity = total_nonlinearity + slack;
        }

        let (zero, floor) =
            (Reals::all(0.0), Reals::all(self.limits.resolution.max(f64::MIN_POSITIVE)));
        let (mut left, mut coarseness) = (Reals::<L>::all(1.0), zero);
        for (variable, gauge) in self.limits.gauges.iter().enumerate() {
            let (now, before) =
                (L::load(&self.cells[variable]), self.sweeper.before::<L>(variable));
            left = left * width(now).max(floor) / width(before).max(floor);
            coarseness = coarseness.max(gauge.coarseness(now));
        }
        let (mut best, mut choice) = (Reals::all(-1.0), zero);
        for (variable, gauge) in self.limits.gauges.iter().enumerate() {
            let is_fair = (coarseness * FAIR).lt(gauge.coarseness(L::load(&self.cells[variable])));
            let impact = self.impact.of(variable, total_nonlinearity);
            let is_better = is_fair.and(best.lt(impact));
            best = is_better.select(impact, best);
            choice = is_better.select(Reals::all(variable as f64), choice);
        }
        let (left, coarseness, choice) = (left.store(), coarseness.store(), choice.store());
        Progress { left, coarseness, choice, flat }
    }

    /// Splits each box that contraction no longer shrinks, or makes a leaf of it.
    #[inline(never)]
    fn branch(&mut self, progress: &Progress) {
        for lane in members(self.busy) {
            let coarseness = progress.coarseness[lane];
            if progress.left[lane] < STALLED {
                continue;
            }
            if coarseness >= THIN && progress.flat & (1 << lane) == 0 {
                self.split(lane, progress.choice[lane] as usize);
            } else {
                let leaf = self.box_in(lane);
                self.sifted.leaves.push(leaf);
                self.busy &= !(1 << lane);
                self.sifted.thin_leaves += usize::from(coarseness > CLOSED_IN);
                self.is_singular |= self.sifted.thin_leaves > MOST_THIN;
            }
        }
    }

    /// The two parts cover the box, and what is known of its cells holds for both.
    fn split(&mut self, lane: usize, variable: usize) {
        let x = self.cells[variable].lane(lane);
        let Some(cut) = cut(x, &self.limits.gauges[variable]) else {
            self.is_singular = true;
            return;
        };
        let start = self.stack.len();
        self.stack.extend(self.cells.iter().map(|c| Interval::between(c.lo[lane], c.hi[lane])));
        self.stack[start + variable] = Interval::between(cut, x.hi());
        self.cells[variable].hi[lane] = cut;
        self.shares[lane] *= 0.5;
        self.stacked_shares.push(self.shares[lane]);
    }

    #[inline(never)]
    fn refill(&mut self) {
        for lane in members(!self.busy) {
            let Some(share) = self.stacked_shares.pop() else { return };
            let start = self.stack.len() - self.cells.len();
            for (cell, x) in self.cells.iter_mut().zip(&self.stack[start..]) {
                (cell.lo[lane], cell.hi[lane]) = (x.lo(), x.hi());
            }
            self.stack.truncate(start);
            self.shares[lane] = share;
            self.busy |= 1 << lane;
        }
    }

    /// The reason not to take another round, if there is one.
    #[inline(never)]
    fn halt(&self) -> Option<Halt> {
        let explored = || {
            let held: f64 = members(self.busy).map(|lane| self.shares[lane]).sum();
            1.0 - held - self.stacked_shares.iter().sum::<f64>()
        };
        let (work, [sure, most]) = (self.sifted.work, self.limits.work);
        if self.is_singular {
            Some(Halt::Singular)
        } else if self.busy == 0 {
            Some(Halt::Finished)
        } else if (work + self.sieve.cost > sure && work as f64 >= explored() * most as f64)
            || self.limits.alarm.has_rung()
        {
            Some(Halt::OutOfTime)
        } else {
            (work >= self.limits.pause).then_some(Halt::Paused)
        }
    }

    fn box_in(&self, lane: usize) -> Vec<Interval> {
        self.cells[..self.limits.gauges.len()].iter().map(|cell| cell.lane(lane)).collect()
    }

    #[inline(never)]
    fn give_back(&mut self) {
        let stacked = self.stack.chunks_exact(self.cells.len());
        let stacked = stacked.map(|cells| cells[..self.limits.gauges.len()].to_vec());
        let held = members(self.busy).map(|lane| (self.box_in(lane), self.shares[lane]));
        self.sifted.open = stacked.zip(self.stacked_shares.iter().copied()).chain(held).collect();
    }
}

#[inline(always)]
fn width<L: Lanes>(x: L) -> Reals<L> {
    let [lo, hi] = Reals::bounds(x);
    hi - lo
}

impl Gauge {
    /// The width of `x` for its size. The precision has no say: were it coarse, a continuum would
    /// pass for many roots.
    #[inline(always)]
    fn coarseness<L: Lanes>(&self, x: L) -> Reals<L> {
        let [lo, hi] = Reals::bounds(x);
        (hi - lo) / hi.max(-lo).max(Reals::all(self.sizes[0])).min(Reals::all(self.sizes[1]))
    }
}
