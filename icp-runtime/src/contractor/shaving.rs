//! Shaving (3BCID), with one slice in each vector lane.

use super::propagator::Propagator;
use super::region::constructor;
use super::{Contractor, Infeasible, Region};
use crate::Interval;
use crate::kernel::Job;
use crate::lanes::{Lanes, Pack, WIDTH};
use crate::operator::Instance;
use std::sync::Arc;

/// The share of its width that a cell must lose for propagation in the slices to go on.
const SHARE: f64 = 0.1;

/// Propagation in the slices ends after the work of this many passes over the whole system.
const PASSES: f64 = 20.0;

/// Cuts a variable into eight slices, propagates in all of them at once, and keeps the hull of
/// what is left. Each solution is in some slice, so it is in the hull.
#[derive(Clone)]
pub struct Shaving {
    instance: Arc<Instance>,
    pub(super) propagator: Propagator,
    /// The set of cells that the last propagation may have changed.
    touched: Vec<u64>,
}

constructor!(Shaving);

/// Nine cuts in order from one bound to the other. Far from zero they are evenly spaced in
/// magnitude, since that is where a wide domain is most often refuted.
fn cuts(x: Interval) -> [f64; WIDTH + 1] {
    let at = |step: usize, from: f64, to: f64| from + (to - from) * (step as f64 / WIDTH as f64);
    let mut cuts: [f64; WIDTH + 1] =
        if x.span() <= crate::knob(1, 1e3) * x.mig().max(1.0) && x.mag() < 1e300 {
            std::array::from_fn(|step| at(step, x.lo(), x.hi()))
        } else {
            let (from, to) = (x.lo().max(-1e300).asinh(), x.hi().min(1e300).asinh());
            std::array::from_fn(|step| at(step, from, to).sinh())
        };
    (cuts[0], cuts[WIDTH]) = (x.lo(), x.hi());
    for step in 1..WIDTH {
        cuts[step] = cuts[step].max(cuts[step - 1]).min(x.hi());
    }
    cuts
}

impl Shaving {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        let propagator = Propagator::new(instance.network, instance.backend);
        Self { instance: Arc::clone(instance), touched: propagator.visited.clone(), propagator }
    }

    /// Shaves the variables that `next` gives. It is told the gain from the last one, in bits of
    /// volume, and the work done so far.
    pub(super) fn shave_each(
        &mut self,
        region: &mut Region,
        next: &mut dyn FnMut(f64, u64) -> Option<usize>,
    ) -> Result<(), Infeasible> {
        self.propagator.backend.run(Pass { shaving: self, region, next })
    }

    #[inline(always)]
    fn shave<L: Lanes>(&mut self, region: &mut Region, variable: usize) -> Result<f64, Infeasible> {
        let (propagator, network) = (&mut self.propagator, self.instance.network);
        let cuts = cuts(region.cells[variable]);
        let slices = Pack {
            lo: std::array::from_fn(|lane| cuts[lane]),
            hi: std::array::from_fn(|lane| cuts[lane + 1]),
        };
        propagator.cells[variable] = slices;
        propagator.wake_readers(variable);
        propagator.run::<L>(
            u8::MAX,
            crate::knob(2, SHARE),
            (crate::knob(3, PASSES) * network.cost as f64) as u64,
            &region.alarm,
        );
        if propagator.live == 0 {
            return Err(Infeasible);
        }

        self.touched[variable / 64] |= 1 << (variable % 64);
        for (word, visited) in propagator.visited.iter_mut().enumerate() {
            for cell in members(word, std::mem::take(visited)) {
                network.neighbourhoods[cell]
                    .iter()
                    .for_each(|&(word, mask)| self.touched[word] |= mask);
            }
        }
        let mut kept = 1.0;
        for (word, touched) in self.touched.iter_mut().enumerate() {
            for cell in members(word, std::mem::take(touched)) {
                let hull = L::load(&propagator.cells[cell]).hull(propagator.live);
                if cell < network.variables {
                    kept *= super::auto::share_kept(region.cells[cell], hull, region.resolution);
                }
                region.cells[cell] = hull;
                propagator.cells[cell] = L::constant(hull).store();
                propagator.work += 1;
            }
        }
        Ok(-f64::log2(kept.max(1e-300)))
    }
}

/// The cells in one word of a set.
#[inline(always)]
fn members(word: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let cell = (bits != 0).then(|| 64 * word + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        cell
    })
}

struct Pass<'a> {
    shaving: &'a mut Shaving,
    region: &'a mut Region,
    next: &'a mut dyn FnMut(f64, u64) -> Option<usize>,
}

impl Job for Pass<'_> {
    type Output = Result<(), Infeasible>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self { shaving, region, next } = self;
        shaving.propagator.load::<L>(&region.cells);
        let (mut gain, mut checked) = (0.0, shaving.propagator.work);
        while let Some(variable) = next(gain, shaving.propagator.work) {
            let worthwhile = region.cells[variable].span() > region.resolution;
            gain = if worthwhile { shaving.shave::<L>(region, variable)? } else { 0.0 };
            if shaving.propagator.work > checked + (1 << 16) {
                checked = shaving.propagator.work;
                if region.should_stop() {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl Contractor for Shaving {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        region.check_owner(&self.instance);
        region.check_constants()?;
        region.forget_consistency();
        let mut variables = 0..self.instance.network.variables;
        self.shave_each(region, &mut |_, _| variables.next())
    }
}
