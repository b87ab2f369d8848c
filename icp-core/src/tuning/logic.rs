//! Alternatives, catalogues and quantifiers.

/// Contraction by clauses.
pub mod judge {
    /// The clauses of a conjunction between two looks at the clock, which take under a millisecond.
    pub const CLAUSES_PER_CLOCK: usize = 256;

    /// Contraction goes on while some unknown shrinks to this share of its width. A share nearer 1
    /// repeats every clause for crumbs.
    pub const GAIN: f64 = 0.8;

    /// The most rounds of that contraction, after which a split does more.
    pub const ROUNDS: usize = 12;

    /// The most cases that are kept for reuse. More take memory, and fewer are built again.
    pub const KEPT: usize = 1024;

    /// The precision of a variable that the user does not see. It is the solver's default.
    pub const PRECISION: f64 = 1e-8;

    /// The entries of a catalogue that may meet a target are tried one by one if they are no more than
    /// this. More are searched through the tree of hulls.
    pub const FEW: usize = 64;

    /// A long catalogue counts as unordered if runs of this many entries span over half of its values,
    /// on average. The hulls of such runs rule out little.
    pub const RUN: usize = 16;
}

/// Dividing a box or a quantifier's range.
pub mod split {
    /// An integer under `!=` is fixed before others are split if it has at most this many values. With
    /// more, trying each would take longer than halving them all.
    pub const FEW_VALUES: f64 = 32.0;

    /// Up to 2 to this power of ways to go are always tried one by one, since a few splits would make
    /// as many nodes.
    pub const FEW_BITS: f64 = 4.0;

    /// The fewest pieces of a quantifier's range for one box. Each level of nesting divides the
    /// allowance by it, since the levels' costs multiply.
    pub const LEAST_PIECES: f64 = 16.0;

    /// The most pieces for each of a quantifier's variables, which bounds the time of a box that is a
    /// point.
    pub const MOST_PIECES: f64 = 4096.0;

    /// Between those, the pieces are this many over the square root of the box's relative width. That
    /// is what it takes to resolve a smooth extremum as finely as the box.
    pub const PIECES_PER_SIDE: f64 = 8.0;

    /// An interval that reaches this many times as far from zero as it begins is cut by magnitude.
    /// Halving would take many cuts to reach its near end.
    pub const LONG: f64 = 64.0;
}

/// Searching a quantifier's range.
pub mod quantifier {
    /// Once the middle of a box seems a solution, the box cannot be refuted. The search for a witness
    /// then ends after this many failed proofs, since a split is more likely to help.
    pub const NEAR_MISSES: usize = 3;

    /// A piece is not split once its relative width is this share of that of the box, whose own width
    /// then limits what can be shown.
    pub const FINER: f64 = 1.0 / 256.0;

    /// Once there can be no proof, the search for the worst sample ends within this share of it. A
    /// better sample would contract little more.
    pub const NEAR_WORST: f64 = 0.1;

    /// That search takes at least this many pieces, since an infinite excess on a wide piece says
    /// nothing.
    pub const FEWEST_PIECES: usize = 8;

    /// Contraction leaves the ends of a piece where the sign is in doubt, so they move out by this
    /// share of its width. Much more might take in a second root.
    pub const GROWTH: f64 = 0.25;
}

/// Proofs over all the cases of a small box.
pub mod settle {
    /// The most cases and pieces of ranges for one box where isolated solutions are expected. Such
    /// boxes are few, and each status matters.
    pub const STEPS_FOR_POINTS: usize = 512;

    /// The most cases and pieces of ranges for one box of a paving, whose boxes are many.
    pub const STEPS_IN_PAVING: usize = 32;

    /// The variable of an `exists` is not split below this relative width. A regular witness would have
    /// been proved by then.
    pub const NARROW: f64 = 1e-10;

    /// A box that does not hold its whole root is grown by this share of its width. More would bring in
    /// further cases.
    pub const WIDTH_GROWTH: f64 = 0.5;

    /// It is also grown by this share of its size, so that a point gains some floats.
    pub const SIZE_GROWTH: f64 = 1e-14;

    /// The most boxes that are tried so. Each repeats the proofs of every case.
    pub const GROWTHS: usize = 3;
}
