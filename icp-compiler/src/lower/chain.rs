//! Cuts a kinematic loop.
//!
//! In `A₁·A₂·…·Aₙ == G`, nearly every entry depends on nearly every joint. With the first and the
//! last joint moved across, as `A₂·…·Aₙ₋₁ == A₁⁻¹·G·Aₙ⁻¹`, some entries depend on only one or two,
//! and intervals bound the rest more tightly. Moving more joints slows the search.

use super::value::{Mentions, Value};
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::tuning;

impl Item {
    /// The arrays that it is the product of, which may be only itself.
    fn factors(&self) -> &[Self] {
        match self {
            Self::Array(array) if !array.factors.is_empty() => &array.factors,
            _ => std::slice::from_ref(self),
        }
    }

    /// The same array, remembering that it is the product of a matrix and another array.
    pub(super) fn with_factors(mut self, matrix: &Self, other: &Self) -> Self {
        let factors = [matrix.factors(), other.factors()].concat();
        if let Self::Array(array) = &mut self
            && factors.len() <= tuning::CHAIN_FACTORS
        {
            std::rc::Rc::make_mut(array).factors = factors;
        }
        self
    }

    fn varies(&self) -> bool {
        self.entries().is_some_and(|entries| entries.iter().any(Self::varies))
            || self.parts().iter().any(|part| part.mentions == Mentions::Variables)
    }

    /// The positions of those of its factors that depend on variables.
    fn joints(&self) -> Vec<usize> {
        let factors = self.factors().iter().enumerate();
        factors.filter(|(_, factor)| factor.varies()).map(|(at, _)| at).collect()
    }
}

impl Lowerer<'_, '_> {
    /// Values that are all zero, for some slacks, wherever two sides are within a tolerance of each other.
    /// `None` unless one side is a product with a factor that can be moved across.
    pub(super) fn cut_loop(
        &mut self,
        [a, b]: &[Item; 2],
        tolerance: &Value,
        place: Place,
    ) -> Result<Option<Vec<Value>>> {
        let (a, b) = ((a, a.joints()), (b, b.joints()));
        let [(product, joints), (goal, in_goal)] =
            if a.1.len() >= b.1.len() { [a, b] } else { [b, a] };
        if joints.len() < 2 || product.shape() != goal.shape() {
            return Ok(None);
        }
        let Some(goal) = self.with_slacks(product, goal, tolerance) else { return Ok(None) };
        // The goal is never given more joints than the product keeps.
        let movable = (joints.len() - in_goal.len()) / 2;
        let Some(sides) = self.cut(product.factors(), &joints, goal, movable, place)? else {
            return Ok(None);
        };
        let pairs = self.pairs(sides, true, place)?.into_iter();
        Ok(Some(pairs.map(|[left, right]| self.out.graph.subtract(left, right)).collect()))
    }

    /// `goal` plus a slack in each entry, which a real `array` equals where it is within a tolerance of `goal`.
    fn with_slacks(&mut self, array: &Item, goal: &Item, tolerance: &Value) -> Option<Item> {
        match (array, goal) {
            // The last row of a homogeneous transform is known exactly.
            (Item::Real(_), Item::Real(_)) if !array.varies() && !goal.varies() => {
                Some(array.clone())
            }
            (Item::Real(_), Item::Real(goal)) => {
                let slack = self.slack(tolerance);
                Some(Item::Real(self.out.graph.add(slack, goal.clone())))
            }
            _ => {
                let pairs = array.entries()?.iter().zip(goal.entries()?);
                let entries = pairs.map(|(entry, goal)| self.with_slacks(entry, goal, tolerance));
                Some(Item::array(entries.collect::<Option<_>>()?, &self.out.graph))
            }
        }
    }

    /// Two sides that are equal exactly where the product of the `factors` equals `goal`, with at most
    /// `movable` of the `joints` moved across. `None` if neither the first nor the last can be.
    fn cut(
        &mut self,
        factors: &[Item],
        joints: &[usize],
        mut goal: Item,
        mut movable: usize,
        place: Place,
    ) -> Result<Option<[Item; 2]>> {
        let (mut kept, last) = (0..factors.len(), joints[joints.len() - 1]);
        if movable > 0
            && let Some(inverses) = self.inverses(&factors[..joints[1]], place)?
        {
            for inverse in inverses {
                goal = self.multiply(&inverse, &goal, place)?;
            }
            (kept.start, movable) = (joints[1], movable - 1);
        }
        if movable > 0
            && let Some(inverses) = self.inverses(&factors[last..], place)?
        {
            for inverse in inverses.iter().rev() {
                goal = self.multiply(&goal, inverse, place)?;
            }
            kept.end = last;
        }
        if kept.len() == factors.len() {
            return Ok(None);
        }
        let mut rest = factors[kept.start].clone();
        for factor in &factors[kept][1..] {
            rest = self.multiply(&rest, factor, place)?;
        }
        Ok(Some([rest, goal]))
    }

    fn inverses(&mut self, factors: &[Item], place: Place) -> Result<Option<Vec<Item>>> {
        factors.iter().map(|factor| self.rigid_inverse(factor, place)).collect()
    }
}
