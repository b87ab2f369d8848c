//! What a box hands down to its parts.

use super::probing::Probed;
use super::{Outer, Row};
use crate::bound::Block;
use icp_interval::Interval;
use icp_program::VecExt;
use std::sync::Arc;

/// What was proved of a box, and so holds in its parts.
pub struct Inheritance {
    block: Arc<Block>,
    /// The intervals of the variables and the level, and then those of the other operands.
    bounds: Vec<Interval>,
    cuts: Vec<Arc<Row>>,
    probed: Arc<Probed>,
}

impl Inheritance {
    /// The box that it is of, with the level.
    pub fn variables(&self) -> &[Interval] {
        &self.bounds[..=self.block.level()]
    }

    /// About how many intervals would take as much memory. Most cuts are shared with other boxes.
    pub fn size(&self) -> usize {
        self.bounds.len() + self.cuts.len() * size_of::<Row>() / size_of::<Interval>()
    }
}

impl Outer {
    /// The cells whose intervals an inheritance keeps.
    fn kept(&self) -> impl Iterator<Item = usize> {
        let variables = self.network.variables;
        (0..variables).chain(self.operands.iter().copied().filter(move |&cell| cell >= variables))
    }

    /// What the parts of the box may take over, with the cuts whose names are wanted.
    pub fn inheritance(&self, is_wanted: &dyn Fn(usize) -> bool) -> Inheritance {
        let cuts = self.rows[self.first_cut()..].iter().filter(|row| is_wanted(row.name));
        Inheritance {
            block: Arc::clone(&self.block),
            bounds: self.kept().map(|cell| self.flat.cells[cell]).collect(),
            cuts: cuts.cloned().collect(),
            probed: Arc::clone(&self.probed),
        }
    }

    /// Forgets all that was known. If the inheritance is of a box which holds the one in `cells`, it takes over its
    /// cuts, and narrows the cells to its bounds. Every solution of the part is one of that box, so none is lost.
    pub(super) fn inherit(&mut self, inheritance: Option<&Inheritance>, cells: &mut [Interval]) {
        let inheritance = inheritance.filter(|own| {
            Arc::ptr_eq(&own.block, &self.block)
                && cells.iter().zip(own.variables()).all(|(x, &wider)| x.is_subset(wider))
        });
        for (cell, &known) in self.kept().zip(inheritance.iter().flat_map(|own| &own.bounds)) {
            cells[cell] = cells[cell].intersection(known);
        }
        self.rows.assign(inheritance.iter().flat_map(|own| own.cuts.iter().cloned()));
        self.probed = inheritance.map(|own| Arc::clone(&own.probed)).unwrap_or_default();
    }
}
