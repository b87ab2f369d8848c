//! Known solutions, with the parameters that make them so, and boxes about them.

use crate::oracle::Oracle;
use crate::real::{Real, real};
use fastrand::Rng;
use icp::Interval;
use icp_generated::generator::{Blueprint, Decimal};
use icp_generated::{Compiled, Subject};

pub struct Plant<'a> {
    pub system: Box<dyn Compiled>,
    pub parameters: Vec<Interval>,
    /// The system at the parameters for which `point` is a solution.
    pub oracle: Oracle<'a>,
    pub point: Vec<Real>,
    /// The tightest box about `point`.
    pub core: Vec<Interval>,
}

fn enclose(number: Decimal) -> Interval {
    let (nearest, exact) = (number.nearest(), Real::from(number));
    Interval::new(
        if real(nearest) <= exact { nearest } else { nearest.next_down() },
        if real(nearest) >= exact { nearest } else { nearest.next_up() },
    )
}

/// A float in a box's side: at any distance from one of its ends, or from zero if it has none.
pub fn sample(rng: &mut Rng, x: Interval) -> f64 {
    let far = 10f64.powf(rng.f64() * 8.0 - 3.0);
    let point = match (x.inf().is_finite(), x.sup().is_finite()) {
        (true, true) => x.inf() + rng.f64() * x.wid(),
        (true, false) => x.inf() + far,
        (false, true) => x.sup() - far,
        (false, false) => far * (rng.f64() - 0.5),
    };
    point.clamp(x.inf(), x.sup())
}

fn widen(rng: &mut Rng, x: Interval, size: f64) -> Interval {
    let [below, above] = [(); 2].map(|()| if rng.u8(..6) == 0 { 0.0 } else { size * rng.f64() });
    Interval::new(x.inf() - below, x.sup() + above)
}

impl<'a> Plant<'a> {
    /// The blueprint's own solution, and if it has parameters, up to `count` others.
    pub fn all(subject: &'a Subject, rng: &mut Rng, count: usize) -> Vec<Self> {
        let blueprint = &subject.blueprint;
        let mut plants = vec![Self::original(subject, rng, 0.0)];
        if blueprint.parameter.is_some() {
            plants.push(Self::original(subject, rng, 1e-3));
            let moved = (0..8 * count).filter_map(|_| plants[0].moved(subject, rng));
            let moved: Vec<Self> = moved.take(count).collect();
            plants.extend(moved);
        }
        plants
    }

    fn original(subject: &'a Subject, rng: &mut Rng, thickness: f64) -> Self {
        let blueprint: &Blueprint = &subject.blueprint;
        let mut values = vec![Decimal(0, 0); blueprint.parameters()];
        let mut parameters = vec![Interval::point(0.0); values.len()];
        if let Some(value) = blueprint.parameter {
            (values[0], parameters[0]) = (value, widen(rng, enclose(value), thickness));
        }
        Self {
            system: subject.with(&parameters),
            parameters,
            oracle: Oracle::new(blueprint, values.into_iter().map(Real::from).collect()),
            point: blueprint.point.iter().map(|&x| x.into()).collect(),
            core: blueprint.point.iter().map(|&x| enclose(x)).collect(),
        }
    }

    /// Shifts each constraint so that a random point of the domain solves it.
    fn moved(&self, subject: &'a Subject, rng: &mut Rng) -> Option<Self> {
        let domain = self.system.region(0);
        let floats = domain.intervals().iter().zip(self.around(rng, 0.5));
        let floats: Vec<f64> = floats.map(|(x, near)| sample(rng, x.intersection(near))).collect();
        let mut ends = floats.iter().zip(domain.intervals());
        if ends.any(|(&x, domain)| x == domain.inf() || x == domain.sup()) {
            return None;
        }
        let point: Vec<Real> = floats.iter().map(|&x| real(x)).collect();
        let core: Vec<Interval> = floats.into_iter().map(Interval::point).collect();
        let (mut parameters, mut values) =
            (self.parameters.clone(), self.oracle.parameters.clone());
        for (index, constraint) in subject.blueprint.constraints.iter().enumerate() {
            let residual = self.oracle.residual(index, &point).ok()?;
            // The test of values holds this enclosure to the oracle.
            let mut shift = self.system.functions().value(index, &core);
            if !shift.mag().is_finite() {
                return None;
            }
            values[1 + index] = residual.value.clamp(shift);
            if constraint.relation == "<" {
                shift = Interval::point(shift.sup().next_up());
                values[1 + index] = real(shift.sup());
            }
            parameters[1 + index] = shift;
        }
        let oracle = Oracle::new(&subject.blueprint, values);
        Some(Self { system: subject.with(&parameters), parameters, oracle, point, core })
    }

    /// A box that holds the solution, with sides of about `10^magnitude` times its scale.
    pub fn around(&self, rng: &mut Rng, magnitude: f64) -> Vec<Interval> {
        let scales = self.oracle.blueprint.point.iter().map(|x| Decimal(1000, x.1).nearest());
        let sides = self.core.iter().zip(scales);
        sides.map(|(&x, scale)| widen(rng, x, scale * 10f64.powf(magnitude))).collect()
    }

    /// A box of any size that holds the solution.
    pub fn any_box(&self, rng: &mut Rng) -> Vec<Interval> {
        let magnitude = match rng.u8(..8) {
            0 => rng.f64() * 40.0,
            1..4 => rng.f64() * -17.0,
            _ => rng.f64() * 3.0 - 2.0,
        };
        let mut x = self.around(rng, magnitude);
        let side = rng.usize(..4 * x.len());
        if side < x.len() {
            let half_line = Interval::new(self.core[side].inf(), f64::INFINITY);
            x[side] = rng.choice([self.core[side], half_line, Interval::ENTIRE]).unwrap();
        }
        x
    }

    pub fn is_in(&self, x: &[Interval]) -> bool {
        self.core.iter().zip(x).all(|(core, &x)| core.is_subset(x))
    }
}

/// What is needed to see a failure again.
impl std::fmt::Display for Plant<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { parameters, core, oracle, .. } = self;
        write!(f, "\n{}\np = {parameters:?}\nsolution in {core:?}", oracle.blueprint)
    }
}
