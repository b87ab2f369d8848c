//! Lowers `diff`, by automatic differentiation of the graph.
//!
//! A sweep makes a few vertices for each one that it passes, and equal vertices are one, so a
//! derivative costs a small multiple of its expression.

use super::complex::Complex;
use super::constant::{ONE, ZERO};
use super::graph::{Choice, Graph, Id, Vertex};
use super::value::{Mentions, Value};
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::limits::DIMENSIONS;
use crate::tuning;
use icp_interval::Unary;
use icp_interval::tables::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The derivative of each of some reals by each of some leaves, where it is not plainly zero.
type Jacobian = Vec<FxHashMap<Id, Value>>;

impl Graph {
    /// The vertices that some values are made of, in ascending order. Those for which `stops` holds
    /// are not opened.
    fn below(&mut self, values: &[&Value], stops: impl Fn(&Self, Id) -> bool) -> Vec<Id> {
        let mut open = Vec::from_iter(values.iter().flat_map(|value| value.vertices()));
        let mut seen = FxHashSet::default();
        while let Some(id) = open.pop() {
            if seen.insert(id) && !stops(self, id) {
                open.extend(&self[id].operands);
            }
        }
        self.work += seen.len() / 4;
        let mut ids = Vec::from_iter(seen);
        ids.sort_unstable();
        ids
    }

    /// The variable or parameter that a value is, if it is one.
    fn leaf(&self, value: &Value) -> Option<Id> {
        let [(id, ONE)] = value.addends[..] else { return None };
        let is_leaf = matches!(
            *self[id].vertex,
            Vertex::Variable(_) | Vertex::Parameter(_) | Vertex::Quantified(_)
        );
        (is_leaf && value.constant == ZERO).then_some(id)
    }

    /// Vertices that are all defined exactly where a number is.
    fn domain_of(&mut self, number: &Item) -> BTreeSet<Id> {
        let stops = |graph: &Self, id: Id| graph[id].total || graph[id].vertex.is_logical();
        let mut ids = self.below(&Vec::from_iter(number.parts()), stops);
        ids.retain(|&id| {
            !self[id].total && (self[id].vertex.is_logical() || self.is_partial(&self[id].vertex))
        });
        if ids.len() > tuning::REPEATED_GUARDS {
            let sum = Value::sum(ZERO, ids.iter().map(|&id| (id, ONE)).collect());
            ids = vec![self.operand(sum)];
        }
        ids.into_iter().collect()
    }
}

impl Lowerer<'_, '_> {
    /// The derivative of each number of `item` by each of `by`, whose indices come last. `places`
    /// are those of `by` and of the call.
    pub(super) fn derivative(
        &mut self,
        item: &Item,
        by: &Item,
        places: [Place; 2],
    ) -> Result<Item> {
        let [by_place, place] = places;
        if item.rank() + by.rank() > DIMENSIONS {
            return self.refuse(place, format!("this has more than {DIMENSIONS} dimensions"));
        }
        let (mut leaves, mut complex) = (Vec::new(), None);
        self.map(by, place, &mut |this, number| {
            let graph = &this.out.graph;
            let ids: Option<Vec<Id>> = number.parts().iter().map(|part| graph.leaf(part)).collect();
            match ids.as_deref() {
                Some(&[id]) => leaves.push(id),
                // A complex derivative is the same in every direction, so the real one serves.
                Some(&[re, im]) if im.0 == re.0 + 1 && graph[re].complex > Mentions::Constants => {
                    let own = graph[re].complex;
                    complex = Some(complex.map_or(own, |least| own.min(least)));
                    leaves.push(re);
                }
                _ => {
                    let message =
                        "`diff` differentiates by a variable, a parameter or an array of them";
                    return this.refuse(by_place, message);
                }
            }
            Ok(number.clone())
        })?;
        let mut reals = Vec::new();
        self.map(item, place, &mut |this, number| {
            if complex.is_some_and(|least| this.out.graph.complex(number).apart >= least) {
                let message = "this takes complex numbers apart, as `conj`, `abs` and `re` do, so it has \
                               no complex derivative: differentiate by `re(z)` and `im(z)`";
                return this.refuse(place, message);
            }
            reals.extend(number.parts().iter().cloned());
            Ok(ZERO.into())
        })?;
        let mut rows = self.jacobian(&Vec::from_iter(&reals), &leaves, place)?.into_iter();
        let derivative = self.map(item, place, &mut |this, number| {
            let (rows, mut leaves) =
                (Vec::from_iter(rows.by_ref().take(number.parts().len())), leaves.iter());
            let gradient = this.map(by, place, &mut |_, _| {
                let leaf = leaves.next().expect("each number has a leaf");
                let part = |at: usize| rows[at].get(leaf).cloned().unwrap_or(Value::ZERO);
                Ok(match number {
                    Item::Complex(z) => {
                        Complex { parts: [part(0), part(1)], apart: z.apart }.into()
                    }
                    _ => Item::Real(part(0)),
                })
            })?;
            let domain = this.out.graph.domain_of(number);
            this.attach(gradient.oriented(false), &domain, place)
        })?;
        Ok(derivative.oriented(item.is_row() && by.rank() == 0))
    }

    fn jacobian(&mut self, reals: &[&Value], leaves: &[Id], place: Place) -> Result<Jacobian> {
        let graph = &mut self.out.graph;
        let order = graph.below(reals, Graph::vanishes);
        let few = order.iter().filter(|&&id| graph.leaf(&graph.value(id)).is_some()).count()
            <= tuning::FEW_LEAVES;
        // A reverse sweep would multiply by the slopes of a branch even where it is not taken.
        let has_branches = order
            .iter()
            .any(|&id| matches!(*graph[id].vertex, Vertex::Choice(_) | Vertex::Entry(..)));
        if !(has_branches || leaves.len() < reals.len() || (few && leaves.len() == 1)) {
            let leaves = FxHashSet::from_iter(leaves.iter().copied());
            return reals.iter().map(|real| self.reverse(real, &leaves, place)).collect();
        }
        let mut jacobian = vec![FxHashMap::default(); reals.len()];
        for &leaf in leaves {
            let tangents = self.forward(&order, leaf, place)?;
            self.spend(reals.len(), place)?;
            for (real, row) in reals.iter().zip(&mut jacobian) {
                let graph = &mut self.out.graph;
                let moving =
                    real.addends.iter().filter_map(|(id, c)| Some((tangents.get(id)?, *c)));
                row.insert(leaf, graph.sum(moving, |graph, (own, c)| graph.scale(own.clone(), c)));
            }
        }
        Ok(jacobian)
    }

    /// A vertex's derivative by its operand at a position, times a factor.
    fn chained(&mut self, id: Id, position: usize, factor: &Value, place: Place) -> Result<Value> {
        self.spend(1, place)?;
        if let Vertex::Unary(Unary::Digamma | Unary::SincSlope, _) = *self.out.graph[id].vertex {
            let message =
                "`diff` gives only the first derivative of `gamma`, `ln_gamma` and `sinc`";
            return self.refuse(place, message);
        }
        let slope = self.out.graph.slope(id, position);
        self.defined(slope, place).map(|slope| self.out.graph.times(&slope, factor))
    }

    /// The derivative of a value by each of some leaves that it depends on.
    fn reverse(
        &mut self,
        value: &Value,
        leaves: &FxHashSet<Id>,
        place: Place,
    ) -> Result<FxHashMap<Id, Value>> {
        let graph = &mut self.out.graph;
        let (mut order, mut moving) =
            (graph.below(&[value], Graph::vanishes), FxHashSet::default());
        order.retain(|&id| {
            let follows =
                !graph.vanishes(id) && graph[id].operands.iter().any(|a| moving.contains(a));
            (follows || leaves.contains(&id)) && moving.insert(id)
        });
        let mut adjoints: FxHashMap<Id, Vec<Value>> = FxHashMap::default();
        for &(id, coefficient) in &value.addends {
            adjoints.entry(id).or_default().push(Value::constant(coefficient));
        }
        let mut gradient = FxHashMap::default();
        for &id in order.iter().rev() {
            let (graph, addends) = (&mut self.out.graph, adjoints.remove(&id).unwrap_or_default());
            let (adjoint, operands) =
                (graph.sum(addends, |_, own| own), graph[id].operands.clone());
            for (position, operand) in operands.into_iter().enumerate() {
                if moving.contains(&operand) {
                    let share = self.chained(id, position, &adjoint, place)?;
                    adjoints.entry(operand).or_default().push(share);
                }
            }
            if leaves.contains(&id) {
                gradient.insert(id, adjoint);
            }
        }
        Ok(gradient)
    }

    /// The derivative by one leaf of each vertex in `order` that depends on it.
    fn forward(&mut self, order: &[Id], leaf: Id, place: Place) -> Result<FxHashMap<Id, Value>> {
        self.spend(order.len() / 4, place)?;
        let mut tangents = FxHashMap::from_iter([(leaf, Value::constant(ONE))]);
        for &id in order {
            let graph = &self.out.graph;
            if graph.vanishes(id) || !graph[id].operands.iter().any(|a| tangents.contains_key(a)) {
                continue;
            }
            let tangent = match &*graph[id].vertex.clone() {
                Vertex::Choice(choice) => self.tangent_of_choice(choice, &tangents, place)?,
                Vertex::Entry(index, _) if tangents.contains_key(index) => {
                    return self
                        .refuse(place, "`diff` cannot differentiate by what an index depends on");
                }
                Vertex::Entry(index, entries) => {
                    let graph = &mut self.out.graph;
                    let entries =
                        entries.iter().map(|id| graph.operand(tangent_of(&tangents, id))).collect();
                    graph.logical(Vertex::Entry(*index, entries))
                }
                _ => {
                    let mut sum = Value::ZERO;
                    for (position, operand) in graph[id].operands.clone().iter().enumerate() {
                        if let Some(tangent) = tangents.get(operand) {
                            let addend = self.chained(id, position, tangent, place)?;
                            sum = self.out.graph.add(sum, addend);
                        }
                    }
                    sum
                }
            };
            tangents.insert(id, self.out.graph.tidy(tangent));
        }
        Ok(tangents)
    }

    /// Sums that are zero wherever the condition of a choice may change: those that it compares, and
    /// those at whose zeros a part of one jumps. A kink in a condition changes nothing.
    fn switches(
        &mut self,
        choice: &Choice,
        tangents: &FxHashMap<Id, Value>,
        place: Place,
    ) -> Result<BTreeSet<Id>> {
        let moves = |id: &Id| tangents.contains_key(id);
        let mut sums = BTreeSet::from_iter(choice.compared.iter().copied().filter(moves));
        let values = Vec::from_iter(sums.iter().map(|&sum| self.out.graph.value(sum)));
        let parts = self.out.graph.below(&Vec::from_iter(&values), |_, id| !moves(&id));
        for id in parts.into_iter().filter(moves) {
            if let Vertex::Choice(inner) = &*self.out.graph[id].vertex {
                sums.extend(inner.compared.iter().copied().filter(moves));
            } else if let Some(gap) = self.out.graph.off_jump(id) {
                let gap = self.defined(gap, place)?;
                sums.insert(self.out.graph.sum_vertex(gap));
            }
        }
        self.spend(sums.len(), place).map(|()| sums)
    }

    /// The derivative of the branch that is taken. It is undefined where the other may begin.
    fn tangent_of_choice(
        &mut self,
        choice: &Choice,
        tangents: &FxHashMap<Id, Value>,
        place: Place,
    ) -> Result<Value> {
        let graph = &mut self.out.graph;
        let branches = choice.branches.each_ref().map(|id| tangent_of(tangents, id));
        let mut tangent = graph.choice(choice.conditions[0], branches);
        for sum in self.switches(choice, tangents, place)? {
            let graph = &mut self.out.graph;
            let (compared, zero) = (graph.value(sum), Value::ZERO);
            let tangent_or_gap = if graph[sum].total {
                graph.except_at(tangent, compared)
            } else {
                // The condition is merely false where its sum is undefined.
                let tied = graph.test(graph.opened(sum), Relation::Equal, zero.clone());
                graph.except_at(zero, compared).map(|gap| graph.choice(tied, [gap, tangent]))
            };
            tangent = self.defined(tangent_or_gap, place)?;
        }
        Ok(tangent)
    }
}

fn tangent_of(tangents: &FxHashMap<Id, Value>, id: &Id) -> Value {
    tangents.get(id).cloned().unwrap_or(Value::ZERO)
}
