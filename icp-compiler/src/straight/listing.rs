//! A whole small system, with its Jacobian, as one [`Listing`].

use super::builder::Builder;
use crate::lower::Lowered;
use crate::lower::graph::Id;
use crate::program::{dependent, needed};
use crate::tuning;
use icp_interval::straight::{Listing, SMALL_ROWS, SMALL_VARIABLES};
use icp_interval::tables::{Relation, Type};
use icp_interval::{Op, Register};

/// The listing of a system, if it is small, square, real and free of logic.
pub(crate) fn list(lowered: &Lowered<'_>) -> Option<Listing> {
    let (graph, variables) = (&lowered.graph, lowered.bounds.len());
    let is_plain = lowered.clauses.is_empty()
        && lowered.variables.iter().all(|declared| declared.head.kind != Type::Integer)
        && (1..=SMALL_VARIABLES).contains(&variables)
        && lowered.parameter_count <= tuning::LISTING_OPERATIONS;
    let roots = is_plain.then(|| rows(lowered))??;

    let mut is_read = vec![false; graph.entries.len()];
    roots.iter().for_each(|root| is_read[root.0] = true);
    let mut operands = 0;
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        if is_read[at] {
            operands += entry.operands.len();
            entry.operands.iter().for_each(|operand| is_read[operand.0] = true);
        }
    }
    if operands > tuning::LISTING_OPERANDS {
        return None;
    }

    let mut builder = Builder::new(variables);
    let inputs = (0..variables + lowered.parameter_count).map(|slot| builder.push(Op::Input(slot)));
    let inputs = Vec::from_iter(inputs);
    let mut registers = vec![0; graph.entries.len()];
    for at in (0..graph.entries.len()).filter(|&at| is_read[at]) {
        registers[at] = builder.vertex(graph, Id(at), |operand| registers[operand.0]);
    }
    let rows = Vec::from_iter(roots.iter().map(|root| registers[root.0]));
    // A solution is a point where all of these are defined, even one that a row multiplies by zero.
    let partial = (0..builder.ops.len()).filter(|&register| !builder.ops[register].is_smooth());
    let for_rows = needed(&builder.ops, partial.chain(rows.iter().copied()), |_| false);
    let columns = Vec::from_iter((0..variables).map(|at| builder.differentiate(&for_rows, at)));
    let slopes = rows.iter().flat_map(|&row| columns.iter().map(move |column| column[row]));
    let listing = lay_out(&builder, inputs.split_at(variables), &for_rows, &rows, slopes.collect());
    Some(listing)
        .filter(|listing| listing.prelude.len() + listing.body.len() <= tuning::LISTING_OPERATIONS)
}

/// The different equations and then the inequalities, if there is an equation for each variable.
fn rows(lowered: &Lowered<'_>) -> Option<Vec<Id>> {
    let (mut equations, mut inequalities) = (Vec::new(), Vec::new());
    for &(id, relation) in lowered.constraints.iter().take(SMALL_ROWS + 1) {
        let rows = if relation == Relation::Equal { &mut equations } else { &mut inequalities };
        rows.extend((!rows.contains(&id)).then_some(id));
    }
    (lowered.constraints.len() <= SMALL_ROWS && equations.len() == lowered.bounds.len())
        .then(|| [equations, inequalities].concat())
}

/// One program that is being copied out of the builder's.
struct Section {
    ops: Vec<Op>,
    /// For each register of the builder, its place here if it has one.
    places: Vec<Option<Register>>,
}

impl Section {
    fn with_inputs(builder: &Builder, inputs: impl Iterator<Item = Register>) -> Self {
        let mut section = Self { ops: Vec::new(), places: vec![None; builder.ops.len()] };
        for (slot, register) in inputs.enumerate() {
            section.ops.push(Op::Input(slot));
            section.places[register] = Some(slot);
        }
        section
    }

    fn place(&self, register: Register) -> Register {
        self.places[register].expect("an operand is copied before its readers")
    }

    fn copy(&mut self, builder: &Builder, is_wanted: impl Fn(Register) -> bool) {
        for (register, op) in builder.ops.iter().enumerate() {
            if is_wanted(register) && self.places[register].is_none() {
                self.ops.push(op.map(|operand| self.place(operand)));
                self.places[register] = Some(self.ops.len() - 1);
            }
        }
    }
}

/// Parts what is needed into the prelude and the body. Each has its own copy of a constant.
fn lay_out(
    builder: &Builder,
    (variables, parameters): (&[Register], &[Register]),
    for_rows: &[bool],
    rows: &[Register],
    slopes: Vec<Register>,
) -> Listing {
    let Builder { ops, varies, .. } = builder;
    let is_for_rows = |register: Register| for_rows.get(register) == Some(&true);
    let is_constant = |register: Register| matches!(ops[register], Op::Constant(_));
    let all =
        needed(ops, (0..ops.len()).filter(|&at| is_for_rows(at)).chain(slopes.clone()), |_| false);
    let varying = (0..ops.len()).filter(|&register| all[register] && varies[register]);
    let mut in_body = vec![false; ops.len()];
    varying.for_each(|at| ops[at].operands().chain([at]).for_each(|at| in_body[at] = true));
    rows.iter().chain(&slopes).for_each(|&result| in_body[result] = true);
    let fixed = (0..ops.len()).filter(|&at| in_body[at] && !varies[at] && !is_constant(at));
    let fixed = Vec::from_iter(fixed);

    let mut prelude = Section::with_inputs(builder, parameters.iter().copied());
    let computed = (0..ops.len()).filter(|&at| all[at] && !varies[at] && !is_constant(at));
    let in_prelude = needed(ops, computed, |_| false);
    prelude.copy(builder, |register| in_prelude[register]);

    let mut body = Section::with_inputs(builder, variables.iter().chain(&fixed).copied());
    body.copy(builder, |register| in_body[register] && is_for_rows(register));
    let first_derivative = body.ops.len();
    body.copy(builder, |register| in_body[register]);
    let rows = Vec::from_iter(rows.iter().map(|&register| body.place(register)));
    Listing {
        variables: variables.len(),
        shared: shared(&body.ops[..first_derivative], &rows, variables.len()).into(),
        fixed: fixed.iter().map(|&register| prelude.place(register)).collect(),
        prelude: prelude.ops.into(),
        first_derivative,
        rows: rows.into(),
        slopes: slopes.iter().map(|&register| body.place(register)).collect(),
        body: body.ops.into(),
        constants: builder.constants.clone().into(),
    }
}

/// The outermost functions that several equations read, as many as there are columns to spare. A power of a
/// variable is left out, since its error is too small to pay for a column.
fn shared(ops: &[Op], rows: &[Register], variables: usize) -> Vec<Register> {
    let varies = dependent(ops, |slot| slot < variables);
    let (mut readers, mut shared) = (vec![0_u16; ops.len()], Vec::new());
    rows[..variables].iter().enumerate().for_each(|(row, &register)| readers[register] |= 1 << row);
    for (register, op) in ops.iter().enumerate().rev() {
        let is_function = match *op {
            Op::Multiply(a, b) => varies[a] && varies[b],
            Op::Power(base, _) => base >= variables,
            _ => matches!(op, Op::Divide(..) | Op::Unary(..) | Op::Binary(..)),
        };
        if is_function
            && readers[register].count_ones() > 1
            && variables + shared.len() < SMALL_VARIABLES
        {
            shared.insert(0, register);
        } else {
            op.operands().for_each(|operand| readers[operand] |= readers[register]);
        }
    }
    shared
}
