//! Sums of the rows with float multipliers, and the linear equations that they give.

use super::enclosure::narrow;
use super::form::{Combination, Form};
use super::rows::Rows;
use crate::bits::members;
use crate::region::Refuted;
use crate::tuning::fit::{INFLATION, INFLATIONS};
use icp_interval::{Interval, IntervalExt};

/// `Σ zᵢ·nᵢ − wᵢ·sᵢ` for floats `z` and `w`, as a form for each column.
pub(super) struct Projection(Vec<Form>);

impl Projection {
    /// Each item of `multipliers` is the `z` and `w` of a tame row.
    pub(super) fn new(rows: &Rows, multipliers: &[(f64, Interval)]) -> Self {
        let (mut sums, mut rest) = (vec![Combination::new(); rows.columns], Interval::ZERO);
        for (row, &(z, w)) in rows.tame().zip(multipliers).filter(|(_, own)| own.0 != 0.0) {
            sums.iter_mut().zip(row.entries()).for_each(|(sum, entry)| sum.add(z, entry));
            sums[rows.columns - 1].add(-w.hi(), row.scale());
            rest += (w.hi() - w) * row.scale().range;
        }
        let rest = |column: usize| if column + 1 == rows.columns { rest } else { Interval::ZERO };
        Self(sums.into_iter().enumerate().map(|(column, sum)| sum.plus(rest(column))).collect())
    }

    /// Its least value on a box. It is linear in each offset, so that is at a corner. An offset that
    /// occurs in only one column needs no corners of its own.
    pub(super) fn least(&self, unknowns: &[Interval]) -> f64 {
        let (linear, offsets) = unknowns.split_at(self.0.len() - 1);
        let is_shared = |&k: &usize| self.0.iter().filter(|form| form.slopes[k] != 0.0).count() > 1;
        let shared = (0..offsets.len()).filter(is_shared).fold(0_u32, |set, k| set | 1 << k);
        let (mut corner, mut least) = (offsets.to_vec(), f64::INFINITY);
        for number in 0..1 << shared.count_ones() {
            for (bit, k) in members(shared).enumerate() {
                let end = if number >> bit & 1 == 0 { offsets[k].lo() } else { offsets[k].hi() };
                corner[k] = end.into();
            }
            let coefficients = linear.iter().chain(&[Interval::ONE]);
            let addends = self.0.iter().zip(coefficients).map(|(form, &a)| form.over(&corner) * a);
            least = least.min(addends.sum::<Interval>().lo());
        }
        least
    }

    /// States that it lies in `target`, as a linear equation in the moves of the unknowns from an `origin`
    /// whose offsets are zero.
    pub(super) fn equation(
        &self,
        target: Interval,
        origin: &[f64],
        unknowns: &[Interval],
    ) -> Equation {
        let (linear, mut there) = (self.0.len() - 1, Combination::new());
        let coefficients = origin[..linear].iter().chain(&[1.0]);
        self.0.iter().zip(coefficients).for_each(|(form, &a)| there.add(a, form.view()));
        let (there, offsets) = (there.plus(Interval::ZERO), &unknowns[linear..]);
        let rates = self.0[..linear].iter().map(|form| form.over(offsets));
        let rates = rates.chain(there.slopes[..offsets.len()].iter().map(|&slope| slope.into()));
        Equation { rates: rates.collect(), target: target - there.over(&[]) }
    }
}

/// At each point that is wanted, `rates·moves` lies in `target` for some choice of the rates.
pub(super) struct Equation {
    rates: Vec<Interval>,
    target: Interval,
}

impl Equation {
    /// What the other moves leave of the target.
    fn left_for(&self, unknown: usize, moves: &[Interval]) -> Interval {
        let others = self.rates.iter().zip(moves).enumerate().filter(|own| own.0 != unknown);
        others.fold(self.target, |left, (_, (&rate, &own))| left - rate * own)
    }

    pub(super) fn narrow(&self, unknown: usize, moves: &mut [Interval]) -> Result<(), Refuted> {
        let allowed = self.left_for(unknown, moves).mul_rev(self.rates[unknown], moves[unknown]);
        narrow(&mut moves[unknown], allowed)
    }
}

/// Bounds the moves of the linear variables however wide they are, if the `equations` that solve for them
/// map some box about zero strictly into itself. Suppose that a solution lay on the edge of a larger multiple
/// of that box. They map that multiple strictly into itself too, and yet they keep the solution.
pub(super) fn enclose(
    equations: &[(usize, Equation)],
    linear: usize,
    moves: &mut [Interval],
) -> Result<(), Refuted> {
    let own = Vec::from_iter(
        equations.iter().filter(|(at, own)| *at < linear && own.rates[*at].mig() > 0.0),
    );
    let mut trial = moves.to_vec();
    own.iter().for_each(|(at, _)| trial[*at] = Interval::ZERO);
    for _ in 0..INFLATIONS {
        let image = |(at, own): &&(usize, Equation)| own.left_for(*at, &trial) / own.rates[*at];
        let images = Vec::from_iter(own.iter().map(image));
        if own.iter().zip(&images).all(|((at, _), image)| image.is_interior(trial[*at])) {
            let mut images = own.iter().zip(images);
            return images.try_for_each(|((at, _), image)| narrow(&mut moves[*at], image));
        }
        for ((at, _), image) in own.iter().zip(images) {
            trial[*at] = Interval::new(-INFLATION * image.mag(), INFLATION * image.mag());
        }
    }
    Ok(())
}
