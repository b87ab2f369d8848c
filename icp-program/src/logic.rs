//! The clauses of a system that has alternatives, branches, catalogues or quantifiers.
//!
//! Its program's constraints are only those that hold in every case, so all that is derived from them
//! keeps every solution. The rest of the system is here, as clauses on the same program's cells.

use super::{Bound, Node, Relation, Tables};
use crate::program::Program;
use crate::sort::distinct;
use icp_interval::tables::{self, Constraint, Definition, Source, Storage};

/// A comparison of a sum with zero, which is false where that is undefined.
#[derive(Clone, Copy)]
pub struct Atom {
    pub cell: usize,
    pub relation: Relation,
    /// Whether it is an equation that no tolerance loosens.
    pub exact: bool,
}

/// A formula on atoms. It refers to its parts by their positions in [`Logic::clauses`].
pub enum Clause {
    Atom(Atom),
    AtLeast(usize, Box<[usize]>),
    ForAll(Quantifier),
    Exists(Quantifier),
}

/// A quantifier's `own` variables, by their numbers as unknowns, and the clause that is its `body`.
#[derive(Clone)]
pub struct Quantifier {
    pub own: Box<[usize]>,
    pub body: usize,
}

/// A branching decision: a node of a search answers only for the solutions at which this clause holds,
/// or only for those at which it fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decision {
    pub clause: usize,
    pub holds: bool,
}

/// What the form of a clause shows, whatever the box.
pub struct ClauseStructure {
    /// For an atom, the varying nodes that it may need, as cells in ascending order.
    pub parts: Vec<usize>,
    /// The unknowns that it reads, in ascending order. Those of a `forall` in it are left out.
    pub unknowns: Vec<usize>,
    /// For an atom, whether it reads some varying cell twice, so that its enclosure may be too wide.
    pub repeats: bool,
    /// The fewest and the most equations in reals that a way of satisfying it has, less the
    /// variables that `exists` brings with them.
    pub equations: [usize; 2],
}

/// The clauses of a system. Their *unknowns* are the variables, and then those of the quantifiers.
pub struct Logic {
    pub clauses: Vec<Clause>,
    pub structures: Vec<ClauseStructure>,
    /// The clause that is the whole system.
    pub system: usize,
    /// The clause for the part of the system that the network's constraints lack.
    beyond_network: usize,
    /// An atom whose sum is the objective.
    pub objective: Option<usize>,
    /// The cell of each unknown.
    pub cell_of: Vec<usize>,
    pub integer: Vec<bool>,
    /// The range of each quantifier's variable.
    pub ranges: Vec<[Bound; 2]>,
}

impl Logic {
    /// Reads the clauses, or returns `None` if the network is all of the system.
    pub(super) fn new<S: Storage>(tables: &Tables<S>, network: &Program) -> Option<Self> {
        let beyond_network = tables.clauses().count().checked_sub(1)?;
        let mut logic = Self {
            clauses: Vec::new(),
            structures: Vec::new(),
            system: beyond_network + network.constraints.len() + 1,
            beyond_network,
            objective: None,
            cell_of: (0..network.variables).collect(),
            integer: network.integer.clone(),
            ranges: Vec::new(),
        };
        for (cell, definition) in (network.first_node..).zip(tables.definitions()) {
            if let Definition::Quantified(range) = definition {
                logic.ranges.push(range);
                logic.integer.push(false);
                logic.cell_of.push(cell);
            }
        }
        tables.clauses().for_each(|clause| logic.push_clause(clause));
        network.constraints.iter().for_each(|&c| logic.push_clause(tables::Clause::Compare(c)));
        let parts = (beyond_network + 1..logic.system).chain([beyond_network]);
        logic.clauses.push(Clause::AtLeast(network.constraints.len() + 1, parts.collect()));
        if let Some(objective) = tables.objective() {
            logic.objective = Some(logic.clauses.len());
            let (cell, relation) = (objective.cell, Relation::LessOrEqual);
            logic.push_clause(tables::Clause::Compare(Constraint { cell, relation }));
        }
        let mut seen_by = vec![usize::MAX; network.all_cells()];
        for clause in 0..logic.clauses.len() {
            let structure = logic.analyse(clause, network, &mut seen_by);
            logic.structures.push(structure);
        }
        Some(logic)
    }

    fn push_clause(&mut self, clause: tables::Clause<'_>) {
        let unknown = |&cell: &u32| self.cell_of.binary_search(&(cell as usize)).ok();
        let over = |cells: &[u32], body| Quantifier {
            own: cells.iter().filter_map(unknown).collect(),
            body,
        };
        self.clauses.push(match clause {
            tables::Clause::Compare(Constraint { cell, relation }) => {
                Clause::Atom(Atom { cell, relation, exact: false })
            }
            tables::Clause::Tie(cell) => {
                Clause::Atom(Atom { cell, relation: Relation::Equal, exact: true })
            }
            tables::Clause::AtLeast(count, parts) => {
                Clause::AtLeast(count, parts.iter().map(|&part| part as usize).collect())
            }
            tables::Clause::ForAll(cells, body) => Clause::ForAll(over(cells, body)),
            tables::Clause::Exists(cells, body) => Clause::Exists(over(cells, body)),
        });
    }

    /// A hash of how this release has written the system. A stored decision means what it did only
    /// under the same layout.
    pub fn layout(&self, network: &Program) -> u64 {
        let (mut sum, mut inputs) = (crate::checksum::Checksum::default(), Vec::new());
        sum.text(env!("CARGO_PKG_VERSION"));
        for cell in network.first_node..network.all_cells() {
            inputs.clear();
            self.push_inputs(network, cell, &mut inputs);
            sum.indices(&inputs);
            if !network.node(cell).is_logic() {
                sum.intervals(&Vec::from_iter(network.node(cell).constants()));
            }
        }
        for clause in &self.clauses {
            let kind: u32 = match clause {
                Clause::Atom(_) => 0,
                Clause::AtLeast(..) => 1,
                Clause::ForAll(_) => 2,
                Clause::Exists(_) => 3,
            };
            sum.bytes(&kind.to_le_bytes());
            match clause {
                Clause::Atom(atom) => {
                    sum.index(atom.cell);
                    sum.bytes(&[atom.relation as u8]);
                }
                Clause::AtLeast(count, parts) => {
                    sum.index(*count);
                    sum.indices(parts);
                }
                Clause::ForAll(quantifier) | Clause::Exists(quantifier) => {
                    sum.indices(&quantifier.own);
                    sum.index(quantifier.body);
                }
            }
        }
        sum.0
    }

    /// The fewest equations that any case has beyond those of the network. It is only a guess.
    pub fn further_equations(&self) -> usize {
        self.structures[self.beyond_network].equations[0]
    }

    /// Returns the atom that a clause is, and panics if it is none.
    #[inline]
    pub fn atom(&self, clause: usize) -> Atom {
        match self.clauses[clause] {
            Clause::Atom(atom) => atom,
            _ => unreachable!("the clause is an atom"),
        }
    }

    /// The clauses that all hold exactly where the system does, with no conjunction among them.
    pub fn conjuncts(&self) -> Vec<usize> {
        let (mut open, mut found) = (vec![self.system], Vec::new());
        while let Some(clause) = open.pop() {
            match &self.clauses[clause] {
                Clause::AtLeast(count, parts) if *count == parts.len() => open.extend(parts),
                _ => found.push(clause),
            }
        }
        found
    }

    /// The cells of two sums of which one must be below zero, if a clause says just that, as `!=` does.
    pub fn sides_of_disequality(&self, clause: usize) -> Option<[usize; 2]> {
        let side = |part: usize| match self.clauses[part] {
            Clause::Atom(Atom { cell, relation: Relation::Less, .. }) => Some(cell),
            _ => None,
        };
        let Clause::AtLeast(1, parts) = &self.clauses[clause] else { return None };
        let [first, second] = **parts else { return None };
        Some([side(first)?, side(second)?])
    }

    /// Whether some constraint reads a variable.
    pub fn mentions(&self, variable: usize) -> bool {
        self.structures[self.system].unknowns.binary_search(&variable).is_ok()
    }

    pub fn reads_a_real(&self, clause: usize) -> bool {
        self.structures[clause].unknowns.iter().any(|&unknown| !self.integer[unknown])
    }

    /// The integer variables that a cell is made of.
    pub fn integers_behind(&self, network: &Program, cell: usize) -> Vec<usize> {
        let mut cells =
            network.ancestors_by(&[cell], &|at, out| self.push_inputs(network, at, out));
        cells.retain(|&cell| cell < network.variables && self.integer[cell]);
        cells
    }

    /// Finds the structure of a clause, given that of every earlier one.
    fn analyse(&self, clause: usize, network: &Program, seen_by: &mut [usize]) -> ClauseStructure {
        let (unknowns, equations) = match &self.clauses[clause] {
            Clause::Atom(_) => return self.analyse_atom(clause, network, seen_by),
            Clause::AtLeast(count, parts) => {
                let structures = parts.iter().map(|&part| &self.structures[part]);
                let unknowns =
                    distinct(structures.clone().flat_map(|part| &part.unknowns).copied());
                let mut fewest = Vec::from_iter(structures.clone().map(|part| part.equations[0]));
                fewest.sort_unstable();
                let most = structures.map(|part| part.equations[1]).fold(0, usize::saturating_add);
                let fewest = fewest.into_iter().take(*count).fold(0, usize::saturating_add);
                (unknowns, [fewest, most])
            }
            Clause::ForAll(Quantifier { own, body }) => {
                let read = self.structures[*body].unknowns.iter().copied();
                (read.filter(|unknown| !own.contains(unknown)).collect(), [0; 2])
            }
            Clause::Exists(Quantifier { own, body }) => {
                let ClauseStructure { unknowns, equations, .. } = &self.structures[*body];
                let used = own.iter().filter(|unknown| unknowns.contains(unknown)).count();
                (unknowns.clone(), equations.map(|count| count.saturating_sub(used)))
            }
        };
        ClauseStructure { parts: Vec::new(), unknowns, repeats: false, equations }
    }

    fn analyse_atom(
        &self,
        clause: usize,
        network: &Program,
        seen_by: &mut [usize],
    ) -> ClauseStructure {
        let atom = self.atom(clause);
        let (mut parts, mut unknowns, mut repeats) = (Vec::new(), Vec::new(), false);
        let mut open = vec![atom.cell];
        while let Some(cell) = open.pop() {
            if !network.varies(cell) {
                continue;
            }
            if std::mem::replace(&mut seen_by[cell], clause) == clause {
                repeats = true;
            } else if let Ok(unknown) = self.cell_of.binary_search(&cell) {
                unknowns.push(unknown);
            } else {
                parts.push(cell);
                self.push_inputs(network, cell, &mut open);
                repeats |=
                    matches!(network.node(cell), Node::Term(term) if term.shape.repeated != 0);
            }
        }
        parts.sort_unstable();
        unknowns.sort_unstable();
        let is_real = |&unknown: &usize| !self.integer[unknown];
        let equations =
            usize::from(atom.relation == Relation::Equal && unknowns.iter().any(is_real));
        ClauseStructure { parts, unknowns, repeats, equations: [equations; 2] }
    }

    /// Lists the cells that it takes to evaluate a cell. Of a choice's conditions the first is enough.
    fn push_inputs(&self, network: &Program, cell: usize, out: &mut Vec<usize>) {
        let cell_of = |source: &Source| match *source {
            Source::Cell(cell) => Some(cell),
            Source::Number(_) => None,
        };
        match network.node(cell) {
            Node::Entry { index, entries } => {
                out.extend(entries.iter().filter_map(cell_of).chain([*index]))
            }
            Node::Choice { conditions, branches } => {
                out.extend(branches.iter().filter_map(cell_of));
                let mut open = vec![conditions[0]];
                while let Some(clause) = open.pop() {
                    match &self.clauses[clause] {
                        Clause::AtLeast(_, parts) => open.extend(parts),
                        _ => out.push(self.atom(clause).cell),
                    }
                }
            }
            node => out.extend(node.inputs()),
        }
    }
}
