//! What the MPI ranks of Bisect send each other: open subtrees, and the boxes that they have found.

use super::branch::Branch;
use super::state::{SearchState, Stretch};
use super::worker::Searcher;
use super::{Search, Searched};
use crate::driver::Control;
use crate::error::Error;
use crate::ranks::{self, Distributed, Link, Packed};
use crate::stored::{Decided, Proved, Why};
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Subtree {
    is_stuck: bool,
    /// The open boxes with their shares of the search, the next one last.
    boxes: Vec<(Packed, f64, Decided)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Results {
    found: Vec<(Proved, Option<Why>, Packed)>,
    /// The boxes that the rank will not visit.
    returned: Vec<Subtree>,
    /// Whether it has looked for redundant equations, which decides how its boxes merge.
    knows_redundant: bool,
    /// For the root's limits: its work, its growth in open nodes, and the share that it holds now.
    done: Stretch,
    opened: isize,
    share: f64,
}

fn pack(goal: &Goal, subtrees: Vec<(bool, Vec<Branch>)>) -> Vec<Subtree> {
    let pack = |node: &Branch| {
        (Packed(node.intervals(goal).to_vec()), node.share, Decided::new(&node.decisions))
    };
    let subtree = |(is_stuck, nodes): (_, Vec<_>)| Subtree {
        is_stuck,
        boxes: nodes.iter().map(pack).collect(),
    };
    subtrees.into_iter().map(subtree).collect()
}

impl Distributed<Searcher> for SearchState {
    type Nodes = Vec<Subtree>;
    type Results = Results;

    fn follow(&mut self) {
        self.agenda.remove(&mut || true);
        // The first turn of the search is the root's.
        self.turns = 1;
    }

    fn lend(&mut self, pick: &mut dyn FnMut() -> bool) -> Option<Vec<Subtree>> {
        Some(pack(&self.goal, self.agenda.remove(pick))).filter(|lent| !lent.is_empty())
    }

    fn adopt(&mut self, subtrees: Vec<Subtree>) {
        let unpack = |(Packed(x), share, decided): (Packed, f64, Decided)| Branch {
            decisions: decided.restore(),
            ..Branch::new(x, share)
        };
        let unpack =
            |Subtree { is_stuck, boxes }| (is_stuck, boxes.into_iter().map(unpack).collect());
        self.agenda.adopt(subtrees.into_iter().map(unpack));
    }

    fn take_results(&mut self, is_over: bool) -> Results {
        let mut findings = std::mem::take(&mut self.findings);
        let mut returned = if is_over { self.agenda.remove(&mut || true) } else { Vec::new() };
        let deferred = std::mem::take(&mut findings.deferred).into_iter();
        returned.extend(deferred.map(|x| (false, vec![Branch::new(x, 0.0)])));
        let found =
            |x: Finding| (x.status.into(), x.cause.map(Why::from), Packed(x.intervals.clone()));
        Results {
            found: findings.take_settled().into_iter().chain(findings.loose).map(found).collect(),
            returned: pack(&self.goal, returned),
            knows_redundant: self.goal.known_redundant().is_some(),
            done: std::mem::take(&mut self.recent),
            opened: std::mem::take(&mut self.opened),
            share: self.agenda.share(),
        }
    }

    fn merge(
        &mut self,
        from: usize,
        results: Results,
        worker: &mut Searcher,
        control: &mut Control,
    ) {
        let Results { found, returned, knows_redundant, mut done, opened, share } = results;
        let prover = &mut worker.bisect.prover;
        if knows_redundant {
            prover.drop_redundant();
        }
        // Each rank may find the same root, which counts as progress only once.
        done.proofs = 0;
        for (status, cause, Packed(x)) in found {
            let before = self.findings.len();
            self.findings.add(status.finding(cause.map(Why::restore), x), &self.goal, prover);
            done.proofs += u64::from(cause.is_none() && self.findings.len() > before);
        }
        self.adopt(returned);
        self.explored += done.explored;
        self.opened += opened;
        self.elsewhere.resize(self.elsewhere.len().max(from + 1), 0.0);
        self.elsewhere[from] = share;
        self.check_limits(control);
        self.watch_for_stall(done, control);
    }
}

impl Search {
    /// The root gets the result.
    pub(crate) fn run_on(mut self, link: &mut Link<'_>) -> Result<Option<Searched>, Error> {
        let variables = self.goal().outer.len();
        ranks::join(&self.driver, link);
        ranks::run(&mut self.driver, link, variables)?;
        if link.is_root() {
            return Ok(Some(self.finish()));
        }
        self.driver.observe(true);
        Ok(None)
    }

    /// For each node of the whole search in depth-first order, its time and the number of its parts.
    #[cfg(all(test, feature = "load"))]
    pub(crate) fn trace(mut self) -> Vec<(std::time::Duration, usize)> {
        let mut stack = vec![Branch::new(self.goal().outer.clone(), 1.0)];
        let (bisect, mut nodes) = (&mut self.driver.worker_and_state().0.bisect, Vec::new());
        while let Some(node) = stack.pop() {
            let (start, before) = (icp_core::clock::Instant::now(), stack.len());
            bisect.visit(node, &mut stack);
            nodes.push((start.elapsed(), stack.len() - before));
        }
        nodes
    }
}
