//! Keeps an expression undefined wherever a part of it is, even one that its value ignores: an
//! argument that a function does not read, an unused `let` in a block, an entry that is not picked.

use super::graph::Id;
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use rustc_hash::FxHashSet;
use std::collections::{BTreeSet, VecDeque};

impl Lowerer<'_, '_> {
    /// Makes `result` undefined wherever any of `parts` is.
    pub(super) fn guard(&mut self, result: Item, parts: &[Item], place: Place) -> Result<Item> {
        let mut partial = BTreeSet::new();
        parts.iter().try_for_each(|part| self.collect_partial(part, &mut partial, place))?;
        if partial.is_empty() { Ok(result) } else { self.attach(result, &partial, place) }
    }

    /// Adds vertices that are all defined exactly where `item` is.
    fn collect_partial(&mut self, item: &Item, out: &mut BTreeSet<Id>, place: Place) -> Result<()> {
        if let Some(entries) = item.entries().filter(|_| !item.is_total(&self.out.graph)) {
            self.spend(entries.len(), place)?;
            return entries.iter().try_for_each(|entry| self.collect_partial(entry, out, place));
        }
        let graph = &self.out.graph;
        // A product or a power may have been merged into another, but its factors live on.
        for id in item.parts().iter().flat_map(Value::vertices).filter(|&id| !graph[id].total) {
            let bases = graph.powers(id).map(|(base, _)| base);
            out.extend(bases.filter(|&base| !graph[base].total));
        }
        Ok(())
    }

    /// Makes an item undefined wherever one of some vertices is.
    pub(super) fn attach(
        &mut self,
        item: Item,
        partial: &BTreeSet<Id>,
        place: Place,
    ) -> Result<Item> {
        self.map(&item, place, &mut |this, number| {
            let mut number = number.clone();
            let value = match &mut number {
                Item::Real(value) => value,
                Item::Complex(number) => &mut number.parts[0],
                Item::Array(_) => unreachable!("a map visits only numbers"),
            };
            for id in this.absent(value, partial.clone(), place)? {
                *value = this.out.graph.defined_with(std::mem::replace(value, Value::ZERO), id);
            }
            Ok(number)
        })
    }

    /// Those of `wanted` that do not occur in `value`. Usually all do, near the top.
    fn absent(
        &mut self,
        value: &Value,
        mut wanted: BTreeSet<Id>,
        place: Place,
    ) -> Result<BTreeSet<Id>> {
        self.spend(4 * wanted.len() + value.len(), place)?;
        let mut queue = value.vertices().collect::<VecDeque<_>>();
        let mut seen = FxHashSet::default();
        while let (Some(id), Some(&least)) = (queue.pop_front(), wanted.first()) {
            let entry = &self.out.graph[id];
            // Operands have smaller ids, so nothing wanted is below a vertex before `least`.
            if id >= least && !entry.total && seen.insert(id) {
                wanted.remove(&id);
                // A choice or an array may be defined where one of its operands is not.
                queue.extend(entry.operands.iter().filter(|_| !entry.vertex.is_logical()));
                self.spend(2 + entry.operands.len(), place)?;
            }
        }
        Ok(wanted)
    }
}
