//! Finds constraints that contradict each other as linear relations among their addends.
//!
//! `x == y + 1` and `y == x` cannot be refuted numerically where floats are more than 1 apart, and
//! propagation creeps everywhere else. Exact elimination refutes them at once, on any domain.

use crate::region::Refuted;
use crate::tuning::algebra::linear::{MOST_CELLS, MOST_ROWS};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, exact_product};
use icp_program::{Network, Node, Relation, RelationExt};

/// `Σ coefficients[cell]·cell + constant`, in a relation to zero.
#[derive(Clone)]
struct Row {
    coefficients: Vec<f64>,
    constant: Interval,
    relation: Relation,
}

impl Row {
    /// A consequence of both rows without `cell`, if its coefficients are exactly floats. Only an
    /// equation may be given a negative weight.
    fn without(&self, cell: usize, pivot: &Self) -> Option<Self> {
        let own = pivot.coefficients[cell].abs();
        let other = -self.coefficients[cell] * pivot.coefficients[cell].signum();
        if other < 0.0 && pivot.relation != Relation::Equal {
            return None;
        }
        let combine = |(&a, &b): (&f64, &f64)| {
            let sum = Interval::point(exact_product(own, a)?) + exact_product(other, b)?;
            sum.is_point().then(|| sum.hi())
        };
        let pairs = self.coefficients.iter().zip(&pivot.coefficients);
        let keeps_relation = self.relation == Relation::Less || pivot.relation == Relation::Equal;
        Some(Self {
            coefficients: pairs.map(combine).collect::<Option<_>>()?,
            constant: self.constant * own + pivot.constant * other,
            relation: if keeps_relation { self.relation } else { pivot.relation },
        })
    }
}

/// The constraints whose coefficients are floats.
fn rows(network: &Network) -> Vec<Row> {
    let row = |&Constraint { cell, relation }| {
        let Node::Sum(sum) = network.node(cell) else { return None };
        let mut coefficients = vec![0.0; network.cells];
        for addend in &sum.addends {
            coefficients[addend.cell as usize] =
                addend.weight.size.is_point().then_some(addend.nearest)?;
        }
        Some(Row { coefficients, constant: sum.constant, relation })
    };
    network.constraints.iter().filter_map(row).collect()
}

/// Gaussian elimination, and Fourier-Motzkin where a cell is in no equation. Every row is a
/// consequence of the constraints, so dropping one can only miss a contradiction.
pub fn eliminate_exactly(network: &Network, stop: &dyn Fn() -> bool) -> Result<(), Refuted> {
    if network.constraints.len() > MOST_ROWS || network.cells > MOST_CELLS {
        return Ok(());
    }
    let mut rows = rows(network);
    for cell in 0..network.cells {
        let mut with: Vec<Row> = rows.extract_if(.., |row| row.coefficients[cell] != 0.0).collect();
        if with.len() > 1 && stop() {
            return Ok(());
        }
        let room = MOST_ROWS.saturating_sub(rows.len());
        if let Some(at) = with.iter().position(|row| row.relation == Relation::Equal) {
            let pivot = with.swap_remove(at);
            rows.extend(with.iter().filter_map(|row| row.without(cell, &pivot)));
        } else {
            let pairs = (0..with.len()).flat_map(|row| (0..row).map(move |pivot| (row, pivot)));
            let combine = |(row, pivot): (usize, usize)| with[row].without(cell, &with[pivot]);
            rows.extend(pairs.take(4 * MOST_ROWS).filter_map(combine).take(room));
        }
    }
    if rows.iter().all(|row| row.relation.admits(row.constant)) { Ok(()) } else { Err(Refuted) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::exact;

    fn row(coefficients: [f64; 2], constant: f64, relation: Relation) -> Row {
        Row { coefficients: coefficients.into(), constant: constant.into(), relation }
    }

    #[test]
    fn a_combination_of_rows_is_exact_or_is_not_made() {
        let (mut rng, mut made) = (fastrand::Rng::with_seed(0), 0);
        for _ in 0..1000 {
            let mut float = || rng.choice([1.0, -2.0, 3.0, -0.5, 0.1, 1e-20, 1e-200]).unwrap();
            let [a, b] = [(); 2].map(|()| row([float(), float()], float(), Relation::Equal));
            let Some(sum) = a.without(0, &b) else { continue };
            let (own, pivot) = (a.coefficients[0], b.coefficients[0]);
            let combine =
                |x, y| (exact(pivot) * exact(x) - exact(own) * exact(y)) * exact(pivot.signum());
            assert_eq!(sum.coefficients[0], 0.0);
            assert_eq!(exact(sum.coefficients[1]), combine(a.coefficients[1], b.coefficients[1]));
            let constant = combine(a.constant.hi(), b.constant.hi());
            assert!(exact(sum.constant.lo()) <= constant && constant <= exact(sum.constant.hi()));
            made += 1;
        }
        assert!(made > 100, "{made}");
    }

    #[test]
    fn inequalities_are_only_added() {
        let below = |sign, relation| row([sign, 0.0], 0.0, relation);
        let relation = |a: Row, b: Row| a.without(0, &b).map(|row| row.relation);
        let (weak, strict) = (Relation::LessOrEqual, Relation::Less);
        assert!(relation(below(1.0, weak), below(1.0, strict)).is_none());
        assert!(relation(below(1.0, weak), below(-1.0, weak)) == Some(weak));
        assert!(relation(below(1.0, weak), below(-1.0, strict)) == Some(strict));
        assert!(relation(below(1.0, weak), below(1.0, Relation::Equal)) == Some(weak));
    }
}
