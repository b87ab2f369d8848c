//! The root's bound on the boxes that are with other ranks, or between them.
//!
//! Each account gives the least bounds of the boxes that its rank holds, and the lots that it has sent
//! and received. The accounts are from different moments, yet they cover every box. Follow a box from
//! the root to the first rank whose last account is from before it passed the box on. Either that account
//! has the box, or it is from before the box arrived, and then the lot is sent and not yet received.

use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// The rank that sent a lot, and how many it had sent before.
pub type Ticket = (usize, u64);

/// For each tree that some boxes belong to, the least of their bounds.
pub type Bounds = Vec<(usize, f64)>;

/// One rank's dealings since its last account.
#[derive(Default, Serialize, Deserialize)]
pub struct Dealings {
    /// The lots that it sent.
    pub sent: Vec<(Ticket, Bounds)>,
    /// The lots that it received.
    pub received: Vec<Ticket>,
}

/// What the accounts have said so far.
#[derive(Default)]
pub struct Loans {
    held: HashMap<usize, Bounds>,
    in_transit: HashMap<Ticket, Bounds>,
    /// The lots whose receivers spoke before their senders.
    early: HashSet<Ticket>,
}

impl Loans {
    /// Takes in the next account of a rank.
    pub fn record(&mut self, rank: usize, held: Bounds, dealings: Dealings) {
        self.held.insert(rank, held);
        for (ticket, bounds) in dealings.sent {
            if !self.early.remove(&ticket) {
                self.in_transit.insert(ticket, bounds);
            }
        }
        for ticket in dealings.received {
            if self.in_transit.remove(&ticket).is_none() {
                self.early.insert(ticket);
            }
        }
    }

    /// The least bound in each of the trees.
    pub fn least(&self, trees: usize) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; trees];
        for &(tree, bound) in self.held.values().chain(self.in_transit.values()).flatten() {
            least[tree] = least[tree].min(bound);
        }
        least
    }
}
