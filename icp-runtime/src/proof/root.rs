//! `Unique` and `Boundary`: interval Newton with ε-inflation.

use super::{Finding, Prover, Status, Verdict, boxes_meet};
use crate::Interval;
use crate::alarm::Alarm;
use crate::linear::{Image, Overhang};
use crate::operator::{Method, Subsystem};
use icp_interval::{IntervalExt, Regularity};

const INFLATIONS: usize = 8;
const REFINEMENTS: usize = 16;

/// A root of a square subsystem.
pub(super) struct Root {
    /// It lies in this box,
    pub(super) tight: Vec<Interval>,
    /// and is the only one in this box.
    pub(super) alone_in: Vec<Interval>,
}

/// Looks for a box about `x` that a Newton step maps into its own interior. With `cover`, that box
/// holds all of `x`.
pub(super) fn find_root(
    system: &mut Subsystem,
    x: &[Interval],
    cover: bool,
    alarm: &Alarm,
) -> Option<Root> {
    let stop = &|| alarm.has_rung();
    if !system.is_bounded(x) {
        return None;
    }
    let scale = system.columns.iter().map(|&variable| x[variable].mag()).fold(0.0, f64::max);
    for &method in system.methods(true) {
        let mut tight = x.to_vec();
        for attempt in 0..INFLATIONS {
            // A well-scaled system passes at once with room for the noise of its largest variable.
            let common = if attempt == 0 { 1e-13 * scale } else { 0.0 };
            for &variable in &system.columns {
                let grown = if cover { tight[variable].hull(x[variable]) } else { tight[variable] };
                let margin = 0.125 * grown.span() + 1e-15 * grown.mag() + common + 1e-290;
                tight[variable] = grown + Interval::new(-margin, margin);
            }
            let alone_in = tight.clone();
            let smooth = tight.iter().all(|x| x.is_bounded())
                && system.linearise(&tight, Regularity::Smooth);
            match if smooth {
                system.step(&mut tight, method, Overhang::Keep, stop)
            } else {
                Image::Failed
            } {
                Image::Inside => {
                    refine(system, &mut tight, &alone_in, method, stop);
                    return Some(Root { tight, alone_in });
                }
                Image::Enclosing => {}
                Image::Failed | Image::Empty if attempt == 0 => tight.copy_from_slice(x),
                Image::Failed | Image::Empty => break,
            }
        }
    }
    None
}

/// Whether a Newton step leaves nothing of `x`. Beside a multiple root, that clears the boxes which
/// the natural extension cannot.
fn is_rootless(system: &mut Subsystem, x: &[Interval], alarm: &Alarm) -> bool {
    let method = system.methods(system.is_bounded(x))[0];
    system.linearise(x, Regularity::Lipschitz)
        && system.step(&mut x.to_vec(), method, Overhang::Clip, &|| alarm.has_rung())
            == Image::Empty
}

/// Takes Newton steps while they pay. Each keeps the root.
fn refine(
    system: &mut Subsystem,
    x: &mut [Interval],
    outer: &[Interval],
    method: Method,
    stop: &dyn Fn() -> bool,
) {
    let mut before = outer.to_vec();
    for _ in 0..REFINEMENTS {
        let unfinished = |(x, before): (&Interval, &Interval)| {
            x.span() < 0.9 * before.span() && x.span() > 2e-15 * x.mag() + 1e-30
        };
        if !x.iter().zip(&before).any(unfinished) || !system.linearise(x, Regularity::Lipschitz) {
            return;
        }
        before.copy_from_slice(x);
        if system.step(x, method, Overhang::Clip, stop) == Image::Empty {
            return x.copy_from_slice(&before);
        }
    }
}

/// The float in `x` with the fewest significant bits, which is where an exact root would be.
pub(super) fn simplest(x: Interval) -> Interval {
    let (near, far) = (x.mig().to_bits(), x.mag().min(f64::MAX).to_bits());
    let bits = match (near.saturating_sub(1) ^ far).checked_ilog2() {
        Some(differing) if near > 0 => far >> differing << differing,
        _ => near,
    };
    Interval::point(f64::from_bits(bits).copysign(x.mid()))
}

impl Prover {
    /// For a square system.
    pub(super) fn isolate(&mut self, x: &[Interval]) -> Verdict {
        match find_root(&mut self.whole, x, true, &self.alarm) {
            Some(root) => self.classify(x, root, &self.whole.rows.clone()),
            None if is_rootless(&mut self.whole, x, &self.alarm) => Verdict::Refuted,
            None => Verdict::Undecided,
        }
    }

    /// Makes `part` a square subsystem that seems regular on `x`, with as many equations or as many
    /// variables as the whole.
    pub(super) fn choose_part(&mut self, x: &[Interval]) -> bool {
        if !self.whole.linearise(x, Regularity::Smooth) {
            return false;
        }
        let (mut rows, columns) = self.whole.independent_part();
        let full = rows.len() == self.whole.rows.len().min(self.whole.columns.len());
        rows.sort_unstable();
        self.part().choose(rows, columns);
        full
    }

    /// For more equations than variables. Any solution is the root of a square part.
    pub(super) fn isolate_by_part(&mut self, x: &[Interval]) -> Verdict {
        let alarm = self.alarm.clone();
        match self.choose_part(x).then(|| find_root(self.part(), x, true, &alarm)).flatten() {
            Some(root) => {
                let rows = self.part().rows.clone();
                self.classify(x, root, &rows)
            }
            None => Verdict::Undecided,
        }
    }

    /// Judges `x`, given the one root of the equations `rows` in a box that holds `x`.
    pub(super) fn classify(&mut self, x: &[Interval], root: Root, rows: &[usize]) -> Verdict {
        let network = self.instance.network;
        self.whole.evaluator.sweep_exactly(&root.tight);
        // The only candidate is outside `x`, or breaks a constraint.
        if !boxes_meet(x, &root.tight) || !self.whole.evaluator.admits_all() {
            return Verdict::Refuted;
        }
        let solves_equations = self.others_hold(&network.equations, rows);
        if solves_equations
            && self.others_hold(&network.inequalities, &[])
            && self.domain.holds(&root.tight)
        {
            return Verdict::Found(Finding { status: Status::Unique, intervals: root.tight });
        }

        let point: Vec<Interval> = root.tight.iter().map(|&x| simplest(x)).collect();
        if self.all_solutions(&point) {
            return Verdict::Found(Finding { status: Status::Unique, intervals: point });
        }
        if rows.iter().all(|&row| self.whole.evaluator.holds(row))
            && !self.whole.evaluator.admits_all()
        {
            // The root is exactly this point, which breaks a strict inequality.
            return Verdict::Refuted;
        }
        Verdict::Found(match self.pin_to_edge(&root) {
            Some(intervals) => Finding { status: Status::Unique, intervals },
            None if solves_equations => Finding { status: Status::Boundary, intervals: root.tight },
            None => Finding { status: Status::Unknown, intervals: root.tight },
        })
    }

    /// Tries the root on the edges of the domain that its box crosses. If that makes as many
    /// equations vanish as it fixes variables, the rest are a square system again.
    fn pin_to_edge(&mut self, root: &Root) -> Option<Vec<Interval>> {
        let network = self.instance.network;
        let pin = |(&x, &inner): (&Interval, &Interval)| {
            if x.is_subset(inner) { x } else { simplest(x.intersection(inner)) }
        };
        let pinned: Vec<Interval> = root.tight.iter().zip(&self.domain.inner).map(pin).collect();
        if pinned == root.tight || pinned.iter().any(|x| x.is_empty()) {
            return None;
        }
        self.whole.evaluator.sweep_exactly(&pinned);
        let rows: Vec<usize> = self
            .whole
            .rows
            .iter()
            .copied()
            .filter(|&row| !self.whole.evaluator.holds(row))
            .collect();
        let columns: Vec<usize> =
            self.whole.columns.iter().copied().filter(|&v| pinned[v] == root.tight[v]).collect();
        if rows.len() != columns.len() {
            return None;
        }
        let alarm = self.alarm.clone();
        self.part().choose(rows.iter().copied(), columns);
        let found = find_root(self.part(), &pinned, false, &alarm)?.tight;
        let same_root = found.iter().zip(&root.alone_in).all(|(x, &outer)| x.is_subset(outer));
        self.whole.evaluator.sweep_exactly(&found);
        let solves = self.others_hold(&network.equations, &rows)
            && self.others_hold(&network.inequalities, &[]);
        (same_root && solves && self.domain.holds(&found)).then_some(found)
    }
}
