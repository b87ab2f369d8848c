//! Narrows a box to the roots that a root count has found in it.

use crate::count::RootCount;
use crate::proof::{boxes_meet, hull_of_all};
use crate::region::{Refuted, Region};
use icp_program::Instance;
use std::sync::Arc;

/// What a root count says of a box that may hold a root.
#[derive(PartialEq)]
pub enum RootsInBox {
    Unknown,
    One,
    Several,
}

/// The contractor that keeps only the hull of the counted roots in a box.
pub struct RootFilter {
    root_count: Arc<RootCount>,
    /// The work of this thread's search at which the root count is next to be advanced.
    pub due: Option<u64>,
    first_due: Option<u64>,
}

/// A clone counts afresh, so that a solve does not depend on those that came before it.
impl Clone for RootFilter {
    fn clone(&self) -> Self {
        Self { root_count: Arc::default(), due: self.first_due, first_due: self.first_due }
    }
}

impl RootFilter {
    pub fn new(instance: &Instance, root_count: Arc<RootCount>) -> Self {
        let due = RootCount::first_due(instance);
        Self { root_count, due, first_due: due }
    }

    /// Advances the count if it is due at this much `work` of the search, and narrows the region once
    /// the count is complete.
    pub fn contract(&mut self, region: &mut Region, work: u64) -> Result<RootsInBox, Refuted> {
        if self.due.is_some_and(|due| work >= due) {
            self.due = self.root_count.advance(&region.instance, work, &region.alarm);
        }
        let Some(roots) = self.root_count.roots() else { return Ok(RootsInBox::Unknown) };
        let inside = roots.iter().filter(|root| boxes_meet(root, region.intervals()));
        let inside = Vec::from_iter(inside.map(|root| &**root));
        // Every solution is a root of the equations, and so lies in one of those boxes.
        region.narrow_all(&hull_of_all(inside.iter().copied()).ok_or(Refuted)?)?;
        Ok(if inside.len() == 1 { RootsInBox::One } else { RootsInBox::Several })
    }
}
