//! Writes a case as the tables of an ordinary system.

use super::judge::Judge;
use super::outline::Sketch;
use crate::goal::Goal;
use crate::symbolic::{Expander, Implications};
use icp_interval::tables::{
    Constraint, Declaration, Definition, Objective, OwnedTables, Sense, Source,
};
use icp_interval::{Interval, IntervalExt, Shape};
use icp_program::{Bound, Instance, Network, Node, Relation, Step};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// The cases that are kept for reuse.
const KEPT: usize = 1024;

/// That of a variable that the user does not see.
const PRECISION: f64 = 1e-8;

pub struct Case {
    pub goal: Arc<Goal>,
    /// The unknown that each of its variables is. The system's variables come first, and any that
    /// stand for loose cells come after all of these.
    pub unknowns: Vec<usize>,
}

impl Case {
    /// Its part of a box of unknowns.
    pub fn restrict(&self, x: &[Interval]) -> Vec<Interval> {
        self.unknowns.iter().map(|&unknown| x[unknown]).collect()
    }

    /// Writes one of its own boxes into a box of unknowns.
    pub fn embed(&self, own: &[Interval], x: &mut [Interval]) {
        self.unknowns.iter().zip(own).for_each(|(&unknown, &side)| x[unknown] = side);
    }
}

/// A cell of the case, by its position among those of its kind. They are laid out in this order.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unknown(usize),
    Loose(usize),
    Parameter(usize),
    Fixed(usize),
    Varying(usize),
}

/// A term of some shape, or else a sum, whose first number is its constant.
struct Draft {
    shape: Option<&'static Shape>,
    inputs: Vec<Place>,
    numbers: Vec<u32>,
}

/// One reading of the system's cells. A case may have several, with other picks and samples.
pub struct Scope<'a> {
    picks: &'a [(usize, usize)],
    places: HashMap<usize, Place>,
}

pub struct Writer<'a> {
    judge: &'a Judge,
    tables: OwnedTables,
    unknowns: Vec<usize>,
    loose: Vec<Interval>,
    parameters: Vec<Interval>,
    /// The fixed nodes, and the varying ones.
    drafts: [Vec<Draft>; 2],
    /// The cells that are the same in every scope, and the numbers.
    shared: HashMap<usize, Place>,
    numbers: HashMap<u32, u32>,
    constraints: Vec<(Place, Relation)>,
    objective: Option<(Place, Sense)>,
}

impl<'a> Scope<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        Self { picks: &sketch.picks, places: HashMap::new() }
    }
}

impl<'a> Writer<'a> {
    pub fn new(judge: &'a Judge) -> Self {
        Self {
            judge,
            tables: OwnedTables::default(),
            unknowns: (0..judge.goal.outer.len()).collect(),
            loose: Vec::new(),
            parameters: Vec::new(),
            drafts: [Vec::new(), Vec::new()],
            shared: HashMap::new(),
            numbers: HashMap::new(),
            constraints: Vec::new(),
            objective: None,
        }
    }

    /// Holds a quantifier's variable at a float.
    pub fn fix(&mut self, scope: &mut Scope<'_>, unknown: usize, value: f64) {
        let place = self.affine(value, &[]);
        scope.places.insert(self.judge.logic.cell_of[unknown], place);
    }

    /// Lets an undecided cell have any of its values, which keeps every solution.
    pub fn loosen(&mut self, scope: &mut Scope<'_>, cell: usize, values: Interval) {
        scope.places.insert(cell, Place::Loose(self.loose.len()));
        self.loose.push(values);
    }

    /// Adds a constraint for each atom, and returns their positions. An inequality must hold by `margin`.
    pub fn require(&mut self, scope: &mut Scope<'_>, atoms: &[usize], margin: f64) -> Range<usize> {
        let first = self.constraints.len();
        for atom in atoms.iter().map(|&atom| self.judge.logic.atom(atom)) {
            let sum = self.place(scope, atom.cell);
            if atom.exact && self.judge.tolerance > 0.0 {
                self.hold_at(sum, 0.0);
            } else if atom.relation != Relation::Equal && margin > 0.0 {
                let raised = self.affine(margin, &[(sum, 1.0)]);
                self.constraints.push((raised, atom.relation));
            } else {
                self.constraints.push((sum, atom.relation));
            }
        }
        first..self.constraints.len()
    }

    /// Adds a sketch, with the constraints that keep each index where it is.
    pub fn require_sketch(
        &mut self,
        scope: &mut Scope<'_>,
        sketch: &Sketch,
        margin: f64,
    ) -> Range<usize> {
        let rows = self.require(scope, &sketch.atoms, margin);
        for &(cell, position) in &sketch.picks {
            if let Step::Entry { index, .. } = self.judge.logic.step(cell)
                && let Some(index) = self.try_place(scope, *index)
            {
                self.hold_at(index, position as f64);
            }
        }
        rows
    }

    /// Two inequalities, which neither count as an equation nor get a tolerance.
    fn hold_at(&mut self, place: Place, value: f64) {
        for sign in [1.0, -1.0] {
            let side = self.affine(-sign * value, &[(place, sign)]);
            self.constraints.push((side, Relation::LessOrEqual));
        }
    }

    /// It must come after all the constraints.
    pub fn aim(&mut self, scope: &mut Scope<'_>, atom: usize, sense: Sense) {
        self.objective = Some((self.place(scope, self.judge.logic.atom(atom).cell), sense));
    }

    fn number(&mut self, number: u32) -> u32 {
        *self.numbers.entry(number).or_insert_with(|| {
            let enclosure = self.judge.goal.instance.network.number(number);
            self.tables.push_number(enclosure, &self.judge.logic.reals[number as usize])
        })
    }

    fn push(&mut self, draft: Draft) -> Place {
        let varies = draft
            .inputs
            .iter()
            .any(|input| !matches!(input, Place::Parameter(_) | Place::Fixed(_)));
        let drafts = &mut self.drafts[usize::from(varies)];
        drafts.push(draft);
        (if varies { Place::Varying } else { Place::Fixed })(drafts.len() - 1)
    }

    fn affine(&mut self, constant: f64, addends: &[(Place, f64)]) -> Place {
        let floats = [constant].into_iter().chain(addends.iter().map(|addend| addend.1));
        let numbers =
            floats.map(|float| self.tables.push_number(Interval::point(float), "")).collect();
        self.push(Draft {
            shape: None,
            inputs: addends.iter().map(|addend| addend.0).collect(),
            numbers,
        })
    }

    fn known(&self, scope: &Scope<'_>, cell: usize) -> Option<Place> {
        let variable = (cell < self.judge.goal.outer.len()).then_some(Place::Unknown(cell));
        variable.or_else(|| scope.places.get(&cell).or(self.shared.get(&cell)).copied())
    }

    fn place(&mut self, scope: &mut Scope<'_>, cell: usize) -> Place {
        self.try_place(scope, cell).expect("an outline picks or loosens all that its atoms need")
    }

    /// Writes a cell after its inputs. `None` if one of them is undecided.
    fn try_place(&mut self, scope: &mut Scope<'_>, root: usize) -> Option<Place> {
        let (logic, instance) = (&*self.judge.logic, &*self.judge.goal.instance);
        let mut open = vec![root];
        while let Some(&cell) = open.last() {
            if self.known(scope, cell).is_some() {
                open.pop();
                continue;
            }
            if cell < logic.first_node {
                self.shared.insert(cell, Place::Parameter(self.parameters.len()));
                self.parameters.push(instance.parameters()[cell - instance.network.variables]);
                continue;
            }
            let position = || {
                Some(scope.picks[scope.picks.binary_search_by_key(&cell, |pick| pick.0).ok()?].1)
            };
            let (inputs, source) = match logic.step(cell) {
                Step::Quantified(unknown) => {
                    self.shared.insert(cell, Place::Unknown(self.unknowns.len()));
                    self.unknowns.push(*unknown);
                    continue;
                }
                Step::Plain(node) => (node.inputs().collect(), None),
                Step::Choice { branches, .. } => (Vec::new(), Some(branches[position()?])),
                Step::Entry { entries, .. } => (Vec::new(), Some(entries[position()?])),
            };
            let inputs: Vec<usize> =
                if let Some(Source::Cell(input)) = source { vec![input] } else { inputs };
            match inputs.iter().map(|&input| self.known(scope, input)).collect() {
                Some(inputs) => {
                    let place = self.write(cell, inputs, source);
                    let is_fixed = !instance.network.varies(cell);
                    (if is_fixed { &mut self.shared } else { &mut scope.places })
                        .insert(cell, place);
                }
                None => open.extend(inputs),
            }
        }
        self.known(scope, root)
    }

    /// A pick gets a cell of its own, since no node may read one cell twice.
    fn write(&mut self, cell: usize, inputs: Vec<Place>, picked: Option<Source>) -> Place {
        let logic = &*self.judge.logic;
        let (shape, numbers) = match (picked, logic.step(cell)) {
            (Some(Source::Cell(_)), _) => return self.affine(0.0, &[(inputs[0], 1.0)]),
            (Some(Source::Number(number)), _) => (None, &[number][..]),
            (None, Step::Plain(Node::Term(term))) => {
                (Some(term.shape), &logic.numbers[cell - logic.first_node])
            }
            (None, _) => (None, &logic.numbers[cell - logic.first_node]),
        };
        let numbers = numbers.iter().map(|&number| self.number(number)).collect();
        self.push(Draft { shape, inputs, numbers })
    }

    pub fn finish(mut self) -> Case {
        let (judge, goal) = (self.judge, &*self.judge.goal);
        let (network, mut nothing) =
            (&goal.instance.network, Scope { picks: &[], places: HashMap::new() });
        let mut domains = Vec::new();
        for at in 0..self.unknowns.len() {
            let unknown = self.unknowns[at];
            let declared = network
                .bounds
                .get(unknown)
                .unwrap_or_else(|| &judge.logic.ranges[unknown - network.variables]);
            domains.push(declared.map(|bound| match bound {
                Bound::Number(number) => (Bound::Number(self.number(number)), None),
                Bound::Cell(cell) => (Bound::None, Some(self.place(&mut nothing, cell))),
                Bound::None => (Bound::None, None),
            }));
        }
        domains.resize(self.unknowns.len() + self.loose.len(), [(Bound::None, None); 2]);
        let tables = self.lay_out(&domains);
        let instance =
            Arc::new(Instance::new(&Arc::new(Network::of_case(&tables)), &self.parameters));
        let outer =
            self.unknowns.iter().map(|&unknown| judge.outer[unknown]).chain(self.loose).collect();
        let extend = |own: &[f64], further: f64| {
            own.iter().copied().chain(std::iter::repeat(further)).take(domains.len()).collect()
        };
        let precisions =
            [extend(&goal.precision, PRECISION), extend(&goal.relative_precision, 0.0)];
        Case {
            goal: Arc::new(Goal::new(&instance, outer, precisions, goal.alarm.clone())),
            unknowns: self.unknowns,
        }
    }

    /// Takes each variable's bounds, with a place for those that are cells.
    fn lay_out(&mut self, domains: &[[(Bound, Option<Place>); 2]]) -> OwnedTables {
        let mut tables = std::mem::take(&mut self.tables);
        let first_node = domains.len() + self.parameters.len();
        let cell = |place: Place| match place {
            Place::Unknown(at) => at,
            Place::Loose(at) => self.unknowns.len() + at,
            Place::Parameter(at) => domains.len() + at,
            Place::Fixed(at) => first_node + at,
            Place::Varying(at) => first_node + self.drafts[0].len() + at,
        };
        for Draft { shape, inputs, numbers } in self.drafts.iter().flatten() {
            let inputs = Vec::from_iter(inputs.iter().map(|&input| cell(input) as u32));
            if let Some(shape) = shape {
                tables.push_definition(Definition::Term {
                    shape: tables.shapes.len(),
                    inputs: &inputs,
                    numbers,
                });
                tables.shapes.push(shape);
            } else {
                let addends =
                    Vec::from_iter(inputs.iter().zip(&numbers[1..]).map(|(&cell, &c)| [cell, c]));
                tables.push_definition(Definition::Sum { constant: numbers[0], addends: &addends });
            }
        }
        for &(place, relation) in &self.constraints {
            tables.push_constraint(Constraint { cell: cell(place), relation });
        }
        if let Some((place, sense)) = self.objective {
            tables.set_objective(Objective { cell: cell(place), sense });
        }
        let declare = |length: usize, integer: bool| Declaration {
            name: String::new(),
            dimensions: vec![length],
            integer,
        };
        for (variable, domain) in domains.iter().enumerate() {
            tables.push_domain(
                domain.map(|(bound, place)| place.map_or(bound, |place| Bound::Cell(cell(place)))),
            );
            let integer = self
                .unknowns
                .get(variable)
                .is_some_and(|&unknown| self.judge.logic.integer[unknown]);
            tables.variables.push(declare(1, integer));
        }
        tables.parameters.push(declare(self.parameters.len(), false));
        tables.fixed_nodes = self.drafts[0].len();
        tables
    }
}

impl Judge {
    pub fn case(&mut self, sketch: &Sketch) -> Arc<Case> {
        if let Some(case) = self.cases.get(sketch) {
            return Arc::clone(case);
        }
        let mut writer = Writer::new(self);
        writer.require_sketch(&mut Scope::new(sketch), sketch, 0.0);
        let case = Arc::new(writer.finish());
        if self.cases.len() >= KEPT {
            self.cases.clear();
        }
        self.cases.insert(sketch.clone(), Arc::clone(&case));
        case
    }

    /// Encloses an atom's sum by a series about infinity, if the range of a quantifier reaches there.
    /// Plain intervals make nothing of `t^2 - t`.
    pub fn far_out(&mut self, atom: usize, x: &[Interval]) -> Interval {
        let is_tail =
            |u: &usize| *u >= self.goal.outer.len() && !x[*u].is_bounded() && x[*u].mig() > 0.0;
        let tail = self.logic.outlooks[atom].unknowns.iter().copied().find(is_tail);
        let enclosure = tail.and_then(|tail| {
            let sketch = self.sketch_of(atom, x)?;
            let case = self.case(&sketch);
            let main = case.unknowns.iter().position(|&unknown| unknown == tail)?;
            Some(Expander::new(&case.goal.instance)?.enclose(0, &case.restrict(x), main).value)
        });
        enclosure.unwrap_or(Interval::ENTIRE)
    }

    /// Whether exact algebra shows that an atom's sum is zero at a point where it is defined.
    pub fn vanishes(&mut self, atom: usize, point: &[Interval]) -> bool {
        let Some(sketch) = self.sketch_of(atom, point).filter(|_| !self.goal.instance.is_thick())
        else {
            return false;
        };
        let case = self.case(&sketch);
        let algebra =
            Implications::new(&case.goal.instance, &case.restrict(point), &[], &self.goal.alarm);
        algebra.is_some_and(|algebra| algebra.follow(&[], &[0]))
    }
}
