//! Roots that interval parameters spread over a box.

use super::root::{Root, find_root, refine};
use super::{Prover, Verdict, boxes_meet, hull_of, hull_of_all, is_within};
use crate::newton::{LocalSolver, Logarithms};
use crate::region::halves;
use crate::tuning::proof::root::{FEW_ULPS, GROWTH, INFLATIONS};
use crate::tuning::proof::thick::{
    EXCLUSIONS, FAILURES, MOST_SLOPES, PIECES, SLACK, SMALLEST_PART, SMALLEST_PIECE, THIN,
};
use icp_interval::{Interval, IntervalExt, Regularity, split_point};
use icp_program::{Instance, ROUNDED, is_number};
use std::collections::VecDeque;

/// A box of parameters, and the root for all of them if one is proved.
#[derive(Clone)]
struct ParameterBox {
    parameters: Vec<Interval>,
    root: Option<Root>,
    guess: Vec<Interval>,
}

/// The state of one subdivision.
struct Cover {
    local: LocalSolver,
    /// Values that the root takes, as far as can be seen. They only decide when to stop.
    reached: Vec<Interval>,
    /// The parameters that are more than a point.
    thick: Vec<usize>,
}

/// Boxes of parameters that cover them all, each with a root for all its values.
type Pieces = Vec<(Vec<Interval>, Root)>;

fn hull_of_roots(pieces: &Pieces) -> Option<Vec<Interval>> {
    hull_of_all(pieces.iter().map(|(_, root)| &root.tight[..]))
}

/// The side of a part that has the largest share of the whole, and that share.
fn widest(part: &[Interval], whole: &[Interval]) -> (usize, f64) {
    let share = |(part, whole): (&Interval, &Interval)| {
        if is_number(*whole) { 0.0 } else { part.span() / whole.span() }
    };
    let shares = part.iter().zip(whole).map(share).enumerate();
    shares.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

fn middle_of(parameters: &[Interval]) -> Vec<Interval> {
    parameters.iter().map(|parameter| parameter.mid().into()).collect()
}

impl Prover {
    /// Tries to prove a whole thick root from a box of any width, for a square system.
    pub fn settle_thick(&mut self, x: &[Interval]) -> Verdict {
        if !self.integers_fixed(x)
            || self.whole.rows.is_empty()
            || !(self.has_one_root_at_most(x) || self.seems_regular(x))
        {
            return Verdict::Undecided;
        }
        let root = match find_root(&mut self.whole, x, true, &self.goal.alarm) {
            Some(root) => Some(self.tighten(root)),
            None => self.root_by_pieces(x),
        };
        root.map_or(Verdict::Undecided, |root| self.classify(x, root))
    }

    /// Whether a thin box is regular for the middle of the parameters. Their whole range may blur the
    /// Jacobian too much to tell on any box. Such a guess may use up only half of the failures.
    fn seems_regular(&mut self, x: &[Interval]) -> bool {
        let (goal, system) = (&self.goal, &mut self.whole);
        let is_thin = |&v: &usize| x[v].span() <= THIN * x[v].mag().max(goal.units[v]);
        if 2 * self.thick_failures >= FAILURES || !system.columns.iter().all(is_thin) {
            return self.thick_roots.iter().any(|root| is_within(x, &root.alone_in));
        }
        let middle = middle_of(goal.instance.parameters());
        system.evaluator.adopt(&Instance::new(&goal.instance.network, &middle));
        let is_regular = system.is_injective(x, &goal.alarm);
        system.evaluator.adopt(&goal.instance);
        is_regular
    }

    /// Brings a root of the square system close to its true range.
    pub(crate) fn tighten(&mut self, root: Root) -> Root {
        let is_thin = |x: &Interval| x.span() <= ROUNDED * x.mag();
        if !self.goal.instance.is_thick() || root.tight.iter().all(is_thin) {
            return root;
        }
        let tight = self.cover_parameters(&root.tight, Some(root.clone()));
        Root { tight: tight.as_ref().and_then(hull_of_roots).unwrap_or(root.tight), ..root }
    }

    /// Where one Newton step cannot span the parameters, proves a root for each piece of them. If
    /// the hull of those roots and `x` can hold only one root, that is the root for each value.
    fn root_by_pieces(&mut self, x: &[Interval]) -> Option<Root> {
        let known = self.thick_roots.iter().find(|root| is_within(x, &root.alone_in));
        if known.is_some() || self.thick_failures >= FAILURES {
            return known.cloned();
        }
        let root = self.cover_parameters(x, None).and_then(|pieces| {
            let tight = hull_of_roots(&pieces)?;
            let alone_in = hull_of(&tight, x);
            (self.whole.is_injective(&alone_in, &self.goal.alarm)
                || self.has_no_other_root(&pieces, &alone_in))
            .then(|| Root { rows: self.whole.rows.clone(), tight, alone_in })
        });
        self.thick_failures += u32::from(root.is_none());
        self.thick_roots.extend(root.clone());
        root
    }

    /// Whether `x` holds at most one root for each value of the parameters. `near` is a thick root in it.
    pub(crate) fn is_alone_for_each_value(&mut self, near: &[Interval], x: &[Interval]) -> bool {
        self.thick_roots.iter().any(|root| is_within(x, &root.alone_in))
            || (self.whole.is_square()
                && self
                    .cover_parameters(near, None)
                    .is_some_and(|pieces| self.has_no_other_root(&pieces, x)))
    }

    /// Whether, for each piece of the parameters, `x` holds no root but that piece's own. The Jacobian
    /// may be singular in `x`, so long as that is not where the equations hold.
    fn has_no_other_root(&mut self, pieces: &Pieces, x: &[Interval]) -> bool {
        let (goal, mut left) = (self.goal.clone(), EXCLUSIONS / x.len().max(2));
        let (all, alarm) = (goal.instance.parameters(), &goal.alarm);
        let start = |(parameters, root): &(Vec<_>, Root)| {
            [x.to_vec(), parameters.clone(), root.tight.clone()]
        };
        let mut open = Vec::from_iter(pieces.iter().map(start));
        while let Some([part, parameters, mut root]) = open.pop() {
            let system = &mut self.whole;
            system.evaluator.adopt(&Instance::new(&goal.instance.network, &parameters));
            system.evaluator.sweep(&part);
            if !system.rows.iter().all(|&row| system.evaluator.value(row).contains(0.0))
                || self
                    .parametric_image(&part, &parameters)
                    .is_some_and(|image| !boxes_meet(&image, &part))
            {
                continue;
            }
            let image = self.parametric_image(&root, &parameters);
            root.iter_mut()
                .zip(image.into_iter().flatten())
                .for_each(|(x, own)| *x = x.intersection(own));
            if self.whole.is_injective(&hull_of(&part, &root), alarm) {
                continue;
            }
            // Splitting the part helps until the parameters blur the equations over as much.
            let ((variable, share), (parameter, own)) =
                (widest(&part, x), widest(&parameters, all));
            let (which, at) = if share >= own { (0, variable) } else { (1, parameter) };
            let mut whole = [part, parameters, root];
            let halves = halves(whole[which][at], whole[which][at].mid(), false);
            let Some(halves) =
                halves.filter(|_| share > SMALLEST_PART && left > 0 && !alarm.has_rung())
            else {
                open.push(whole);
                break;
            };
            left -= 1;
            for half in halves {
                whole[which][at] = half;
                open.push(whole.clone());
            }
        }
        self.whole.evaluator.adopt(&goal.instance);
        open.is_empty()
    }

    /// Proves a root for each value of the parameters: the `known` one, if there is one.
    fn cover_parameters(&mut self, x: &[Interval], known: Option<Root>) -> Option<Pieces> {
        let goal = self.goal.clone();
        let all = goal.instance.parameters();
        let mut cover = Cover {
            local: LocalSolver::new(&goal.instance),
            reached: vec![Interval::EMPTY; x.len()],
            thick: (0..all.len()).filter(|&parameter| !all[parameter].is_point()).collect(),
        };
        let first =
            ParameterBox { parameters: all.to_vec(), root: known, guess: goal.centre_of(x) };
        let mut pieces = VecDeque::from([first]);
        let (mut proved, mut left) = (Some(Pieces::new()), PIECES / x.len().max(2));
        while let Some(mut piece) = pieces.pop_front().filter(|_| proved.is_some()) {
            left = if goal.alarm.has_rung() { 0 } else { left.saturating_sub(1) };
            let to_split = if left > 0 { self.examine(&mut piece, &mut cover) } else { None };
            let cut = to_split.and_then(|at| Some((at, split_point(piece.parameters[at])?)));
            let Some((parameter, cut)) = cut else {
                match (&mut proved, piece.root) {
                    (Some(all), Some(root)) => all.push((piece.parameters, root)),
                    _ => proved = None,
                }
                continue;
            };
            let whole = piece.parameters[parameter];
            for side in [Interval::between(whole.lo(), cut), Interval::between(cut, whole.hi())] {
                let mut half = piece.clone();
                half.parameters[parameter] = side;
                // Proofs go depth first, so that a failure shows soon.
                if piece.root.is_some() { pieces.push_back(half) } else { pieces.push_front(half) }
            }
        }
        self.whole.evaluator.adopt(&goal.instance);
        proved
    }

    /// Proves or narrows the root of a piece. Returns the parameter to split, if it needs that.
    fn examine(&mut self, piece: &mut ParameterBox, cover: &mut Cover) -> Option<usize> {
        let goal = self.goal.clone();
        let (network, alarm) = (&goal.instance.network, &goal.alarm);
        let middle = middle_of(&piece.parameters);
        let thin = Instance::new(network, &middle);
        let mut point: Vec<f64> = piece.guess.iter().map(|x| x.mid()).collect();
        cover.local.evaluator.adopt(&thin);
        let anywhere = vec![Interval::ENTIRE; point.len()];
        if cover.local.solve(&self.whole, &mut point, &anywhere, Logarithms::default(), alarm) {
            self.whole.columns.iter().for_each(|&v| piece.guess[v] = point[v].into());
        }
        self.whole.evaluator.adopt(&thin);
        let at_middle =
            find_root(&mut self.whole, &piece.guess, false, alarm).map(|root| root.tight);

        self.whole.evaluator.adopt(&Instance::new(network, &piece.parameters));
        let method = self.whole.methods(true)[0];
        match &mut piece.root {
            Some(root) => refine(&mut self.whole, &mut root.tight, method, alarm),
            None => {
                let start = at_middle.as_ref()?;
                piece.root = find_root(&mut self.whole, start, false, alarm)
                    .or_else(|| self.root_by_rates(start, &piece.parameters));
            }
        }
        let share = |p: usize| {
            let (part, whole) = (piece.parameters[p], goal.instance.parameters()[p]);
            // A range of one sign may span many magnitudes, and its small end matters as much.
            part.span()
                / if whole.mig() > 0.0 { whole.span().min(part.mag()) } else { whole.span() }
        };
        let widest = cover.thick.iter().copied().max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
        let fallback = (share(widest) > SMALLEST_PIECE).then_some(widest);
        let Some((root, at_middle)) = piece.root.as_mut().zip(at_middle) else { return fallback };
        if !is_within(&at_middle, &root.alone_in) {
            return fallback;
        }
        let offsets: Vec<Interval> =
            cover.thick.iter().map(|&p| piece.parameters[p] - middle[p]).collect();
        let rates = self.rates(&hull_of(&root.tight, &at_middle), &piece.parameters, &cover.thick);

        let mut overestimates = vec![0.0; offsets.len()];
        let mut loose = false;
        for (column, &variable) in self.whole.columns.iter().enumerate() {
            let (mut spread, mut sure) = (Interval::ZERO, 0.0);
            for (rate, &offset) in rates.iter().flatten().zip(&offsets) {
                spread -= rate[column] * offset;
                sure += 0.5 * rate[column].mig() * offset.span();
            }
            if rates.is_some() {
                // By the mean value theorem in the variables and the parameters together.
                root.tight[variable] =
                    root.tight[variable].intersection(at_middle[variable] + spread);
            }
            let reached = cover.reached[variable].hull(at_middle[variable] + Interval::UNIT * sure);
            cover.reached[variable] = reached;
            let slack = SLACK * reached.span() + ROUNDED * goal.units[variable].max(reached.mag());
            let mut allowed = reached + Interval::UNIT * slack;
            // Slack across the edge of the domain would cost the proof that the root is a solution.
            if fallback.is_some() && reached.is_subset(goal.inner[variable]) {
                allowed = allowed.intersection(goal.inner[variable]);
            }
            if !root.tight[variable].is_subset(allowed) {
                loose = true;
                for (at, rate) in rates.iter().flatten().map(|rate| rate[column]).enumerate() {
                    overestimates[at] +=
                        (rate.span() + 0.1 * rate.mag()) * offsets[at].span() / slack;
                }
            }
        }
        let (worst, &excess) =
            cover.thick.iter().zip(&overestimates).max_by(|a, b| a.1.total_cmp(b.1))?;
        if excess > 0.0 { Some(*worst) } else { fallback.filter(|_| loose) }
    }

    /// A Newton step in which each parameter moves all the equations together, and not each on its own.
    /// The image holds every root in `x`, which is regular. The evaluator must have these `parameters`.
    ///
    /// By the mean value theorem twice, `J·(r − c) = −f(c, m) − ∂f/∂p·(p − m)`, about the middles `c` and `m`.
    fn parametric_image(
        &mut self,
        x: &[Interval],
        parameters: &[Interval],
    ) -> Option<Vec<Interval>> {
        let (network, system) = (&self.goal.instance.network, &mut self.whole);
        let thick = Vec::from_iter((0..parameters.len()).filter(|&p| !parameters[p].is_point()));
        let tape = network.tape().filter(|_| thick.len() as u64 * network.cost <= MOST_SLOPES)?;
        let (mut image, middle) = (x.to_vec(), middle_of(parameters));
        system.columns.iter().for_each(|&variable| image[variable] = x[variable].mid().into());
        let of_rows = |cells: Vec<Interval>| {
            Vec::from_iter(system.rows.iter().map(|&row| cells[tape.constraints[row].cell]))
        };
        let values = tape.values(&image, parameters);
        let mut sides = Vec::from_iter(
            thick.iter().map(|&p| of_rows(tape.tangents(tape.variables + p, &values, |_| false))),
        );
        sides.push(of_rows(tape.values(&image, &middle)));
        (system.linearise(x, Regularity::Lipschitz) && system.divide(&mut sides, &self.goal.alarm))
            .then_some(())?;
        let offsets = thick.iter().map(|&p| parameters[p] - middle[p]).chain([Interval::ONE]);
        for (side, offset) in sides.iter().zip(offsets) {
            system.columns.iter().zip(side).for_each(|(&v, &rate)| image[v] -= rate * offset);
        }
        Some(image)
    }

    /// Inflates a root for the middle of the parameters until it holds its own parametric image.
    fn root_by_rates(&mut self, start: &[Interval], parameters: &[Interval]) -> Option<Root> {
        let mut tight = self.parametric_image(start, parameters)?;
        for _ in 0..INFLATIONS {
            let mut alone_in = tight;
            for &v in &self.whole.columns {
                let margin =
                    GROWTH * alone_in[v].span() + FEW_ULPS * alone_in[v].mag() + f64::MIN_POSITIVE;
                alone_in[v] += Interval::UNIT * margin;
            }
            tight = self.parametric_image(&alone_in, parameters)?;
            let is_inside =
                |&v: &usize| alone_in[v].is_bounded() && tight[v].is_interior(alone_in[v]);
            if self.whole.columns.iter().all(is_inside) {
                return Some(Root { rows: self.whole.rows.clone(), tight, alone_in });
            }
        }
        None
    }

    /// For each `wanted` parameter, encloses `J⁻¹·∂f/∂p`: the rate at which the root falls with it.
    fn rates(
        &mut self,
        x: &[Interval],
        parameters: &[Interval],
        wanted: &[usize],
    ) -> Option<Vec<Vec<Interval>>> {
        let (network, alarm) = (&self.goal.instance.network, &self.goal.alarm);
        let tape = network.tape().filter(|_| wanted.len() as u64 * network.cost <= MOST_SLOPES)?;
        let values = tape.values(x, parameters);
        let column = |&parameter: &usize| {
            let slopes = tape.tangents(tape.variables + parameter, &values, |_| false);
            self.whole.rows.iter().map(|&row| slopes[tape.constraints[row].cell]).collect()
        };
        let mut rates: Vec<Vec<Interval>> = wanted.iter().map(column).collect();
        let found =
            self.whole.linearise(x, Regularity::Lipschitz) && self.whole.divide(&mut rates, alarm);
        found.then_some(rates)
    }
}
