//! One thread's part in a search: it takes turns from the ledger, and reports back.

use super::agenda::Turn;
use super::bisect::Bisect;
use super::crew::Crew;
use super::hunt::Hunter;
use super::ledger::{Ledger, Stretch};
use icp_core::proof::Status;
use std::ops::Range;

/// Among threads, the visits between reports to the ledger when nothing is found.
const BATCH: u64 = 16;

pub(super) enum Step {
    Worked,
    /// There is no turn to take, now or for good.
    Idle,
}

struct InHand {
    turn: Turn,
    hunts: Range<u64>,
    done: Stretch,
}

pub(super) struct Worker {
    pub(super) bisect: Bisect,
    hunter: Option<Box<Hunter>>,
    in_hand: Option<InHand>,
}

impl Worker {
    pub(super) fn new(bisect: Bisect) -> Self {
        Self { bisect, hunter: None, in_hand: None }
    }

    pub(super) fn has_turn(&self) -> bool {
        self.in_hand.is_some()
    }

    /// Visits one node, or makes one attempt at a root. `threads` share the search.
    pub(super) fn step(&mut self, crew: &Crew, threads: usize) -> Step {
        if self.in_hand.is_none() {
            let begun = crew.ledger().begin_turn(&crew.goal, &self.bisect.prover);
            self.in_hand =
                begun.map(|(turn, hunts)| InHand { turn, hunts, done: Stretch::default() });
        }
        let Some(InHand { turn, hunts, .. }) = &mut self.in_hand else { return Step::Idle };
        if let Some(number) = hunts.next() {
            self.hunt(crew, number);
        } else if let Some((node, parts)) = turn.next() {
            self.bisect.visit(node, parts);
            turn.charge(self.bisect.take_sifting());
            let tally = &self.bisect.tally;
            let can_wait = threads > 1 && tally.nodes < BATCH && tally.found.is_empty();
            if can_wait && !turn.is_over() && !crew.goal.alarm.has_rung() {
                return Step::Worked;
            }
        }
        self.report(crew, threads);
        Step::Worked
    }

    fn hunt(&mut self, crew: &Crew, number: u64) {
        let Some(InHand { turn, done, .. }) = &mut self.in_hand else { return };
        let Bisect { prover, zones, .. } = &mut self.bisect;
        let hunter = self.hunter.get_or_insert_with(|| Box::new(Hunter::new(&crew.goal)));
        // Half of the attempts do not depend on the search, and half go where it is about to.
        let near =
            turn.largest().filter(|_| number % 2 == 1).map(|node| node.intervals(&crew.goal));
        if let Some(root) = hunter.attempt(number, near.unwrap_or(&crew.scope), prover, zones) {
            let zone = prover.zone(&root.intervals);
            done.proofs += u64::from(crew.ledger().record_hunted(&crew.goal, root, zone, prover));
        }
    }

    fn report(&mut self, crew: &Crew, threads: usize) {
        let Some(InHand { turn, done, .. }) = &mut self.in_hand else { return };
        let tally = std::mem::take(&mut self.bisect.tally);
        done.nodes += tally.nodes;
        done.splits += tally.splits;
        done.effort += tally.effort;
        done.troubled += tally.troubled;
        done.explored += tally.explored;
        done.proofs +=
            tally.found.iter().filter(|found| found.status != Status::Unknown).count() as u64;

        let mut ledger = crew.ledger();
        ledger.record(&crew.goal, tally, &mut self.bisect.prover);
        let known = self.bisect.zones.len();
        self.bisect.zones.extend_from_slice(&ledger.zones[known..]);
        let others_wait = ledger.turns_out < threads && ledger.agenda.is_empty() && turn.is_rich();
        if turn.is_over() || others_wait || ledger.cuts_short(&self.bisect.prover) {
            self.give_back(crew, &mut ledger);
            let stuck = ledger.has_been_stuck();
            drop(ledger);
            if stuck {
                self.bisect.prover.drop_redundant();
            }
        }
    }

    /// Ends the turn in hand if it has nodes to share, and returns whether it had.
    #[cfg(feature = "mpi")]
    pub(super) fn give_back_if_rich(&mut self, crew: &Crew) -> bool {
        let is_rich = self.in_hand.as_ref().is_some_and(|in_hand| in_hand.turn.is_rich());
        if is_rich {
            self.report(crew, 1);
            self.give_back(crew, &mut crew.ledger());
        }
        is_rich
    }

    /// Ends the turn in hand, if there is one. Its visits must have been reported.
    pub(super) fn give_back(&mut self, crew: &Crew, ledger: &mut Ledger) {
        if let Some(InHand { turn, done, .. }) = self.in_hand.take() {
            ledger.end_turn(&crew.goal, turn, done);
        }
    }
}
