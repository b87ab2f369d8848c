//! Work stealing with lifelines. It knows nothing of boxes or of MPI.
//!
//! A rank that runs dry asks a few others at random. Then it leaves word with its neighbours in a
//! hypercube, its *lifelines*, and waits until one has work to spare. That is the scheme of Saraswat
//! and others, which Ishii, Yoshizoe and Suzumura applied to branch and prune.
//!
//! Rank 0, the *root*, begins with all the work and ends with all the results. The end is detected as
//! Dijkstra and Scholten do. Each lot is acknowledged, but the one that woke a rank only once that
//! rank is idle, its own lots are acknowledged, and the root has its last update. So when the root is
//! idle with every lot acknowledged, no box and no result is on another rank or in transit.
//!
//! Messages must arrive, but may take any time and overtake each other.

use crate::tuning::parallel::ranks::{RANDOM_STEALS, UPDATE_PERIOD, UPDATE_SPACING};
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::time::Duration;

/// The rank that leads.
pub(super) const ROOT: usize = 0;

/// How long a rank sleeps that has had nothing to do for a while. Ranks may share a core.
pub(super) fn nap(idle: Duration) -> Duration {
    (idle / 8).clamp(Duration::from_micros(50), Duration::from_millis(1))
}

/// One rank's part of a search.
pub(super) trait Host {
    /// Open boxes, on their way to a rank that ran dry.
    type Lot;
    /// What a rank has done since its last update. The root gets those of one rank in order.
    type Update;
    /// What the root tells everyone. A bulletin may be overtaken by a later one.
    type News: Clone;

    /// Searches for one slice of time. Returns whether there was anything to do.
    fn work(&mut self) -> bool;
    /// Whether it will visit another box. Only a lot or an update may make it busy again.
    fn is_busy(&self) -> bool;
    /// Whether the root wants no more boxes visited anywhere.
    fn has_stopped(&self) -> bool;
    /// Makes another rank visit no more boxes, including those that are still to come.
    fn stop(&mut self);

    /// Gives up some of its boxes, if it has enough.
    fn lend(&mut self) -> Option<Self::Lot>;
    /// Takes on a lot.
    fn borrow(&mut self, lot: Self::Lot);

    /// If it is not busy, this must hold every box and result that it still has.
    fn update(&mut self) -> Self::Update;
    /// Whether the next update should not wait its turn.
    fn is_urgent(&self) -> bool;
    /// Takes in an update, on the root.
    fn merge(&mut self, from: usize, update: Self::Update);

    /// The root's next bulletin.
    fn news(&mut self) -> Option<Self::News>;
    /// Takes in a bulletin.
    fn hear(&mut self, news: Self::News);
}

/// What ranks say to each other.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Message<Lot, Update, News> {
    /// A request for work, which is answered at once.
    Steal,
    /// The answer to a random request, if there is work to spare.
    Stolen(Lot),
    /// The answer to a random request, if there is none.
    Refusal,
    /// A request for work, which stands until there is some.
    Lifeline,
    /// The answer to a standing request.
    Relief(Lot),
    /// A lot has been dealt with.
    Acknowledgement,
    /// A rank's update, which goes to the root.
    Update(Update),
    /// The root's acknowledgement of an update.
    Receipt,
    /// A bulletin from the root to all ranks.
    News(News),
    /// From the root to all: stop, and send every box home.
    Recall,
    /// From the root to all: everything is home.
    End,
}

/// A message between two hosts of a kind.
pub(super) type MessageOf<H> = Message<<H as Host>::Lot, <H as Host>::Update, <H as Host>::News>;

/// What carries the messages.
pub(super) trait Transport<M> {
    /// It must not wait for the other rank to answer.
    fn send(&mut self, to: usize, message: M);
    /// A message that has arrived, with its sender.
    fn receive(&mut self) -> Option<(usize, M)>;
    /// The time on this rank's clock.
    fn now(&self) -> Duration;
}

type Post<'a, H> = &'a mut dyn Transport<MessageOf<H>>;

/// One rank's part of the search, and its state in the protocol.
pub(super) struct Peer<H> {
    pub(super) host: H,
    rank: usize,
    size: usize,
    rng: Rng,
    /// The random requests that it may still make, and whether one is unanswered.
    attempts: usize,
    is_stealing: bool,
    /// The lifelines with which it has no standing request.
    unasked: Vec<usize>,
    /// The ranks that have a standing request with this one.
    waiting: VecDeque<usize>,
    /// The rank whose lot woke it, which it has not acknowledged.
    waker: Option<usize>,
    /// Its own lots that are not acknowledged.
    lots_out: usize,
    owes_update: bool,
    awaits_receipt: bool,
    /// When it last sent an update or a bulletin.
    last_spoke: Duration,
    is_recalled: bool,
    has_ended: bool,
}

impl<H: Host> Peer<H> {
    /// Rank `rank` of `size`. Only the root's host may have boxes.
    pub(super) fn new(host: H, rank: usize, size: usize) -> Self {
        // Clearing its highest bit leads from any rank towards the root, so work can reach them all.
        let neighbours = (0..usize::BITS).map(|bit| rank ^ (1 << bit));
        Self {
            host,
            rank,
            size,
            rng: Rng::with_seed(rank as u64),
            attempts: 0,
            is_stealing: false,
            unasked: neighbours.filter(|&other| other < size).collect(),
            waiting: VecDeque::new(),
            waker: None,
            lots_out: 0,
            owes_update: false,
            awaits_receipt: false,
            last_spoke: Duration::ZERO,
            is_recalled: false,
            has_ended: false,
        }
    }

    /// Reads what has arrived and sends what is due. Returns whether the search goes on.
    pub(super) fn poll(&mut self, post: Post<'_, H>) -> bool {
        // A flood of messages must not keep a rank from its other duties.
        for _ in 0..self.size {
            let Some((from, message)) = post.receive() else { break };
            self.read(from, message, post);
        }
        if self.has_ended {
            return false;
        }
        if self.rank == ROOT {
            self.lead(post);
        }
        self.relieve(post);
        // Threads may finish at any moment, so this is asked once, and before the update is taken.
        let is_busy = self.host.is_busy();
        if self.rank != ROOT {
            self.send_update(is_busy, post);
        }
        if !is_busy {
            self.rest(post);
        }
        !self.has_ended
    }

    fn read(&mut self, from: usize, message: MessageOf<H>, post: Post<'_, H>) {
        match message {
            Message::Steal => {
                post.send(from, self.spare().map_or(Message::Refusal, Message::Stolen));
            }
            Message::Stolen(lot) => {
                self.is_stealing = false;
                self.take_on(from, lot, post);
            }
            Message::Refusal => self.is_stealing = false,
            Message::Lifeline => self.waiting.push_back(from),
            Message::Relief(lot) => {
                self.unasked.push(from);
                self.take_on(from, lot, post);
            }
            Message::Acknowledgement => self.lots_out -= 1,
            Message::Update(update) => {
                self.host.merge(from, update);
                post.send(from, Message::Receipt);
            }
            Message::Receipt => self.awaits_receipt = false,
            Message::News(news) => {
                self.pass_down(post, || Message::News(news.clone()));
                self.host.hear(news);
            }
            Message::Recall => {
                self.recall(post);
                self.host.stop();
            }
            Message::End => self.end(post),
        }
    }

    /// What is meant for all goes down a binary tree.
    fn pass_down(&self, post: Post<'_, H>, message: impl Fn() -> MessageOf<H>) {
        (2 * self.rank + 1..self.size).take(2).for_each(|child| post.send(child, message()));
    }

    fn recall(&mut self, post: Post<'_, H>) {
        self.is_recalled = true;
        self.pass_down(post, || Message::Recall);
    }

    fn end(&mut self, post: Post<'_, H>) {
        self.has_ended = true;
        self.pass_down(post, || Message::End);
    }

    fn spare(&mut self) -> Option<H::Lot> {
        let lot = if self.is_recalled { None } else { self.host.lend() }?;
        self.lots_out += 1;
        Some(lot)
    }

    fn take_on(&mut self, from: usize, lot: H::Lot, post: Post<'_, H>) {
        self.host.borrow(lot);
        self.attempts = RANDOM_STEALS;
        self.owes_update = self.rank != ROOT;
        if self.rank == ROOT || self.waker.is_some() {
            post.send(from, Message::Acknowledgement);
        } else {
            self.waker = Some(from);
        }
    }

    fn lead(&mut self, post: Post<'_, H>) {
        if self.lots_out > 0 && !self.is_recalled && post.now() >= self.last_spoke + UPDATE_PERIOD {
            self.last_spoke = post.now();
            if let Some(news) = self.host.news() {
                self.pass_down(post, || Message::News(news.clone()));
            }
        }
        if !self.is_recalled && self.host.has_stopped() {
            self.recall(post);
        }
    }

    fn relieve(&mut self, post: Post<'_, H>) {
        while let Some(&thief) = self.waiting.front()
            && let Some(lot) = self.spare()
        {
            self.waiting.pop_front();
            post.send(thief, Message::Relief(lot));
        }
    }

    /// Only one update is on its way at a time, which keeps them in order and spares a slow root.
    fn send_update(&mut self, is_busy: bool, post: Post<'_, H>) {
        let period = UPDATE_PERIOD.max(UPDATE_SPACING * self.size as u32);
        let is_due = !is_busy || self.host.is_urgent() || post.now() >= self.last_spoke + period;
        if self.owes_update && is_due && !self.awaits_receipt {
            post.send(ROOT, Message::Update(self.host.update()));
            self.last_spoke = post.now();
            self.awaits_receipt = true;
            self.owes_update = is_busy;
        }
    }

    /// For a rank that is not busy: acknowledges its waker if it can, and asks for work.
    fn rest(&mut self, post: Post<'_, H>) {
        if self.lots_out == 0 && !self.owes_update && !self.awaits_receipt {
            if self.rank == ROOT {
                return self.end(post);
            }
            self.waker.take().into_iter().for_each(|to| post.send(to, Message::Acknowledgement));
        }
        if self.is_recalled || self.is_stealing {
            return;
        }
        if self.attempts > 0 {
            self.attempts -= 1;
            self.is_stealing = true;
            post.send((self.rank + self.rng.usize(1..self.size)) % self.size, Message::Steal);
        } else {
            self.unasked.drain(..).for_each(|lifeline| post.send(lifeline, Message::Lifeline));
        }
    }
}
