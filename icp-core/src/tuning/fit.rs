//! The bounds for fits: on a sum of squares, and on a log-likelihood.

/// Every form has a slope for this many variables. A search that must split more would not end.
pub const MOST_NONLINEAR: usize = 8;

/// The rows are dense, and a box takes time with the square of this number.
pub const MOST_LINEAR: usize = 24;

/// The addends of the objective that are flattened together. They take a few megabytes.
pub const ADDENDS_AT_ONCE: usize = 1024;

/// A quotient is looked for under this many products and multiples, which is enough for a weighted residual.
pub const DEEPEST_QUOTIENT: u32 = 6;

/// A product of three floats of this size does not overflow. A form that reaches beyond it gets no slopes.
pub const LARGEST: f64 = 1e100;

/// A form whose error is this share of the width of its range gives way to that range, which keeps its sign.
pub const FLAT: f64 = 0.4;

/// The relaxation is piecewise quadratic, so Newton's steps end once they have found the piece.
pub const NEWTON_STEPS: usize = 12;

/// How often a step that does not descend is halved.
pub const HALVINGS: i32 = 6;

/// A step that gains less than this share of the value is the last.
pub const SETTLED: f64 = 1e-6;

/// A step is also the last if it gains less than this share of the gap below the cut, as the box will be split.
pub const FAR_BELOW: f64 = 0.1;

/// The share of itself that is added to a diagonal, so that rounding leaves a matrix definite.
pub const DAMPING: f64 = 1e-13;

/// The relaxation is solved again, up to this many times, while a linear variable shrinks to this share.
pub const ROUNDS: usize = 4;
pub const SHRUNK: f64 = 0.5;

/// Each sample has this many times the rows of the last, so all but the largest add a third to the time.
pub const SAMPLE_RATIO: usize = 4;

/// The least sample has this many rows for each unknown. Fewer can be fitted by almost any point.
pub const FEWEST_ROWS: usize = 3;

/// A larger sample is taken if the value reaches this much of the sample's share of the cut.
pub const PROMISING: f64 = 0.7;

/// A larger sample is also taken if the squared errors are below this much of that share, as no split would help.
pub const BLURRED: f64 = 0.1;

/// In the choice of a split, this share of its radius is how far a linear variable is taken to be in doubt.
pub const DOUBT: f64 = 0.1;

/// An unknown is narrowed if the square of its width promises to fall below this share.
pub const WORTH_NARROWING: f64 = 0.3;

/// The sweeps of Gauss and Seidel, which cost nothing beside a pass over the rows.
pub const SWEEPS: usize = 3;

/// How often, and by what factor, a box is enlarged until the linear variables are proved to lie in it.
pub const INFLATIONS: usize = 8;
pub const INFLATION: f64 = 1.25;

/// A row of a box takes about as long as this many operations of a series. Each box that needs one earns
/// that much for a row, so series in vain take about half of the time at most.
pub const EARNED: f64 = 100.0;

/// What the first series may spend on a row, which is enough for some tens. It is also the most that is saved.
pub const CREDIT: f64 = 20_000.0;

/// The most rows that are expanded in series. A tape holds this many of an ordinary model.
pub const MOST_EXPANDED: usize = 8192;

/// The local descent.
pub mod descent {
    /// The radius of the box that gives the tangents, for a variable's size. Its secants lose half the digits
    /// to rounding.
    pub const MINUTE: f64 = 1e-7;

    /// The first step may change each variable by this share.
    pub const FIRST_RADIUS: f64 = 0.25;

    /// A descent along a curved valley takes some tens of steps.
    pub const STEPS: usize = 60;

    /// It ends when a step promises less than this share of the value, which is far within the usual gap.
    pub const CONVERGED: f64 = 1e-12;

    /// It gives up when a step promises less than this share of what it lacks.
    pub const HOPELESS: f64 = 0.01;

    /// A sample of the rows may fit worse than the whole by this factor, by chance.
    pub const CHANCE: f64 = 2.0;
}

/// The bound on a log-likelihood.
pub mod likelihood {
    /// A distribution has few parameters, and each is tried as the one that is taken out.
    pub const MOST_VARIABLES: usize = 8;

    /// A tape of this length takes some tens of milliseconds to multiply out.
    pub const LONGEST_TAPE: usize = 50_000;

    /// A factor is not multiplied out if its terms times its degree exceed this, as those of a density do not.
    pub const LONGEST_FACTOR: usize = 8;

    /// How far the slope of a tangent to an exponential is from 1. A half keeps the cancellations exact.
    pub const TILT: f64 = 0.5;
}
