//! Probing: propagates each value of a variable that has two, and keeps what follows.

use super::{Outer, Row, at_least};
use crate::bound::convexity::{curve, varying_operand};
use crate::region::{Refuted, Region};
use crate::tuning::outer::{LEAST_IMPLIED, SWITCHED_OFF};
use icp_interval::{Interval, IntervalExt};
use std::sync::Arc;

/// What probing has found in a box.
#[derive(Clone, Default)]
pub(super) struct Probed {
    /// Rows that are left out until a point breaks them.
    pub(super) rows: Vec<Row>,
    pub(super) switches: Vec<Switch>,
}

/// A variable with two values, at one of which a curve's operand has hardly any room.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    variable: usize,
    off: f64,
    /// What takes the variable from there to its other value: 1 or −1.
    step: f64,
    cell: usize,
    /// The operand and the cell, when it is off.
    at_rest: [Interval; 2],
}

impl Outer {
    /// Narrows the box to the hull of what is left with each value of an integer variable, if it has just two.
    /// Every solution has one of them.
    pub fn probe(&mut self, region: &mut Region, variable: usize) -> Result<(), Refuted> {
        region.check(self.stamp);
        let x = self.bounds()[variable];
        if !self.network.integer[variable] || x != x.integers() || x.wid() != 1.0 {
            return Ok(());
        }
        let cases = [x.lo(), x.hi()].map(|value| {
            let mut cells = self.flat.cells.clone();
            cells[variable] = value.into();
            self.propagation.wake(&self.network, variable);
            self.propagation.run(&self.network, &mut cells).map(|()| cells)
        });
        self.work += 2 * self.network.cells as u64;
        self.flat.cells = match cases {
            [Ok(low), Ok(high)] => {
                self.note_implications(variable, [&low, &high]);
                low.iter().zip(high).map(|(low, high)| low.hull(high)).collect()
            }
            [low, high] => low.or(high)?,
        };
        region.narrow_all(self.flat.intervals())
    }

    /// `cases` has the cells at each value of the variable.
    fn note_implications(&mut self, variable: usize, cases: [&[Interval]; 2]) {
        let mut known = std::mem::take(&mut self.probed);
        let Probed { rows, switches } = Arc::make_mut(&mut known);
        let differ = (0..self.network.cells)
            .filter(|&cell| cases[0][cell] != cases[1][cell] && cell != variable);
        for cell in differ {
            let has_room = rows.len() + switches.len() < self.network.cost as usize;
            if cell < self.network.variables {
                rows.extend(
                    self.lines(variable, cell, cases.map(|own| own[cell])).filter(|_| has_room),
                );
            } else if let &[op] = self.network.node(cell).ops()
                && let Some(operand) = varying_operand(&self.network, op)
                && let widths = cases.map(|own| own[operand].span())
                && let Some(side) =
                    (0..2).find(|&side| widths[side] < SWITCHED_OFF * widths[1 - side].min(1.0))
            {
                let (off, at_rest) =
                    (cases[side][variable].hi(), [operand, cell].map(|own| cases[side][own]));
                let step = [1.0, -1.0][side];
                switches.extend(has_room.then_some(Switch { variable, off, step, cell, at_rest }));
            }
        }
        self.probed = known;
    }

    /// The bounds of a column as linear functions of a variable, at whose two values it lies in these `ranges`.
    fn lines(
        &self,
        variable: usize,
        column: usize,
        ranges: [Interval; 2],
    ) -> impl Iterator<Item = Row> {
        let (x, width) = (self.bounds()[variable], ranges[0].hull(ranges[1]).span());
        [1.0, -1.0].into_iter().filter_map(move |sign: f64| {
            let [low, high] = ranges.map(|own| if sign > 0.0 { own.lo() } else { -own.hi() });
            let rise = Some(high - low).filter(|rise| rise.is_finite())?;
            (rise.abs() > LEAST_IMPLIED * width.min(low.abs().max(high.abs()))).then_some(())?;
            let offset = |end: f64, at: f64| Interval::point(end) - Interval::point(rise) * at;
            let least = offset(low, x.lo()).hull(offset(high, x.hi()));
            self.row(&[(column, sign.into()), (variable, (-rise).into())], at_least(least))
        })
    }

    /// The perspective cut of Frangioni and Gentile for a point at which a switch is partly on. It is a line
    /// that supports the curve while the switch is on, and passes through the resting point while it is off.
    pub(super) fn perspective(&self, switch: &Switch, point: &[f64]) -> Option<Row> {
        let &Switch { variable, off, step, cell, at_rest: [rest, value] } = switch;
        let share = Some((point[variable] - off) * step)
            .filter(|share| (SWITCHED_OFF..1.0).contains(share))?;
        let curve = curve(&self.network, self.network.op(cell), self.bounds())?;
        let (slope, offset) =
            self.line(cell, &curve, rest.mid() + (point[curve.operand] - rest.mid()) / share)?;
        let resting = Some(value - slope * rest).filter(|own| own.is_bounded())?;
        let rise = Interval::point(step * (offset.mid() - resting.mid()));
        let offset = (resting - rise * off).hull(offset - rise * (Interval::point(off) + step));
        let terms = [(cell, Interval::ONE), (curve.operand, -slope), (variable, -rise)];
        self.row(&terms, curve.beyond(offset))
    }
}
