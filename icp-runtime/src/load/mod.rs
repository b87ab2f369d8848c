//! Models that are read at run time.

mod loader;

pub use loader::{Language, Loader};

use crate::diagnostic::Diagnostic;
use crate::system::{Compiled, Precision};
use crate::{Complex, Dependencies, Error, Interval, System};
use icp_program::Network;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A system that was read from text or from a file, with values for its parameters.
///
/// It serves wherever a system of `constraints!` does. Clones share one network, which is freed
/// with the last of them and of their reports. [`Loader`] supplies constants and data.
#[derive(Clone)]
pub struct Model {
    network: Arc<Network>,
    parameters: Vec<Interval>,
    precisions: Arc<[Precision]>,
    start: Arc<Vec<Option<f64>>>,
    float_bounds: Arc<[[f64; 2]]>,
    warnings: Arc<[Diagnostic]>,
}

impl Model {
    /// Reads what would go between the braces of a `system`.
    ///
    /// # Errors
    ///
    /// If the text has mistakes.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Loader::new().parse(text)
    }

    /// Reads a file, in the [`Language`] that its extension stands for.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has mistakes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().open(path)
    }

    /// The name that reports show.
    pub fn name(&self) -> &str {
        &self.network.name
    }

    /// What may not mean what its author meant, in a model of another solver.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// For the command: each variable's bounds as the writer of an `.nl` file had them. It may
    /// change in any release.
    #[doc(hidden)]
    pub fn float_bounds(&self) -> &[[f64; 2]] {
        &self.float_bounds
    }

    /// The name of each interval of a box, such as `x` or `u[2][0]`.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = String> {
        self.network.variable_names.all()
    }

    /// The name of each parameter, likewise.
    pub fn parameter_names(&self) -> impl ExactSizeIterator<Item = String> {
        self.network.parameter_names.all()
    }

    /// The number of constraints once loops are expanded.
    pub fn constraints(&self) -> usize {
        self.network.constraints.len()
    }

    /// The variables of a constraint in ascending order, as [`Dependencies`] gives them.
    ///
    /// # Panics
    ///
    /// If there is no such constraint.
    pub fn variables_of(&self, constraint: usize) -> &[u32] {
        self.network.dependencies.variables_of(constraint)
    }

    /// Gives a value to a parameter, such as `"p"` or `"w[2]"`, or to all those of an array.
    ///
    /// # Errors
    ///
    /// If there is no such parameter.
    pub fn set(&mut self, name: &str, value: impl Into<Interval>) -> Result<(), Error> {
        let entries = self.parameters_named(name)?;
        if self.network.parameter_names.is_complex(&entries) {
            return self.set_complex(name, Complex::new(value, 0));
        }
        self.parameters[entries].fill(value.into());
        Ok(())
    }

    /// Gives a value to a complex parameter, or to all those of an array.
    ///
    /// # Errors
    ///
    /// If there is no such complex parameter.
    pub fn set_complex(&mut self, name: &str, value: Complex) -> Result<(), Error> {
        let entries = self.parameters_named(name)?;
        if !self.network.parameter_names.is_complex(&entries) {
            return Err(Error::Name { reason: format!("the parameter `{name}` is real") });
        }
        self.parameters[entries].as_chunks_mut().0.fill([value.re, value.im]);
        Ok(())
    }

    fn parameters_named(&self, name: &str) -> Result<Range<usize>, Error> {
        let entries = self.network.parameter_names.require("parameter", name);
        entries.map_err(|reason| Error::Name { reason })
    }

    /// For the command: [`Problem::set_start`](crate::Problem::set_start). It may change in any release.
    #[doc(hidden)]
    pub fn set_start(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let entries = crate::problem::variables_named(&self.network, name)?;
        let start = Arc::make_mut(&mut self.start);
        start.resize(self.network.variables, None);
        start[entries].fill(Some(value));
        Ok(())
    }

    /// Gives values to an array of parameters, row by row. A complex entry takes two, the real first.
    ///
    /// # Errors
    ///
    /// If there is no such array, or it has another number of entries. Nothing is then changed.
    pub fn set_array(
        &mut self,
        name: &str,
        values: &[impl Into<Interval> + Copy],
    ) -> Result<(), Error> {
        let entries = self.parameters_named(name)?;
        let entries = &mut self.parameters[entries];
        if entries.len() != values.len() {
            let reason =
                format!("`{name}` has {} entries, and {} were given", entries.len(), values.len());
            return Err(Error::Name { reason });
        }
        entries.iter_mut().zip(values).for_each(|(entry, &value)| *entry = value.into());
        Ok(())
    }
}

/// A box is a plain slice here, since its names are not known to the compiler. Reach them with
/// [`Solution::variable`](crate::Solution::variable) and [`Problem::set_domain`](crate::Problem::set_domain).
impl System for Model {
    type Vars<'a> = &'a [Interval];
    type VarsMut<'a, T: 'a> = &'a mut [T];

    /// To use it is a compile error.
    const DEPENDENCIES: Dependencies =
        panic!("a loaded model has no table at compile time: use `Model::variables_of`");

    fn vars(intervals: &[Interval]) -> &[Interval] {
        intervals
    }

    fn vars_mut<T>(entries: &mut [T]) -> &mut [T] {
        entries
    }

    fn compiled() -> Option<&'static Compiled> {
        None
    }

    fn network(&self) -> &Arc<Network> {
        &self.network
    }

    fn precisions(&self) -> &[Precision] {
        &self.precisions
    }

    fn start(&self) -> &[Option<f64>] {
        &self.start
    }

    fn parameters(&self, out: &mut Vec<Interval>) {
        out.extend_from_slice(&self.parameters);
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model")
            .field("name", &self.name())
            .field("parameters", &self.parameters)
            .finish_non_exhaustive()
    }
}
