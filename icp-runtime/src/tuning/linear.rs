//! Branch and cut, and its linear programs.

/// How a node's work is shared between the linear relaxation and the contractors.
pub(crate) mod shares {
    /// With integers, the linear relaxation leads from this many variables on. Fewer are enumerated sooner.
    pub(crate) const FEWEST_WITH_INTEGERS: usize = 6;

    /// Where it leads, the contractors get this share of its work. They repeat most of what it does.
    pub(crate) const CONTRACTORS: f64 = 0.1;

    /// Tightening each bound by a linear program gets this share. It costs many programs, and often spares many nodes.
    pub(crate) const TIGHTENING: f64 = 0.5;

    /// A contraction that refutes a box is charged this share of its work, so that the contractors take over
    /// where they are the stronger.
    pub(crate) const CONTRACTION_THAT_REFUTES: f64 = 0.05;

    /// The same for a tightening.
    pub(crate) const TIGHTENING_THAT_REFUTES: f64 = 0.25;

    /// Where the contractors lead, the linear relaxation gets this share of their work.
    pub(crate) const LINEAR: f64 = 0.05;

    /// Its first turn waits until that share has saved this many passes. Most small searches end before.
    pub(crate) const PASSES_TO_BEGIN: u64 = 500;

    /// A turn that refutes a box or halves its gap earns the work of this many nodes, as one more split would cost.
    pub(crate) const NODES_SAVED: f64 = 2.0;

    /// The passes that a turn of either costs beyond what it counts itself.
    pub(crate) const FOLLOWER_PASSES: u64 = 12;

    /// The convex relaxation chooses the split if it beats the linear one by this share of the gap. Otherwise
    /// its descent is not worth its cost.
    pub(crate) const CONVEX_GAIN: f64 = 0.2;
}

/// The rounds of solving and adding cuts.
pub(crate) mod rounds {
    /// The rounds at a fractional vertex. Its parts inherit the cuts, and go on from there.
    pub(crate) const FEW: usize = 2;

    /// The most rounds on the first box, or at a whole vertex.
    pub(crate) const MANY: usize = 20;

    /// A round has stalled if it closes less than this share of the gap.
    pub(crate) const LEAST_GAIN: f64 = 0.01;

    /// On the first box a stall ends the rounds only from this one on. Early cuts often just move the vertex.
    pub(crate) const PATIENCE: usize = 5;

    /// Once cuts have multiplied the rows by this, those that do not bind are dropped. Each slows every pivot.
    pub(crate) const CROWDED: f64 = 1.3;

    /// A proved bound that falls short of the program's by this share of a usual size has been spoilt by a
    /// column with no bound. It is far above the tolerances.
    pub(crate) const LOST: f64 = 1e-5;
}

/// Probing, the tightening of bounds and Gomory's cuts.
pub(crate) mod strengthening {
    /// Each of the three may take this many passes over the system, which is some hundreds of nodes.
    pub(crate) const PASSES: u64 = 10_000;

    /// The most work of each, which takes about a third of a second.
    pub(crate) const MOST_WORK: u64 = 50_000_000;

    /// A bound is not worth a program if some vertex has come within this share of the width from it.
    pub(crate) const LEAST_ROOM: f64 = 0.01;

    /// Tightening is repeated if the widths have lost this share on average.
    pub(crate) const LEAST_LOSS: f64 = 0.05;

    /// The most rounds of cuts. Later ones are dense and shallow.
    pub(crate) const GOMORY_ROUNDS: usize = 40;

    /// A round stalls if it adds less than this share to what the rounds have gained.
    pub(crate) const LEAST_RISE: f64 = 0.01;

    /// The rounds end after this many stalls in a row.
    pub(crate) const STALLS: u32 = 3;

    /// The most cuts of one round. They come from the most fractional variables.
    pub(crate) const CUTS_AT_ONCE: usize = 50;

    /// A cut with more entries would fill the factors.
    pub(crate) const LONGEST_CUT: usize = 150;

    /// A cut must pass the vertex at this distance, in the scaled columns.
    pub(crate) const LEAST_DEPTH: f64 = 1e-4;
}

/// The choice of a split.
pub(crate) mod branching {
    /// The pivots that go to each side of a trial split. They give most of its rise.
    pub(crate) const LOOK_AHEAD: usize = 25;

    /// The trials take at most this share of all the work. Where pivots are dear, they would stop the search.
    pub(crate) const TRIAL_SHARE: f64 = 0.4;

    /// An operation on which the multipliers put no price still counts with this share of its relative error.
    /// At a degenerate vertex most have none.
    pub(crate) const IDLE_PRICE: f64 = 1e-3;

    /// A cut lies this share of the way from the middle to the vertex. At the vertex both envelopes are exact,
    /// and in the middle both halves shrink.
    pub(crate) const PULL: f64 = 0.5;

    /// An interval within this share of its size is below the tolerances, and is left to the contractors.
    pub(crate) const NARROWEST: f64 = 1e-9;
}

/// The short depth-first searches for whole vertices.
pub(crate) mod plunges {
    /// The dead ends and whole vertices after which one ends. A fresh one is then the better use of the work.
    pub(crate) const PATIENCE: u32 = 16;

    /// The patience of a plunge near the incumbent, where the programs are small.
    pub(crate) const PATIENCE_NEARBY: u32 = 64;

    /// The share of plunges that stay near the incumbent, once there is one.
    pub(crate) const NEARBY: f64 = 0.7;

    /// Those that keep a random share of its integers draw that share from this range.
    pub(crate) const KEPT: [f64; 2] = [0.4, 0.9];

    /// The relaxation agrees with the incumbent on a variable if they are this near.
    pub(crate) const AGREEMENT: f64 = 0.1;

    /// The choice of a variable and of its side is blurred by this much, so that plunges differ.
    pub(crate) const NOISE: f64 = 0.15;

    /// A plunge seeks points that are better by this share. Ties would use up its patience.
    pub(crate) const LEAST_IMPROVEMENT: f64 = 1e-4;
}

/// The form in which the simplex method gets a program. Its rows and columns have sizes of about one.
pub(crate) mod scaling {
    /// A missing bound is put here. Farther would drown the other columns in rounding.
    pub(crate) const FAR: f64 = 1e8;

    /// A smaller entry or multiplier is left out. The certificate counts the true rows, so little is lost.
    pub(crate) const LEAST_ENTRY: f64 = 1e-13;

    /// A column's unit is at least this share of its size, so that the tolerance stays above rounding.
    pub(crate) const LEAST_UNIT: f64 = 1e-4;

    /// A row is widened by this share of its terms, for the rounding of its shift.
    pub(crate) const NOISE: f64 = 16.0 * f64::EPSILON;
}

/// The course of one solve.
pub(crate) mod solves {
    /// The costs are perturbed after this many pivots. Most warm solves end before, and need no cleaning up.
    pub(crate) const UNPERTURBED_PIVOTS: usize = 40;

    /// A solve that takes more pivots for each variable is taken to cycle. Its bound so far still holds.
    pub(crate) const PIVOTS_PER_VARIABLE: usize = 3;

    /// The pivots between two looks at the clock.
    pub(crate) const PIVOTS_AT_A_STRETCH: usize = 100;

    /// The cost that draws a column off its only bound. It is just above the dual tolerance.
    pub(crate) const LEAN: f64 = 2e-9;

    /// The multiplications of the simplex method that take as long as one operation on intervals.
    pub(crate) const PRODUCTS_PER_OPERATION: u64 = 3;
}

/// The pivots and the factors.
pub(crate) mod simplex {
    /// A basic variable may miss its bounds by this. It is well below the usual gap, and above rounding.
    pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-9;

    /// A reduced cost may have the wrong sign by this. The bound loses it times the column's width.
    pub(crate) const DUAL_TOLERANCE: f64 = 1e-10;

    /// A perturbed cost is about this. It must be far above the tolerance to break ties.
    pub(crate) const PERTURBATION: f64 = 1e-7;

    /// No smaller entry of the tableau is a pivot.
    pub(crate) const PIVOT: f64 = 1e-9;

    /// A smaller entry of a vector is rounding error.
    pub(crate) const NEGLIGIBLE: f64 = 1e-14;

    /// A column that elimination leaves smaller than this depends on the others.
    pub(crate) const SINGULAR: f64 = 1e-10;

    /// A pivot of the factors is at least this share of its column's greatest entry. More is steadier, and less
    /// keeps them sparser. One that makes no fill needs only the square.
    pub(crate) const THRESHOLD: f64 = 0.1;

    /// The pivots between two factorisations are twice the root of the number of rows, within these. Their etas
    /// then cost as much as the factors.
    pub(crate) const UPDATES: [usize; 2] = [50, 200];

    /// The factors are also renewed once two ways to a pivot differ by this share.
    pub(crate) const DRIFT: f64 = 1e-6;
}
