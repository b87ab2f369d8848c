//! A search as one of several ranks: the boxes that it lends, and the accounts that go to the root.

#![expect(clippy::disallowed_methods, reason = "the core proved these before they were stored")]

use super::bisect::Branch;
use super::ledger::Spent;
use super::worker::Step;
use super::{Search, Searched};
use crate::ranks::protocol::{HEAD_START, Host, ROOT, SLICE};
use crate::ranks::{Counts, Link, Packed, every_second};
use crate::report::{Decided, Proved, Stop, Why};
use crate::threads::Helped;
use crate::{Error, Limit, Stats};
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// Open boxes with their shares of the search, the next one last.
#[derive(Serialize, Deserialize)]
struct Place {
    is_stuck: bool,
    boxes: Vec<(Packed, f64, Decided)>,
}

#[derive(Serialize, Deserialize)]
struct Account {
    counts: Counts,
    spent: Spent,
    found: Vec<(Proved, Option<Why>, Packed)>,
    /// The boxes that the rank will not visit.
    returned: Vec<Place>,
    /// Whether it has looked for redundant equations, which decides how its boxes merge.
    knows_redundant: bool,
    limit: Option<Stop>,
}

struct Rank {
    search: Search,
    since: Instant,
    told: Stats,
}

fn pack(goal: &Goal, places: Vec<(bool, Vec<Branch>)>) -> Vec<Place> {
    let pack = |node: &Branch| {
        (Packed::new(node.intervals(goal)), node.share, Decided::new(&node.decisions))
    };
    let place = |(is_stuck, nodes): (_, Vec<_>)| Place {
        is_stuck,
        boxes: nodes.iter().map(pack).collect(),
    };
    places.into_iter().map(place).collect()
}

fn unpack(places: Vec<Place>) -> impl Iterator<Item = (bool, Vec<Branch>)> {
    let unpack = |(x, share, decided): (Packed, f64, Decided)| {
        let mut node = Branch::new(x.unpack(), share);
        node.decisions = decided.restore();
        node
    };
    places
        .into_iter()
        .map(move |place| (place.is_stuck, place.boxes.into_iter().map(unpack).collect()))
}

impl Search {
    /// The root gets the result.
    pub(crate) fn run_on(mut self, link: &mut Link<'_>) -> Result<Option<Searched>, Error> {
        if link.size == 1 {
            return Ok(Some(self.run()));
        }
        if link.rank != ROOT {
            self.crew.ledger().follow(&self.crew.goal, link.rank);
        }
        let mut rank = Rank { search: self, since: Instant::now(), told: Stats::default() };
        link.share(&mut rank)?;
        self = rank.search;
        if link.rank != ROOT {
            self.observe(true);
            return Ok(None);
        }
        Ok(Some(self.finish()))
    }
}

impl Rank {
    fn is_large(&self) -> bool {
        self.since.elapsed() >= HEAD_START
    }

    fn threads(&self) -> usize {
        if self.is_large() { rayon::current_num_threads() } else { 1 }
    }

    fn spare(&self) -> Option<Vec<Place>> {
        let (goal, mut ledger) = (self.search.goal(), self.search.crew.ledger());
        let places =
            ledger.limit.is_none().then(|| ledger.agenda.remove(every_second(goal.outer.len())));
        places.filter(|places| !places.is_empty()).map(|places| pack(goal, places))
    }
}

impl Host for Rank {
    type Lot = Vec<Place>;
    type Account = Account;
    type News = ();

    fn work(&mut self) -> bool {
        let (threads, start, search) = (self.threads(), Instant::now(), &mut self.search);
        search.crew.helpers().pass_on_panic();
        search.crew.ledger().check_limits(&search.crew.goal);
        let mut has_worked = false;
        while let Step::Worked = search.worker.step(&search.crew, threads) {
            has_worked = true;
            if threads > 1 && !search.worker.has_turn() {
                search.crew.recruit(threads);
            }
            if start.elapsed() >= SLICE {
                break;
            }
        }
        search.observe(false);
        has_worked
    }

    fn is_busy(&self) -> bool {
        !self.search.crew.ledger().is_over()
    }

    fn has_stopped(&self) -> bool {
        self.search.crew.ledger().limit.is_some()
    }

    fn stop(&mut self) {
        self.search.crew.ledger().limit.get_or_insert(Limit::Cancelled);
    }

    fn lend(&mut self) -> Option<Vec<Place>> {
        if !self.is_large() {
            return None;
        }
        self.spare().or_else(|| {
            let Search { worker, crew, .. } = &mut self.search;
            worker.give_back_if_rich(crew).then(|| self.spare())?
        })
    }

    fn borrow(&mut self, lot: Vec<Place>) {
        self.search.crew.ledger().agenda.adopt(unpack(lot));
    }

    fn account(&mut self) -> Account {
        let (goal, mut ledger) = (self.search.goal(), self.search.crew.ledger());
        let mut findings = std::mem::take(&mut ledger.findings);
        let mut returned =
            if ledger.is_over() { ledger.agenda.remove(|| true) } else { Vec::new() };
        let deferred = findings.take_deferred().into_iter();
        returned.extend(deferred.map(|x| (false, vec![Branch::new(x, 0.0)])));
        let found =
            |x: &Finding| (x.status.into(), x.cause.map(Why::from), Packed::new(&x.intervals));
        Account {
            counts: Counts::since(&mut self.told, ledger.stats),
            spent: ledger.take_spent(),
            found: findings.settled.iter().chain(&findings.loose).map(found).collect(),
            returned: pack(goal, returned),
            knows_redundant: goal.known_redundant().is_some(),
            limit: ledger.limit.map(Stop::from),
        }
    }

    fn settle(&mut self, from: usize, account: Account) {
        let Search { worker, crew, .. } = &mut self.search;
        let prover = &mut worker.bisect.prover;
        if account.knows_redundant {
            prover.drop_redundant();
        }
        let found = account.found.into_iter().map(|(status, cause, x)| match cause {
            Some(cause) => Finding::unknown(cause.restore(), x.unpack()),
            None => icp_core::trust::finding(status.restore(), x.unpack()),
        });
        let mut ledger = crew.ledger();
        account.counts.add_to(&mut ledger.stats);
        ledger.agenda.adopt(unpack(account.returned));
        ledger.limit = ledger.limit.or(account.limit.map(Stop::restore));
        ledger.record_from(from, &crew.goal, account.spent, found, prover);
    }
}
