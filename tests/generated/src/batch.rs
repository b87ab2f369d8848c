//! Solves several instances of one system in each of the ways that a user can.

use crate::outcome::Outcome;
use icp::__private::{Compiled, Routines};
use icp::{Dependencies, Interval, Parts, Problem, Report, Solver, System};
use icp_interval::Backend;
use icp_program::Network;
use std::sync::Arc;

/// An instance: its parameters, and its domain if that is not the declared one.
pub type Case = (Vec<Interval>, Option<Vec<Interval>>);

/// What each way gave for one instance.
#[derive(Debug)]
pub struct Answers {
    /// By the general search alone.
    pub general: Outcome,
    /// By a prepared solve, in the order of the instances and then in reverse.
    pub prepared: [Outcome; 2],
    /// By `solve_each`.
    pub together: Outcome,
    /// By `refine`, from the middle of the first box that the general search gave.
    pub refined: Option<(icp::Status, Vec<Interval>)>,
    /// Whether the prepared solve proved everything with no projection, as the first attempt does.
    pub is_quick: bool,
}

/// A system that keeps its generated code, on one vector backend.
struct OnBackend<S>(S, Backend);

impl<S: System> System for OnBackend<S> {
    type Vars<'a> = ();
    type VarsMut<'a, T: 'a> = &'a mut [T];
    const DEPENDENCIES: Dependencies = Dependencies::new([&[0], &[]], [&[0], &[]]);

    fn vars(_: &[Interval]) {}

    fn vars_mut<T>(entries: &mut [T]) -> &mut [T] {
        entries
    }

    fn compiled() -> Option<&'static Compiled> {
        S::compiled()
    }

    fn network(&self) -> &Arc<Network> {
        self.0.network()
    }

    fn routines() -> Option<Routines> {
        S::routines()
    }

    fn backend(&self) -> Result<Backend, String> {
        Ok(self.1)
    }

    fn parameters(&self, out: &mut Vec<Interval>) {
        self.0.parameters(out);
    }
}

/// The answers for each case, given the system at each one's parameters.
pub(crate) fn answers<S: System>(
    build: &dyn Fn(&[Interval]) -> S,
    cases: &[Case],
    (backend, solver): (Backend, &Solver),
) -> Vec<Answers> {
    let problems = Vec::from_iter(cases.iter().map(|(parameters, domain)| {
        let mut problem = Problem::new(&OnBackend(build(parameters), backend)).unwrap();
        domain.iter().for_each(|domain| problem.domain_mut().copy_from_slice(domain));
        problem
    }));
    let mut prepared = solver.prepare(&problems[0]).unwrap();
    let mut together = Vec::new();
    prepared
        .solve_each(&problems, |_, report: &Report<_>| together.push(Outcome::of(report)))
        .unwrap();
    let reversed =
        problems.iter().rev().map(|problem| Outcome::of(prepared.solve(problem).unwrap()));
    let mut reversed = Vec::from_iter(reversed);
    let answer = |(problem, together)| {
        // Only a search in two parts starts with the first attempt.
        let general = solver.clone().parts(Parts::Three).solve(problem).unwrap();
        let guess = general.solutions().first().map(icp::Solution::midpoint);
        let refined = guess.and_then(|guess| prepared.refine(problem, &guess).unwrap().cloned());
        let report = prepared.solve(problem).unwrap();
        Answers {
            general: Outcome::of(&general),
            prepared: [Outcome::of(report), reversed.pop().unwrap()],
            together,
            refined: refined.map(|root| (root.status(), root.to_vec())),
            is_quick: report.stats().evaluations == 0
                && report.is_complete()
                && report.iter().all(|root| root.status() == icp::Status::Unique),
        }
    };
    problems.iter().zip(together).map(answer).collect()
}
