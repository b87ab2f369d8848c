//! The settings of a solve, and the calls that start one.

mod attempt;
mod checkpoint;
#[cfg(feature = "mpi")]
mod mpi;
mod prepared;
#[cfg(feature = "indicatif")]
mod progress_bar;

pub use checkpoint::{condensed, default_box_limit, optimize_saving, solve_saving};
pub use prepared::Prepared;

use crate::contractor::{Contractor, UserSchedule};
use crate::driver::{Limits, Observer, Progress, Settings};
use crate::error::Error;
use crate::optimize::{Gap, Optimized, Options};
use crate::problem::{Input, Solvable, input_of};
use crate::report::{Optimum, Report, Solution, View};
use crate::schedule::{Auto, Bc3, BcPhi, Schedule, WithTaylor};
use crate::search::{Factory, Parts, Plan, Search, SplitRule, Strategy, form_to_search};
use crate::system::System;
use crate::threads::lock;
use crate::tuning::search::limits::{
    DEFAULT_STALL_WORK, FEWEST_STALL_NODES, MOST_STALL_NODES, NODES_BEFORE_SIEVE,
};
use icp_core::alarm::{Alarm, Cancel};
use icp_core::clock::Instant;
use icp_core::contract::{Shared, Taylor};
use icp_core::goal::Goal;
use icp_program::Instance;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How each box of the search is contracted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Propagation {
    /// Every contractor, each for as long as it pays, and splits chosen by their likely effect.
    #[default]
    Auto,
    /// The paper's BC_φ alone, with splits of the widest variable.
    BcPhi,
    /// BC3 alone, likewise.
    Bc3,
    /// BC_φ with this φ throughout, likewise. Above zero it may stop short of box consistency.
    BcFixed(f64),
}

/// Settings for solving. One solver serves any number of systems and solves.
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    precision: f64,
    relative_precision: f64,
    gap: Gap,
    equality_tolerance: f64,
    all_optimizers: bool,
    propagation: Propagation,
    parts: Parts,
    taylor: bool,
    time_limit: Option<Duration>,
    node_limit: Option<u64>,
    box_limit: Option<usize>,
    solution_limit: Option<usize>,
    stall_limit: Option<u64>,
    cancel: Option<Cancel>,
    observer: Option<Observer>,
    /// During a call on several MPI ranks, the rank of this process.
    rank: Option<usize>,
    /// During a call that has made a first attempt, when that began.
    started: Option<Instant>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

fn is_in_range(setting: f64) -> bool {
    (0.0..f64::INFINITY).contains(&setting)
}

fn check(name: impl FnOnce() -> String, value: f64) -> Result<f64, Error> {
    if is_in_range(value) { Ok(value) } else { Err(Error::Setting { name: name(), value }) }
}

impl Solver {
    /// The defaults: a precision of 10⁻⁸, [`Propagation::Auto`], and no limits but those on boxes
    /// and on stalls.
    pub fn new() -> Self {
        Self {
            precision: 1e-8,
            relative_precision: 0.0,
            gap: Gap { relative: 1e-6, absolute: None },
            equality_tolerance: 0.0,
            all_optimizers: false,
            propagation: Propagation::Auto,
            parts: Parts::Two,
            taylor: false,
            time_limit: None,
            node_limit: None,
            box_limit: None,
            solution_limit: None,
            stall_limit: None,
            cancel: None,
            observer: None,
            rank: None,
            started: None,
        }
    }

    /// The width below which a variable is not split. A proved root is refined far beyond it.
    /// [`Problem::precision_mut`](crate::Problem::precision_mut) sets it for one variable.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Also stops splitting a variable once its width is below this share of its size.
    pub fn relative_precision(self, relative_precision: f64) -> Self {
        Self { relative_precision, ..self }
    }

    /// How each box is contracted.
    pub fn propagation(self, propagation: Propagation) -> Self {
        Self { propagation, ..self }
    }

    /// Into how many parts a box is split.
    pub fn parts(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    /// Whether box consistency uses each constraint's Taylor (mean-value) extension as well as its
    /// natural one. It is off by default, and [`Propagation::Auto`] ignores it.
    pub fn taylor(self, taylor: bool) -> Self {
        Self { taylor, ..self }
    }

    /// Stops after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after this many nodes. The search then runs on one thread, so it is repeatable.
    pub fn node_limit(self, limit: u64) -> Self {
        Self { node_limit: Some(limit), ..self }
    }

    /// Stops once this many boxes are found, so that a curve or a region cannot fill the memory.
    /// There the pending boxes count too, since they grow with the paving.
    /// The default is 250,000, or fewer if they would hold over 32 million intervals.
    pub fn box_limit(self, limit: usize) -> Self {
        Self { box_limit: Some(limit), ..self }
    }

    /// Stops once this many boxes are proved to hold a solution. The search then runs on one
    /// thread, so they are always the same ones.
    pub fn solution_limit(self, limit: usize) -> Self {
        Self { solution_limit: Some(limit), ..self }
    }

    /// Stops a search that is stuck: stretches of this many nodes go to poles, tails or nearly
    /// singular places, prove nothing, and finish hardly any of what is left.
    ///
    /// It is on by default unless there is a time limit or a node limit, at 50,000 nodes, or fewer
    /// for a large system. `u64::MAX` turns it off.
    pub fn stall_limit(self, nodes: u64) -> Self {
        Self { stall_limit: Some(nodes), ..self }
    }

    /// Stops when the switch is thrown.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    /// Calls `observer` between nodes, at most twenty times a second, and once at the end. The
    /// calls come from the thread that began the solve.
    pub fn observe(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Observer(Arc::new(observer))), ..self }
    }

    /// Finds all the solutions of a system or a [`Problem`](crate::Problem).
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or a parameter or a domain is empty. Reaching a limit is not
    /// an error: see [`Report::limit`].
    pub fn solve<P: Solvable>(&self, problem: &P) -> Result<Report<P::System>, Error> {
        self.solved(&input_of(problem)?, None, None).map(Report::new)
    }

    /// Goes on with the pending boxes of a report. The limits count afresh.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve), and if the report has other parameters or another domain.
    pub fn resume<P: Solvable>(
        &self,
        problem: &P,
        report: &Report<P::System>,
    ) -> Result<Report<P::System>, Error> {
        let searched = self.solved(&input_of(problem)?, Some(&report.view()), None)?;
        Ok(Report::new(searched).after(Some(report)))
    }

    /// Solves with a contractor of your own in place of the propagation. Each thread gets a clone.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve).
    pub fn solve_with<P, C>(&self, problem: &P, contractor: C) -> Result<Report<P::System>, Error>
    where
        P: Solvable,
        C: Contractor + Clone + Send + 'static,
    {
        let (goal, original) = (self.goal(&input_of(problem)?)?, Mutex::new(contractor));
        let factory = Box::new(move || -> Box<dyn Schedule> {
            Box::new(UserSchedule(Box::new(lock(&original).clone())))
        });
        Ok(Report::new(self.search(goal, None, Some(factory), false)?.run(None)))
    }

    /// The solutions one at a time, searching on this thread only as far as each call needs.
    ///
    /// Proved boxes come as they are found. `Unknown` ones come last, once they can be merged. With
    /// tolerances, a group comes once it is whole. The time limit counts from this call.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve).
    pub fn solutions<P: Solvable>(&self, problem: &P) -> Result<Solutions<P::System>, Error> {
        let search = self.search(self.goal(&input_of(problem)?)?, None, None, true)?;
        Ok(Solutions { search, given: 0, system: PhantomData })
    }

    /// An optimisation ends once its value is known to a width of `gap × |value|`, or of the
    /// [`absolute_gap`](Self::absolute_gap). The default is 10⁻⁶.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Gap { relative: gap, ..self.gap }, ..self }
    }

    /// A width that is enough for any value. Unless it is set, the [`gap`](Self::gap) is that too, and
    /// the search goes on below it while it makes headway on an objective whose terms are small.
    pub fn absolute_gap(self, width: f64) -> Self {
        Self { gap: Gap { absolute: Some(width), ..self.gap }, ..self }
    }

    /// In an optimisation, `a == b` means `|a − b| <= tolerance`. The default is zero.
    pub fn equality_tolerance(self, tolerance: f64) -> Self {
        Self { equality_tolerance: tolerance, ..self }
    }

    /// Whether an optimisation goes on to enclose every point that attains the optimum: see
    /// [`Optimum::optimizers`]. It is off by default.
    pub fn all_optimizers(self, wanted: bool) -> Self {
        Self { all_optimizers: wanted, ..self }
    }

    /// Encloses the global optimum of the system's `minimize` or `maximize`.
    ///
    /// # Errors
    ///
    /// If the system has no objective, or as [`solve`](Self::solve) does.
    pub fn optimize<P: Solvable>(&self, problem: &P) -> Result<Optimum<P::System>, Error> {
        self.optimized(&input_of(problem)?, None, None).map(Optimum::new)
    }

    /// Goes on with an optimisation. The limits count afresh. With a narrower gap than before, the
    /// search starts again from what is known of the value.
    ///
    /// # Errors
    ///
    /// As for [`optimize`](Self::optimize), and if it had other parameters, another domain or
    /// another equality tolerance.
    pub fn resume_optimum<P: Solvable>(
        &self,
        problem: &P,
        optimum: &Optimum<P::System>,
    ) -> Result<Optimum<P::System>, Error> {
        self.optimized(&input_of(problem)?, Some(&optimum.state), None).map(Optimum::new)
    }
}

/// The set-up of a solve. None of it is generic, so a user's crate does not compile it again.
impl Solver {
    fn options(
        &self,
        input: &Input,
        earlier: Option<&Optimized>,
    ) -> Result<(Goal, Options), Error> {
        let goal = self.goal(input)?.without_angles();
        check(|| "the gap".to_owned(), self.gap.relative)?;
        check(|| "the absolute gap".to_owned(), self.gap.absolute.unwrap_or(0.0))?;
        let options = Options {
            gap: self.gap,
            guess: input.checked_start()?.to_vec(),
            tolerance: check(|| "the equality tolerance".to_owned(), self.equality_tolerance)?,
            wants_optimizers: self.all_optimizers,
            settings: self.settings(&input.instance, self.node_limit.is_some()),
        };
        match earlier {
            Some(earlier) if !earlier.goal.is_same_problem(&goal) => Err(Error::OtherProblem),
            Some(&Optimized { tolerance, .. }) if tolerance != options.tolerance => {
                Err(Error::OtherTolerance { tolerance })
            }
            _ => Ok((goal, options)),
        }
    }

    fn factory(&self, instance: &Arc<Instance>) -> Factory {
        let (instance, propagation, taylor) = (Arc::clone(instance), self.propagation, self.taylor);
        let shared = Shared::default();
        Box::new(move || {
            let natural: Box<dyn Schedule> = match propagation {
                Propagation::Auto => return Box::new(Auto::sharing(&instance, &shared)),
                Propagation::Bc3 => Box::new(Bc3::of(&instance)),
                Propagation::BcPhi => Box::new(BcPhi::of(&instance)),
                Propagation::BcFixed(phi) => Box::new(BcPhi::with_phi(&instance, phi)),
            };
            if taylor { Box::new(WithTaylor(natural, Taylor::new(&instance))) } else { natural }
        })
    }

    fn goal(&self, input: &Input) -> Result<Goal, Error> {
        let spent = self.started.map_or(Duration::ZERO, |start| start.elapsed());
        let time_left = self.time_limit.map(|limit| limit.saturating_sub(spent));
        let alarm = Alarm::new(time_left, self.cancel.clone());
        if let Propagation::BcFixed(phi) = self.propagation {
            check(|| "the φ of `BcFixed`".to_owned(), phi)?;
        }
        let names = &input.instance.network.variable_names;
        let precisions =
            |what: &str, general: f64, own: &[Option<f64>]| -> Result<Vec<f64>, Error> {
                check(|| what.to_owned(), general)?;
                let checked = |(at, own): (usize, &Option<f64>)| {
                    check(|| format!("{what} of `{}`", names.of(at)), own.unwrap_or(general))
                };
                own.iter().enumerate().map(checked).collect()
            };
        let absolute = precisions("the precision", self.precision, &input.precision)?;
        let own = &input.relative_precision;
        let precisions =
            [absolute, precisions("the relative precision", self.relative_precision, own)?];
        Ok(Goal::new(&input.instance, input.checked_domain()?.to_vec(), precisions, alarm))
    }

    /// A `factory` replaces the propagation. A lazy search is advanced by an iterator.
    fn search(
        &self,
        goal: Goal,
        earlier: Option<&View<'_>>,
        factory: Option<Factory>,
        is_lazy: bool,
    ) -> Result<Search, Error> {
        if earlier.is_some_and(|report| !report.goal.is_same_problem(&goal)) {
            return Err(Error::OtherProblem);
        }
        let is_impatient = is_lazy || self.solution_limit.is_some();
        let auto = self.propagation == Propagation::Auto;
        let rule = if auto { SplitRule::Smear } else { SplitRule::Widest };
        let delay = if is_impatient { NODES_BEFORE_SIEVE } else { 0 };
        let strategy = Strategy {
            rule,
            parts: self.parts,
            contracts_finer: auto,
            thorough: false,
            sifts_after: (auto && self.parts == Parts::Two).then_some(delay),
        };
        // A contractor of the user's is for the system as it was written.
        let form = factory.is_none().then(|| form_to_search(&goal)).flatten();
        let factory =
            factory.unwrap_or_else(|| self.factory(&form.as_ref().unwrap_or(&goal).instance));
        let settings = self.settings(&goal.instance, is_impatient || self.node_limit.is_some());

        let plan = Plan { strategy, factory, form, is_impatient };
        Ok(Search::new(goal, plan, settings, earlier.map(View::to_searched)))
    }

    /// `shows_order` says that the result depends on which nodes come first, so that threads would
    /// make it vary.
    fn settings(&self, instance: &Instance, shows_order: bool) -> Settings {
        let network = &instance.network;
        let stall =
            (DEFAULT_STALL_WORK / network.cost.max(1)).clamp(FEWEST_STALL_NODES, MOST_STALL_NODES);
        let bounded = self.time_limit.is_some() || self.node_limit.is_some();
        let boxes = default_box_limit(network.variables);
        Settings {
            limits: Limits {
                nodes: self.node_limit.unwrap_or(u64::MAX),
                boxes: self.box_limit.unwrap_or(boxes),
                solutions: self.solution_limit.unwrap_or(usize::MAX),
                stall: self.stall_limit.unwrap_or(if bounded { u64::MAX } else { stall }),
            },
            // Several ranks are not repeatable anyway.
            uses_threads: !shows_order || self.rank.is_some(),
            observer: self.observer.clone(),
            // No two ranks make the same guesses.
            seed: (self.rank.unwrap_or(0) as u64) << 40,
            start: self.started.unwrap_or_else(Instant::now),
        }
    }
}

/// A search that goes on as it is iterated. See [`Solver::solutions`].
pub struct Solutions<S> {
    search: Search,
    given: usize,
    system: PhantomData<fn() -> S>,
}

impl<S: System> Solutions<S> {
    /// Everything found so far, with the rest of the domain pending. It says whether the iterator
    /// ended on a limit.
    pub fn into_report(self) -> Report<S> {
        Report::new(self.search.finish())
    }
}

impl<S> Iterator for Solutions<S> {
    type Item = Solution<S>;

    fn next(&mut self) -> Option<Solution<S>> {
        let finding = self.search.advance_to(self.given)?;
        self.given += 1;
        Some(Solution::new(finding, self.search.goal()))
    }
}

impl<S> std::iter::FusedIterator for Solutions<S> {}

impl<S> std::fmt::Debug for Solutions<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solutions").field("given", &self.given).finish_non_exhaustive()
    }
}
