//! The compiled operators, for use without the solver.

mod lines;

use crate::contractor::Infeasible;
use crate::schedule::{Auto, Schedule};
use crate::system::instance_of;
use crate::{Error, Interval, Relation, System};
use icp_core::alarm::Alarm;
use icp_core::contract::{MOST_SLICES, narrow};
use icp_core::region::{Consistency, Region};
use icp_interval::IntervalExt;
use icp_program::{Evaluator, FloatEvaluator, Instance, Network, Projection};
use lines::{Derivative, Gradient, Inputs, Residual};
use std::marker::PhantomData;
use std::sync::Arc;

/// A system's constraints, derivatives and narrowing operators, with room to run them.
///
/// A constraint's function is its left side less its right, or for `>` and `>=` the other way
/// round. Boxes and points are in declaration order. Evaluation allocates nothing.
///
/// # Panics
///
/// Each method panics on an index out of range, or on a slice of the wrong length.
pub struct Operators<S> {
    instance: Arc<Instance>,
    /// The cells that follow the variables, and their midpoints, for the generated lines.
    fixed: Box<[Interval]>,
    fixed_floats: Box<[f64]>,
    /// Whether those are all defined. A line's derivatives take that for granted.
    is_defined: bool,
    evaluator: Evaluator,
    projection: Projection,
    gradient: Vec<Interval>,
    floats: FloatEvaluator,
    contractor: Option<Box<(Auto, Region)>>,
    /// An alarm with no limit. It is kept because making one allocates.
    silence: Alarm,
    system: PhantomData<fn() -> S>,
}

impl<S: System> Operators<S> {
    /// Takes the system's parameters.
    ///
    /// # Errors
    ///
    /// If a parameter is empty, or the system has alternatives, quantifiers, or branches or indices
    /// that are not constant. It is then no list of functions.
    pub fn new(system: &S) -> Result<Self, Error> {
        let instance = instance_of(system)?;
        let network = &instance.network;
        if network.logic.is_some() {
            return Err(Error::Logic);
        }
        Ok(Self {
            fixed: instance.fixed().into(),
            fixed_floats: instance.fixed().iter().map(|x| x.mid()).collect(),
            is_defined: instance.fixed().iter().all(|x| !x.is_empty()),
            evaluator: Evaluator::new(&instance).with_room(),
            // Each slice of a search adds at most one piece.
            projection: Projection::new(&instance).with_room(MOST_SLICES + 1),
            gradient: vec![Interval::ZERO; network.variables],
            floats: FloatEvaluator::new(&instance).with_room(),
            contractor: None,
            silence: Alarm::default(),
            instance,
            system: PhantomData,
        })
    }

    /// The numbers of variables, constraints and operators, which for a compiled system are constants.
    #[inline(always)]
    fn sizes(&self) -> [usize; 3] {
        let loaded = &self.instance.network.dependencies;
        S::SIZES.unwrap_or_else(|| {
            [self.instance.network.variables, loaded.constraints(), loaded.operators()]
        })
    }

    #[inline(always)]
    fn check_length<T>(&self, x: &[T]) {
        assert!(x.len() == self.sizes()[0], "expected one entry for each variable");
    }

    /// How a constraint's function compares with zero.
    pub fn relation(&self, constraint: usize) -> Relation {
        self.instance.network.constraints[constraint].relation
    }

    /// Encloses a constraint's function over the points of the box where it is defined.
    #[inline(always)]
    pub fn value(&mut self, constraint: usize, x: &[Interval]) -> Interval {
        self.check_length(x);
        let straight = S::on_row(constraint, Inputs { x, fixed: &self.fixed });
        straight.unwrap_or_else(|| self.swept_value(constraint, x))
    }

    fn swept_value(&mut self, constraint: usize, x: &[Interval]) -> Interval {
        self.evaluator.sweep_one(constraint, x, false);
        self.evaluator.value(constraint)
    }

    /// Encloses its derivative in one variable likewise. At a kink, that spans the slopes on both
    /// sides.
    #[inline(always)]
    pub fn derivative(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.check_length(x);
        assert!(variable < x.len(), "there is no such variable");
        let job = Derivative(Inputs { x, fixed: &self.fixed }, variable);
        let straight = if self.is_defined { S::on_row(constraint, job).flatten() } else { None };
        straight.unwrap_or_else(|| self.swept_derivative(constraint, variable, x))
    }

    #[inline(never)]
    fn swept_derivative(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.evaluator.sweep_one(constraint, x, true);
        self.evaluator.gradient(constraint, &mut self.gradient);
        let variables = self.instance.network.dependencies.variables_of(constraint);
        match variables.binary_search(&(variable as u32)) {
            Ok(position) => self.gradient[position],
            Err(_) if self.evaluator.value(constraint).is_empty() => Interval::EMPTY,
            Err(_) => Interval::ZERO,
        }
    }

    /// The paper's `F[k, I]`: a constraint's function in one variable, with the others as in the
    /// box. What does not depend on that variable is computed here, once.
    pub fn projection(
        &mut self,
        constraint: usize,
        variable: usize,
        x: &[Interval],
    ) -> impl FnMut(Interval) -> Interval + use<'_, S> {
        self.check_length(x);
        assert!(variable < x.len(), "there is no such variable");
        self.projection.focus(constraint, variable, x);
        |x| self.projection.value(x)
    }

    /// The paper's narrowing operator: the variable's interval, made box consistent with one
    /// constraint. It is empty if the box holds no solution of that constraint.
    pub fn narrow(&mut self, constraint: usize, variable: usize, x: &[Interval]) -> Interval {
        self.check_length(x);
        self.projection.focus(constraint, variable, x);
        narrow(&mut self.projection, x[variable], 0.0, &self.silence)
    }

    /// Shrinks a box by all the constraints, as the solver does at each node. The declared domains
    /// and the integrality of variables play no part.
    ///
    /// # Errors
    ///
    /// If the box holds no solution. It is then left as it was.
    pub fn contract(&mut self, x: &mut [Interval]) -> Result<(), Infeasible> {
        self.check_length(x);
        if x.iter().any(|x| x.is_empty()) {
            return Err(Infeasible);
        }
        let instance = &self.instance;
        let (auto, region) = &mut **self.contractor.get_or_insert_with(|| {
            Box::new((Auto::of(instance), Region::new(instance, 0.0, &self.silence)))
        });
        region.load(instance.cells_on(x), Consistency::Unknown);
        auto.contract(region).map_err(|_| Infeasible)?;
        x.copy_from_slice(region.intervals());
        Ok(())
    }

    /// Each constraint's function at a point, in plain floats, for a local solver. It is NaN where
    /// the function is undefined. A parameter counts as its midpoint.
    #[inline(always)]
    pub fn residuals(&mut self, x: &[f64], out: &mut [f64]) {
        assert!(out.len() == self.sizes()[1], "expected one entry for each constraint");
        self.check_length(x);
        if !S::on_all_rows(false, Residual(Inputs { x, fixed: &self.fixed_floats }, out)) {
            self.floats.sweep(x);
            out.iter_mut().enumerate().for_each(|(at, entry)| *entry = self.floats.value(at));
        }
    }

    /// The Jacobian at a point in plain floats, dense and row by row.
    #[inline(always)]
    pub fn jacobian(&mut self, x: &[f64], out: &mut [f64]) {
        let [variables, constraints, _] = self.sizes();
        assert!(
            out.len() == constraints * variables,
            "expected one entry for each constraint and variable"
        );
        out.fill(0.0);
        self.float_derivatives(
            x,
            #[inline(always)]
            |_, [constraint, _, variable], slope| out[constraint * variables + variable] = slope,
        );
    }

    /// The same with one entry for each operator, in the order of [`System::DEPENDENCIES`].
    #[inline(always)]
    pub fn sparse_jacobian(&mut self, x: &[f64], out: &mut [f64]) {
        assert!(out.len() == self.sizes()[2], "expected one entry for each operator");
        self.float_derivatives(
            x,
            #[inline(always)]
            |network, [constraint, position, _], slope| {
                out[network.dependencies.operators_of(constraint).start + position] = slope;
            },
        );
    }

    /// Gives `write` each constraint, position among its variables, variable and derivative.
    #[inline(always)]
    fn float_derivatives(&mut self, x: &[f64], mut write: impl FnMut(&Network, [usize; 3], f64)) {
        self.check_length(x);
        let (network, inputs) = (&*self.instance.network, Inputs { x, fixed: &self.fixed_floats });
        if self.is_defined
            && S::on_all_rows(true, Gradient(inputs, |at, slope| write(network, at, slope)))
        {
            return;
        }
        self.floats.sweep(x);
        for constraint in 0..network.dependencies.constraints() {
            let mut position = 0;
            self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
                write(network, [constraint, position, variable], slope);
                position += 1;
            });
        }
    }
}

impl<S> std::fmt::Debug for Operators<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Operators")
            .field("system", &self.instance.network.name)
            .finish_non_exhaustive()
    }
}
