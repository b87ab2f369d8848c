//! Which contractor runs on a box, and for how long.

/// When `Auto` starts the methods that have a cost of setting up.
pub(crate) mod auto {
    /// The boxes after which exact elimination looks for a contradiction. Sooner, short searches
    /// would pay for it, and later, a hopeless search would run on for longer.
    pub(crate) const BOXES_BEFORE_ELIMINATION: u64 = 1000;

    /// The passes over the system that the search spends on a node to choose its split. It
    /// estimates the cost of splitting, with which the contractors compete.
    pub(crate) const PASSES_PER_SPLIT: u64 = 4;

    /// The passes over the system before it is reformulated. Fewer make easy searches pay for the
    /// algebra, and more make hard ones run longer on the weaker form.
    pub(crate) const REFORMULATE_AFTER_PASSES: u64 = 200;

    /// The work that must be done besides, since the algebra has a cost even for a tiny system.
    pub(crate) const REFORMULATE_AFTER_WORK: u64 = 25_000;
}

/// HC4 and shaving on one form of the system.
pub(crate) mod forms {
    /// The most passes of one HC4 propagation. One that converges more slowly must compete with the
    /// other stages. With fewer, those would run on boxes that HC4 could still narrow cheaply.
    pub(crate) const HC4_PASSES: u64 = 12;

    /// Before it has been measured, shaving is taken to cost a pass for each variable, up to this
    /// many. The guess only orders the first runs of the stages.
    pub(crate) const SHAVING_PASSES: u64 = 8;
}

/// The order and the repetition of `Auto`'s stages on one box. Gains are in bits of width, averaged
/// over the variables.
pub(crate) mod stages {
    /// The share of the variables, by smear, that the first stage of shaving takes. With more it
    /// costs nearly as much as shaving all, and with fewer it misses variables that matter.
    pub(crate) const LEADING_SHARE: f64 = 0.4;

    /// A split halves one variable and doubles the work. So beyond this many variables, the gain
    /// asked of a stage falls in proportion. A lower value favours contraction over splitting.
    pub(crate) const FEW_VARIABLES: f64 = 20.0;

    /// The gain after which HC4 brings the subexpressions up to date with the variables. Less
    /// repeats HC4 for nothing, and more leaves the next stage with stale bounds.
    pub(crate) const WORTH_PROPAGATING: f64 = 0.02;

    /// With this gain Newton is taken to converge, and runs again at once. A lower value would
    /// repeat steps that converge only linearly.
    pub(crate) const CONVERGING: f64 = 2.0;

    /// Newton gains nothing until the box is small enough, so its record says little. It is tried
    /// again once the others have gained this much. More delays quadratic convergence.
    pub(crate) const NEWTON_RETRY_GAIN: f64 = 1.0;

    /// The others must also have spent this many times Newton's cost, which bounds the share of the
    /// work that failed Newton steps take.
    pub(crate) const NEWTON_RETRY_COSTS: u64 = 3;

    /// The gain between two runs of Newton or the linear relaxation. On nearly the same box a run
    /// finds nothing new. It is below `COOLDOWN` since their error is of second order in the width.
    pub(crate) const LINEAR_COOLDOWN: f64 = 0.3;

    /// The gain between two runs of any other stage. Less repeats a stage at its fixed point, and
    /// more splits boxes that it could still narrow.
    pub(crate) const COOLDOWN: f64 = 0.5;

    /// A stage that does more work than this is followed by a look at the clock. Less makes the
    /// clock a cost of cheap stages, and more overruns a time limit.
    pub(crate) const WORK_BEFORE_CLOCK: u64 = 2000;
}

/// The adaptive choice among the stages, by their gain for each unit of work.
pub(crate) mod payoff {
    /// The classes of box size, each with its own statistics, since contractors suit different
    /// sizes. More classes take longer to learn, and fewer mix wide boxes with narrow ones.
    pub(crate) const SIZE_CLASSES: usize = 24;

    /// A contraction counts as no more than this, or the last steps to a root would outweigh all
    /// else. Much less would hide the difference between strong and weak stages.
    pub(crate) const MOST_GAIN: f64 = 1.0;

    /// The gain that emptying a box counts as. Its true gain is infinite, but the box might soon
    /// have been refuted anyway. More favours stages that refute over those that narrow.
    pub(crate) const REFUTATION_GAIN: f64 = 0.5;

    /// In a new class of size, a stage is expected to gain what it last did, or at least this. At
    /// zero, a failure on wide boxes would keep it from narrow ones. More wastes first runs.
    pub(crate) const PRIOR_GAIN: f64 = 0.05;

    /// A stage runs if its rate of gain is at least this share of the whole search's. More gives
    /// cheaper nodes and a larger tree, and less the opposite.
    pub(crate) const PAYING_SHARE: f64 = 0.4;

    /// The share of all work that each stage may spend on trials while its rate is too low. More is
    /// wasted on useless stages, and less is slow to notice one that has become useful.
    pub(crate) const TRIAL_SHARE: f64 = 0.03;

    /// After a trial, a stage keeps credit for at most this many more, so that a long idle time
    /// buys no long run of failures. Fewer give a stage too few samples in a row.
    pub(crate) const SAVED_TRIALS: f64 = 8.0;

    /// Each run in a row whose rate is too low multiplies the stage's trial share by this. Less
    /// gives up on a stage after a few unlucky boxes.
    pub(crate) const BACKOFF: f64 = 0.7;

    /// The floor of that product, so that no stage is dropped for good.
    pub(crate) const LEAST_BACKOFF: f64 = 0.15;

    /// The weight that the whole search's past keeps at each run, so that it remembers about 50.
    /// More follows a change of region slowly, and less makes the threshold noisy.
    pub(crate) const OVERALL_DECAY: f64 = 0.98;

    /// The same for one stage in one class of size. It remembers about 10 runs, since it sees few.
    pub(crate) const STAGE_DECAY: f64 = 0.9;
}

/// BC_φ, alone and as a stage of `Auto`.
pub(crate) mod box_consistency {
    /// A larger contraction, such as an infinite one, counts as this in the mean that sets φ. The
    /// mean must be finite, and one vast term must not set φ for long.
    pub(crate) const LARGEST_CONTRACTION: f64 = 1e16;

    /// φ is at least this share of the mean contraction. Below a mean of 1/64 the paper's formula
    /// gives zero, and each pass would find last bits that the next one moves. More weakens each
    /// pass.
    pub(crate) const LEAST_PHI: f64 = 1e-3;

    /// φ as a share of the variable's width, in `Auto`. Thinner slices take more evaluations, and
    /// thicker ones are seldom refuted.
    pub(crate) const SLICE_SHARE: f64 = 1.0 / 16.0;

    /// From this many operators with a repeated variable for each variable, `Auto` runs a round of
    /// BC_φ and not all the operators. With fewer, selection has nothing to choose among.
    pub(crate) const SELECTION_OPERATORS: usize = 2;

    /// It also needs this many variables. In a smaller system, setting up the selection costs more
    /// than it saves.
    pub(crate) const SELECTION_VARIABLES: usize = 10;

    /// The work that one evaluation by BC_φ is counted as. A higher estimate makes `Auto` run it
    /// less.
    pub(crate) const EVALUATION_WORK: u64 = 6;

    /// A guess at the work of one Narrow_φ, which is used until a pass has been measured.
    pub(crate) const OPERATOR_WORK: u64 = 20;

    /// The first selection is shared among threads from this many operators, which take about a
    /// millisecond. Fewer would not repay waking the threads.
    pub(crate) const PARALLEL_OPERATORS: usize = 20_000;
}

/// When a propagation that converges too slowly is ended. Splitting goes on from there.
pub(crate) mod stall {
    /// A propagation has stalled if no variable loses half its width in this many applications of
    /// each operator. That leaves room to settle a bound at one bit a round. More only delays the
    /// split.
    pub(crate) const APPLICATIONS_PER_OPERATOR: u64 = 128;

    /// The same for each variable, where BC_φ is a stage of `Auto`. It is low because another stage
    /// may do better, and this one can run again.
    pub(crate) const APPLICATIONS_PER_VARIABLE: u64 = 8;

    /// An application counts once more for each of these evaluations that it takes. With more, a
    /// few very long applications would escape the limit.
    pub(crate) const EVALUATIONS_PER_APPLICATION: u64 = 32;

    /// Halving a width below this is no progress, since toward zero it could go on a thousand
    /// times. A larger value would stop short of tiny roots.
    pub(crate) const NEGLIGIBLE_WIDTH: f64 = 1e-40;

    /// The work that a short application counts as between two looks at the clock. More reads the
    /// clock too often, and less overruns a time limit.
    pub(crate) const APPLICATION_WORK: u64 = 256;
}

/// Which boxes go to the sieve, and how much work it may do on each.
pub(crate) mod sieve {
    /// The work that the sieve may waste before any has been earned. It lets a small search end in
    /// one attempt, and is all lost on a system that does not suit the sieve. This and `MOST_WORK`
    /// are for the widest lanes. Slower ones get more, since a search takes as many rounds on them.
    pub(crate) const FIRST_CREDIT: f64 = 60_000.0;

    /// The share of all useful work that may go to attempts that are abandoned. It bounds the
    /// slowdown where the sieve fails. Less keeps it from subtrees that it could finish.
    pub(crate) const WASTE_SHARE: f64 = 0.5;

    /// The share of the credit that one attempt may spend before it must show progress. Near one, a
    /// single failure would leave nothing for the smaller boxes that follow.
    pub(crate) const ALLOWANCE_SHARE: f64 = 0.4;

    /// No attempt is made that can afford fewer rounds, since it would hardly fill the lanes. More
    /// would keep the sieve from short searches.
    pub(crate) const FEWEST_ROUNDS: u64 = 16;

    /// An attempt that shows progress may take this many times its allowance. Less abandons work
    /// that was about to end, and more trusts an early estimate too far.
    pub(crate) const EXTENSION: f64 = 24.0;

    /// The open boxes of an unfinished attempt are kept if it took this many rounds for each. With
    /// fewer, the search would get many nodes that little work had gone into.
    pub(crate) const ROUNDS_PER_BOX: u64 = 4;

    /// The most work of one attempt, which takes some milliseconds. Longer nodes would keep threads
    /// and observers waiting, and shorter ones leave more of the tree to the slower search.
    pub(crate) const MOST_WORK: f64 = 2e6;

    /// The bits by which the limit on a box's volume rises for each box that is over it, so that
    /// one failure does not shut the sieve out. More repeats the failure sooner.
    pub(crate) const LIMIT_DRIFT: f64 = 0.25;

    /// After a failure, the limit is this many bits below that box's volume. With less its own
    /// halves would fail too, and with more the sieve would get only tiny subtrees.
    pub(crate) const LIMIT_RETREAT: f64 = 4.0;

    /// After a success, the limit rises by this many bits for each factor of two that was to spare.
    /// More overshoots into failures, and less takes many attempts to find the right size.
    pub(crate) const LIMIT_ADVANCE: f64 = 2.0;

    /// A success has work to spare if it took less than this many times its allowance. It is well
    /// below `EXTENSION`, so that the next larger box can still finish.
    pub(crate) const SPARE_BELOW: f64 = 4.0;

    /// With this many sides that span orders of magnitude, the other contractors run first. The
    /// sieve would need hundreds of splits. With fewer sides it ends before they are set up.
    pub(crate) const MANY_WIDE_SIDES: usize = 5;
}
