//! A system with its parameters, its domain and its precisions.

use crate::system::{Precision, instance_of};
use crate::{Error, Interval, System};
use icp_program::{Instance, Network};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

/// A system made ready for one solve, in which domains and precisions can be changed by name.
///
/// [`Solver::solve`](crate::Solver::solve) takes either a system or a `Problem`.
pub struct Problem<S> {
    pub(crate) instance: Arc<Instance>,
    domain: Vec<Interval>,
    pub(crate) precision: Vec<Option<f64>>,
    pub(crate) relative_precision: Vec<Option<f64>>,
    start: Vec<Option<f64>>,
    system: PhantomData<fn() -> S>,
}

impl<S: System> Problem<S> {
    /// Takes the system's parameters and declared domains.
    ///
    /// # Errors
    ///
    /// If a parameter is empty.
    pub fn new(system: &S) -> Result<Self, Error> {
        let instance = instance_of(system)?;
        let variables = instance.network.variables;
        let precision = |variable| system.precisions().get(variable).copied().unwrap_or_default();
        let precisions = (0..variables).map(precision);
        Ok(Self {
            domain: (0..variables).map(|variable| instance.domain(variable).0).collect(),
            precision: precisions.clone().map(|own: Precision| own.absolute).collect(),
            relative_precision: precisions.map(|own| own.relative).collect(),
            start: (0..variables).map(|at| system.start().get(at).copied().flatten()).collect(),
            instance,
            system: PhantomData,
        })
    }

    /// The box to be searched, in declaration order.
    pub fn domain(&self) -> &[Interval] {
        &self.domain
    }

    /// The domains by name. A new one replaces the declared one, and may be wider. One that
    /// equals the enclosure already here counts as no change.
    pub fn domain_mut(&mut self) -> S::VarsMut<'_, Interval> {
        S::vars_mut(&mut self.domain)
    }

    /// The absolute precisions by name. `None` leaves a variable to the solver's settings.
    pub fn precision_mut(&mut self) -> S::VarsMut<'_, Option<f64>> {
        S::vars_mut(&mut self.precision)
    }

    /// A guess at the optimum, by name. It may be infeasible, and leave out variables.
    pub fn start_mut(&mut self) -> S::VarsMut<'_, Option<f64>> {
        S::vars_mut(&mut self.start)
    }

    /// Sets the guess for a variable, or for all in an array.
    ///
    /// # Errors
    ///
    /// If there is no such variable.
    pub fn set_start(&mut self, name: &str, value: f64) -> Result<(), Error> {
        self.start[variables_named(&self.instance.network, name)?].fill(Some(value));
        Ok(())
    }

    /// Replaces the domain of a variable, such as `"x"` or `"u[2][0]"`, or of all in an array.
    ///
    /// # Errors
    ///
    /// If there is no such variable.
    pub fn set_domain(&mut self, name: &str, domain: impl Into<Interval>) -> Result<(), Error> {
        self.domain[variables_named(&self.instance.network, name)?].fill(domain.into());
        Ok(())
    }

    /// Sets the absolute precision of a variable, or of all in an array.
    ///
    /// # Errors
    ///
    /// If there is no such variable.
    pub fn set_precision(&mut self, name: &str, precision: f64) -> Result<(), Error> {
        self.precision[variables_named(&self.instance.network, name)?].fill(Some(precision));
        Ok(())
    }
}

pub(crate) fn variables_named(network: &Network, name: &str) -> Result<Range<usize>, Error> {
    network.variable_names.require("variable", name).map_err(|reason| Error::Name { reason })
}

/// A problem without its system's type, which the solver takes so that it is compiled only once.
pub(crate) type Input = Problem<()>;

pub(crate) fn input_of(problem: &impl Solvable) -> Result<Input, Error> {
    let Problem { instance, domain, precision, relative_precision, start, .. } =
        problem.to_problem()?;
    Ok(Problem { instance, domain, precision, relative_precision, start, system: PhantomData })
}

impl<S> Problem<S> {
    pub(crate) fn checked_start(&self) -> Result<&[Option<f64>], Error> {
        match self.start.iter().position(|guess| guess.is_some_and(|own| !own.is_finite())) {
            Some(variable) => {
                let name = self.instance.network.variable_names.of(variable);
                Err(Error::Guess {
                    reason: format!("the start of `{name}` is not a finite number"),
                })
            }
            None => Ok(&self.start),
        }
    }

    pub(crate) fn checked_domain(&self) -> Result<&[Interval], Error> {
        match self.domain.iter().position(|domain| domain.is_empty()) {
            Some(variable) => {
                Err(Error::Domain { name: self.instance.network.variable_names.of(variable) })
            }
            None => Ok(&self.domain),
        }
    }
}

impl<S> Clone for Problem<S> {
    fn clone(&self) -> Self {
        Self {
            instance: Arc::clone(&self.instance),
            domain: self.domain.clone(),
            precision: self.precision.clone(),
            relative_precision: self.relative_precision.clone(),
            start: self.start.clone(),
            system: PhantomData,
        }
    }
}

impl<S> std::fmt::Debug for Problem<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem")
            .field("system", &self.instance.network.name)
            .field("parameters", &self.instance.parameters())
            .field("domain", &self.domain)
            .finish_non_exhaustive()
    }
}

/// What a solver takes: a system, or a [`Problem`] made from one.
pub trait Solvable {
    /// The system that names the variables.
    type System: System;

    #[doc(hidden)]
    fn to_problem(&self) -> Result<Problem<Self::System>, Error>;

    #[doc(hidden)]
    fn outline(&self) -> Outline<'_>;

    #[doc(hidden)]
    fn append_parameters(&self, out: &mut Vec<Interval>);
}

/// All of a problem but its parameters, as it can be read without allocating.
pub struct Outline<'a> {
    pub(crate) network: &'a Arc<Network>,
    /// These two are `None` for a system, which has those that it declares.
    pub(crate) domain: Option<&'a [Interval]>,
    pub(crate) precisions: Option<[&'a [Option<f64>]; 2]>,
}

impl<S: System> Solvable for S {
    type System = S;

    fn to_problem(&self) -> Result<Problem<S>, Error> {
        Problem::new(self)
    }

    #[inline]
    fn outline(&self) -> Outline<'_> {
        Outline { network: self.network(), domain: None, precisions: None }
    }

    #[inline]
    fn append_parameters(&self, out: &mut Vec<Interval>) {
        self.parameters(out);
    }
}

impl<S: System> Solvable for Problem<S> {
    type System = S;

    fn to_problem(&self) -> Result<Self, Error> {
        Ok(self.clone())
    }

    fn outline(&self) -> Outline<'_> {
        let precisions = Some([&self.precision[..], &self.relative_precision]);
        Outline { network: &self.instance.network, domain: Some(&self.domain), precisions }
    }

    fn append_parameters(&self, out: &mut Vec<Interval>) {
        out.extend_from_slice(self.instance.parameters());
    }
}
