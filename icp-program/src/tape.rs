//! Rewrites a program as single operations, in which equal ones are shared.
//!
//! Its nodes are then operations and constants alone, which is what series, exact algebra and second
//! derivatives interpret. It has the same inputs and constraints, and every constant stays exact.

use crate::builder::Builder;
use crate::node::{Node, Sum, Term};
use crate::program::{Program, UNNAMED};
use icp_interval::tables::{Bound, Constraint};
use icp_interval::{Interval, IntervalExt, Op, Operand};

pub(crate) fn record(source: &Program) -> Program {
    let mut builder = Builder::with_cells(source, source.first_node);
    let mut cells = Vec::from_iter(0..source.first_node);
    for cell in source.first_node..source.cells {
        let numbers = source.numbers_of(cell);
        cells.push(match source.node(cell) {
            Node::Sum(own) => sum(&mut builder, own, numbers, &cells),
            Node::Term(own) => term(&mut builder, own, numbers, &cells),
            node => builder.op(node.ops()[0].map(|input| cells[input])) as usize,
        });
    }
    let constraints = source.constraints.iter().map(|&c| Constraint { cell: cells[c.cell], ..c });
    builder.finish_with_bounds(constraints.collect(), &|bound| match bound {
        Bound::Cell(cell) => Bound::Cell(cells[cell]),
        other => other,
    })
}

/// A balanced tree, so that expanding a long sum does not take quadratic time.
fn sum(builder: &mut Builder<'_>, sum: &Sum, numbers: &[u32], cells: &[usize]) -> usize {
    let mut level = vec![builder.constant(sum.constant, numbers[0]) as usize];
    for (addend, &number) in sum.addends.iter().zip(&numbers[1..]) {
        let mut cell = cells[addend.cell as usize];
        if addend.coefficient() != Interval::ONE {
            let factor = builder.constant(addend.coefficient(), number) as usize;
            cell = builder.op(Op::Multiply(factor, cell)) as usize;
        }
        level.push(cell);
    }
    while level.len() > 1 {
        let add = |pair: &[usize]| match *pair {
            [a, b] => builder.op(Op::Add(a, b)) as usize,
            _ => pair[0],
        };
        level = level.chunks(2).map(add).collect();
    }
    level[0]
}

fn term(builder: &mut Builder<'_>, term: &Term, numbers: &[u32], cells: &[usize]) -> usize {
    let constant = |builder: &mut Builder<'_>, operand| match operand {
        Operand::Table(index) => builder.constant(term.constants[index], numbers[index]),
        Operand::Whole(n) => builder.constant(Interval::point(n.into()), UNNAMED),
    };
    let mut r: Vec<usize> = Vec::new();
    for &op in term.shape.ops {
        r.push(match op {
            Op::Input(slot) => cells[term.inputs()[slot] as usize] as u32,
            Op::Constant(value) => constant(builder, value),
            Op::Scale(a, factor) => {
                let factor = constant(builder, factor) as usize;
                builder.op(Op::Multiply(factor, r[a]))
            }
            Op::TablePower(a, index) => {
                builder.power(r[a] as u32, term.constants[index].hi() as usize)
            }
            _ => builder.op(op.map(|register| r[register])),
        } as usize);
    }
    r[r.len() - 1]
}
