//! Completes the squares of convex quadratics, so that the rules of composition see them as convex.
//!
//! Sparse elimination takes `(l·x)²` off a quadratic form for one float vector `l` after another. Intervals
//! keep what is left, and `2·|xᵢ·xⱼ| <= xᵢ² + xⱼ²` moves that onto the diagonal. So the result is nowhere above
//! the form, whichever vectors are chosen.

use crate::alarm::Alarm;
use crate::best_first::BestFirst;
use crate::budget::Budget;
use crate::tuning::outer::completion::{INDEFINITE, MARGIN, MOST_WORK, SMALLEST_PIVOT};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, Op, VAST};
use icp_program::{Builder, Linear, Program, Relation, Sum, distinct, is_coefficient};
use std::collections::BTreeMap;

/// A flat program that every solution in the box `x` satisfies, in which each constraint with a convex
/// quadratic part has become an inequality in squares. Such an equation is also kept, at the end.
/// Returns it with the sign by which each constraint was multiplied.
pub(super) fn complete_squares(
    flat: Program,
    x: &[Interval],
    alarm: &Alarm,
) -> (Program, Vec<f64>) {
    let mut signs = vec![1.0; flat.constraints.len()];
    let sum_of =
        |own: &Constraint| flat.varying_sum(own.cell).filter(|sum| may_be_definite(&flat, sum));
    if flat.constraints.iter().all(|own| sum_of(own).is_none()) {
        return (flat, signs);
    }
    let (values, mut builder) = (flat.values(x, &[]), Builder::with_cells(&flat, flat.cells));
    let (mut constraints, mut work, mut clock) = (flat.constraints.clone(), 0, Budget::clock());
    let mut afford = |entries: usize| {
        work = entries.saturating_add(work);
        work <= MOST_WORK && !(clock.tick(entries as u64) && alarm.has_rung())
    };
    for (row, own) in flat.constraints.iter().enumerate() {
        // The objective's equation binds on one side only.
        let is_equation = own.relation == Relation::Equal && row + 1 < signs.len();
        for sign in [1.0, -1.0].into_iter().take(1 + usize::from(is_equation)) {
            let form = sum_of(own).map(|sum| Quadratic::of(&flat, sum, sign));
            let Some(sum) =
                form.and_then(|form| form.into_squares(&values, &mut builder, &mut afford))
            else {
                continue;
            };
            constraints[row] =
                Constraint { cell: builder.row(sum), relation: Relation::LessOrEqual };
            constraints.extend(is_equation.then_some(*own));
            signs[row] = sign;
            break;
        }
    }
    (builder.finish_unbounded(constraints), signs)
}

/// The two factors of a cell, if it is a product or a square.
pub(super) fn factors(flat: &Program, cell: usize) -> Option<[usize; 2]> {
    match flat.varying_op(cell)? {
        Op::Multiply(a, b) => Some([a, b]),
        Op::Power(a, 2) => Some([a, a]),
        _ => None,
    }
}

/// Whether a sum has products, and the square of each of their factors.
fn may_be_definite(flat: &Program, sum: &Sum) -> bool {
    let pairs = sum.addends.iter().filter_map(|own| factors(flat, own.cell as usize));
    let squared = distinct(pairs.clone().filter(|[a, b]| a == b).map(|[a, _]| a));
    pairs.clone().any(|[a, b]| a != b)
        && pairs.flatten().all(|cell| squared.binary_search(&cell).is_ok())
}

/// `rest + xᵀ·matrix·x`, where `x` is some cells. The matrix is symmetric, and is kept by rows.
struct Quadratic {
    rest: Linear,
    cells: Vec<usize>,
    diagonal: Vec<Interval>,
    rows: Vec<BTreeMap<usize, Interval>>,
}

impl Quadratic {
    fn of(flat: &Program, sum: &Sum, sign: f64) -> Self {
        let signed = |x: Interval| if sign < 0.0 { -x } else { x };
        let cells = distinct(
            sum.addends.iter().filter_map(|own| factors(flat, own.cell as usize)).flatten(),
        );
        let (diagonal, rows) =
            (vec![Interval::ZERO; cells.len()], vec![BTreeMap::new(); cells.len()]);
        let mut form = Self { rest: Linear::constant(signed(sum.constant)), cells, diagonal, rows };
        for addend in &sum.addends {
            let place = |cell: usize| form.cells.partition_point(|&own| own < cell);
            match (
                factors(flat, addend.cell as usize).map(|pair| pair.map(place)),
                signed(addend.coefficient()),
            ) {
                (Some([i, j]), entry) => form.add(i, j, if i == j { entry } else { entry * 0.5 }),
                (None, entry) => form.rest.addends.push((addend.cell, entry)),
            }
        }
        form
    }

    fn add(&mut self, i: usize, j: usize, entry: Interval) {
        if i == j {
            return self.diagonal[i] += entry;
        }
        for (i, j) in [(i, j), (j, i)] {
            *self.rows[i].entry(j).or_insert(Interval::ZERO) += entry;
        }
    }

    /// A sum that is at most the form wherever the cells have these `values`, unless the form is not convex. The
    /// shortest row is eliminated first, which keeps the squares sparse.
    fn into_squares(
        mut self,
        values: &[Interval],
        builder: &mut Builder<'_>,
        afford: &mut dyn FnMut(usize) -> bool,
    ) -> Option<Linear> {
        let sizes = Vec::from_iter(self.diagonal.iter().map(|entry| entry.mid()));
        sizes.iter().all(|&size| size > 0.0).then_some(())?;
        let (mut queue, mut is_done) = (BestFirst::default(), vec![false; sizes.len()]);
        (0..sizes.len()).for_each(|i| queue.push(self.rows[i].len() as f64, i));
        while let Some((length, i)) = queue.pop() {
            if is_done[i] || length != self.rows[i].len() as f64 {
                continue;
            }
            is_done[i] = true;
            afford(self.rows[i].len().saturating_pow(2)).then_some(())?;
            // Rounding may leave a square with a negative factor, which only a bound can make up for.
            let (x, margin) = (values[self.cells[i]], MARGIN * sizes[i]);
            let pivot = self.diagonal[i].mid() - if x.mag() > VAST { margin } else { 0.0 };
            if pivot > SMALLEST_PIVOT * sizes[i] {
                let square = self.take_square(i, pivot.sqrt(), builder);
                self.rest.addends.push((square, Interval::ONE));
            }
            for (j, entry) in std::mem::take(&mut self.rows[i]) {
                let ratio = (sizes[i] / sizes[j]).sqrt();
                self.diagonal[i] -= entry.abs() * ratio;
                self.diagonal[j] -= entry.abs() / ratio;
                self.rows[j].remove(&i);
                queue.push(self.rows[j].len() as f64, j);
            }
            let left = self.diagonal[i].lo();
            (left >= -INDEFINITE * sizes[i]).then_some(())?;
            self.rest.constant += Interval::point((x.sqr() * left.min(0.0)).lo());
        }
        self.rest.constant.is_bounded().then_some(self.rest)
    }

    /// Takes off the square that nearly clears a row, and returns its cell.
    fn take_square(&mut self, i: usize, root: f64, builder: &mut Builder<'_>) -> u32 {
        let others =
            self.rows[i].iter().map(|(&j, entry)| (j, Interval::point(entry.mid() / root)));
        let line =
            Vec::from_iter(others.chain([(i, root.into())]).filter(|own| is_coefficient(own.1)));
        for (count, &(j, a)) in line.iter().enumerate() {
            line[..=count].iter().for_each(|&(k, b)| self.add(j, k, -(a * b)));
        }
        let addends = line.iter().map(|&(j, entry)| (self.cells[j] as u32, entry)).collect();
        let sum = builder.own_sum(Linear { constant: Interval::ZERO, addends });
        builder.power(sum, 2)
    }
}
