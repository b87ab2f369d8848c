//! Newton's method, the proofs of roots, and the lower and upper bounds of an optimisation.

/// Damped Newton in floats.
pub mod local {
    /// The most iterations. A regular root takes a few, so this is for the damped approach from afar,
    /// and more would only prolong failures.
    pub const ITERATIONS: usize = 48;

    /// The most times that one step is shortened. A step that is shorter still would make no headway in
    /// the iterations that are left.
    pub const DAMPINGS: usize = 8;

    /// Below this relative step, a point is as good as floats allow.
    pub const CONVERGED: f64 = 1e-14;

    /// Below this relative step, a point that no longer improves may be as good as the rounding of its
    /// system allows. More would send poor guesses to the prover.
    pub const CLOSE: f64 = 1e-6;

    /// A row that elimination reduces to this share of its size is taken to depend on the others, since
    /// what is left is rounding error.
    pub const DEPENDENT: f64 = 1e-15;

    /// The most by which the logarithm of a variable moves in one step, which is some ten orders of
    /// magnitude. Longer steps soon overflow.
    pub const LONGEST_LOG_STEP: f64 = 24.0;

    /// A step that would leave the domain goes this share of the way to its edge. On the edge itself a
    /// function is often singular.
    pub const APPROACH: f64 = 0.99;
}

/// Interval Newton.
pub mod newton {
    /// Up to this size, preconditioning every row is cheap enough to be the first choice. It takes
    /// quadratic time or more.
    pub const SMALL: usize = 24;

    /// Below this width, an interval round zero is more likely a zero than a small number, and is
    /// expanded about zero.
    pub const TINY: f64 = 1e-12;

    /// A row that elimination reduces to this share of its size is no good for a square part, since
    /// Newton would then need a tiny box.
    pub const NEARLY_DEPENDENT: f64 = 1e-6;

    /// With rows to spare, those that keep this share are tried first. Away from a root, a redundant
    /// equation only seems independent, and Newton cannot converge on a part that has it.
    pub const WELL_APART: f64 = 0.1;

    /// A function counts as nearly linear on a box if it bends by at most this share of its change.
    /// Splitting such a box tells Newton little that is new.
    pub const NEARLY_LINEAR: f64 = 0.1;

    /// The times that a box is mapped in the test of regularity. Each turns it toward the best shape,
    /// and a singular matrix pays for them all.
    pub const RESHAPINGS: usize = 6;
}

/// Proofs of existence and uniqueness.
pub mod root {
    /// The most ε-inflations of one box. A regular root passes in the first few, and a singular one
    /// pays for them all.
    pub const INFLATIONS: i32 = 8;

    /// The most Newton steps that tighten a proved root. A step gains some sixteen digits in a
    /// component that is far smaller than the others, so these span the range of floats.
    pub const REFINEMENTS: usize = 24;

    /// The first inflation is by this share of the width, and each later one by half as much again,
    /// since rounding noise differs from one centre to the next. More widens the Jacobian.
    pub const GROWTH: f64 = 0.125;

    /// A variable below this share of another is of another scale, and would be swamped by room for the
    /// other's noise.
    pub const APART: f64 = 1e-6;

    /// A few floats, as a share of their size. A box needs that much room for its image to be strictly
    /// inside.
    pub const FEW_ULPS: f64 = 1e-15;

    /// A refining step that leaves this share of each width is the last, since convergence is then no
    /// longer quadratic.
    pub const STALLED: f64 = 0.9;

    /// Contraction leaves a box's ends where the sign is in doubt, so a test for a change of sign moves
    /// them out by these multiples of the width. The least that works gives the tightest box.
    pub const GROWTHS: [f64; 3] = [0.0, 0.5, 4.0];

    /// A regular system is decided on a box this small for its size, so the diagnosis does not advise a
    /// finer precision.
    pub const MINUTE: f64 = 1e-7;

    /// The most assignments of values to the step functions of one box. It is enough for six jumps of
    /// `floor`, or three of `sign`, at one point.
    pub const MOST_CASES: f64 = 64.0;

    /// The most operations for the Jacobians of all those assignments, which take some hundredths of a
    /// second.
    pub const MOST_WORK: f64 = 1e6;

    /// A zone reaches 2⁻ᵏ of each variable's size beyond its root, for the least of these `k` that
    /// works. Bisection tries four of the fifteen, and they are closest where zones are large.
    pub const SHRINKINGS: [i32; 15] = [1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30, 36, 42, 48];
}

/// Roots that interval parameters spread out.
pub mod thick {
    /// The most pieces of the parameters' box that one root is examined on, times its variables. Fewer
    /// leave its box wider.
    pub const PIECES: usize = 8192;

    /// A piece is not split to prove its root once it is this share of the whole in every parameter.
    /// The root is then most likely singular there.
    pub const SMALLEST_PIECE: f64 = 1e-5;

    /// The most splits, times the variables, that show a thick root to be alone in its box. They take
    /// some hundredths of a second.
    pub const EXCLUSIONS: usize = 1 << 15;

    /// A part of that box is not split below this share of it. It then most likely holds another root.
    pub const SMALLEST_PART: f64 = 1e-4;

    /// A box of this share of its size most likely holds part of a thick root, if contraction has left it.
    pub const THIN: f64 = 1.0 / 64.0;

    /// Subdivision is given up for the rest of a search after this many failures, since each can cost
    /// all the pieces.
    pub const FAILURES: u32 = 48;

    /// A root's box may reach this share of its true range beyond each end of it. Less takes more
    /// pieces.
    pub const SLACK: f64 = 0.01;

    /// The most operations that are spent on one piece's derivatives in the parameters. Without those,
    /// a piece is only split blindly.
    pub const MOST_SLOPES: u64 = 1 << 20;
}

/// The blocks of an optimisation, and the proof of a feasible point.
pub mod block {
    /// Each block has a copy of the fixed cells, and costs as much as this many more.
    pub const OVERHEAD: usize = 256;

    /// The most cells that all the blocks may cost together. Beyond it neighbours share a block, which
    /// bounds the memory and slows their search.
    pub const MOST_COPIED: usize = 1 << 19;

    /// A variable is moved to a round number by at most this share of its size. More would spoil the
    /// objective, and less would miss the number that a local search came near.
    pub const ROUND: f64 = 1e-9;

    /// The objective's unit is measured over this share of each variable's size. With much more, the
    /// curvature about a perfect fit would count as a slope.
    pub const NUDGE: f64 = 1e-6;

    /// The unit falls no lower than this share of the first. With the usual gap, a fit is then followed until
    /// its residuals are a billionth of its first.
    pub const LEAST_UNIT: f64 = 1e-12;

    /// The most sets of variables that are rounded in turn. Each costs a proof.
    pub const ROUNDINGS: usize = 16;
}

/// The second-order bound.
pub mod curvature {
    /// The Lagrangian need be convex only along the active constraints. Their squares make it so across
    /// them, with these multiples of its own curvature over the root of how much their slopes vary. Too
    /// little leaves it indefinite, and too much magnifies that variation.
    pub const PENALTIES: [f64; 2] = [0.3, 3.0];

    /// The least variation of those slopes that counts. It keeps the matrix well conditioned.
    pub const LEAST_VARIATION: f64 = 1e-7;

    /// A wider interval is scaled as if it reached only this many times the variable's size, so that an
    /// unbounded one does not swamp the others.
    pub const REACH: f64 = 1e4;

    /// The shares of the diagonal that may be kept out of the Cholesky factor, tried in turn. A larger
    /// one makes the parabolas steeper and so narrows the box, but may leave no factor.
    pub const STEEPNESS: [f64; 4] = [0.25, 1e-2, 1e-4, 1e-7];

    /// The share of the diagonal that is added for each variable, so that rounding does not spoil a
    /// matrix that is only semidefinite. More would weaken the bound.
    pub const ROUNDING: f64 = 4e-16;

    /// This is added to the diagonal too, so that a variable which enters linearly has a pivot.
    pub const TINY: f64 = 1e-200;

    /// The ratio between two shifts that are tried for an indefinite matrix. The shift that is found
    /// may be too large by its reciprocal.
    pub const SHIFT_RATIO: f64 = 0.3;

    /// The most shifts that are tried. Each costs a factorisation.
    pub const SHIFTS: usize = 8;

    /// A gradient that presses a variable against its end pays for a shift of twice its size over the
    /// width. This is a little less, to leave room for rounding.
    pub const PRESSED: f64 = 1.9;

    /// An end within this share of the width from the centre counts as the centre, since a local search
    /// stops just short of a bound.
    pub const AT_END: f64 = 1e-6;

    /// The passes of coordinate descent toward the quadratic's minimum. Fewer weaken the bound where
    /// variables are at their ends.
    pub const PASSES: usize = 12;

    /// The most entries in all the gradients together, which bounds the memory of a Hessian.
    pub const MOST_ENTRIES: usize = 1 << 20;

    /// A convex term whose gradient varies by more than this share of its size is left out, since its
    /// enclosure would look less convex than nothing.
    pub const STEADY: f64 = 0.25;
}

/// Bounds toward infinity.
pub mod tails {
    /// A box takes about as long as this many operations of an expansion for each unit of the network's
    /// cost. Each box that needs one earns that much, so expansions in vain take about half of the time
    /// at most.
    pub const EARNED: f64 = 8.0;

    /// What the first expansions may spend, which takes about a millisecond. It is also the most that
    /// is saved.
    pub const CREDIT: f64 = 65_536.0;

    /// The boxes with no bound that pass before the first expansion, so that a quick search needs none.
    pub const GRACE: u32 = 8;

    /// The most vast boxes that pass before their products are weighed again. More would miss the box
    /// on which that starts to work.
    pub const LONGEST_WAIT: f64 = 64.0;
}
