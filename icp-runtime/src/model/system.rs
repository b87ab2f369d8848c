//! The trait that generated code implements, and the tables behind it.

use super::{Dependencies, Network, Tables};
use crate::Interval;
use icp_interval::Number;
use std::sync::OnceLock;

/// A system of constraints. Only `constraints!` implements it.
pub trait System: Sized + 'static {
    /// A box with one field for each variable: an [`Interval`], or a reference to an array of them.
    type Vars<'a>;

    /// One mutable reference for each variable or array of variables.
    type VarsMut<'a, T: 'a>;

    /// Which constraints and variables touch, readable in a `const` context.
    const DEPENDENCIES: Dependencies;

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

    #[doc(hidden)]
    fn model() -> &'static Model;

    /// Appends the parameters in declaration order.
    #[doc(hidden)]
    fn parameters(&self, out: &mut Vec<Interval>);

    /// A constraint's function as one straight line, if it is short enough to have been given one.
    /// `fixed` holds the cells that follow the variables.
    #[doc(hidden)]
    fn straight<N: Number>(constraint: usize, x: &[N], fixed: &[Interval]) -> Option<N>;
}

/// A system's tables, and the network built from them on first use.
pub struct Model {
    /// What the macro wrote.
    pub tables: Tables,
    network: OnceLock<Box<Network>>,
}

impl Model {
    /// For a `static`.
    pub const fn new(tables: Tables) -> Self {
        Self { tables, network: OnceLock::new() }
    }

    pub(crate) fn network(&'static self) -> &'static Network {
        self.network.get_or_init(|| Box::new(Network::new(&self.tables)))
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
