//! Evaluates a blueprint in high precision.

use crate::real::{Gap, Real, real};
use fastrand::Rng;
use icp_generated::generator::{Blueprint, Expression};

/// A value, and a generous estimate of its error.
#[derive(Debug)]
pub struct Estimate {
    pub value: Real,
    pub noise: Real,
}

/// A system at one value of its parameters.
pub struct Oracle<'a> {
    pub blueprint: &'a Blueprint,
    pub parameters: Vec<Real>,
    /// The larger side of each constraint, which has no variable.
    targets: Vec<Estimate>,
}

impl<'a> Oracle<'a> {
    pub fn new(blueprint: &'a Blueprint, parameters: Vec<Real>) -> Self {
        let mut oracle = Self { blueprint, parameters, targets: Vec::new() };
        let sides = blueprint.constraints.iter().map(|c| oracle.estimate(&c.larger, &[]).unwrap());
        oracle.targets = sides.collect();
        oracle
    }

    /// The smaller side of a constraint less the larger.
    pub fn residual(&self, constraint: usize, x: &[Real]) -> Result<Estimate, Gap> {
        let side = self.estimate(&self.blueprint.constraints[constraint].smaller, x)?;
        let target = &self.targets[constraint];
        Ok(Estimate { value: side.value - &target.value, noise: side.noise + &target.noise })
    }

    /// Whether `x` is seen to break the domain or an inequality.
    pub fn rules_out(&self, x: &[Real]) -> bool {
        let outside = self.blueprint.domain.iter().zip(x).any(|([lower, upper], x)| {
            lower.is_some_and(|bound| *x < bound.into())
                || upper.is_some_and(|bound| *x > bound.into())
        });
        let constraints = self.blueprint.constraints.iter().enumerate();
        outside
            || constraints.filter(|(_, c)| c.relation != "==").any(|(index, _)| {
                self.residual(index, x)
                    .map_or_else(|gap| gap == Gap::Undefined, |f| f.value > f.noise)
            })
    }

    /// The error shows when every step is disturbed by far more than its rounding.
    fn estimate(&self, expression: &Expression, x: &[Real]) -> Result<Estimate, Gap> {
        let value = self.evaluate(expression, x, &mut None);
        let disturbed = self.evaluate(expression, x, &mut Some(Rng::with_seed(0)));
        match (value, disturbed) {
            (Ok(value), Ok(disturbed)) => {
                let noise = (disturbed - &value).abs() + &(value.abs() * &real(1e-66));
                Ok(Estimate { value, noise })
            }
            (Err(Gap::Undefined), Err(Gap::Undefined)) => Err(Gap::Undefined),
            _ => Err(Gap::Unsure),
        }
    }

    fn evaluate(
        &self,
        expression: &Expression,
        x: &[Real],
        shake: &mut Option<Rng>,
    ) -> Result<Real, Gap> {
        match expression {
            Expression::Number(number) => Ok((*number).into()),
            Expression::Variable(index) => Ok(x[*index].clone()),
            Expression::Parameter(index) => Ok(self.parameters[*index].clone()),
            Expression::Shared(inner) => self.evaluate(inner, x, shake),
            Expression::Apply(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.evaluate(argument, x, shake));
                let value = Real::apply(name, &arguments.collect::<Result<Vec<_>, _>>()?)?;
                let Some(rng) = shake else { return Ok(value) };
                Ok(&value * &real(1e-66 * (rng.f64() - 0.5)) + &value)
            }
        }
    }
}
