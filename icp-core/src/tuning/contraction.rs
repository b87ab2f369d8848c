//! The contractors and the sieve.

/// Looks at the clock, and the end of a search.
pub mod budget {
    use std::time::Duration;

    /// The work between two looks at the clock. It takes some tens of microseconds, against a few tens
    /// of nanoseconds for the look. More would delay a stop.
    pub const CLOCK_PERIOD: f64 = 16_384.0;

    /// The time after the alarm that may still be spent on tidying the report. More overruns the time
    /// limit, and less leaves boxes unmerged.
    pub const GRACE: Duration = Duration::from_millis(100);
}

/// The scales that heuristics assume.
pub mod goal {
    /// A variable's unit is this many times its precision, so that the default precision makes it 1.
    pub const UNIT_IN_PRECISIONS: f64 = 1e8;

    /// A box lies in a tail from this many units on. Less would hold the domain responsible for trouble at
    /// ordinary sizes.
    pub const FAR: f64 = 1e3;

    /// A domain counts as unbounded if it is this many units wide, since floats then barely resolve a
    /// unit at its ends.
    pub const BOUNDLESS: f64 = 1e15;
}

/// Narrow_φ, and the selection of operators in BC_φ.
pub mod narrow {
    /// The slices that are examined at one bound before it is left where it is. Only a function that
    /// interval arithmetic overestimates everywhere, such as `sin(x) - sin(x + 1e-9)`, needs more.
    pub const MOST_SLICES: usize = 4096;

    /// A piece that reaches this many times as far from zero as it starts is cut by magnitude. Below
    /// that, halving does as well.
    pub const FAR: f64 = 4.0;

    /// Outer magnitudes are refuted whole only beyond this many slices from zero. Nearer, that saves
    /// less than it costs.
    pub const LEAP: f64 = 16.0;

    /// Slopes that differ by less than this share of their size are not worked out again. A larger
    /// share would leave one Newton step short of the quasi-zeros.
    pub const STRAIGHT: f64 = 0.01;

    /// Slopes that hold zero are reused until the interval has shrunk to this share of its width. A
    /// smaller share misses monotone parts, and a larger one differentiates in vain.
    pub const RECENT: f64 = 0.5;

    /// The work that a slice counts for toward a look at the clock. It is high, since a long constraint
    /// may have few operators.
    pub const SLICE_WORK: u64 = 512;

    /// A value that misses zero by this many times its width does so in any order of addition. With less, a
    /// bound could creep, and with more the selection would evaluate projections that it could spare.
    pub const CLEAR: f64 = 1e-3;

    /// How deep the selection follows a term for its slope. It bounds the recursion.
    pub const DEEPEST: u32 = 16;

    /// From this many variables on, the clock is read after each operator of a constraint, since that
    /// then costs little beside the operator.
    pub const LONG_ROW: usize = 256;
}

/// Forward-backward propagation (HC4).
pub mod forward_backward {
    /// The share of its width that a cell must lose for propagation to go on. Less follows slow
    /// convergence for little gain, and more leaves work to costlier contractors.
    pub const SHARE: f64 = 0.05;

    /// Propagation ends after the work of this many passes over the whole system. It only bounds a
    /// cycle that converges slowly, so it is generous.
    pub const PASSES: u64 = 200;

    /// The most passes before the integers are rounded, and the most roundings. Most of what a split
    /// implies shows in the first few.
    pub const ROUNDED_PASSES: u64 = 4;

    /// A sum wider than this is narrowed from partial sums. That is slower, but its total would lose
    /// digits to cancellation.
    pub const WIDE_SUM: f64 = 1e5;
}

/// Shaving (3BCID).
pub mod shaving {
    /// The share of its width that a cell must lose for propagation in the slices to go on. It is
    /// coarser than in HC4, since shaving propagates once for each variable.
    pub const SHARE: f64 = 0.2;

    /// Propagation in the slices ends after the work of this many passes over the whole system. It is
    /// less than in HC4 for the same reason.
    pub const PASSES: u64 = 20;

    /// An impatient pass ends once this many variables in a row have been shaved in vain, if that took
    /// `IDLE_PASSES` too. Fewer would give up before reaching the variable that matters.
    pub const IDLE_VARIABLES: usize = 4;

    /// The work in vain, in passes over the system, that an impatient pass allows. It lets a large
    /// system with local constraints try many variables.
    pub const IDLE_PASSES: u64 = 16;

    /// Shaving was in vain if it left every variable this share of its width. A share nearer 1 would
    /// count crumbs as progress.
    pub const GAIN: f64 = 0.9;
}

/// The mean-value contractor.
pub mod taylor {
    /// A revision counts as a gain if it leaves some variable less than this share of its width. A
    /// share nearer 1 would repeat it for crumbs.
    pub const GAIN: f64 = 0.9;
}

/// The polyhedral bound on vast cells.
pub mod polyhedral {
    /// The most columns times columns times rows that are attempted, which takes some tens of
    /// milliseconds.
    pub const LARGEST: usize = 20_000_000;

    /// The most vast boxes that pass between two tries. More would miss the box on which it starts to
    /// work, and fewer would slow a search where it never does.
    pub const LONGEST_WAIT: f64 = 256.0;

    /// The reach is this many times the farthest face from the origin, or from 1 if that is nearer.
    /// Less would miss the far corners of a thin polyhedron, and more would lose the faces to rounding.
    pub const REACH: f64 = 1e9;

    /// The columns without a bound are dropped with their rows, and the rest tried again, this many
    /// times. Each round costs as much as the first.
    pub const ROUNDS: usize = 3;
}

/// The linear relaxation.
pub mod relaxation {
    /// The largest tableau, in entries, that is attempted. It is dense, so each pivot takes time in
    /// proportion.
    pub const LARGEST: usize = 400_000;

    /// A bound is not tried once a feasible point is known within this share of the half-width of it.
    /// Less solves more programs for small gains.
    pub const NEAR: f64 = 0.1;
}

/// The sieve.
pub mod sieve {
    /// The most variables of a system that is sifted, since a round takes cubic time in them.
    pub const MOST_VARIABLES: usize = 24;

    /// The most constraints in the linear estimate, which takes cubic time in them. Further ones only
    /// propagate.
    pub const MOST_ROWS: usize = 32;

    /// A box is not split once each variable is narrower than this, for its size. The estimate has by
    /// then found any root that is not close to singular.
    pub const THIN: f64 = 1e-5;

    /// A box is worth sifting if some variable is at least this wide, for its size. It is far above
    /// `THIN`, so that no leaf is sifted again.
    pub const WIDE: f64 = 1e-2;

    /// A variable's size is at least this share of its unit. Less would split a variable near zero for
    /// long, and more would leave small roots in one leaf.
    pub const LEAST_SIZE: f64 = 1e-3;

    /// A domain's width counts as at least this share of its magnitude, so that a thin box has floats
    /// inside.
    pub const LEAST_SHARE: f64 = 1e-9;

    /// A side spans magnitudes if it is this many times as wide as its least size and as its unit.
    /// Below that, halving it does as well as a cut by magnitude.
    pub const MANY_MAGNITUDES: f64 = 10.0;

    /// The share of the nonlinearity that every variable is given. Without it a linear variable would
    /// never be split, and with much more the smear alone would decide.
    pub const LEAST_NONLINEARITY: f64 = 0.03;

    /// The share of a spread's square that counts as its variance. More trusts the rows less against
    /// the box, and less trusts them more.
    pub const VARIANCE: f64 = 0.5;

    /// This is added to the diagonal, and is the least pivot. It bounds the condition number at what
    /// floats can factor.
    pub const LEAST_VARIANCE: f64 = 1e-14;

    /// A box is split once a round leaves more than this share of its volume. It is near the half that
    /// a split would leave.
    pub const STALLED: f64 = 0.4;

    /// A variable whose relative width is this share of another's is not split before it. More
    /// overrules the impact, and less lets boxes grow needle-shaped.
    pub const FAIR: f64 = 1e-3;

    /// A box of an outer form is a leaf once its bends widen the estimate by less than this share of what its
    /// tolerances do. Less cuts each group into more leaves, and more leaves boxes that hold no solution.
    pub const FLAT: f64 = 1.0;

    /// In the choice of a split, a tolerance counts as an operand of this many times its width. With less, the
    /// variables that are down to their tolerances take the splits that wide ones need.
    pub const SLACK_WEIGHT: f64 = 16.0;

    /// A leaf that is wider than this, for its size, was made by splitting and not by converging on a
    /// root, since Newton's convergence overshoots `THIN` by far.
    pub const CLOSED_IN: f64 = THIN / 64.0;

    /// With more such leaves than this, the place is singular, and the ordinary search suits it better.
    /// Fewer would give up on a few close roots.
    pub const MOST_THIN: usize = 64;
}
