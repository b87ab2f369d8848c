//! A compiled formula, instantiated for each kind of number.

use crate::Interval;
use crate::kernel::Revisers;
use crate::lanes::{Lanes, Pack};
use crate::number::{Affine, Checked, Exact, Number, Op, Regularity, Reversible};
use std::array::from_fn;

/// The most inputs that the macro gives one formula.
pub const MAX_INPUTS: usize = 8;

/// A formula in `K` inputs `x` and some constants `c`. All the terms of one shape share it.
pub trait Formula<const K: usize> {
    /// How many constants it takes.
    const CONSTANTS: usize;
    /// The most values that `hoist` keeps.
    const KEPT: usize;
    /// A bit for each input that occurs more than once.
    const REPEATED: u32;
    /// Whether it is defined and smooth everywhere.
    const SMOOTH: bool;
    /// A rough count of its operations, for choosing among contractors.
    const COST: u32;
    /// Its operations, with the result last.
    const OPS: &'static [Op];

    /// The natural extension.
    fn value<N: Number>(x: [N; K], c: &[Interval]) -> N;
    /// The value and its derivative in each input.
    fn gradient<N: Number>(x: [N; K], c: &[Interval]) -> (N, [N; K]);
    /// Evaluates, passes the value through the gate, and narrows the inputs to match.
    fn revise<N: Reversible>(x: [N; K], c: &[Interval], gate: &mut impl Gate<N>) -> Option<[N; K]>;
    /// Keeps all that `along` and `slope_along` need and that does not depend on input `slot`.
    fn hoist(slot: usize, x: [Interval; K], c: &[Interval], kept: &mut [Interval]);
    /// The value as a function of input `slot` alone.
    fn along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> Interval;
    /// The same, with its derivative.
    fn slope_along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> [Interval; 2];
}

/// The turning point of a forward-backward pass.
pub trait Gate<N> {
    /// The part of `value` that is allowed, or `None` if going back is not worth while.
    fn pass(&mut self, value: N) -> Option<N>;
}

/// Arguments: all the cells, the term's input cells, and its constants.
type Apply<N, R> = fn(&[N], &[u32], &[Interval]) -> R;
/// The same, with room for the partial derivatives.
type Differentiate<N> = fn(&[N], &[u32], &[Interval], &mut [N]) -> N;
/// Arguments: the slot, its value, the constants, and what was hoisted.
type Along<R> = fn(usize, Interval, &[Interval], &[Interval]) -> R;
type Hoist = fn(usize, &[Interval], &[u32], &[Interval], &mut [Interval]);

/// A formula's machine code. The runtime reaches it through this table, so the solver is compiled
/// once, and a user's crate compiles only its formulas.
pub struct Shape {
    pub(crate) inputs: usize,
    pub(crate) constants: usize,
    pub(crate) kept: usize,
    pub(crate) repeated: u32,
    pub(crate) smooth: bool,
    pub(crate) cost: u32,
    pub(crate) ops: &'static [Op],
    pub(crate) value: Apply<Interval, Interval>,
    pub(crate) gradient: Differentiate<Interval>,
    pub(crate) float_gradient: Differentiate<f64>,
    pub(crate) regularity: Apply<Interval, Regularity>,
    pub(crate) exact: Apply<Interval, Interval>,
    pub(crate) enclose: Apply<Interval, Enclosure>,
    pub(crate) hoist: Hoist,
    pub(crate) along: Along<Interval>,
    pub(crate) slope_along: Along<[Interval; 2]>,
    pub(crate) revisers: Revisers,
}

/// A term is within `error` of `centre + Σ slopes[i]·ε[i]`, where input `i` is `mid + rad·ε[i]`.
pub(crate) struct Enclosure {
    pub(crate) centre: f64,
    pub(crate) slopes: [f64; MAX_INPUTS],
    pub(crate) error: f64,
}

#[inline(always)]
fn gather<N: Copy, const K: usize>(cells: &[N], inputs: &[u32]) -> [N; K] {
    let inputs = &inputs[..K];
    from_fn(|slot| cells[inputs[slot] as usize])
}

fn gradient<N: Number, F: Formula<K>, const K: usize>(
    cells: &[N],
    inputs: &[u32],
    constants: &[Interval],
    partials: &mut [N],
) -> N {
    let (value, gradient) = F::gradient(gather(cells, inputs), constants);
    partials[..K].copy_from_slice(&gradient);
    value
}

impl Shape {
    /// Instantiates a formula.
    pub const fn of<F: Formula<K>, const K: usize>() -> Self {
        assert!(K <= MAX_INPUTS);
        Self {
            inputs: K,
            constants: F::CONSTANTS,
            kept: F::KEPT,
            repeated: F::REPEATED,
            smooth: F::SMOOTH,
            cost: F::COST,
            ops: F::OPS,
            value: |cells, inputs, c| F::value(gather(cells, inputs), c),
            gradient: gradient::<Interval, F, K>,
            float_gradient: gradient::<f64, F, K>,
            regularity: |cells, inputs, c| {
                if F::SMOOTH {
                    Regularity::Smooth
                } else {
                    F::value(Checked::all(gather(cells, inputs)), c).1
                }
            },
            exact: |cells, inputs, c| F::value(Exact::all(gather(cells, inputs)), c).0,
            enclose: |cells, inputs, c| F::value(Affine::inputs(gather(cells, inputs)), c).into(),
            hoist: |slot, cells, inputs, c, kept| F::hoist(slot, gather(cells, inputs), c, kept),
            along: F::along,
            slope_along: F::slope_along,
            revisers: Revisers::of::<F, K>(),
        }
    }
}

impl<const K: usize> From<Affine<K>> for Enclosure {
    fn from(form: Affine<K>) -> Self {
        let mut slopes = [0.0; MAX_INPUTS];
        slopes[..K].copy_from_slice(&form.slopes);
        Self { centre: form.centre, slopes, error: form.error }
    }
}

/// One forward-backward pass over a term, in every lane.
pub(crate) struct Revision<'a> {
    pub(crate) cells: &'a mut [Pack],
    pub(crate) inputs: &'a [u32],
    pub(crate) constants: &'a [Interval],
    pub(crate) cell: usize,
    /// The lanes not yet found empty.
    pub(crate) live: u8,
    /// The share of its width that a cell must lose for that to count as a change.
    pub(crate) share: f64,
}

struct Target<L> {
    allowed: L,
    live: u8,
    share: f64,
    always: bool,
}

impl<L: Lanes> Gate<L> for Target<L> {
    #[inline(always)]
    fn pass(&mut self, value: L) -> Option<L> {
        self.allowed = value.meet(self.allowed);
        self.live &= self.allowed.occupied();
        let binds = self.allowed.shrunk(value, self.share) & self.live != 0;
        if binds || self.always { Some(self.allowed) } else { None }
    }
}

/// Returns a bit for each input that changed, and bit `MAX_INPUTS` if the term's own cell did.
#[inline(always)]
pub(crate) fn revise<L: Lanes, F: Formula<K>, const K: usize>(revision: &mut Revision<'_>) -> u32 {
    let Revision { inputs, constants, cell, live, share, .. } = *revision;
    let (cells, inputs) = (&mut *revision.cells, &inputs[..K]);
    let before = L::load(&cells[cell]);
    let mut x = [before; K];
    for slot in 0..K {
        x[slot] = L::load(&cells[inputs[slot] as usize]);
    }
    // Going back also removes the points where the formula is undefined, whatever its value.
    let mut target = Target { allowed: before, live, share, always: !F::SMOOTH };
    let narrowed = F::revise(x, constants, &mut target);
    let mut live = target.live;
    cells[cell] = target.allowed.store();
    let mut changed = u32::from(target.allowed.shrunk(before, share) & live != 0) << MAX_INPUTS;
    if let Some(narrowed) = narrowed {
        for slot in 0..K {
            cells[inputs[slot] as usize] = narrowed[slot].store();
            live &= narrowed[slot].occupied();
            changed |= u32::from(narrowed[slot].shrunk(x[slot], share) & live != 0) << slot;
        }
    }
    revision.live = live;
    changed
}
