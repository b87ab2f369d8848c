//! The first attempt on a small system.

/// One round of contraction in lanes.
pub mod round {
    /// A box is split once a round leaves more than this share of its volume. It is what a split would leave.
    pub const STALLED: f64 = 0.5;

    /// A side that is this narrow for its size is down to rounding error, and no longer counts in a
    /// round's gain. More would stop short of a proof, and less would wait for noise to shrink.
    pub const ROUNDED: f64 = 1e-13;

    /// A side this narrow no longer counts either. One that closes in on zero could gain for a thousand rounds.
    pub const NEGLIGIBLE: f64 = 1e-40;

    /// A box is not split once each variable is narrower than this, for its size. It is some hundred times
    /// the rounding error, so only a root that rounding blurs is left unproved.
    pub const THIN: f64 = 1e-12;

    /// A variable whose relative width is this share of another's is not split before it. More overrules
    /// the impact, and less lets boxes grow needle-shaped.
    pub const FAIR: f64 = 1e-3;

    /// The sweep runs in every round while a box is this many times as wide as its least size. Ten splits
    /// would cost more than the sweep that spares them.
    pub const WIDE: f64 = 1e4;
}

/// Splitting, and when a certificate is tried.
pub mod tree {
    /// A variable's size is at least this share of its unit. Less would split a variable near zero for
    /// long, and more would give up on small roots.
    pub const LEAST_SIZE: f64 = 1e-3;

    /// A certificate is tried once a round leaves no more than this share of each side. A single solve
    /// turns to floats early, since a round costs as much for one box as for eight.
    pub const CONVERGENCE_ALONE: f64 = 1.0 / 8.0;

    /// The share at which a certificate is tried where other instances fill the lanes. Newton's convergence is
    /// quadratic, so such a box has about half of its digits, and the certificate supplies the rest.
    pub const CONVERGENCE_IN_BATCH: f64 = 1e-4;

    /// The middle of a box that is this narrow for its size needs no step in floats.
    pub const CONVERGED: f64 = 1e-7;

    /// A root that is wider than this for its size is left to the general search, whose arithmetic keeps
    /// exact values exact.
    pub const WIDEST_ROOT: f64 = 1e-9;

    /// A root that lanes have proved goes to the certificate if it is wider than this for its size. Their
    /// elementary functions err by some hundred floats.
    pub const WIDEST_IN_LANES: f64 = 1e-12;

    /// The lanes that must have converged before they are tested together. With more, they idle for longer.
    pub const QUORUM: u32 = 4;

    /// The thin boxes that a certificate may settle for one instance. A simple root takes one or two at most,
    /// and the surroundings of a multiple one take millions.
    pub const MOST_THIN: u32 = 256;

    /// The rounds between two looks at the clock, which take some microseconds.
    pub const ROUNDS_PER_POLL: u64 = 64;
}

/// Newton's method in floats, and Krawczyk's test.
pub mod certificate {
    /// The most steps in floats. A bracket halves at least every other step, so this crosses many orders
    /// of magnitude. All are wasted where there is no root.
    pub const NEWTON_STEPS: usize = 40;

    /// After a step that is this small for the variable's size, the next would be below rounding error.
    pub const CONVERGED: f64 = 1e-8;

    /// The test is not tried unless the Jacobian seems to contract by this factor. Beyond it, doubling
    /// the radii would not settle.
    pub const CONTRACTION: f64 = 0.5;

    /// How often the radii are doubled before the test fails.
    pub const INFLATIONS: usize = 6;

    /// A box is widened by this share of its size before the test. It leaves room for the rounding error
    /// of a root whose condition is up to some thousands.
    pub const MARGIN: f64 = 1e-11;

    /// A root's box is narrowed again if it is this many times as wide as rounding error makes it. Less
    /// takes another Jacobian for a bit or two.
    pub const LOOSE: f64 = 16.0;

    /// The most such steps, with the first. A component that is far smaller than the others gains about
    /// fifteen digits in each, so these reach the least float.
    pub const REFINEMENTS: usize = 24;
}

/// The memory that is set aside. A search that needs more allocates it once, and keeps it.
pub mod room {
    /// The boxes that may wait. Depth first, that is enough for eight lanes of thirty splits each.
    pub const BOXES: usize = 256;

    /// The roots of one instance.
    pub const ROOTS: usize = 8;
}
