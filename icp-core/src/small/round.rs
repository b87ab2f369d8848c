//! The two steps on eight boxes: a round of contraction, and interval Newton's test in one variable.

use super::linear::{Linear, room};
use super::rows::{Cell, Row, Rows};
use crate::sieve::placed;
use crate::tuning::small::round::{FAIR, NEGLIGIBLE, ROUNDED, STALLED, THIN, WIDE};
use icp_interval::straight::{Code, Interpreter, LaneWatch, Listing, SMALL_VARIABLES};
use icp_interval::{Chosen, Interval, IntervalExt, Job, Lanes, Pack, Real, Reals, WIDTH};
use std::marker::PhantomData;

/// Eight boxes, and what the last round has shown of them. A `u8` has one bit for each lane.
pub(super) struct Boxes {
    pub(super) x: [Pack; SMALL_VARIABLES],
    /// The fixed values of each lane's instance.
    pub(super) fixed: Vec<Pack>,
    /// A variable's size is its magnitude, brought within these bounds.
    pub(super) sizes: [Pack; SMALL_VARIABLES],
    /// The lanes that hold a box. A round clears those that it refutes.
    pub(super) busy: u8,
    /// The share of its width that every variable must be down to for a lane to be `converging`.
    pub(super) convergence: f64,
    pub(super) converging: u8,
    /// The lanes that gained too little for another round to be better than a split.
    pub(super) stalled: u8,
    /// The lanes in which some equation had no linear row.
    pub(super) unusable: u8,
    /// How much a split of each variable is likely to help. It is zero if that is not to be split.
    pub(super) scores: [[f64; WIDTH]; SMALL_VARIABLES],
    /// The rounds of this search so far.
    pub(super) rounds: u64,
    rows: Vec<Row>,
    forms: Vec<Cell>,
}

/// Work on the lanes, for a system of up to `V` variables and `M` rows.
struct Step<'a, C, const V: usize, const M: usize> {
    own: &'a mut Interpreter,
    boxes: &'a mut Boxes,
    code: PhantomData<C>,
}

/// Runs a round.
pub(super) fn contract<C: Linear, const V: usize, const M: usize>(
    own: &mut Interpreter,
    boxes: &mut Boxes,
) {
    C::dispatch(own.backend, Round(Step::<C, V, M> { own, boxes, code: PhantomData }));
}

/// A forward-backward sweep, and then the linear rows. Every solution satisfies both, so none is lost.
struct Round<S>(S);

impl<C: Linear, const V: usize, const M: usize> Job for Round<Step<'_, C, V, M>> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Step { own, boxes, .. } = self.0;
        let ([variables, rows], mut x) = (C::size(own), [L::float(0.0); V]);
        let (variables, rows) = (variables.min(V), rows.min(M));
        for at in 0..variables {
            x[at] = L::load(&boxes.x[at]);
        }
        // The sweep costs as much as the rows do, and gains little in the round after its last. In one variable
        // the row gains all that it would.
        boxes.rounds += 1;
        if (variables > 1 && boxes.rounds.is_multiple_of(2)) || boxes.needs_sweep(&x[..variables]) {
            boxes.busy &= C::revise(own, &mut x, &boxes.fixed);
            for x in &x[..variables] {
                boxes.busy &= x.occupied();
            }
            if boxes.busy == 0 {
                return;
            }
        }

        let mut linear =
            Rows::new([variables, C::columns(own)], &mut boxes.rows[..rows], &mut boxes.forms);
        C::linearise(own, &x, &boxes.fixed, boxes.busy, &mut linear);
        let (mut positions, mut impacts) =
            ([[Reals::all(0.0), Reals::all(1.0)]; V], [Reals::all(1.0); V]);
        linear.narrow(&mut positions);
        if variables > 1 {
            linear.impacts(&mut impacts);
        }
        for at in 0..variables {
            x[at] = placed(x[at], Reals::ball(x[at]), positions[at]);
        }
        let usable = linear.usable;
        boxes.busy &= !linear.refuted;
        boxes.unusable = boxes.busy & !usable.bits();
        boxes.record(&x[..variables]);
        boxes.score(&x[..variables], usable, impacts);
    }
}

impl Boxes {
    /// Boxes for a listing. No lane is busy.
    pub(super) fn new(listing: &Listing) -> Self {
        let blank = Pack::from_fn(|_| Interval::ONE);
        let columns = listing.variables + listing.shared.len();
        Self {
            x: [blank; SMALL_VARIABLES],
            fixed: vec![blank; listing.fixed.len()],
            sizes: [blank; SMALL_VARIABLES],
            busy: 0,
            rounds: 0,
            convergence: 0.0,
            converging: 0,
            stalled: 0,
            unusable: 0,
            scores: [[0.0; WIDTH]; SMALL_VARIABLES],
            rows: vec![Row::default(); listing.rows.len()],
            forms: vec![Cell::default(); room(listing.first_derivative, columns)],
        }
    }

    /// Whether the rows say too little, since a box spans many magnitudes, or holds a pole or the edge of a
    /// function's domain.
    #[inline(always)]
    fn needs_sweep<L: Lanes>(&self, x: &[L]) -> bool {
        let mut wide = 0;
        for (&x, sizes) in x.iter().zip(&self.sizes) {
            let ([lo, hi], floor) = (Reals::bounds(x), Reals::load(sizes.lo));
            wide |= (lo.max(-hi).max(floor) * WIDE).lt(hi - lo).bits();
        }
        self.unusable != 0 || wide & self.busy != 0
    }

    /// Stores the narrowed boxes, and judges how far they have come.
    #[inline(always)]
    fn record<L: Lanes>(&mut self, narrowed: &[L]) {
        let (mut volume, mut worst) = (Reals::<L>::all(1.0), Reals::<L>::all(0.0));
        for (cell, &x) in self.x.iter_mut().zip(narrowed) {
            let ([lo, hi], [was_lo, was_hi]) = (Reals::bounds(x), Reals::bounds(L::load(cell)));
            let floor = hi.max(-lo).mul_add(Reals::all(ROUNDED), Reals::all(NEGLIGIBLE));
            // A share that is NaN, as that of an unbounded side is, counts as the whole.
            let share = ((hi - lo).max(floor) / (was_hi - was_lo).max(floor)).min(Reals::all(1.0));
            volume = volume * share;
            worst = (hi - lo).lt(floor).select(worst, worst.max(share));
            self.busy &= x.occupied();
            *cell = x.store();
        }
        self.converging = worst.lt(Reals::all(self.convergence)).bits();
        self.stalled = Reals::all(STALLED).lt(volume).bits();
    }

    /// A variable's score is its impact, or where the rows say nothing, its width for its size.
    #[inline(always)]
    fn score<L: Lanes, const V: usize>(
        &mut self,
        x: &[L],
        usable: Chosen<L>,
        impacts: [Reals<L>; V],
    ) {
        let (mut widths, mut least) = ([Reals::all(0.0); V], Reals::all(THIN));
        for at in 0..x.len() {
            let ([lo, hi], [floor, span]) =
                (Reals::bounds(x[at]), Reals::bounds(L::load(&self.sizes[at])));
            // It is 2 for a side that is unbounded.
            widths[at] = ((hi - lo) / hi.max(-lo).max(floor).min(span)).min(Reals::all(2.0));
            least = least.max(widths[at] * FAIR);
        }
        for at in 0..x.len() {
            let score = usable.select(impacts[at].max(widths[at] * NEGLIGIBLE), widths[at]);
            self.scores[at] = least.lt(widths[at]).select(score, Reals::all(0.0)).store();
        }
    }
}

/// Interval Newton's test for one equation, on an interval in each lane. Returns the lanes that hold exactly
/// one root, at which the inequalities hold, and an enclosure of that root.
pub(super) fn test<C: Code, const M: usize>(
    own: &mut Interpreter,
    boxes: &mut Boxes,
    x: &Pack,
) -> (u8, Pack) {
    C::dispatch(own.backend, Newton(Step::<C, 1, M> { own, boxes, code: PhantomData }, x))
}

struct Newton<'a, S>(S, &'a Pack);

impl<C: Code, const M: usize> Job for Newton<'_, Step<'_, C, 1, M>> {
    type Output = (u8, Pack);

    /// The equation is Lipschitz and strictly monotone on `x`. Newton's image lies strictly inside, so by
    /// the mean value theorem the equation has opposite signs at the two ends.
    #[inline(always)]
    fn run<L: Lanes>(self) -> (u8, Pack) {
        let (Step { own, boxes, .. }, x, zero) = (self.0, L::load(self.1), L::float(0.0));
        let (mut values, mut slopes, mut watch) = ([zero; M], [[zero]; M], LaneWatch::blank());
        C::jacobian(own, &[x], &boxes.fixed, &mut watch, &mut values, &mut slopes);
        let ([flattest, steepest], zero) = (Reals::bounds(slopes[0][0]), Reals::all(0.0));
        let mut proved = watch.regular.and(zero.lt(flattest.max(-steepest)));
        for &inequality in &values[1..C::size(own)[1].min(M)] {
            proved = proved.and(Reals::bounds(inequality)[1].lt(zero));
        }
        let ([lo, hi], [mid, _]) = (Reals::bounds(x), Reals::ball(x));
        let mid = mid.max(lo).min(hi);
        C::values(own, &[mid.up_to(mid)], &boxes.fixed, &mut values);
        let image = mid.up_to(mid).sub(values[0].div(slopes[0][0]));
        let [first, last] = Reals::bounds(image);
        (proved.and(lo.lt(first)).and(last.lt(hi)).bits() & image.occupied(), image.store())
    }
}
