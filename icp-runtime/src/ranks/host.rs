//! A driver as one rank of the work-stealing protocol.

use super::Link;
use super::loans::{Bounds, Loans, Ticket, Transfers};
use super::protocol::{Host, ROOT};
use crate::driver::{Control, Driver, Limits, State, Stats, Worker};
use crate::error::Error;
use crate::stored::Stop;
use crate::tuning::parallel::ranks::{LOT_INTERVALS, SLICE};
use crate::tuning::parallel::threads::HEAD_START;
use icp_core::clock::Instant;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A queue whose nodes can move between ranks. `W` is its worker.
///
/// The methods with a default are those of branch and bound, whose ranks also share bounds.
pub(crate) trait Distributed<W> {
    /// Open nodes in transit, with what the rank that visits them should know.
    type Nodes: Clone + Serialize + DeserializeOwned;

    /// What a rank sends home to the root.
    type Results: Serialize + DeserializeOwned;

    /// Drops all its nodes, on a rank other than the root. The root starts with the same ones.
    fn follow(&mut self);

    /// Removes the nodes that `pick` wants, if there are any. It is asked in order of size or promise.
    fn lend(&mut self, pick: &mut dyn FnMut() -> bool) -> Option<Self::Nodes>;

    fn adopt(&mut self, nodes: Self::Nodes);

    /// The results since the last call. If the rank's search `is_over`, they hold all its open nodes.
    fn take_results(&mut self, is_over: bool) -> Self::Results;

    /// Takes in the results of the rank `from`, on the root.
    fn merge(&mut self, from: usize, results: Self::Results, worker: &mut W, control: &mut Control);

    /// The least bounds of some nodes in transit.
    fn bounds_of(_: &Self::Nodes) -> Bounds {
        Bounds::new()
    }

    /// The least bounds of the nodes that this rank holds.
    fn bounds_held(&self) -> Bounds {
        Bounds::new()
    }

    /// Whether the root should have its results at once.
    fn has_news(&self) -> bool {
        false
    }

    /// What the root tells all ranks, given what it has lent out. It holds no node.
    fn news(&mut self, _: &Loans) -> Option<Self::Nodes> {
        None
    }
}

/// What a rank has done since its last update.
#[derive(Serialize, Deserialize)]
struct Update<Results> {
    results: Results,
    /// Its nodes, splits and evaluations.
    counts: [u64; 3],
    held: Bounds,
    transfers: Transfers,
    limit: Option<Stop>,
}

struct Rank<'a, W: Worker> {
    driver: &'a mut Driver<W>,
    rank: usize,
    /// The most nodes in one lot.
    lot_size: usize,
    lots_sent: u64,
    /// The work that the root has been told of.
    told: Stats,
    transfers: Transfers,
    /// On the root, the bounds of what the others hold.
    loans: Loans,
}

/// Prepares a new search for its rank. Only the root keeps its nodes, and only the root counts.
pub(crate) fn join<W: Worker<Queue: Distributed<W>>>(driver: &Driver<W>, link: &Link<'_>) {
    if !link.is_root() {
        let State { queue, control, .. } = &mut *driver.state();
        queue.follow();
        control.limits = Limits::NONE;
        control.limit = None;
        control.restart();
    }
}

/// Does what [`Driver::run`] does, on all ranks. Then all results and open nodes are with the root.
pub(crate) fn run<W: Worker<Queue: Distributed<W>>>(
    driver: &mut Driver<W>,
    link: &mut Link<'_>,
    variables: usize,
) -> Result<(), Error> {
    if link.size == 1 {
        driver.run();
        return Ok(());
    }
    link.share(Rank {
        told: driver.stats(),
        driver,
        rank: link.rank,
        lot_size: (LOT_INTERVALS / variables.max(1)).max(1),
        lots_sent: 0,
        transfers: Transfers::default(),
        loans: Loans::default(),
    })
}

impl<W: Worker<Queue: Distributed<W>>> Rank<'_, W> {
    /// Every second node of the queue, which makes two like halves and leaves this rank the first.
    fn spare(&self) -> Option<<W::Queue as Distributed<W>>::Nodes> {
        let (mut state, mut seen) = (self.driver.state(), 0_usize);
        let mut every_second = || {
            seen += 1;
            seen % 2 == 0 && seen / 2 <= self.lot_size
        };
        if state.has_work() { state.queue.lend(&mut every_second) } else { None }
    }
}

impl<W: Worker<Queue: Distributed<W>>> Host for Rank<'_, W> {
    type Lot = (Ticket, Self::News);
    type Update = Update<<W::Queue as Distributed<W>>::Results>;
    type News = <W::Queue as Distributed<W>>::Nodes;

    fn work(&mut self) -> bool {
        // The root must notice a limit even while other ranks have all the nodes.
        self.driver.state().control.check_limits();
        let (start, has_worked) = (Instant::now(), self.driver.step());
        while has_worked && start.elapsed() < SLICE && self.driver.step() {}
        has_worked
    }

    fn is_busy(&self) -> bool {
        !self.driver.state().is_over()
    }

    fn has_stopped(&self) -> bool {
        self.driver.state().control.is_stopped()
    }

    fn stop(&mut self) {
        self.driver.state().control.finish();
    }

    fn lend(&mut self) -> Option<Self::Lot> {
        // A small search is then just that of one process.
        if self.driver.elapsed() < HEAD_START {
            return None;
        }
        let nodes = self.spare().or_else(|| {
            self.driver.can_share_task().then(|| self.driver.recall_task())?;
            self.spare()
        })?;
        let ticket = (self.rank, self.lots_sent);
        self.lots_sent += 1;
        self.transfers.sent.push((ticket, W::Queue::bounds_of(&nodes)));
        Some((ticket, nodes))
    }

    fn borrow(&mut self, (ticket, nodes): Self::Lot) {
        self.transfers.received.push(ticket);
        self.driver.state().queue.adopt(nodes);
    }

    fn update(&mut self) -> Self::Update {
        let mut state = self.driver.state();
        let (is_over, now) = (state.is_over(), state.control.stats);
        let Stats { nodes, splits, evaluations, .. } = std::mem::replace(&mut self.told, now);
        Update {
            results: state.queue.take_results(is_over),
            counts: [now.nodes - nodes, now.splits - splits, now.evaluations - evaluations],
            held: state.queue.bounds_held(),
            transfers: std::mem::take(&mut self.transfers),
            limit: state.control.limit.map(Stop::from),
        }
    }

    fn is_urgent(&self) -> bool {
        self.driver.state().queue.has_news()
    }

    fn merge(&mut self, from: usize, update: Self::Update) {
        let (worker, mut state) = self.driver.worker_and_state();
        let State { queue, control, .. } = &mut *state;
        let [nodes, splits, evaluations] = update.counts;
        control.stats =
            control.stats.plus(Stats { nodes, splits, evaluations, ..Stats::default() });
        update.limit.into_iter().for_each(|limit| control.stop(limit.restore()));
        queue.merge(from, update.results, worker, control);
        self.loans.record(from, update.held, update.transfers);
    }

    fn news(&mut self) -> Option<Self::News> {
        // The root's own nodes are in its queue.
        self.loans.record(ROOT, Bounds::new(), std::mem::take(&mut self.transfers));
        self.driver.state().queue.news(&self.loans)
    }

    fn hear(&mut self, news: Self::News) {
        self.driver.state().queue.adopt(news);
    }
}
