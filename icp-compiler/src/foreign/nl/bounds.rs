//! The bounds of a variable or a constraint.

use super::expression::{Facts, Values};
use super::lines::{Lines, Number};
use crate::foreign::report::{Result, Span};
use icp_interval::Interval;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub lower: Option<Number<'a>>,
    pub upper: Option<Number<'a>>,
    pub is_integer: bool,
    pub span: Span,
}

impl<'a> Bounds<'a> {
    /// Reads a line of the segment `r` or `b`.
    pub fn read(lines: &mut Lines<'a, '_>) -> Result<Self> {
        lines.require()?;
        let (lower, upper) = match lines.count()? {
            0 => (Some(lines.number_or_infinity()?), Some(lines.number_or_infinity()?)),
            1 => (None, Some(lines.number_or_infinity()?)),
            2 => (Some(lines.number_or_infinity()?), None),
            3 => (None, None),
            4 => lines.number().map(|value| (Some(value), Some(value)))?,
            5 => return Err(lines.unsupported("a complementarity constraint")),
            _ => return Err(lines.error("expected a kind of bound, from 0 to 4")),
        };
        let lower = lower.filter(|bound| bound.nearest > f64::NEG_INFINITY);
        let upper = upper.filter(|bound| bound.nearest < f64::INFINITY);
        if lower.iter().chain(&upper).any(|bound| bound.nearest.is_infinite()) {
            return Err(lines.error("this bound is infinite in the wrong direction"));
        }
        Ok(Self { lower, upper, is_integer: false, span: lines.span })
    }

    /// The bounds of a binary variable: these, cut to the range from 0 to 1.
    pub fn within_unit(self) -> Self {
        let lower = self.lower.filter(|bound| !bound.is_negative()).or(Some(Number::ZERO));
        let upper = self.upper.filter(|bound| bound.nearest < 2.0).or(Some(Number::ONE));
        Self { lower, upper, is_integer: true, ..self }
    }

    /// The value that both bounds spell, if they are the same.
    pub fn fixed(self) -> Option<Number<'a>> {
        let (lower, upper) = self.lower.zip(self.upper)?;
        (lower.digits == upper.digits && lower.nearest == upper.nearest).then_some(lower)
    }

    pub fn nearest(self) -> [f64; 2] {
        [
            self.lower.map_or(f64::NEG_INFINITY, |bound| bound.nearest),
            self.upper.map_or(f64::INFINITY, |bound| bound.nearest),
        ]
    }

    /// What they tell of a variable.
    pub fn facts(self) -> Facts {
        let range = Interval::new(
            self.lower.map_or(f64::NEG_INFINITY, |bound| bound.enclosure().inf()),
            self.upper.map_or(f64::INFINITY, |bound| bound.enclosure().sup()),
        );
        let values = match self.fixed().map(Number::integer) {
            _ if self.is_integer => Values::Whole,
            Some(Some(_)) => Values::Whole,
            Some(None) => Values::Discrete,
            None => Values::Real,
        };
        Facts { range, values, is_constant: false }
    }

    /// Whether these surely make a range of our language, where an empty one is a mistake. In a
    /// file it is an infeasible model, so the others are written as two inequalities.
    pub fn hold_a_value(self) -> bool {
        let Some((lower, upper)) = self.lower.zip(self.upper) else { return true };
        match self.is_integer {
            true => lower.enclosure().sup().ceil() <= upper.enclosure().inf(),
            false => lower.nearest < upper.nearest || self.fixed().is_some(),
        }
    }
}
