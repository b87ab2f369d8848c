//! Products and other functions of whole vectors and matrices.

use super::constant::{Constant, ONE, ZERO};
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::syntax::ast::MatrixFunction;

/// The rows of a matrix, which all have one length.
pub(super) type Rows<'i> = Vec<&'i [Item]>;

impl Item {
    pub(super) fn as_vector(&self) -> Option<&[Item]> {
        self.entries().filter(|_| self.rank() == 1)
    }

    pub(super) fn as_matrix(&self) -> Option<Rows<'_>> {
        let rows: Rows<'_> = self.entries()?.iter().map(Self::as_vector).collect::<Option<_>>()?;
        let length = rows.first()?.len();
        rows.iter().all(|row| row.len() == length).then_some(rows)
    }
}

impl Lowerer<'_, '_> {
    /// The vector whose entries `entry` gives.
    pub(super) fn vector(
        &mut self,
        length: usize,
        mut entry: impl FnMut(&mut Self, usize) -> Result<Item>,
    ) -> Result<Item> {
        let entries = (0..length).map(|at| entry(self, at).map(|entry| self.share(entry)));
        Ok(Item::array(entries.collect::<Result<_>>()?, &self.out.graph))
    }

    pub(super) fn matrix(
        &mut self,
        [rows, columns]: [usize; 2],
        place: Place,
        mut entry: impl FnMut(&mut Self, usize, usize) -> Result<Item>,
    ) -> Result<Item> {
        self.spend(rows.saturating_mul(columns), place)?;
        self.vector(rows, |this, i| this.vector(columns, |this, j| entry(this, i, j)))
    }

    pub(super) fn identity(&mut self, size: usize, place: Place) -> Result<Item> {
        self.matrix([size; 2], place, |_, i, j| Ok(if i == j { ONE } else { ZERO }.into()))
    }

    /// The sum of the products of some pairs of numbers.
    pub(super) fn inner_product<'i>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'i Item, &'i Item)>,
        place: Place,
    ) -> Result<Item> {
        let products = pairs.into_iter().map(|(a, b)| self.multiply(a, b, place));
        let products = products.collect::<Result<Vec<_>>>()?;
        self.total(&Vec::from_iter(&products), place)
    }

    /// A vector is a column, unless it is transposed or stands before a matrix.
    pub(super) fn matrix_product(&mut self, a: &Item, b: &Item, place: Place) -> Result<Item> {
        let advice = match ((a.as_vector(), a.as_matrix()), (b.as_vector(), b.as_matrix())) {
            ((Some(u), _), (Some(v), _)) => match (a.is_row(), b.is_row()) {
                (true, false) if u.len() == v.len() => {
                    return self.inner_product(u.iter().zip(v), place);
                }
                (true, false) => "their lengths differ",
                (false, true) => {
                    let entry = |this: &mut Self, i, j| this.multiply(&u[i], &v[j], place);
                    return self.matrix([u.len(), v.len()], place, entry);
                }
                _ => "write `dot(a, b)`, `cross(a, b)` or `[a[i] * b[i] for i in 0..N]`",
            },
            ((_, Some(rows)), (Some(v), _)) if rows[0].len() == v.len() && !b.is_row() => {
                let entry =
                    |this: &mut Self, i: usize| this.inner_product(rows[i].iter().zip(v), place);
                return Ok(self.vector(rows.len(), entry)?.with_factors(a, b));
            }
            ((Some(u), _), (_, Some(rows))) if u.len() == rows.len() => {
                let column = |j: usize| u.iter().zip(rows.iter().map(move |row| &row[j]));
                let product =
                    self.vector(rows[0].len(), |this, j| this.inner_product(column(j), place));
                return Ok(product?.oriented(a.is_row()));
            }
            ((_, Some(left)), (_, Some(right))) if left[0].len() == right.len() => {
                let product = self.matrix([left.len(), right[0].len()], place, |this, i, j| {
                    this.inner_product(left[i].iter().zip(right.iter().map(|row| &row[j])), place)
                });
                return Ok(product?.with_factors(a, b));
            }
            ((None, None), _) | (_, (None, None)) => {
                "each must be a vector, or a matrix with rows of one length"
            }
            _ => "the first needs a column for each row of the second",
        };
        self.refuse(
            place,
            format!("cannot multiply {} by {}: {advice}", a.describe(), b.describe()),
        )
    }

    /// A square matrix to a power that is not negative.
    pub(super) fn matrix_power(&mut self, a: &Item, exponent: u32, place: Place) -> Result<Item> {
        match exponent {
            0 => {
                let identity = self.identity(a.shape()[0], place)?;
                self.guard(identity, std::slice::from_ref(a), place)
            }
            1 => Ok(a.clone()),
            _ => {
                let half = self.matrix_power(a, exponent / 2, place)?;
                let even = self.matrix_product(&half, &half, place)?;
                if exponent.is_multiple_of(2) {
                    Ok(even)
                } else {
                    self.matrix_product(&even, a, place)
                }
            }
        }
    }

    pub(super) fn matrix_function(
        &mut self,
        function: MatrixFunction,
        arguments: &[Item],
        place: Place,
    ) -> Result<Item> {
        let (a, b) = (&arguments[0], &arguments[arguments.len() - 1]);
        let vectors = a.as_vector().zip(b.as_vector()).filter(|(u, v)| u.len() == v.len());
        let square = || a.as_matrix().filter(|rows| rows.len() == rows[0].len());
        let wanted = match function {
            MatrixFunction::Length => match a.entries() {
                Some(entries) => return Ok(Constant::Whole(entries.len() as i64).into()),
                None => "`len` takes an array",
            },
            MatrixFunction::Dot => match vectors {
                Some((u, v)) => return self.inner_product(u.iter().zip(v), place),
                None => "`dot` takes two vectors of one length",
            },
            MatrixFunction::Cross => match vectors {
                Some((u, v)) if u.len() == 3 => return self.cross(u, v, place),
                _ => "`cross` takes two vectors of length 3",
            },
            MatrixFunction::Norm if a.rank() <= 1 => return self.norm(a, place),
            MatrixFunction::Norm => "`norm` takes a vector",
            MatrixFunction::Transpose => match a.as_matrix() {
                Some(rows) => {
                    let entry = |_: &mut Self, i: usize, j: usize| Ok(rows[j][i].clone());
                    return self.matrix([rows[0].len(), rows.len()], place, entry);
                }
                None if a.rank() <= 1 => return Ok(a.clone().oriented(!a.is_row())),
                None => "`transpose` takes a vector, or a matrix with rows of one length",
            },
            MatrixFunction::Determinant => match square() {
                Some(rows) => {
                    let determinant = self.determinant(&rows, place)?;
                    return self.guard(determinant, arguments, place);
                }
                None => "`det` takes a square matrix",
            },
            MatrixFunction::Trace => match square() {
                Some(rows) => {
                    let diagonal = Vec::from_iter(rows.iter().enumerate().map(|(i, row)| &row[i]));
                    let trace = self.total(&diagonal, place)?;
                    return self.guard(trace, arguments, place);
                }
                None => "`trace` takes a square matrix",
            },
        };
        let given = Vec::from_iter(arguments.iter().map(Item::describe)).join(" and ");
        self.refuse(place, format!("{wanted}, not {given}"))
    }

    fn cross(&mut self, u: &[Item], v: &[Item], place: Place) -> Result<Item> {
        self.vector(3, |this, i| {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            let (first, second) =
                (this.multiply(&u[j], &v[k], place)?, this.multiply(&u[k], &v[j], place)?);
            this.minus(&first, second, place)
        })
    }

    /// The Euclidean length of a vector, or the size of a number.
    pub(super) fn norm(&mut self, item: &Item, place: Place) -> Result<Item> {
        let numbers = item.entries().unwrap_or(std::slice::from_ref(item));
        self.spend(numbers.len(), place)?;
        let parts: Vec<Value> = numbers.iter().flat_map(Item::parts).cloned().collect();
        let length = self.out.graph.modulus(&parts);
        self.defined(length.map(Item::Real), place)
    }
}
