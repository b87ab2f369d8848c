//! Branch and bound: upper bounding, lower bounding, branching and the order of the nodes.

/// The contraction of one node.
pub(crate) mod node {
    /// Contraction stops at this width. Below it, little is gained on the bound. A coarser value
    /// would keep tight gaps from closing.
    pub(crate) const RESOLUTION: f64 = 1e-11;

    /// The most times that a box is contracted, again after rounding or the monotonicity test.
    /// Later rounds gain less than a split.
    pub(crate) const ROUNDS: usize = 4;
}

/// The choice of a variable to split.
pub(crate) mod branching {
    /// A relaxation is exact in a variable that enters linearly, so a slope's size counts for only
    /// this much beside its spread. At zero such a variable would never be split.
    pub(crate) const LINEAR_WEIGHT: f64 = 0.05;

    /// The relaxation's error in the Lagrangian counts this many times as much as the smear. Of the
    /// weights from 1 to 1,000 that were tried on public models, this finished the most.
    pub(crate) const LAGRANGIAN_WEIGHT: f64 = 10.0;

    /// A relaxed value this near an integer is not branched on. It is above the local solver's
    /// error, or noise would choose the variable.
    pub(crate) const INTEGRALITY: f64 = 1e-6;
}

/// The open nodes, and the diagnoses drawn from them.
pub(crate) mod order {
    /// Without an incumbent, one node in this many belongs to a depth-first dive. Nothing can be
    /// pruned until a point is found, and dives find points.
    pub(crate) const DIVE_PERIOD_AT_FIRST: u64 = 2;

    /// The same with an incumbent. More dives spend nodes that do not raise the lower bound, and
    /// fewer are slow to improve a poor incumbent.
    pub(crate) const DIVE_PERIOD: u64 = 10;

    /// The same with logic, where all nodes dive until there is an incumbent. It is shorter, since
    /// only a node with all its decisions made gives a point.
    pub(crate) const CASE_DIVE_PERIOD: u64 = 4;

    /// The most intervals of subexpressions that the open boxes of a tree keep. More take memory,
    /// and a box without them must propagate afresh.
    pub(crate) const KEPT_CELLS: usize = 1 << 20;

    /// A point is beside a pole if it is within this share of its size. More would call a deep but
    /// finite minimum unbounded.
    pub(crate) const NEAR_POLE: f64 = 1e-12;

    /// An unproved point is reported if it would leave this share of the gap. Near one, points that
    /// explain nothing of the open gap would be.
    pub(crate) const MUCH_NEARER: f64 = 0.1;

    /// The most boxes with no lower bound that are remembered. Each new one is compared with all,
    /// and they serve only a diagnosis.
    pub(crate) const MOST_POLES: usize = 64;

    /// A small value is known to the default absolute gap from the start. The search for its digits ends
    /// after this many rounds without progress. Fewer may miss the best basin, and more delay the end.
    pub(crate) const ROUNDS_FOR_A_SMALL_VALUE: u64 = 4096;

    /// A search makes progress if it takes this share off the width of the optimum's enclosure.
    /// More stalls slow searches that would end, and less lets hopeless ones run on.
    pub(crate) const LEAST_PROGRESS: f64 = 0.01;
}

/// Where and how often feasible points are sought.
pub(crate) mod upper_bounding {
    /// A local descent costs as much as a few nodes. They get rarer until this many nodes lie
    /// between two. More find a better basin late, and fewer slow the proof of the bound.
    pub(crate) const MOST_NODES_BETWEEN_DESCENTS: u64 = 64;

    /// The gap between two descents grows by one for each of these nodes, since early ones are the
    /// most likely to improve the incumbent.
    pub(crate) const NODES_PER_SLOWDOWN: u64 = 4;

    /// The margins that are tried for the inequalities, as shares of their sizes, each with whether
    /// variables stay on their bounds. Small ones lose less of the objective, so they come first,
    /// and large ones are easier to prove.
    pub(crate) const RESTORATIONS: [(f64, bool); 4] =
        [(1e-14, true), (1e-11, true), (1e-12, false), (1e-9, false)];

    /// The most unproved points between two proofs by exact algebra, while those fail. One may cost as
    /// much as many descents.
    pub(crate) const MOST_POINTS_BETWEEN_EXACT_PROOFS: f64 = 32.0;

    /// The restorations in a row that may go to reaching a first feasible point. More are wasted on
    /// an infeasible problem, and fewer stop short from a distant start.
    pub(crate) const FEASIBILITY_RESTORATIONS: usize = 4;

    /// An interval that is wider than this for its distance from zero is sampled by magnitude. A
    /// uniform sample of it would almost never be small.
    pub(crate) const WIDE: f64 = 1e3;

    /// A sample of a wide interval lies within one of these of its near end, in natural logarithms.
    /// They range from ordinary sizes to about 10⁸, since the scale is not known.
    pub(crate) const SPREADS: [f64; 4] = [1.5, 4.0, 10.0, 20.0];

    /// A constraint that floats miss by this share of its addends may yet be proved to hold. More
    /// wastes proofs on infeasible points, and less rejects points for rounding error.
    pub(crate) const NOISE: f64 = 1e-9;
}

/// The local solver. Its functions are scaled to slopes of about one.
pub(crate) mod descent {
    /// A block with more variables or constraints gets no local solver and no second-order bound.
    /// Their matrices are dense, and at this size one bound takes some hundredths of a second.
    pub(crate) const LARGEST_BLOCK: usize = 400;

    /// The most updates of the multipliers. It lets the penalty grow from its first value to its
    /// greatest, after which more rounds seldom help.
    pub(crate) const ROUNDS: i32 = 12;

    /// The most Newton steps between two updates. More polish a point for multipliers that are
    /// about to change, and fewer stop in a curved valley.
    pub(crate) const STEPS: usize = 24;

    /// The most dampings of one step. They span so many orders of magnitude that the last step is
    /// negligible.
    pub(crate) const DAMPINGS: usize = 14;

    /// The penalty at the start. Less lets the objective draw the point far from the feasible set,
    /// and more makes the first steps short.
    pub(crate) const FIRST_PENALTY: f64 = 30.0;

    /// The greatest penalty. Beyond it, rounding would hide the objective in the Newton matrix.
    pub(crate) const GREATEST_PENALTY: f64 = 1e10;

    /// A difference of gradients is taken over this share of a variable's size. Near the square
    /// root of the machine precision, it balances truncation against rounding.
    pub(crate) const DIFFERENCE_STEP: f64 = 1e-7;

    /// The violation below which a point has converged. Restoration removes the rest, so less would
    /// only add rounds.
    pub(crate) const CONVERGED: f64 = 1e-10;

    /// The violation below which a point's value is trusted. More abandons descents on a false
    /// value, and less carries on with those that cannot beat the incumbent.
    pub(crate) const NEARLY_FEASIBLE: f64 = 1e-4;

    /// The penalty and the damping change by this factor, and a round must cut the violation by it.
    /// Less takes more rounds, and more overshoots the value that works.
    pub(crate) const GROWTH: f64 = 10.0;

    /// The damping at the start. It is small, so that a convex problem takes nearly full Newton
    /// steps.
    pub(crate) const FIRST_DAMPING: f64 = 1e-3;

    /// The floor of the damping after a step that succeeded. It keeps a singular matrix solvable,
    /// and more would slow the last steps.
    pub(crate) const LEAST_DAMPING: f64 = 1e-12;

    /// The floor after a step that failed, so that no tries go to dampings too small to change it.
    pub(crate) const LEAST_RAISED_DAMPING: f64 = 1e-6;

    /// The share of a step that is tried second, where no bound is in its way. That is cheaper than
    /// a new factorisation. Near one it would fail as the full step did.
    pub(crate) const BACKTRACK: f64 = 0.3;

    /// A step to a bound is longer by this factor, which exceeds its rounding error, so that
    /// clipping puts the point on the bound exactly.
    pub(crate) const OVERSHOOT: f64 = 1.0 + 1e-12;

    /// The first round ends when a step lowers the merit function by less than this. It is loose,
    /// since the multipliers are still wrong.
    pub(crate) const FIRST_TOLERANCE: f64 = 1e-6;

    /// Each round multiplies that tolerance by this, so that the fourth reaches the machine
    /// precision.
    pub(crate) const TOLERANCE_FACTOR: f64 = 1e-3;

    /// Where a size is zero by chance, this share of a related one is used. More would override
    /// true sizes, and less gives scales that are all rounding error.
    pub(crate) const FALLBACK_SHARE: f64 = 1e-3;
}

/// The Gauss-Newton steps that make a point feasible.
pub(crate) mod restoration {
    /// The most steps. From a nearly feasible point they converge quadratically, so more seldom
    /// help.
    pub(crate) const STEPS: usize = 8;

    /// Keeps the steps finite where the constraints depend on each other. Each has a slope of about
    /// one, so this is just above rounding. More slows the convergence.
    pub(crate) const DAMPING: f64 = 1e-13;

    /// A variable this near a bound, as a share of its scale, is put on it. More would move points
    /// that lie inside, and less leaves no room for a proof.
    pub(crate) const ON_BOUND: f64 = 1e-10;

    /// A constraint that is missed by less than this share of its size seems to hold. More wastes
    /// proofs, and less rejects points for rounding error.
    pub(crate) const NEGLIGIBLE: f64 = 1e-11;
}

/// The estimate of Lagrange multipliers.
pub(crate) mod multipliers {
    /// A bound or an inequality is active within this share of its size. It is above the margins of
    /// restoration. More gives multipliers to slack constraints, which weakens the bound.
    pub(crate) const ACTIVE: f64 = 1e-7;

    /// Keeps the multipliers finite where the constraints depend on each other. Each gradient has a
    /// length of one, so this is just above rounding. More biases them.
    pub(crate) const DAMPING: f64 = 1e-14;

    /// The most least-squares problems, each with another active set. The sets may cycle, and the
    /// best so far is kept.
    pub(crate) const ROUNDS: usize = 8;
}

/// How often the second-order bound is tried. After each failure, more boxes pass before the next
/// try.
pub(crate) mod second_order {
    /// A failure skips one box more, and another for each of these variables, since the bound's
    /// cost grows faster with them than a node's.
    pub(crate) const VARIABLES_PER_SKIP: usize = 8;

    /// The most boxes between two tries. The bound begins to work once boxes are small, which a
    /// longer gap would notice late. A shorter one taxes problems where it never works.
    pub(crate) const MOST_SKIPPED: usize = 1024;

    /// A failure that took a local descent skips this many boxes more, which is about that
    /// descent's cost.
    pub(crate) const DESCENT_SKIPS: usize = 6;

    /// A success divides the boxes that are skipped by this. So a few successes undo many failures,
    /// and a single lucky one does not.
    pub(crate) const SUCCESS_DIVISOR: usize = 4;

    /// A box within this share of the incumbent's size is beside it, however narrow the box. It
    /// allows for the error of the local solver.
    pub(crate) const SAME_POINT: f64 = 1e-9;
}

/// The boxes of the minimisers, and the diagnosis that an infimum is not attained.
pub(crate) mod minimizers {
    /// Every box is split down to this share of its size, which tells the minimisers apart. Less
    /// multiplies the boxes along a curve of them.
    pub(crate) const COARSE: f64 = 1e-3;

    /// Below that, boxes multiply only along a curve of minimisers or where rounding hides the
    /// objective. So the splitting ends once they have doubled, and grown by this many more, which
    /// leaves a few isolated minimisers room to be refined.
    pub(crate) const SPARE: usize = 64;

    /// A strict inequality or a discontinuity is near a point within this share of each variable's
    /// size. More starts needless searches, and less misses an edge that the gap stopped short of.
    pub(crate) const NEAR_EDGE: f64 = 1e-3;

    /// The most nodes that go to the minimisers for the diagnosis alone. They are few, since the
    /// user did not ask for them. With fewer, more diagnoses would be missed.
    pub(crate) const DIAGNOSIS_NODES: u64 = 200;

    /// A variable beyond this many times its unit may be on its way to infinity. It is low, since a
    /// decaying exponential comes within the gap early. Each suspect costs a descent.
    pub(crate) const FAR_OUT: f64 = 4.0;

    /// Such a variable is tried this many times farther out. Less might stop short of a distant
    /// minimiser, and more might overflow.
    pub(crate) const FARTHER: f64 = 1e3;

    /// A variable that may be on its way to zero is tried at this share of its value. That is far
    /// below the precision, where a minimiser could still hide, and far above underflow.
    pub(crate) const NEARER: f64 = 1e-30;
}

/// Optimisation with logic, where each node has a relaxation that the ordinary optimiser solves.
pub(crate) mod cases {
    /// The nodes that go to narrowing the boxes of the minimisers, where no case encloses them.
    /// More give narrower boxes, and delay a value that is already known.
    pub(crate) const MINIMIZER_NODES: u64 = 20_000;

    /// The share of the gap that a case may use up. Near one the whole gap might not close, and
    /// less makes each case slower.
    pub(crate) const CASE_GAP: f64 = 0.25;

    /// A node's box is widened by this share of its size. An equation such as `v == 0.7` contracts
    /// it to two floats, and the proof of a point needs room. More weakens the bound.
    pub(crate) const ROOM: f64 = 1e-8;

    /// The samples of each variable with which a `forall` begins. More make every relaxation
    /// larger, and fewer take more rounds.
    pub(crate) const FIRST_SAMPLES: usize = 7;

    /// Beyond this many samples the oldest are forgotten. More slow each relaxation, and with fewer
    /// a needed sample may be lost and found again.
    pub(crate) const MOST_SAMPLES: usize = 128;

    /// A run of fewer nodes is not worth the start of other threads. A higher value would leave
    /// long runs on one.
    pub(crate) const THREADED_NODES: u64 = 1024;

    /// The nodes that the optimiser gets for a relaxation. They are few, since a decision usually
    /// raises the bound more than further splits.
    pub(crate) const RELAXED_NODES: u64 = 8;

    /// The nodes that it first gets for a case with all its constraints. They double with each
    /// round, so no one case holds up the rest, and a hard one takes few rounds.
    pub(crate) const CASE_NODES: u64 = 64;

    /// A relaxation with more unknowns left free than this is not solved, since its bound would be
    /// too weak to repay building it.
    pub(crate) const MOST_LOOSE: usize = 16;

    /// The rounds of new samples after which a node is split, where the optimiser leaves its
    /// relaxation unfinished. Samples then help little.
    pub(crate) const MOST_UNFINISHED_ROUNDS: u32 = 8;

    /// The same where it finishes. Each round is then cheap and cuts off the last minimiser.
    pub(crate) const MOST_FINISHED_ROUNDS: u32 = 128;

    /// To find a feasible point, the samples are made to hold by this many times the worst
    /// violation. Less leaves violations between them, and more loses objective value.
    pub(crate) const MARGIN_FACTOR: f64 = 2.0;

    /// The floor of that margin, which leaves room for rounding in the proof.
    pub(crate) const LEAST_MARGIN: f64 = 1e-12;
}
