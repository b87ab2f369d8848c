//! `Unique` and `Boundary`: interval Newton with ε-inflation.

use super::{Cause, Finding, Others, Prover, Status, Verdict, boxes_meet, is_within};
use crate::alarm::Alarm;
use crate::linear::{Image, Overhang};
use crate::newton::{Method, Subsystem};
use crate::tuning::proof::root::{APART, FEW_ULPS, GROWTH, INFLATIONS, REFINEMENTS, STALLED};
use icp_interval::{Interval, IntervalExt, Regularity, simplest};
use icp_program::ROUNDED;
use std::cmp::Ordering;

/// Some way above the allowance that a Newton step makes for underflow.
const UNDERFLOW: f64 = 1e-290;

/// A root of a square subsystem.
#[derive(Clone)]
pub(crate) struct Root {
    /// The subsystem's equations, in ascending order.
    pub(crate) rows: Vec<usize>,
    /// A box that holds the root.
    pub(crate) tight: Vec<Interval>,
    /// A box that holds no other root.
    pub(crate) alone_in: Vec<Interval>,
}

/// Looks for a box about `x` that a Newton step maps into its own interior. With `cover`, that box
/// holds all of `x`.
pub(crate) fn find_root(
    system: &mut Subsystem,
    x: &[Interval],
    cover: bool,
    alarm: &Alarm,
) -> Option<Root> {
    if !system.is_bounded(x) {
        return None;
    }
    let scale = system.columns.iter().map(|&variable| x[variable].mag()).fold(0.0, f64::max);
    // Room for the noise of the largest variable is far too much for one of another scale.
    let swamps = system.columns.iter().any(|&variable| x[variable].mag() < APART * scale);
    for &method in system.methods(true) {
        let mut tight = x.to_vec();
        for attempt in (0..INFLATIONS).take_while(|&attempt| attempt == 0 || !alarm.has_rung()) {
            // A well-scaled system passes at once with room for the noise of its largest variable.
            let common = if attempt == 0 { ROUNDED * scale } else { 0.0 };
            let growth = GROWTH * 1.5_f64.powi(attempt);
            for &variable in &system.columns {
                let grown = if cover { tight[variable].hull(x[variable]) } else { tight[variable] };
                let margin = growth * grown.span() + FEW_ULPS * grown.mag() + common + UNDERFLOW;
                tight[variable] = grown + Interval::new(-margin, margin);
            }
            let alone_in = tight.clone();
            let is_bounded = tight.iter().all(|x| x.is_bounded());
            // The theorem needs only an enclosure of the slopes, which there is across a kink too.
            let has_slopes = is_bounded && system.linearise(&tight, Regularity::Lipschitz);
            let image = has_slopes.then(|| system.step(&mut tight, method, Overhang::Keep, alarm));
            match image.unwrap_or(Image::Failed) {
                Image::Inside => {
                    let has_converged = system.has_converged(method);
                    try_zeros(system, &mut tight, &alone_in, method, alarm);
                    if !has_converged {
                        refine(system, &mut tight, method, alarm);
                    }
                    return Some(Root { rows: system.rows.clone(), tight, alone_in });
                }
                Image::Enclosing if attempt == 0 && swamps => tight.copy_from_slice(x),
                Image::Enclosing => {}
                Image::Failed | Image::Empty if attempt == 0 => tight.copy_from_slice(x),
                Image::Failed | Image::Empty => break,
            }
        }
    }
    None
}

/// A component that is far narrower than the others' noise, and holds zero, is most likely zero.
/// Newton would take twenty steps to close in on that, so it is tried at once. A root that is proved
/// in part of `alone_in` is the one in `tight`.
fn try_zeros(
    system: &mut Subsystem,
    tight: &mut [Interval],
    alone_in: &[Interval],
    method: Method,
    alarm: &Alarm,
) {
    let noise = system.columns.iter().map(|&v| tight[v].span()).fold(0.0, f64::max);
    let vanishes = |&&v: &&usize| {
        tight[v].contains(0.0) && (UNDERFLOW..APART * noise).contains(&tight[v].span())
    };
    let mut trial = None;
    for &variable in system.columns.iter().filter(vanishes) {
        let near_zero = alone_in[variable].intersection(Interval::new(-UNDERFLOW, UNDERFLOW));
        trial.get_or_insert_with(|| alone_in.to_vec())[variable] = near_zero;
    }
    if let Some(mut trial) = trial
        && trial.iter().all(|x| !x.is_empty())
        && system.linearise(&trial, Regularity::Lipschitz)
        && system.step(&mut trial, method, Overhang::Keep, alarm) == Image::Inside
    {
        tight.iter_mut().zip(trial).for_each(|(x, image)| *x = x.intersection(image));
    }
}

/// Whether a Newton step leaves nothing of `x`. Beside a multiple root, that clears the boxes which
/// the natural extension cannot.
fn is_rootless(system: &mut Subsystem, x: &[Interval], alarm: &Alarm) -> bool {
    let method = system.methods(system.is_bounded(x))[0];
    system.linearise(x, Regularity::Lipschitz)
        && system.step(&mut x.to_vec(), method, Overhang::Clip, alarm) == Image::Empty
}

/// Takes Newton steps while they pay in any component. Each keeps the root.
pub(crate) fn refine(system: &mut Subsystem, x: &mut [Interval], method: Method, alarm: &Alarm) {
    let mut before = vec![Interval::ENTIRE; x.len()];
    for _ in 0..REFINEMENTS {
        let unfinished = |&v: &usize| {
            x[v].span() < STALLED * before[v].span()
                && x[v].span() > 2.0 * FEW_ULPS * x[v].mag() + UNDERFLOW
        };
        if !system.columns.iter().any(unfinished)
            || alarm.has_rung()
            || !system.linearise(x, Regularity::Lipschitz)
        {
            return;
        }
        before.copy_from_slice(x);
        if system.step(x, method, Overhang::Clip, alarm) == Image::Empty {
            return x.copy_from_slice(&before);
        }
        if system.has_converged(method) {
            return;
        }
    }
}

impl Prover {
    /// Judges a box of a square system by proving the only root about it, or that Newton leaves nothing
    /// of it.
    pub(crate) fn isolate(&mut self, x: &[Interval]) -> Verdict {
        match find_root(&mut self.whole, x, true, &self.goal.alarm) {
            Some(root) => {
                let root = self.tighten(root);
                self.classify(x, root)
            }
            None if is_rootless(&mut self.whole, x, &self.goal.alarm) => Verdict::Refuted,
            None => self.isolate_on_kink(x).unwrap_or_else(|| self.isolate_on_step(x)),
        }
    }

    /// A root of a square part, which knows the equations of that part.
    pub(super) fn root_of_part(&mut self, x: &[Interval], cover: bool) -> Option<Root> {
        let goal = self.goal.clone();
        let start = if cover { x.to_vec() } else { goal.centre_of(x) };
        self.choose_part(x).then(|| find_root(self.part(), &start, cover, &goal.alarm))?
    }

    /// Proves a root near a point that floats have found, if it is or may be a solution.
    pub fn prove_near(&mut self, point: &[Interval]) -> Option<Finding> {
        if !self.integers_fixed(point) {
            return None;
        }
        let root = if self.balance() == Ordering::Equal {
            let root = find_root(&mut self.whole, point, false, &self.goal.alarm)?;
            self.tighten(root)
        } else {
            self.root_of_part(point, false)?
        };
        match self.classify(&self.goal.outer.clone(), root) {
            Verdict::Found(finding) if finding.is_root() => Some(finding),
            Verdict::Found(_) if self.drop_redundant() && self.expects_points() => {
                self.prove_near(point)
            }
            _ => None,
        }
    }

    /// Judges `x`, given the only root that some equations can have in it.
    pub(crate) fn classify(&mut self, x: &[Interval], root: Root) -> Verdict {
        let rows = &root.rows;
        let unique = |intervals| Verdict::proved(Status::Unique, intervals);
        let others =
            if boxes_meet(x, &root.tight) { self.others(&root.tight, rows) } else { Others::Fail };
        match others {
            // The only candidate is outside `x`, or breaks a constraint.
            Others::Fail => return Verdict::Refuted,
            Others::Hold => return unique(root.tight),
            Others::Open | Others::Equations => {}
        }
        let point = self.goal.simplest_of(&root.tight);
        match self.others(&point, &[]) {
            Others::Hold => return unique(point),
            // The root is exactly this point, which breaks a strict inequality.
            Others::Fail if self.hold_at(rows, &point) => return Verdict::Refuted,
            _ => {}
        }
        // A solution in the root's box is the root.
        if self.is_solved_on_seam(&root.tight, &point) {
            return unique(root.tight);
        }
        match self.pin_to_edge(&root) {
            Some(intervals) => unique(intervals),
            None if self.is_blurred(&root.tight) => Verdict::Undecided,
            None if others == Others::Equations => Verdict::proved(Status::Boundary, root.tight),
            None => Verdict::Found(Finding::unknown(Cause::Redundant, root.tight)),
        }
    }

    /// Whether rounding has spread a root over more than the domain, so that it may be far outside.
    fn is_blurred(&self, root: &[Interval]) -> bool {
        let goal = &self.goal;
        let is_wide = |&v: &usize| root[v].span() > goal.outer[v].span().max(goal.precision[v]);
        !goal.instance.is_thick() && self.whole.columns.iter().any(is_wide)
    }

    fn hold_at(&mut self, rows: &[usize], point: &[Interval]) -> bool {
        self.whole.evaluator.sweep_exactly(point);
        rows.iter().all(|&row| self.whole.evaluator.holds(row))
    }

    /// Tries the root on the edges of the domain that its box crosses. There the rest of the
    /// system may be square again.
    fn pin_to_edge(&mut self, root: &Root) -> Option<Vec<Interval>> {
        let pin = |(variable, &x): (usize, &Interval)| {
            let inner = self.goal.allowed(variable);
            if x.is_subset(inner) { x } else { simplest(x.intersection(inner)) }
        };
        let on_edge: Vec<Interval> = root.tight.iter().enumerate().map(pin).collect();
        if on_edge == root.tight || on_edge.iter().any(|x| x.is_empty()) {
            return None;
        }
        let mut free = self.whole.columns.clone();
        free.retain(|&variable| on_edge[variable] == root.tight[variable]);
        self.solve_for_rest(&on_edge, free).filter(|found| is_within(found, &root.alone_in))
    }

    /// Proves a solution near `x` in the variables that are free, if the values of the others make
    /// as many equations vanish.
    pub(super) fn solve_for_rest(
        &mut self,
        x: &[Interval],
        free: Vec<usize>,
    ) -> Option<Vec<Interval>> {
        let (goal, mut rows) = (self.goal.clone(), self.whole.rows.clone());
        self.whole.evaluator.sweep_exactly(x);
        rows.retain(|&row| !self.whole.evaluator.holds(row));
        if rows.len() != free.len() {
            return None;
        }
        self.part().choose(rows, free);
        let Root { rows, tight, .. } = find_root(self.part(), x, false, &goal.alarm)?;
        (self.others(&tight, &rows) == Others::Hold).then_some(tight)
    }
}
