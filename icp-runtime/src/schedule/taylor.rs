//! Box consistency on the Taylor extensions, in turn with that on the natural ones.

use super::Schedule;
use icp_core::contract::Taylor;
use icp_core::region::{Consistency, Refuted, Region};

/// A schedule on the natural extensions, and the contractor on the Taylor extensions that
/// alternates with it.
pub(crate) struct WithTaylor(pub(crate) Box<dyn Schedule>, pub(crate) Taylor);

impl Schedule for WithTaylor {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        let Self(natural, taylor) = self;
        natural.contract(region)?;
        loop {
            let mut gained = false;
            for constraint in 0..region.instance().network.constraints.len() {
                gained |= taylor.revise(constraint, region)?;
            }
            if region.consistency != Consistency::Reached {
                natural.contract(region)?;
            }
            if !gained || region.should_stop() {
                return Ok(());
            }
        }
    }
}
