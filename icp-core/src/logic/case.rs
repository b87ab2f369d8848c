//! Writes a case as an ordinary program.

use super::judge::Judge;
use super::reduced::Conjunction;
use crate::goal::Goal;
use crate::symbolic::{Expander, Implications, Setting};
use crate::tuning::logic::judge::{KEPT, PRECISION};
use icp_interval::tables::{Constraint, Objective, Sense, Source};
use icp_interval::{Interval, IntervalExt};
use icp_program::{Bound, Builder, Instance, Linear, Network, Node, Relation, Variable};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// A conjunction as an ordinary system, which the ordinary contractors and proofs take.
pub struct Case {
    pub goal: Arc<Goal>,
    /// The unknown that each of its variables is. The system's variables come first, and any that
    /// stand for loose cells come after all of these.
    pub unknowns: Vec<usize>,
}

impl Case {
    /// Takes the case's own variables from a box of unknowns.
    pub(crate) fn restrict(&self, x: &[Interval]) -> Vec<Interval> {
        self.unknowns.iter().map(|&unknown| x[unknown]).collect()
    }

    /// Writes one of its own boxes into a box of unknowns.
    pub fn embed(&self, own: &[Interval], x: &mut [Interval]) {
        self.unknowns.iter().zip(own).for_each(|(&unknown, &side)| x[unknown] = side);
    }
}

/// One reading of the system's cells. A case may have several, with other picks and samples.
#[derive(Default)]
pub struct Scope<'a> {
    picks: &'a [(usize, usize)],
    places: FxHashMap<usize, u32>,
}

/// A case under construction.
pub struct CaseBuilder<'a> {
    judge: &'a Judge,
    builder: Builder<'a>,
    /// The unknowns that the case reads, each with its cell in the builder.
    unknowns: Vec<(usize, u32)>,
    /// The values of each undecided cell, with the variable that stands for it.
    loose: Vec<(Interval, u32)>,
    parameters: Vec<Interval>,
    /// The cells that are the same in every scope.
    shared: FxHashMap<usize, u32>,
    constraints: Vec<Constraint>,
    objective: Option<Objective>,
}

impl<'a> Scope<'a> {
    pub fn new(conjunction: &'a Conjunction) -> Self {
        Self { picks: &conjunction.picks, places: FxHashMap::default() }
    }
}

impl<'a> CaseBuilder<'a> {
    pub fn new(judge: &'a Judge) -> Self {
        let network = &judge.goal.instance.network;
        Self {
            judge,
            builder: Builder::with_cells(network, network.variables),
            unknowns: (0..network.variables).zip(0..).collect(),
            loose: Vec::new(),
            parameters: Vec::new(),
            shared: FxHashMap::default(),
            constraints: Vec::new(),
            objective: None,
        }
    }

    /// Holds a quantifier's variable at a float.
    pub fn fix(&mut self, scope: &mut Scope<'_>, unknown: usize, value: f64) {
        let place = self.builder.own_sum(Linear::constant(value.into()));
        scope.places.insert(self.judge.logic.cell_of[unknown], place);
    }

    /// Lets an undecided cell have any of its values, which keeps every solution.
    pub fn loosen(&mut self, scope: &mut Scope<'_>, cell: usize, values: Interval) {
        let own = self.builder.variable();
        scope.places.insert(cell, own);
        self.loose.push((values, own));
    }

    /// Adds a constraint for each atom, and returns their positions. An inequality must hold by `margin`.
    pub fn require(&mut self, scope: &mut Scope<'_>, atoms: &[usize], margin: f64) -> Range<usize> {
        let first = self.constraints.len();
        for atom in atoms.iter().map(|&atom| self.judge.logic.atom(atom)) {
            let sum = self.place(scope, atom.cell);
            if atom.exact && self.judge.tolerance > 0.0 {
                self.hold_at(sum, 0.0);
            } else if atom.relation != Relation::Equal && margin > 0.0 {
                let raised = self.affine(margin, sum, 1.0);
                self.constrain(raised, atom.relation);
            } else {
                self.constrain(sum, atom.relation);
            }
        }
        first..self.constraints.len()
    }

    /// Adds a conjunction, with the constraints that keep each index where it is.
    pub fn require_conjunction(&mut self, scope: &mut Scope<'_>, conjunction: &Conjunction) {
        self.require(scope, &conjunction.atoms, 0.0);
        for &(cell, position) in &conjunction.picks {
            if let Node::Entry { index, .. } = self.judge.goal.instance.network.node(cell)
                && let Some(index) = self.try_place(scope, *index)
            {
                self.hold_at(index, position as f64);
            }
        }
    }

    /// Holds a cell at a value by two inequalities, which neither count as an equation nor get a
    /// tolerance.
    fn hold_at(&mut self, place: u32, value: f64) {
        for sign in [1.0, -1.0] {
            let side = self.affine(-sign * value, place, sign);
            self.constrain(side, Relation::LessOrEqual);
        }
    }

    /// Makes the sum of an atom the objective.
    pub fn aim(&mut self, scope: &mut Scope<'_>, atom: usize, sense: Sense) {
        let cell = self.place(scope, self.judge.logic.atom(atom).cell) as usize;
        self.objective = Some(Objective { cell, sense });
    }

    fn constrain(&mut self, cell: u32, relation: Relation) {
        self.constraints.push(Constraint { cell: cell as usize, relation });
    }

    fn affine(&mut self, constant: f64, cell: u32, factor: f64) -> u32 {
        let addends = vec![(cell, factor.into())];
        self.builder.own_sum(Linear { constant: constant.into(), addends })
    }

    fn known(&self, scope: &Scope<'_>, cell: usize) -> Option<u32> {
        let variable = (cell < self.judge.goal.outer.len()).then_some(cell as u32);
        variable.or_else(|| scope.places.get(&cell).or(self.shared.get(&cell)).copied())
    }

    fn place(&mut self, scope: &mut Scope<'_>, cell: usize) -> u32 {
        self.try_place(scope, cell)
            .expect("a reduced formula picks or loosens all that its atoms need")
    }

    /// Writes a cell after its inputs. `None` if one of them is undecided.
    fn try_place(&mut self, scope: &mut Scope<'_>, root: usize) -> Option<u32> {
        let instance = &*self.judge.goal.instance;
        let network = &*instance.network;
        let mut open = vec![root];
        while let Some(&cell) = open.last() {
            if self.known(scope, cell).is_some() {
                open.pop();
                continue;
            }
            if cell < network.first_node {
                self.shared.insert(cell, self.builder.parameter());
                self.parameters.push(instance.parameters()[cell - instance.network.variables]);
                continue;
            }
            let pick = scope.picks.binary_search_by_key(&cell, |pick| pick.0).ok();
            let position = pick.map(|at| scope.picks[at].1);
            let picked = match network.node(cell) {
                Node::Quantified(unknown) => {
                    let own = self.builder.variable();
                    self.shared.insert(cell, own);
                    self.unknowns.push((*unknown, own));
                    continue;
                }
                Node::Choice { branches, .. } => Some(branches[position?]),
                Node::Entry { entries, .. } => Some(entries[position?]),
                _ => None,
            };
            let inputs = match picked {
                Some(Source::Cell(input)) => vec![input],
                _ => network.node(cell).inputs().collect(),
            };
            let known = inputs.iter().map(|&input| Some((input, self.known(scope, input)?)));
            let Some(known) = known.collect::<Option<FxHashMap<usize, u32>>>() else {
                open.extend(inputs);
                continue;
            };
            // A pick gets a cell of its own, since no node may read one cell twice.
            let place = match picked {
                Some(Source::Cell(input)) => self.affine(0.0, known[&input], 1.0),
                Some(Source::Number(number)) => self.builder.own_constant(number),
                None => self.builder.copy(cell, &|input| known[&input]),
            };
            (if network.varies(cell) { &mut scope.places } else { &mut self.shared })
                .insert(cell, place);
        }
        self.known(scope, root)
    }

    pub fn finish(mut self) -> Case {
        let (judge, goal) = (self.judge, &*self.judge.goal);
        let (network, mut nothing) = (&goal.instance.network, Scope::default());
        let mut variables = Vec::new();
        for (unknown, cell) in self.unknowns.clone() {
            let range = || &judge.logic.ranges[unknown - network.variables];
            let declared = network.bounds.get(unknown).unwrap_or_else(range);
            let bounds = declared.map(|bound| match bound {
                Bound::Cell(cell) => Bound::Cell(self.place(&mut nothing, cell) as usize),
                other => other,
            });
            variables.push(Variable { cell, integer: judge.logic.integer[unknown], bounds });
        }
        let loose =
            |&(_, cell): &(_, u32)| Variable { cell, integer: false, bounds: [Bound::None; 2] };
        variables.extend(self.loose.iter().map(loose));
        let program = self.builder.finish(&variables, self.constraints, self.objective);
        let instance = Instance::new(&Network::of(program), &self.parameters);
        let instance = Arc::new(instance.on_backend(goal.instance.backend));
        let unknowns = Vec::from_iter(self.unknowns.into_iter().map(|(unknown, _)| unknown));
        let domains = unknowns.iter().map(|&unknown| judge.outer[unknown]);
        let outer = domains.chain(self.loose.into_iter().map(|(values, _)| values)).collect();
        let extend = |own: &[f64], further: f64| {
            own.iter().copied().chain(std::iter::repeat(further)).take(variables.len()).collect()
        };
        let precisions =
            [extend(&goal.precision, PRECISION), extend(&goal.relative_precision, 0.0)];
        // Each atom is periodic in the system's angles, so any case is.
        let own = Goal::new(&instance, outer, precisions, goal.alarm.clone());
        Case { goal: Arc::new(own.with_angles(goal.angles.clone())), unknowns }
    }
}

impl Judge {
    pub fn case(&mut self, conjunction: &Conjunction) -> Arc<Case> {
        if let Some(case) = self.cases.get(conjunction) {
            return Arc::clone(case);
        }
        let mut writer = CaseBuilder::new(self);
        writer.require_conjunction(&mut Scope::new(conjunction), conjunction);
        let case = Arc::new(writer.finish());
        if self.cases.len() >= KEPT {
            self.cases.clear();
        }
        self.cases.insert(conjunction.clone(), Arc::clone(&case));
        case
    }

    /// Encloses an atom's sum by a series about infinity, if the range of a quantifier reaches there.
    /// Plain intervals make nothing of `t^2 - t`.
    pub(crate) fn far_out(&mut self, atom: usize, x: &[Interval]) -> Interval {
        let is_tail =
            |u: &usize| *u >= self.goal.outer.len() && !x[*u].is_bounded() && x[*u].mig() > 0.0;
        let tail = self.logic.structures[atom].unknowns.iter().copied().find(is_tail);
        let enclosure = tail.and_then(|tail| {
            let conjunction = self.conjunction_of(atom, x)?;
            let case = self.case(&conjunction);
            let main = case.unknowns.iter().position(|&unknown| unknown == tail)?;
            Some(Expander::new(&case.goal.instance)?.enclose(0, &case.restrict(x), main).value)
        });
        enclosure.unwrap_or(Interval::ENTIRE)
    }

    /// Whether exact algebra shows that an atom's sum is zero at a point where it is defined.
    pub(crate) fn vanishes(&mut self, atom: usize, point: &[Interval]) -> bool {
        let conjunction =
            self.conjunction_of(atom, point).filter(|_| !self.goal.instance.is_thick());
        let Some(conjunction) = conjunction else { return false };
        let case = self.case(&conjunction);
        let algebra = Implications::new(
            Setting { pinned: &[], ..case.goal.setting() },
            &case.restrict(point),
        );
        algebra.is_some_and(|algebra| algebra.follow(&[], &[0]))
    }
}
