//! Diagnoses whether a block's infimum is only approached, at infinity or at an *edge*: a strict
//! inequality, a hole in the objective's domain, or a jump.

use super::candidates::Candidates;
use super::visit::Visitor;
use crate::Interval;
use crate::tuning::optimization::minimizers::{
    DIAGNOSIS_NODES, FAR_OUT, FARTHER, NEAR_EDGE, NEARER,
};
use icp_core::bound::{Block, Incumbent};
use icp_interval::{IntervalExt, Op, Regularity, simplest};
use icp_program::{Evaluator, Relation};
use std::sync::Arc;

/// Whether some point attains the infimum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Attainment {
    /// Nothing suggests that the infimum is only approached.
    Likely,
    /// The best points tend to infinity or to an edge, but there may still be a minimiser.
    Doubtful,
    /// It is proved that there is no minimiser.
    Never,
}

/// Makes the diagnosis from a `best` point that is within the gap of the infimum. It takes what it
/// spends from `nodes`.
pub(super) fn judge(best: &Arc<Incumbent>, visitor: &mut Visitor, nodes: &mut u64) -> Attainment {
    let block = &*Arc::clone(&visitor.block);
    if recedes(block, best, visitor) {
        return Attainment::Doubtful;
    }
    let found = is_near_an_edge(block, best).then(|| search(best, visitor, nodes)).flatten();
    let Some((boxes, best)) = found else { return Attainment::Likely };
    let is_limit = |x: Vec<Interval>| is_on_an_edge(block, &x, &best) && !rises(&x, &best, visitor);
    match () {
        () if boxes.is_empty() => Attainment::Never,
        () if boxes.iter().map(|x| widen(block, x)).all(is_limit) => Attainment::Doubtful,
        () => Attainment::Likely,
    }
}

/// Whether the objective still falls far beyond the variable that has gone farthest.
fn recedes(block: &Block, best: &Incumbent, visitor: &mut Visitor) -> bool {
    let size = |v: usize| best.x[v].mig() / block.scale(v, Interval::ZERO);
    let is_endless = |&v: &usize| {
        let end = if best.x[v].mid() < 0.0 { block.inner[v].lo() } else { block.inner[v].hi() };
        size(v) > FAR_OUT && end.is_infinite()
    };
    let farthest =
        (0..block.level()).filter(is_endless).max_by(|&a, &b| size(a).total_cmp(&size(b)));
    farthest.is_some_and(|variable| {
        let far = FARTHER * best.x[variable].mid();
        far.is_finite() && visitor.upper_bounding.is_better_at(best, variable, far)
    })
}

fn is_near_an_edge(block: &Block, best: &Incumbent) -> bool {
    let around = |v: usize| match v < block.level() && block.is_continuous(v) {
        true => (best.x[v] + Interval::UNIT * NEAR_EDGE * block.scale(v, best.x[v]))
            .intersection(block.outer[v]),
        false => best.x[v],
    };
    let mut evaluator = Evaluator::new(&block.exact);
    evaluator.sweep(&Vec::from_iter((0..=block.level()).map(around)));
    block.network().constraints.iter().enumerate().any(|(row, constraint)| {
        evaluator.regularity(row) < Regularity::Continuous
            || (constraint.relation == Relation::Less && !evaluator.holds(row))
    })
}

/// Whether the objective is proved worse far nearer to zero than the best point is, in the variables
/// for which a candidate `x` reaches there. A minimiser may be nearer to an edge than the precision.
fn rises(x: &[Interval], best: &Incumbent, visitor: &mut Visitor) -> bool {
    let nearer =
        |(x, at): (&Interval, &Interval)| at.mid() * if x.contains(0.0) { NEARER } else { 1.0 };
    let point = Vec::from_iter(x.iter().zip(&best.x).map(nearer));
    let found = visitor.upper_bounding.feasibility.prove(&point);
    found.is_some_and(|found| found.value.lo() > best.value.hi())
}

/// Runs a short search for the minimisers. If that ends, returns the boxes that may hold one, and
/// the best point.
fn search(
    best: &Arc<Incumbent>,
    visitor: &mut Visitor,
    nodes: &mut u64,
) -> Option<(Vec<Vec<Interval>>, Arc<Incumbent>)> {
    let (mut candidates, mut best) = (Candidates::whole(&visitor.block), Arc::clone(best));
    let spared = nodes.saturating_sub(DIAGNOSIS_NODES);
    while candidates.has_work() {
        if *nodes == spared || visitor.block.goal.alarm.has_rung() {
            return None;
        }
        *nodes -= 1;
        let (turn, cells) = candidates.take(Some(&best))?;
        let visited = visitor.visit(&turn, cells);
        best = visited.best?;
        candidates.settle(visited.fate);
    }
    Some((candidates.below(best.value.hi()), best))
}

/// Widens a box by the precision on each side.
fn widen(block: &Block, x: &[Interval]) -> Vec<Interval> {
    let wider = |(v, &x): (usize, &Interval)| match v < block.level() && block.is_continuous(v) {
        true => x + Interval::UNIT * block.goal.tolerance(block.variables[v], x),
        false => x,
    };
    x.iter().enumerate().map(wider).collect()
}

/// Whether the simplest point of a small box just fails a strict inequality, is a hole, or is the
/// worse side of a jump.
fn is_on_an_edge(block: &Block, x: &[Interval], best: &Incumbent) -> bool {
    let instance = block.taped();
    let Some(tape) = instance.network.tape() else { return false };
    let point = x[..block.level()].iter().copied().map(simplest);
    let values = tape.values(&Vec::from_iter(point.chain([Interval::ZERO])), instance.parameters());
    let is_zero = |register: usize| values[register] == Interval::ZERO;
    let is_hole = |register: usize| {
        let operands = Vec::from_iter(tape.op(register).operands());
        values[register].is_empty()
            && operands.iter().all(|&operand| !values[operand].is_empty())
            && operands.into_iter().any(is_zero)
    };
    let is_jump = |op: Op| match op {
        Op::Unary(step, at) if values[at].is_point() => {
            let at = values[at].hi();
            step.jumps(Interval::new(at.next_down(), at.next_up())).is_some()
        }
        _ => false,
    };
    let objective = values[tape.constraints[block.objective()].cell];
    let is_worse = objective.lo() - best.value.hi() > NEAR_EDGE * best.value.mag().max(1.0);
    let mut strict = tape.constraints.iter().filter(|c| c.relation == Relation::Less);
    strict.any(|constraint| is_zero(constraint.cell))
        || (0..values.len()).any(is_hole)
        || (is_worse && tape.ops().any(is_jump))
}
