//! The paper's Divide: which variable to split, and where.

use crate::Interval;
use crate::tuning::search::splitting::{FEW_PIECES, LEAST_RELATIVE_WIDTH};
use icp_core::goal::Goal;
use icp_core::region;
use icp_interval::{IntervalExt, split_point};

/// Into how many parts a box is split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parts {
    /// Halves, or nearly so where that needs fewer boxes to reach the precision.
    #[default]
    Two,
    /// Thirds.
    Three,
}

/// The rule that chooses the variable to split.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SplitRule {
    /// The widest variable, as in the paper.
    Widest,
    /// The variable with the most [impact](super::impact).
    Smear,
}

/// How each node is treated.
#[derive(Clone, Copy)]
pub(crate) struct Strategy {
    pub(crate) rule: SplitRule,
    pub(crate) parts: Parts,
    /// Whether the contractor stops at the precision, and so may do more for a box left undecided.
    pub(crate) contracts_finer: bool,
    /// Whether every node gets an attempt at a proof, and is analysed as a difficult box.
    pub(crate) thorough: bool,
    /// The nodes after which the contractor may finish a subtree with the sieve, if it ever may.
    pub(crate) sifts_after: Option<u64>,
}

impl Strategy {
    pub(super) const THOROUGH: Self = Self {
        rule: SplitRule::Smear,
        parts: Parts::Two,
        contracts_finer: false,
        thorough: true,
        sifts_after: None,
    };
}

/// Chooses a variable that is wider than the precision: that with the most impact, or the widest if
/// `impact` is empty.
pub(super) fn choose(goal: &Goal, x: &[Interval], impact: &[f64]) -> Option<usize> {
    let coarse = || (0..x.len()).rev().filter(|&variable| goal.is_coarse(variable, x[variable]));
    let widest = coarse().max_by(|&a, &b| x[a].span().total_cmp(&x[b].span()))?;
    if impact.is_empty() || !x[widest].is_bounded() {
        return Some(widest);
    }
    // Beside a pole one variable can have all the impact for ever, so none may fall far behind.
    let relative = |variable: usize| {
        x[variable].span() / x[variable].mag().max(LEAST_RELATIVE_WIDTH * goal.units[variable])
    };
    let widest_relative = coarse().map(relative).fold(0.0, f64::max);
    let fair =
        coarse().filter(|&variable| relative(variable) >= LEAST_RELATIVE_WIDTH * widest_relative);
    let best = fair.max_by(|&a, &b| impact[a].total_cmp(&impact[b]));
    best.filter(|&best| impact[best] > 0.0).or(Some(widest))
}

/// If a few pieces at the precision would cover `x`, returns a cut between two of them. Halving
/// alone makes eight where five would do. A system of inequalities gets none, since finer boxes
/// prove more of it inner.
fn cut_between_pieces(goal: &Goal, variable: usize, x: Interval) -> Option<f64> {
    let network = &goal.instance.network;
    if network.equations.is_empty() || network.logic.is_some() {
        return None;
    }
    let pieces = (x.span() / goal.tolerance(variable, x)).ceil();
    let cut = x.lo() + x.span() * ((pieces / 2.0).floor() / pieces);
    (pieces <= FEW_PIECES && x.lo() < cut && cut < x.hi()).then_some(cut)
}

/// The parts of an interval, in ascending order. They cover it.
pub(super) type Division = std::iter::Flatten<std::array::IntoIter<Option<Interval>, 3>>;

/// The parts of a variable's interval on either side of a cut.
pub(super) fn divide_at(goal: &Goal, variable: usize, x: Interval, cut: f64) -> Division {
    let integer = goal.instance.network.integer[variable];
    region::divide(x, [cut, f64::NAN], integer).into_iter().flatten()
}

/// The parts of a coarse variable's interval.
pub(super) fn divide(goal: &Goal, strategy: Strategy, variable: usize, x: Interval) -> Division {
    let middle = split_point(x).unwrap_or(x.lo());
    let thirds = [x.lo() + x.span() / 3.0, x.hi() - x.span() / 3.0];
    let integer = goal.instance.network.integer[variable];
    let has_thirds =
        middle == x.mid() && x.lo() < thirds[0] && thirds[0] < thirds[1] && thirds[1] < x.hi();
    let cuts = if strategy.parts == Parts::Three && !integer && has_thirds {
        thirds
    } else {
        let between_pieces = (strategy.rule == SplitRule::Smear && !integer)
            .then(|| cut_between_pieces(goal, variable, x));
        [between_pieces.flatten().unwrap_or(middle), f64::NAN]
    };
    region::divide(x, cuts, integer).into_iter().flatten()
}
