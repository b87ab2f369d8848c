//! Determinants, in a time that is polynomial in the size of the matrix.
//!
//! No method here divides by an expression, which would leave the determinant undefined where a
//! pivot vanishes.

use super::constant::{ONE, ZERO};
use super::matrix::Rows;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::tuning;
use std::collections::{BTreeMap, BTreeSet};

/// The columns that a minor takes, less those that all minors of its size take.
type Columns = Vec<usize>;

/// For each row, the ways to extend a minor of the rows above: its columns, the column that is
/// added, and whether that changes the sign.
type Expansion = Vec<BTreeMap<Columns, Vec<(Columns, usize, bool)>>>;

/// Plans Laplace's expansion with each minor computed once, unless some size has more than `most`.
/// A banded matrix has few at any size.
fn plan(rows: &Rows<'_>, most: usize) -> Option<Expansion> {
    let size = rows.len();
    let last_rows = (0..size).map(|j| rows.iter().rposition(|row| !row[j].is_zero()).unwrap_or(0));
    let last_rows = Vec::from_iter(last_rows);
    let (mut expansion, mut minors) = (Expansion::new(), vec![Columns::new()]);
    let mut finished = BTreeSet::new();
    for (i, row) in rows.iter().enumerate() {
        // No later row can take these columns, so a minor that leaves one out adds nothing.
        let due = Vec::from_iter((0..size).filter(|&j| last_rows[j] == i));
        let mut ways: BTreeMap<Columns, Vec<_>> = BTreeMap::new();
        for j in (0..size).filter(|&j| !row[j].is_zero()) {
            for taken in minors.iter().filter(|taken| !taken.contains(&j)) {
                let mut columns = [&taken[..], &[j]].concat();
                if due.iter().all(|column| columns.contains(column)) {
                    columns.retain(|column| !due.contains(column));
                    columns.sort_unstable();
                    let later = taken.iter().filter(|&&k| k > j).count();
                    let is_odd = (later + finished.range(j..).count()) % 2 == 1;
                    ways.entry(columns).or_default().push((taken.clone(), j, is_odd));
                }
            }
            (ways.len() <= most).then_some(())?;
        }
        minors = ways.keys().cloned().collect();
        finished.extend(due);
        expansion.push(ways);
    }
    Some(expansion)
}

impl Lowerer<'_, '_> {
    /// The determinant of a square matrix, at the points where all its entries are defined.
    pub(super) fn determinant(&mut self, rows: &Rows<'_>, place: Place) -> Result<Item> {
        self.spend(rows.len() * rows.len(), place)?;
        if let Some(expansion) = plan(rows, tuning::FEW_MINORS) {
            return self.by_minors(rows, &expansion, place);
        }
        if let Some(pencil) = self.pencil(rows) {
            return self.determinant_of_pencil(&pencil, place);
        }
        let mut rest = Vec::from_iter(rows.iter().map(|row| row.to_vec()));
        let mut factor = Item::from(ONE);
        // The rows are tried first, and then the columns.
        for _ in 0..2 {
            while let Some(pivot) = self.eliminate_constant_row(&mut rest, place)? {
                factor = self.multiply(&factor, &pivot, place)?;
            }
            let column = |j: usize| rest.iter().map(|row| row[j].clone()).collect();
            rest = (0..rest.len()).map(column).collect();
        }
        let rest = Vec::from_iter(rest.iter().map(Vec::as_slice));
        let minor = match plan(&rest, tuning::MINORS) {
            Some(expansion) => self.by_minors(&rest, &expansion, place)?,
            None => self.by_bird(&rest, place)?,
        };
        self.multiply(&factor, &minor, place)
    }

    /// Removes a row of constants and the column of its largest entry, by Gaussian elimination.
    /// Returns the factor that the determinant loses, or `None` if there is no such row.
    fn eliminate_constant_row(
        &mut self,
        rows: &mut Vec<Vec<Item>>,
        place: Place,
    ) -> Result<Option<Item>> {
        let constants = &self.out.graph.constants;
        let size = |entry: &Item| match entry {
            Item::Real(value) => value.as_constant().map(|own| constants.enclosure(own).mig()),
            _ => None,
        };
        let pivot = rows.iter().enumerate().find_map(|(i, row)| {
            let sizes = row.iter().map(size).collect::<Option<Vec<_>>>()?;
            let j = (0..sizes.len()).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b]))?;
            (sizes[j] > 0.0).then_some((i, j))
        });
        let Some((i, j)) = pivot else { return Ok(None) };
        let mut pivots = rows.remove(i);
        let pivot = pivots.remove(j);
        let ratios = pivots.iter().map(|entry| self.divide(entry, &pivot, place));
        let ratios = ratios.collect::<Result<Vec<_>>>()?;
        for row in rows {
            let removed = row.remove(j);
            for (entry, ratio) in row.iter_mut().zip(&ratios) {
                let product = self.multiply(ratio, &removed, place)?;
                *entry = self.minus(entry, product, place)?;
            }
        }
        if (i + j) % 2 == 1 { self.negated(pivot, place).map(Some) } else { Ok(Some(pivot)) }
    }

    fn by_minors(&mut self, rows: &Rows<'_>, expansion: &Expansion, place: Place) -> Result<Item> {
        let none = Columns::new();
        let mut minors = BTreeMap::from([(&none, Item::from(ONE))]);
        for (row, ways) in rows.iter().zip(expansion) {
            let mut larger = BTreeMap::new();
            for (columns, ways) in ways {
                let mut addends = Vec::new();
                for (taken, j, is_odd) in ways {
                    let product = self.multiply(&row[*j], &minors[taken], place)?;
                    addends.push(if *is_odd { self.negated(product, place)? } else { product });
                }
                larger.insert(columns, self.total(&Vec::from_iter(&addends), place)?);
            }
            minors = larger;
        }
        Ok(minors.remove(&none).unwrap_or(ZERO.into()))
    }

    /// Bird, *A simple division-free algorithm for computing determinants*, 2011. It multiplies the
    /// matrix `size - 1` times by a triangular one that is made from the last product.
    fn by_bird(&mut self, rows: &Rows<'_>, place: Place) -> Result<Item> {
        let size = rows.len();
        let mut product = Vec::from_iter(rows.iter().map(|row| row.to_vec()));
        for _ in 1..size {
            let mut diagonal = Item::from(ZERO);
            for (i, upper) in product.iter_mut().enumerate().rev() {
                let next = self.minus(&diagonal, upper[i].clone(), place)?;
                upper[i] = std::mem::replace(&mut diagonal, next);
                let column = |j: usize| (i..size).map(move |k| &rows[k][j]);
                let entries =
                    (i..size).map(|j| self.inner_product(upper[i..].iter().zip(column(j)), place));
                let entries = entries.collect::<Result<Vec<_>>>()?;
                upper.splice(i.., entries);
            }
        }
        let corner = product[0][0].clone();
        if size % 2 == 1 { Ok(corner) } else { self.negated(corner, place) }
    }
}
