//! Lowers the declarations of variables, parameters and constants.

use super::complex::Complex;
use super::constant::{MINUS_ONE, ZERO};
use super::graph::Vertex;
use super::value::{Mentions, Value};
use super::{Binding, Declared, Endpoint, Item, Lowerer, lengths};
use crate::diagnostics::{Place, Reported, Result};
use crate::limits::{DATA, DECLARED, DIMENSIONS, NAMES};
use crate::syntax::ast::{Expr, Head, Named, Range};
use icp_interval::tables::Type;

impl<'a> Lowerer<'a, '_> {
    /// The dimensions of an array that must fit in a `limit` of reals, of which some are `used`. A
    /// length that is left open is that of its value's `shape`.
    fn dimensions(
        &mut self,
        head: &'a Head,
        shape: &[usize],
        [used, limit]: [usize; 2],
    ) -> Result<Vec<usize>> {
        let (mut dimensions, mut entries) = (Vec::new(), head.kind.parts());
        for (at, length) in head.dimensions.iter().enumerate() {
            let (count, place) = match (length, shape.get(at)) {
                (Some(length), _) => (self.whole(length, "a length")?, length.place),
                (None, Some(&count)) => (count as i64, head.name.place),
                (None, None) => {
                    let message =
                        format!("give `{}` a length, or an array as its value", head.name.text);
                    return self.refuse(head.name.place, message);
                }
            };
            if count < 1 {
                return self.refuse(place, "an array needs a length of at least 1");
            }
            let count = usize::try_from(count).unwrap_or(usize::MAX);
            entries = entries.saturating_mul(count);
            dimensions.push(count);
        }
        let name = &head.name.text;
        if dimensions.len() > DIMENSIONS {
            let message = format!("`{name}` has more than {DIMENSIONS} dimensions");
            return self.refuse(head.name.place, message);
        }
        if entries > limit - used {
            let message = format!("`{name}` is too large: the limit is {limit} entries in all");
            return self.refuse(head.name.place, message);
        }
        Ok(dimensions)
    }

    /// Makes the vertices of a variable or parameter, numbered from `first`.
    fn declare(
        &mut self,
        head: &'a Head,
        first: usize,
        vertex: fn(usize) -> Vertex,
    ) -> Result<Declared<'a>> {
        head.name.meaning.get().ok_or(Reported)?;
        if self.out.variables.len() + self.out.parameters.len() >= NAMES {
            let message = format!("more than {NAMES} `var` and `param` names: use arrays");
            return Err(self.give_up(head.name.place, message));
        }
        let dimensions = self.dimensions(head, &[], [first, DECLARED])?;
        let mut next = first;
        let mut real = || {
            let graph = &mut self.out.graph;
            let id = graph.insert(vertex(next));
            let value = graph.value(id);
            graph.entries[id.0].whole = head.kind == Type::Integer;
            if head.kind == Type::Complex {
                graph.entries[id.0].complex = value.mentions;
            }
            next += 1;
            value
        };
        let item = Item::build(&dimensions, &mut || match head.kind {
            Type::Complex => Complex { parts: [real(), real()], apart: Mentions::Constants }.into(),
            _ => Item::Real(real()),
        });
        self.bind(&head.name, Binding::Item(item));
        Ok(Declared { head, dimensions })
    }

    pub(super) fn parameter(&mut self, head: &'a Head) -> Result<()> {
        let declared = self.declare(head, self.out.parameter_count, Vertex::Parameter)?;
        self.out.parameter_count += declared.reals();
        self.out.parameters.push(declared);
        Ok(())
    }

    /// Only an angle has no `domain`.
    pub(super) fn variable(&mut self, head: &'a Head, domain: Option<&'a Range>) -> Result<()> {
        let first = self.out.bounds.len();
        let declared = self.declare(head, first, Vertex::Variable)?;
        let dimensions = declared.dimensions.clone();
        self.out.bounds.resize(first + declared.reals(), [Endpoint::None; 2]);
        self.out.variables.push(declared);

        let Some(domain) = domain else {
            let constants = &mut self.out.graph.constants;
            let half_turn = constants.named(Named::Pi);
            let ends = [constants.multiply(MINUS_ONE, half_turn), half_turn];
            self.out.bounds[first..].fill(ends.map(Endpoint::Constant));
            return Ok(());
        };
        let [starts, ends] = domain.bounds().map(|bound| match bound {
            Some(bound) => self.bounds(bound, &dimensions),
            None => Ok(Vec::new()),
        });
        let (starts, ends, parts) = (starts?, ends?, head.kind.parts());
        for entry in 0..starts.len().max(ends.len()) {
            let pair = [starts.get(entry), ends.get(entry)];
            self.check_order(pair, head.kind == Type::Integer, domain.place)?;
            let pair = pair.map(|bound| match bound {
                None => Endpoint::None,
                Some(value) if value.len() == 0 => Endpoint::Constant(value.constant),
                Some(value) => Endpoint::Vertex(self.out.graph.sum_vertex(value.clone())),
            });
            self.out.bounds[first + entry * parts..][..parts].fill(pair);
        }
        Ok(())
    }

    /// One end of the domain of each entry of an array.
    fn bounds(&mut self, source: &'a Expr, dimensions: &[usize]) -> Result<Vec<Value>> {
        let (item, place) = (self.shared(source)?, source.place);
        self.restrict(&item, Mentions::Parameters, place)?;
        let entries = self.entries(&item, dimensions, place)?.into_iter();
        let real = |entry: &Item| match entry {
            Item::Real(value) => Ok(value.clone()),
            _ => self.refuse(
                place,
                "this must be real: one range serves both parts of a variable that is `: complex`",
            ),
        };
        entries.map(real).collect()
    }

    /// One number of `item` for each entry of an array.
    fn entries<'i>(
        &mut self,
        item: &'i Item,
        dimensions: &[usize],
        place: Place,
    ) -> Result<Vec<&'i Item>> {
        self.spend(dimensions.iter().product(), place)?;
        let mut numbers = Vec::new();
        if item.spread(dimensions, &mut numbers).is_none() {
            let (lengths, given) = (lengths(dimensions), item.describe());
            let message = if dimensions.is_empty() {
                format!("give one value here, not {given}")
            } else {
                format!(
                    "give one value here, or an array with the declared lengths, `{lengths}`, not {given}"
                )
            };
            return self.refuse(place, message);
        }
        Ok(numbers)
    }

    fn restrict(&mut self, item: &Item, allowed: Mentions, place: Place) -> Result<()> {
        self.spend(1, place)?;
        if let Some(entries) = item.entries() {
            return entries.iter().try_for_each(|entry| self.restrict(entry, allowed, place));
        }
        let Some(value) = item.parts().iter().find(|part| part.mentions > allowed) else {
            return Ok(());
        };
        let message = if value.vertices().any(|id| self.out.graph[id].logical) {
            "this cannot depend on a choice that is made at run time: use `let` or a constraint"
        } else if allowed == Mentions::Parameters {
            "a bound cannot depend on a variable: state it as a constraint"
        } else if value.mentions == Mentions::Variables {
            "a constant cannot depend on a variable: use `let`"
        } else {
            "a constant cannot depend on a parameter: use `let`"
        };
        self.refuse(place, message)
    }

    pub(super) fn constant(&mut self, head: &'a Head, source: &'a Expr) -> Result<Item> {
        let item = self.item(source)?;
        self.restrict(&item, Mentions::Cancelled, source.place)?;
        if head.dimensions.is_empty() {
            return Ok(item);
        }
        let dimensions = self.dimensions(head, &item.shape(), [0, DATA])?;
        let mut numbers = self.entries(&item, &dimensions, source.place)?.into_iter().cloned();
        Ok(Item::build(&dimensions, &mut || numbers.next().unwrap_or(ZERO.into())))
    }
}
