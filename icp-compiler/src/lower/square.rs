//! Completes the square in a step of a recurrence.
//!
//! Intervals overestimate `y·(1 − y)`, where `y` occurs twice, and a recurrence multiplies that
//! excess at each step until not even a point is enclosed narrowly. `¼ − (y − ½)²` has none.

use super::constant::{Constant, ONE, ZERO};
use super::graph::{Graph, Id, Vertex};
use super::value::Value;
use crate::tuning;

/// The coefficients of 1, `y` and `y²`, none of which depends on the vertex `y`.
type Quadratic = [Value; 3];

fn constant(value: Value) -> Quadratic {
    [value, Value::ZERO, Value::ZERO]
}

/// Each of its methods gives `None` for what is no quadratic in `y`, or is too large.
struct Collector<'g> {
    graph: &'g mut Graph,
    y: Id,
    occurrences: usize,
    vertices_left: usize,
}

impl Collector<'_> {
    fn sum(&mut self, start: Constant, addends: &[(Id, Constant)]) -> Option<Quadratic> {
        addends.iter().try_fold(constant(Value::constant(start)), |sum, &(id, coefficient)| {
            let addend = self.vertex(id)?;
            Some([0, 1, 2].map(|power| {
                let scaled = self.graph.times(&addend[power], &Value::constant(coefficient));
                self.graph.add(scaled, sum[power].clone())
            }))
        })
    }

    fn times(&mut self, a: &Quadratic, b: &Quadratic) -> Option<Quadratic> {
        let mut product = constant(Value::ZERO);
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            if !a[i].is_zero() && !b[j].is_zero() {
                let addend = self.graph.times(&a[i], &b[j]);
                let sum = product.get_mut(i + j)?;
                *sum = self.graph.add(addend, sum.clone());
            }
        }
        Some(product)
    }

    fn vertex(&mut self, id: Id) -> Option<Quadratic> {
        self.vertices_left = self.vertices_left.checked_sub(1)?;
        if id == self.y {
            self.occurrences += 1;
            return Some([ZERO, ONE, ZERO].map(Value::constant));
        }
        // What was made before `y` cannot contain it.
        if id < self.y || self.graph[id].operands.is_empty() {
            return Some(constant(self.graph.value(id)));
        }
        match *self.graph[id].vertex.clone() {
            Vertex::Sum(start, ref addends) => self.sum(start, addends),
            Vertex::Power(base, 2) => self.vertex(base).and_then(|base| self.times(&base, &base)),
            Vertex::Product(ref factors) => {
                factors.iter().try_fold(constant(Value::constant(ONE)), |product, &factor| {
                    self.vertex(factor).and_then(|factor| self.times(&product, &factor))
                })
            }
            _ => {
                let (before, operands) = (self.occurrences, self.graph[id].operands.clone());
                operands.into_iter().try_for_each(|own| self.vertex(own).map(drop))?;
                (self.occurrences == before).then(|| constant(self.graph.value(id)))
            }
        }
    }
}

impl Graph {
    /// The value that a recurrence takes after `old`, in the form that is best to build on.
    pub(super) fn next_step(&mut self, old: &Value, new: Value) -> Value {
        let new = self.completed(old, &new).unwrap_or(new);
        let is_product = |id: Id| matches!(*self[id].vertex, Vertex::Product(_));
        let accumulates = old.vertices().all(|id| new.vertices().any(|own| own == id));
        if accumulates || !new.vertices().any(is_product) {
            return new;
        }
        // As one vertex the next step can find it, where a product would merge into those of that step.
        Value::vertex(self.sum_vertex(new.clone()), new.mentions)
    }

    /// `a·y² + b·y + c` as `a·((y + m)² − m²) + c`, if `y` is the one vertex of `old`, occurs more
    /// than once, and `m = b / 2a` is a constant. It must be defined everywhere, so no domain is lost.
    fn completed(&mut self, old: &Value, new: &Value) -> Option<Value> {
        let [(y, _)] = old.addends[..] else { return None };
        (self[y].varies && self.is_total(new)).then_some(())?;
        let mut collector =
            Collector { graph: self, y, occurrences: 0, vertices_left: tuning::STEP_VERTICES };
        let quadratic = collector.sum(new.constant, &new.addends)?;
        (collector.occurrences > 1).then_some(())?;
        let [c, b, a] = quadratic.map(|coefficient| self.tidy(coefficient));
        let [of_b, of_a] = [&b, &a].map(|own| own.coefficients().next());
        let reciprocal = self.constants.power(of_a?, -1).ok()?;
        let ratio = self.constants.multiply(of_b?, reciprocal);
        self.distribute(a.clone(), ratio).is_same(&b).then_some(())?;

        (self.constants.enclosure(ratio).mag() <= 2.0 * tuning::FARTHEST_CENTRE).then_some(())?;
        let half = self.constants.float(0.5);
        let m = Value::constant(self.constants.multiply(half, ratio));
        let shifted = self.add(self.value(y), m.clone());
        let (square, excess) = (self.squares([&shifted]), self.squares([&m]));
        let difference = self.subtract(square, excess);
        let product = self.times(&a, &difference);
        Some(self.add(product, c))
    }
}
