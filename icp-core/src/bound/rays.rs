//! Homogeneity: where scaling the continuous variables changes nothing, one point of each ray is enough.
//!
//! The point that is kept is where the ray leaves the domain. That takes a dimension off the search, and keeps
//! it away from the origin, where the objective is 0/0.

use super::block::Block;
use crate::region::{Refuted, Region};
use icp_interval::{Binary, Interval, IntervalExt, Op, Unary};
use icp_program::{Program, over, times};

/// The faces on which the rays of a homogeneous block end.
#[derive(Clone)]
pub(super) struct Rays {
    /// Each face is a variable with an interval.
    faces: Vec<(usize, Interval)>,
    /// No point that is kept lies beyond this in a continuous variable.
    reach: Interval,
}

impl Rays {
    /// Returns `None` unless the objective has degree zero and no value at the origin, each constraint has
    /// some degree, and the domain is bounded or is a cone.
    pub(super) fn of(block: &Block) -> Option<Self> {
        let scaled = Vec::from_iter((0..block.level()).filter(|&v| block.is_continuous(v)));
        let is_apex = |end: f64| end == 0.0 || end.is_infinite();
        let is_cone = |&v: &usize| {
            block.inner[v] == block.outer[v]
                && is_apex(block.inner[v].lo())
                && is_apex(block.inner[v].hi())
        };
        let reach = if scaled.iter().all(is_cone) { Interval::UNIT } else { Interval::ENTIRE };
        let inner = |v: usize| block.inner[v].intersection(reach);
        scaled.iter().all(|&v| inner(v).is_bounded()).then_some(())?;

        let mut origin = block.whole();
        scaled.iter().for_each(|&v| origin[v] = Interval::ZERO);
        let (network, parameters) = (block.network(), block.exact.parameters());
        let objective = network.constraints[block.objective()].cell;
        (!scaled.is_empty() && network.values(&origin, parameters)[objective].is_empty())
            .then_some(())?;
        let tape = block.taped().network.tape()?;
        is_homogeneous(block, tape, &tape.values(&block.whole(), parameters)).then_some(())?;

        let faces = |&v: &usize| {
            let above =
                (block.outer[v].hi() > 0.0).then(|| Interval::new(inner(v).hi(), f64::INFINITY));
            let below = (block.outer[v].lo() < 0.0)
                .then(|| Interval::new(f64::NEG_INFINITY, inner(v).lo()));
            above.into_iter().chain(below).map(move |face| (v, face))
        };
        Some(Self { faces: scaled.iter().flat_map(faces).collect(), reach })
    }

    /// Keeps the points that lie on a face. Every feasible point has a multiple there that is as good.
    pub(super) fn narrow(&self, region: &mut Region) -> Result<(), Refuted> {
        self.faces.iter().try_for_each(|&(variable, _)| region.narrow(variable, self.reach))?;
        let mut met = self.faces.iter().filter(|&&(v, face)| region.intervals()[v].meets(face));
        match (met.next(), met.next()) {
            (None, _) => Err(Refuted),
            (Some(&(variable, face)), None) => region.narrow(variable, face),
            _ => Ok(()),
        }
    }
}

/// Whether scaling keeps the sign of each constraint, and the value of the objective. `values` are those of
/// the tape on the domain.
fn is_homogeneous(block: &Block, tape: &Program, values: &[Interval]) -> bool {
    // A degree is a point, or the whole line for zero, which has any. It is empty if there is none.
    let mut degrees: Vec<Interval> = Vec::new();
    for (register, op) in tape.ops().enumerate() {
        let of = |at: usize| degrees[at];
        let power = |at: usize, exponent: Interval| times(exponent, of(at));
        let degree = match op {
            Op::Input(v) if v < block.level() && block.is_continuous(v) => Interval::ONE,
            Op::Constant(_) if values[register] == Interval::ZERO => Interval::ENTIRE,
            _ if op.operands().all(|at| of(at).contains(0.0)) => Interval::ZERO,
            Op::Add(a, b) | Op::Subtract(a, b) => of(a).intersection(of(b)),
            Op::Binary(Binary::Min | Binary::Max | Binary::Hypot, a, b) => {
                of(a).intersection(of(b))
            }
            Op::Negate(a) | Op::Unary(Unary::Abs, a) => of(a),
            Op::Multiply(a, b) => of(a) + of(b),
            Op::Divide(a, b) => of(a) - of(b),
            Op::Unary(Unary::Recip, a) => -of(a),
            Op::Unary(Unary::Sqrt, a) => power(a, 0.5.into()),
            Op::Unary(Unary::Cbrt, a) => over(of(a), 3.0.into()),
            Op::Power(a, exponent) => power(a, f64::from(exponent).into()),
            Op::Binary(Binary::Pow, a, b) if of(b).contains(0.0) => power(a, values[b]),
            _ => Interval::EMPTY,
        };
        let is_zero = matches!(op, Op::Constant(_));
        degrees.push(if degree.is_point() || is_zero { degree } else { Interval::EMPTY });
    }
    tape.constraints.iter().enumerate().all(|(row, constraint)| {
        // The level has degree zero, so the objective can have no other. A tolerance does not scale.
        let is_loosened = block.is_equation(row) && block.tolerance > 0.0;
        let degree = degrees[constraint.cell];
        if is_loosened { degree.contains(0.0) } else { !degree.is_empty() }
    })
}
