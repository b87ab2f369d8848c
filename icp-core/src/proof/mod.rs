//! Decides what is proved of a box. `docs/guarantees.md` gives the theorems.

mod algebra;
mod diagnosis;
mod existence;
mod half_turn;
mod inner;
mod kink;
mod point;
mod root;
mod status;
mod step_assignment;
mod step_function;
mod thick;

pub(crate) use inner::list_inner;
pub use inner::{admit, list_if_inner};
pub(crate) use root::find_root;
pub use status::{Cause, Facts, Finding, Status};

use crate::goal::Goal;
use crate::newton::Subsystem;
use crate::region::Refuted;
use crate::symbolic::Expander;
use icp_interval::{Interval, IntervalExt, Regularity};
use std::cmp::Ordering;
use std::sync::Arc;

/// The outcome of trying to settle a box.
pub enum Verdict {
    /// The box holds no solution.
    #[non_exhaustive]
    Refuted,
    /// Every solution of the box is in this one.
    Found(Finding),
    Undecided,
}

impl Verdict {
    pub(crate) fn proved(status: Status, x: impl Into<Vec<Interval>>) -> Self {
        Self::Found(Finding::proved(status, x))
    }

    /// The box that stands for this one, if it is settled and not refuted.
    pub fn finding(self) -> Result<Option<Finding>, Refuted> {
        match self {
            Self::Refuted => Err(Refuted),
            Self::Found(finding) => Ok(Some(finding)),
            Self::Undecided => Ok(None),
        }
    }
}

/// What a box, or the root in it, makes of the constraints that were not solved for.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    /// One of them fails everywhere, so there is no solution.
    Fail,
    /// An equation may fail.
    Open,
    /// The equations hold, but an inequality or the domain may not.
    Equations,
    /// All of them hold, within the domain.
    Hold,
}

#[inline]
pub fn boxes_meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.meets(b))
}

#[inline]
pub fn is_within(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.is_subset(b))
}

pub fn by_lower_corner(a: &[Interval], b: &[Interval]) -> Ordering {
    let mut orders = a.iter().zip(b).map(|(a, b)| a.inf().total_cmp(&b.inf()));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

pub fn hull_of(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    a.iter().zip(b).map(|(a, &b)| a.hull(b)).collect()
}

/// The least box that holds all of some boxes, if there are any.
pub fn hull_of_all<'a>(boxes: impl IntoIterator<Item = &'a [Interval]>) -> Option<Vec<Interval>> {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next()?.to_vec();
    boxes.for_each(|x| hull.iter_mut().zip(x).for_each(|(hull, &x)| *hull = hull.hull(x)));
    Some(hull)
}

/// The proofs for an ordinary system. Each box given to it must have its pinned variables whole.
pub struct Prover {
    pub(crate) goal: Arc<Goal>,
    /// The continuous variables that the domain leaves free, and the equations in them, less those
    /// in `redundant`.
    pub(crate) whole: Subsystem,
    /// A square part of `whole`, made when first needed.
    part: Option<Box<Subsystem>>,
    /// The equations that follow from the others, once they are known.
    redundant: Option<Vec<usize>>,
    /// How many other kinds of finding the goal's algebra had when this prover last asked.
    algebra_seen: usize,
    expander: Option<Box<Expander>>,
    /// Failed attempts at subdividing the parameters.
    thick_failures: u32,
    /// The roots that subdividing them has proved, each of which the search meets many times.
    thick_roots: Vec<root::Root>,
    has_steps: bool,
    /// Whether the system has a `min` or a `max`.
    has_extremes: bool,
}

impl Prover {
    pub(crate) fn new(goal: &Arc<Goal>) -> Self {
        let mut prover = Self {
            goal: Arc::clone(goal),
            whole: Subsystem::new(&goal.instance, |variable| goal.is_free(variable)),
            part: None,
            redundant: None,
            algebra_seen: 0,
            expander: None,
            thick_failures: 0,
            thick_roots: Vec::new(),
            has_steps: step_function::has_steps(&goal.instance.network),
            has_extremes: kink::has_extremes(&goal.instance.network),
        };
        prover.adopt_redundant();
        prover
    }

    /// Sets aside the redundant equations, if the goal has found them since the last call. Returns
    /// whether that changes what can be proved.
    #[inline]
    pub fn adopt_redundant(&mut self) -> bool {
        let Some(redundant) = self.goal.known_redundant().filter(|_| self.redundant.is_none())
        else {
            return false;
        };
        let (mut rows, columns) = (self.whole.rows.clone(), self.whole.columns.clone());
        rows.retain(|row| redundant.binary_search(row).is_err());
        self.whole.choose(rows, columns);
        self.redundant = Some(redundant.to_vec());
        // With surplus equations left, their identities are looked for from now on.
        !redundant.is_empty() || self.balance() == Ordering::Greater
    }

    /// Looks for redundant equations, and returns whether that may decide a box which it could not before.
    pub fn drop_redundant(&mut self) -> bool {
        self.goal.find_redundant();
        self.adopt_redundant()
    }

    /// The free continuous variables, and the equations that are to pin them down.
    pub fn system(&self) -> &Subsystem {
        &self.whole
    }

    /// The number of those equations against the number of those variables.
    pub fn balance(&self) -> Ordering {
        let further =
            self.goal.instance.network.logic.as_ref().map_or(0, |logic| logic.further_equations());
        self.whole.rows.len().saturating_add(further).cmp(&self.whole.columns.len())
    }

    /// Whether solutions should be isolated points, and not curves or regions.
    pub fn expects_points(&self) -> bool {
        self.balance() != Ordering::Less
    }

    /// The workspace for series, or `None` for a system too large to be interpreted.
    pub fn expander(&mut self) -> Option<&mut Expander> {
        if self.expander.is_none() {
            self.expander = Expander::new(&self.goal.instance).map(Box::new);
        }
        self.expander.as_deref_mut()
    }

    fn part(&mut self) -> &mut Subsystem {
        self.part.get_or_insert_with(|| Box::new(self.whole.clone()))
    }

    /// Makes `part` a square subsystem that seems regular on `x`, with as many equations or as many
    /// variables as the whole.
    fn choose_part(&mut self, x: &[Interval]) -> bool {
        let part = self.part.get_or_insert_with(|| Box::new(self.whole.clone()));
        part.choose_within(&mut self.whole, x, &self.goal.alarm)
    }

    /// Whether the integer variables each have one value.
    pub fn integers_fixed(&self, x: &[Interval]) -> bool {
        let integer = &self.goal.instance.network.integer;
        x.iter().zip(integer).all(|(x, &integer)| !integer || x.is_point())
    }

    /// Judges the points of `x` at which the equations `solved`, in ascending order, hold.
    fn others(&mut self, x: &[Interval], solved: &[usize]) -> Others {
        let (goal, evaluator) = (&self.goal, &mut self.whole.evaluator);
        let network = &goal.instance.network;
        evaluator.sweep_exactly(x);
        if !evaluator.admits_all() {
            return Others::Fail;
        }
        if !network.is_exact() {
            return Others::Open;
        }
        let mut doubtful = network.inequalities.clone();
        doubtful.retain(|&row| !evaluator.holds(row));
        if self.whole.columns.is_empty()
            && !doubtful.is_empty()
            && let Some(mut algebra) = goal.implications(x)
        {
            let truths = Vec::from_iter(doubtful.iter().map(|&row| algebra.decide(row)));
            if truths.contains(&Some(false)) {
                return Others::Fail;
            }
            let mut truths = truths.into_iter();
            doubtful.retain(|&row| {
                truths.next() != Some(Some(true)) || evaluator.regularity(row) < Regularity::Defined
            });
        }
        let is_open = |&row: &usize| solved.binary_search(&row).is_err() && !evaluator.holds(row);
        let mut open: Vec<usize> = network.equations.iter().copied().filter(is_open).collect();
        if open.iter().any(|&row| evaluator.regularity(row) < Regularity::Defined) {
            return Others::Open;
        }
        // These follow from the rest, each of which is solved, holds, or is shown to follow below.
        // That is known of the domain only: `max(x, 0)` may vanish there and not beside it.
        let (redundant, inside) = (self.redundant.as_deref().unwrap_or_default(), goal.covers(x));
        open.retain(|row| !inside || redundant.binary_search(row).is_err());
        // What follows all over the domain is in `redundant`, so more can only where a variable is fixed,
        // or a step function is constant.
        let fixes = |variable: usize| x[variable].is_point() && goal.is_free(variable);
        let may_follow = self.whole.columns.is_empty()
            || self.has_steps
            || (!solved.is_empty() && (!inside || (0..x.len()).any(fixes)));
        let follow = || goal.implications(x).is_some_and(|algebra| algebra.follow(solved, &open));
        if !(open.is_empty() || (may_follow && follow())) {
            let is_root = inside && !solved.is_empty() && self.redundant.is_some();
            match is_root.then(|| goal.find_relations()).flatten() {
                Some(relations) if relations.is_contradictory => return Others::Fail,
                Some(relations) if relations.imply(goal.setting(), x, &open) => {}
                _ => return Others::Open,
            }
        }
        if goal.holds(x) && doubtful.is_empty() { Others::Hold } else { Others::Equations }
    }

    /// Whether `x` holds at most one root, for each value of the parameters.
    pub(crate) fn has_one_root_at_most(&mut self, x: &[Interval]) -> bool {
        let goal = Arc::clone(&self.goal);
        if self.whole.rows.len() < self.whole.columns.len() {
            false
        } else if self.whole.is_square() {
            self.whole.is_injective(x, &goal.alarm)
                || self.is_alone_across_steps(x)
                || self.is_alone_across_kinks(x)
        } else {
            self.choose_part(x) && self.part().is_injective(x, &goal.alarm)
        }
    }

    /// The verdict on a box that is refuted outright, or whose integers are not yet fixed.
    pub(crate) fn screen(&mut self, x: &[Interval]) -> Option<Verdict> {
        self.whole.evaluator.sweep_exactly(x);
        if !self.whole.evaluator.admits_all() {
            return Some(Verdict::Refuted);
        }
        (!self.integers_fixed(x)).then_some(Verdict::Undecided)
    }

    /// Judges a box that the search will not split.
    pub(crate) fn settle(&mut self, x: &[Interval]) -> Verdict {
        if let Some(verdict) = self.screen(x) {
            return verdict;
        }
        match self.balance() {
            _ if self.whole.columns.is_empty() => match self.others(x, &[]) {
                Others::Hold => Verdict::proved(Status::Unique, x),
                Others::Fail => Verdict::Refuted,
                Others::Open | Others::Equations => Verdict::Undecided,
            },
            _ if self.whole.rows.is_empty() => Verdict::Undecided,
            Ordering::Equal => self.isolate(x),
            Ordering::Greater => {
                // With more equations than variables, any solution is the root of a square part.
                let Some(root) = self.root_of_part(x, true) else { return Verdict::Undecided };
                let verdict = self.classify(x, root);
                let is_doubtful = matches!(&verdict, Verdict::Found(found) if !found.is_root());
                if is_doubtful && self.drop_redundant() { self.settle(x) } else { verdict }
            }
            Ordering::Less => self.witness(x).map_or(Verdict::Undecided, Verdict::Found),
        }
    }
}
