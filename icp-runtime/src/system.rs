//! The trait that generated code implements, and the tables behind it.

use crate::{Dependencies, Error, Interval};
use icp_core::small::Routines;
use icp_interval::Backend;
use icp_interval::straight::RowJob;
use icp_program::{Instance, Network, Tables};
use std::sync::{Arc, OnceLock};

/// A system of constraints. Only `constraints!` and `Model` implement it.
pub trait System: Sized + 'static {
    /// A box with one field for each variable: an [`Interval`], a reference to an array of them, or
    /// a [`Complex`](crate::Complex) or an array of those.
    type Vars<'a>;

    /// One mutable reference for each variable or array of variables.
    type VarsMut<'a, T: 'a>;

    /// Which constraints and variables touch, readable in a `const` context.
    const DEPENDENCIES: Dependencies;

    /// The numbers of variables, constraints and operators, if the type alone decides them.
    #[doc(hidden)]
    const SIZES: Option<[usize; 3]> = None;

    /// Names the intervals of a box, which are in declaration order.
    ///
    /// # Panics
    ///
    /// If there are fewer intervals than variables.
    fn vars(intervals: &[Interval]) -> Self::Vars<'_>;

    /// Names the entries of a slice that has one for each variable, in declaration order.
    ///
    /// # Panics
    ///
    /// If there are fewer entries than variables.
    fn vars_mut<T>(entries: &mut [T]) -> Self::VarsMut<'_, T>;

    /// The tables, if the type alone decides them.
    #[doc(hidden)]
    fn compiled() -> Option<&'static Compiled>;

    #[doc(hidden)]
    #[inline]
    fn network(&self) -> &Arc<Network> {
        Self::compiled().expect("a loaded system has a network of its own").network()
    }

    /// The steps of the search for a small system, compiled on its generated code. Only a prepared solver
    /// asks for them, so no other program pays for compiling them.
    #[doc(hidden)]
    fn routines() -> Option<Routines> {
        None
    }

    /// The precisions that the source asks for, one for each variable or none at all.
    #[doc(hidden)]
    fn precisions(&self) -> &[Precision] {
        &[]
    }

    /// The guess that the source gives, for each variable or for none at all.
    #[doc(hidden)]
    fn start(&self) -> &[Option<f64>] {
        &[]
    }

    /// The vector instructions to search with, or the value of `ICP_LANES` that names none.
    #[doc(hidden)]
    fn backend(&self) -> Result<Backend, String> {
        Backend::chosen()
    }

    /// Appends the parameters in declaration order.
    #[doc(hidden)]
    fn parameters(&self, out: &mut Vec<Interval>);

    /// Runs a job on a constraint's line, if it is short enough to have been given one.
    #[doc(hidden)]
    #[inline(always)]
    fn on_row<J: RowJob>(_constraint: usize, _job: J) -> Option<J::Output> {
        None
    }

    /// Runs a job on every constraint's line, unless one has none, or lacks the slopes that are needed.
    #[doc(hidden)]
    #[inline(always)]
    fn on_all_rows<J: RowJob>(_needs_slopes: bool, _job: J) -> bool {
        false
    }
}

/// A variable's own precisions, where it has them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Precision {
    pub(crate) absolute: Option<f64>,
    pub(crate) relative: Option<f64>,
}

/// The tables that the macro wrote, and the network built from them on first use.
pub struct Compiled {
    /// What the macro wrote.
    pub tables: Tables,
    network: OnceLock<Arc<Network>>,
}

impl Compiled {
    /// For a `static`.
    pub const fn new(tables: Tables) -> Self {
        Self { tables, network: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn network(&self) -> &Arc<Network> {
        self.network.get().unwrap_or_else(|| self.build())
    }

    /// It is not inlined, so that a user's crate does not compile the building of a network.
    #[cold]
    #[inline(never)]
    fn build(&self) -> &Arc<Network> {
        self.network.get_or_init(|| Arc::new(Network::new(&self.tables)))
    }
}

const TOO_SHORT: &str = "the slice has fewer entries than the system has variables";

/// Takes the first `count` entries off `rest`.
#[inline]
pub fn take<'a, T>(rest: &mut &'a [T], count: usize) -> &'a [T] {
    rest.split_off(..count).expect(TOO_SHORT)
}

/// Takes the first `count` entries off `rest`.
#[inline]
pub fn take_mut<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    rest.split_off_mut(..count).expect(TOO_SHORT)
}

/// A system's network with its parameters, which must not be empty.
pub(crate) fn instance_of(system: &impl System) -> Result<Arc<Instance>, Error> {
    let mut parameters = Vec::new();
    system.parameters(&mut parameters);
    checked_instance(system.network(), &parameters, system.backend())
}

fn checked_instance(
    network: &Arc<Network>,
    parameters: &[Interval],
    backend: Result<Backend, String>,
) -> Result<Arc<Instance>, Error> {
    let backend = backend.map_err(|value| Error::Lanes { value })?;
    match parameters.iter().position(|parameter| parameter.is_empty()) {
        Some(index) => Err(Error::Parameter { name: network.parameter_names.of(index) }),
        None => Ok(Arc::new(Instance::new(network, parameters).on_backend(backend))),
    }
}
