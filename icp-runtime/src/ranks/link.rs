//! The messages of one call on a communicator, and what happens when a rank fails.
//!
//! A call is a series of *exchanges* that all ranks go through in the same order. A message has the
//! number of its exchange as its tag, so one that comes early waits and one that comes late is dropped.
//! No rank ever waits in MPI for another: it reads on, and so hears of a failure wherever it is.

use super::protocol::{self, Host, Peer, ROOT, Transport};
use crate::error::Error;
use icp_core::clock::Instant;
use mpi::collective::SystemOperation;
use mpi::request::{LocalScope, Request, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use mpi::{Rank, Tag};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

/// The tag of a failure, which belongs to no exchange.
const FAILURE: Tag = 0;

/// A message travels in parts of this many bytes, and ends with a shorter one. MPI counts in 32 bits, so
/// it could not carry 2 GiB at once. The parts from one rank arrive in order.
const PART: usize = 1 << 20;

/// The rank that failed, and why.
type Failure = (usize, String);

pub(crate) struct Link<'a> {
    communicator: &'a SimpleCommunicator,
    pub(crate) rank: usize,
    pub(crate) size: usize,
    start: Instant,
    exchange: Tag,
    inbox: VecDeque<(Tag, usize, Vec<u8>)>,
    /// By sender, the parts that have come of a message that has not ended.
    unfinished: BTreeMap<usize, Vec<u8>>,
    /// The parts sent, less those received.
    balance: i64,
    /// When a message last arrived, or there was work.
    last_active: Instant,
    failure: Option<Failure>,
    has_told_of_failure: bool,
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("every message has an encoding")
}

fn decode<M: DeserializeOwned>(bytes: &[u8]) -> M {
    postcard::from_bytes(bytes).expect("all ranks run the same build of icp")
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let text = owned.or(panic.downcast_ref::<&str>().copied());
    format!("it panicked: {}", text.unwrap_or("there is no message"))
}

impl Link<'_> {
    /// Runs `call` on each rank. If it fails or panics on one, the others get an error from the link.
    pub(crate) fn with<T>(
        communicator: &SimpleCommunicator,
        call: impl FnOnce(&mut Link<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // A copy keeps these messages apart from the user's.
        let mut link = Link {
            communicator: &communicator.duplicate(),
            rank: communicator.rank() as usize,
            size: communicator.size() as usize,
            start: Instant::now(),
            exchange: FAILURE,
            inbox: VecDeque::new(),
            unfinished: BTreeMap::new(),
            balance: 0,
            last_active: Instant::now(),
            failure: None,
            has_told_of_failure: false,
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| call(&mut link)));
        let own = match &outcome {
            Ok(Ok(_)) => None,
            Ok(Err(Error::Rank { rank, reason })) => Some((*rank, reason.clone())),
            Ok(Err(error)) => Some((link.rank, error.to_string())),
            Err(panic) => Some((link.rank, describe(&**panic))),
        };
        link.failure = link.failure.take().or(own);
        link.tell_of_failure();
        link.hang_up();
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    pub(crate) fn is_root(&self) -> bool {
        self.rank == ROOT
    }

    /// Gives every rank the root's `value`.
    pub(crate) fn announce<M: Serialize + DeserializeOwned>(
        &mut self,
        value: M,
    ) -> Result<M, Error> {
        self.exchange += 1;
        if !self.is_root() {
            return self.wait_for_one();
        }
        self.post_to_all(self.exchange, &encode(&value));
        Ok(value)
    }

    /// Makes the root wait until every rank has come this far.
    pub(super) fn barrier(&mut self) -> Result<(), Error> {
        self.exchange += 1;
        if !self.is_root() {
            self.send(ROOT, ());
            return Ok(());
        }
        (1..self.size).try_for_each(|_| self.wait_for_one())
    }

    /// Shares the root's boxes among the ranks, until all that is left of them is with the root again.
    pub(super) fn share<H>(&mut self, host: H) -> Result<(), Error>
    where
        H: Host,
        protocol::MessageOf<H>: Serialize + DeserializeOwned,
    {
        self.exchange += 1;
        let mut peer = Peer::new(host, self.rank, self.size);
        while peer.poll(self) {
            self.check()?;
            if peer.host.work() {
                self.last_active = Instant::now();
            } else {
                self.nap();
            }
        }
        Ok(())
    }

    fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), |(rank, reason)| Err(Error::Rank { rank, reason }))
    }

    /// A failure goes to the root, and from there to all.
    fn tell_of_failure(&mut self) {
        let Some(failure) = self.failure.as_ref().filter(|_| !self.has_told_of_failure) else {
            return;
        };
        let bytes = encode(failure);
        self.has_told_of_failure = true;
        if self.is_root() {
            self.post_to_all(FAILURE, &bytes);
        } else {
            self.post(ROOT, FAILURE, &bytes);
        }
    }

    /// Waits until every rank is here and no message is in transit, so that the communicator can be
    /// freed. Nobody sends once here, so the balances add up to those that are still on their way.
    fn hang_up(&mut self) {
        let mut in_transit = 1_i64;
        while in_transit != 0 {
            let (communicator, balance, sum) =
                (self.communicator, self.balance, SystemOperation::sum());
            scope(|scope| {
                let request =
                    communicator.immediate_all_reduce_into(scope, &balance, &mut in_transit, sum);
                self.complete(request, Self::nap);
            });
        }
    }

    fn nap(&self) {
        std::thread::sleep(protocol::nap(self.last_active.elapsed()));
    }

    fn wait_for_one<M: Serialize + DeserializeOwned>(&mut self) -> Result<M, Error> {
        loop {
            let arrived = self.receive();
            self.check()?;
            match arrived {
                Some((_, message)) => return Ok(message),
                None => self.nap(),
            }
        }
    }

    /// Reads on meanwhile, since the other rank may be sending too.
    fn complete<'r, D: ?Sized>(
        &mut self,
        mut request: Request<'r, D, &LocalScope<'r>>,
        pause: fn(&Self),
    ) {
        while let Err(unfinished) = request.test() {
            request = unfinished;
            if !self.fetch() {
                pause(self);
            }
        }
    }

    fn post(&mut self, to: usize, tag: Tag, bytes: &[u8]) {
        let receiver = self.communicator.process_at_rank(to as Rank);
        // A long message moves only while both ends call MPI, so the sender does not sleep.
        let pause = |_: &Self| std::thread::yield_now();
        for start in (0..=bytes.len()).step_by(PART) {
            let part = &bytes[start..bytes.len().min(start + PART)];
            self.balance += 1;
            scope(|scope| self.complete(receiver.immediate_send_with_tag(scope, part, tag), pause));
        }
    }

    fn post_to_all(&mut self, tag: Tag, bytes: &[u8]) {
        (1..self.size).for_each(|to| self.post(to, tag, bytes));
    }

    /// Takes one part from MPI, if there is one. It must not panic, since a request may be open.
    fn fetch(&mut self) -> bool {
        let Some(probed) = self.communicator.any_process().immediate_matched_probe() else {
            return false;
        };
        let (part, status) = probed.matched_receive_vec::<u8>();
        let from = status.source_rank() as usize;
        self.balance -= 1;
        self.last_active = Instant::now();
        let mut bytes = self.unfinished.remove(&from).unwrap_or_default();
        bytes.extend_from_slice(&part);
        if part.len() == PART {
            self.unfinished.insert(from, bytes);
        } else if status.tag() != FAILURE {
            self.inbox.push_back((status.tag(), from, bytes));
        } else if self.failure.is_none() {
            let unreadable = |_| (from, "it runs another build of icp".to_owned());
            self.failure = Some(postcard::from_bytes(&bytes).unwrap_or_else(unreadable));
            self.has_told_of_failure = from == ROOT;
        }
        true
    }
}

impl<M: Serialize + DeserializeOwned> Transport<M> for Link<'_> {
    fn send(&mut self, to: usize, message: M) {
        self.post(to, self.exchange, &encode(&message));
    }

    fn receive(&mut self) -> Option<(usize, M)> {
        loop {
            match self.inbox.iter().position(|&(tag, ..)| tag <= self.exchange) {
                Some(at) => {
                    let (tag, from, bytes) = self.inbox.remove(at)?;
                    if tag == self.exchange {
                        return Some((from, decode(&bytes)));
                    }
                }
                None if self.fetch() => {}
                None => return None,
            }
        }
    }

    fn now(&self) -> Duration {
        self.start.elapsed()
    }
}
