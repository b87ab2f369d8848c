//! The root's bound on the boxes that are with other ranks, or between them.
//!
//! Each update gives the least bounds of the boxes that its rank holds, and the lots that it has sent
//! and received. The updates are from different moments, yet they cover every box. Follow a box from
//! the root to the first rank whose last update is from before it passed the box on. Either that update
//! has the box, or it is from before the box arrived, and then the lot is sent and not yet received.

use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// The rank that sent a lot, and how many it had sent before.
pub(super) type Ticket = (usize, u64);

/// For each tree that some boxes belong to, the least of their bounds.
pub(crate) type Bounds = Vec<(usize, f64)>;

/// One rank's transfers since its last update.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Transfers {
    pub(super) sent: Vec<(Ticket, Bounds)>,
    pub(super) received: Vec<Ticket>,
}

/// What the updates have said so far.
#[derive(Default)]
pub(crate) struct Loans {
    held: HashMap<usize, Bounds>,
    in_transit: HashMap<Ticket, Bounds>,
    /// The lots whose receivers spoke before their senders.
    early: HashSet<Ticket>,
}

impl Loans {
    /// Takes in the next update of a rank.
    pub(super) fn record(&mut self, rank: usize, held: Bounds, transfers: Transfers) {
        self.held.insert(rank, held);
        for (ticket, bounds) in transfers.sent {
            if !self.early.remove(&ticket) {
                self.in_transit.insert(ticket, bounds);
            }
        }
        for ticket in transfers.received {
            if self.in_transit.remove(&ticket).is_none() {
                self.early.insert(ticket);
            }
        }
    }

    /// The least bound in each of the trees.
    pub(crate) fn least(&self, trees: usize) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; trees];
        for &(tree, bound) in self.held.values().chain(self.in_transit.values()).flatten() {
            least[tree] = least[tree].min(bound);
        }
        least
    }
}
