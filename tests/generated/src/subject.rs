//! Hides each system's type, so that the laws are compiled once.

use crate::batch::{Answers, Case, answers};
use crate::generator::Blueprint;
use crate::outcome::Outcome;
use crate::steps::{Boxes, Steps};
use icp::contractor::{
    Auto, Bc3, BcPhi, Contractor, ForwardBackward, Newton, Region, Relaxation, Shaving,
};
use icp::{Interval, Model, Operators, Problem, Solver, System};
use icp_interval::Backend;

type Instantiate = dyn Fn(&[Interval]) -> Box<dyn Compiled>;
type Answer = dyn Fn(&[Case], (Backend, &Solver)) -> Vec<Answers>;

/// A generated system.
pub struct Subject {
    /// What it was printed from.
    pub blueprint: Blueprint,
    instantiate: Box<Instantiate>,
    answer: Box<Answer>,
}

impl Subject {
    pub(crate) fn new<S: System>(seed: u64, build: fn(&[Interval]) -> S) -> Self {
        Self::of(Blueprint::new(seed), build)
    }

    fn of<S: System>(
        blueprint: Blueprint,
        build: impl Fn(&[Interval]) -> S + Clone + 'static,
    ) -> Self {
        let again = build.clone();
        Self {
            blueprint,
            instantiate: Box::new(move |parameters| erase(build(parameters))),
            answer: Box::new(move |cases, how| answers(&again, cases, how)),
        }
    }

    /// The same text, read at run time. `None` in the rare case of an exponent that is rightly refused.
    pub fn loaded(seed: u64) -> Option<Self> {
        let blueprint = Blueprint::new(seed);
        let model = match Model::parse(&blueprint.to_string()) {
            Err(error) if error.to_string().contains("exponent") => {
                return None;
            }
            loaded => loaded.unwrap_or_else(|error| panic!("{error}")),
        };
        let build = move |parameters: &[Interval]| {
            let mut model = model.clone();
            if !parameters.is_empty() {
                model.set_array("p", parameters).unwrap();
            }
            model
        };
        Some(Self::of(blueprint, build))
    }

    /// Solves the cases in each of the ways that a user can.
    pub fn answers(&self, cases: &[Case], backend: Backend, solver: &Solver) -> Vec<Answers> {
        (self.answer)(cases, (backend, solver))
    }

    /// The system at these parameters.
    pub fn with(&self, parameters: &[Interval]) -> Box<dyn Compiled> {
        (self.instantiate)(parameters)
    }
}

/// Hides a system's type.
pub fn erase<S: System>(system: S) -> Box<dyn Compiled> {
    let steps = Steps::on_each_backend(&system);
    Box::new(Instance { system, problems: steps.iter().map(Steps::problem).collect(), steps })
}

/// A system with its parameters. A `backend` counts the vector backends that run here, from 0.
#[allow(missing_docs)]
pub trait Compiled {
    fn backends(&self) -> usize;
    fn region(&self, backend: usize) -> Region;
    fn contractors(&self, backend: usize) -> Vec<(&'static str, Box<dyn Contractor>)>;
    fn solve(&self, backend: usize, solver: &Solver) -> Outcome;
    fn expand(&self, constraint: usize, variable: usize, x: &[Interval]) -> (Interval, bool);
    fn sift(&self, backend: usize, x: &[Interval], rounds: u64, recast: bool) -> Option<Boxes>;
    fn functions(&self) -> Box<dyn Functions>;
}

/// The methods of [`Operators`].
#[allow(missing_docs)]
pub trait Functions {
    fn value(&mut self, constraint: usize, x: &[Interval]) -> Interval;
    fn derivative(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval;
    fn projection(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval;
    fn narrow(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval;
}

struct Instance<S> {
    system: S,
    steps: Vec<Steps>,
    problems: Vec<Problem<Steps>>,
}

impl<S: System> Compiled for Instance<S> {
    fn backends(&self) -> usize {
        self.problems.len()
    }

    fn region(&self, backend: usize) -> Region {
        Region::new(&self.problems[backend]).unwrap()
    }

    fn contractors(&self, backend: usize) -> Vec<(&'static str, Box<dyn Contractor>)> {
        let problem = &self.problems[backend];
        let mut all: Vec<(_, Box<dyn Contractor>)> = vec![
            ("ForwardBackward", Box::new(ForwardBackward::new(problem))),
            ("Shaving", Box::new(Shaving::new(problem))),
            ("Newton", Box::new(Newton::new(problem))),
            ("Relaxation", Box::new(Relaxation::new(problem))),
            ("Bc3", Box::new(Bc3::new(problem))),
            ("BcPhi", Box::new(BcPhi::new(problem))),
            ("Auto", Box::new(Auto::new(problem))),
        ];
        all.extend(self.steps[backend].recast().map(|recast| ("Recast", recast)));
        all
    }

    fn solve(&self, backend: usize, solver: &Solver) -> Outcome {
        Outcome::of(&solver.solve(&self.problems[backend]).unwrap())
    }

    fn expand(&self, constraint: usize, variable: usize, x: &[Interval]) -> (Interval, bool) {
        self.steps[0].expand(constraint, variable, x)
    }

    fn sift(&self, backend: usize, x: &[Interval], rounds: u64, recast: bool) -> Option<Boxes> {
        self.steps[backend].sift(x, rounds, recast)
    }

    fn functions(&self) -> Box<dyn Functions> {
        Box::new(Operators::new(&self.system).unwrap())
    }
}

impl<S: System> Functions for Operators<S> {
    fn value(&mut self, constraint: usize, x: &[Interval]) -> Interval {
        self.value(constraint, x)
    }

    fn derivative(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.derivative(constraint, variable, x)
    }

    fn projection(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.projection(constraint, variable, x)(x[variable])
    }

    fn narrow(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.narrow(constraint, variable, x)
    }
}
