//! Contractors made of others.

use crate::contractor::{Contractor, Infeasible, Region};
use icp_interval::IntervalExt;

/// Two contractors in sequence. See [`Contractor::then`].
#[derive(Clone, Debug)]
pub struct Then<A, B>(pub(super) A, pub(super) B);

impl<A: Contractor, B: Contractor> Contractor for Then<A, B> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        self.0.contract(region)?;
        self.1.contract(region)
    }
}

/// A contractor run until it stops gaining. See [`Contractor::repeat`].
#[derive(Clone, Debug)]
pub struct Repeat<C>(pub(super) C);

impl<C: Contractor> Contractor for Repeat<C> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        loop {
            let before = region.intervals().to_vec();
            self.0.contract(region)?;
            let gained = region
                .intervals()
                .iter()
                .zip(&before)
                .any(|(now, before)| now.span() < 0.9 * before.span());
            if !gained || region.should_stop() {
                return Ok(());
            }
        }
    }
}
