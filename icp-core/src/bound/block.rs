//! Takes a problem apart into blocks that share no variable, each with a network of its own.
//!
//! A block has one more variable than it was given, its *level*, and its last constraint says that
//! the level equals its share of the objective. So a bound on the objective is a bound on a variable,
//! which every contractor can use and improve.

use super::completion::complete_squares;
use super::rays::Rays;
use super::squares::Recognised;
use crate::contract::Shared;
use crate::goal::Goal;
use crate::region::{Refuted, Region};
use crate::symbolic::Implications;
use crate::tuning::proof::block::{MOST_COPIED, OVERHEAD};
use icp_interval::tables::{Constraint, Objective, Sense};
use icp_interval::{Interval, IntervalExt};
use icp_program::{
    Bound, Builder, Instance, Linear, Network, Program, Relation, Variable, flatten,
};

use std::sync::{Arc, OnceLock};

/// A part of an optimisation that shares no variable with the rest.
pub struct Block {
    /// The system's number for each variable but the level.
    pub variables: Vec<usize>,
    /// The system's number for each constraint but the objective.
    constraints: Vec<usize>,
    /// The block's constraints as they were stated.
    pub exact: Arc<Instance>,
    /// The constraints with the tolerance in the constant of each equation.
    pub relaxed: Arc<Instance>,
    pub tolerance: f64,
    /// The box that holds the domain, without the level. `inner` and `pinned` are as in a [`Goal`] too.
    pub outer: Vec<Interval>,
    pub inner: Vec<Interval>,
    pub pinned: Vec<bool>,
    /// `inner`, but the whole line for an angle in which the constraints and the objective are periodic.
    /// Whole turns take a point of this box to one of the domain that is just as good.
    pub(super) allowed: Vec<Interval>,
    pub goal: Arc<Goal>,
    pub shared: Shared,
    has_integers: bool,
    taped: OnceLock<Arc<Instance>>,
    rays: OnceLock<Option<Rays>>,
    flat: OnceLock<Option<Flat>>,
    /// Its objective as a sum of squares, if it is one.
    pub(super) fit: OnceLock<Option<Recognised>>,
}

impl Block {
    pub fn network(&self) -> &Network {
        &self.exact.network
    }

    /// The number of the level, which is the last variable.
    pub fn level(&self) -> usize {
        self.variables.len()
    }

    /// The number of the last constraint. With the level at zero, its value is the objective.
    pub fn objective(&self) -> usize {
        self.network().constraints.len() - 1
    }

    pub fn has_integers(&self) -> bool {
        self.has_integers
    }

    pub fn is_equation(&self, constraint: usize) -> bool {
        self.network().constraints[constraint].relation == Relation::Equal
    }

    /// Whether an equation is known to hold wherever it is defined and the system's others hold.
    pub(crate) fn is_implied(&self, constraint: usize) -> bool {
        let redundant = self.goal.known_redundant().filter(|_| self.tolerance == 0.0);
        redundant.is_some_and(|all| all.binary_search(&self.constraints[constraint]).is_ok())
    }

    /// Whether a constraint holds in `x` where it is defined, if exact arithmetic can tell. That is
    /// slow, and it is only at round numbers that a constraint's sides tie.
    pub(crate) fn decide(&self, constraint: usize, x: &[Interval]) -> Option<bool> {
        let is_round = |x: Interval| x.is_point() && f64::from(x.hi() as f32) == x.hi();
        let mut read = self.network().dependencies.indices(constraint);
        let is_loosened = self.tolerance > 0.0 && self.is_equation(constraint);
        if is_loosened || !read.all(|v| self.pinned[v] || is_round(x[v])) {
            return None;
        }
        self.algebra(x)?.decide(self.constraints[constraint])
    }

    /// Whether the `others` hold at each point of `x` where they are defined, and the functions
    /// of the `given` constraints are zero. The variables of `ends` are exactly on those declared bounds.
    pub(crate) fn follow(
        &self,
        [given, others]: [&[usize]; 2],
        x: &[Interval],
        ends: &[(usize, usize)],
    ) -> bool {
        let ends = ends.iter().map(|&(variable, end)| (self.variables[variable], end));
        let [given, others] = [given, others]
            .map(|rows| Vec::from_iter(rows.iter().map(|&row| self.constraints[row])));
        self.algebra(x)
            .and_then(|own| own.on_bounds(ends))
            .is_some_and(|own| own.hold(&given, &others))
    }

    /// If `at` is the last float of a variable's domain before a declared bound that is no float: which end
    /// that is, and an interval that holds it.
    pub(crate) fn bound_beside(&self, variable: usize, at: f64) -> Option<(usize, Interval)> {
        let (outer, inner) = self.goal.instance.domain(self.variables[variable]);
        let slivers =
            [Interval::new(outer.lo(), inner.lo()), Interval::new(inner.hi(), outer.hi())];
        let end = [inner.lo(), inner.hi()].iter().position(|&own| own == at)?;
        let is_searched = slivers[end].intersection(self.outer[variable]) == slivers[end];
        let is_inexact = slivers[end].is_bounded() && !slivers[end].is_point() && !inner.is_empty();
        (is_inexact && is_searched && self.inner[variable].contains(at))
            .then_some((end, slivers[end]))
    }

    fn algebra(&self, x: &[Interval]) -> Option<Implications<'_>> {
        let mut whole = self.goal.outer.clone();
        self.variables.iter().zip(x).for_each(|(&variable, &x)| whole[variable] = x);
        self.goal.implications(&whole)
    }

    /// Discards the points whose objective is above `cut`. The caller's lower bound must allow for them.
    pub fn discard_above(&self, region: &mut Region, cut: f64) -> Result<(), Refuted> {
        region.narrow(self.level(), Interval::new(f64::NEG_INFINITY, cut))
    }

    /// Whether a variable can move by as little as it likes.
    pub fn is_continuous(&self, variable: usize) -> bool {
        !self.network().integer[variable] && !self.pinned[variable]
    }

    /// The domain, at any level.
    pub fn whole(&self) -> Vec<Interval> {
        [&self.outer[..], &[Interval::ENTIRE]].concat()
    }

    /// A size that is ordinary for a variable near `x`.
    pub fn scale(&self, variable: usize, x: Interval) -> f64 {
        x.mig().max(self.goal.units[self.variables[variable]])
    }

    /// Whether a variable is too wide for the box of a minimiser.
    pub fn is_coarse(&self, variable: usize, x: Interval) -> bool {
        let tolerance = self.goal.tolerance(self.variables[variable], x);
        x.span() > if self.network().integer[variable] { 0.0 } else { tolerance }
    }

    /// The width of `x` for a variable's scale. That of an integer is 1, so it is narrow only with one value.
    pub fn relative_width(&self, variable: usize, x: Interval) -> f64 {
        x.span() / if self.network().integer[variable] { 1.0 } else { self.scale(variable, x) }
    }

    /// The exact constraints with a tape, unless they are too many. Its last constraint says only
    /// that the objective is at most the level.
    pub fn taped(&self) -> &Arc<Instance> {
        self.taped.get_or_init(|| {
            let mut program = Program::clone(self.network());
            program.constraints[self.objective()].relation = Relation::LessOrEqual;
            self.exact.on_program(program)
        })
    }

    /// The faces that its search may keep to, if it is homogeneous.
    pub(super) fn rays(&self) -> Option<&Rays> {
        self.rays.get_or_init(|| Rays::of(self)).as_ref()
    }

    /// Whether its search keeps only the end of each ray.
    pub fn is_searched_by_rays(&self) -> bool {
        self.rays().is_some()
    }

    /// Its relaxation as a flat program, unless its constants are too vague for that.
    pub(super) fn flat(&self) -> Option<&Flat> {
        let make = || {
            let program = flatten(&self.relaxed, &self.relaxed.network.constraints, false)?;
            let (program, signs) = complete_squares(program, &self.whole(), &self.goal.alarm);
            let instance = Instance::new(&Network::of(program), &[]).on_backend(self.exact.backend);
            Some(Flat { instance: Arc::new(instance), signs })
        };
        self.flat.get_or_init(make).as_ref()
    }
}

/// Sums and single operations that every feasible point of a block satisfies.
pub(super) struct Flat {
    pub(super) instance: Arc<Instance>,
    /// Each of its first constraints is at most the block's own times this sign.
    pub(super) signs: Vec<f64>,
}

/// A sum of the system's cells, compared with zero.
type Row = (Linear, Relation);

/// What goes into one block. The objective is the last row.
#[derive(Clone, Default)]
struct BlockParts {
    variables: Vec<usize>,
    constraints: Vec<usize>,
    rows: Vec<Row>,
}

/// Disjoint sets of cells. Each is named after its least, which is a variable if it has any.
struct Groups(Vec<usize>);

impl Groups {
    fn find(&mut self, mut cell: usize) -> usize {
        while self.0[cell] != cell {
            self.0[cell] = self.0[self.0[cell]];
            cell = self.0[cell];
        }
        cell
    }

    /// Joins each varying node but the objective to its varying inputs.
    fn of(network: &Network, cells: usize, objective: usize) -> Self {
        let mut groups = Self((0..cells).collect());
        let is_own = |&cell: &usize| cell != objective || cell < network.cells;
        for cell in (network.first_varying..cells).filter(is_own) {
            for input in network.node(cell).inputs().filter(|&input| network.varies(input)) {
                let (a, b) = (groups.find(cell), groups.find(input));
                groups.0[a.max(b)] = a.min(b);
            }
        }
        groups
    }
}

/// Splits a problem into blocks. There is at least one, and the first has whatever depends on no
/// variable.
pub fn take_apart(goal: &Arc<Goal>, objective: Objective, tolerance: f64) -> Vec<Arc<Block>> {
    let network = &*goal.instance.network;
    let cells = network.all_cells();
    let mut groups = Groups::of(network, cells, objective.cell);
    let leaders = Vec::from_iter((0..network.variables).filter(|&cell| groups.find(cell) == cell));
    let affordable = MOST_COPIED / (OVERHEAD + goal.instance.fixed().len());
    let count = leaders.len().min(affordable).max(1);
    let mut block_of = |cell: usize| match leaders.binary_search(&groups.find(cell)) {
        Ok(position) => position * count / leaders.len(),
        Err(_) => 0,
    };

    let mut shares = vec![BlockParts::default(); count];
    for variable in 0..network.variables {
        shares[block_of(variable)].variables.push(variable);
    }
    for &constraint in network.equations.iter().chain(&network.inequalities) {
        let Constraint { cell, relation } = network.constraints[constraint];
        let share = &mut shares[block_of(cell)];
        share.constraints.push(constraint);
        share.rows.push((Linear::of_cell(network, cell), relation));
    }
    let whole = Linear::of_cell(network, objective.cell);
    let signed = |x: Interval| if objective.sense == Sense::Maximize { -x } else { x };
    let mut parts = vec![Linear::constant(Interval::ZERO); count];
    parts[0].constant = signed(whole.constant);
    for (cell, coefficient) in whole.addends {
        parts[block_of(cell as usize)].addends.push((cell, signed(coefficient)));
    }

    let (mut renumbered, periodic) = (vec![0; cells], goal.with_angles_of_objective());
    let block = |(mut share, part): (BlockParts, Linear)| {
        share.rows.push((part, Relation::Equal));
        Arc::new(share.into_block(goal, &periodic, tolerance, &mut renumbered))
    };
    shares.into_iter().zip(parts).map(block).collect()
}

impl BlockParts {
    /// The block's program at the system's parameters. Each equation may miss by the `slack`.
    fn instance(&self, written: &Instance, slack: f64, renumbered: &mut [u32]) -> Arc<Instance> {
        let (network, mut builder) = (&*written.network, Builder::new(&written.network));
        let mut add =
            |integer| Variable { cell: builder.variable(), integer, bounds: [Bound::None; 2] };
        let mut variables = Vec::from_iter(self.variables.iter().map(|&v| add(network.integer[v])));
        variables.push(add(false));
        (0..).zip(&self.variables).for_each(|(new, &variable)| renumbered[variable] = new);
        let read = self.rows.iter().flat_map(|row| &row.0.addends).map(|addend| addend.0 as usize);
        let mut varying = network.ancestors(&Vec::from_iter(read));
        varying.retain(|&cell| cell >= network.first_varying);
        for cell in (network.variables..network.first_varying).chain(varying) {
            renumbered[cell] = match cell < network.first_node {
                true => builder.parameter(),
                false => builder.copy(cell, &|input| renumbered[input]),
            };
        }
        let mut constraints = Vec::new();
        for (at, &(ref sum, relation)) in self.rows.iter().enumerate() {
            let mut sum = sum.clone().reading(renumbered);
            if at + 1 == self.rows.len() {
                sum.addends.push((self.variables.len() as u32, -Interval::ONE));
            } else if relation == Relation::Equal {
                sum.constant += Interval::new(-slack, slack);
            }
            constraints.push(Constraint { cell: builder.row(sum), relation });
        }
        written.on_program(builder.finish(&variables, constraints, None))
    }

    fn into_block(
        self,
        goal: &Arc<Goal>,
        periodic: &Goal,
        tolerance: f64,
        renumbered: &mut [u32],
    ) -> Block {
        let exact = self.instance(&goal.instance, 0.0, renumbered);
        let relaxed = match tolerance > 0.0 && exact.network.equations.len() > 1 {
            true => self.instance(&goal.instance, tolerance, renumbered),
            false => Arc::clone(&exact),
        };
        let own = |x: &[Interval]| self.variables.iter().map(|&variable| x[variable]).collect();
        Block {
            has_integers: exact.network.integer.contains(&true),
            exact,
            relaxed,
            tolerance,
            outer: own(&goal.outer),
            inner: own(&goal.inner),
            allowed: self.variables.iter().map(|&variable| periodic.allowed(variable)).collect(),
            pinned: self.variables.iter().map(|&variable| !goal.is_free(variable)).collect(),
            goal: Arc::clone(goal),
            shared: Shared::default(),
            taped: OnceLock::new(),
            rays: OnceLock::new(),
            flat: OnceLock::new(),
            fit: OnceLock::new(),
            variables: self.variables,
            constraints: self.constraints,
        }
    }
}
