//! Lowers `let`, assignments and blocks. An assignment only changes what a name stands for, so a
//! recurrence is written out, with each step a part of the graph.

use super::clause::ClauseId;
use super::value::Value;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{self, Assignment, Expr, Operator, Statement};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A value for each of some symbols.
pub(super) type Changes = BTreeMap<usize, Item>;

/// What assignments must know of the statements around them.
#[derive(Default)]
pub(super) struct Flow {
    /// For each open branch that is chosen at run time, what it has overwritten of outer names.
    branches: Vec<Changes>,
    /// How many such branches were open at each `let mut`.
    depths: FxHashMap<usize, usize>,
    /// How many were open at the innermost block that gives a value, and the values named in it so far.
    block: Option<(usize, Vec<Item>)>,
}

impl Flow {
    /// Makes a value part of the block at hand, unless it is in a branch that may not be taken.
    fn note(&mut self, item: &Item) {
        if let Some((depth, parts)) = &mut self.block
            && *depth == self.branches.len()
        {
            parts.push(item.clone());
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn value_block(&mut self, steps: &'a [Statement], value: &'a Expr) -> Result<Item> {
        let outer = self.flow.block.replace((self.flow.branches.len(), Vec::new()));
        let result = self.block(steps).and_then(|()| self.item(value));
        let (_, parts) = std::mem::replace(&mut self.flow.block, outer).unwrap_or_default();
        self.guard(result?, &parts, value.place)
    }

    pub(super) fn name_value(&mut self, binding: &'a ast::Binding) -> Result<()> {
        let item = self.shared(&binding.value).inspect(|item| self.flow.note(item));
        if let Some(symbol) = binding.name.symbol().filter(|_| binding.mutable) {
            self.flow.depths.insert(symbol, self.flow.branches.len());
        }
        self.bind_item(&binding.name, item)
    }

    pub(super) fn assign(&mut self, assignment: &'a Assignment) -> Result<()> {
        let Assignment { name, indices, operator, value, .. } = assignment;
        let symbol = name.symbol().ok_or(Reported)?;
        let (mut old, mut path) = (self.named(name)?, Vec::new());
        for index in indices {
            let at = self.scalar(index)?;
            path.push(self.position(&old, &at, index.place)?);
            old = old.entries().ok_or(Reported)?[path[path.len() - 1]].clone();
        }
        let (place, given) = (name.place.to(value.place), self.item(value)?);
        let new = match operator {
            None => given,
            Some(Operator::Add) => self.total(&[&old, &given], place)?,
            Some(Operator::Subtract) => self.minus(&old, given, place)?,
            Some(Operator::Multiply) => self.multiply(&old, &given, place)?,
            Some(_) => self.divide(&old, &given, place)?,
        };
        if !path.is_empty() && new.shape() != old.shape() {
            let message = format!("cannot replace {} by {}", old.describe(), new.describe());
            return self.refuse(place, message);
        }
        let new = match (old, new) {
            (Item::Real(old), Item::Real(new)) => Item::Real(self.out.graph.next_step(&old, new)),
            (_, new) => new,
        };
        let new = self.share(new);
        self.overwrite(symbol, &path, new, place)
    }

    /// Replaces the entry of a name's value that `path` leads to.
    fn overwrite(&mut self, symbol: usize, path: &[usize], new: Item, place: Place) -> Result<()> {
        self.flow.note(&new);
        let Binding::Item(whole) = &mut self.bindings[symbol] else {
            return Err(Reported);
        };
        let is_outer = self.flow.depths.get(&symbol) < Some(&self.flow.branches.len());
        if let Some(overwritten) = self.flow.branches.last_mut().filter(|_| is_outer) {
            overwritten.entry(symbol).or_insert_with(|| whole.clone());
        }
        let (mut target, mut copied) = (whole, 0);
        for &at in path {
            let Item::Array(array) = target else { unreachable!("each index has been checked") };
            copied += if Rc::strong_count(array) > 1 { array.entries.len() } else { 0 };
            let array = Rc::make_mut(array);
            array.factors.clear();
            array.total &= new.is_total(&self.out.graph);
            target = &mut array.entries[at];
        }
        *target = new;
        self.spend(copied, place)
    }

    /// Lowers a branch that is chosen at run time. Returns its clause and the values that it gives
    /// to outer names, which meanwhile keep their old ones.
    pub(super) fn tentative(&mut self, body: &'a [Statement]) -> Result<(ClauseId, Changes)> {
        self.flow.branches.push(Changes::new());
        let clause = self.enclose(body);
        let mut changes = self.flow.branches.pop().unwrap_or_default();
        for (&symbol, item) in &mut changes {
            if let Binding::Item(current) = &mut self.bindings[symbol] {
                std::mem::swap(current, item);
            }
        }
        Ok((clause?, changes))
    }

    /// Gives each name its value from the first case whose condition holds, or from `otherwise`.
    pub(super) fn merge(
        &mut self,
        cases: &[(ClauseId, Changes)],
        otherwise: &Changes,
        place: Place,
    ) -> Result<()> {
        let all = cases.iter().map(|(_, changes)| changes).chain([otherwise]);
        for symbol in BTreeSet::from_iter(all.flat_map(Changes::keys)) {
            let Binding::Item(old) = self.bindings[*symbol].clone() else { continue };
            let mut merged = otherwise.get(symbol).unwrap_or(&old).clone();
            for (condition, changes) in cases.iter().rev() {
                let items = [changes.get(symbol).unwrap_or(&old), &merged];
                // An entry that no branch assigns stays as it is, and so may stay a constant.
                merged = self.entrywise(&items, place, &|graph, values| match values {
                    [first, second] if first.is_same(second) => Value::clone(first),
                    _ => graph.choice(*condition, [values[0].clone(), values[1].clone()]),
                })?;
            }
            self.overwrite(*symbol, &[], merged, place)?;
        }
        Ok(())
    }
}
