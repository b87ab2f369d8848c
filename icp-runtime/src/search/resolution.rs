//! Recognises boxes that no splitting can resolve in 64-bit floats.
//!
//! Such a box is reported whole, as it stands, so nothing is lost by a wrong guess here.

use super::Goal;
use crate::Interval;
use crate::model::{Node, RelationExt};
use crate::operator::Evaluator;
use crate::proof::centre_of;
use icp_interval::IntervalExt;

/// Beyond this, a variable with an unbounded domain is in a tail.
const FAR: f64 = 1e4;

/// In a tail, a constraint is fading if it is below this share of its largest addend.
const FADED: f64 = 1e-6;

/// The boxes of fading tails that are split before the rest are left undecided.
const PATIENCE: u32 = 20_000;

#[derive(Default)]
pub(super) struct Resolution {
    fading_boxes: u32,
}

/// A box, with the evaluator that has just swept over it and the Jacobian from there.
pub(super) struct Probe<'a> {
    pub(super) goal: &'a Goal,
    pub(super) x: &'a [Interval],
    pub(super) jacobian: &'a [Interval],
    pub(super) evaluator: &'a mut Evaluator,
}

impl Resolution {
    /// `points` says that solutions should be isolated. The evaluator is left swept elsewhere.
    pub(super) fn is_hopeless(&mut self, mut probe: Probe<'_>, points: bool) -> bool {
        let (network, x) = (probe.goal.instance.network, probe.x);
        let open = |&constraint: &usize| !probe.evaluator.holds(constraint);
        let overflows =
            |&c: &usize| !probe.evaluator.value(c).is_bounded() && probe.evaluator.overflows(c);
        let overflowing =
            Vec::from_iter((0..network.constraints.len()).filter(overflows).filter(open));
        let in_tail = x
            .iter()
            .zip(&probe.goal.domain.outer)
            .any(|(x, domain)| x.mig() > FAR && domain.mag() > 1e15);
        let open = Vec::from_iter((0..network.constraints.len()).filter(|c| in_tail && open(c)));
        let variations =
            if points && probe.may_be_noise() { probe.variations() } else { Vec::new() };
        if overflowing.is_empty() && open.is_empty() && variations.is_empty() {
            return false;
        }

        let centre = centre_of(x);
        probe.evaluator.sweep(&centre);
        let lost = |&c: &usize| {
            !probe.evaluator.value(c).is_bounded() && probe.evaluator.value(c).contains(0.0)
        };
        let fading = !open.is_empty() && open.iter().all(|&constraint| probe.is_fading(constraint));
        self.fading_boxes = self.fading_boxes.saturating_add(u32::from(fading));
        if overflowing.iter().any(lost) || (fading && self.fading_boxes > PATIENCE) {
            return true;
        }
        match probe.goal.instance.is_thick() {
            _ if variations.is_empty() => false,
            true => probe.is_within_spread(&variations),
            false => probe.is_within_noise(&variations, centre),
        }
    }
}

impl Probe<'_> {
    /// A cheap test that spares most boxes the others.
    fn may_be_noise(&self) -> bool {
        let equations = &self.goal.instance.network.equations;
        self.goal.instance.is_thick()
            || self.x.iter().all(|x| x.span() <= 1e-2 * x.mag().max(1.0))
            || equations.iter().all(|&row| self.evaluator.value(row).mag() < 1e-9)
    }

    /// How far each equation can move over the box.
    fn variations(&self) -> Vec<f64> {
        let network = self.goal.instance.network;
        let variation = |&row: &usize| {
            let slopes = self.jacobian[network.dependencies.operators_of(row)].iter();
            let entries = slopes.zip(network.dependencies.variables_of(row));
            let linear: f64 = entries
                .map(|(slope, &variable)| slope.mag() * self.x[variable as usize].span())
                .sum();
            linear.min(0.5 * self.evaluator.value(row).span())
        };
        network.equations.iter().map(variation).collect()
    }

    /// Whether the two sides nearly cancel at the centre, as `x / (x + 1)` and 1 do far out. Ruling
    /// out such a tail takes ever more boxes, and in the end cannot be done.
    fn is_fading(&self, constraint: usize) -> bool {
        let network = self.goal.instance.network;
        let Node::Sum(sum) = network.node(network.constraints[constraint].cell) else {
            return false;
        };
        let sizes = sum
            .addends
            .iter()
            .map(|addend| addend.times(self.evaluator.cell(addend.cell as usize)).mag());
        self.evaluator.value(constraint).mig() <= FADED * sizes.fold(sum.constant.mag(), f64::max)
    }

    /// Whether rounding error hides the sign of every equation all over the box.
    fn is_within_noise(&mut self, variations: &[f64], centre: Vec<Interval>) -> bool {
        let mut noises =
            self.goal.instance.network.equations.iter().map(|&row| self.evaluator.value(row));
        let still = noises
            .clone()
            .zip(variations)
            .all(|(noise, &variation)| variation <= noise.span() + 1e-300);
        noises.all(|noise| noise.is_bounded() && noise.contains(0.0))
            && (still || self.is_noise_on_every_face(centre))
    }

    /// The variation is overestimated near a multiple root of an expanded polynomial, so this probes
    /// the middle of each face.
    fn is_noise_on_every_face(&mut self, mut point: Vec<Interval>) -> bool {
        let network = self.goal.instance.network;
        self.x.iter().enumerate().all(|(variable, x)| {
            let centre = point[variable];
            let noise = [x.lo(), x.hi()].into_iter().all(|bound| {
                point[variable] = Interval::point(bound);
                network.dependencies.constraints_on(variable).iter().map(|&c| c as usize).all(
                    |constraint| {
                        self.evaluator.sweep_one(constraint, &point, false);
                        network.constraints[constraint]
                            .relation
                            .admits(self.evaluator.value(constraint))
                    },
                )
            });
            point[variable] = centre;
            noise
        })
    }

    /// The spread of interval parameters is no noise, but a much finer paving of it says little
    /// more. An equation that they do not spread need only have narrow variables.
    fn is_within_spread(&self, variations: &[f64]) -> bool {
        let network = self.goal.instance.network;
        let drowned = |row: usize, variation: f64| {
            let spread = self.evaluator.value(row);
            spread.is_bounded() && 16.0 * variation <= spread.span()
        };
        let is_narrow = |&variable: &u32| {
            let x = self.x[variable as usize];
            x.span() <= 1e-2 * x.mag() + self.goal.precision[variable as usize]
        };
        let mut rows = network.equations.iter().zip(variations);
        rows.clone().any(|(&row, &variation)| variation > 0.0 && drowned(row, variation))
            && rows.all(|(&row, &variation)| {
                drowned(row, variation)
                    || network.dependencies.variables_of(row).iter().all(is_narrow)
            })
    }
}
