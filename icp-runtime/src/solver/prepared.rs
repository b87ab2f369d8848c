//! A solver that keeps its memory from one solve to the next.

use super::Solver;
use super::attempt::{aim, stats, value};
use crate::Interval;
use crate::error::Error;
use crate::problem::{Input, Outline, Solvable, input_of};
use crate::report::{Heading, Optimum, Report, Reused, Solution};
use crate::search;
use crate::system::System;
use crate::tuning::search::prepared::{BATCH, PREPARED_NODES};
use icp_core::clock::Instant;
use icp_core::goal::Goal;
use icp_core::small::{Aim, Routines, SmallSystem};
use std::sync::Arc;

/// A solver for many instances of one system. See [`Solver::prepare`].
///
/// Each call answers the problem that it is given, as the solver itself would: with that problem's
/// parameters, domain and precisions, and with the limits counted afresh. Its result lives until the next
/// call, so clone what you want to keep.
pub struct Prepared<S> {
    engine: Engine,
    reused: Reused<S>,
    /// The last result of each kind that needed the general search.
    report: Option<Report<S>>,
    optimum: Option<Optimum<S>>,
    root: Option<Solution<S>>,
}

/// The part that does not depend on the system's type.
struct Engine {
    solver: Solver,
    /// A problem with the system and the precisions that the rest was made for.
    specimen: Input,
    /// Whether those precisions are the ones that the system declares.
    is_plain: bool,
    goal: Arc<Goal>,
    small: Option<Box<SmallSystem>>,
    /// The objective, if a search from the left serves it.
    aim: Option<Aim>,
    /// The parameters of the instances at hand, end to end.
    parameters: Vec<Interval>,
}

impl Engine {
    fn new(
        solver: &Solver,
        specimen: Input,
        is_plain: bool,
        routines: Option<Routines>,
    ) -> Result<Self, Error> {
        let goal = Arc::new(solver.goal(&specimen)?);
        let small =
            solver.may_attempt().then(|| SmallSystem::new(&goal, routines, BATCH)).flatten();
        let count = goal.instance.parameters().len() * if small.is_some() { BATCH } else { 1 };
        Ok(Self {
            solver: solver.clone(),
            aim: aim(&goal.instance.network).filter(|_| solver.may_seek_first()),
            parameters: Vec::with_capacity(count),
            specimen,
            is_plain,
            goal,
            small,
        })
    }

    /// Whether it was made for this system and these precisions.
    #[inline]
    fn suits(&self, outline: &Outline<'_>) -> bool {
        let own = &self.specimen;
        Arc::ptr_eq(outline.network, &own.instance.network)
            && match outline.precisions {
                Some(precisions) => precisions == [&own.precision, &own.relative_precision],
                None => self.is_plain,
            }
    }

    /// Makes these the instances at hand. It must suit them all.
    #[inline]
    fn load(&mut self, problems: &[impl Solvable]) -> Option<&mut SmallSystem> {
        let small = self.small.as_deref_mut()?;
        small.clear();
        self.parameters.clear();
        for problem in problems {
            let start = self.parameters.len();
            problem.append_parameters(&mut self.parameters);
            small.add(&self.parameters[start..], problem.outline().domain);
        }
        Some(small)
    }

    /// Searches the instances at hand, and returns the share of the time that each took.
    fn solve(&mut self, count: usize, start: Instant) -> std::time::Duration {
        if let Some(small) = &mut self.small {
            self.solver.within_limits(start, PREPARED_NODES, |limits| small.solve(limits));
        }
        let elapsed = start.elapsed();
        if count == 1 { elapsed } else { elapsed / count as u32 }
    }
}

impl Solver {
    /// Readies a solver for many instances of one system, which may be given with any valid values.
    ///
    /// A small system then runs on code that the macro has written for it as a whole, and a solve allocates
    /// nothing. Any other is solved as by [`solve`](Self::solve). `docs/loops.md` has examples.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve).
    pub fn prepare<P: Solvable>(&self, problem: &P) -> Result<Prepared<P::System>, Error> {
        let is_plain = problem.outline().precisions.is_none();
        Prepared::new(self, input_of(problem)?, is_plain)
    }
}

impl<S: System> Prepared<S> {
    fn new(solver: &Solver, specimen: Input, is_plain: bool) -> Result<Self, Error> {
        let engine = Engine::new(solver, specimen, is_plain, S::routines())?;
        let reused = Reused::new(&engine.goal, solver.gap.relative);
        Ok(Self { engine, reused, report: None, optimum: None, root: None })
    }

    /// Prepares afresh for another model, or for other precisions.
    #[inline]
    fn adapt(&mut self, problem: &impl Solvable<System = S>) -> Result<(), Error> {
        if !self.engine.suits(&problem.outline()) {
            *self = self.engine.solver.prepare(problem)?;
        }
        Ok(())
    }

    /// Finds all the solutions, as [`Solver::solve`] does.
    ///
    /// # Errors
    ///
    /// As for that. It can be used again after an error.
    pub fn solve<P: Solvable<System = S>>(&mut self, problem: &P) -> Result<&Report<S>, Error> {
        let start = Instant::now();
        self.adapt(problem)?;
        self.engine.load(std::slice::from_ref(problem));
        let elapsed = self.engine.solve(1, start);
        self.report(problem, 0, elapsed, Some(start))
    }

    /// Solves each of these in turn, and gives `each` its index and its report. Different instances share
    /// the vector lanes, so this is quicker than a loop over [`solve`](Self::solve).
    ///
    /// The limits apply to each instance. Those that are solved together report equal shares of their time.
    ///
    /// # Errors
    ///
    /// With the first error of an instance, once all those before it have been reported.
    pub fn solve_each<P: Solvable<System = S>>(
        &mut self,
        problems: &[P],
        mut each: impl FnMut(usize, &Report<S>),
    ) -> Result<(), Error> {
        let mut done = 0;
        while let Some(next) = problems.get(done) {
            self.adapt(next)?;
            let (start, rest) = (Instant::now(), &problems[done..]);
            let alike = rest.iter().take(BATCH).take_while(|own| self.engine.suits(&own.outline()));
            let batch = &rest[..alike.count().max(1)];
            self.engine.load(batch);
            let elapsed = self.engine.solve(batch.len(), start);
            for (instance, problem) in batch.iter().enumerate() {
                each(done + instance, self.report(problem, instance, elapsed, None)?);
            }
            done += batch.len();
        }
        Ok(())
    }

    /// The report of an instance at hand. If it was abandoned, the general search runs now, with its time
    /// counted from `start`.
    #[inline]
    fn report(
        &mut self,
        problem: &impl Solvable<System = S>,
        instance: usize,
        elapsed: std::time::Duration,
        start: Option<Instant>,
    ) -> Result<&Report<S>, Error> {
        let Engine { solver, small, parameters, goal, .. } = &self.engine;
        if let Some(small) = small
            && let Some(roots) = solver.roots(small, instance)
        {
            let (count, stats) =
                (goal.instance.parameters().len(), stats(small.effort(instance), elapsed));
            let parameters = &parameters[instance * count..][..count];
            let heading = Heading { parameters, domain: small.domain(instance), stats };
            let report = self.reused.report(heading, roots);
            solver.announce(stats, report.solutions().len(), None);
            return Ok(report);
        }
        let solver = solver.since(start.unwrap_or_else(Instant::now));
        let search = solver.search(solver.goal(&input_of(problem)?)?, None, None, false)?;
        Ok(self.report.insert(Report::new(search.run(None))))
    }

    /// Encloses the global optimum, as [`Solver::optimize`] does. `minimize t`, for a variable `t`, asks
    /// for the first root.
    ///
    /// # Errors
    ///
    /// As for that.
    pub fn optimize<P: Solvable<System = S>>(&mut self, problem: &P) -> Result<&Optimum<S>, Error> {
        let start = Instant::now();
        self.adapt(problem)?;
        self.engine.load(std::slice::from_ref(problem));
        let Engine { solver, small: Some(small), aim: Some(aim), parameters, .. } =
            &mut self.engine
        else {
            return Ok(self.optimum.insert(self.engine.solver.optimize(problem)?));
        };
        let first = solver.seek_first(small, *aim, start);
        let value = value(*aim, &first);
        if solver.gap.is_settled(value) {
            let stats = stats(first.effort, start.elapsed());
            solver.announce(stats, usize::from(first.best.is_some()), Some(value));
            let heading = Heading { parameters, domain: first.domain, stats };
            return Ok(self.reused.optimum(heading, value, first.best));
        }
        let found = solver.since(start).after_first(&input_of(problem)?, *aim, &first, None)?;
        Ok(self.optimum.insert(Optimum::new(found)))
    }

    /// Proves one root near a guess, which has a float for each variable in declaration order. It says
    /// nothing of other roots, and `None` does not prove that there is none.
    ///
    /// The status is [`Unique`](crate::Status::Unique), or [`Boundary`](crate::Status::Boundary) if the root
    /// may break an inequality or lie just outside the domain. With tolerances it is
    /// [`Exists`](crate::Status::Exists), and the box holds one point of a group.
    ///
    /// # Errors
    ///
    /// If the guess has another length or is not finite, or as for [`solve`](Self::solve).
    pub fn refine<P: Solvable<System = S>>(
        &mut self,
        problem: &P,
        guess: &[f64],
    ) -> Result<Option<&Solution<S>>, Error> {
        self.adapt(problem)?;
        check_guess(&self.engine.goal, guess)?;
        if let Some(root) =
            self.engine.load(std::slice::from_ref(problem)).and_then(|own| own.refine(guess))
        {
            return Ok(Some(self.reused.root(root)));
        }
        let goal = self.engine.solver.goal(&input_of(problem)?)?;
        let solve = |near: Goal| {
            self.engine.solver.search(near, None, None, false).map(|own| own.run(None))
        };
        self.root = search::refine(&goal, guess, &solve)?.map(|found| Solution::new(found, &goal));
        Ok(self.root.as_ref())
    }
}

#[inline]
fn check_guess(goal: &Goal, guess: &[f64]) -> Result<(), Error> {
    let network = &goal.instance.network;
    if guess.len() != network.variables {
        let (given, wanted) = (guess.len(), network.variables);
        let reason =
            format!("the guess has {given} entries, and the system has {wanted} variables");
        return Err(Error::Guess { reason });
    }
    match guess.iter().position(|x| !x.is_finite()) {
        Some(at) => {
            let reason =
                format!("the guess for `{}` is {}", network.variable_names.of(at), guess[at]);
            Err(Error::Guess { reason })
        }
        None => Ok(()),
    }
}

/// A clone has memory of its own, for another thread.
impl<S: System> Clone for Prepared<S> {
    fn clone(&self) -> Self {
        let Engine { solver, specimen, is_plain, .. } = &self.engine;
        Self::new(solver, specimen.clone(), *is_plain).expect("the same input was accepted before")
    }
}

impl<S> std::fmt::Debug for Prepared<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prepared")
            .field("system", &self.engine.goal.instance.network.name)
            .field("solver", &self.engine.solver)
            .finish_non_exhaustive()
    }
}
