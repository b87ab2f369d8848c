//! Table 2: Narrow_φ, the search for the outermost quasi-zeros of one projection.

use crate::alarm::Alarm;
use crate::budget::Budget;
use crate::tuning::contraction::narrow::{FAR, LEAP, MOST_SLICES, RECENT, SLICE_WORK, STRAIGHT};
use icp_interval::{Interval, IntervalExt, VAST, split_point};
use icp_program::{Projection, RelationExt};

/// One of the two bounds of an interval.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    /// Reflects `x` if need be, so that this bound is the left one.
    #[inline(always)]
    pub(super) fn view(self, x: Interval) -> Interval {
        if self == Self::Left { x } else { -x }
    }

    /// The part of `x` within `phi` and one float of the bound.
    #[inline(always)]
    pub(super) fn slice(self, x: Interval, phi: f64) -> Interval {
        let x = self.view(x);
        self.view(Interval::between(x.lo(), (x.lo() + phi).next_up().min(x.hi())))
    }

    /// The parts of `x` on each side of a cut in it, the one at this bound first.
    #[inline(always)]
    fn halves(self, x: Interval, cut: f64) -> [Interval; 2] {
        let (lower, upper) = (Interval::between(x.lo(), cut), Interval::between(cut, x.hi()));
        if self == Self::Left { [lower, upper] } else { [upper, lower] }
    }

    /// `x` without a slice at this bound, whose inner end stays.
    #[inline(always)]
    pub(super) fn without(self, x: Interval, slice: Interval) -> Interval {
        if slice == x {
            Interval::EMPTY
        } else {
            self.view(Interval::between(self.view(slice).hi(), self.view(x).hi()))
        }
    }
}

/// The slopes of a projection over an interval of some width.
#[derive(Clone, Copy)]
pub(super) struct KnownSlope {
    slope: Interval,
    reciprocal: Interval,
    width: f64,
}

/// Narrows `x` to box_φ consistency. It removes only parts on which the function's enclosure, or a
/// Newton step, excludes a solution. The result is empty if that is all of `x`.
pub fn narrow(f: &mut Projection, x: Interval, phi: f64, alarm: &Alarm) -> Interval {
    narrow_again(f, x, &mut None, phi, alarm)
}

/// Narrows as [`narrow`] does, given the slopes on a box that holds this one. It leaves any newer ones
/// in `known`.
#[inline]
pub(super) fn narrow_again(
    f: &mut Projection,
    mut x: Interval,
    known: &mut Option<KnownSlope>,
    phi: f64,
    alarm: &Alarm,
) -> Interval {
    // On so straight a function, one Newton step ends within φ of the outermost quasi-zeros.
    let is_straight = |KnownSlope { slope, .. }: &KnownSlope| {
        slope.span() < STRAIGHT * slope.mig() && x.span() * slope.span() < phi * slope.mig()
    };
    if let Some(KnownSlope { reciprocal, .. }) = known.filter(is_straight) {
        let mid = Interval::point(x.mid());
        return x.intersection(mid + (f.relation.target() - f.value(mid)) * reciprocal);
    }
    // Slopes that held zero on an interval little wider than this one most likely still do.
    let is_recent =
        |known: &KnownSlope| known.slope.contains(0.0) && x.span() >= phi.max(RECENT * known.width);
    let slope = match known.filter(is_recent) {
        Some(known) => Some(known.slope),
        None => {
            let (value, slope) = f.value_and_slope(x);
            if !f.relation.admits(value) {
                return Interval::EMPTY;
            }
            let width = x.span();
            *known = slope.map(|slope| KnownSlope { slope, reciprocal: slope.recip(), width });
            slope
        }
    };
    let width = x.span();
    if let Some(slope) = slope.filter(|slope| !slope.contains(0.0)) {
        x = newton(f, x, slope, phi);
    }
    // One slice would be all of it.
    if x.span() < phi {
        return x;
    }
    // N* is not box consistent once the other variables are intervals, so the search goes on.
    let slope = slope.filter(|_| x.span() >= 0.5 * width);
    let x = narrow_bound(f, x, slope, phi, Side::Left, alarm);
    narrow_bound(f, x, slope, phi, Side::Right, alarm)
}

/// The part of `x` that can hold a solution, by the mean value theorem about a part of it.
#[inline(always)]
fn newton_step(
    f: &Projection,
    x: Interval,
    about: Interval,
    value: Interval,
    slope: Interval,
) -> Interval {
    x.intersection(about + (f.relation.target() - value).mul_rev(slope, x - about))
}

/// N*, for as long as its steps halve the interval and leave it no narrower than φ.
fn newton(f: &mut Projection, mut x: Interval, mut slope: Interval, phi: f64) -> Interval {
    while x.is_bounded() {
        let mid = Interval::point(x.mid());
        let value = f.value(mid);
        let before = x;
        x = newton_step(f, x, mid, value, slope);
        if x.is_empty() || x.span() >= 0.5 * before.span() || x.span() < phi {
            break;
        }
        slope = f.value_and_slope(x).1.unwrap_or(slope);
    }
    x
}

/// Lnarrow_φ or Rnarrow_φ. The pieces still to be searched are on a stack, the outermost on top.
/// `known` holds the slopes over `x`, if they have been worked out.
fn narrow_bound(
    f: &mut Projection,
    x: Interval,
    mut known: Option<Interval>,
    phi: f64,
    side: Side,
    alarm: &Alarm,
) -> Interval {
    let from =
        |piece: Interval| side.view(Interval::between(side.view(piece).lo(), side.view(x).hi()));
    f.pieces.clear();
    f.pieces.extend((!x.is_empty()).then_some(x));
    let mut clock = Budget::clock();
    for _ in (0..MOST_SLICES).take_while(|_| !(clock.tick(SLICE_WORK) && alarm.has_rung())) {
        let Some(piece) = f.pieces.pop() else { return Interval::EMPTY };
        let slice = side.slice(piece, phi);
        let at_bound = f.value(slice);
        if f.relation.admits(at_bound) {
            return from(piece);
        }
        let mut rest = side.without(piece, slice);
        if let Some(inner) = leap(f, rest, phi, side) {
            f.pieces.push(inner);
            known = None;
            continue;
        }
        let slope = match known.take() {
            None => match f.value_and_slope(piece) {
                (value, slope) if f.relation.admits(value) => slope,
                _ => continue,
            },
            known => known,
        };
        if let Some(slope) = slope {
            rest = newton_step(f, rest, slice, at_bound, slope);
        }
        let cut = far_cut(rest, phi, side).or_else(|| split_point(rest));
        match cut.filter(|_| rest.span() >= 0.25 * piece.span()) {
            Some(cut) => {
                let [outer, inner] = side.halves(rest, cut);
                f.pieces.extend([inner, outer]);
            }
            None => f.pieces.extend((!rest.is_empty()).then_some(rest)),
        }
    }
    f.pieces.last().map_or(Interval::EMPTY, |&piece| from(piece))
}

/// What is left of a piece that spans many magnitudes, if its outer ones can be refuted whole. A
/// Newton step would take off only a part of the outermost.
fn leap(f: &mut Projection, mut piece: Interval, phi: f64, side: Side) -> Option<Interval> {
    if -side.view(piece).lo() < LEAP * phi {
        return None;
    }
    let mut left = None;
    while let Some(cut) = far_cut(piece, phi, side) {
        let [outer, inner] = side.halves(piece, cut);
        let value = f.value(outer);
        if f.relation.admits(value) {
            break;
        }
        (piece, left) = (inner, Some(inner));
    }
    left
}

/// Where to cut a piece that spans many magnitudes. Nothing finer than a slice is sought, so with φ
/// above zero there is a least magnitude, and the cut is halfway from that to the outer bound's.
fn far_cut(piece: Interval, phi: f64, side: Side) -> Option<f64> {
    let seen = side.view(piece);
    let (far, near) = (-seen.lo(), (-seen.hi()).max(phi / FAR));
    (phi > 0.0 && far > FAR * near && far <= VAST)
        .then(|| side.view(Interval::point(-far.sqrt() * near.sqrt())).lo())
}
