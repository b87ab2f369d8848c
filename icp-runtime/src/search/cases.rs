//! Bisect for a system with logic.
//!
//! A *case* is the ordinary system that is left once enough alternatives are decided. A node goes
//! to the search of its case as soon as that has all its equations. Until then it is divided, by a
//! decision or along a variable.

use super::bisect::Bisect;
use super::branch::Branch;
use super::split::{self, Strategy};
use crate::Interval;
use crate::schedule::Auto;
use crate::tuning::search::cases::{BOUNDING_STEPS, KEPT_SEARCHES};
use icp_core::logic::{Conjunction, Judge, ReducedFormula, Truth};
use icp_core::proof::{Finding, hull_of};
use icp_core::region::{Consistency, Refuted};
use icp_interval::vast_sides;
use icp_program::Decision;
use rustc_hash::FxHashMap;

/// The search of each case that a thread has met lately.
#[derive(Default)]
pub(super) struct CaseSearches(FxHashMap<Conjunction, Bisect>);

impl CaseSearches {
    /// Visits a node of any system. `whole` is the search of the constraints that hold in every case.
    pub(super) fn visit(&mut self, whole: &mut Bisect, node: Branch, stack: &mut Vec<Branch>) {
        match whole.prover.has_logic() {
            true => Cases { whole, searches: &mut self.0 }.visit(node, stack),
            false => whole.visit(node, stack),
        }
    }
}

/// The searches that one visit to a node with logic needs.
struct Cases<'a> {
    whole: &'a mut Bisect,
    searches: &'a mut FxHashMap<Conjunction, Bisect>,
}

type Sides = Vec<Interval>;

/// The parts of a node, the last to be visited first, each with any further decision.
type Children = Vec<(Sides, Option<Decision>)>;

impl Cases<'_> {
    fn judge(&mut self) -> &mut Judge {
        self.whole.prover.logic()
    }

    /// Visits a node as [`Bisect::visit`] does.
    fn visit(&mut self, mut node: Branch, stack: &mut Vec<Branch>) {
        let (decisions, share) = (std::mem::take(&mut node.decisions), node.share);
        self.whole.region.load(node.into_box(&self.whole.goal), Consistency::Unknown);
        let is_whole = share >= 1.0;
        let is_grouped = self.whole.contract().and_then(|()| self.whole.group(false));
        let parts = is_grouped.and_then(|is_grouped| {
            if is_grouped { Ok(Children::new()) } else { self.examine(&decisions, is_whole) }
        });
        let parts = parts.unwrap_or_default();
        let count = parts.len();
        for (x, decision) in parts {
            let decisions = decisions.iter().copied().chain(decision).collect();
            stack.push(Branch { decisions, ..Branch::new(x, share / count as f64) });
        }
        self.whole.tally.nodes += 1;
        self.whole.tally.effort += 1;
        self.whole.tally.splits += u64::from(count > 1);
        self.whole.tally.opened += count as isize - 1;
        self.whole.tally.explored += if count == 0 { share } else { 0.0 };
        self.whole.tally.evaluations += self.whole.region.take_evaluations();
    }

    /// Decides a contracted node, and returns its children. `is_whole` says that it is all that is
    /// left of the search.
    fn examine(&mut self, decisions: &[Decision], is_whole: bool) -> Result<Children, Refuted> {
        let variables = self.whole.goal.outer.len();
        let Bisect { prover, region, tally, .. } = self.whole;
        let left = prover.logic().contract_region(region, decisions, &mut tally.found)?;
        let Some((mut x, truth)) = left else { return Ok(Children::new()) };
        if self.whole.goal.alarm.has_rung() {
            return Ok(vec![(x[..variables].to_vec(), None)]);
        }
        let formula = self.judge().reduce(&x);
        if truth != Truth::True
            && self.whole.grouping.is_none()
            && let Some(parts) = self.delegate(&formula, &x)
        {
            return Ok(parts);
        }
        if let Some(sides) = self.judge().fork(&formula, &x) {
            x.truncate(variables);
            if formula.has_equations {
                x = self.contract_by_case(&formula, x)?;
            }
            return Ok(sides.into_iter().rev().map(|side| (x.clone(), Some(side))).collect());
        }
        if is_whole && let Some(hull) = self.bound_by_cases(&x[..variables], decisions) {
            let is_empty = hull.iter().any(|side| side.is_empty());
            return Ok(Vec::from_iter((!is_empty).then_some((hull, None))));
        }
        let variable = self.judge().urgent_index(&formula, &x).or_else(|| {
            let impact = self.judge().impact(&formula, &x);
            split::choose(&self.whole.goal, &x[..variables], &impact)
        });
        x.truncate(variables);
        let Some(variable) = variable else { return self.conclude(x) };
        self.whole.tally.difficult += u64::from(self.whole.goal.is_in_tail(&x));
        let (variable, sides) = self.whole.parts(&x, variable);
        let part = |side| {
            x[variable] = side;
            (x.clone(), None)
        };
        Ok(sides.rev().map(part).collect())
    }

    fn search_of(&mut self, conjunction: &Conjunction) -> &mut Bisect {
        if !self.searches.contains_key(conjunction) {
            let goal = self.judge().case(conjunction).goal.clone();
            if self.searches.len() >= KEPT_SEARCHES {
                self.searches.clear();
            }
            let strategy = Strategy { sifts_after: None, ..self.whole.strategy };
            let search = Bisect::new(&goal, strategy, Box::new(Auto::of(&goal.instance)));
            self.searches.insert(conjunction.clone(), search);
        }
        self.searches.get_mut(conjunction).expect("it is there now")
    }

    /// Contracts a box by the constraints of its case, which are stronger together. Each solution
    /// of the node satisfies them, so none is lost.
    fn contract_by_case(&mut self, of: &ReducedFormula, x: Sides) -> Result<Sides, Refuted> {
        let search = self.search_of(&of.conjunction);
        search.region.load(x, Consistency::Unknown);
        search.contract()?;
        Ok(search.region.intervals().to_vec())
    }

    /// Bounds a box that is [vast](is_vast) by the hull of its cases, if that is not vast too. No one
    /// strip of a line fit bounds the plane, and splitting cannot part them where floats overflow.
    fn bound_by_cases(&mut self, x: &[Interval], decisions: &[Decision]) -> Option<Vec<Interval>> {
        if !is_vast(x) {
            return None;
        }
        let (mut open, mut hull) = (vec![decisions.to_vec()], vec![Interval::EMPTY; x.len()]);
        for _ in 0..BOUNDING_STEPS {
            let is_over = is_vast(&hull) || self.whole.goal.alarm.has_rung();
            let Some(decided) = open.pop_if(|_| !is_over) else { break };
            let Some((part, formula)) = self.contract_under(&decided, x) else { continue };
            match formula.forks.first().filter(|_| is_vast(&part)) {
                Some(fork) => open.extend(fork.sides.map(|side| [&decided[..], &[side]].concat())),
                None => hull = hull_of(&hull, &part),
            }
        }
        self.judge().assume(decisions);
        (open.is_empty() && !is_vast(&hull)).then_some(hull)
    }

    /// Contracts a box under some decisions, and also returns what is left of its logic, which has the
    /// two sides of any next decision.
    fn contract_under(
        &mut self,
        decisions: &[Decision],
        x: &[Interval],
    ) -> Option<(Sides, ReducedFormula)> {
        let (judge, variables) = (self.judge(), x.len());
        let mut x = judge.extend(x);
        judge.assume(decisions);
        if judge.contract(&mut x) == Truth::False {
            return None;
        }
        let formula = judge.reduce(&x);
        x.truncate(variables);
        Some((self.contract_by_case(&formula, x).ok()?, formula))
    }

    /// Lets the search of the node's case visit it, if that can decide it. Each solution of the node
    /// satisfies the case, so nothing that it discards is lost.
    fn delegate(&mut self, formula: &ReducedFormula, unknowns: &[Interval]) -> Option<Children> {
        if !formula.has_equations || formula.lacks_equations {
            return None;
        }
        let (goal, x) = (self.whole.goal.clone(), &unknowns[..self.whole.goal.outer.len()]);
        let search = self.search_of(&formula.conjunction);
        let splits_alike =
            (0..x.len()).all(|v| search.goal.is_coarse(v, x[v]) == goal.is_coarse(v, x[v]));
        let finds_points = search.prover.expects_points() && splits_alike;
        if !finds_points && self.judge().check(formula, unknowns) != Truth::True {
            return None;
        }
        let (search, mut parts) = (self.search_of(&formula.conjunction), Vec::new());
        search.visit(Branch::new(x.to_vec(), 0.0), &mut parts);
        let tally = std::mem::take(&mut search.tally);
        self.whole.tally.found.extend(self.whole.prover.confirm(tally.found, formula, unknowns)?);
        self.whole.tally.effort += tally.effort - 1;
        self.whole.tally.difficult += tally.difficult;
        self.whole.tally.evaluations += tally.evaluations;
        Some(parts.into_iter().map(|part| (part.into_box(&goal), None)).collect())
    }

    fn conclude(&mut self, x: Vec<Interval>) -> Result<Children, Refuted> {
        if self.whole.grouping.is_some() {
            self.whole.region.load(x.clone(), Consistency::Unknown);
            if self.whole.group(true)? {
                return Ok(Children::new());
            }
        }
        let verdict = self.whole.prover.settle(&x);
        if !self.whole.record(verdict)? {
            if self.whole.goal.alarm.has_rung() {
                return Ok(vec![(x, None)]);
            }
            self.whole.tally.difficult += u64::from(self.whole.prover.expects_points());
            self.whole.tally.found.push(Finding::unknown(self.whole.prover.diagnose(&x), x));
        }
        Ok(Children::new())
    }
}

/// Whether two variables or more have no bound to speak of. Propagation can bound a single one.
fn is_vast(x: &[Interval]) -> bool {
    vast_sides(x) >= 2
}
