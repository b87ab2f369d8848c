//! Linear algebra, polynomial algebra, series and root counts.

/// The linear solvers.
pub mod linear {
    /// A row of such a size is left as it is. The ratio of two, times that of two unknowns, is far from
    /// overflow.
    pub const ORDINARY_ROW: std::ops::Range<f64> = 1e-30..1e30;

    /// Up to this size a matrix is treated as dense, since sparse bookkeeping would cost more than the
    /// zeros.
    pub const DENSE_SIZE: usize = 32;

    /// A larger matrix is treated as dense if more than one entry in this many is filled, since its
    /// factors would then fill up.
    pub const DENSE_RATIO: usize = 4;

    /// A further Gauss-Seidel step is skipped once all else adds no more than this share to the width
    /// that the image owes to `b`. That share is the most that it could gain.
    pub const SLIGHT: f64 = 0.01;

    /// Elimination gives up once the factors have this many entries, which bounds their memory.
    pub const MOST_FILL: usize = 30_000_000;

    /// The simplex method lets a basic variable be this far outside its bounds. Less would chase
    /// rounding errors, and more would weaken the bound that is then proved.
    pub const TOLERANCE: f64 = 1e-7;

    /// The least size of a simplex pivot. A smaller one may be rounding error, and would spoil the
    /// tableau.
    pub const PIVOT: f64 = 1e-9;

    /// Exact elimination is not attempted on more constraints than this, and drops further rows, since
    /// Fourier-Motzkin can square their number with each cell.
    pub const MOST_ROWS: usize = 128;

    /// Exact elimination is not attempted on more cells than this, which are its columns.
    pub const MOST_CELLS: usize = 512;
}

/// Better forms of the constraints.
pub mod recast {
    /// A network that costs more than this is not recast, since the time and the memory for a second
    /// one grow with it.
    pub const COSTLIEST: u64 = 400_000;

    /// The fewest addends in a sum that is worth sharing. A shorter one saves less than its own cell
    /// costs.
    pub const LEAST_ADDENDS: usize = 5;

    /// The fewest constraints that must share such a sum, for the same reason.
    pub const LEAST_USERS: usize = 3;

    /// A polynomial with more terms than this is not factored, since that takes quadratic time.
    pub const LONGEST: usize = 512;

    /// The highest power that is completed. A higher one makes more terms than it saves.
    pub const HIGHEST_COMPLETED: usize = 4;
}

/// Multiplying the constraints out.
pub mod expand {
    /// The most terms that one node may take to write out. Products grow exponentially, so more would
    /// gain little.
    pub const LONGEST: usize = 4096;

    /// The greatest size of all the nodes together, which takes some tens of milliseconds.
    pub const LARGEST: usize = 200_000;

    /// The most equations that are multiplied out. Neither elimination nor a root count can afford
    /// more.
    pub const MOST_EQUATIONS: usize = 64;
}

/// Deriving simpler equations.
pub mod elimination {
    /// Equations of a greater size than this, all together, are left alone. Elimination never looks at
    /// the clock, and this takes some tens of milliseconds at worst.
    pub const LARGEST: usize = 8192;

    /// The terms that may be written for each term of the equations. It keeps the time linear in their
    /// size, at the price of some consequences.
    pub const EFFORT: usize = 12;

    /// The equations that may be derived for each that is given. All pairs are tried, so the time grows
    /// with its square.
    pub const MOST_DERIVED: usize = 4;

    /// A coefficient that is known less well than this share of its size is mostly rounding error, and
    /// an equation with one would contract little.
    pub const NOISE: f64 = 1e-6;
}

/// Exact tests that an equation follows from others.
pub mod implication {
    /// The products of machine words that one set of questions may take, which is some tenths of a
    /// second. Less leaves more redundant systems undecided.
    pub const BUDGET: u64 = 1_000_000;

    /// A part whose expansion would take more than this stays an atom, so that one product cannot use
    /// up the budget.
    pub const LARGEST_PRODUCT: u64 = 20_000;

    /// A part of a higher degree than this stays an atom too, since a monomial's length is its degree.
    pub const HIGHEST_DEGREE: usize = 64;

    /// The sine of a sum of up to this many angles is written out. Each doubles its terms.
    pub const MOST_ANGLES: usize = 4;

    /// The most equations among which identities are sought. A pose has twelve, and the work grows with
    /// the fourth power of this.
    pub const MOST_RELATED: usize = 16;
}

/// Bounding all the roots by a Gröbner basis.
pub mod groebner {
    /// The products of machine words that it may take, which is some tenths of a second. It is spent
    /// once, and only by a search that has failed in a tail.
    pub const BUDGET: u64 = 20_000_000;

    /// With more unknowns than this, the budget would almost always be spent in vain.
    pub const MOST_UNKNOWNS: usize = 12;

    /// The most complex roots. A system that seems to have more has most likely infinitely many.
    pub const MOST_MONOMIALS: usize = 256;
}

/// Dividing out trivial roots.
pub mod coincidence {
    /// The products of machine words for one trial. A part that takes more stays an atom, which its
    /// like still cancels.
    pub const BUDGET: u64 = 100_000;

    /// The most pairs of variables that are examined. Each that is kept costs a Jacobian at every node.
    pub const MOST_PAIRS: usize = 16;

    /// Where the slopes lose their rank on the diagonal, the equations have a contact of the third order
    /// or more. Rounding blurs that over about this share of the variables' size.
    pub const BLUR: f64 = 2.5e-4;

    /// Further partners are sought among at most this many variables, since each pair takes a trial.
    pub const MOST_VARIABLES: usize = 12;
}

/// Ruling out a strict inequality where its sides touch.
pub mod squares {
    /// The products of machine words for one box, which take some milliseconds.
    pub const BUDGET: u64 = 20_000;

    /// The longest polynomial that is examined, in machine words.
    pub const LARGEST: u64 = 400;

    /// The most squares in one quadratic form. The work grows with the cube of this.
    pub const MOST_SQUARES: usize = 32;

    /// The most variables of either sign for which each orthant is tried.
    pub const MOST_SIGNS: usize = 3;

    /// The most atoms that are tried in every order. Five would have 120 orders.
    pub const MOST_ORDERED: usize = 4;

    /// Above this degree, shifting the atoms makes too many terms.
    pub const HIGHEST_DEGREE: usize = 8;

    /// The most variables of a Hessian.
    pub const MOST_MOVED: usize = 8;

    /// A contact is sought at fractions with up to this denominator, which covers two decimals.
    pub const LARGEST_DENOMINATOR: i64 = 100;
}

/// Series about singular points and infinity.
pub mod expansion {
    /// A constraint with more registers than this is not expanded, so that one expansion takes no more
    /// than milliseconds.
    pub const LONGEST: usize = 4000;

    /// The most registers of each kind that one constraint is expanded in. Each costs a whole
    /// expansion.
    pub const PIVOTS: usize = 4;

    /// The most cones that are tried for each direction of a box that is vast in several variables.
    /// More resolves narrower valleys, and takes longer to fail.
    pub const CONES: usize = 48;

    /// The most work on all the cones of one box, which takes some hundredths of a second.
    pub const CONE_WORK: u64 = 1 << 21;

    /// The most work on the charts of all the constraints together for one box.
    pub const CHART_WORK: u64 = 1 << 18;

    /// A variable is solved for if its leading coefficient is then known to within this share. A vaguer
    /// series would keep a later equation from giving a sharp one.
    pub const SHARP: f64 = 0.25;

    /// From this size on, a variable is expanded about infinity even on a narrow box. A few terms of that
    /// series are then as good as floats.
    pub const FAR: f64 = 1e3;

    /// A round value within this share of a variable's size is tried as a hole or a contact. Rounding
    /// blurs one of the eighth order about so far.
    pub const NEAR: f64 = 1.0 / 128.0;

    /// The cube of a smaller coefficient would underflow.
    pub const MINUTE: f64 = 1e-100;

    /// The most exponentials that are kept apart in one sum. Beyond that, only the largest is.
    pub const MOST_EXPONENTIALS: usize = 6;

    /// A value counts as overflowing from here on, if it also has no bound. The gap below the largest
    /// float lets a few splits separate the boxes that overflow from those that do not.
    pub const NEAR_OVERFLOW: f64 = f64::MAX / 65_536.0;

    /// The work that a register counts for beside its series, in operations on coefficients. Without
    /// it, short series would seem free.
    pub const REGISTER: u64 = 16;

    /// The work that making a series counts for, for the same reason.
    pub const OVERHEAD: u64 = 4;

    /// A series is dropped if its range is this many times the plain enclosure. Less would drop some
    /// whose terms cancel later.
    pub const DIVERGED: f64 = 16.0;
}

/// Bounds on products through their logarithms.
pub mod logarithms {
    /// The most forms of one register. Those of a product multiply, so they need a cap.
    pub const FORMS: usize = 8;

    /// The most inequalities on one box. All pairs are combined, so the time grows with its square.
    pub const INEQUALITIES: usize = 64;

    /// The most levels to which a product is taken apart. What lies deeper stays an atom, which only
    /// weakens the bound.
    pub const DEPTH: u32 = 8;

    /// The most registers that are visited on one box, since a shared one is visited by every route to
    /// it.
    pub const VISITS: usize = 4096;
}

/// Whether and when to count the roots.
pub mod count {
    /// The most components of all the roots together. They take 32 bytes each, so this bounds the
    /// memory.
    pub const MOST_COMPONENTS: usize = 1 << 22;

    /// The most that the squares of the terms' degrees may add up to. Laying out their derivatives
    /// cannot be stopped, and this takes some tens of milliseconds.
    pub const MOST_FACTORS: usize = 400_000;

    /// The Newton steps of a usual path, from which the cost of a count is foretold. More starts counts
    /// later.
    pub const NEWTON_STEPS: u64 = 90;

    /// The multiply-adds that take as long as a unit of a contractor's work. More starts counts sooner.
    pub const OPERATIONS_PER_WORK: u64 = 80;

    /// The lanes that idle, and the paths that show a bound not to be attained, cost this many paths.
    pub const OVERHEAD: u64 = 16;

    /// A root count starts once a search has done this share of its work. A search that was about to
    /// end is then four times as slow, and one that never would have is a third slower than it need be.
    pub const PATIENCE: f64 = 1.0 / 3.0;

    /// A count is first considered after this many passes over the system, so that a quick search never
    /// multiplies its equations out.
    pub const FIRST_LOOK_PASSES: u64 = 100;

    /// It waits for this much work besides, for a system whose passes cost next to nothing.
    pub const FIRST_LOOK_WORK: u64 = 20_000;

    /// In listing the start roots, dead ends may take this many steps for each equation of each root
    /// that is allowed. More delays giving up.
    pub const DEAD_ENDS: usize = 4;

    /// A row of random floats that elimination reduces to this share of its size is dependent. It is
    /// far above rounding error, and far below what chance gives.
    pub const DEPENDENT: f64 = 1e-9;

    /// The largest system that is tested for roots at infinity. The tests take time in the fifth power
    /// of the size, so beyond this, paths fail sooner.
    pub const LARGEST: usize = 12;

    /// The rounds in which the scales are fitted. Each solves for one scale at a time, so they converge
    /// slowly, but only a power of two is needed.
    pub const SCALING_ROUNDS: usize = 40;

    /// The Newton steps that refine each end point before Krawczyk's test. Each doubles the digits, so
    /// more would add none.
    pub const POLISHES: usize = 3;
}

/// Following the paths of a homotopy. A path that goes astray only makes the count fail.
pub mod tracker {
    /// The tracker's tolerance in each round. A later one repeats the paths that failed or met, so only
    /// they pay for short steps.
    pub const TOLERANCES: [f64; 3] = [1.0, 0.1, 0.005];

    /// The paths in a batch, for each lane. Lanes idle at the end of a short batch, and a search waits
    /// for a long one.
    pub const PATHS_PER_LANE: usize = 16;

    /// A round is given up only after more than this many paths have failed, since a few may by chance.
    pub const LEAST_FAILURES: usize = 4;

    /// The failures must also exceed this share of the paths followed. So many suggest that the bound
    /// is not attained.
    pub const FAILED_SHARE: f64 = 0.1;

    /// The length of a path's first step. It is short because there is no earlier step to size it by.
    pub const FIRST_STEP: f64 = 0.02;

    /// Steps are sized to make the first correction this share of the point. More risks a jump to
    /// another path, and less takes more steps.
    pub const CORRECTION: f64 = 0.02;

    /// Steps are also sized to make the second correction this share of the first, with the same trade.
    pub const CONTRACTION: f64 = 0.03;

    /// A step is taken again if either of those is this many times its aim. Less repeats steps that
    /// were good enough.
    pub const TOO_FAR: f64 = 6.0;

    /// A correction below this may be rounding noise, which does not contract and must not shorten the
    /// step.
    pub const NOISE: f64 = 1e-8;

    /// A path that has come this close to its end and cannot reach it is taken to lead to a multiple
    /// root.
    pub const ENDGAME: f64 = 1e-18;

    /// A path that is this close to its end, and beyond `ESCAPE_SIZE`, is taken to lead to infinity,
    /// which saves following it to `ENDGAME`.
    pub const ESCAPE_DISTANCE: f64 = 1e-8;

    /// The size of such a path's point. The system is scaled, so its roots are seldom this large.
    pub const ESCAPE_SIZE: f64 = 1e2;

    /// A path is lost after this many steps, which is far more than a usual one takes.
    pub const MOST_STEPS: u32 = 1000;

    /// A path is also lost at a step of this share of what is left, from which it could hardly arrive
    /// in time.
    pub const LEAST_STEP: f64 = 1e-10;

    /// A pivot stays unless another entry of its column has this many times its squared modulus. Less
    /// exchanges more rows, and more loses digits.
    pub const BETTER_PIVOT: f64 = 1e3;
}
