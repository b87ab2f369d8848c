//! Lowers `a == b within tolerance`.
//!
//! It means two inequalities. The search contracts better with equations, so the system also gets an
//! [`OuterForm`], in which `a − b` equals a *slack*: some unknown number that is no larger than the tolerance.

use super::clause::ClauseId;
use super::condition::Role;
use super::graph::Id;
use super::statement::AT_MOST;
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::syntax::ast::Expr;
use icp_interval::Interval;
use icp_interval::tables::Relation;

/// Two reals that differ by at most a tolerance.
pub(super) struct Band {
    difference: Value,
    tolerance: Value,
}

/// How the constraints of a system with tolerances differ in its outer form. Each solution satisfies that form,
/// for some value of each slack.
#[derive(Default)]
pub(crate) struct OuterForm {
    /// The sums that are zero there.
    equations: Vec<Id>,
    /// The positions of the constraints that those stand in for, in ascending order.
    replaced: Vec<usize>,
}

impl OuterForm {
    /// Its constraints, given those of the system.
    pub(crate) fn constraints(&self, written: &[(Id, Relation)]) -> Vec<(Id, Relation)> {
        let kept = (0..written.len()).filter(|at| self.replaced.binary_search(at).is_err());
        let equations = self.equations.iter().map(|&sum| (sum, Relation::Equal));
        equations.chain(kept.map(|at| written[at])).collect()
    }
}

impl<'a> Lowerer<'a, '_> {
    /// The two sides and the tolerance.
    fn near_operands(&mut self, [a, b, tolerance]: &'a [Expr; 3]) -> Result<([Item; 2], Value)> {
        let (left, right, width) = (self.item(a), self.item(b), self.scalar(tolerance));
        let (sides, width, graph) = ([left?, right?], width?, &mut self.out.graph);
        if width.as_constant().is_some_and(|width| graph.constants.enclosure(width).sup() < 0.0) {
            return self.refuse(tolerance.place, "a tolerance cannot be negative");
        }
        Ok((sides, graph.share(width)))
    }

    /// A band for each pair of reals that an equation compares.
    fn bands(&mut self, sides: [Item; 2], tolerance: &Value, place: Place) -> Result<Vec<Band>> {
        let (mut pairs, graph) = (self.pairs(sides, true, place)?, &mut self.out.graph);
        if pairs.is_empty() {
            // Even an identity fails where its tolerance is negative or undefined.
            pairs.push([Value::ZERO; 2]);
        }
        let band = |[left, right]: [Value; 2]| {
            let difference = graph.subtract(left, right);
            Band { difference: graph.share(difference), tolerance: tolerance.clone() }
        };
        Ok(pairs.into_iter().map(band).collect())
    }

    /// The two pairs, each with the smaller first, that together say what a band does. They share one vertex for
    /// the difference, by which the solver knows them for a pair.
    fn edges(&mut self, Band { difference, tolerance }: Band) -> [[Value; 2]; 2] {
        let graph = &mut self.out.graph;
        let difference = match difference.len() {
            0 => difference,
            _ => Value::vertex(graph.operand(difference.clone()), difference.mentions),
        };
        [[graph.negate(tolerance.clone()), difference.clone()], [difference, tolerance]]
    }

    /// Whether a band is about the variables, and so gives the solutions a width.
    fn varies(&self, band: &Band) -> bool {
        band.difference.vertices().any(|id| self.out.graph[id].varies)
    }

    /// A new unknown number between `-tolerance` and `tolerance`. Only the outer form may read it.
    pub(super) fn slack(&mut self, tolerance: &Value) -> Value {
        let graph = &mut self.out.graph;
        let share = Value::constant(graph.constants.unknown(Interval::new(-1.0, 1.0)));
        graph.product(vec![share, tolerance.clone()])
    }

    /// Requires a band. In the outer form, the values of `outer` are zero instead. That must be so at every
    /// solution, for some value of each [`slack`](Self::slack).
    fn require_band(&mut self, band: Band, outer: Vec<Value>) {
        let (first, varies) = (self.out.constraints.len(), self.varies(&band));
        self.edges(band).into_iter().for_each(|sides| self.constrain(AT_MOST, sides));
        if !varies {
            return;
        }
        let (graph, form) = (&mut self.out.graph, self.out.outer_form.get_or_insert_default());
        let sums = Vec::from_iter(outer.into_iter().map(|value| graph.sum_vertex(value)));
        // The outer form has no logic.
        if !self.enclosed && sums.iter().all(|&sum| !graph[sum].logical) {
            form.equations.extend(sums);
            form.replaced.extend(first..self.out.constraints.len());
        }
    }

    /// Requires an equation with a tolerance.
    pub(super) fn state_near(&mut self, operands: &'a [Expr; 3], place: Place) -> Result<()> {
        let (sides, tolerance) = self.near_operands(operands)?;
        let bands = self.bands(sides.clone(), &tolerance, place)?;
        let mut cut = self.cut_loop(&sides, &tolerance, place)?;
        for band in bands {
            let outer = match &mut cut {
                // The first band brings all of the loop's equations, which stand for the other bands too.
                Some(equations) if self.varies(&band) => std::mem::take(equations),
                _ => {
                    let slack = self.slack(&band.tolerance);
                    vec![self.out.graph.subtract(band.difference.clone(), slack)]
                }
            };
            self.require_band(band, outer);
        }
        self.spend(0, place)
    }

    /// The clause of an equation with a tolerance. A mere condition leaves the solutions as they were.
    pub(super) fn near(
        &mut self,
        operands: &'a [Expr; 3],
        role: Role,
        place: Place,
    ) -> Result<ClauseId> {
        let (sides, tolerance) = self.near_operands(operands)?;
        let bands = self.bands(sides, &tolerance, place)?;
        if role == Role::Constraint && bands.iter().any(|band| self.varies(band)) {
            self.out.outer_form.get_or_insert_default();
        }
        let edges = Vec::from_iter(bands.into_iter().flat_map(|band| self.edges(band)));
        self.in_order(edges, place)
    }
}
