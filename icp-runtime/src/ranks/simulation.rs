//! Replays a search tree through the real protocol, on simulated ranks with simulated clocks.

use super::loans::{Bounds, Loans, Ticket, Transfers};
use super::protocol::{Host, Message, MessageOf, Peer, ROOT, Transport, nap};
use crate::tuning::parallel::ranks::SLICE;
use crate::tuning::parallel::threads::HEAD_START;
use fastrand::Rng;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::time::Duration;

/// The nodes are numbered in depth-first order.
pub(crate) struct Tree {
    times: Vec<Duration>,
    /// For each node, the first that is not below it.
    pub(super) ends: Vec<usize>,
}

impl Tree {
    /// Takes each node's time and the number of its parts.
    pub(crate) fn new(nodes: &[(Duration, usize)]) -> Self {
        let mut ends = vec![0; nodes.len()];
        for (node, &(_, parts)) in nodes.iter().enumerate().rev() {
            ends[node] = (0..parts).fold(node + 1, |part, _| ends[part]);
        }
        Self { times: nodes.iter().map(|node| node.0).collect(), ends }
    }

    fn parts(&self, node: usize) -> impl Iterator<Item = usize> {
        let below = move |part: usize| (part < self.ends[node]).then_some(part);
        std::iter::successors(below(node + 1), move |&part| below(self.ends[part]))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Network {
    /// A message takes this long, and up to `jitter` longer, so it may overtake others.
    pub(crate) latency: Duration,
    pub(crate) jitter: Duration,
    /// What a rank spends on sending or receiving one, and again for each box in it.
    pub(crate) handling: Duration,
}

pub(crate) struct Replay {
    /// When the root knew that it was over.
    pub(crate) time: Duration,
    /// The nodes that each rank visited, as far as the root was told.
    pub(super) visited: Vec<Vec<usize>>,
    /// The open nodes that the root ended with.
    pub(crate) pending: Vec<usize>,
    pub(crate) messages: u64,
}

struct Update {
    visited: Vec<usize>,
    returned: Vec<usize>,
    held: Bounds,
    transfers: Transfers,
}

/// A depth-first search. A node's number also serves as its bound, since its parts have greater ones.
struct Replayer<'a> {
    tree: &'a Tree,
    /// Which nodes have been visited on any rank.
    is_visited: &'a [Cell<bool>],
    clock: &'a Cell<Duration>,
    rank: usize,
    stack: Vec<usize>,
    /// By rank. Only the root has those of others.
    visited: Vec<Vec<usize>>,
    nodes_left: usize,
    lots_sent: u64,
    transfers: Transfers,
    loans: Loans,
    /// The root's bound says that all the nodes before this one are visited.
    bound: usize,
}

fn bounds(nodes: &[usize]) -> Bounds {
    nodes.iter().min().map(|&node| (0, node as f64)).into_iter().collect()
}

impl Host for Replayer<'_> {
    type Lot = (Ticket, Vec<usize>);
    type Update = Update;
    type News = ();

    fn work(&mut self) -> bool {
        let (was_busy, until) = (self.is_busy(), self.clock.get() + SLICE);
        while self.is_busy() && self.clock.get() < until {
            let node = self.stack.pop().unwrap();
            assert!(!self.is_visited[node].replace(true), "node {node} is visited twice");
            self.clock.update(|now| now + self.tree.times[node]);
            self.visited[0].push(node);
            self.nodes_left -= 1;
            let before = self.stack.len();
            self.stack.extend(self.tree.parts(node));
            self.stack[before..].reverse();
        }
        was_busy
    }

    fn is_busy(&self) -> bool {
        !self.stack.is_empty() && !self.has_stopped()
    }

    fn has_stopped(&self) -> bool {
        self.nodes_left == 0
    }

    fn stop(&mut self) {
        self.nodes_left = 0;
    }

    fn lend(&mut self) -> Option<Self::Lot> {
        if self.stack.len() < 2 || self.has_stopped() || self.clock.get() < HEAD_START {
            return None;
        }
        let lent = Vec::from_iter(self.stack.iter().copied().skip(1).step_by(2));
        self.stack = self.stack.iter().copied().step_by(2).collect();
        let ticket = (self.rank, self.lots_sent);
        self.lots_sent += 1;
        self.transfers.sent.push((ticket, bounds(&lent)));
        Some((ticket, lent))
    }

    fn borrow(&mut self, (ticket, nodes): Self::Lot) {
        self.transfers.received.push(ticket);
        self.stack.extend(nodes);
    }

    fn update(&mut self) -> Update {
        Update {
            returned: if self.is_busy() { Vec::new() } else { std::mem::take(&mut self.stack) },
            visited: std::mem::take(&mut self.visited[0]),
            held: bounds(&self.stack),
            transfers: std::mem::take(&mut self.transfers),
        }
    }

    fn merge(&mut self, from: usize, update: Update) {
        self.nodes_left = self.nodes_left.saturating_sub(update.visited.len());
        self.visited[from].extend(update.visited);
        self.stack.extend(update.returned);
        self.loans.record(from, update.held, update.transfers);
    }

    fn is_urgent(&self) -> bool {
        false
    }

    fn hear(&mut self, (): ()) {}

    fn news(&mut self) -> Option<()> {
        self.loans.record(ROOT, bounds(&self.stack), std::mem::take(&mut self.transfers));
        let bound = (self.loans.least(1)[0] as usize).clamp(self.bound, self.is_visited.len());
        let passed = &self.is_visited[std::mem::replace(&mut self.bound, bound)..bound];
        assert!(passed.iter().all(Cell::get), "the root's bound is above that of an open node");
        Some(())
    }
}

type Mail = MessageOf<Replayer<'static>>;

struct Post<'a> {
    network: Network,
    rng: Rng,
    clocks: &'a [Cell<Duration>],
    /// The rank that is running.
    rank: usize,
    /// For each rank, its messages by their times of arrival.
    inboxes: Vec<BTreeMap<(Duration, u64), (usize, Mail)>>,
    messages: u64,
    /// Since when each rank has been asleep, if it is.
    asleep: Vec<Option<Duration>>,
    /// When each rank runs next. The queue may also hold times that have been replaced.
    due: Vec<Option<Duration>>,
    queue: BinaryHeap<Reverse<(Duration, usize)>>,
}

impl Post<'_> {
    fn handle(&self, message: &Mail) {
        let boxes = match message {
            Message::Stolen((_, nodes)) | Message::Relief((_, nodes)) => nodes.len(),
            Message::Update(update) => update.returned.len(),
            _ => 0,
        };
        self.clocks[self.rank].update(|now| now + self.network.handling * (1 + boxes as u32));
    }

    fn schedule(&mut self, rank: usize, time: Duration) {
        if self.due[rank].is_none_or(|due| time < due) {
            self.due[rank] = Some(time);
            self.queue.push(Reverse((time, rank)));
        }
    }

    /// A rank that is asleep sees its next message a whole nap late.
    fn wake(&mut self, rank: usize) {
        let next = self.inboxes[rank].keys().next().copied();
        if let Some((since, (arrival, _))) = self.asleep[rank].zip(next) {
            self.schedule(rank, arrival.max(since) + nap(arrival.saturating_sub(since)));
        }
    }
}

impl Transport<Mail> for Post<'_> {
    fn send(&mut self, to: usize, message: Mail) {
        self.handle(&message);
        self.messages += 1;
        let delay = self.network.latency + self.network.jitter.mul_f64(self.rng.f64());
        let arrival = self.now() + delay;
        self.inboxes[to].insert((arrival, self.messages), (self.rank, message));
        self.wake(to);
    }

    fn receive(&mut self) -> Option<(usize, Mail)> {
        let now = self.now();
        let first = self.inboxes[self.rank].first_entry().filter(|first| first.key().0 <= now);
        Some(first?.remove()).inspect(|(_, message)| self.handle(message))
    }

    fn now(&self) -> Duration {
        self.clocks[self.rank].get()
    }
}

/// The root stops the search once it knows of `node_limit` nodes. It panics if a rank never ends.
pub(crate) fn replay(
    tree: &Tree,
    ranks: usize,
    network: Network,
    node_limit: usize,
    seed: u64,
) -> Replay {
    let clocks = vec![Cell::new(Duration::ZERO); ranks];
    let is_visited = vec![Cell::new(false); tree.ends.len()];
    let host = |rank| Replayer {
        tree,
        is_visited: &is_visited,
        clock: &clocks[rank],
        rank,
        stack: Vec::from_iter((rank == ROOT).then_some(0)),
        visited: vec![Vec::new(); if rank == ROOT { ranks } else { 1 }],
        nodes_left: if rank == ROOT { node_limit } else { usize::MAX },
        lots_sent: 0,
        transfers: Transfers::default(),
        loans: Loans::default(),
        bound: 0,
    };
    let mut peers = Vec::from_iter((0..ranks).map(|rank| Peer::new(host(rank), rank, ranks)));
    let mut post = Post {
        network,
        rng: Rng::with_seed(seed),
        clocks: &clocks,
        rank: ROOT,
        inboxes: (0..ranks).map(|_| BTreeMap::new()).collect(),
        messages: 0,
        asleep: vec![None; ranks],
        due: vec![None; ranks],
        queue: BinaryHeap::new(),
    };
    (0..ranks).for_each(|rank| post.schedule(rank, Duration::ZERO));

    let mut ended = 0;
    while let Some(Reverse((time, rank))) = post.queue.pop() {
        if post.due[rank].take_if(|due| *due == time).is_none() {
            continue;
        }
        clocks[rank].set(time);
        post.rank = rank;
        post.asleep[rank] = None;
        if !peers[rank].poll(&mut post) {
            ended += 1;
        } else if peers[rank].host.work() {
            post.schedule(rank, clocks[rank].get());
        } else {
            post.asleep[rank] = Some(clocks[rank].get());
            post.wake(rank);
        }
    }
    assert_eq!(ended, ranks, "some ranks wait for ever");
    let root = peers.swap_remove(ROOT).host;
    assert_eq!(root.visited.concat().len(), is_visited.iter().filter(|x| x.get()).count());
    Replay {
        time: root.clock.get(),
        visited: root.visited,
        pending: root.stack,
        messages: post.messages,
    }
}
