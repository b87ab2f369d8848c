//! Shaving (3BCID), with one slice in each vector lane.

use super::propagator::{NO_WORDS, Propagator};
use crate::bits::members;
use crate::budget::Budget;
use crate::region::{Refuted, Region};
use crate::tuning::contraction::shaving::{GAIN, IDLE_PASSES, IDLE_VARIABLES, PASSES, SHARE};
use icp_interval::{Interval, IntervalExt, Job, Lanes, Pack, VAST, WIDTH};
use icp_program::Instance;
use std::sync::Arc;

/// Cuts a variable into eight slices, propagates in all of them at once, and keeps the hull of
/// what is left. Each solution is in some slice, so it is in the hull.
#[derive(Clone)]
pub struct Shaving {
    instance: Arc<Instance>,
    propagator: Propagator,
    /// The set of cells that the last propagation may have changed.
    touched: Vec<u64>,
    touched_words: Vec<usize>,
    patient: bool,
}

/// Nine cuts in order from one bound to the other. Across a vast interval they are evenly spaced
/// in magnitude.
fn cuts(x: Interval) -> [f64; WIDTH + 1] {
    let at = |step: usize, from: f64, to: f64| from + (to - from) * (step as f64 / WIDTH as f64);
    let mut cuts: [f64; WIDTH + 1] = if x.span() <= VAST * x.mig().max(1.0) && x.mag() < 1e300 {
        std::array::from_fn(|step| at(step, x.lo(), x.hi()))
    } else {
        let (from, to) = (x.lo().max(-1e300).asinh(), x.hi().min(1e300).asinh());
        std::array::from_fn(|step| at(step, from, to).sinh())
    };
    // A slice of one sign says far more about a product or a quotient.
    if x.lo() < 0.0 && x.hi() > 0.0 {
        let nearest = (1..WIDTH).min_by(|&a, &b| cuts[a].abs().total_cmp(&cuts[b].abs()));
        cuts[nearest.unwrap_or(1)] = 0.0;
    }
    (cuts[0], cuts[WIDTH]) = (x.lo(), x.hi());
    for step in 1..WIDTH {
        cuts[step] = cuts[step].max(cuts[step - 1]).min(x.hi());
    }
    cuts
}

impl Shaving {
    /// A rough count of the operations so far.
    pub fn work(&self) -> u64 {
        self.propagator.work
    }

    pub fn of(instance: &Arc<Instance>) -> Self {
        let propagator = Propagator::new(&instance.network, instance.backend);
        let (instance, touched) = (Arc::clone(instance), propagator.visited.clone());
        Self { instance, propagator, touched, touched_words: Vec::new(), patient: true }
    }

    /// Makes it give up on a pass that is getting nowhere.
    pub fn impatient(self) -> Self {
        Self { patient: false, ..self }
    }

    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check_constants()?;
        region.forget_consistency();
        self.shave_each(region, &Vec::from_iter(0..self.instance.network.variables))
    }

    pub fn shave_each(&mut self, region: &mut Region, variables: &[usize]) -> Result<(), Refuted> {
        self.propagator.backend.run(Pass(self, region, variables))
    }

    /// Shaves one variable, and returns whether some variable lost much.
    #[inline(always)]
    fn shave<L: Lanes>(&mut self, region: &mut Region, variable: usize) -> Result<bool, Refuted> {
        let (propagator, network) = (&mut self.propagator, &*self.instance.network);
        let cuts = cuts(region.cells[variable]);
        let slices = Pack {
            lo: std::array::from_fn(|lane| cuts[lane]),
            hi: std::array::from_fn(|lane| cuts[lane + 1]),
        };
        propagator.cells[variable] = slices;
        propagator.wake_readers(network, variable);
        propagator.run(network, u8::MAX, SHARE, PASSES * network.cost, &region.alarm);
        if propagator.reviser.live == 0 {
            return Err(Refuted);
        }

        let mut touch = |&(word, mask): &(usize, u64)| {
            if self.touched[word] == 0 {
                self.touched_words.push(word);
            }
            self.touched[word] |= mask;
        };
        network.neighbourhoods()[variable].iter().for_each(&mut touch);
        for word in std::mem::replace(&mut propagator.words, NO_WORDS) {
            for cell in cells_in(word, std::mem::take(&mut propagator.visited[word])) {
                network.neighbourhoods()[cell].iter().for_each(&mut touch);
            }
        }
        let mut gained = false;
        for word in self.touched_words.drain(..) {
            for cell in cells_in(word, std::mem::take(&mut self.touched[word])) {
                let hull = L::load(&propagator.cells[cell]).hull(propagator.reviser.live);
                gained |=
                    cell < network.variables && hull.span() < GAIN * region.cells[cell].span();
                region.cells[cell] = hull;
                propagator.cells[cell] = L::constant(hull).store();
                propagator.work += 1;
            }
        }
        Ok(gained)
    }
}

/// The cells in one word of a set.
#[inline(always)]
fn cells_in(word: usize, bits: u64) -> impl Iterator<Item = usize> {
    members(bits).map(move |bit| 64 * word + bit)
}

struct Pass<'a>(&'a mut Shaving, &'a mut Region, &'a [usize]);

impl Job for Pass<'_> {
    type Output = Result<(), Refuted>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self(shaving, region, variables) = self;
        shaving.propagator.load::<L>(&region.cells);
        let (mut failures, mut last_gain, mut clock) =
            (0, shaving.propagator.work, Budget::clock());
        let patience = IDLE_PASSES * region.instance.network.cost;
        for &variable in variables {
            let before = shaving.propagator.work;
            if region.cells[variable].span() > region.resolution {
                failures += 1;
                if shaving.shave::<L>(region, variable)? {
                    (failures, last_gain) = (0, shaving.propagator.work);
                }
            }
            let in_vain =
                failures >= IDLE_VARIABLES && shaving.propagator.work > last_gain + patience;
            let work = shaving.propagator.work - before;
            if (in_vain && !shaving.patient) || (clock.tick(work) && region.should_stop()) {
                break;
            }
        }
        Ok(())
    }
}
