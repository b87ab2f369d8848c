//! A system's tables, decoded once for all its solves.

use super::{Bound, Incidence, Lists, Logic, Names, Node, Relation, Sum, Tables, Tape, Term};
use icp_interval::Interval;
use icp_interval::tables::{Constraint, Definition, Objective, Storage};
use std::sync::{Arc, OnceLock};

/// It is public only so that [`System`](crate::System) can name it.
pub struct Network {
    /// The system's name.
    pub name: String,
    pub fingerprint: u64,
    pub variable_names: Names,
    pub parameter_names: Names,
    pub dependencies: Incidence,
    pub variables: usize,
    /// The cell of `nodes[0]`.
    pub first_node: usize,
    /// The first cell, after the variables, that depends on a variable.
    pub first_varying: usize,
    pub cells: usize,
    pub nodes: Vec<Node>,
    /// For each node, the numbers behind its constants: for a sum, the constant and then each
    /// coefficient in the order of its addends.
    pub numbers: Lists<u32>,
    pub constraints: Vec<Constraint>,
    /// For each constraint, the varying nodes that it is made of, as cells in ascending order.
    pub parts: Lists<u32>,
    /// For each cell, the varying nodes that read it, as pairs of a word and a mask in a set of
    /// cells.
    pub readers: Lists<(usize, u64)>,
    /// For each cell, itself and its inputs, in the same form.
    pub neighbourhoods: Lists<(usize, u64)>,
    pub bounds: Vec<[Bound; 2]>,
    pub integer: Vec<bool>,
    /// The constraints that are equations, less any that repeats an earlier one.
    pub equations: Vec<usize>,
    pub inequalities: Vec<usize>,
    /// With the nodes that only it needs, whose cells follow the others. A solve never sees them.
    pub objective: Option<(Objective, Vec<Node>)>,
    /// If there is any, the constraints here are only a part of the system. They may rule a box out
    /// but prove nothing of it, and the objective may lack its nodes.
    pub logic: Option<Arc<Logic>>,
    /// The cost of evaluating every node.
    pub cost: u64,
    enclosures: Vec<Interval>,
    reals: String,
    tape: OnceLock<Option<Arc<Tape>>>,
}

/// A sum or a term, whose numbers it adds to the lists.
pub(super) fn decode_node<S: Storage>(
    tables: &Tables<S>,
    definition: Definition<'_>,
    numbers: &mut Lists<u32>,
) -> Option<Node> {
    Some(match definition {
        Definition::Term { shape, inputs, numbers: own } => {
            numbers.push(own.iter().copied());
            let constants = own.iter().map(|&number| tables.number(number)).collect();
            Node::Term(Term::new(tables.shapes[shape], inputs, constants))
        }
        Definition::Sum { constant, addends } => {
            let mut addends = addends.to_vec();
            addends.sort_by_key(|&[_, number]| tables.number(number).sup() < 0.0);
            numbers.push([constant].into_iter().chain(addends.iter().map(|addend| addend[1])));
            let addends = addends.iter().map(|&[cell, number]| (cell, tables.number(number)));
            Node::Sum(Sum::new(tables.number(constant), addends))
        }
        Definition::Choice { .. } | Definition::Entry { .. } | Definition::Quantified(_) => {
            return None;
        }
    })
}

impl Network {
    pub fn new<S: Storage>(tables: &Tables<S>) -> Self {
        let (variable_names, parameter_names) =
            (Names::new(&tables.variables), Names::new(&tables.parameters));
        let variables = variable_names.count();
        let first_node = variables + parameter_names.count();
        let mut numbers = Lists::default();
        let decode = |definition| decode_node(tables, definition, &mut numbers);
        let mut nodes = Vec::from_iter(tables.definitions().map_while(decode));
        let needed = tables.constraints().map(|constraint| constraint.cell + 1 - first_node);
        let further = nodes.split_off(needed.fold(tables.fixed_nodes, usize::max));
        let objective = tables.objective().map(|objective| (objective, further));
        let declared = tables.variables.iter();
        let mut network = Self {
            name: tables.name.to_string(),
            fingerprint: tables.fingerprint,
            variable_names,
            parameter_names,
            enclosures: (0..tables.numbers.len() as u32 / 2)
                .map(|number| tables.number(number))
                .collect(),
            reals: tables.reals.to_string(),
            dependencies: Incidence::new(tables),
            variables,
            first_node,
            first_varying: first_node + tables.fixed_nodes,
            cells: first_node + nodes.len(),
            cost: nodes.iter().map(|node| u64::from(node.cost())).sum(),
            nodes,
            numbers,
            constraints: tables.constraints().collect(),
            parts: Lists::default(),
            readers: Lists::default(),
            neighbourhoods: Lists::default(),
            bounds: tables.domains().collect(),
            integer: declared.flat_map(|v| std::iter::repeat_n(v.integer, v.len())).collect(),
            equations: Vec::new(),
            inequalities: Vec::new(),
            objective,
            logic: None,
            tape: OnceLock::new(),
        };
        network.classify_constraints();
        network.parts = network.find_parts();
        network.link_cells();
        network.logic = Logic::new(tables, &network).map(Arc::new);
        network
    }

    /// For tables that the runtime has written, which lack their incidences.
    pub fn of_case<S: Storage>(tables: &Tables<S>) -> Self {
        let mut network = Self::new(tables);
        network.dependencies = network.find_dependencies();
        network
    }

    /// The same variables and fixed cells, under other constraints.
    pub fn with_varying(&self, varying: Vec<Node>, constraints: Vec<Constraint>) -> Self {
        let mut nodes = self.nodes[..self.first_varying - self.first_node].to_vec();
        nodes.extend(varying);
        self.derived(self.integer.clone(), nodes, constraints)
    }

    /// A network with the same parameters and as many fixed nodes, and with a variable for each
    /// entry of `integer`. It has no names, domains or tape.
    pub fn derived(
        &self,
        integer: Vec<bool>,
        nodes: Vec<Node>,
        constraints: Vec<Constraint>,
    ) -> Self {
        let variables = integer.len();
        let first_node = variables + self.first_node - self.variables;
        let mut network = Self {
            variables,
            first_node,
            first_varying: variables + self.first_varying - self.variables,
            name: String::new(),
            variable_names: Names::default(),
            parameter_names: Names::default(),
            dependencies: Incidence::of_rows(&Lists::default(), 0),
            cells: first_node + nodes.len(),
            cost: nodes.iter().map(|node| u64::from(node.cost())).sum(),
            nodes,
            numbers: Lists::default(),
            constraints,
            parts: Lists::default(),
            readers: Lists::default(),
            neighbourhoods: Lists::default(),
            bounds: vec![[Bound::None; 2]; variables],
            integer,
            objective: None,
            logic: None,
            equations: Vec::new(),
            inequalities: Vec::new(),
            enclosures: Vec::new(),
            reals: String::new(),
            tape: OnceLock::from(None),
            fingerprint: self.fingerprint,
        };
        network.parts = network.find_parts();
        network.link_cells();
        network.dependencies = network.find_dependencies();
        network
    }

    fn find_dependencies(&self) -> Incidence {
        let mut rows = Lists::default();
        for constraint in 0..self.constraints.len() {
            let parts = self.parts[constraint].iter();
            let read = parts.flat_map(|&cell| self.node(cell as usize).inputs());
            let mut variables = Vec::from_iter(read.filter(|&cell| cell < self.variables));
            variables.sort_unstable();
            variables.dedup();
            rows.push(variables.into_iter().map(|variable| variable as u32));
        }
        Incidence::of_rows(&rows, self.variables)
    }

    /// Lets a derived network have a tape. Its numbers spell no real, so exact algebra must not use it.
    pub fn with_tape(mut self) -> Self {
        for node in &self.nodes {
            let first = self.enclosures.len() as u32;
            self.enclosures.extend(node.constants());
            self.numbers.push(first..self.enclosures.len() as u32);
        }
        Self { tape: OnceLock::new(), ..self }
    }

    #[inline(always)]
    pub fn node(&self, cell: usize) -> &Node {
        &self.nodes[cell - self.first_node]
    }

    /// The node of a cell that is known to be a term.
    #[inline(always)]
    pub fn term(&self, cell: usize) -> &Term {
        match self.node(cell) {
            Node::Term(term) => term,
            Node::Sum(_) => unreachable!("the cell is a term"),
        }
    }

    /// The enclosure of a number.
    pub fn number(&self, number: u32) -> Interval {
        self.enclosures[number as usize]
    }

    /// For each number, the real that it encloses, as `Tables::reals` spells it.
    pub fn reals(&self) -> impl Iterator<Item = &str> {
        self.reals.split(',')
    }

    /// The network as single operations, unless it is too large. It is made on first use.
    pub fn tape(&self) -> Option<&Arc<Tape>> {
        self.tape.get_or_init(|| Tape::record(self).map(Arc::new)).as_ref()
    }

    /// Whether a cell is a variable or depends on one.
    #[inline(always)]
    pub fn varies(&self, cell: usize) -> bool {
        cell < self.variables || cell >= self.first_varying
    }

    pub fn classify_constraints(&mut self) {
        let mut stated = vec![false; self.cells];
        for (index, constraint) in self.constraints.iter().enumerate() {
            if constraint.relation != Relation::Equal {
                self.inequalities.push(index);
            } else if !std::mem::replace(&mut stated[constraint.cell], true) {
                self.equations.push(index);
            }
        }
    }

    fn find_parts(&self) -> Lists<u32> {
        let (mut parts, mut seen_by) = (Lists::default(), vec![usize::MAX; self.cells]);
        let (mut stack, mut found) = (Vec::new(), Vec::new());
        for (index, constraint) in self.constraints.iter().enumerate() {
            stack.push(constraint.cell);
            while let Some(cell) = stack.pop() {
                if cell >= self.first_varying && seen_by[cell] != index {
                    seen_by[cell] = index;
                    found.push(cell as u32);
                    stack.extend(self.node(cell).inputs());
                }
            }
            found.sort_unstable();
            parts.push(found.drain(..));
        }
        parts
    }

    fn link_cells(&mut self) {
        let mut readers = vec![Vec::new(); self.cells];
        for cell in 0..self.cells {
            let mut neighbours = vec![cell];
            if cell >= self.first_varying {
                neighbours
                    .extend(self.node(cell).inputs().inspect(|&input| readers[input].push(cell)));
            }
            self.neighbourhoods.push(masks(neighbours));
        }
        readers.into_iter().for_each(|cells| self.readers.push(masks(cells)));
    }
}

/// A set of cells as pairs of a word and a mask.
fn masks(mut cells: Vec<usize>) -> Vec<(usize, u64)> {
    cells.sort_unstable();
    let words = cells.chunk_by(|a, b| a / 64 == b / 64);
    words
        .map(|word| (word[0] / 64, word.iter().fold(0, |mask, cell| mask | 1 << (cell % 64))))
        .collect()
}
