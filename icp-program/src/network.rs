//! A program with the indexes that contractors and proofs look things up in.

use crate::incidence::Incidence;
use crate::lists::Lists;
use crate::logic::Logic;
use crate::names::Names;
use crate::program::Program;
use crate::sort::distinct;
use crate::tape;
use icp_interval::straight::Listing;
use icp_interval::tables::{Angle, Relation, Storage, Tables};
use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

/// A costlier network gets no tape. Making one cannot be stopped, and this takes a tenth of a second.
const COSTLIEST_TAPE: u64 = 400_000;

/// The constraint network of a [`Program`], which it dereferences to.
pub struct Network {
    program: Program,
    /// The names and the fingerprint are those of the source, and empty for a derived program.
    pub name: String,
    pub fingerprint: u64,
    /// Finds the fingerprint under which older saved reports know the same source, if it differs.
    pub former_fingerprint: Option<Box<dyn Fn() -> Option<u64> + Send + Sync + RefUnwindSafe>>,
    pub variable_names: Names,
    pub parameter_names: Names,
    pub dependencies: Incidence,
    /// For each constraint, the varying nodes that it is made of, as cells in ascending order.
    pub parts: Lists<u32>,
    /// The constraints that are equations, less any that repeats an earlier one.
    pub equations: Vec<usize>,
    pub inequalities: Vec<usize>,
    /// The system's clauses, if it has any. The constraints are then only a part of it: they may rule a
    /// box out, but prove nothing of it.
    pub logic: Option<Arc<Logic>>,
    /// For a system with tolerances, constraints that all its solutions satisfy and that contract better. Each
    /// tolerance is an equation there, with a constant that is as wide.
    pub outer_form: Option<Arc<Network>>,
    is_outer_form: bool,
    /// The variables that are declared as angles, and in which the constraints are periodic.
    pub angles: Vec<Angle>,
    /// The cost of evaluating every node that the constraints need.
    pub cost: u64,
    /// The system as one straight-line program, if it is small and is not derived from another.
    pub listing: Option<Arc<Listing>>,
    tape: OnceLock<Option<Arc<Program>>>,
    /// Only propagation needs the readers and the neighbourhoods, so they too are made on first use.
    links: OnceLock<[Lists<(usize, u64)>; 2]>,
}

impl Deref for Network {
    type Target = Program;

    #[inline(always)]
    fn deref(&self) -> &Program {
        &self.program
    }
}

impl Network {
    /// Makes the network of a system as the compiler hands it over.
    pub fn new<S: Storage>(tables: &Tables<S>) -> Self {
        let network = Self::index(Program::decode(tables), Some(Incidence::decode(tables)));
        Self {
            name: tables.name.to_string(),
            fingerprint: tables.fingerprint,
            variable_names: Names::new(&tables.variables),
            parameter_names: Names::new(&tables.parameters),
            logic: Logic::new(tables, &network).map(Arc::new),
            listing: tables.listing.clone().map(Arc::new),
            outer_form: (tables.outer_form.first())
                .map(|own| Arc::new(Self { is_outer_form: true, ..Self::new(own) })),
            angles: tables.angles().collect(),
            ..network
        }
    }

    /// Makes the network of a program that a [`Builder`](crate::Builder) has derived.
    pub fn of(program: Program) -> Arc<Self> {
        Arc::new(Self::index(program, None))
    }

    fn index(program: Program, dependencies: Option<Incidence>) -> Self {
        let parts = find_parts(&program);
        let (mut equations, mut inequalities) = (Vec::new(), Vec::new());
        let mut stated = vec![false; program.cells];
        for (index, constraint) in program.constraints.iter().enumerate() {
            if constraint.relation != Relation::Equal {
                inequalities.push(index);
            } else if !std::mem::replace(&mut stated[constraint.cell], true) {
                equations.push(index);
            }
        }
        Self {
            name: String::new(),
            fingerprint: 0,
            former_fingerprint: None,
            variable_names: Names::default(),
            parameter_names: Names::default(),
            dependencies: dependencies.unwrap_or_else(|| find_dependencies(&program, &parts)),
            cost: (program.first_node..program.cells)
                .map(|cell| u64::from(program.node(cell).cost()))
                .sum(),
            parts,
            equations,
            inequalities,
            logic: None,
            listing: None,
            outer_form: None,
            is_outer_form: false,
            angles: Vec::new(),
            tape: OnceLock::new(),
            links: OnceLock::new(),
            program,
        }
    }

    /// Whether it is either form of a system with tolerances.
    #[inline]
    pub fn is_tolerant(&self) -> bool {
        self.is_outer_form || self.outer_form.is_some()
    }

    /// Whether a point that satisfies the constraints is a solution. With logic they are only a part of the system,
    /// and an outer form has further points.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.logic.is_none() && !self.is_outer_form
    }

    /// For each cell, the varying nodes that read it, as pairs of a word and a mask in a set of cells.
    #[inline(always)]
    pub fn readers(&self) -> &Lists<(usize, u64)> {
        &self.links.get_or_init(|| link_cells(self))[0]
    }

    /// For each cell, itself and its inputs, as pairs of a word and a mask too.
    #[inline(always)]
    pub fn neighbourhoods(&self) -> &Lists<(usize, u64)> {
        &self.links.get_or_init(|| link_cells(self))[1]
    }

    /// The program as single operations, unless it is too large. It is made on first use.
    pub fn tape(&self) -> Option<&Arc<Program>> {
        let record = || (self.cost <= COSTLIEST_TAPE).then(|| Arc::new(tape::record(self)));
        self.tape.get_or_init(record).as_ref()
    }
}

fn find_dependencies(program: &Program, parts: &Lists<u32>) -> Incidence {
    let mut rows = Lists::default();
    for constraint in 0..program.constraints.len() {
        let parts = parts[constraint].iter();
        let read = parts.flat_map(|&cell| program.node(cell as usize).inputs());
        let variables = distinct(read.filter(|&cell| cell < program.variables));
        rows.push(variables.into_iter().map(|variable| variable as u32));
    }
    Incidence::new(rows, program.variables)
}

fn find_parts(program: &Program) -> Lists<u32> {
    let (mut parts, mut seen_by) = (Lists::default(), vec![usize::MAX; program.cells]);
    let (mut stack, mut found) = (Vec::new(), Vec::new());
    for (index, constraint) in program.constraints.iter().enumerate() {
        stack.push(constraint.cell);
        while let Some(cell) = stack.pop() {
            if cell >= program.first_varying && seen_by[cell] != index {
                seen_by[cell] = index;
                found.push(cell as u32);
                stack.extend(program.node(cell).inputs());
            }
        }
        found.sort_unstable();
        parts.push(found.drain(..));
    }
    parts
}

fn link_cells(program: &Program) -> [Lists<(usize, u64)>; 2] {
    let mut readers = vec![Vec::new(); program.cells];
    let (mut neighbourhoods, mut inputs, mut masks) = (Lists::default(), Vec::new(), Vec::new());
    for cell in 0..program.cells {
        if cell >= program.first_varying {
            inputs.extend(program.node(cell).inputs());
            inputs.sort_unstable();
        }
        for input in inputs.drain(..) {
            include(&mut readers[input], cell);
            include(&mut masks, input);
        }
        include(&mut masks, cell);
        neighbourhoods.push(masks.drain(..));
    }
    [readers.into_iter().collect(), neighbourhoods]
}

/// Adds a cell to a set that holds none after it. The set is a list of words, each with a mask.
fn include(set: &mut Vec<(usize, u64)>, cell: usize) {
    let (word, bit) = (cell / 64, 1 << (cell % 64));
    match set.last_mut() {
        Some((last, mask)) if *last == word => *mask |= bit,
        _ => set.push((word, bit)),
    }
}
