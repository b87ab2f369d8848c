//! Table 3: BC_φ, which reaches box consistency through weak box consistency.
//!
//! An *operator* narrows one variable by one constraint. The paper's recursion is the loop in
//! [`BcPhi::propagate`], and each of its steps follows as a method.

use super::parallel::examine_in_parallel;
use super::stall::Stall;
use crate::schedule::Schedule;
use crate::tuning::contraction::box_consistency::{LARGEST_CONTRACTION, LEAST_PHI};
use icp_core::contract::{Candidate, Examiner, Narrowing, Round};
use icp_core::region::{Consistency, Refuted, Region};
use icp_interval::IntervalExt;
use icp_program::{Instance, Lists, Sort};
use std::sync::Arc;

impl BcPhi {
    /// Table 3. Each turn of the loop is one call of the paper's function.
    fn propagate(&mut self, region: &mut Region) -> Result<(), Refuted> {
        // A fixed φ above zero cannot finish what RemoveBounds starts, so it would move a bound
        // by one float a round.
        let exact = self.fixed.is_none_or(|phi| phi == 0.0);
        while !self.pending.is_empty() {
            // Selection.
            self.find_candidates(region);
            if exact {
                self.candidates.iter().try_for_each(|candidate| candidate.remove_bounds(region))?;
            }
            self.select(region);
            // Intensification.
            self.contract_phi(region)?;
            if self.stall.has_stopped() || self.single_round {
                return Ok(());
            }
            // Propagation: `N` becomes the operators that depend on a selected variable.
            for at in 0..self.selected.len() {
                if exact || self.selected[at].moved {
                    self.list_dependants(self.selected[at].candidate.variable());
                }
            }
        }
        let exact = exact && !region.should_stop();
        region.consistency = if exact { Consistency::Reached } else { Consistency::Unknown };
        Ok(())
    }
}

impl Schedule for BcPhi {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check_constants()?;
        match region.consistency {
            Consistency::ButFor(variable) => self.list_dependants(variable),
            _ => self.pending.extend(0..self.listed.len()),
        }
        self.stall.start(region);
        let outcome = self.propagate(region);
        region.evaluations += std::mem::take(self.narrowing.evaluations());
        outcome
    }
}

/// Box consistency through weak box consistency, with φ falling as the box settles.
#[derive(Clone)]
pub(crate) struct BcPhi {
    instance: Arc<Instance>,
    /// A constant φ, or `None` for the adaptive one.
    fixed: Option<f64>,
    /// Whether it stops after one round, as it does when it is one stage among others.
    single_round: bool,
    narrowing: Narrowing,
    examiner: Examiner,
    round: Round,
    stall: Stall,
    /// The constraints whose operators make up the paper's `N`, and a flag for each.
    pending: Vec<usize>,
    listed: Vec<bool>,
    /// The paper's `Snar`: the operators for which the box is not a fixed point.
    candidates: Vec<Candidate>,
    /// The paper's `Snar′`: the best of those for each variable.
    selected: Vec<Selected>,
    /// For each selected operator, the indices in `selected` of all that read its variable.
    dependants: Lists<u32>,
    /// For each constraint, the indices of its operators in `selected`.
    selected_of: Vec<Vec<u32>>,
    /// For each variable, its index in `selected` while that is being filled.
    index_of: Vec<Option<usize>>,
    /// For each variable, the number of selected operators that read it.
    weights: Vec<usize>,
}

/// An operator of `Snar′`, with its state during Contract_φ.
#[derive(Clone, Copy)]
struct Selected {
    candidate: Candidate,
    /// The paper's `w`: the size of its last contraction.
    contraction: f64,
    /// Its applications since a variable of its constraint last moved.
    idle: u8,
    /// Whether it is left out of the passes until such a variable moves.
    resting: bool,
    /// Whether φ was above zero at its last application.
    weak: bool,
    /// Whether it has narrowed its variable in this round.
    moved: bool,
}

impl BcPhi {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        let network = &instance.network;
        Self {
            instance: Arc::clone(instance),
            fixed: None,
            single_round: false,
            narrowing: Narrowing::new(instance),
            examiner: Examiner::new(instance),
            round: Round::new(instance),
            stall: Stall::new(false),
            pending: Vec::new(),
            listed: vec![false; network.constraints.len()],
            candidates: Vec::new(),
            selected: Vec::new(),
            dependants: Lists::default(),
            selected_of: vec![Vec::new(); network.constraints.len()],
            index_of: vec![None; network.variables],
            weights: vec![0; network.variables],
        }
    }

    pub(crate) fn with_phi(instance: &Arc<Instance>, phi: f64) -> Self {
        Self { fixed: Some(phi), ..Self::of(instance) }
    }

    /// A variant that runs one round, down to the region's resolution, and ends early if it
    /// converges slowly.
    pub(super) fn single_round(instance: &Arc<Instance>) -> Self {
        Self { single_round: true, stall: Stall::new(true), ..Self::of(instance) }
    }

    /// The first selection, which finds `Snar` and empties `N`. It only reads the box, so threads
    /// can share its constraints.
    fn find_candidates(&mut self, region: &Region) {
        self.candidates.clear();
        let mut examine = self.examiner.on(region);
        let shared = examine_in_parallel(&self.pending, region, &mut self.candidates);
        *self.narrowing.evaluations() += shared.unwrap_or(0);
        for constraint in self.pending.drain(..) {
            self.listed[constraint] = false;
            if !self.stall.tick(region, *self.narrowing.evaluations()) && shared.is_none() {
                examine(&mut self.narrowing, constraint, &mut self.candidates);
            }
        }
    }

    /// Select: keeps the most promising operator for each variable. Those whose variable is read by
    /// the most others come first.
    fn select(&mut self, region: &Region) {
        for entry in self.selected.drain(..) {
            self.selected_of[entry.candidate.constraint()].clear();
        }
        for &candidate in &self.candidates {
            let contraction =
                region.intervals()[candidate.variable()].span().min(LARGEST_CONTRACTION);
            let entry = Selected {
                candidate,
                contraction,
                idle: 0,
                resting: false,
                weak: false,
                moved: false,
            };
            match self.index_of[candidate.variable()] {
                Some(at) if candidate.promise > self.selected[at].candidate.promise => {
                    self.selected[at] = entry
                }
                Some(_) => {}
                None => {
                    self.index_of[candidate.variable()] = Some(self.selected.len());
                    self.weights[candidate.variable()] = 0;
                    self.selected.push(entry);
                }
            }
        }
        for Selected { candidate, .. } in &self.selected {
            self.index_of[candidate.variable()] = None;
            let variables = self.instance.network.dependencies.variables_of(candidate.constraint());
            variables.iter().for_each(|&variable| self.weights[variable as usize] += 1);
        }
        self.selected
            .order_by_key(|entry| std::cmp::Reverse(self.weights[entry.candidate.variable()]));
        for (at, entry) in self.selected.iter().enumerate() {
            self.selected_of[entry.candidate.constraint()].push(at as u32);
        }
        self.dependants.clear();
        for Selected { candidate, .. } in &self.selected {
            let constraints =
                self.instance.network.dependencies.constraints_on(candidate.variable());
            self.dependants
                .push(constraints.iter().flat_map(|&c| &self.selected_of[c as usize]).copied());
        }
    }

    /// Contract_φ: applies the selected operators in passes, until each has had two idle turns.
    ///
    /// The paper drops such an operator for good. Here it only rests until a variable of its
    /// constraint moves. On a banded system, contraction travels along the band as a wave, and
    /// without this each step of the wave would cost a whole round.
    fn contract_phi(&mut self, region: &mut Region) -> Result<(), Refuted> {
        let operators = self.selected.iter().map(|entry| entry.candidate);
        self.round.begin(region, operators.map(|own| (own.constraint(), own.variable())));
        let (mut active, mut woken) = (Vec::from_iter(0..self.selected.len()), Vec::new());
        while !active.is_empty() {
            // Summed afresh, since a running sum would keep the error of its largest term.
            let mut total: f64 = active.iter().map(|&at| self.selected[at].contraction).sum();
            let share = (active.len() as f64).recip();
            for &at in &active {
                if self.stall.tick(region, *self.narrowing.evaluations()) {
                    return Ok(());
                }
                let mean = total.max(0.0) * share;
                let phi = self.fixed.unwrap_or((mean.sqrt() - 0.125).max(LEAST_PHI * mean));
                let distance = self.apply(at, phi, region)?;
                let entry = &mut self.selected[at];
                total += distance - std::mem::replace(&mut entry.contraction, distance);
                entry.moved |= distance > 0.0;
                entry.weak = phi > 0.0;
                entry.idle += 1;
                if distance > 0.0 {
                    self.wake_dependants(at, &mut woken);
                }
            }
            active.retain(|&at| {
                self.selected[at].resting = self.selected[at].idle >= 2;
                !self.selected[at].resting
            });
            if active.is_empty() && woken.is_empty() && self.fixed.is_none() {
                self.wake_weak(&mut woken);
            }
            if !woken.is_empty() {
                active.append(&mut woken);
                active.sort_unstable();
            }
        }
        Ok(())
    }

    /// Adds to `N` the operators that depend on a variable.
    fn list_dependants(&mut self, variable: usize) {
        for &constraint in self.instance.network.dependencies.constraints_on(variable) {
            if !std::mem::replace(&mut self.listed[constraint as usize], true) {
                self.pending.push(constraint as usize);
            }
        }
    }

    /// Applies one selected operator, and returns the distance between its variable's intervals
    /// before and after.
    fn apply(&mut self, at: usize, phi: f64, region: &mut Region) -> Result<f64, Refuted> {
        let variable = self.selected[at].candidate.variable();
        let before = region.intervals()[variable];
        if self.single_round && before.span() <= region.resolution {
            return Ok(0.0);
        }
        self.round.apply(&mut self.narrowing, region, at, phi)?;
        let after = region.intervals()[variable];

        // `max` drops the NaN of a bound that stays infinite.
        let distance = (after.lo() - before.lo()).max(0.0) + (before.hi() - after.hi()).max(0.0);
        Ok(distance.min(LARGEST_CONTRACTION))
    }

    /// Reactivates the operators that last ran with a positive φ, since they may gain more with a
    /// finer one. In the next round, Select might prefer an operator that gains little.
    fn wake_weak(&mut self, woken: &mut Vec<usize>) {
        for (at, entry) in self.selected.iter_mut().enumerate().filter(|(_, entry)| entry.weak) {
            entry.idle = 0;
            entry.resting = false;
            woken.push(at);
        }
    }

    /// Reactivates the operators that read the variable which `mover` has narrowed.
    fn wake_dependants(&mut self, mover: usize, woken: &mut Vec<usize>) {
        for at in self.dependants[mover].iter().map(|&at| at as usize) {
            let entry = &mut self.selected[at];
            entry.idle = 0;
            if std::mem::take(&mut entry.resting) {
                woken.push(at);
            }
        }
    }
}
