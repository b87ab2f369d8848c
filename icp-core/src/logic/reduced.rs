//! What is left of a system's logic on a box.

use super::judge::{Judge, Lifted};
use super::values::Truth;
use icp_interval::Interval;
use icp_interval::tables::Source;
use icp_program::{Clause, Decision, Node, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// An ordinary system: atoms that all hold, with each choice and array in them at one position.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Conjunction {
    /// The atoms' clauses, in ascending order.
    pub atoms: Vec<usize>,
    /// The cell of each choice and array, in ascending order, with the position that it takes.
    pub(crate) picks: Vec<(usize, usize)>,
}

/// Two decisions, one of which is true of each solution.
pub struct Fork {
    pub sides: [Decision; 2],
    /// The clause that it helps to decide.
    pub clause: usize,
    /// Whether an equation depends on it.
    pub(super) has_equations: bool,
    /// The logarithm of the number of ways in which the clause can go, roughly.
    pub(crate) bits: f64,
}

/// A formula simplified on a box. Each solution in the box that the decisions leave satisfies the
/// conjunction and the checks. Each point that satisfies both, in the box or not, is a solution.
#[derive(Default)]
pub struct ReducedFormula {
    pub conjunction: Conjunction,
    /// Clauses that no ordinary system can state.
    pub checks: Vec<usize>,
    pub forks: Vec<Fork>,
    /// The cells of the choices and arrays that are undecided, each with its values.
    pub loose: Vec<(usize, Interval)>,
    /// For each of those cells, the position of its fork if it has one.
    fork_of: FxHashMap<usize, usize>,
    /// The atoms that read those cells.
    pub loose_atoms: Vec<usize>,
    /// Whether the conjunction has equations in reals.
    pub has_equations: bool,
    /// Whether the checks have equations in reals, which the conjunction then lacks.
    pub lacks_equations: bool,
}

/// The choices and arrays on which an atom's value depends.
#[derive(Default)]
struct Route {
    picks: Vec<(usize, usize)>,
    /// The conditions under which those picks are right.
    conditions: Vec<usize>,
    loose: Vec<(usize, Interval)>,
}

impl Judge {
    /// Simplifies the system on a box, under the decisions.
    pub fn reduce(&mut self, x: &[Interval]) -> ReducedFormula {
        self.reduce_clauses(&self.roots(), x)
    }

    /// Simplifies some clauses on a box. The objective may be among the `roots`: it then has its picks,
    /// and is no constraint.
    pub fn reduce_clauses(&mut self, roots: &[usize], x: &[Interval]) -> ReducedFormula {
        let (logic, mut formula) = (Arc::clone(&self.logic), ReducedFormula::default());
        let (mut open, mut seen) =
            (Vec::from_iter(roots.iter().copied().rev()), FxHashSet::default());
        while let Some(clause) = open.pop() {
            match &logic.clauses[clause] {
                _ if !seen.insert(clause) => {}
                Clause::Atom(_) => open.extend(self.add_atom(clause, x, &mut formula)),
                Clause::AtLeast(count, parts) if *count == parts.len() => {
                    open.extend(parts.iter().rev())
                }
                Clause::AtLeast(count, parts) => {
                    open.extend(self.add_count(clause, (*count, parts), x, &mut formula))
                }
                Clause::Exists(exists) if self.is_lifted(clause) => open.push(exists.body),
                Clause::Exists(..) | Clause::ForAll(..) => {
                    formula.checks.push(clause);
                    formula.lacks_equations |= logic.structures[clause].equations[1] > 0;
                }
            }
        }
        formula.conjunction.atoms.sort_unstable();
        formula.conjunction.picks.order_by(Ord::cmp);
        formula.conjunction.picks.dedup();
        formula
    }

    fn route(&mut self, atom: usize, x: &[Interval]) -> Route {
        let (logic, mut route) = (&*self.logic, Route::default());
        let (parts, network) = (&logic.structures[atom].parts, &*self.goal.instance.network);
        if parts.iter().all(|&cell| !network.node(cell).is_logic()) {
            return route;
        }
        self.values.sweep(atom, x);
        let mut needed = FxHashSet::from_iter([logic.atom(atom).cell]);
        for &cell in parts.iter().rev() {
            match (network.node(cell), self.values.pick(cell)) {
                _ if !needed.contains(&cell) => {}
                (node, _) if !node.is_logic() => needed.extend(node.inputs()),

                (_, None) => route.loose.push((cell, self.values.image(cell).value)),
                (step, Some((position, source))) => {
                    route.picks.push((cell, position));
                    if let Source::Cell(input) = source {
                        needed.insert(input);
                    }
                    match step {
                        Node::Entry { index, .. } => needed.extend([index]),
                        Node::Choice { conditions: own, .. } => {
                            route.conditions.push(own[position])
                        }
                        _ => {}
                    }
                }
            }
        }
        route
    }

    /// The conjunction of one atom alone, if none of its choices is undecided.
    pub(crate) fn conjunction_of(&mut self, atom: usize, x: &[Interval]) -> Option<Conjunction> {
        let Route { mut picks, loose, .. } = self.route(atom, x);
        picks.order_by(Ord::cmp);
        loose.is_empty().then(|| Conjunction { atoms: vec![atom], picks })
    }

    /// Adds an atom to the formula, and returns the conditions under which its picks are right.
    fn add_atom(
        &mut self,
        atom: usize,
        x: &[Interval],
        formula: &mut ReducedFormula,
    ) -> Vec<usize> {
        let is_constraint = Some(atom) != self.logic.objective;
        // In a case, `4.7 <= 4.7` would be two enclosures that overlap.
        let is_discrete = is_constraint && !self.logic.reads_a_real(atom);
        if is_discrete && self.grade(atom, x).truth == Truth::True {
            formula.checks.push(atom);
            return Vec::new();
        }
        let Route { picks, conditions, loose } = self.route(atom, x);
        let has_equations = self.logic.structures[atom].equations[0] > 0;
        formula.conjunction.picks.extend(picks);
        if loose.is_empty() {
            formula.conjunction.atoms.extend(is_constraint.then_some(atom));
            formula.has_equations |= has_equations;
        } else if is_constraint {
            formula.checks.push(atom);
            formula.loose_atoms.push(atom);
            formula.lacks_equations |= has_equations;
        }
        for (cell, value) in loose {
            let next = formula.forks.len();
            let is_new = !formula.fork_of.contains_key(&cell);
            let at = *formula.fork_of.entry(cell).or_insert(next);
            formula.loose.extend(is_new.then_some((cell, value)));
            let node = self.goal.instance.network.node(cell);
            let Node::Choice { conditions, .. } = node else { continue };
            let sides = conditions.map(|clause| Decision { clause, holds: true });
            let fork = Fork { sides, clause: atom, has_equations, bits: 1.0 };
            formula.forks.extend(is_new.then_some(fork));
            formula.forks[at].has_equations |= has_equations;
        }
        conditions
    }

    /// Adds a clause that needs `count` of its `parts`, and returns those that are to be added too.
    fn add_count(
        &mut self,
        clause: usize,
        (count, parts): (usize, &[usize]),
        x: &[Interval],
        formula: &mut ReducedFormula,
    ) -> Vec<usize> {
        let is_assumed = |part: &usize| self.values.assumed[*part] == Truth::True;
        let (mut sure, others): (Vec<usize>, Vec<usize>) =
            parts.iter().copied().partition(is_assumed);
        let mut undecided = Vec::new();
        for part in others {
            if sure.len() < count && self.values.assumed[part] != Truth::False {
                match self.grade(part, x).truth {
                    Truth::True => sure.push(part),
                    Truth::Unknown => undecided.push(part),
                    Truth::False => {}
                }
            }
        }
        let lacking = count.saturating_sub(sure.len());
        if lacking > 0 && lacking == undecided.len() {
            return [undecided, sure].concat();
        } else if lacking > 0 {
            let has_equations = |part: &usize| self.logic.structures[*part].equations[1] > 0;
            let leader = undecided.iter().copied().find(has_equations);
            formula.checks.push(clause);
            formula.lacks_equations |= leader.is_some();
            let part = leader.or(undecided.first().copied());
            if let Some((part, spare)) = part.zip(undecided.len().checked_sub(lacking)) {
                formula.forks.push(Fork {
                    sides: [true, false].map(|holds| Decision { clause: part, holds }),
                    clause,
                    has_equations: leader.is_some(),
                    bits: lacking.min(spare) as f64 * (undecided.len() as f64).log2(),
                });
            }
            // The check is enough. A search of the optimum gains by a relaxation that has these too.
            if self.lifted != Lifted::All {
                return Vec::new();
            }
        }
        sure
    }
}
