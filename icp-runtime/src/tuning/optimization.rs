//! Branch and bound: upper bounding, lower bounding, branching and the order of the nodes.

/// The contraction of one node.
pub(crate) mod node {
    /// Contraction stops at this width. Below it, little is gained on the bound. A coarser value
    /// would keep tight gaps from closing.
    pub(crate) const RESOLUTION: f64 = 1e-11;

    /// With more variables than this, a point is sought before the first contraction too. That may take
    /// seconds, and gains far more from a cut.
    pub(crate) const MANY_VARIABLES: usize = 20;

    /// The most times that a box is contracted, again after rounding or the monotonicity test.
    /// Later rounds gain less than a split.
    pub(crate) const ROUNDS: usize = 4;
}

/// When the search for the value ends.
pub(crate) mod gap {
    /// The share of the gap that the trees may use up. The rest is for rounding in their sum.
    pub(crate) const USABLE: f64 = 0.99;

    /// With no lower bound, a value below this counts as unbounded. No model means so vast a value.
    pub(crate) const BOUNDLESS: f64 = -1e100;

    /// With no lower bound, a value below this ends the search, since floats have little more room.
    pub(crate) const BOTTOM: f64 = -1e300;
}

/// The nodes of a block whose relaxation is convex.
pub(crate) mod convex {
    /// With fewer variables, the ordinary contractors are as cheap as a descent.
    pub(crate) const FEWEST_VARIABLES: usize = 6;

    /// The most nodes between two tries while they fail, as where an equation binds on its concave
    /// side.
    pub(crate) const LONGEST_WAIT: f64 = 64.0;
}

/// The choice of a variable to split.
pub(crate) mod branching {
    /// A relaxation is exact in a variable that enters linearly, so a slope's size counts for only
    /// this much beside its spread. At zero such a variable would never be split.
    pub(crate) const LINEAR_WEIGHT: f64 = 0.05;

    /// The relaxation's error in the Lagrangian counts this many times as much as the smear. Of the
    /// weights from 1 to 1,000 that were tried on public models, this finished the most.
    pub(crate) const LAGRANGIAN_WEIGHT: f64 = 10.0;

    /// A side of a split counts as raising the bound by at least this share of the usual. At zero, one
    /// idle side would hide the gain of the other.
    pub(crate) const LEAST_GAIN: f64 = 1e-4;

    /// A variable's pseudocosts are trusted after this many moves each way. Until then it gets a trial split.
    pub(crate) const RELIABLE: f64 = 2.0;

    /// The trials end after this many in a row that find no better variable.
    pub(crate) const TRIALS_IN_VAIN: u32 = 8;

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

    /// The same for their warm starts, counted as intervals. A box without one starts from that of the
    /// first box, which costs many pivots.
    pub(crate) const KEPT_STARTS: usize = 1 << 23;

    /// A point is beside a pole if it is within this share of its size. More would call a deep but
    /// finite minimum unbounded.
    pub(crate) const NEAR_POLE: f64 = 1e-12;

    /// An unproved point is reported if it would leave this share of the gap. Near one, points that
    /// explain nothing of the open gap would be.
    pub(crate) const MUCH_NEARER: f64 = 0.1;

    /// An unproved point may lie below the lower bound by this share of its value, since floats let it
    /// miss its constraints a little.
    pub(crate) const BELOW_THE_BOUND: f64 = 1e-6;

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
    /// Descents get as much work as the nodes at first, and half as much after this many. Early ones
    /// are the most likely to improve the incumbent.
    pub(crate) const EARLY_NODES: f64 = 16.0;

    /// The floor of that share. More slows the proof of the bound, and less finds a better basin late.
    pub(crate) const LEAST_SHARE: f64 = 0.05;

    /// The same where plunges are possible. A search with integers is slow to find good points by itself.
    pub(crate) const LEAST_SHARE_WITH_PLUNGES: f64 = 0.25;

    /// The same without an incumbent, when nothing can be pruned.
    pub(crate) const LEAST_SHARE_AT_FIRST: f64 = 0.5;

    /// Plunges get this many times the work of dives, for each point that either has found. Their steps are
    /// far cheaper, but see only the linear relaxation.
    pub(crate) const PLUNGE_WEIGHT: f64 = 3.0;

    /// A node's own vertex is tried until the debt is this share of all the work on points. It is the likeliest
    /// start of all.
    pub(crate) const VERTEX_DEBT: f64 = 0.5;

    /// A point that is within this share of its vertex's level needs no descent.
    pub(crate) const AT_THE_VERTEX: f64 = 1e-8;

    /// Before a large block's first contraction, a point is sought for this many passes for each
    /// variable. That contraction often costs as much.
    pub(crate) const FIRST_PASSES: u64 = 30;

    /// A start beside the incumbent draws this share of its variables afresh.
    pub(crate) const SHAKEN: f64 = 0.25;

    /// Beside its contraction, a node counts as this many passes for its other bounds.
    pub(crate) const NODE_PASSES: u64 = 8;

    /// It also counts as this many operations, however small the block.
    pub(crate) const NODE_WORK: u64 = 2000;

    /// A start in the middle of a range is moved by up to half this share of it.
    pub(crate) const JITTER: f64 = 0.05;

    /// The work of setting up a descent, in operations.
    pub(crate) const DESCENT_WORK: u64 = 2000;

    /// A dive near the incumbent keeps one of these shares of its integers. Few make a fresh start, and
    /// many search close by.
    pub(crate) const KEPT_SHARES: [f64; 4] = [0.0, 0.4, 0.7, 0.9];

    /// The margins that are tried for the inequalities, as shares of their sizes, each with the reach
    /// within which variables are put on their bounds. Small margins lose less of the objective, so they
    /// come first, and large ones are easier to prove.
    pub(crate) const RESTORATIONS: [(f64, f64); 4] =
        [(1e-14, 1e-10), (1e-11, VERTEX_REACH), (1e-12, 0.0), (1e-9, 0.0)];

    /// Where constraints leave no inside, an interior point ends up to this far off its bounds.
    pub(crate) const VERTEX_REACH: f64 = 1e-7;

    /// A variable that propagation has narrowed to this share of its size has one value.
    pub(crate) const FIXED: f64 = 1e-12;

    /// The most unproved points between two proofs by exact algebra, while those fail. One may cost as
    /// much as many descents.
    pub(crate) const MOST_POINTS_BETWEEN_EXACT_PROOFS: f64 = 32.0;

    /// A point gets an exact proof at once if it beats all that failed by this share. Less would count the same
    /// point again.
    pub(crate) const NEW_RECORD: f64 = 1e-7;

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
    /// Up to this size a matrix is factored as dense, since finding an order would cost more than the
    /// zeros.
    pub(crate) const DENSE_SIZE: usize = 12;

    /// A block whose factorisation would take more multiplications gets no local solver. So many take
    /// some tenths of a second.
    pub(crate) const MOST_FACTOR_WORK: u64 = 300_000_000;

    /// Nor does one with more second derivatives than this, which bounds the memory.
    pub(crate) const MOST_ENTRIES: usize = 4_000_000;

    /// The multiplications of a factorisation that take as long as one operation on intervals.
    pub(crate) const PRODUCTS_PER_OPERATION: u64 = 8;

    /// The operations of one step for each unknown, beside the sweeps and the factorisation.
    pub(crate) const UNKNOWN_WORK: u64 = 8;

    /// The barrier's weight at the start. More forgets where the start was, and less lets bounds block
    /// the first steps.
    pub(crate) const FIRST_BARRIER: f64 = 0.1;

    /// The same with no constraints, where the start should keep its basin.
    pub(crate) const FREE_BARRIER: f64 = 1e-5;

    /// The same for a gentle descent, or one that is repeated at other scales.
    pub(crate) const WARM_BARRIER: f64 = 1e-3;

    /// A rough descent ends at this weight. It tells which integers are nearly whole in a third of the
    /// steps.
    pub(crate) const ROUGH_BARRIER: f64 = 3e-6;

    /// The weight does not fall while a constraint is missed by more than both itself and this. Bounds
    /// would then block the steps to feasibility.
    pub(crate) const CENTRAL_MISS: f64 = 1e-4;

    /// A variable with this many times the usual number of second derivatives is moved by itself.
    pub(crate) const HUB_FACTOR: usize = 3;

    /// Once the weight is below that of a rough descent, a feasible point gets this many steps for each
    /// weight. Regular problems take one or two.
    pub(crate) const LATE_STEPS: u32 = 5;

    /// Without constraints, a descent ends once the objective has fallen to this share of its start,
    /// which is the square of the machine precision.
    pub(crate) const VANISHED: f64 = 1e-32;

    /// A start is moved off its bounds by this times the barrier's weight.
    pub(crate) const INSET: f64 = 0.1;

    /// The barrier's weight falls by at least this factor at a time. A faster fall takes more steps to
    /// follow.
    pub(crate) const BARRIER_FALL: f64 = 0.15;

    /// Once it is small it is raised to this power, since Newton steps then converge faster.
    pub(crate) const BARRIER_POWER: f64 = 1.5;

    /// It falls once the errors are within this many times itself. Less polishes points that are about
    /// to be left.
    pub(crate) const CENTRAL: f64 = 20.0;

    /// The weight stops falling where the barrier costs this share of the objective, which is far below the usual gap.
    pub(crate) const ACCURACY: f64 = 1e-9;

    /// The least weight of the barrier, since rounding in the constraints hides a smaller one.
    pub(crate) const LEAST_BARRIER: f64 = 1e-12;

    /// The same without constraints, where a perfect fit needs far less.
    pub(crate) const LEAST_FREE_BARRIER: f64 = 1e-40;

    /// From this weight on, the objective tells whether the minimum will beat the incumbent.
    pub(crate) const SURE_BARRIER: f64 = 1e-2;

    /// It is then taken to be at most this many times the weight above the minimum, for each bound.
    /// Theory gives one, on the path itself.
    pub(crate) const EXCESS: f64 = 3.0;

    /// A point is at rest if a step promises no more than this many rounding errors.
    pub(crate) const RESTING: f64 = 16.0;

    /// Multipliers that average more than this loosen the tolerance, since they are then not unique.
    pub(crate) const USUAL_MULTIPLIER: f64 = 100.0;

    /// A bound's multiplier stays within this factor of its value on the path.
    pub(crate) const STRAY: f64 = 1e10;

    /// An unknown with one bound is drawn back if it gets farther from it than the reciprocal of this.
    pub(crate) const DRAG: f64 = 1e-4;

    /// A step goes at most a share of the way to a bound that lies between these. More risks getting
    /// stuck on it.
    pub(crate) const FRACTION_TO_BOUNDARY: [f64; 2] = [0.99, 1.0 - 1e-6];

    /// A variable whose range is within this share of its size is fixed, since floats leave it no
    /// inside.
    pub(crate) const NARROW: f64 = 1e-11;

    /// A slack with a range narrower than this is fixed, since its two multipliers would dwarf all others.
    pub(crate) const LEAST_ROOM: f64 = 1e-4;

    /// An inequality is loosened by this, which restoration takes back.
    pub(crate) const LEEWAY: f64 = 1e-9;

    /// A variable ends on a bound that it presses against from nearer than this. More would move one
    /// that lies inside.
    pub(crate) const PRESSED: f64 = 1e-6;

    /// A step may miss a constraint by this times the barrier's weight and the change in its
    /// multiplier. That keeps it finite where constraints depend on each other or a linearisation has
    /// no solution.
    pub(crate) const REGULARISATION: f64 = 1e-4;

    /// The floor of that product, which keeps the pivots from vanishing.
    pub(crate) const LEAST_REGULARISATION: f64 = 1e-10;

    /// The floor of the damping. It keeps a singular matrix solvable, and more would slow the last
    /// steps.
    pub(crate) const LEAST_DAMPING: f64 = 1e-10;

    /// The same without constraints, where the fit of a flat valley needs less.
    pub(crate) const LEAST_FREE_DAMPING: f64 = 1e-20;

    /// The floor after a matrix that was not convex, so that no tries go to dampings too small to
    /// change it.
    pub(crate) const LEAST_RAISED_DAMPING: f64 = 1e-7;

    /// The floor after a line search that failed.
    pub(crate) const FAILED_DAMPING: f64 = 1e-3;

    /// The damping changes by this factor. Less takes more tries, and more overshoots the value that
    /// works.
    pub(crate) const GROWTH: f64 = 8.0;

    /// The most dampings of one step. They span so many orders of magnitude that the last step is
    /// negligible.
    pub(crate) const DAMPINGS: usize = 24;

    /// A line search shortens its step by this factor.
    pub(crate) const BACKTRACK: f64 = 0.4;

    /// It does so at most this often. After that, more damping gives a better direction.
    pub(crate) const BACKTRACKS: usize = 10;

    /// A point must be better by this share of what was promised, so that the steps cannot dwindle.
    pub(crate) const MARGIN: f64 = 1e-5;

    /// No point may miss the constraints by more than this many times the start.
    pub(crate) const MOST_GROWTH: f64 = 1e3;

    /// After this many line searches fail in a row, a feasible point counts as at rest.
    pub(crate) const MOST_FAILURES: u32 = 2;

    /// The most steps of one descent. Few that take more ever converge.
    pub(crate) const MOST_STEPS: usize = 200;

    /// An infeasible descent is reviewed after each of these steps. Fewer give up on slow starts.
    pub(crate) const PATIENCE: usize = 15;

    /// It is given up if it has kept this share of its violation since.
    pub(crate) const STALLED: f64 = 0.8;

    /// A point that misses each constraint by less is worth restoring.
    pub(crate) const NEARLY_FEASIBLE: f64 = 1e-4;

    /// A descent is repeated if a scale has changed by this factor, since its tolerances were then
    /// wrong.
    pub(crate) const OTHER_SCALE: f64 = 300.0;

    /// The most descents in such a series.
    pub(crate) const RESCALINGS: usize = 3;

    /// A difference of gradients is taken over this share of a variable's size. Near the square
    /// root of the machine precision, it balances truncation against rounding.
    pub(crate) const DIFFERENCE_STEP: f64 = 1e-7;

    /// Where a size is zero by chance, this share of a related one is used. More would override
    /// true sizes, and less gives scales that are all rounding error.
    pub(crate) const FALLBACK_SHARE: f64 = 1e-3;
}

/// Rounding the integers of a relaxation.
pub(crate) mod dive {
    /// A value this near an integer counts as whole. It is above the error of an interior point.
    pub(crate) const NEARLY_WHOLE: f64 = 1e-3;

    /// The share of the fractional variables that are fixed between two descents. More is quicker, and
    /// less lets the others adapt.
    pub(crate) const SHARE_AT_ONCE: f64 = 0.2;

    /// The order of the choices is blurred by this much, so that dives differ.
    pub(crate) const NOISE: f64 = 0.15;

    /// The most retreats of one dive. A fresh dive is then the better use of the work.
    pub(crate) const BACKTRACKS: u32 = 4;
}

/// The Gauss-Newton steps that make a point feasible.
pub(crate) mod restoration {
    /// The most steps. From a nearly feasible point they converge quadratically, so more seldom
    /// help.
    pub(crate) const STEPS: usize = 8;

    /// Keeps the steps finite where the constraints depend on each other. Each has a slope of about
    /// one. More slows the convergence, and less makes pivots that drown the rest in rounding.
    pub(crate) const DAMPING: f64 = 1e-11;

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
    /// A block with more variables or constraints gets no second-order bound. Its matrices are dense,
    /// and at this size one bound takes some hundredths of a second.
    pub(crate) const LARGEST_BLOCK: usize = 400;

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
