//! Clauses: comparisons joined by counts and quantifiers. Equal ones are one clause.

use super::graph::{Graph, Id};
use crate::syntax::ast::Quantifier;
use icp_interval::tables::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;
use std::rc::Rc;

/// A clause's parts have smaller ids than it has.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ClauseId(pub(crate) usize);

pub(crate) const TRUE: ClauseId = ClauseId(0);
pub(crate) const FALSE: ClauseId = ClauseId(1);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Clause {
    /// A sum compared with zero. The clause is false where the sum is undefined.
    Compare(Id, Relation),
    /// An equation in a condition: the sum is zero, and no tolerance loosens that.
    Tie(Id),
    AtLeast(usize, Vec<ClauseId>),
    Quantified(Quantifier, Vec<Id>, ClauseId),
}

/// Whether two numbers in this order are so related.
pub(super) fn satisfies(order: Ordering, relation: Relation) -> bool {
    if order.is_eq() {
        relation != Relation::Less
    } else {
        order.is_lt() && relation != Relation::Equal
    }
}

impl Clause {
    fn parts(&self) -> &[ClauseId] {
        match self {
            Self::Compare(..) | Self::Tie(_) => &[],
            Self::AtLeast(_, parts) => parts,
            Self::Quantified(_, _, body) => std::slice::from_ref(body),
        }
    }
}

/// The extent of a clause written out as a tree, in which a part counts at each use.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub(super) size: usize,
    pub(super) depth: usize,
    pub(super) has_equation: bool,
}

pub(crate) struct Clauses {
    entries: Vec<(Rc<Clause>, Measure)>,
    ids: FxHashMap<Rc<Clause>, ClauseId>,
    pub(super) negations: FxHashMap<ClauseId, ClauseId>,
    /// Where each choice, and each entry of an array, is undefined.
    pub(super) undefined: FxHashMap<Id, ClauseId>,
}

impl Default for Clauses {
    fn default() -> Self {
        let (entries, ids, negations, undefined) = Default::default();
        let mut clauses = Self { entries, ids, negations, undefined };
        clauses.insert(Clause::AtLeast(0, Vec::new()));
        clauses.insert(Clause::AtLeast(1, Vec::new()));
        clauses
    }
}

impl Clauses {
    fn insert(&mut self, clause: Clause) -> ClauseId {
        if let Some(&id) = self.ids.get(&clause) {
            return id;
        }
        let has_equation = matches!(clause, Clause::Compare(_, Relation::Equal));
        let join = |all: Measure, part: Measure| Measure {
            size: all.size.saturating_add(part.size),
            depth: all.depth.max(part.depth + 1),
            has_equation: all.has_equation || part.has_equation,
        };
        let parts = clause.parts().iter().map(|&part| self.measure(part));
        let measure = parts.fold(Measure { size: 1, depth: 0, has_equation }, join);
        let (id, clause) = (ClauseId(self.entries.len()), Rc::new(clause));
        self.ids.insert(Rc::clone(&clause), id);
        self.entries.push((clause, measure));
        id
    }

    pub(super) fn measure(&self, id: ClauseId) -> Measure {
        self.entries[id.0].1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Clause> {
        self.entries.iter().map(|(clause, _)| &**clause)
    }

    /// Clauses that all hold exactly where this one does.
    pub(super) fn conjuncts(&self, id: ClauseId) -> Vec<ClauseId> {
        match &self[id] {
            Clause::AtLeast(count, parts) if *count == parts.len() => parts.clone(),
            _ => vec![id],
        }
    }

    /// The sums and the quantified variables that some clauses are made of.
    pub(crate) fn vertices(&self, roots: &[ClauseId]) -> Vec<Id> {
        let mut open = Vec::from_iter(roots.iter().rev());
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(&id) = open.pop() {
            if seen.insert(id) {
                match &self[id] {
                    Clause::Compare(sum, _) | Clause::Tie(sum) => found.push(*sum),
                    Clause::Quantified(_, variables, _) => found.extend(variables),
                    Clause::AtLeast(..) => {}
                }
                open.extend(self[id].parts().iter().rev());
            }
        }
        found
    }
}

impl std::ops::Index<ClauseId> for Clauses {
    type Output = Clause;
    fn index(&self, id: ClauseId) -> &Clause {
        &self.entries[id.0].0
    }
}

impl Graph {
    pub(super) fn clause(&mut self, clause: Clause) -> ClauseId {
        self.work += 4 + clause.parts().len();
        self.clauses.insert(clause)
    }

    pub(super) fn all(&mut self, parts: Vec<ClauseId>) -> ClauseId {
        self.at_least(parts.len(), parts)
    }

    pub(super) fn any(&mut self, parts: Vec<ClauseId>) -> ClauseId {
        self.at_least(1, parts)
    }

    /// A part that is given twice counts twice.
    pub(super) fn at_least(&mut self, count: usize, mut parts: Vec<ClauseId>) -> ClauseId {
        let count = count.saturating_sub(parts.iter().filter(|&&part| part == TRUE).count());
        parts.retain(|&part| part != TRUE && part != FALSE);
        let needs_all = match count {
            0 => return TRUE,
            _ if count > parts.len() => return FALSE,
            1 => false,
            _ if count == parts.len() => true,
            _ => return self.clause(Clause::AtLeast(count, parts)),
        };
        let opened = parts.iter().flat_map(|part| match &self.clauses[*part] {
            Clause::AtLeast(own, inner) if *own == if needs_all { inner.len() } else { 1 } => inner,
            _ => std::slice::from_ref(part),
        });
        let mut seen = FxHashSet::default();
        let parts = Vec::from_iter(opened.copied().filter(|&part| seen.insert(part)));
        match parts[..] {
            [only] => only,
            _ => self.clause(Clause::AtLeast(if needs_all { parts.len() } else { 1 }, parts)),
        }
    }
}
