//! Builds a network beside a given one, with the same variables and fixed cells.

use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, Piece};
use icp_program::{Network, Node, Sum, Term};
use std::collections::BTreeMap;

/// A constant plus multiples of cells.
#[derive(Clone)]
pub(super) struct Linear {
    pub(super) constant: Interval,
    pub(super) addends: Vec<(u32, Interval)>,
}

/// Whether a sum can have this coefficient.
pub fn is_coefficient(value: Interval) -> bool {
    value.mig() > 1e-300 && value.mag() < 1e300
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Piece(Piece, [u32; 2]),
    /// The bits of the constant, and the cells with those of their coefficients.
    Sum(u64, Vec<(u32, u64)>),
}

pub(super) struct Builder {
    first: usize,
    nodes: Vec<Node>,
    known: BTreeMap<Key, u32>,
}

impl Builder {
    pub(super) fn beside(network: &Network) -> Self {
        Self { first: network.first_varying, nodes: Vec::new(), known: BTreeMap::new() }
    }

    pub(super) fn push(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        (self.first + self.nodes.len() - 1) as u32
    }

    fn shared(&mut self, key: Key, node: impl FnOnce() -> Node) -> u32 {
        if let Some(&cell) = self.known.get(&key) {
            return cell;
        }
        let cell = self.push(node());
        self.known.insert(key, cell);
        cell
    }

    pub(super) fn product(&mut self, a: u32, b: u32) -> u32 {
        if a == b {
            return self.power(a, 2);
        }
        let (piece, inputs) = (Piece::Product, [a.min(b), a.max(b)]);
        let node = || Node::Term(Term::new(piece.shape(), &inputs, [].into()));
        self.shared(Key::Piece(piece, inputs), node)
    }

    pub(super) fn power(&mut self, base: u32, exponent: usize) -> u32 {
        let (piece, constants) = match exponent {
            1 => return base,
            2 => (Piece::Square, vec![]),
            3 => (Piece::Cube, vec![]),
            _ => (Piece::Power, vec![Interval::point(exponent as f64)]),
        };
        let node = || Node::Term(Term::new(piece.shape(), &[base], constants.into()));
        self.shared(Key::Piece(piece, [base, exponent as u32]), node)
    }

    /// A cell that is the sum's alone.
    pub(super) fn own_sum(&mut self, linear: Linear) -> u32 {
        self.push(sum_node(linear))
    }

    /// Two sums share a cell only if their numbers are floats. Equal enclosures may hold different
    /// reals.
    pub(super) fn sum(&mut self, mut linear: Linear) -> u32 {
        if !linear.constant.is_point() || linear.addends.iter().any(|(_, c)| !c.is_point()) {
            return self.own_sum(linear);
        }
        linear.addends.sort_by_key(|&(cell, _)| cell);
        let addends = linear.addends.iter().map(|&(cell, c)| (cell, c.hi().to_bits()));
        self.shared(Key::Sum(linear.constant.hi().to_bits(), addends.collect()), || {
            sum_node(linear)
        })
    }

    /// The network of the nodes that the constraints read.
    pub(super) fn finish(self, beside: &Network, mut constraints: Vec<Constraint>) -> Network {
        let mut wanted = vec![false; self.first + self.nodes.len()];
        constraints.iter().for_each(|constraint| wanted[constraint.cell] = true);
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if wanted[self.first + at] {
                node.inputs().for_each(|input| wanted[input] = true);
            }
        }
        let (mut cells, mut nodes) = (Vec::from_iter(0..self.first as u32), Vec::new());
        for (node, &wanted) in self.nodes.into_iter().zip(&wanted[self.first..]) {
            cells.push((self.first + nodes.len()) as u32);
            nodes.extend(wanted.then(|| node.reading(&cells)));
        }
        constraints.iter_mut().for_each(|c| c.cell = cells[c.cell] as usize);
        beside.with_varying(nodes, constraints)
    }
}

fn sum_node(Linear { constant, mut addends }: Linear) -> Node {
    addends.sort_by_key(|&(_, coefficient)| coefficient.hi() < 0.0);
    Node::Sum(Sum::new(constant, addends.into_iter()))
}
