//! Bounds vast cells by the sums that they are in, taken together.
//!
//! Propagation gets nothing from `x + y` and `x − y` on the whole plane, and a relaxation needs a box.

use crate::budget::Budget;
use crate::linear::{Slab, enclose};
use crate::region::{Refuted, Region};
use crate::tuning::contraction::polyhedral::{LARGEST, LONGEST_WAIT};
use icp_interval::{Interval, IntervalExt, Op, VAST, vast_sides};
use icp_program::{Network, Node, Sum, add_like_terms, distinct};

/// Bounds vast cells by the polyhedron that their sums define. A try in vain puts the next off for
/// twice as long.
#[derive(Clone)]
pub struct PolyhedralBound(Budget);

impl Default for PolyhedralBound {
    fn default() -> Self {
        Self(Budget::new(0.0, LONGEST_WAIT))
    }
}

impl PolyhedralBound {
    /// Makes the next try due, since a new bound may have closed the polyhedron.
    pub fn renew(&mut self) {
        self.0.has_paid();
    }

    /// Narrows the vast cells, given bounds on the sums, and returns whether any lost much. Every
    /// solution satisfies each sum's bounds, so it lies in the polyhedron and in its enclosure.
    pub fn contract(&mut self, region: &mut Region) -> Result<bool, Refuted> {
        if vast_sides(region.intervals()) < 2 || !self.0.backs_off() {
            return Ok(false);
        }
        let (network, cells) = (&region.instance.network, &region.cells);
        let slab = |cell: usize| slab_of(network, network.varying_sum(cell)?, cells[cell], cells);
        let slabs = Vec::from_iter((network.first_varying..network.cells).filter_map(slab));
        let columns = distinct(slabs.iter().flat_map(|slab| &slab.entries).map(|entry| entry.0));
        if slabs.len() < 2 || columns.len().saturating_pow(2).saturating_mul(slabs.len()) > LARGEST
        {
            return Ok(false);
        }
        let mut hull = Vec::from_iter(cells.iter().copied().map(without_vast_ends));
        enclose(slabs, &mut hull, &region.alarm);

        let mut gained = false;
        for cell in columns {
            let (before, after) = (region.cells[cell], region.cells[cell].intersection(hull[cell]));
            if after.is_empty() {
                self.0.has_paid();
                return Err(Refuted);
            }
            gained |= after.mag() < 0.5 * before.mag();
            region.cells[cell] = after;
        }
        region.forget_consistency();
        if gained {
            self.0.has_paid();
        }
        Ok(gained)
    }
}

/// Makes the ends that are far out infinite, since one of them would set the scale for all the others.
fn without_vast_ends(x: Interval) -> Interval {
    Interval::new(
        if x.lo() < -VAST * VAST { f64::NEG_INFINITY } else { x.lo() },
        if x.hi() > VAST * VAST { f64::INFINITY } else { x.hi() },
    )
}

/// A cell as a multiple of another, if it is one times a parameter, or else of itself.
fn as_multiple(network: &Network, cell: usize, cells: &[Interval]) -> (usize, Interval) {
    let is_factor =
        |input: u32| !network.varies(input as usize) && cells[input as usize].is_bounded();
    if let Some(Node::Term(term)) = network.varying_node(cell)
        && let [Op::Input(0), Op::Input(1), Op::Multiply(0, 1)] = term.shape.ops
        && let &[first, second] = term.inputs()
        && let Some(&[factor, other]) =
            [[first, second], [second, first]].iter().find(|pair| is_factor(pair[0]))
    {
        return (other as usize, cells[factor as usize]);
    }
    (cell, Interval::point(1.0))
}

/// What a sum with this `value` says of its vast cells, if anything.
fn slab_of(network: &Network, sum: &Sum, value: Interval, cells: &[Interval]) -> Option<Slab> {
    let (mut entries, mut range) = (Vec::new(), value - sum.constant);
    for addend in &sum.addends {
        let (cell, factor) = as_multiple(network, addend.cell as usize, cells);
        let coefficient = addend.coefficient() * factor;
        if network.varies(cell) && cells[cell].mag() > VAST {
            entries.push((cell, coefficient));
        } else {
            range -= addend.times(cells[addend.cell as usize]);
        }
    }
    add_like_terms(&mut entries);
    let range = without_vast_ends(range);
    let is_usable =
        range != Interval::ENTIRE && entries.iter().all(|(_, entry)| entry.is_bounded());
    (entries.len() > 1 && is_usable).then_some(Slab { entries, range })
}
