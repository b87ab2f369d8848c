//! Lagrange multipliers at a point, by least squares in floats. Any multipliers give a true bound.

use crate::Interval;
use crate::evaluation::FloatEvaluator;
use crate::optimize::block::Block;
use crate::optimize::cholesky;
use icp_interval::IntervalExt;

/// A bound or an inequality is active within this share of its size.
const ACTIVE: f64 = 1e-7;

/// Keeps them finite where the constraints depend on each other. Each gradient has a length of one.
const DAMPING: f64 = 1e-14;

/// The most times that inequalities with negative multipliers are let go.
const RELEASES: usize = 4;

/// The active constraints with their multipliers. That of an inequality is positive.
pub(super) fn at(block: &Block, x: &[Interval]) -> Vec<(usize, f64)> {
    let mut floats = FloatEvaluator::new(&block.exact);
    floats.sweep(&Vec::from_iter(x.iter().map(|x| x.mid())));
    let scale = |v: usize| {
        let scale = block.scale(v, x[v]);
        let is_free = (x[v] + Interval::UNIT * ACTIVE * scale).is_subset(block.inner[v]);
        if is_free && block.is_continuous(v) { scale } else { 0.0 }
    };
    let scales = Vec::from_iter((0..block.level()).map(scale).chain([0.0]));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let gradient = |floats: &mut FloatEvaluator, row: usize| {
        let mut gradient = vec![0.0; scales.len()];
        floats.gradient(row, [1.0; 2], |v, slope| gradient[v] = slope * scales[v]);
        gradient
    };

    let objective = gradient(&mut floats, block.objective());
    let mut active = Vec::new();
    for row in 0..block.objective() {
        let mut gradient = gradient(&mut floats, row);
        let length = dot(&gradient, &gradient).sqrt();
        if length.is_normal() && (block.is_equation(row) || -floats.value(row) <= ACTIVE * length) {
            gradient.iter_mut().for_each(|slope| *slope /= length);
            active.push((row, length, gradient));
        }
    }
    for release in 1.. {
        let pairs = active.iter().flat_map(|a| active.iter().map(move |b| dot(&a.2, &b.2)));
        let mut factors = Vec::from_iter(active.iter().map(|a| -dot(&a.2, &objective)));
        if !cholesky::solve(&Vec::from_iter(pairs), DAMPING, &mut factors, &mut Vec::new()) {
            break;
        }
        let (count, mut found) = (active.len(), Vec::new());
        let mut factors = factors.into_iter();
        active.retain(|&(row, length, _)| {
            let multiplier = factors.next().unwrap_or_default() / length;
            let is_kept = multiplier.is_finite() && (block.is_equation(row) || multiplier > 0.0);
            found.extend(is_kept.then_some((row, multiplier)));
            is_kept
        });
        if active.len() == count || release == RELEASES {
            return found;
        }
    }
    Vec::new()
}
