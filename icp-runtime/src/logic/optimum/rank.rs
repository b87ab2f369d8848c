//! An optimisation by cases as one of several ranks. They share the search for the value. The root
//! then places the optimisers alone, which takes few nodes.

use super::tree::Incumbent;
use super::{End, Frontier, Run};
use crate::optimize::Optimized;
use crate::ranks::loans::{Bounds, Dealings, Loans, Ticket};
use crate::ranks::protocol::{HEAD_START, Host, ROOT, SLICE};
use crate::ranks::{Agreement, Counts, Link, Packed, every_second};
use crate::report::{Case, Stop};
use crate::search::Quota;
use crate::{Error, Interval, Stats};
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// What a rank knows of the whole: a lower bound, the best point with its level, and the tree's `attained`.
#[derive(Clone, Serialize, Deserialize)]
struct News {
    lower_bound: f64,
    best: Option<(Packed, f64)>,
    attained: f64,
}

#[derive(Serialize, Deserialize)]
struct Lot {
    ticket: Ticket,
    nodes: Vec<Case>,
    news: News,
}

#[derive(Serialize, Deserialize)]
struct Account {
    counts: Counts,
    news: News,
    floor: f64,
    cut: f64,
    unproved: bool,
    unbounded: bool,
    held: Bounds,
    dealings: Dealings,
    /// The nodes that the rank will not visit.
    returned: Vec<Case>,
    limit: Option<Stop>,
}

struct Rank {
    run: Run,
    rank: usize,
    end: Option<End>,
    told: Stats,
    /// The least upper bound that another rank is known to have.
    heard: f64,
    lots_sent: u64,
    dealings: Dealings,
    loans: Loans,
}

impl Run {
    /// The root gets the result.
    pub(crate) fn run_on(mut self, link: &mut Link<'_>) -> Result<Option<Optimized>, Error> {
        Agreement::of_optimum(&self.judge.goal, &self.terms, []).reach(link)?;
        if link.size == 1 {
            return Ok(Some(self.run()));
        }
        let quota = &mut self.terms.quota;
        quota.stall = quota.stall.saturating_mul(link.size as u64);
        if link.rank != ROOT {
            *quota = Quota { nodes: None, stall: u64::MAX, ..*quota };
            self.tree.take_frontier();
            self.tree.elsewhere = f64::NEG_INFINITY;
        }
        let mut rank = Rank {
            heard: self.tree.upper_bound(),
            run: self,
            rank: link.rank,
            end: None,
            told: Stats::default(),
            lots_sent: 0,
            dealings: Dealings::default(),
            loans: Loans::default(),
        };
        link.share(&mut rank)?;
        let Rank { mut run, end, .. } = rank;
        if link.rank != ROOT {
            run.observe(run.value(), true);
            return Ok(None);
        }
        run.tree.elsewhere = f64::INFINITY;
        Ok(Some(run.finish(end.unwrap_or(End::Answered))))
    }
}

impl Rank {
    fn bulletin(&self) -> News {
        let tree = &self.run.tree;
        let best = tree.best.as_ref().map(|best| (Packed::new(&best.x), best.level));
        News { lower_bound: self.run.value().inf(), best, attained: tree.attained }
    }

    fn take_best(&mut self, news: News) {
        let tree = &mut self.run.tree;
        tree.attained = tree.attained.min(news.attained);
        if let Some((x, level)) = news.best {
            tree.offer(Incumbent { x: x.unpack(), level }, false);
            self.heard = self.heard.min(level);
        }
    }

    fn adopt(&mut self, nodes: Vec<Case>, cut: f64, floor: f64) {
        let open = nodes.into_iter().map(Case::restore).collect();
        self.run.tree.adopt(Frontier { cut, floor, open });
    }
}

impl Host for Rank {
    type Lot = Lot;
    type Account = Account;
    type News = News;

    fn work(&mut self) -> bool {
        let (start, was_busy) = (Instant::now(), self.is_busy());
        while self.is_busy() {
            self.end = self.run.review();
            if self.end.is_none() {
                self.run.step();
            }
            if start.elapsed() >= SLICE {
                break;
            }
        }
        self.run.observe(self.run.value(), false);
        was_busy
    }

    fn is_busy(&self) -> bool {
        self.end.is_none() && self.run.tree.len() > 0
    }

    fn has_stopped(&self) -> bool {
        self.end.is_some()
    }

    fn stop(&mut self) {
        self.end.get_or_insert(End::Answered);
    }

    fn lend(&mut self) -> Option<Lot> {
        if !self.is_busy() || self.run.start.elapsed() < HEAD_START {
            return None;
        }
        let (news, tree) = (self.bulletin(), &mut self.run.tree);
        let (frontier, mut pick) = (tree.take_frontier(), every_second(self.run.judge.outer.len()));
        let (lent, open): (Vec<_>, _) = frontier.open.into_iter().partition(|_| pick());
        tree.adopt(Frontier { open, ..frontier });
        let &(least, _) = lent.first()?;
        tree.elsewhere = tree.elsewhere.min(least);
        let ticket = (self.rank, self.lots_sent);
        self.lots_sent += 1;
        self.dealings.sent.push((ticket, vec![(0, least)]));
        Some(Lot { ticket, nodes: lent.iter().map(Case::new).collect(), news })
    }

    fn borrow(&mut self, lot: Lot) {
        self.hear(lot.news);
        self.dealings.received.push(lot.ticket);
        self.adopt(lot.nodes, f64::INFINITY, f64::INFINITY);
    }

    fn account(&mut self) -> Account {
        let (news, is_busy, tree) = (self.bulletin(), self.is_busy(), &mut self.run.tree);
        let returned = if is_busy { Vec::new() } else { tree.take_frontier().open };
        self.heard = tree.upper_bound();
        Account {
            counts: Counts::since(&mut self.told, self.run.stats),
            news,
            floor: tree.floor,
            cut: tree.cut,
            unproved: self.run.unproved,
            unbounded: self.run.unbounded,
            held: vec![(0, tree.least_open())],
            dealings: std::mem::take(&mut self.dealings),
            returned: returned.iter().map(Case::new).collect(),
            limit: match self.end {
                Some(End::Limited(limit)) => Some(limit.into()),
                _ => None,
            },
        }
    }

    fn is_urgent(&self) -> bool {
        self.run.tree.upper_bound() < self.heard
    }

    fn settle(&mut self, from: usize, account: Account) {
        self.take_best(account.news);
        self.adopt(account.returned, account.cut, account.floor);
        account.counts.add_to(&mut self.run.stats);
        self.run.unproved |= account.unproved;
        self.run.unbounded |= account.unbounded;
        self.end = self.end.or(account.limit.map(|limit| End::Limited(limit.restore())));
        self.loans.record(from, account.held, account.dealings);
    }

    fn news(&mut self) -> Option<News> {
        // The root's own nodes are in its tree.
        self.loans.record(ROOT, Bounds::new(), std::mem::take(&mut self.dealings));
        self.run.tree.elsewhere = self.loans.least(1)[0];
        self.end = self.end.or_else(|| self.run.review());
        Some(self.bulletin())
    }

    fn hear(&mut self, news: News) {
        if self.rank != ROOT {
            let known = self.run.known.intersection(Interval::new(news.lower_bound, f64::INFINITY));
            self.run.known = known;
        }
        self.take_best(news);
    }
}
