//! Equations between products, which tie their envelopes together.
//!
//! A linear equation times a cell is one, as in the reformulation-linearisation technique of Sherali and
//! Adams. So is a product with a sum of sines and cosines, once it is multiplied out. Every cell is defined
//! at a solution, so the solutions stay the same.

use crate::bound::completion::factors;
use crate::tuning::outer::{LEAST_KNOWN_PRODUCTS, MOST_PRODUCT_GROWTH};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::{
    Builder, Instance, Linear, Program, Relation, Sum, add_like_terms, is_coefficient,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The flat program with those equations added.
pub(super) fn with_products(flat: &Arc<Instance>) -> Arc<Instance> {
    let network = &*flat.network;
    let (known, mut partners) = (cells_of_products(network), vec![Vec::new(); network.cells]);
    known.keys().for_each(|&[a, b]| partners[a].push(b));
    let (builder, constraints) =
        (Builder::with_cells(network, network.cells), network.constraints.clone());
    let mut writer = Products { flat: network, builder, known, partners, constraints };
    for ([a, b], cell) in products(network).filter(|([a, b], _)| a != b) {
        writer.multiply_out(cell, a, b).or_else(|| writer.multiply_out(cell, b, a));
    }
    let mut room = (MOST_PRODUCT_GROWTH * network.cost) as usize;
    let cells = network.equations.iter().map(|&equation| network.constraints[equation].cell);
    for sum in cells.filter_map(|cell| network.varying_sum(cell)) {
        writer.multiply(sum, &mut room);
    }
    let Products { builder, constraints, .. } = writer;
    if constraints.len() == network.constraints.len() {
        return Arc::clone(flat);
    }
    flat.on_program(builder.finish_unbounded(constraints))
}

/// The factors and the cell of each product and square.
pub(super) fn products(flat: &Program) -> impl Iterator<Item = ([usize; 2], usize)> {
    (flat.first_varying..flat.cells).filter_map(|cell| Some((factors(flat, cell)?, cell)))
}

/// The cell of each product and square, by its factors in either order.
pub(super) fn cells_of_products(flat: &Program) -> FxHashMap<[usize; 2], usize> {
    products(flat).flat_map(|([a, b], cell)| [([a, b], cell), ([b, a], cell)]).collect()
}

struct Products<'a> {
    flat: &'a Program,
    builder: Builder<'a>,
    known: FxHashMap<[usize; 2], usize>,
    /// For each cell, those that it has a product with.
    partners: Vec<Vec<usize>>,
    constraints: Vec<Constraint>,
}

impl Products<'_> {
    /// Adds the equation that some addends sum to zero.
    fn equate(&mut self, mut addends: Vec<(u32, Interval)>) {
        add_like_terms(&mut addends);
        addends.retain(|own| own.1 != Interval::ZERO);
        if !addends.is_empty() && addends.iter().all(|own| is_coefficient(own.1)) {
            let cell = self.builder.row(Linear { constant: Interval::ZERO, addends });
            self.constraints.push(Constraint { cell, relation: Relation::Equal });
        }
    }

    /// Multiplies an equation by each cell with which most of its addends have a product already.
    fn multiply(&mut self, sum: &Sum, room: &mut usize) {
        let partners = sum.addends.iter().flat_map(|own| &self.partners[own.cell as usize]);
        let (mut counts, length) =
            (Vec::from_iter(partners.map(|&cell| (cell, 1))), sum.addends.len());
        add_like_terms(&mut counts);
        counts.retain(|&(_, count)| {
            count >= 2 && f64::from(count) >= LEAST_KNOWN_PRODUCTS * length as f64
        });
        for (factor, _) in counts {
            let Some(left) = room.checked_sub(length) else { return };
            *room = left;
            let mut addends = vec![(factor as u32, sum.constant)];
            for addend in &sum.addends {
                let product = self.known.get(&[factor, addend.cell as usize]);
                let product = product.map_or_else(
                    || self.builder.product(factor as u32, addend.cell),
                    |&cell| cell as u32,
                );
                addends.push((product, addend.coefficient()));
            }
            self.equate(addends);
        }
    }

    /// Equates the product in a `cell` to the products of its `radius` with each sine and cosine of its other
    /// factor, if that is a sum of such. Angles that differ only in sign then share their products.
    fn multiply_out(&mut self, cell: usize, radius: usize, other: usize) -> Option<()> {
        let (flat, sum) = (self.flat, Linear::of_cell(self.flat, other));
        let wave = |&(cell, factor): &(u32, Interval)| match flat.varying_op(cell as usize)? {
            Op::Unary(function @ (Unary::Sin | Unary::Cos), angle) => {
                Some((cell, function, Linear::of_cell(flat, angle), factor))
            }
            _ => None,
        };
        let mut addends = vec![(cell as u32, -Interval::ONE), (radius as u32, sum.constant)];
        for (written, function, mut angle, factor) in
            sum.addends.iter().map(wave).collect::<Option<Vec<_>>>()?
        {
            let is_negative = angle.addends.iter().min_by_key(|own| own.0)?.1.hi() < 0.0;
            let signed = |x: Interval| if is_negative { Interval::ZERO - x } else { x };
            angle.constant = signed(angle.constant);
            angle.addends.iter_mut().for_each(|own| own.1 = signed(own.1));
            let angle = self.builder.sum(angle);
            let own = self.builder.op(Op::Unary(function, angle as usize));
            let parity = |x: Interval| if function == Unary::Sin { signed(x) } else { x };
            self.equate(vec![(written, -Interval::ONE), (own, parity(Interval::ONE))]);
            addends.push((self.builder.product(radius as u32, own), parity(factor)));
        }
        self.equate(addends);
        Some(())
    }
}
