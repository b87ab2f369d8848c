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
    Bound, Builder, Instance, Linear, Node, Program, Relation, Sum, VecExt, is_coefficient,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The flat program with those equations added.
pub(super) fn with_products(flat: &Arc<Instance>) -> Arc<Instance> {
    let network = &*flat.network;
    let mut products = Products {
        flat: network,
        builder: Builder::with_cells(network, network.cells),
        known: FxHashMap::default(),
        partners: vec![Vec::new(); network.cells],
        constraints: network.constraints.clone(),
    };
    let pairs = (network.first_varying..network.cells)
        .filter_map(|cell| Some((cell, factors(network, cell)?)));
    for (cell, [a, b]) in pairs.clone().flat_map(|(cell, [a, b])| [(cell, [a, b]), (cell, [b, a])])
    {
        if products.known.insert([a, b], cell as u32).is_none() {
            products.partners[a].push(b);
        }
    }
    for (cell, [a, b]) in pairs.filter(|(_, [a, b])| a != b) {
        products.multiply_out(cell, a, b).or_else(|| products.multiply_out(cell, b, a));
    }
    let mut room = (MOST_PRODUCT_GROWTH * network.cost) as usize;
    for &equation in &network.equations {
        sum_at(network, network.constraints[equation].cell)
            .into_iter()
            .for_each(|sum| products.multiply(sum, &mut room));
    }
    let Products { builder, constraints, .. } = products;
    if constraints.len() == network.constraints.len() {
        return Arc::clone(flat);
    }
    let variables = builder.same_variables(&|_| Bound::None);
    flat.on_program(builder.finish(&variables, constraints, None))
}

/// The sum in a cell, if that is one and varies.
pub(super) fn sum_at(flat: &Program, cell: usize) -> Option<&Sum> {
    match (cell >= flat.first_varying).then(|| flat.node(cell))? {
        Node::Sum(sum) => Some(sum),
        _ => None,
    }
}

struct Products<'a> {
    flat: &'a Program,
    builder: Builder<'a>,
    /// The cell of each product in the source, with its factors in both orders.
    known: FxHashMap<[usize; 2], u32>,
    /// For each cell, those that it has a product with.
    partners: Vec<Vec<usize>>,
    constraints: Vec<Constraint>,
}

impl Products<'_> {
    /// Adds the equation that some addends sum to zero.
    fn equate(&mut self, mut addends: Vec<(u32, Interval)>) {
        addends.gather(|a, b| a.0.cmp(&b.0), |kept, like| kept.1 += like.1);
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
        counts.gather(|a, b| a.0.cmp(&b.0), |kept, like| kept.1 += like.1);
        counts.retain(|&(_, count)| {
            count >= 2 && f64::from(count) >= LEAST_KNOWN_PRODUCTS * length as f64
        });
        for (factor, _) in counts {
            let Some(left) = room.checked_sub(length) else { return };
            *room = left;
            let mut addends = vec![(factor as u32, sum.constant)];
            for addend in &sum.addends {
                let product = self.known.get(&[factor, addend.cell as usize]).copied();
                let product =
                    product.unwrap_or_else(|| self.builder.product(factor as u32, addend.cell));
                addends.push((product, addend.coefficient()));
            }
            self.equate(addends);
        }
    }

    /// Equates the product in a `cell` to the products of its `radius` with each sine and cosine of its other
    /// factor, if that is a sum of such. Angles that differ only in sign then share their products.
    fn multiply_out(&mut self, cell: usize, radius: usize, other: usize) -> Option<()> {
        let flat = self.flat;
        let linear = |cell| {
            sum_at(flat, cell).map_or(Linear::multiple(cell as u32, Interval::ONE), Linear::of_sum)
        };
        let sum = linear(other);
        let wave = |&(cell, factor): &(u32, Interval)| match (cell as usize >= flat.first_varying)
            .then(|| flat.node(cell as usize))?
        {
            &Node::Op(Op::Unary(function @ (Unary::Sin | Unary::Cos), angle)) => {
                Some((cell, function, linear(angle), factor))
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
