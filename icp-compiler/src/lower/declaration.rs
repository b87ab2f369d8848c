//! Lowers the declarations of variables, parameters and constants.

use super::algebra::{Mentions, Value};
use super::graph::Vertex;
use super::{Binding, Declared, Endpoint, Item, Lowerer, constant, lengths};
use crate::diagnostics::{Place, Reported, Result};
use crate::limits::{DATA, DECLARED, DIMENSIONS, NAMES};
use crate::syntax::ast::{Expr, Head, Range};

impl<'a> Lowerer<'a, '_> {
    /// The dimensions of an array that must fit in a `limit` of entries, of which some are `used`.
    fn dimensions(&mut self, head: &'a Head, used: usize, limit: usize) -> Result<Vec<usize>> {
        let (mut dimensions, mut entries) = (Vec::new(), 1_usize);
        for length in &head.dimensions {
            let Ok(count @ 1..) = usize::try_from(self.whole(length, "a length")?) else {
                return self.refuse(length.place, "an array needs a length of at least 1");
            };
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
        let dimensions = self.dimensions(head, first, DECLARED)?;
        let mut next = first;
        let item = Item::build(&dimensions, &mut || {
            let id = self.out.graph.insert(vertex(next));
            self.out.graph.entries[id.0].whole = head.integer;
            next += 1;
            self.out.graph.value(id)
        });
        self.bind(&head.name, Binding::Item(item));
        Ok(Declared { head, dimensions })
    }

    pub(super) fn parameter(&mut self, head: &'a Head) -> Result<()> {
        let declared = self.declare(head, self.out.parameter_count, Vertex::Parameter)?;
        self.out.parameter_count += declared.dimensions.iter().product::<usize>();
        self.out.parameters.push(declared);
        Ok(())
    }

    pub(super) fn variable(&mut self, head: &'a Head, domain: &'a Range) -> Result<()> {
        let first = self.out.bounds.len();
        let declared = self.declare(head, first, Vertex::Variable)?;
        let dimensions = declared.dimensions.clone();
        self.out.bounds.resize(first + dimensions.iter().product::<usize>(), [Endpoint::None; 2]);
        self.out.variables.push(declared);

        let [starts, ends] = [&domain.start, &domain.end].map(|bound| match bound {
            Some(bound) => self.entries(bound, &dimensions, Mentions::Parameters),
            None => Ok(Vec::new()),
        });
        let (starts, ends) = (starts?, ends?);
        for entry in 0..starts.len().max(ends.len()) {
            let pair = [starts.get(entry), ends.get(entry)];
            self.check_order(pair, head.integer, domain.place)?;
            self.out.bounds[first + entry] = pair.map(|bound| match bound {
                None => Endpoint::None,
                Some(value) if value.len() == 0 => Endpoint::Constant(value.constant),
                Some(value) => Endpoint::Vertex(self.out.graph.sum_vertex(value.clone())),
            });
        }
        Ok(())
    }

    /// One value for each entry of an array, none of which mentions more than `allowed`.
    fn entries(
        &mut self,
        source: &'a Expr,
        dimensions: &[usize],
        allowed: Mentions,
    ) -> Result<Vec<Value>> {
        let item = self.shared(source)?;
        self.restrict(&item, allowed, source.place)?;
        self.spend(dimensions.iter().product(), source.place)?;
        let mut values = Vec::new();
        if item.spread(dimensions, &mut values).is_none() {
            let lengths = lengths(dimensions);
            let message = if dimensions.is_empty() {
                "give one value here, not an array".to_owned()
            } else {
                format!("give one value here, or an array with the declared lengths, `{lengths}`")
            };
            return self.refuse(source.place, message);
        }
        Ok(values.into_iter().cloned().collect())
    }

    fn restrict(&mut self, item: &Item, allowed: Mentions, place: Place) -> Result<()> {
        self.spend(1, place)?;
        let message = match item {
            Item::Array { entries, .. } => {
                return entries.iter().try_for_each(|entry| self.restrict(entry, allowed, place));
            }
            Item::Scalar(value) if value.mentions <= allowed => return Ok(()),
            Item::Scalar(value) if value.vertices().any(|id| self.out.graph[id].logical) => {
                "this cannot depend on a choice that is made at run time: use `let` or a constraint"
            }
            _ if allowed == Mentions::Parameters => {
                "a bound cannot depend on a variable: state it as a constraint"
            }
            Item::Scalar(value) if value.mentions == Mentions::Variables => {
                "a constant cannot depend on a variable: use `let`"
            }
            Item::Scalar(_) => "a constant cannot depend on a parameter: use `let`",
        };
        self.refuse(place, message)
    }

    pub(super) fn constant(&mut self, head: &'a Head, source: &'a Expr) -> Result<Item> {
        if head.dimensions.is_empty() {
            let item = self.item(source)?;
            self.restrict(&item, Mentions::Constants, source.place)?;
            return Ok(item);
        }
        let dimensions = self.dimensions(head, 0, DATA)?;
        let mut values = self.entries(source, &dimensions, Mentions::Constants)?.into_iter();
        Ok(Item::build(&dimensions, &mut || {
            values.next().unwrap_or(Value::constant(constant::ZERO))
        }))
    }
}
