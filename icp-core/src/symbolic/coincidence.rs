//! Divides the trivial roots out of equations such as `f(a) == f(b)`, where `a < b` excludes them.
//!
//! Suppose that an equation `g` still holds when the variables `b` of a solution are moved onto their
//! partners `a`. By the mean value theorem, `∂g/∂b · (b − a) = 0` at some point between. Where those
//! slopes have full rank, each solution has `b = a`, and so there is none.

use super::fractions::{Fractions, Setting};
use super::implication::Implications;
use super::polynomial::Polynomial;
use crate::alarm::Alarm;
use crate::linear::{Matrix, has_full_rank};
use crate::tuning::algebra::coincidence::{BLUR, BUDGET, MOST_PAIRS, MOST_VARIABLES};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Evaluator, Network, Node};

/// Each variable that moves, with its partner, which does not.
type Moves = Vec<(usize, usize)>;

/// Variables that equal their partners at no solution, with the equations that would still hold.
pub(crate) struct Coincidence {
    moves: Moves,
    rows: Vec<usize>,
}

/// The search for coincidences on a domain.
struct Finder<'a> {
    setting: Setting<'a>,
    domain: &'a [Interval],
    /// The real variables that have more than one value.
    free: Vec<usize>,
}

impl Coincidence {
    pub(crate) fn find_all(
        setting: Setting<'_>,
        domain: &[Interval],
        free: Vec<usize>,
    ) -> Vec<Self> {
        let (finder, mut all) = (Finder { setting, domain, free }, Vec::new());
        for [a, b] in finder.separated() {
            let sets = [Some(vec![(b, a)]), finder.with_further_partners(a, b)];
            all.extend(sets.into_iter().flatten().filter_map(|moves| finder.coincidence(moves)));
        }
        all
    }

    pub(crate) fn is_near(&self, x: &[Interval]) -> bool {
        let mut hulls = self.moves.iter().map(|&(b, a)| x[b].hull(x[a]));
        hulls.all(|hull| hull.span() <= BLUR * hull.mig())
    }

    /// Whether a box within the domain holds no solution.
    pub(crate) fn rules_out(
        &self,
        x: &[Interval],
        (network, evaluator): (&Network, &mut Evaluator),
        alarm: &Alarm,
    ) -> bool {
        let (mut between, mut matrix) = (x.to_vec(), Matrix::default());
        self.moves.iter().for_each(|&(b, a)| between[b] = x[b].hull(x[a]));
        let mut gradient = vec![Interval::ZERO; x.len()];
        evaluator.differentiate(&between);
        for &row in &self.rows {
            if evaluator.regularity(row) >= Regularity::Lipschitz {
                evaluator.gradient(row, &mut gradient);
                let column = |variable| self.moves.iter().position(|&(b, _)| b == variable);
                let slopes = network.dependencies.indices(row).zip(&gradient);
                matrix
                    .push(slopes.filter_map(|(variable, &slope)| Some((column(variable)?, slope))));
            }
        }
        has_full_rank(&matrix, self.moves.len(), alarm)
    }
}

impl Finder<'_> {
    /// Exact algebra on the points of the domain once they are moved.
    fn algebra(&self, moves: &Moves) -> Option<Implications<'_>> {
        let mut x = self.domain.to_vec();
        moves.iter().for_each(|&(b, a)| x[b] = x[a]);
        let mut fractions = Fractions::new(self.setting, &x, BUDGET)?;
        moves.iter().for_each(|&(b, a)| fractions.assign(b, Polynomial::atom(a).into()));
        Some(fractions.into())
    }

    /// Pairs of variables, in ascending order, that are equal at no solution.
    fn separated(&self) -> Vec<[usize; 2]> {
        let network = &self.setting.instance.network;
        let pair = |variables: Vec<usize>| {
            <[usize; 2]>::try_from(variables)
                .ok()
                .filter(|pair| pair.iter().all(|v| self.free.contains(v)))
        };
        let rows = network.inequalities.iter();
        let candidates =
            rows.filter_map(|&row| Some((row, pair(network.dependencies.indices(row).collect())?)));
        let fails = |&(row, [a, b]): &(usize, [usize; 2])| {
            self.algebra(&vec![(b, a)]).is_some_and(|mut own| own.decide(row) == Some(false))
        };
        let mut pairs =
            Vec::from_iter(candidates.take(MOST_PAIRS).filter(fails).map(|(_, pair)| pair));
        // Each side of `a != b` is a multiple of `a − b`, and is compared strictly.
        let is_difference = |cell: usize| {
            let Node::Sum(sum) = network.node(cell) else { return false };
            let [a, b] = *sum.addends else { return false };
            let is_variable = |cell: u32| (cell as usize) < network.variables;
            sum.constant == Interval::ZERO
                && is_variable(a.cell.max(b.cell))
                && a.coefficient().is_point()
                && a.coefficient() == -b.coefficient()
        };
        if let Some(logic) = &network.logic {
            for clause in logic.conjuncts() {
                let sides = logic.sides_of_disequality(clause);
                if sides.is_some_and(|sides| sides.into_iter().all(is_difference)) {
                    pairs.extend(pair(logic.structures[clause].unknowns.clone()));
                }
            }
        }
        pairs.truncate(MOST_PAIRS);
        pairs
    }

    /// How many equations say nothing new once the variables are moved.
    fn lost(&self, moves: &Moves) -> usize {
        let equations = &self.setting.instance.network.equations;
        self.algebra(moves).map_or(0, |algebra| algebra.redundant(equations).len())
    }

    /// Where each phase has several variables, finds their partners. It starts with all the variables
    /// equal, and frees first single ones and then pairs, for as long as that restores no equation.
    fn with_further_partners(&self, a: usize, b: usize) -> Option<Moves> {
        let others = Vec::from_iter(self.free.iter().copied().filter(|&v| v != a && v != b));
        if !(2..=MOST_VARIABLES).contains(&others.len()) {
            return None;
        }
        let mut moves = Moves::from_iter(others.iter().chain([&b]).map(|&v| (v, a)));
        let lost = Some(self.lost(&moves)).filter(|&lost| lost > self.lost(&vec![(b, a)]))?;
        let singles = others.iter().map(|&v| (v, v));
        let pairs = others
            .iter()
            .flat_map(|&u| others.iter().filter(move |&&v| u < v).map(move |&v| (u, v)));
        for (u, v) in singles.chain(pairs) {
            if moves.contains(&(u, a)) && moves.contains(&(v, a)) {
                let kept = moves.iter().copied().filter(|&(moved, _)| moved != u && moved != v);
                let trial = Moves::from_iter(kept.chain((u != v).then_some((v, u))));
                if self.lost(&trial) >= lost {
                    moves = trial;
                }
            }
        }
        Some(moves)
    }

    /// The equations that read no moving variable hold after the move too, and so do those that then
    /// follow from them.
    fn coincidence(&self, moves: Moves) -> Option<Coincidence> {
        let network = &self.setting.instance.network;
        let is_moved = |variable: usize| moves.iter().any(|&(b, _)| b == variable);
        let (mut rows, unmoved): (Vec<usize>, Vec<usize>) = network
            .equations
            .iter()
            .partition(|&&row| network.dependencies.indices(row).any(is_moved));
        let mut algebra = self.algebra(&moves)?;
        algebra.assume(&unmoved);
        rows.retain(|&row| algebra.follows(row));
        (rows.len() >= moves.len()).then_some(Coincidence { moves, rows })
    }
}
