//! Looks for a good point of a fit in floats, by variable projection in a trust region.
//!
//! The forms on a minute box are the tangents at its centre, so the relaxation there is the model of
//! Gauss and Newton.

use super::Squares;
use super::relaxed::Aim;
use crate::region::clamp;
use crate::tuning::fit::descent::{CHANCE, CONVERGED, FIRST_RADIUS, HOPELESS, MINUTE, STEPS};
use icp_interval::{Interval, IntervalExt};

impl Squares {
    /// Moves a point downhill within the domain, whatever the constraints, and keeps its integers. It gives up
    /// once the objective seems unable to get below `to_beat`, and returns whether it seems to be.
    ///
    /// A start that is a `long_shot` is first tried on samples of the rows. That is quicker, but an outlier
    /// in a sample can make it give up on the best point.
    pub fn descend(&mut self, point: &mut [f64], to_beat: f64, long_shot: bool) -> bool {
        let to_beat = self.fit.sum(Interval::new(f64::NEG_INFINITY, to_beat)).hi();
        let shares = if long_shot { self.rows.shares() } else { vec![1.0] };
        shares.into_iter().all(|own| self.descend_on(own, point, to_beat * (CHANCE * own).min(1.0)))
    }

    /// Descends on a sample with this share of the rows, and returns whether its sum fell below `to_beat`.
    fn descend_on(&mut self, share: f64, point: &mut [f64], to_beat: f64) -> bool {
        let (mut least, mut radius, mut trial) = (f64::INFINITY, FIRST_RADIUS, point.to_vec());
        for _ in 0..STEPS {
            let value = self.project(share, &mut trial).unwrap_or(f64::INFINITY);
            if self.block.goal.alarm.has_rung() || value.min(least) == f64::INFINITY {
                break;
            }
            if value >= least {
                radius *= 0.25;
                let pairs = trial.iter_mut().zip(&*point);
                pairs.for_each(|(at, from)| *at = from + 0.25 * (*at - from));
                continue;
            }
            point.copy_from_slice(&trial);
            let gain = value - self.advance(&mut trial, radius);
            (least, radius) = (value, 2.0 * radius);
            if gain <= CONVERGED * value || gain < HOPELESS * (value - to_beat) {
                break;
            }
        }
        least < to_beat
    }

    /// A size that is ordinary for a nonlinear variable at a point.
    fn unit(&self, variable: usize, at: f64) -> f64 {
        if at == 0.0 { self.block.inner[variable].span().min(1.0) } else { at.abs() }
    }

    /// Solves for the linear variables of a point, and returns the sum there. It leaves the tangents.
    pub(super) fn project(&mut self, share: f64, point: &mut [f64]) -> Option<f64> {
        let minute = |v: usize| Interval::UNIT * (MINUTE * self.unit(v, point[v])) + point[v];
        let x = Vec::from_iter((0..self.block.level()).map(minute));
        self.rows.begin(&self.fit, &x);
        while self.rows.share() < share {
            self.rows.extend(&self.fit).ok()?;
        }
        self.rows.are_tame().then_some(())?;
        let linear = self.fit.linear.iter().map(|&v| self.block.inner[v]);
        let bounds =
            Vec::from_iter(linear.chain(self.fit.nonlinear.iter().map(|_| Interval::ZERO)));
        self.relaxed.unknowns = vec![0.0; bounds.len()];
        let value = self.relaxed.minimise(&self.rows, &bounds, Aim::Point);
        self.fit.linear.iter().zip(&self.relaxed.unknowns).for_each(|(&v, &at)| point[v] = at);
        Some(value)
    }

    /// Moves a point that was just projected to the minimiser of the model, and returns the model's value. No
    /// nonlinear variable moves by more than `radius` times its size.
    fn advance(&mut self, point: &mut [f64], radius: f64) -> f64 {
        let (inner, linear) = (&self.block.inner, self.fit.linear.len());
        let steps =
            Vec::from_iter(self.fit.nonlinear.iter().map(|&v| MINUTE * self.unit(v, point[v])));
        let offset = |(&v, &step): (&usize, &f64)| match self.block.is_continuous(v) {
            true => ((inner[v] - point[v]) / step).intersection(Interval::UNIT * (radius / MINUTE)),
            false => Interval::ZERO,
        };
        let offsets =
            self.fit.nonlinear.iter().zip(&steps).map(offset).map(|x| x.hull(Interval::ZERO));
        let bounds = Vec::from_iter(self.fit.linear.iter().map(|&v| inner[v]).chain(offsets));
        let value = self.relaxed.minimise(&self.rows, &bounds, Aim::Point);
        for ((&v, step), offset) in
            self.fit.nonlinear.iter().zip(steps).zip(&self.relaxed.unknowns[linear..])
        {
            point[v] = clamp(point[v] + step * offset, inner[v]);
        }
        value
    }
}
