//! A system with its parameters, its domain and its precisions.

use crate::model::Declaration;
use crate::operator::Instance;
use crate::{Error, Interval, System};
use std::marker::PhantomData;
use std::sync::Arc;

/// A system made ready for one solve, in which domains and precisions can be changed by name.
///
/// [`Solver::solve`](crate::Solver::solve) takes either a system or a `Problem`.
pub struct Problem<S> {
    pub(crate) instance: Arc<Instance>,
    domain: Vec<Interval>,
    pub(crate) precision: Vec<Option<f64>>,
    system: PhantomData<fn() -> S>,
}

/// The domain, which need not have floats for bounds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Domain {
    /// It lies in this box, which is the one searched.
    pub(crate) outer: Vec<Interval>,
    /// It holds this box, for every value of the parameters. Proofs ask for this one.
    pub(crate) inner: Vec<Interval>,
}

impl Domain {
    pub(crate) fn new(instance: &Instance, outer: Vec<Interval>) -> Self {
        let inner = outer.iter().enumerate().map(|(variable, &given)| {
            let (outer, inner) = instance.domain(variable);
            if given == outer { inner } else { given }
        });
        Self { inner: inner.collect(), outer }
    }
}

impl<S: System> Problem<S> {
    /// Takes the system's parameters and declared domains.
    ///
    /// # Errors
    ///
    /// If a parameter is empty.
    pub fn new(system: &S) -> Result<Self, Error> {
        let instance = Instance::of(system)?;
        let variables = instance.network.variables;
        Ok(Self {
            domain: (0..variables).map(|variable| instance.domain(variable).0).collect(),
            precision: vec![None; variables],
            instance: Arc::new(instance),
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

    pub(crate) fn checked_domain(&self) -> Result<Domain, Error> {
        let network = self.instance.network;
        if let Some(variable) = self.domain.iter().position(|domain| domain.is_empty()) {
            return Err(Error::Domain {
                name: Declaration::name_of(network.tables.variables, variable),
            });
        }
        Ok(Domain::new(&self.instance, self.domain.clone()))
    }
}

impl<S> Clone for Problem<S> {
    fn clone(&self) -> Self {
        let (domain, precision) = (self.domain.clone(), self.precision.clone());
        Self { instance: Arc::clone(&self.instance), domain, precision, system: PhantomData }
    }
}

impl<S> std::fmt::Debug for Problem<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem")
            .field("system", &self.instance.network.tables.name)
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
}

impl<S: System> Solvable for S {
    type System = S;

    fn to_problem(&self) -> Result<Problem<S>, Error> {
        Problem::new(self)
    }
}

impl<S: System> Solvable for Problem<S> {
    type System = S;

    fn to_problem(&self) -> Result<Self, Error> {
        Ok(self.clone())
    }
}
