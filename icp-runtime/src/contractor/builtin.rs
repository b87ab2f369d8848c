//! The solver's own steps and schedules, as contractors that users can combine.

use super::{Contractor, Infeasible, Region};
use crate::problem::Problem;
use crate::schedule::{self, Schedule};
use crate::system::System;
use icp_core::contract;
use icp_core::region::{self, Refuted};
use icp_program::Instance;
use std::sync::Arc;

/// Runs a schedule that was made for `instance`. On another, it would lose solutions without a word.
fn run(
    schedule: &mut dyn Schedule,
    instance: &Instance,
    region: &mut Region,
) -> Result<(), Infeasible> {
    let theirs = region.own.instance();
    let same =
        Arc::ptr_eq(&theirs.network, &instance.network) && theirs.fixed() == instance.fixed();
    assert!(same, "the contractor was made for another problem");
    let subtree = region.subtree.as_mut().filter(|subtree| subtree.leaves.is_empty());
    schedule.explore(&mut region.own, subtree).map_err(|_| Infeasible)
}

/// Gives each its public constructor, and a `Debug` that hides its working storage.
macro_rules! contractors {
    ($($(#[$doc:meta])+ $module:ident::$name:ident;)+) => {$(
        $(#[$doc])+
        #[derive(Clone)]
        pub struct $name($module::$name, Arc<Instance>);

        impl $name {
            /// The contractor for one problem.
            pub fn new<S: System>(problem: &Problem<S>) -> Self {
                Self($module::$name::of(&problem.instance), Arc::clone(&problem.instance))
            }
        }

        impl Contractor for $name {
            fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
                run(&mut self.0, &self.1, region)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )+};
}

contractors! {
    /// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node: forward-backward
    /// propagation, and then Newton, linear relaxation, shaving and box consistency in the order of
    /// their recent gains. A long search also gets better forms of the constraints, and a count of
    /// their complex roots. In the search of a small system, it finishes whole subtrees in vector lanes.
    schedule::Auto;
    /// Box consistency by a queue of operators, each run to its own fixed point.
    schedule::Bc3;
    /// Box consistency through weak box consistency, with φ falling as the box settles.
    schedule::BcPhi;
    /// HC4: evaluates each term and sum, and projects what the constraints allow back on its inputs.
    /// Subexpressions that constraints share are narrowed for all of them.
    contract::ForwardBackward;
    /// One interval Newton step on the equations, if they are as many as the continuous variables, or
    /// on a square part of them if they are more. Near a regular root it doubles the correct digits.
    contract::Newton;
    /// Bounds the variables by linear programs over a rigorous linear relaxation of all constraints.
    /// It needs bounds on the subexpressions, so run [`ForwardBackward`] first. It does nothing where
    /// the constraints times the variables and shared terms exceed 400,000.
    contract::Relaxation;
    /// Cuts a variable into eight slices, propagates in all of them at once, and keeps the hull of
    /// what is left.
    contract::Shaving;
}

/// A single step is a schedule too.
macro_rules! steps {
    ($($name:ident),+) => {$(
        impl Schedule for contract::$name {
            fn contract(&mut self, region: &mut region::Region) -> Result<(), Refuted> {
                self.contract(region)
            }
        }
    )+};
}

steps!(ForwardBackward, Newton, Relaxation, Shaving);
