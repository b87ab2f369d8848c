//! The groups of solutions of a system with tolerances, and the seams of angles.

/// The steps on one box.
pub mod grouper {
    /// The most polytopes of one box in a row. Convergence is quadratic, so few boxes need more.
    pub const ROUNDS: usize = 12;

    /// A further polytope is made if the last left a variable less than this share of its width. Nearer to
    /// one, crumbs would count, and much less would leave a box loose.
    pub const GAIN: f64 = 0.8;

    /// No further polytope is made once every bend is below this share of its tolerance, since the hull
    /// would shrink by about as little.
    pub const TIGHT: f64 = 0.01;

    /// The most boxes that are tried about a solution before the walk. They grow up to eightfold, so these span the
    /// sizes at which a curved system is flat.
    pub const INFLATIONS: usize = 16;

    /// A band is solved as an equation if it is at most this many rounding errors wide. The box that Newton
    /// proves for the other equations would not fit in it.
    pub const THIN_BAND: f64 = 256.0;

    /// The most Newton proofs about one point. Each adds the bands that the last one broke, and a second is
    /// nearly always the last.
    pub const THIN_ATTEMPTS: usize = 3;

    /// The most sets of decisions that are tried for a solution in one box. Smaller boxes leave fewer open.
    pub const CASE_STEPS: usize = 24;

    /// The cases whose workspaces one thread keeps. With fewer they are built again more often.
    pub const KEPT_CASES: usize = 64;

    /// The zones that one thread keeps. Every node is compared with each, and a group whose zone is
    /// forgotten is only found again.
    pub const KEPT_ZONES: usize = 64;
}

/// The polytope of a box.
pub mod polytope {
    /// A box is flat if no constraint bends over it by more than this share of its tolerance. More would join
    /// groups across a real gap, and less explores more groups in floats, which is slower.
    pub const FLAT: f64 = 0.5;

    /// A constraint with no tolerance counts as having this share of its change over the box. More would
    /// take two close roots of an exact equation for one group.
    pub const EXACT_ROOM: f64 = 0.01;

    /// The least and the greatest factor by which a flat box is grown, to see whether its group ends nearby.
    /// A cut may leave a box only a small part of its group.
    pub const REACH: [f64; 2] = [2.0, 64.0];

    /// A box is grown as if its radius were at least this share of its variable's scale, so that rounding
    /// error does not fill the frame.
    pub const LEAST_RADIUS: f64 = 1e-13;

    /// A polytope keeps clear of its frame if it stays within this share of the radius.
    pub const CLEARANCE: f64 = 0.95;

    /// The most columns of the linear programs, which together take some milliseconds at that size and grow
    /// with its fourth power.
    pub const MOST_COLUMNS: usize = 64;

    /// Their largest tableau, in entries. It is dense, so each pivot takes time in proportion.
    pub const LARGEST: usize = 4_000_000;
}

/// The search for a solution in floats.
pub mod fit {
    /// The most steps. A margin that falls tenfold at each spans the digits of a float in a third of them.
    pub const ITERATIONS: usize = 48;

    /// The most variables. The normal equations are dense, and take 32 MB at this size.
    pub const MOST_VARIABLES: usize = 2000;

    /// The constraints are tightened by this share of the greatest violation. Less ends closer to the edge,
    /// and more converges more slowly on a small group.
    pub const MARGIN: f64 = 0.1;

    /// The rounding error of a constraint is taken to be this share of its terms.
    pub const NOISE: f64 = 8.0 * f64::EPSILON;

    /// A fit that stalls with violations below this share of their sizes has met a rounding error larger than
    /// that guess, and counts as a success.
    pub const NEGLIGIBLE: f64 = 1e-13;

    /// The first damping, as a multiple of the residual's length. A step is then within a few scales.
    pub const FIRST_DAMPING: f64 = 0.01;

    /// The damping falls by this factor after a whole step, and rises by it after a shortened one.
    pub const DAMPING_FACTOR: f64 = 32.0;

    /// The diagonal always grows by this share, which keeps the condition within what floats can factor.
    pub const LEAST_DAMPING: f64 = 1e-14;

    /// The lengths of a step that are tried, each a quarter of the last.
    pub const BACKTRACKS: i32 = 6;

    /// The fit ends at a step that leaves more than this share of the squares. Nearer to one, each of the
    /// failures that end a walk takes longer.
    pub const STAGNANT: f64 = 0.98;
}

/// The walk through a group in floats.
pub mod walk {
    /// The first step, as a share of the variable's scale. A narrower group has a box of about the default
    /// precision, which contraction then narrows.
    pub const FIRST_STEP: f64 = 1e-9;

    /// Steps grow and shrink by this factor. More could leap from a group to its neighbour.
    pub const STRIDE: f64 = 4.0;

    /// No step is longer than this share of the variable's scale, or it could leap over a gap about zero.
    pub const LONGEST_STEP: f64 = 0.5;

    /// The walk ends once a step of this share of the group's extent fails. It is within the margin.
    pub const LAST_STEP: f64 = 0.04;

    /// The most steps in one direction. The search finds what lies beyond.
    pub const MOST_STEPS: usize = 256;

    /// The most passes over the variables. One that is stopped at a fold may go on from where another led.
    pub const PASSES: usize = 4;

    /// The solution between the ends of a step may be this share of the step away from its middle.
    pub const BEND: f64 = 0.25;

    /// A zone reaches this share of its group's extent beyond it. The search must refute all that lies
    /// outside, which takes more boxes the nearer it comes, and more makes the listed box wider.
    pub const MARGIN: f64 = 0.06;

    /// A zone about a curve is at least this thick, for a curve as long as its variables' scales. To refute
    /// what lies at a distance `d` beside a curve takes about `1/√d` boxes.
    pub const CURVE_MARGIN: f64 = 0.01;
}

/// The seam of an angle.
pub mod seam {
    /// A root this near to the lower end of a turn is listed at the upper end. It is far above the width of a
    /// proved box, so that a root which is proved at both ends is always moved.
    pub const NEAR: f64 = 1e-12;

    /// A root may be farther by this share of its width, which exceeds what two proofs of it differ by.
    pub const NEAR_SHARE: f64 = 0.125;
}
