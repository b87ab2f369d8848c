//! Evaluates the sum of one atom on a box of unknowns, through choices and arrays.
//!
//! Both branches of a choice are evaluated, and an empty one harms only what picks it.

use super::catalogue::Catalogue;
use icp_interval::tables::Source;
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Pack, Regularity, Revision};
use icp_program::{Backward, Clause, Instance, Logic, Node, Relation, RelationExt, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// What is certain of a clause at all the points of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    /// That all of some clauses hold. It looks at none after one that is false.
    pub(crate) fn of_all(mut truths: impl Iterator<Item = Self>) -> Self {
        let join = |all: Self, own| Some(all.min(own)).filter(|&all| all != Self::False);
        truths.try_fold(Self::True, join).unwrap_or(Self::False)
    }

    /// That at least `count` of some clauses hold.
    pub(crate) fn of_count(count: usize, truths: impl Iterator<Item = Self>) -> Self {
        let (mut sure, mut possible) = (0, 0);
        for truth in truths {
            sure += usize::from(truth == Self::True);
            possible += usize::from(truth != Self::False);
        }
        match () {
            () if sure >= count => Self::True,
            () if possible >= count => Self::Unknown,
            () => Self::False,
        }
    }
}

/// A cell's values where it is defined, and how it behaves over the whole box.
#[derive(Clone, Copy)]
pub(crate) struct CellImage {
    pub(crate) value: Interval,
    pub(crate) regularity: Regularity,
}

impl CellImage {
    /// The image of a function that is one or the other, and may jump between them.
    fn or(self, other: Self) -> Self {
        let regularity = self.regularity.min(other.regularity).min(Regularity::Defined);
        Self { value: self.value.hull(other.value), regularity }
    }

    /// The truth of a comparison of this image with zero. An equation may miss by the `tolerance`.
    pub(crate) fn truth(self, relation: Relation, tolerance: f64) -> Truth {
        let value = self.value;
        let (admits, holds) = match relation {
            _ if value.is_empty() => (false, false),
            Relation::Equal => (value.mig() <= tolerance, value.mag() <= tolerance),
            _ => (relation.admits(value), relation.holds(value)),
        };
        match () {
            () if holds && self.regularity >= Regularity::Defined => Truth::True,
            () if admits => Truth::Unknown,
            () => Truth::False,
        }
    }
}

/// The workspace in which atoms are evaluated. The methods that take no box read what the last sweep
/// left.
pub(crate) struct Values {
    instance: Arc<Instance>,
    logic: Arc<Logic>,
    cells: Vec<Interval>,
    regularities: Vec<Regularity>,
    /// By cell, the arrays whose entries are fixed and defined.
    catalogues: FxHashMap<usize, Catalogue>,
    /// What is taken for granted of each clause.
    pub(crate) assumed: Vec<Truth>,
    /// Where the atoms of a conjunction have found the entries of scattered catalogues to lie. An
    /// index cannot keep that, so `C[n] in a..=b` would otherwise be two half-lines.
    pub(crate) learnt: Vec<(usize, Interval)>,
    /// The derivative of the atom at hand in each cell. Zero between calls.
    adjoints: Vec<Interval>,
    /// The cells that the atom at hand cannot do without. None between calls.
    needed: Vec<bool>,
    /// Whether each cell is an integer at every point whose integer variables are.
    whole: Vec<bool>,
    /// The point about which an atom is expanded. Only the entries of its own unknowns mean anything.
    centre: Vec<Interval>,
    partial_sums: Vec<Interval>,
    packs: [Pack; MAX_INPUTS + 1],
}

impl Values {
    pub(crate) fn new(instance: &Arc<Instance>, logic: &Arc<Logic>) -> Self {
        let (network, count) = (&instance.network, instance.network.all_cells());
        let mut values = Self {
            instance: Arc::clone(instance),
            logic: Arc::clone(logic),
            cells: instance.blank_cells(),
            regularities: vec![Regularity::Smooth; count],
            catalogues: FxHashMap::default(),
            assumed: vec![Truth::Unknown; logic.clauses.len()],
            learnt: Vec::new(),
            adjoints: vec![Interval::ZERO; count],
            needed: vec![false; count],
            whole: instance.whole_cells(),
            centre: vec![Interval::ENTIRE; logic.cell_of.len()],
            partial_sums: Vec::new(),
            packs: [Pack::from_fn(|_| Interval::ENTIRE); MAX_INPUTS + 1],
        };
        values.cells.resize(count, Interval::ENTIRE);
        let undefined =
            (network.variables..network.first_varying).filter(|&c| !instance.is_defined(c));
        undefined.for_each(|cell| values.regularities[cell] = Regularity::Partial);
        for cell in network.first_varying..count {
            let Node::Entry { entries, .. } = network.node(cell) else { continue };
            let fixed = |&source: &Source| match source {
                Source::Cell(cell) if network.varies(cell) || !instance.is_defined(cell) => None,
                _ => Some(values.source(source).value),
            };
            if let Some(entries) = entries.iter().map(fixed).collect::<Option<Vec<_>>>() {
                values.catalogues.insert(cell, Catalogue::new(&entries));
            }
        }
        values
    }

    /// Whether a cell is an entry of a catalogue in no order.
    pub(crate) fn is_scattered(&self, cell: usize) -> bool {
        self.catalogues.get(&cell).is_some_and(Catalogue::is_scattered)
    }

    pub(crate) fn is_whole(&self, cell: usize) -> bool {
        self.whole[cell]
    }

    pub(crate) fn image(&self, cell: usize) -> CellImage {
        CellImage { value: self.cells[cell], regularity: self.regularities[cell] }
    }

    fn source(&self, source: Source) -> CellImage {
        let (network, regularity) = (&self.instance.network, Regularity::Smooth);
        match source {
            Source::Cell(cell) => self.image(cell),
            Source::Number(number) => CellImage { value: network.number(number), regularity },
        }
    }

    /// The natural extension, which is a point wherever every step is exact.
    pub(crate) fn sweep(&mut self, atom: usize, x: &[Interval]) -> CellImage {
        let structure = &self.logic.structures[atom];
        for &unknown in &structure.unknowns {
            self.cells[self.logic.cell_of[unknown]] = x[unknown];
        }
        for &cell in &structure.parts {
            let CellImage { value, regularity } = self.evaluate(cell);
            self.cells[cell] = value;
            self.regularities[cell] =
                if value.is_empty() { Regularity::Partial } else { regularity };
        }
        self.image(self.logic.atom(atom).cell)
    }

    fn evaluate(&self, cell: usize) -> CellImage {
        if let Some((_, source)) = self.pick(cell) {
            return self.source(source);
        }
        match self.instance.network.node(cell) {
            node if !node.is_logic() => {
                let inputs = node.inputs().map(|input| self.regularities[input]);
                let regularity = inputs.fold(node.regularity(&self.cells), Ord::min);
                CellImage { value: node.exact_value(&self.cells), regularity }
            }
            Node::Choice { branches, .. } => self.source(branches[0]).or(self.source(branches[1])),
            Node::Entry { index, entries } => {
                let (index, range) = (self.image(*index), self.positions(*index, entries.len()));
                let is_within = index.value.lo() > -1.0 && index.value.hi() < entries.len() as f64;
                let regularity = if is_within { index.regularity } else { Regularity::Partial };
                let start = CellImage { value: Interval::EMPTY, regularity };
                match self.catalogues.get(&cell) {
                    Some(known) => start.or(CellImage { value: known.hull(range), regularity }),
                    None => entries[range].iter().fold(start, |all, &at| all.or(self.source(at))),
                }
            }
            _ => self.image(cell),
        }
    }

    /// The positions in an array that an index may have.
    fn positions(&self, index: usize, length: usize) -> Range<usize> {
        let at = self.cells[index].intersection(Interval::new(0.0, length as f64 - 1.0)).integers();
        if at.is_empty() { 0..0 } else { at.lo() as usize..at.hi() as usize + 1 }
    }

    /// The branch of a choice or the entry of an array, with its position, if one serves the whole box.
    pub(crate) fn pick(&self, cell: usize) -> Option<(usize, Source)> {
        match self.instance.network.node(cell) {
            Node::Choice { conditions, branches } => {
                let assumed = conditions.iter().position(|&c| self.assumed[c] == Truth::True);
                let taken = assumed.or_else(|| match self.swept_truth(conditions[0]) {
                    Truth::Unknown => None,
                    truth => Some(usize::from(truth == Truth::False)),
                })?;
                Some((taken, branches[taken]))
            }
            Node::Entry { index, entries } => {
                let CellImage { value, regularity } = self.image(*index);
                let is_constant = value.is_point() && regularity >= Regularity::Defined;
                let at = self.positions(*index, entries.len()).next().filter(|_| is_constant)?;
                Some((at, entries[at]))
            }
            _ => None,
        }
    }

    /// The truth of a choice's first condition, whose cells the sweep has already evaluated.
    fn swept_truth(&self, clause: usize) -> Truth {
        match &self.logic.clauses[clause] {
            Clause::AtLeast(count, parts) => {
                Truth::of_count(*count, parts.iter().map(|&part| self.swept_truth(part)))
            }
            _ => {
                let atom = self.logic.atom(clause);
                self.image(atom.cell).truth(atom.relation, 0.0)
            }
        }
    }

    /// The slope in each of the atom's unknowns. The sweep must have found it Lipschitz, so that
    /// every choice on the way is decided.
    fn gradient(&mut self, atom: usize) -> Vec<Interval> {
        let (logic, network) = (&*self.logic, &self.instance.network);
        let structure = &logic.structures[atom];
        let mut adjoints = std::mem::take(&mut self.adjoints);
        adjoints[logic.atom(atom).cell] = Interval::ONE;
        for &cell in structure.parts.iter().rev() {
            let weight = std::mem::replace(&mut adjoints[cell], Interval::ZERO);
            let mut add = |input: usize, share: Interval| {
                if network.varies(input) {
                    adjoints[input] += share;
                }
            };
            if weight == Interval::ZERO {
                continue;
            }
            let node = network.node(cell);
            if !node.is_logic() {
                let mut partials = [Interval::ZERO; MAX_INPUTS];
                node.differentiate(&self.cells, &mut partials);
                node.chain(&partials, |_| Some(weight), add);
            } else if let Some((_, Source::Cell(input))) = self.pick(cell) {
                add(input, weight);
            }
        }
        let take = |&unknown: &usize| {
            std::mem::replace(&mut adjoints[logic.cell_of[unknown]], Interval::ZERO)
        };
        let slopes = structure.unknowns.iter().map(take).collect();
        self.adjoints = adjoints;
        slopes
    }

    /// Tightens the image that a sweep over `x` has just given, by the mean value theorem. Each
    /// bound is expanded about the corner that monotonicity favours. The sweep is lost.
    pub(crate) fn tighten(&mut self, atom: usize, x: &[Interval]) -> CellImage {
        let mut image = self.image(self.logic.atom(atom).cell);
        if !self.logic.structures[atom].repeats || image.regularity < Regularity::Lipschitz {
            return image;
        }
        let (slopes, mut centre) = (self.gradient(atom), std::mem::take(&mut self.centre));
        self.logic.structures[atom].unknowns.iter().for_each(|&own| centre[own] = x[own]);
        for upward in [false, true] {
            let (mut has_moved, mut spread) = (false, Interval::ZERO);
            for (&unknown, &slope) in self.logic.structures[atom].unknowns.iter().zip(&slopes) {
                let side = x[unknown];
                let at = match slope.lo() >= 0.0 {
                    // An array has no entry between two integers.
                    false if slope.hi() > 0.0 && self.logic.integer[unknown] => {
                        side.mid().floor().max(side.lo())
                    }
                    false if slope.hi() > 0.0 => side.mid(),
                    rises if rises == upward => side.hi(),
                    _ => side.lo(),
                };
                let before = std::mem::replace(&mut centre[unknown], side);
                if at.abs() < f64::MAX {
                    centre[unknown] = Interval::point(at);
                    spread += slope * (side - at);
                }
                has_moved |= centre[unknown] != before;
            }
            if has_moved {
                image.value = image.value.intersection(self.sweep(atom, &centre).value + spread);
            }
        }
        self.centre = centre;
        image
    }

    /// Narrows the cells of a sweep to where the atom's sum is defined and lies in `target`. Returns
    /// the conditions that must then hold, or `None` if it is nowhere.
    pub(crate) fn project(&mut self, atom: usize, target: Interval) -> Option<Vec<usize>> {
        let (logic, mut conditions) = (Arc::clone(&self.logic), Vec::new());
        let network = Arc::clone(&self.instance.network);
        let mut possible = self.require(Source::Cell(logic.atom(atom).cell), target);
        for &cell in logic.structures[atom].parts.iter().rev() {
            if !std::mem::take(&mut self.needed[cell]) || !possible {
                continue;
            }
            if let Some((_, source)) = self.pick(cell) {
                possible = self.require(source, self.cells[cell]);
                continue;
            }
            possible = match network.node(cell) {
                Node::Sum(sum) => {
                    let mut cells = Required(self, true);
                    sum.project(cell, &mut cells);
                    cells.1
                }
                Node::Term(term) => self.project_term(cell, term),
                Node::Choice { conditions: own, branches } => {
                    match branches.map(|branch| self.source(branch).value.meets(self.cells[cell])) {
                        [first, second] if first == second => first,
                        // One branch cannot give the value, so the other is taken.
                        [_, second] => {
                            conditions.push(own[usize::from(second)]);
                            self.require(branches[usize::from(second)], self.cells[cell])
                        }
                    }
                }
                Node::Entry { index, entries } => self.project_entry(cell, *index, entries),
                Node::Quantified(_) => true,
                Node::Op(_) => unreachable!("a system as written has no single operations"),
            };
        }
        possible.then_some(conditions)
    }

    /// Notes that a value is needed and lies in `target`. Returns whether it can.
    fn require(&mut self, source: Source, target: Interval) -> bool {
        let narrowed = self.source(source).value.intersection(target);
        if let Source::Cell(cell) = source
            && self.instance.network.varies(cell)
        {
            self.cells[cell] = narrowed;
            self.needed[cell] = true;
        }
        !narrowed.is_empty()
    }

    fn project_term(&mut self, cell: usize, term: &Term) -> bool {
        const SLOTS: [u32; MAX_INPUTS] = [0, 1, 2, 3, 4, 5, 6, 7];
        let (inputs, own) = (term.inputs(), term.inputs().len());
        let cells = inputs.iter().map(|&input| input as usize).chain([cell]);
        for (pack, cell) in self.packs.iter_mut().zip(cells) {
            *pack = Pack::from_fn(|_| self.cells[cell]);
        }
        let mut revision = Revision {
            cells: &mut self.packs,
            inputs: &SLOTS[..own],
            constants: &term.constants,
            cell: own,
            live: 1,
            share: 0.0,
        };
        term.shape.revisers.call(self.instance.backend, &mut revision);
        revision.live != 0
            && inputs.iter().enumerate().all(|(slot, &input)| {
                let Pack { lo, hi } = &self.packs[slot];
                self.require(Source::Cell(input as usize), Interval::between(lo[0], hi[0]))
            })
    }

    /// Narrows an index to the entries that can have the value, since no solution picks another.
    fn project_entry(&mut self, cell: usize, index: usize, entries: &[Source]) -> bool {
        let (mut target, range) = (self.cells[cell], self.positions(index, entries.len()));
        if self.is_scattered(cell) {
            let latest = self.learnt.iter().rfind(|&&(known, _)| known == cell);
            target = latest.map_or(target, |&(_, values)| target.intersection(values));
            self.learnt.push((cell, target));
        }
        let ends = match self.catalogues.get(&cell) {
            Some(catalogue) => catalogue.ends(&range, target),
            None => {
                let mut fitting = range.filter(|&at| self.source(entries[at]).value.meets(target));
                fitting.next().map(|first| [first, fitting.next_back().unwrap_or(first)])
            }
        };
        ends.is_some_and(|[first, last]| {
            self.require(Source::Cell(index), Interval::new(first as f64, last as f64))
                && (first < last || self.require(entries[first], target))
        })
    }
}

/// The cells of an atom on the way back, and whether each that was narrowed still has a value.
struct Required<'a>(&'a mut Values, bool);

impl Backward<Interval> for Required<'_> {
    fn read(&self, cell: usize) -> Interval {
        self.0.cells[cell]
    }

    fn gate(&mut self, cell: usize, _: Interval) -> Option<Interval> {
        Some(self.read(cell))
    }

    fn narrow(&mut self, cell: usize, to: Interval) -> Interval {
        self.1 = self.1 && self.0.require(Source::Cell(cell), to);
        self.read(cell)
    }

    fn save(&mut self, position: usize, sum: Interval) {
        self.0.partial_sums.truncate(position);
        self.0.partial_sums.push(sum);
    }

    fn saved(&self, position: usize) -> Interval {
        self.0.partial_sums[position]
    }
}
