//! How each entry of the tables is written as integers, beside how it is read back.

use super::{
    Angle, Bound, Clause, Constraint, Definition, Objective, Owned, Relation, Sense, Source,
    Storage, Tables,
};
use crate::{Interval, Shape};

/// A sum is this, its constant, the count of its addends and those pairs. A term is its shape's
/// position plus one, its inputs and its numbers.
const SUM: u32 = 0;

/// The other nodes are one of these and their fields, with a count before an array's entries.
const CHOICE: u32 = u32::MAX;
const ENTRY: u32 = u32::MAX - 1;
const QUANTIFIED: u32 = u32::MAX - 2;

/// A clause is its kind, one integer, and a list with its count before it. The kind of a comparison
/// is its relation's code.
const TIE: u32 = 3;
const AT_LEAST: u32 = 4;
const FOR_ALL: u32 = 5;
const EXISTS: u32 = 6;

/// Each relation's code is its position.
const RELATIONS: [Relation; 3] = [Relation::Equal, Relation::LessOrEqual, Relation::Less];

fn narrow(index: usize) -> u32 {
    index.try_into().expect("the compiler's limits keep every index small")
}

fn relation_code(relation: Relation) -> u32 {
    narrow(RELATIONS.iter().position(|&known| known == relation).expect("every relation is listed"))
}

impl Source {
    /// The integer that stands for it among the entries of an array.
    pub fn encode(self) -> u32 {
        match self {
            Self::Number(number) => 2 * number + 1,
            Self::Cell(cell) => narrow(2 * cell),
        }
    }

    /// The inverse of [`encode`](Self::encode).
    pub fn decode(code: u32) -> Self {
        if code % 2 == 1 { Self::Number(code / 2) } else { Self::Cell(code as usize / 2) }
    }
}

impl Bound {
    fn encode(self) -> u32 {
        match self {
            Self::None => 0,
            Self::Number(number) => 2 * number + 1,
            Self::Cell(cell) => narrow(2 * cell + 2),
        }
    }

    fn decode(code: u32) -> Self {
        match code {
            0 => Self::None,
            _ if code % 2 == 1 => Self::Number(code / 2),
            _ => Self::Cell(code as usize / 2 - 1),
        }
    }
}

fn compress(lists: &[Vec<usize>]) -> [Vec<u32>; 2] {
    let (mut starts, mut entries) = (vec![0], Vec::new());
    for list in lists {
        entries.extend(list.iter().copied().map(narrow));
        starts.push(narrow(entries.len()));
    }
    [starts, entries]
}

impl<F> Default for Tables<Owned, F> {
    fn default() -> Self {
        Self {
            name: String::new(),
            fingerprint: 0,
            variables: Vec::new(),
            parameters: Vec::new(),
            rows: compress(&[]),
            columns: compress(&[]),
            shapes: Vec::new(),
            numbers: Vec::new(),
            reals: String::new(),
            nodes: Vec::new(),
            fixed_nodes: 0,
            constraints: Vec::new(),
            bounds: Vec::new(),
            objective: Vec::new(),
            clauses: Vec::new(),
            listing: None,
            angles: Vec::new(),
            outer_form: Vec::new(),
        }
    }
}

impl<F> Tables<Owned, F> {
    /// Adds a constant and returns its number. [`reals`](Self::reals) says how `real` is spelt.
    pub fn push_number(&mut self, enclosure: Interval, real: &str) -> u32 {
        let number = narrow(self.numbers.len() / 2);
        self.numbers.extend([enclosure.inf().to_bits(), enclosure.sup().to_bits()]);
        if number > 0 {
            self.reals.push(',');
        }
        self.reals.push_str(real);
        number
    }

    /// Adds the next node.
    pub fn push_definition(&mut self, definition: Definition<'_>) {
        match definition {
            Definition::Sum { constant, addends } => {
                self.nodes.extend([SUM, constant, narrow(addends.len())]);
                self.nodes.extend_from_slice(addends.as_flattened());
            }
            Definition::Term { shape, inputs, numbers } => {
                self.nodes.push(narrow(shape + 1));
                self.nodes.extend_from_slice(inputs);
                self.nodes.extend_from_slice(numbers);
            }
            Definition::Choice { conditions, branches } => {
                self.nodes.push(CHOICE);
                self.nodes.extend(conditions.into_iter().chain(branches.map(Source::encode)));
            }
            Definition::Entry { index, entries } => {
                self.nodes.extend([ENTRY, index, narrow(entries.len())]);
                self.nodes.extend_from_slice(entries);
            }
            Definition::Quantified([start, end]) => {
                self.nodes.extend([QUANTIFIED, start.encode(), end.encode()]);
            }
        }
    }

    /// Adds the next clause.
    pub fn push_clause(&mut self, clause: Clause<'_>) {
        let (kind, field, list) = match clause {
            Clause::Compare(Constraint { cell, relation }) => {
                (relation_code(relation), cell, &[][..])
            }
            Clause::Tie(cell) => (TIE, cell, &[][..]),
            Clause::AtLeast(count, parts) => (AT_LEAST, count, parts),
            Clause::ForAll(cells, body) => (FOR_ALL, body, cells),
            Clause::Exists(cells, body) => (EXISTS, body, cells),
        };
        self.clauses.extend([kind, narrow(field), narrow(list.len())]);
        self.clauses.extend_from_slice(list);
    }

    /// Adds the next constraint.
    pub fn push_constraint(&mut self, Constraint { cell, relation }: Constraint) {
        self.constraints.extend([narrow(cell), relation_code(relation)]);
    }

    /// Adds the lower and upper bound of the next variable.
    pub fn push_domain(&mut self, domain: [Bound; 2]) {
        self.bounds.extend(domain.map(Bound::encode));
    }

    /// Gives the system its objective.
    pub fn set_objective(&mut self, Objective { cell, sense }: Objective) {
        self.objective = vec![narrow(cell), u32::from(sense == Sense::Maximize)];
    }

    /// Adds the next angle.
    pub fn push_angle(&mut self, Angle { variable, in_objective }: Angle) {
        self.angles.extend([narrow(variable), in_objective.into()]);
    }

    /// The same tables, with something else for each formula.
    pub fn map_shapes<G>(self, map: &dyn Fn(F) -> G) -> Tables<Owned, G> {
        Tables {
            name: self.name,
            fingerprint: self.fingerprint,
            variables: self.variables,
            parameters: self.parameters,
            rows: self.rows,
            columns: self.columns,
            shapes: self.shapes.into_iter().map(map).collect(),
            numbers: self.numbers,
            reals: self.reals,
            nodes: self.nodes,
            fixed_nodes: self.fixed_nodes,
            constraints: self.constraints,
            bounds: self.bounds,
            objective: self.objective,
            clauses: self.clauses,
            listing: self.listing,
            angles: self.angles,
            outer_form: self.outer_form.into_iter().map(|own| own.map_shapes(map)).collect(),
        }
    }

    /// Sets the rows and the columns, given each constraint's variables in ascending order.
    pub fn set_incidences(&mut self, variables_of: &[Vec<usize>], variables: usize) {
        let mut constraints_on = vec![Vec::new(); variables];
        for (constraint, variables) in variables_of.iter().enumerate() {
            variables.iter().for_each(|&variable| constraints_on[variable].push(constraint));
        }
        self.rows = compress(variables_of);
        self.columns = compress(&constraints_on);
    }
}

impl<S: Storage, F> Tables<S, F> {
    /// The enclosure of a number.
    pub fn number(&self, number: u32) -> Interval {
        let bound = |side: usize| f64::from_bits(self.numbers[2 * number as usize + side]);
        Interval::new(bound(0), bound(1))
    }

    /// For each number, the real that it encloses. That is empty for a float, and otherwise in
    /// postfix with spaces between: fractions, `+`, `*`, `recip`, `sqrt`, `sin` and `cos`. Any other
    /// irrational is `#k:lo:hi`, with a number of its own and the bits of its bounds, all in hexadecimal.
    pub fn reals(&self) -> impl Iterator<Item = &str> {
        self.reals.split(',')
    }

    /// The constraints, in the order of the source.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        self.constraints.as_chunks().0.iter().map(|&[cell, relation]| Constraint {
            cell: cell as usize,
            relation: RELATIONS[relation as usize],
        })
    }

    /// The clauses. The last must hold beside the constraints, and a system with no logic has none.
    pub fn clauses(&self) -> impl Iterator<Item = Clause<'_>> {
        let mut rest = &self.clauses[..];
        std::iter::from_fn(move || {
            let (&[kind, field, count], tail) = rest.split_first_chunk()?;
            let (field, list) = (field as usize, &tail[..count as usize]);
            rest = &tail[list.len()..];
            Some(match kind {
                TIE => Clause::Tie(field),
                AT_LEAST => Clause::AtLeast(field, list),
                FOR_ALL => Clause::ForAll(list, field),
                EXISTS => Clause::Exists(list, field),
                _ => {
                    Clause::Compare(Constraint { cell: field, relation: RELATIONS[kind as usize] })
                }
            })
        })
    }

    /// The lower and upper bound of each variable.
    pub fn domains(&self) -> impl Iterator<Item = [Bound; 2]> {
        self.bounds.as_chunks().0.iter().map(|pair| pair.map(Bound::decode))
    }

    /// What is to be optimised, if anything is.
    pub fn objective(&self) -> Option<Objective> {
        let &[cell, greatest] = self.objective.first_chunk()?;
        let sense = if greatest == 1 { Sense::Maximize } else { Sense::Minimize };
        Some(Objective { cell: cell as usize, sense })
    }

    /// The angles in which the constraints are periodic, in ascending order.
    pub fn angles(&self) -> impl Iterator<Item = Angle> {
        let angle =
            |&[at, flag]: &[u32; 2]| Angle { variable: at as usize, in_objective: flag == 1 };
        self.angles.as_chunks().0.iter().map(angle)
    }

    /// The variables of a constraint, in ascending order.
    pub fn variables_of(&self, constraint: usize) -> &[u32] {
        let [starts, entries] = &self.rows;
        &entries[starts[constraint] as usize..starts[constraint + 1] as usize]
    }
}

impl<S: Storage> Tables<S, &'static Shape> {
    /// The nodes, in the order of their cells.
    pub fn definitions(&self) -> impl Iterator<Item = Definition<'_>> {
        let mut rest = &self.nodes[..];
        std::iter::from_fn(move || {
            let kind = *rest.split_off_first()?;
            let mut take = |count: usize| rest.split_off(..count).expect("nodes are written whole");
            Some(match kind {
                SUM => {
                    let head = take(2);
                    let addends = take(2 * head[1] as usize).as_chunks().0;
                    Definition::Sum { constant: head[0], addends }
                }
                CHOICE => {
                    let fields = take(4);
                    let branches = [fields[2], fields[3]].map(Source::decode);
                    Definition::Choice { conditions: [fields[0], fields[1]], branches }
                }
                ENTRY => {
                    let head = take(2);
                    Definition::Entry { index: head[0], entries: take(head[1] as usize) }
                }
                QUANTIFIED => Definition::Quantified([take(1)[0], take(1)[0]].map(Bound::decode)),
                _ => {
                    let shape = kind as usize - 1;
                    let inputs = take(self.shapes[shape].inputs);
                    Definition::Term { shape, inputs, numbers: take(self.shapes[shape].constants) }
                }
            })
        })
    }
}
