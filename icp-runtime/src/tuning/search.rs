//! The search for all solutions: where to split, in which order, and what to do where splitting
//! fails.

/// The contraction of one node.
pub(crate) mod node {
    /// Contraction goes on down to this width even under a coarser precision, since proofs need
    /// narrow boxes. A finer value spends work on digits that Newton finds anyway.
    pub(crate) const COARSEST_RESOLUTION: f64 = 1e-8;

    /// The most rounds of contracting and then rounding the integers. That can converge as slowly
    /// as propagation, so splitting does the rest. Fewer leave cheap gains to splits.
    pub(crate) const ROUNDINGS: usize = 8;

    /// The factor on the resolution for a box that could not be proved at the precision. It spans
    /// the digits of a float. Nearer to one, roots far below the precision would stay unproved.
    pub(crate) const FINER_RESOLUTION: f64 = 1e-16;
}

/// The choice of a variable and a point to split at. The optimiser shares some of these.
pub(crate) mod splitting {
    /// A variable whose relative width is below this share of another's is not split. Beside a
    /// pole, one variable could otherwise take every split. Near one, the smear would count for
    /// nothing.
    pub(crate) const LEAST_RELATIVE_WIDTH: f64 = 1e-3;

    /// A side that this many boxes at the precision would cover is cut between two of them. With
    /// more pieces, contraction will change their number before the last splits.
    pub(crate) const FEW_PIECES: f64 = 16.0;

    /// The cap on a slope and on a width in a smear. It keeps infinities from making a NaN, and is
    /// about the largest value whose square is finite.
    pub(crate) const LARGEST_FACTOR: f64 = 1e150;

    /// The most variables for which the smear is weighted by nonlinearity. That takes cubic time,
    /// which in a larger system is no longer small beside a node.
    pub(crate) const MOST_WEIGHTED_VARIABLES: usize = 24;

    /// A linear equation counts as curved by this share of its change, which bounds the condition
    /// of the matrix. More would treat linear equations as inexact.
    pub(crate) const LEAST_CURVATURE: f64 = 1e-5;

    /// The share of an equation's curvature that is taken as its noise. On the benchmarks, anything
    /// from a fifth to a half does as well.
    pub(crate) const NOISE_SHARE: f64 = 0.35;

    /// The share of the nonlinearity that every variable has. At zero a linear variable would never
    /// be split, and near one the weighting would vanish.
    pub(crate) const LEAST_NONLINEARITY: f64 = 0.01;
}

/// The turns that the open subtrees take.
pub(crate) mod agenda {
    /// A turn has as many nodes as this work allows. Longer turns let a bad subtree delay the
    /// others, and shorter ones spend more on the queue.
    pub(crate) const TURN_WORK: u64 = 1 << 17;

    /// The fewest nodes in a turn, so that a large system still gets some way down.
    pub(crate) const FEWEST_TURN_NODES: u64 = 8;

    /// The most nodes in a turn, so that a small system still changes subtree often.
    pub(crate) const MOST_TURN_NODES: u64 = 128;

    /// The work of the sieve that takes about as long as a node of a small system. It shortens a
    /// turn accordingly, so that other threads and subtrees wait no longer.
    pub(crate) const SIEVE_WORK_PER_NODE: u64 = 40_000;

    /// The most subtrees that are not stuck. More spread the search more evenly, at the cost of a
    /// stack of whole nodes each.
    pub(crate) const MOVING_SUBTREES: usize = 16;

    /// The most stuck subtrees. They keep only their variables, so there can be more, which enclose
    /// the difficult places more closely.
    pub(crate) const STUCK_SUBTREES: usize = 256;

    /// Fewer subtrees are kept if one node of each would take more intervals than this. It bounds
    /// the memory of a large system, whose search is then nearer to depth first.
    pub(crate) const MOST_INTERVALS: usize = 1 << 16;

    /// The most boxes of a paving in one turn. More refine it less evenly, and fewer take the lock
    /// more often.
    pub(crate) const PAVING_TURN_NODES: usize = 32;

    /// Among threads, this many visits that find nothing are recorded at once, to spare the lock.
    /// More would delay the limits.
    pub(crate) const VISITS_PER_RECORD: u64 = 16;
}

/// When a subtree counts as stuck, and a search as stalled.
pub(crate) mod stall {
    /// A turn that proves nothing is stuck if it has this many difficult nodes for each split. Less
    /// would mark subtrees that are only deep.
    pub(crate) const DIFFICULT_TO_STICK: f64 = 0.75;

    /// The same for a subtree that was stuck already. It is lower, so that a subtree does not
    /// change its kind at every turn.
    pub(crate) const DIFFICULT_TO_STAY: f64 = 0.125;

    /// A stretch of the search is fruitless if it proves nothing, and spends this share of its
    /// effort in stuck subtrees. These get half of the turns, so it must be well above a half.
    pub(crate) const FRUITLESS_SHARE: f64 = 0.75;

    /// A fruitless stretch stalls the search if it finishes less than this share of what is left,
    /// times the number of such stretches in a row. More stops slow searches that would end.
    pub(crate) const LEAST_PROGRESS: f64 = 1e-4;

    /// The nodes that stuck subtrees must have had before they count as hopeless. With fewer, a
    /// search that was stopped early would have its open boxes merged, and lose work.
    pub(crate) const LEAST_STUCK_NODES: u64 = 2048;

    /// They must also have had this share of all the effort, so that a long and healthy search is
    /// not judged by one small spot.
    pub(crate) const STUCK_SHARE: f64 = 0.25;

    /// The most hulls that stand for the stuck subtrees in a report. More are hard to read and take
    /// quadratic time to merge, and fewer cover much that was already refuted.
    pub(crate) const MOST_HULLS: usize = 16;
}

/// Local searches for roots in floats, from random starts.
pub(crate) mod multistart {
    /// The attempts that a node earns. One costs a few nodes, so this is a few percent of a search
    /// that needs none. Less finds the first root later.
    pub(crate) const ATTEMPTS_PER_NODE: f64 = 1.0 / 128.0;

    /// The attempts that a node earns in a stuck subtree. They then take about as long as the
    /// splitting, which may never reach a root.
    pub(crate) const ATTEMPTS_PER_STUCK_NODE: f64 = 1.0 / 4.0;

    /// Each run of this many attempts that find nothing new adds one to the price of the next.
    /// Fewer give up on roots with small basins, and more keep looking after all are found.
    pub(crate) const FAILURES_PER_PRICE_RISE: f64 = 512.0;

    /// The most exclusion zones that are kept. Every node is compared with each, so more slow the
    /// search. A root without one is only found again.
    pub(crate) const MOST_ZONES: usize = 64;

    /// How many decades a start may lie from its variable's unit, where the domain sets no bound.
    /// Each attempt picks one. Most are small, as most roots are, and the last spans all floats.
    pub(crate) const DECADES: [f64; 8] = [1.0, 2.0, 4.0, 4.0, 8.0, 16.0, 32.0, 300.0];

    /// The most random cuts that lead to a start. More make the start suit the constraints better,
    /// at the cost of a propagation each.
    pub(crate) const MOST_CUTS: usize = 48;

    /// The most work of those cuts, in the units of a network's cost, so that a large system gets
    /// fewer.
    pub(crate) const DIVE_WORK: u64 = 1 << 15;
}

/// Series expansions and tests for rounding error, on boxes that splitting does not resolve.
pub(crate) mod difficult {
    /// A box is difficult once half of its variables are down to this share of their size. Regular
    /// systems are mostly decided before that, and a larger value would suspect them too.
    pub(crate) const THIN_SHARE: f64 = 1.0 / 32.0;

    /// One in this many boxes is tested for rounding error although it does not seem difficult. A
    /// shorter period taxes every search, and a longer one splits more noise.
    pub(crate) const SPOT_CHECK_PERIOD: u32 = 32;

    /// After a success, this many boxes are analysed whatever they seem, since neighbours tend to
    /// be alike. More go on after the search has left the place.
    pub(crate) const FOLLOW_UP_BOXES: u32 = 32;

    /// A box takes about as long as this many operations of an expansion. A higher estimate allows
    /// more expansions.
    pub(crate) const BOX_WORK: u64 = 128;

    /// It takes this many more for each unit of the network's cost.
    pub(crate) const BOX_WORK_PER_COST: u64 = 4;

    /// Each difficult box earns this share of its own work for expansions. It bounds the slowdown
    /// where they fail. Less is slow to find where they succeed.
    pub(crate) const EXPANSION_SHARE: f64 = 0.25;

    /// The difficult boxes that pass before the first expansion, so that a quick search needs none.
    /// More delay a search that cannot end without one.
    pub(crate) const BOXES_BEFORE_EXPANSION: f64 = 32.0;

    /// A box about to be given up is expanded whatever the credit, until that has failed this
    /// often, and likewise for the algebra on its strict inequalities. More slow a search with many
    /// such boxes, and fewer leave more undecided.
    pub(crate) const FINAL_EXPANSIONS: u32 = 32;

    /// The thin boxes that pass before the first early proof. Contraction alone ends most searches
    /// within so many, and at less cost.
    pub(crate) const FIRST_WAIT: f64 = 32.0;

    /// The most boxes that pass between two early proofs, or two tries at a strict inequality, while
    /// those fail. Each costs a few boxes.
    pub(crate) const LONGEST_WAIT: f64 = 128.0;

    /// The most work of the expansions on one box, which takes about a hundredth of a second. More
    /// would overrun time limits, and less skips constraints of a large system.
    pub(crate) const MOST_WORK: u64 = 1 << 20;

    /// Rounding hides an equation if its enclosure on a box is within this many times that at one
    /// point. Near one, noise is split for long. More gives up on boxes that could be decided.
    pub(crate) const NOISE_BAND: f64 = 4.0;

    /// Rounding error is also sampled at this magnitude, where arithmetic is rarely exact, and
    /// nothing overflows or underflows.
    pub(crate) const ORDINARY_MAGNITUDE: f64 = 0.7;

    /// With interval parameters, a box is not split once an equation changes over it by this share
    /// of the spread that they cause. Less gives a tighter outline, in many more boxes.
    pub(crate) const WITHIN_SPREAD: f64 = 1.0 / 16.0;
}

/// The undecided boxes that are left when a search ends.
pub(crate) mod clusters {
    /// A cluster within this many times the precision is one point. A point on a cut lies in two
    /// boxes, so it must be above two. More would merge what the user asked to tell apart.
    pub(crate) const POINT_PRECISIONS: f64 = 4.0;

    /// Rounding blurs a root of multiplicity `k` over about 10^(−16/k) of its scale. This allows
    /// for a multiplicity of six. More would take short curves for points.
    pub(crate) const BLUR: f64 = 1e-2;

    /// The same with fewer equations than variables, where a small cluster is more often a small
    /// curve.
    pub(crate) const BLUR_AMONG_CURVES: f64 = 1e-6;

    /// The nodes of the second search of one cluster. More separate closer roots, and are all
    /// wasted at a multiple root.
    pub(crate) const NODES_PER_CLUSTER: u64 = 96;

    /// The local searches in floats that go before it. A cluster is small, so further starts would
    /// find the same roots.
    pub(crate) const ATTEMPTS_PER_CLUSTER: u64 = 4;

    /// A cluster of more boxes is not searched again, since each would get too few of the nodes.
    pub(crate) const MOST_MEMBERS: usize = 32;

    /// All the second searches may take this much work, and as many nodes again as the search did.
    /// So they at most double a long search, and a short one still gets some.
    pub(crate) const SECOND_SEARCH_WORK: u64 = 1 << 20;
}

/// The search of a system with tolerances.
pub(crate) mod groups {
    /// The most boxes between two searches for a solution in floats, while those fail. One costs a few boxes,
    /// and until one succeeds the search splits its way into the group.
    pub(crate) const LONGEST_WAIT: f64 = 16.0;

    /// An equation has no say in a split once it changes over the box by less than this many times the width of its
    /// tolerance. Contraction leaves it a few times that, and with less it would take every split.
    pub(crate) const SPENT: f64 = 8.0;

    /// A box is cut along a zone's face if the zone takes this share of each of its sides. With less the parts
    /// are slivers, and with more it takes many splits to come near the face.
    pub(crate) const LEAST_OVERLAP: f64 = 0.125;
}

/// The fits in floats that tell whether surplus equations nearly agree.
pub(crate) mod near_miss {
    /// A miss is small if it is below this share of its equation's size. That allows for data with three digits,
    /// and more would call equations close that plainly disagree.
    pub(crate) const SMALL_MISS: f64 = 5e-3;

    /// There are as many starts as this work allows sweeps, so that printing takes milliseconds.
    pub(crate) const WORK: u64 = 1 << 15;

    /// The most multiplications in one step of a fit. Printing obeys no limit, so it must be over within a
    /// tenth of a second, and a system of more than about 150 variables gets no such advice.
    pub(crate) const LARGEST_STEP: u64 = 1 << 22;

    /// The multiplications that take as long as one operation of a sweep with its derivatives.
    pub(crate) const SWEEP: u64 = 32;

    /// The fewest starts, so that a large system is not judged by one.
    pub(crate) const FEWEST_STARTS: u64 = 2;

    /// The most starts. About every other one reaches a pose of an arm.
    pub(crate) const MOST_STARTS: u64 = 48;

    /// How many decades the starts lie from their variables' units, in turn, where the domain sets no bound.
    pub(crate) const DECADES: [f64; 4] = [1.0, 1.0, 2.0, 6.0];
}

/// The search of a system with logic.
pub(crate) mod cases {
    /// The cases whose contractors one thread keeps. More take memory, and with fewer they are
    /// built again more often.
    pub(crate) const KEPT_SEARCHES: usize = 64;

    /// The most sets of decisions that are tried for bounds on unbounded variables. A fit of `n` of
    /// them with `k` outliers takes about 2 · C(n + k, n). All are wasted where there is no bound.
    pub(crate) const BOUNDING_STEPS: usize = 4096;
}

/// The limits of a search for which the user sets none.
pub(crate) mod limits {
    /// The default box limit. It ends the paving of a curve or a region, which at a fine precision
    /// would fill the memory. Less would cut short systems with many roots.
    pub(crate) const DEFAULT_BOXES: usize = 250_000;

    /// The most intervals that the default box limit lets a report hold, which take about 500 MB.
    pub(crate) const DEFAULT_INTERVALS: usize = 32_000_000;

    /// The default stall limit is as many nodes as this many operations would sweep, so that it
    /// takes a similar time on any system. Less stops searches that would end.
    pub(crate) const DEFAULT_STALL_WORK: u64 = 1 << 23;

    /// The floor of that limit, so that a large system is judged on enough nodes.
    pub(crate) const FEWEST_STALL_NODES: u64 = 5_000;

    /// Its ceiling, since a node of a tiny system costs far more than its sweep.
    pub(crate) const MOST_STALL_NODES: u64 = 50_000;

    /// The sieve works on a whole subtree at once. So a search that may end with its first roots
    /// goes without it for this many nodes. More slow a search that needs all the roots after all.
    pub(crate) const NODES_BEFORE_SIEVE: u64 = 128;
}

/// The first attempt on a small system, and the calls of a prepared solver.
pub(crate) mod prepared {
    /// The boxes that the attempt may contract in a single solve, times the square of the number of variables,
    /// which is about what a box costs. That takes as long as setting up the general search, which is all that
    /// the attempt can save there, and all is lost if it fails.
    pub(crate) const ONE_OFF_WORK: u64 = 1536;

    /// The boxes in a prepared solve, which runs on generated code and is meant not to allocate. Beyond this,
    /// the stronger contractors of the general search are the quicker.
    pub(crate) const PREPARED_NODES: u64 = 4096;

    /// The same in a search from the left, which takes some tens of milliseconds. Its lower bound is kept
    /// if it fails, and near a singular contact it does far better than the optimiser.
    pub(crate) const FIRST_ROOT_NODES: u64 = 1 << 19;

    /// The share of the gap by which the lower bound stays before a contact. Less has to refute boxes that
    /// are nearer to it, and more leaves too little of the gap for a point that is proved there.
    pub(crate) const CONTACT_SLACK: f64 = 0.5;

    /// The optimiser's nodes after a contact. Those that prove a point there are the first few.
    pub(crate) const CONTACT_NODES: u64 = 16;

    /// The instances that are searched together. With fewer, lanes stand idle at the end of each batch,
    /// and more would leave the processor's cache.
    pub(crate) const BATCH: usize = 64;

    /// The solutions that are set aside for a report. One with more allocates them once, and keeps them.
    pub(crate) const SPARE_SOLUTIONS: usize = 16;

    /// The radii about a guess, for each variable's size, that are searched in turn where there is logic.
    pub(crate) const NEIGHBOURHOODS: [f64; 3] = [1e-3, 0.1, 1.0];
}

/// Saving a search while it runs.
pub(crate) mod checkpoints {
    use std::time::Duration;

    /// The time until the first save. Each later wait is twice the last, so a crash loses at most about
    /// half of a short search.
    pub(crate) const FIRST_PERIOD: Duration = Duration::from_millis(500);

    /// The most that a crash loses of a long search, unless saving is slow.
    pub(crate) const LONGEST_PERIOD: Duration = Duration::from_secs(30);

    /// A wait is at least this many times as long as the last save took.
    pub(crate) const SLACK: u32 = 10;

    /// The most intervals in the open boxes of an optimisation's checkpoint. They take 16 MB, and a few
    /// tenths of a second to write or to read.
    pub(crate) const MOST_INTERVALS: usize = 400_000;

    /// The boxes that are sampled to choose the variable by which a group of them is divided.
    pub(crate) const SAMPLES: usize = 32;
}
