//! Keeps an expression undefined wherever a part of it is, even one that its value ignores: an
//! argument that a function does not read, an unused `let` in a block, an entry that is not picked.

use super::algebra::Value;
use super::graph::Id;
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
        let value = match item {
            Item::Scalar(value) => value,
            Item::Array { total: true, .. } => return Ok(()),
            Item::Array { entries, .. } => {
                self.spend(entries.len(), place)?;
                return entries
                    .iter()
                    .try_for_each(|entry| self.collect_partial(entry, out, place));
            }
        };
        let graph = &self.out.graph;
        // A product or a power may have been merged into another, but its factors live on.
        for id in value.vertices().filter(|&id| !graph[id].total) {
            let bases = graph.powers(id).map(|(base, _)| base);
            out.extend(bases.filter(|&base| !graph[base].total));
        }
        Ok(())
    }

    fn attach(&mut self, item: Item, partial: &BTreeSet<Id>, place: Place) -> Result<Item> {
        match item {
            Item::Scalar(value) => {
                let absent = self.absent(&value, partial.clone(), place)?.into_iter();
                Ok(Item::Scalar(absent.fold(value, |value, id| self.out.graph.require(value, id))))
            }
            Item::Array { entries, .. } => {
                self.spend(entries.len(), place)?;
                let entries = entries.iter().map(|entry| {
                    self.attach(entry.clone(), partial, place).map(|entry| self.share(entry))
                });
                Ok(Item::array(entries.collect::<Result<_>>()?, &self.out.graph))
            }
        }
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
