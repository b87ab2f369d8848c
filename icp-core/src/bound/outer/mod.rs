//! An outer approximation of a block by a sparse polyhedron, with a column for each curved operation.
//!
//! The runtime solves its linear programs in floats, and hands back points and multipliers. Those only
//! choose which rows are added and how rows are combined, so any give a true result.

mod certificate;
mod cones;
mod envelope;
mod inheritance;
mod integers;
mod probing;
mod products;
mod propagation;
mod rounding;
mod separation;
#[cfg(test)]
mod tests;

pub use inheritance::Inheritance;

use super::Block;
use crate::region::{Consistency, Refuted, Region, Stamp};
use crate::tuning::outer::LONGEST_INLINED;
use icp_interval::{Interval, IntervalExt};
use icp_program::{Linear, Network, Node, add_like_terms, distinct, times};
use probing::Probed;
use propagation::Propagation;
use std::sync::Arc;

/// At each solution in the box, some reals in the entries make a sum of the columns that lies in `range`.
#[derive(Clone)]
pub struct Row {
    /// A number that a row shares with those that stand for it in the parts of the box, so that a basis carries
    /// over. Rows are listed in ascending order of it.
    pub name: usize,
    /// The columns ascend. A column is a cell of the flat program.
    pub entries: Vec<(usize, Interval)>,
    pub range: Interval,
}

impl Row {
    /// The value of its sum at a point, in floats.
    pub fn activity(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, entry)| entry.hi() * point[column]).sum()
    }
}

/// Each cell has this many names for its rows. Cuts have the names after all those.
const SLOTS: usize = 4;

/// The polyhedron of one box.
pub struct Outer {
    block: Arc<Block>,
    /// The box, with every cell of the flat program.
    flat: Region,
    /// The flat program, held apart from the box so that each can be borrowed alone.
    network: Arc<Network>,
    propagation: Propagation,
    /// Each cell that has no column, as a sum of columns.
    inlined: Vec<Option<Linear>>,
    /// The cells that curved operations read.
    operands: Vec<usize>,
    cones: Vec<cones::Cone>,
    /// The row of each sum that is a constraint or has a column. It holds on any box.
    sums: Vec<Arc<Row>>,
    /// The rows of the sums and of the envelopes, and then the cuts.
    rows: Vec<Arc<Row>>,
    probed: Arc<Probed>,
    stamp: Stamp,
    /// A rough count of the operations so far, beside those of propagation.
    work: u64,
}

impl Outer {
    /// Returns `None` if the block has no flat program.
    pub fn new(block: &Arc<Block>) -> Option<Self> {
        let instance = products::with_products(&block.flat()?.instance);
        let network = Arc::clone(&instance.network);
        let ops = network.varying().iter().flat_map(Node::ops);
        let operands = distinct(ops.flat_map(|op| op.operands()).filter(|&at| network.varies(at)));
        let mut this = Self {
            block: Arc::clone(block),
            flat: Region::new(&instance, 0.0, &block.goal.alarm),
            propagation: Propagation::new(&network, integers::whole_cells(&instance)),
            inlined: vec![None; network.variables],
            cones: cones::find(&network),
            network,
            operands,
            sums: Vec::new(),
            rows: Vec::new(),
            probed: Arc::default(),
            stamp: Stamp::default(),
            work: 0,
        };
        this.inlined.extend(instance.fixed().iter().map(|&own| Some(Linear::constant(own))));
        this.write_sums(&instance.cells_on(&[]));
        Some(this)
    }

    /// A short sum is written out wherever it is read, and a long one gets a column.
    fn write_sums(&mut self, targets: &[Interval]) {
        let network = Arc::clone(&self.network);
        for (cell, node) in (network.first_varying..).zip(network.varying()) {
            let (mut linear, mut row) = (None, None);
            if let Node::Sum(sum) = node {
                let terms = sum.addends.iter().map(|own| (own.cell as usize, own.coefficient()));
                let mut own = self.expand(terms, sum.constant);
                let readers = network.readers()[cell].iter().map(|own| own.1.count_ones());
                let is_copied =
                    readers.sum::<u32>() > 1 || self.operands.binary_search(&cell).is_ok();
                if is_copied && own.addends.len() > LONGEST_INLINED {
                    own.addends.push((cell as u32, -Interval::ONE));
                    row = Some(row_of(&own, Interval::ZERO));
                } else {
                    row = (targets[cell] != Interval::ENTIRE).then(|| row_of(&own, targets[cell]));
                    linear = Some(own).filter(|_| !network.readers()[cell].is_empty());
                }
            }
            self.sums.extend(row.map(|row| Arc::new(Row { name: SLOTS * cell, ..row })));
            self.inlined.push(linear);
        }
    }

    /// Writes a constant plus multiples of cells in the columns.
    fn expand(&self, terms: impl Iterator<Item = (usize, Interval)>, constant: Interval) -> Linear {
        let mut sum = Linear::constant(constant);
        for (cell, factor) in terms.filter(|&(_, factor)| factor != Interval::ZERO) {
            let Some(own) = &self.inlined[cell] else {
                sum.addends.push((cell as u32, factor));
                continue;
            };
            sum.constant += times(factor, own.constant);
            sum.addends.extend(own.addends.iter().map(|&(column, by)| (column, times(factor, by))));
        }
        add_like_terms(&mut sum.addends);
        sum
    }

    /// The row which says that a sum of multiples of cells lies in `range`, unless that says nothing.
    fn row(&self, terms: &[(usize, Interval)], range: Interval) -> Option<Row> {
        let row = row_of(&self.expand(terms.iter().copied(), Interval::ZERO), range);
        let is_finite = terms.iter().chain(&row.entries).all(|(_, entry)| entry.is_bounded());
        (is_finite && !row.range.is_empty() && row.range != Interval::ENTIRE).then_some(row)
    }

    pub fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }

    /// The interval of each cell. Those of the variables and the level come first.
    pub fn bounds(&self) -> &[Interval] {
        &self.flat.cells
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The columns whose bounds shape the envelopes of some cells.
    pub fn shaping(&self, cells: &[usize]) -> Vec<usize> {
        let operands = cells.iter().flat_map(|&cell| self.network.node(cell).inputs());
        let sum = self.expand(operands.map(|cell| (cell, Interval::UNIT)), Interval::ZERO);
        sum.addends.iter().map(|own| own.0 as usize).collect()
    }

    pub fn is_whole(&self, column: usize) -> bool {
        self.propagation.whole[column]
    }

    pub fn work(&self) -> u64 {
        self.work + self.propagation.work
    }

    /// The position of the first cut among the rows.
    pub fn first_cut(&self) -> usize {
        self.rows.partition_point(|row| row.name < SLOTS * self.network.cells)
    }

    /// Turns to the region's box and narrows it. The inheritance is ignored unless it is of a box that holds this one.
    pub fn load(
        &mut self,
        region: &mut Region,
        inheritance: Option<&Inheritance>,
    ) -> Result<(), Refuted> {
        let mut cells = self.flat.instance.cells_on(region.intervals());
        self.inherit(inheritance, &mut cells);
        cells.iter().all(|cell| !cell.is_empty()).then_some(()).ok_or(Refuted)?;
        cells[self.block.level()] = Interval::ENTIRE;
        self.flat.load(cells, Consistency::Unknown);
        self.stamp = region.stamp;
        self.refresh(region)
    }

    /// Gives up the points of the region that have a variable outside `half`. It is for searches that only guess,
    /// and so makes a region of another box.
    pub fn restrict(
        &mut self,
        region: &mut Region,
        variable: usize,
        half: Interval,
    ) -> Result<(), Refuted> {
        region.check(self.stamp);
        let (mut cells, _) = region.unload();
        cells[variable] = cells[variable].intersection(half);
        region.load(cells, Consistency::Unknown);
        self.stamp = region.stamp;
        self.follow(region)
    }

    /// Propagates what the region has lost since the last step. Every solution satisfies the flat program, so none
    /// is lost. The rows stay as they are, since they hold in any part of the box.
    fn follow(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check(self.stamp);
        for (variable, &x) in region.intervals().iter().enumerate() {
            // A linear program whose minimum lay on the level's own bound would have no multipliers.
            let x = if variable == self.block.level() { at_most(x) } else { x };
            if !self.bounds()[variable].is_subset(x) {
                self.flat.narrow(variable, x)?;
                self.propagation.wake(&self.network, variable);
            }
        }
        self.flat.check_constants()?;
        self.flat.round_integers()?;
        self.propagation.run(&self.network, &mut self.flat.cells)?;
        region.narrow_all(self.flat.intervals())
    }

    /// Propagates everything, and writes the rows for the new bounds. The cuts stay.
    pub fn refresh(&mut self, region: &mut Region) -> Result<(), Refuted> {
        self.propagation.wake_all(&self.network);
        self.follow(region)?;
        let cuts = self.rows.split_off(self.first_cut());
        self.rows.clear();
        let mut sums = self.sums.iter().peekable();
        for cell in self.network.first_varying..self.network.cells {
            match sums.next_if(|row| row.name == SLOTS * cell) {
                Some(row) => self.rows.push(self.tightened(row).map_or(Arc::clone(row), Arc::new)),
                None => {
                    for (name, row) in (SLOTS * cell..).zip(self.envelope(cell)) {
                        self.rows.extend(row.map(|row| Arc::new(Row { name, ..row })));
                    }
                }
            }
        }
        self.rows.extend(cuts);
        self.work += 3 * self.network.cost;
        Ok(())
    }

    /// Adds a row that holds on the box.
    fn add_cut(&mut self, cut: Row) {
        let name = self.rows.last().map_or(0, |last| last.name + 1).max(SLOTS * self.network.cells);
        self.work += 4 * cut.entries.len() as u64;
        self.rows.push(Arc::new(Row { name, ..self.tightened(&cut).unwrap_or(cut) }));
    }

    /// Forgets the cuts whose names are not wanted.
    pub fn retain_cuts(&mut self, is_wanted: &dyn Fn(usize) -> bool) {
        self.rows.retain(|row| row.name < SLOTS * self.network.cells || is_wanted(row.name));
    }

    /// Keeps the cuts for any later point that breaks them, in this box or its parts.
    pub fn pool_cuts(&mut self) {
        let cuts = self.rows[self.first_cut()..].iter().map(|row| Row::clone(row));
        Arc::make_mut(&mut self.probed).rows.extend(cuts);
    }
}

fn row_of(sum: &Linear, range: Interval) -> Row {
    let entries = sum.addends.iter().filter(|own| own.1 != Interval::ZERO);
    let entries = entries.map(|&(column, entry)| (column as usize, entry)).collect();
    Row { name: 0, entries, range: range - sum.constant }
}

fn at_least(bound: Interval) -> Interval {
    Interval::new(bound.lo(), f64::INFINITY)
}

fn at_most(bound: Interval) -> Interval {
    -at_least(-bound)
}
