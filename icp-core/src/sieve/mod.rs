//! The sieve: a whole search below one node, on eight boxes at a time in vector lanes.
//!
//! In each round, every lane gets a sweep of propagation (`sweep`) and a linear estimate (`rows`,
//! `estimate`), and is split if that gained little (`impact`, `tree`). A box costs a small
//! part of what a node does, since no lane has a branch of its own.
//!
//! It proves nothing. It leaves a few boxes that hold every solution, which are tiny if it has finished.

mod estimate;
mod impact;
mod rows;
mod sweep;
#[cfg(test)]
mod tests;
mod tree;

pub use crate::tuning::contraction::sieve::MOST_VARIABLES;
pub(crate) use estimate::{isolate, placed};
pub(crate) use rows::LAST_OPERATIONS;

use crate::alarm::Alarm;
use crate::algebra::Recast;
use crate::goal::Goal;
use crate::region::{Refuted, Region};
use crate::tuning::contraction::sieve::{
    LEAST_SHARE, LEAST_SIZE, MANY_MAGNITUDES, MOST_ROWS, WIDE,
};
use icp_interval::{Backend, Interval, IntervalExt, Job, Lanes, Op, Unary};
use icp_program::{Instance, Node, Program, Relation, Sort, flatten};
use rows::Pattern;
use std::sync::Arc;
use sweep::Schedule;
use tree::Tree;

/// How a variable's width is judged.
#[derive(Clone)]
pub struct Gauge {
    precision: f64,
    relative_precision: f64,
    unit: f64,
    /// The variable's size is its magnitude, within these bounds. They are infinite if it is never split.
    sizes: [f64; 2],
}

impl Gauge {
    pub fn of(goal: &Goal, variable: usize) -> Self {
        let (domain, unit) = (goal.outer[variable], goal.units[variable]);
        let is_split = !goal.instance.network.integer[variable] && goal.is_coarse(variable, domain);
        let sizes = [LEAST_SIZE * unit, domain.span().max(LEAST_SHARE * domain.mag())];
        Self {
            precision: goal.precision[variable],
            relative_precision: goal.relative_precision[variable],
            unit,
            sizes: if is_split { sizes } else { [f64::INFINITY; 2] },
        }
    }

    pub fn spans_magnitudes(&self, x: Interval) -> bool {
        x.span() > MANY_MAGNITUDES * x.mig().max(self.unit)
    }

    /// Whether a box is large enough for a search, and bounded.
    pub fn is_wide(gauges: &[Self], x: &[Interval]) -> bool {
        let is_wide = |(gauge, x): (&Self, &Interval)| {
            x.span() > gauge.precision.max(gauge.relative_precision * x.mig())
                && x.span() >= WIDE * x.mag().max(gauge.sizes[0]).min(gauge.sizes[1])
        };
        x.iter().all(|x| x.span().is_finite()) && gauges.iter().zip(x).any(is_wide)
    }
}

/// How far to search.
pub struct SieveLimits<'a> {
    /// How each variable's width is judged.
    pub gauges: &'a [Gauge],
    /// Contraction below this width is no gain.
    pub resolution: f64,
    /// It does the first amount of work if it needs to, and goes on while it seems set to end within
    /// the second.
    pub work: [u64; 2],
    /// The work at which it pauses, if it is still going on.
    pub pause: u64,
    pub alarm: &'a Alarm,
}

/// How far the search of a box has got. Every solution is in a leaf or in an open box.
#[derive(Default)]
pub struct Sifted {
    pub rounds: u64,
    pub work: u64,
    /// Boxes that are too small to be worth sifting.
    leaves: Vec<Vec<Interval>>,
    /// The leaves that did not close in on a point.
    thin_leaves: usize,
    /// What it has not got to, each with its share of the whole. The last is next.
    open: Vec<(Vec<Interval>, f64)>,
}

impl Sifted {
    pub fn start(x: &[Interval]) -> Self {
        Self { open: vec![(x.to_vec(), 1.0)], ..Self::default() }
    }

    pub fn open_boxes(&self) -> usize {
        self.open.len()
    }

    pub fn into_boxes(self) -> Result<Vec<Vec<Interval>>, Refuted> {
        let boxes = Vec::from_iter(self.open.into_iter().map(|(x, _)| x).chain(self.leaves));
        if boxes.is_empty() { Err(Refuted) } else { Ok(boxes) }
    }
}

/// Why the sieve has returned.
#[derive(Clone, Copy, PartialEq)]
pub enum Halt {
    /// No box is open.
    Finished,
    Paused,
    /// It is not set to end within its limits, or the alarm has rung.
    OutOfTime,
    /// It has met a place that splitting does not resolve.
    Singular,
}

/// A system made ready for the search in lanes.
pub struct Sieve {
    /// The better forms, if it runs on those.
    recast: Option<Arc<Recast>>,
    /// The system as sums and single operations.
    program: Program,
    /// The cell that each of its constraints has in the system.
    roots: Vec<usize>,
    schedule: Schedule,
    pattern: Pattern,
    backend: Backend,
    /// Whether the system is an outer form, whose constants are as wide as its tolerances.
    has_slack: bool,
    /// A rough count of the operations in one round.
    pub cost: u64,
}

impl Sieve {
    /// Prepares a system, or returns `None` if it has no variable, or a constant that does not suit.
    pub fn of(written: &Instance, recast: Option<Arc<Recast>>) -> Option<Self> {
        let instance = recast.as_ref().map_or(written, |recast| &recast.instance);
        let network = Some(&instance.network).filter(|network| network.variables > 0)?;
        let mut constraints = network.constraints.clone();
        constraints.retain(|constraint| network.varies(constraint.cell));
        constraints.order_by_key(|constraint| constraint.relation != Relation::Equal);
        let (backend, has_slack) = (written.backend, written.network.is_tolerant());
        let program = flatten(instance, &constraints, has_slack)?;
        let roots = constraints.iter().map(|constraint| constraint.cell).collect();
        let (schedule, pattern) = (Schedule::of(&program), Pattern::of(&program, MOST_ROWS));
        let cost = cost(&program, &pattern) * instance.backend.slowness();
        Some(Self { program, roots, schedule, pattern, backend, has_slack, cost, recast })
    }

    /// The cost of the estimate alone, were the system square and sparse.
    pub fn least_cost(instance: &Instance) -> u64 {
        let variables = instance.network.variables;
        estimate_cost(variables, variables, variables) * instance.backend.slowness()
    }

    /// Searches what is open within the region. Another sieve for the same system may have begun. The region's
    /// cells hold at each of its solutions, so every box may start from them.
    pub fn sift(&self, region: &Region, limits: &SieveLimits<'_>, sifted: &mut Sifted) -> Halt {
        let recast = self.recast.as_ref().map(|recast| recast.cells_on(&region.cells));
        let cells = recast.as_ref().unwrap_or(&region.cells);
        let mut whole = cells[..self.program.variables].to_vec();
        whole.resize(self.program.cells, Interval::ENTIRE);
        for (own, &cell) in self.program.constraints.iter().zip(&self.roots) {
            whole[own.cell] = whole[own.cell].intersection(cells[cell]);
        }
        if whole.iter().any(|cell| cell.is_empty()) {
            sifted.open.clear();
            return Halt::Finished;
        }
        self.backend.run(Search { sieve: self, limits, whole, sifted })
    }
}

/// The cost of one round in the units of the other contractors, as measured on the benchmarks.
fn cost(program: &Program, pattern: &Pattern) -> u64 {
    let node = |cell: usize| match program.node(cell) {
        Node::Sum(sum) => 6 + 2 * sum.addends.len(),
        Node::Op(Op::Multiply(..) | Op::Power(_, 2) | Op::Divide(..)) => 9,
        Node::Op(Op::Power(..)) => 20,
        Node::Op(Op::Unary(Unary::Sin | Unary::Cos | Unary::Exp, _)) => 40,
        _ => 400,
    };
    let estimate = estimate_cost(program.variables, pattern.roots.len(), pattern.entries.total());
    ((program.variables..program.cells).map(node).sum::<usize>() + pattern.length()) as u64
        + estimate
}

fn estimate_cost(variables: usize, rows: usize, entries: usize) -> u64 {
    let [variables, rows, entries] = [variables, rows, entries].map(|count| count as u64);
    60 + (rows * rows * (variables + 4 + rows / 3) + 2 * variables * entries) / 10
}

struct Search<'a> {
    sieve: &'a Sieve,
    limits: &'a SieveLimits<'a>,
    whole: Vec<Interval>,
    sifted: &'a mut Sifted,
}

impl Job for Search<'_> {
    type Output = Halt;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Halt {
        Tree::<L>::new(self.sieve, self.limits, self.whole, self.sifted).search()
    }
}

/// The operands of a node of a flat program that is no sum. A function of one cell has it twice.
#[inline(always)]
fn operands(node: &Node) -> [usize; 2] {
    match *node {
        Node::Op(Op::Multiply(a, b) | Op::Divide(a, b) | Op::Binary(_, a, b)) => [a, b],
        Node::Op(Op::Power(a, _) | Op::Unary(_, a)) => [a, a],
        _ => unreachable!("a flat program has no other nodes"),
    }
}
