//! Estimates how much of the bound is lost by the width of each nonlinear variable. It only guides the splits.

use super::enclosure::Enclosure;
use super::form::{NONE, Slopes, total};
use super::relaxed::Relaxed;
use super::rows::Rows;
use crate::tuning::fit::{DOUBT, LARGEST};
use icp_interval::IntervalExt;
use std::array::from_fn;

/// A row loses about its residual times its error. The error counts only until it could hide the whole cut.
pub(super) fn losses(rows: &Rows, point: &Relaxed, x: &Enclosure) -> Slopes {
    let cut = x.sum.hi().min(LARGEST);
    let typical = (cut / rows.total() as f64).sqrt();
    let linear = x.unknowns.iter().zip(&point.unknowns).take(rows.columns - 1);
    let doubts = linear.map(|(x, at)| (at.abs(), DOUBT * x.rad().min(LARGEST)));
    let coefficients = Vec::from_iter(doubts.chain([(1.0, 0.0)]));
    let mut losses = NONE;
    for row in rows.all() {
        let scale = row.scale().range.hi().clamp(LARGEST.recip(), LARGEST);
        let (root, y) =
            (scale.sqrt(), if row.is_tame() { point.local(row).multiplier() } else { 0.0 });
        let residual = (y.abs() * root).min(LARGEST) + typical;
        // These are errors of the numerator. A share of the scale is worth half as much of that.
        let mut errors = row.scale().error_shares.map(|own| 0.5 * residual * own.min(scale) / root);
        for (entry, &(size, doubt)) in row.entries().zip(&coefficients) {
            errors = from_fn(|k| {
                errors[k] + (size + doubt) * entry.error_shares[k] + doubt * entry.slopes[k].abs()
            });
        }
        let weight = residual * (cut.sqrt() / total(errors)).min(root.recip());
        if (weight * total(errors)).is_finite() {
            losses = from_fn(|k| losses[k] + weight * errors[k]);
        }
    }
    losses
}
