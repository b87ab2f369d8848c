//! An optimisation as one of several ranks. The root gathers the best points and the bounds, and tells
//! them to all, so every rank's value holds the optimum of the whole.

#![expect(clippy::disallowed_methods, reason = "the core proved these before they were stored")]

use super::finalists::Finalists;
use super::tree::{Discards, Tree};
use super::visit::Quest;
use super::{Optimized, Run};
use crate::ranks::loans::{Bounds, Dealings, Loans, Ticket};
use crate::ranks::protocol::{HEAD_START, Host, ROOT, SLICE};
use crate::ranks::{Agreement, Counts, Link, Packed, every_second};
use crate::report::Stop;
use crate::threads::Helped;
use crate::{Error, Interval, Limit, Stats};
use icp_interval::IntervalExt;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Instant;

/// What the root calls the others to next.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Round {
    Value,
    Minimizers,
    Over,
}

/// A best point, followed by its value.
#[derive(Clone, Serialize, Deserialize)]
struct Point(Packed);

impl Point {
    fn of(tree: &Tree) -> Option<Self> {
        tree.best.as_ref().map(|best| Self(Packed::new(&[&best.x[..], &[best.value]].concat())))
    }

    fn offer_to(&self, tree: &mut Tree) {
        let mut x = self.0.unpack();
        let value = x.pop().expect("a point has a value");
        tree.offer(Arc::new(icp_core::trust::incumbent(x, value)));
    }
}

/// For each tree, a lower bound of the whole and the best point.
type News = Vec<(f64, Option<Point>)>;

/// For each tree, some boxes with their levels.
type Boxes = Vec<Vec<Packed>>;

#[derive(Serialize, Deserialize)]
struct Lot {
    ticket: Ticket,
    boxes: Boxes,
    /// So that no box is visited without what its sender knew.
    news: News,
}

#[derive(Serialize, Deserialize)]
struct Account {
    counts: Counts,
    rounds: u64,
    /// For each tree, what was discarded of it, and its best point if that is new.
    trees: Vec<(Discards, Option<Point>)>,
    held: Bounds,
    dealings: Dealings,
    finalists: usize,
    /// The boxes that the rank will not visit.
    returned: Boxes,
    limit: Option<Stop>,
}

struct Rank<'a> {
    run: &'a mut Run,
    rank: usize,
    told: Stats,
    /// For each tree, the least upper bound that another rank is known to have.
    heard: Vec<f64>,
    lots_sent: u64,
    dealings: Dealings,
    /// On the root, what the others hold.
    loans: Loans,
    finalists: Vec<usize>,
}

impl Run {
    fn agreement(&self) -> Agreement {
        let ledger = self.crew.ledger();
        let blocks = ledger.trees.iter().map(|tree| &tree.block);
        let layouts = blocks.flat_map(|block| [block.level() as u64, block.layout]);
        Agreement::of_optimum(&self.goal, &self.terms, layouts)
    }

    /// The root gets the result.
    pub(crate) fn run_on(mut self, link: &mut Link<'_>) -> Result<Option<Optimized>, Error> {
        self.agreement().reach(link)?;
        if link.size == 1 {
            return Ok(Some(self.run()));
        }
        self.crew.ledger().join(link.size);
        if link.rank == ROOT {
            let optimized = self.run_with(|run| run.lead(link))?;
            link.announce(Round::Over)?;
            return Ok(Some(optimized));
        }
        self.crew.ledger().follow();
        self.crew.reseed((link.rank as u64) << 40);
        self.worker = self.crew.hire();
        loop {
            match link.announce(Round::Over)? {
                Round::Over => break,
                Round::Value => {}
                Round::Minimizers => {
                    self.crew.ledger().seek_minimizers(|block| Finalists::new(block, &[]))
                }
            }
            self.take_part(link)?;
        }
        self.observe(true);
        Ok(None)
    }

    fn lead(&mut self, link: &mut Link<'_>) -> Result<(), Error> {
        let seeks_minimizers = self.crew.ledger().quest == Quest::Minimizers;
        link.announce(if seeks_minimizers { Round::Minimizers } else { Round::Value })?;
        self.take_part(link)?;
        self.crew.ledger().go_on_alone();
        // The fine finalists are few, and when to stop splitting them depends on all of them.
        if seeks_minimizers {
            self.search();
        }
        Ok(())
    }

    fn take_part(&mut self, link: &mut Link<'_>) -> Result<(), Error> {
        let mut ledger = self.crew.ledger();
        ledger
            .trees
            .iter_mut()
            .flat_map(|tree| &mut tree.finalists)
            .for_each(|x| x.stays_coarse = true);
        let (told, heard) = (ledger.stats, ledger.trees.iter().map(Tree::upper_bound).collect());
        drop(ledger);
        link.share(&mut Rank {
            run: self,
            rank: link.rank,
            told,
            heard,
            lots_sent: 0,
            dealings: Dealings::default(),
            loans: Loans::default(),
            finalists: vec![0; link.size],
        })
    }
}

fn bulletin(trees: &[Tree]) -> News {
    trees.iter().map(|tree| (tree.lower_bound, Point::of(tree))).collect()
}

fn pack(boxes: &[Vec<Vec<Interval>>]) -> Boxes {
    boxes.iter().map(|boxes| boxes.iter().map(|x| Packed::new(x)).collect()).collect()
}

fn unpack(boxes: Boxes) -> impl Iterator<Item = Vec<Vec<Interval>>> {
    boxes.into_iter().map(|boxes| boxes.iter().map(Packed::unpack).collect())
}

fn bounds(each: impl Iterator<Item = f64>) -> Bounds {
    each.enumerate().filter(|&(_, bound)| bound < f64::INFINITY).collect()
}

impl Rank<'_> {
    fn is_large(&self) -> bool {
        self.run.start.elapsed() >= HEAD_START
    }
}

impl Host for Rank<'_> {
    type Lot = Lot;
    type Account = Account;
    type News = News;

    fn work(&mut self) -> bool {
        let threads = if self.is_large() { rayon::current_num_threads() } else { 1 };
        let (start, mut has_worked, Run { worker, crew, .. }) =
            (Instant::now(), false, &mut *self.run);
        crew.helpers().pass_on_panic();
        while worker.step(crew) {
            has_worked = true;
            crew.recruit(threads);
            if start.elapsed() >= SLICE {
                break;
            }
        }
        drop(worker.give_back(crew));
        self.run.observe(false);
        has_worked
    }

    fn is_busy(&self) -> bool {
        !self.run.crew.ledger().is_over()
    }

    fn has_stopped(&self) -> bool {
        self.run.crew.ledger().has_stopped()
    }

    fn stop(&mut self) {
        self.run.crew.ledger().stop(None);
    }

    fn lend(&mut self) -> Option<Lot> {
        let mut ledger = self.run.crew.ledger();
        if !self.is_large() || !ledger.has_work() {
            return None;
        }
        let (quest, mut pick) = (ledger.quest, every_second(self.run.goal.outer.len()));
        let boxes = Vec::from_iter(ledger.trees.iter_mut().map(|tree| tree.lend(quest, &mut pick)));
        if boxes.iter().all(Vec::is_empty) {
            return None;
        }
        let ticket = (self.rank, self.lots_sent);
        self.lots_sent += 1;
        if quest != Quest::Minimizers {
            let level = |x: &Vec<Interval>| x[x.len() - 1].lo();
            let least =
                boxes.iter().map(|boxes| boxes.iter().map(level).fold(f64::INFINITY, f64::min));
            self.dealings.sent.push((ticket, bounds(least)));
        }
        Some(Lot { ticket, boxes: pack(&boxes), news: bulletin(&ledger.trees) })
    }

    fn borrow(&mut self, lot: Lot) {
        self.hear(lot.news);
        let mut ledger = self.run.crew.ledger();
        self.dealings.received.extend((ledger.quest != Quest::Minimizers).then_some(lot.ticket));
        ledger.adopt(unpack(lot.boxes));
    }

    fn account(&mut self) -> Account {
        let mut ledger = self.run.crew.ledger();
        let returned = if ledger.is_over() { ledger.remove_all() } else { Vec::new() };
        let tree = |(tree, heard): (&mut Tree, &mut f64)| {
            let is_new = std::mem::replace(heard, tree.upper_bound()) > tree.upper_bound();
            (tree.take_discards(), Point::of(tree).filter(|_| is_new))
        };
        Account {
            counts: Counts::since(&mut self.told, ledger.stats),
            rounds: ledger.take_rounds(),
            trees: ledger.trees.iter_mut().zip(&mut self.heard).map(tree).collect(),
            held: bounds(ledger.trees.iter().map(Tree::least_open)),
            dealings: std::mem::take(&mut self.dealings),
            finalists: ledger.finalists(),
            returned: pack(&returned),
            limit: ledger.limit.map(Stop::from),
        }
    }

    fn is_urgent(&self) -> bool {
        let ledger = self.run.crew.ledger();
        ledger.trees.iter().zip(&self.heard).any(|(tree, &heard)| tree.upper_bound() < heard)
    }

    fn settle(&mut self, from: usize, account: Account) {
        let mut ledger = self.run.crew.ledger();
        for (tree, (discards, best)) in ledger.trees.iter_mut().zip(account.trees) {
            tree.add_discards(discards);
            best.iter().for_each(|best| best.offer_to(tree));
        }
        ledger.adopt(unpack(account.returned));
        account.counts.add_to(&mut ledger.stats);
        ledger.add_rounds(account.rounds);
        account.limit.into_iter().for_each(|limit| ledger.stop(Some(limit.restore())));
        self.loans.record(from, account.held, account.dealings);
        self.finalists[from] = account.finalists;
    }

    fn news(&mut self) -> Option<News> {
        // The root's own boxes are in its trees.
        self.loans.record(ROOT, Bounds::new(), std::mem::take(&mut self.dealings));
        let mut ledger = self.run.crew.ledger();
        let least = self.loans.least(ledger.trees.len());
        ledger.trees.iter_mut().zip(least).for_each(|(tree, least)| tree.elsewhere = least);
        ledger.reconsider();
        let elsewhere = self.finalists.iter().sum::<usize>();
        if elsewhere > 0 && elsewhere + ledger.finalists() > self.run.terms.quota.boxes {
            ledger.stop(Some(Limit::Boxes));
        }
        Some(bulletin(&ledger.trees))
    }

    fn hear(&mut self, news: News) {
        let mut ledger = self.run.crew.ledger();
        for ((tree, heard), (lower_bound, best)) in
            ledger.trees.iter_mut().zip(&mut self.heard).zip(news)
        {
            tree.lower_bound = tree.lower_bound.max(lower_bound);
            let before = tree.upper_bound();
            best.iter().for_each(|best| best.offer_to(tree));
            if tree.upper_bound() < before {
                *heard = tree.upper_bound();
            }
        }
    }
}
