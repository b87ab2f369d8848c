//! A compiled formula, instantiated for each kind of number.

use crate::Interval;
use crate::backend::Revisers;
use crate::formula::{Formula, MAX_INPUTS};
use crate::number::{Affine, Checked, Exact, Number, Op, Register, Regularity, each};

/// Arguments: all the cells, the term's input cells, and its constants.
type Apply<N, R> = fn(&[N], &[u32], &[Interval]) -> R;
/// The same, with room for the partial derivatives.
type Differentiate<N> = fn(&[N], &[u32], &[Interval], &mut [N]) -> N;
/// Arguments: the slot, its value, the constants, and what was hoisted.
type Along<R> = fn(usize, Interval, &[Interval], &[Interval]) -> R;
/// Arguments: the slot, those of [`Apply`], and room for what is hoisted.
type Hoist = fn(usize, &[Interval], &[u32], &[Interval], &mut [Interval]);

/// A formula's machine code. The runtime reaches it through this table, so the solver is compiled
/// once, and a user's crate compiles only its formulas.
pub struct Shape {
    /// How many cells it reads.
    pub inputs: usize,
    /// How many constants it takes.
    pub constants: usize,
    /// [`Formula::KEPT`].
    pub kept: usize,
    /// A bit for each input that occurs more than once.
    pub repeated: u32,
    /// Whether it is defined and smooth everywhere.
    pub smooth: bool,
    /// A rough count of its operations, for choosing among contractors.
    pub cost: u32,
    /// [`Formula::OPS`].
    pub ops: &'static [Op],
    /// The natural extension.
    pub value: Apply<Interval, Interval>,
    /// The same, with the partial derivatives.
    pub gradient: Differentiate<Interval>,
    /// The same in plain floats, with no guarantee.
    pub float_gradient: Differentiate<f64>,
    /// What is certain of it over the whole box.
    pub regularity: Apply<Interval, Regularity>,
    /// The natural extension, which stays a point for as long as every result is a float.
    pub exact: Apply<Interval, Interval>,
    /// Two parallel planes that hold its graph.
    pub enclose: Apply<Interval, Enclosure>,
    /// [`Formula::hoist`].
    pub hoist: Hoist,
    /// [`Formula::along`].
    pub along: Along<Interval>,
    /// [`Formula::slope_along`].
    pub slope_along: Along<[Interval; 2]>,
    /// The forward-backward pass on lanes.
    pub revisers: Revisers,
}

/// A term is within `error` of `centre + Σ slopes[i]·ε[i]`, where input `i` is `mid + rad·ε[i]`.
#[allow(missing_docs)]
pub struct Enclosure {
    pub centre: f64,
    pub slopes: [f64; MAX_INPUTS],
    pub error: f64,
}

#[inline(always)]
fn gather<N: Number, const K: usize>(cells: &[N], inputs: &[u32]) -> [N; K] {
    let inputs = &inputs[..K];
    each(N::float(0.0), |slot| cells[inputs[slot] as usize])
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
        assert!(K <= MAX_INPUTS && K == F::SUMMARY.inputs);
        Self {
            inputs: K,
            constants: F::SUMMARY.constants,
            kept: F::KEPT,
            repeated: F::SUMMARY.repeated,
            smooth: F::SUMMARY.smooth,
            cost: F::SUMMARY.cost,
            ops: F::OPS,
            value: |cells, inputs, c| F::value(gather(cells, inputs), c),
            gradient: gradient::<Interval, F, K>,
            float_gradient: gradient::<f64, F, K>,
            regularity: |cells, inputs, c| {
                if const { F::SUMMARY.smooth } {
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

impl Enclosure {
    /// The enclosure of one operation without constants, wherever it is defined. Its operands are the inputs.
    pub fn of_op(op: Op, at: &dyn Fn(Register) -> Interval) -> Self {
        let mut operands = op.operands();
        let (first, second) = (operands.next().expect("it is no constant"), operands.next());
        let inputs = Affine::inputs([at(first), second.map_or(Interval::ZERO, at)]);
        let input = |register| inputs[usize::from(register != first)];
        op.apply(input, |_| unreachable!("it has no constants")).into()
    }
}

impl<const K: usize> From<Affine<K>> for Enclosure {
    fn from(form: Affine<K>) -> Self {
        let mut slopes = [0.0; MAX_INPUTS];
        slopes[..K].copy_from_slice(&form.slopes);
        Self { centre: form.centre, slopes, error: form.error }
    }
}
