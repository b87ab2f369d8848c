//! Finds all the roots of a polynomial system by counting them.
//!
//! A Bézout bound limits the number of regular complex roots (`bezout`). That many homotopy paths are
//! followed in floats (`tracker`), and each end is proved to be near a regular root (`krawczyk`). If all
//! those differ, there is no other root of any kind: adding a small multiple of `xⱼ − rⱼ` to each
//! equation, along a transversal of the bound, would keep another root `r` and make it regular, and
//! keep all the rest, which is one too many. Where the bound is not attained, nothing is learnt.

mod bezout;
mod complex;
mod infinity;
mod krawczyk;
mod paths;
mod start;
mod target;
mod tracker;

use crate::alarm::Alarm;
use crate::algebra::{IntervalPolynomial, expand_equations, is_arithmetic};
use crate::tuning::algebra::count::{
    FIRST_LOOK_PASSES, FIRST_LOOK_WORK, MOST_COMPONENTS, MOST_FACTORS, NEWTON_STEPS,
    OPERATIONS_PER_WORK, OVERHEAD, PATIENCE,
};
use bezout::{Choices, MOST_VARIABLES, Set};
use fastrand::Rng;
use icp_interval::{Backend, Interval};
use icp_program::Instance;
use paths::{Homotopy, Paths, Progress};
use start::Start;
use std::sync::{Mutex, OnceLock, PoisonError};
use target::Target;

#[derive(Default)]
enum Stage {
    /// The equations have not yet been expanded into polynomials.
    #[default]
    Unexpanded,
    /// At the last call, there were more paths than the search could afford.
    Costly(Box<Polynomials>),
    Following(Box<Paths>),
    Over,
}

/// The equations as polynomials, with the sets of variables that give their Bézout bound.
struct Polynomials {
    backend: Backend,
    equations: Vec<IntervalPolynomial>,
    /// This is built only once the paths are affordable without counting its evaluations.
    target: Option<Target>,
    sets: Vec<Vec<Set>>,
}

/// The root count for one search, which all its threads share.
#[derive(Default)]
pub struct RootCount {
    stage: Mutex<Stage>,
    roots: OnceLock<Vec<Box<[Interval]>>>,
}

impl RootCount {
    /// The work after which [`advance`](Self::advance) is first worth calling, if it ever is.
    pub fn first_due(instance: &Instance) -> Option<u64> {
        let network = &instance.network;
        let square = network.equations.len() == network.variables;
        let small = (1..=MOST_VARIABLES).contains(&network.variables);
        (square && small && !instance.is_thick())
            .then_some(FIRST_LOOK_PASSES * network.cost + FIRST_LOOK_WORK)
    }

    /// Boxes that hold every root of the equations, once the count is complete.
    pub fn roots(&self) -> Option<&[Box<[Interval]>]> {
        self.roots.get().map(Vec::as_slice)
    }

    /// Does a few milliseconds of the count, if a search that has done this much `work` can afford
    /// the whole. Returns the work at which to call again.
    pub fn advance(&self, instance: &Instance, work: u64, alarm: &Alarm) -> Option<u64> {
        // The paths are followed in lanes, so the same work pays for fewer on slower ones.
        let budget = work / instance.backend.slowness();
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        *stage = match std::mem::replace(&mut *stage, Stage::Over) {
            Stage::Unexpanded => Polynomials::of(instance, alarm)
                .map_or(Stage::Over, |system| system.begin(budget, alarm)),
            Stage::Costly(system) => system.begin(budget, alarm),
            later => later,
        };
        let batch = match &mut *stage {
            Stage::Following(paths) => paths.next_batch(),
            Stage::Costly(_) => return Some(work + work / 2),
            Stage::Unexpanded | Stage::Over => return None,
        };
        drop(stage);
        let Some(batch) = batch else { return Some(work) };
        let ends = batch.follow(alarm);
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let Stage::Following(paths) = &mut *stage else { return None };
        match paths.record(ends) {
            Progress::Open => return Some(work),
            Progress::Complete(roots) => drop(self.roots.set(roots)),
            Progress::Abandoned => {}
        }
        *stage = Stage::Over;
        None
    }
}

impl Polynomials {
    /// `None` unless the equations are polynomials in the variables.
    fn of(instance: &Instance, alarm: &Alarm) -> Option<Box<Self>> {
        let network = &instance.network;
        let mut cells = network.equations.iter().flat_map(|&row| &network.parts[row]);
        let arithmetic = cells.all(|&cell| is_arithmetic(network.node(cell as usize)));
        let equations = arithmetic.then(|| expand_equations(instance, alarm))??;
        let monomials = equations.iter().flat_map(|equation| equation.terms()).map(|term| &term.0);
        let short =
            monomials.clone().map(|atoms| atoms.len().pow(2)).sum::<usize>() <= MOST_FACTORS;
        let plain = short && monomials.flatten().all(|&atom| (atom as usize) < network.variables);
        let sets = plain.then(|| bezout::sets_of(&equations))?;
        (!infinity::loses_a_root(&equations, &sets))
            .then(|| Box::new(Self { backend: instance.backend, equations, target: None, sets }))
    }

    /// The paths that a search can pay for, once it has done this much `work`.
    fn affordable(&self, work: u64) -> usize {
        let (size, target) = (self.equations.len(), self.target.as_ref().map_or(0, Target::cost));
        let factors = self.sets.iter().flatten().map(|set| 12 + 4 * set.count_ones() as usize);
        let newton_step = target + factors.sum::<usize>() + 4 * size * size * (size + 9) / 3;
        let path = (NEWTON_STEPS * newton_step as u64).div_ceil(OPERATIONS_PER_WORK);
        ((work as f64 / PATIENCE) as u64 / path).saturating_sub(OVERHEAD) as usize
    }

    /// Starts on the paths, unless they cost too much beside the `work` of the search so far.
    fn begin(mut self: Box<Self>, work: u64, alarm: &Alarm) -> Stage {
        let (size, affordable) = (self.equations.len(), self.affordable(work));
        match Choices::list(&self.sets, affordable.min(MOST_COMPONENTS / size), alarm) {
            // With no transversal the argument fails, and the roots may be a curve.
            Some(choices) if choices.is_empty() => Stage::Over,
            Some(choices) => {
                let Some(target) = self.target.take() else {
                    self.target = Some(Target::new(&self.equations, self.backend));
                    return self.begin(work, alarm);
                };
                let start = Start::new(&self.sets, &choices, &mut Rng::with_seed(0));
                Stage::Following(Box::new(Paths::new(Homotopy { target, start })))
            }
            None if affordable > MOST_COMPONENTS / size => Stage::Over,
            None => Stage::Costly(self),
        }
    }
}
