//! The operators on items: reals, complex numbers and arrays of either.

use super::constant::MINUS_ONE;
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};

const IDENTITY: &str =
    "the identity is `[[if i == j { 1 } else { 0 } for j in 0..N] for i in 0..N]`";

impl Lowerer<'_, '_> {
    /// Applies `apply` to each number of an item.
    pub(super) fn map(
        &mut self,
        item: &Item,
        place: Place,
        apply: &mut dyn FnMut(&mut Self, &Item) -> Result<Item>,
    ) -> Result<Item> {
        let Some(entries) = item.entries() else { return apply(self, item) };
        self.spend(entries.len(), place)?;
        let mapped = entries
            .iter()
            .map(|entry| self.map(entry, place, apply).map(|entry| self.share(entry)));
        Ok(Item::array(mapped.collect::<Result<_>>()?, &self.out.graph).oriented(item.is_row()))
    }

    /// Reports two items whose shapes should have been the same. `verb` says what was asked of them.
    pub(super) fn mismatch<T>(
        &mut self,
        verb: &str,
        [a, b]: [&Item; 2],
        place: Place,
    ) -> Result<T> {
        let is_complex = [a, b].iter().any(|item| matches!(item, Item::Complex(_)));
        let advice = match [a.rank().min(b.rank()), a.rank().max(b.rank())] {
            [0, 2] if is_complex => &format!("`I` is the imaginary unit, and {IDENTITY}"),
            [0, 2] => &format!("add indices, or multiply the number by a matrix; {IDENTITY}"),
            [0, _] => "add an index, as in `[0]`, or write `[… for i in 0..N]`",
            _ => "their shapes differ",
        };
        self.refuse(place, format!("cannot {verb} {} and {}: {advice}", a.describe(), b.describe()))
    }

    /// The sum of items of one shape. A plain zero has any shape.
    pub(super) fn total(&mut self, items: &[&Item], place: Place) -> Result<Item> {
        self.spend(items.len(), place)?;
        let graph = &mut self.out.graph;
        let Some(&first) = items.iter().find(|item| item.entries().is_some()) else {
            if items.iter().any(|item| matches!(item, Item::Complex(_))) {
                let addends = Vec::from_iter(items.iter().map(|item| graph.complex(item)));
                return Ok(graph.complex_sum(&Vec::from_iter(&addends)).into());
            }
            return Ok(Item::Real(graph.sum(items, |_, item| item.parts()[0].clone())));
        };
        let (shape, items) = (first.shape(), items.iter().filter(|item| !item.is_zero()));
        if let Some(other) = items.clone().find(|item| item.shape() != shape) {
            return self.mismatch("add or subtract", [first, other], place);
        }
        let rows = Vec::from_iter(items.clone().filter_map(|item| item.entries()));
        let column = |at: usize| Vec::from_iter(rows.iter().map(|row| &row[at]));
        let sums = (0..shape[0]).map(|at| self.total(&column(at), place)).collect::<Result<_>>()?;
        Ok(Item::array(sums, &self.out.graph).oriented(items.clone().all(|item| item.is_row())))
    }

    pub(super) fn negated(&mut self, item: Item, place: Place) -> Result<Item> {
        match item {
            Item::Real(value) => Ok(Item::Real(self.out.graph.negate(value))),
            other => self.multiply(&MINUS_ONE.into(), &other, place),
        }
    }

    pub(super) fn minus(&mut self, a: &Item, b: Item, place: Place) -> Result<Item> {
        let negated = self.negated(b, place)?;
        self.total(&[a, &negated], place)
    }

    pub(super) fn multiply(&mut self, a: &Item, b: &Item, place: Place) -> Result<Item> {
        let graph = &mut self.out.graph;
        match (a, b) {
            (Item::Real(a), Item::Real(b)) => Ok(Item::Real(graph.times(a, b))),
            (Item::Array(_), Item::Array(_)) => self.matrix_product(a, b, place),
            (array @ Item::Array(_), number) | (number, array @ Item::Array(_)) => {
                self.map(array, place, &mut |this, entry| this.multiply(number, entry, place))
            }
            _ => Ok(graph.complex_product(&graph.complex(a), &graph.complex(b)).into()),
        }
    }

    pub(super) fn divide(&mut self, a: &Item, b: &Item, place: Place) -> Result<Item> {
        let graph = &mut self.out.graph;
        let quotient = match (a, b) {
            (_, Item::Array(_)) => {
                let message = format!(
                    "cannot divide {} by {}: add an index, or multiply the other side by it",
                    a.describe(),
                    b.describe()
                );
                return self.refuse(place, message);
            }
            (Item::Array(_), _) => {
                return self.map(a, place, &mut |this, entry| this.divide(entry, b, place));
            }
            (Item::Real(a), Item::Real(b)) => graph.quotient(a.clone(), b.clone()).map(Item::Real),
            _ => graph.complex_quotient(&graph.complex(a), &graph.complex(b)).map(Item::from),
        };
        self.defined(quotient, place)
    }

    /// The item as a real, which a complex number is if its imaginary part cancels.
    pub(super) fn real(&mut self, item: Item, place: Place) -> Result<Value> {
        let advice = match item {
            Item::Real(value) => return self.spend(value.len() / 8, place).map(|()| value),
            Item::Complex(number) if number.parts[1].is_zero() => {
                return Ok(number.parts[0].clone());
            }
            Item::Complex(_) => "take `re(…)`, `im(…)` or `abs(…)`",
            Item::Array(_) => "add an index for one entry, or write `[… for i in 0..N]` for each",
        };
        self.refuse(place, format!("expected a real number, found {}: {advice}", item.describe()))
    }

    /// The pairs of reals that a comparison of two items compares. A number is compared with each
    /// entry of an array. Only an `equation` takes complex numbers, each as two pairs.
    pub(super) fn pairs(
        &mut self,
        sides: [Item; 2],
        equation: bool,
        place: Place,
    ) -> Result<Vec<[Value; 2]>> {
        if let [Item::Real(_), Item::Real(_)] = sides {
            let [a, b] = sides;
            return Ok(vec![[self.real(a, place)?, self.real(b, place)?]]);
        }
        // In a textbook, a matrix that equals a number is a multiple of the identity.
        let is_number = |side: &Item| side.rank() == 0 && !side.is_zero();
        if equation && sides.iter().any(is_number) && sides.iter().any(|side| side.rank() == 2) {
            return self.mismatch("compare", sides.each_ref(), place);
        }
        let mut pairs = Vec::new();
        self.collect_pairs(sides.each_ref(), equation, place, &mut pairs)?;
        Ok(pairs)
    }

    fn collect_pairs(
        &mut self,
        [a, b]: [&Item; 2],
        equation: bool,
        place: Place,
        pairs: &mut Vec<[Value; 2]>,
    ) -> Result<()> {
        self.spend(1, place)?;
        match (a.entries(), b.entries()) {
            (Some(_), Some(_)) if a.shape() != b.shape() => self.mismatch("compare", [a, b], place),
            (Some(entries), _) | (_, Some(entries)) => (0..entries.len()).try_for_each(|at| {
                let sides = [a, b].map(|side| side.entries().map_or(side, |own| &own[at]));
                self.collect_pairs(sides, equation, place, pairs)
            }),
            (None, None) if equation => {
                let graph = &mut self.out.graph;
                let ([a, b], [c, d]) = (graph.complex(a).parts, graph.complex(b).parts);
                let parts = [[a, c], [b, d]];
                let differences = parts.clone().map(|[left, right]| {
                    let difference = graph.subtract(left, right);
                    graph.tidy(difference)
                });
                self.out.note_imaginary_part(&differences, place);
                // An identity, such as the last row of a homogeneous transform, is no equation.
                let kept = parts.into_iter().zip(differences).filter(|(_, own)| !own.is_zero());
                pairs.extend(kept.map(|(pair, _)| pair));
                Ok(())
            }
            (None, None) => {
                pairs.push([self.real(a.clone(), place)?, self.real(b.clone(), place)?]);
                Ok(())
            }
        }
    }
}
