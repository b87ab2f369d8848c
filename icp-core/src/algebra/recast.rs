//! A second network for the same solutions, in forms that suit interval arithmetic better.
//!
//! Neither form is always the tighter: a factored sum hides its monomials from a linear relaxation,
//! and a completed square blurs a root near zero. So this one only ever contracts, beside the other.

use super::elimination::{Consequence, consequences};
use super::expand::{expand_equations, leaves, of_sum, of_term};
use super::forms::Factoriser;
use super::polynomial::IntervalPolynomial;
use crate::alarm::Alarm;
use crate::tuning::algebra::recast::{COSTLIEST, LEAST_ADDENDS, LEAST_USERS};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt};
use icp_program::{Builder, Instance, Linear, Node, Relation, VecExt, is_coefficient};

use std::sync::Arc;

/// A reformulation of a system: its constraints in better forms, and equations that follow from them.
pub struct Recast {
    pub instance: Arc<Instance>,
    /// The constraints that rounding left inexact, each with what it lacks, in the written cells.
    remainders: Vec<(usize, IntervalPolynomial)>,
}

impl Recast {
    /// Reformulates a system, or returns `None` if no better form is found.
    pub fn of(written: &Instance, alarm: &Alarm) -> Option<Self> {
        let network = Some(&written.network).filter(|network| network.cost <= COSTLIEST)?;
        let builder = Builder::with_cells(network, network.first_varying);
        let cells = (0..network.first_varying as u32).collect();
        let mut rewriter = Factoriser { builder, cells, improved: false };
        // Each written cell as a monomial, or as powers of one atom.
        let mut polynomials = leaves(written, is_coefficient);
        let mut sums = vec![None; network.first_varying];
        for cell in network.first_varying..network.cells {
            if cell % 8 == 0 && alarm.has_rung() {
                return None;
            }
            sums.push(rewriter.rewrite(network.node(cell), &mut polynomials));
        }
        let row = |c: &Constraint| Some((sums[c.cell].clone()?, c.relation));
        let mut rows = Vec::from_iter(network.constraints.iter().map(row));

        let mut remainders = Vec::new();
        let equations = (!written.is_thick()).then(|| expand_equations(written, alarm)).flatten();
        for Consequence { polynomial, replaces } in equations.map_or(Vec::new(), consequences) {
            let (remainder, certain): (Vec<_>, Vec<_>) =
                polynomial.terms().iter().cloned().partition(|(_, c)| c.contains(0.0));
            let Some(sum) = rewriter.write(&certain.into_iter().collect()) else {
                continue;
            };
            if let Some(equation) = replaces {
                rows[network.equations[equation]] = None;
            }
            remainders.push(IntervalPolynomial::from_iter(remainder));
            rows.push(Some((sum, Relation::Equal)));
            rewriter.improved = true;
        }
        let mut rows = Vec::from_iter(rows.into_iter().flatten());
        rewriter.share_addends(&mut rows);

        let Factoriser { mut builder, improved: true, .. } = rewriter else { return None };
        let derived = rows.len() - remainders.len()..;
        let constraint = |(sum, relation)| Constraint { cell: builder.row(sum), relation };
        let constraints = rows.into_iter().map(constraint).collect();
        Some(Self {
            instance: written.on_program(builder.finish_with_bounds(constraints, &|bound| bound)),
            remainders: derived.zip(remainders).filter(|(_, r)| !r.terms().is_empty()).collect(),
        })
    }

    /// Its cells, as far as the `written` ones and the relations alone bound them.
    pub(crate) fn cells_on(&self, written: &[Interval]) -> Vec<Interval> {
        let network = &self.instance.network;
        let mut cells = self.instance.cells_on(&written[..network.variables]);
        for (constraint, remainder) in &self.remainders {
            cells[network.constraints[*constraint].cell] = -remainder.value(written);
        }
        cells
    }
}

impl Factoriser<'_> {
    /// Takes the next written node, and adds it to the `polynomials` of the earlier ones. Returns its new
    /// addends if it is a sum.
    fn rewrite(
        &mut self,
        node: &Node,
        polynomials: &mut Vec<IntervalPolynomial>,
    ) -> Option<Linear> {
        let (written, mut polynomial, mut new) = (self.cells.len(), None, None);
        match node {
            Node::Sum(sum) => {
                let better = of_sum(sum, polynomials).and_then(|expanded| self.write(&expanded));
                new = Some(better.unwrap_or_else(|| Linear::of_sum(sum).reading(&self.cells)));
            }
            Node::Term(term) => {
                // What the user has factored stays so, unless it only repeats one atom.
                let is_plain = |polynomial: &IntervalPolynomial| {
                    let mut atoms = polynomial.terms().iter().flat_map(|term| &term.0);
                    let first = atoms.next();
                    polynomial.terms().len() == 1
                        || (term.shape.repeated != 0 && atoms.all(|atom| Some(atom) == first))
                };
                polynomial = of_term(term, polynomials).filter(is_plain);
            }
            _ => {}
        }
        self.cells.push(match &new {
            Some(sum) => self.builder.sum(sum.clone()),
            // Any other node is copied as it is.
            None => self.builder.copy(written, &|input| self.cells[input]),
        });
        polynomials.push(polynomial.unwrap_or_else(|| IntervalPolynomial::atom(written)));
        new
    }

    /// Where most long rows are one sum but for a few addends, gives that sum a cell. What one row
    /// learns of it then serves the others, and each row is short.
    fn share_addends(&mut self, rows: &mut [(Linear, Relation)]) {
        let is_long = |sum: &&mut Linear| sum.addends.len() >= LEAST_ADDENDS;
        let mut long = Vec::from_iter(rows.iter_mut().map(|row| &mut row.0).filter(is_long));
        let addends = long.iter().flat_map(|sum| &sum.addends).filter(|(_, c)| c.is_point());
        let mut counts = Vec::from_iter(addends.map(|&addend| (addend, 1)));
        let key = |&((cell, c), _): &((u32, Interval), usize)| (cell, c.hi().to_bits());
        counts.gather(|a, b| key(a).cmp(&key(b)), |kept, _| kept.1 += 1);
        counts.retain(|&(_, count)| count >= LEAST_USERS && 2 * count > long.len());
        let usual = Vec::from_iter(counts.into_iter().map(|(addend, _)| addend));
        if usual.len() < LEAST_ADDENDS {
            return;
        }
        let as_terms = |addends: &[(u32, Interval)]| -> IntervalPolynomial {
            addends.iter().map(|&(cell, coefficient)| (vec![cell], coefficient)).collect()
        };
        let shared = as_terms(&usual);
        let cell = self.builder.sum(Linear { constant: Interval::ZERO, addends: usual });
        for sum in &mut long {
            let rest = as_terms(&sum.addends).plus(-Interval::ONE, &shared);
            let rest = rest.terms().iter().map(|(atoms, coefficient)| (atoms[0], *coefficient));
            if 2 * rest.len() <= sum.addends.len() && rest.clone().all(|(_, c)| is_coefficient(c)) {
                sum.addends = rest.chain([(cell, Interval::ONE)]).collect();
                self.improved = true;
            }
        }
    }
}
