//! Where to cut an interval.

use super::Interval;

/// Beyond this size, cuts halve the range of exponents and not the width.
pub const VAST: f64 = 1e10;

/// A vast interval whose ends differ in size by more than this factor is cut at their geometric mean.
const LOPSIDED: f64 = 4.0;

/// How many sides of a box have no bound to speak of.
#[inline]
pub fn vast_sides(x: &[Interval]) -> usize {
    x.iter().filter(|side| side.mag() > VAST).count()
}

/// A float strictly inside `x`, if there is one: the centre, unless `x` is vast.
#[inline]
pub fn split_point(x: Interval) -> Option<f64> {
    let cut = if x.mag() <= VAST {
        x.mid()
    } else if x.lo() < 0.0 && x.hi() > 0.0 {
        0.0
    } else {
        let (near, far) = (x.mig().max(1.0), x.mag().min(f64::MAX));
        if far > LOPSIDED * near { (near.sqrt() * far.sqrt()).copysign(x.mid()) } else { x.mid() }
    };
    (x.lo() < cut && cut < x.hi()).then_some(cut)
}

/// The float in `x` with the fewest significant bits, which is where an exact root would be.
pub fn simplest(x: Interval) -> Interval {
    let (near, far) = (x.mig().to_bits(), x.mag().min(f64::MAX).to_bits());
    let bits = match (near.saturating_sub(1) ^ far).checked_ilog2() {
        Some(differing) if near > 0 => far >> differing << differing,
        _ => near,
    };
    Interval::point(f64::from_bits(bits).copysign(x.mid()))
}
