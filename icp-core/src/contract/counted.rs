//! Narrows a box to the roots that a census has found in it.

use crate::count::Census;
use crate::region::{Refuted, Region};
use icp_interval::{Interval, IntervalExt};
use icp_program::Instance;
use std::sync::Arc;

/// What a census says of a box that may hold a root.
#[derive(PartialEq)]
pub enum Count {
    Unknown,
    One,
    Several,
}

pub struct Counted {
    census: Arc<Census>,
    /// The work of this thread's search at which the census is next to be advanced.
    pub due: Option<u64>,
    first_due: Option<u64>,
}

/// A clone counts afresh, so that a solve does not depend on those that came before it.
impl Clone for Counted {
    fn clone(&self) -> Self {
        Self { census: Arc::default(), due: self.first_due, first_due: self.first_due }
    }
}

impl Counted {
    pub fn new(instance: &Instance, census: Arc<Census>) -> Self {
        let due = Census::first_due(instance);
        Self { census, due, first_due: due }
    }

    /// Takes the work that the search has done so far.
    pub fn contract(&mut self, region: &mut Region, work: u64) -> Result<Count, Refuted> {
        if self.due.is_some_and(|due| work >= due) {
            self.due = self.census.advance(&region.instance, work, &region.alarm);
        }
        let Some(roots) = self.census.roots() else { return Ok(Count::Unknown) };
        let x = region.intervals();
        let (mut hull, mut count) = (vec![Interval::EMPTY; x.len()], 0);
        for root in roots.iter().filter(|root| root.iter().zip(x).all(|(a, &b)| a.meets(b))) {
            hull.iter_mut().zip(root).for_each(|(hull, &root)| *hull = hull.hull(root));
            count += 1;
        }
        // Every solution is a root of the equations, and so lies in one of those boxes.
        region.narrow_all(&hull)?;
        Ok(if count == 1 { Count::One } else { Count::Several })
    }
}
