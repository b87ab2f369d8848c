//! Writes a piece of the graph as a straight-line program.

use crate::lower::constant::{Constant, MINUS_ONE, ONE, Signed, ZERO};
use crate::lower::graph::{Graph, Id, Vertex};
use crate::program::Program;
use icp_interval::{Op, Operand, Register};

/// A piece of the graph as a program, with the vertices and constants that it reads.
#[derive(Clone, Default)]
pub(crate) struct Extract {
    /// Its result is in the last register.
    pub(crate) program: Program,
    pub(crate) inputs: Vec<Id>,
    pub(crate) constants: Vec<Signed>,
}

impl Extract {
    /// The tree from `root` down to the vertices that are inputs. The caller keeps it small.
    pub(crate) fn new(graph: &Graph, root: Id, is_input: &dyn Fn(Id) -> bool) -> Self {
        Extractor { is_input, merges_inputs: true, ..Extractor::of(graph) }.run(root)
    }

    /// Like [`new`](Self::new), but a vertex that is used twice is computed once, with one set of constants.
    pub(crate) fn shared(graph: &Graph, root: Id, is_input: &dyn Fn(Id) -> bool) -> Self {
        let done = Some(Vec::new());
        Extractor { is_input, merges_inputs: true, done, ..Extractor::of(graph) }.run(root)
    }

    /// The vertex alone, with an input for each operand even if two are the same.
    #[cfg(feature = "load")]
    pub(crate) fn single(graph: &Graph, root: Id) -> Self {
        Extractor::of(graph).run(root)
    }
}

struct Extractor<'a> {
    graph: &'a Graph,
    is_input: &'a dyn Fn(Id) -> bool,
    /// Whether two uses of a vertex read one input.
    merges_inputs: bool,
    /// The register of each vertex so far, if they are shared.
    done: Option<Vec<(Id, Register)>>,
    extract: Extract,
}

impl<'a> Extractor<'a> {
    fn of(graph: &'a Graph) -> Self {
        let (is_input, extract) = (&|_| true, Extract::default());
        Self { graph, is_input, merges_inputs: false, done: None, extract }
    }

    fn run(mut self, root: Id) -> Extract {
        self.operation(root);
        self.extract
    }

    fn push(&mut self, op: Op) -> Register {
        self.extract.program.push(op)
    }

    fn table(&mut self, value: Signed) -> Operand {
        self.extract.constants.push(value);
        Operand::Table(self.extract.constants.len() - 1)
    }

    fn constant(&mut self, constant: Constant) -> Register {
        let entry = self.table(constant.into());
        self.push(Op::Constant(entry))
    }

    fn operand(&mut self, id: Id) -> Register {
        if !(self.is_input)(id) {
            let known = self.done.iter().flatten().find(|done| done.0 == id).map(|done| done.1);
            return known.unwrap_or_else(|| {
                let register = self.operation(id);
                self.done.iter_mut().for_each(|done| done.push((id, register)));
                register
            });
        }
        let inputs = &mut self.extract.inputs;
        let known = inputs.iter().position(|&input| self.merges_inputs && input == id);
        let slot = known.unwrap_or_else(|| {
            inputs.push(id);
            inputs.len() - 1
        });
        self.push(Op::Input(slot))
    }

    fn operation(&mut self, id: Id) -> Register {
        let op = match &*self.graph[id].vertex {
            Vertex::Variable(_) | Vertex::Parameter(_) => {
                unreachable!("variables and parameters are inputs")
            }
            Vertex::Choice(_) | Vertex::Entry(..) | Vertex::Quantified(_) => {
                unreachable!("a logical vertex has a cell")
            }
            Vertex::Constant(constant) => return self.constant(*constant),
            Vertex::Sum(constant, addends) => return self.sum(*constant, addends),
            Vertex::Product(factors) => {
                // With the inputs first, `x * (y + z)` and `(x + y) * z` have one shape.
                let mut factors = factors.clone();
                factors.sort_by_key(|&factor| !(self.is_input)(factor));
                let first = self.operand(factors[0]);
                return factors[1..].iter().fold(first, |product, &factor| {
                    let factor = self.operand(factor);
                    self.push(Op::Multiply(product, factor))
                });
            }
            Vertex::Quotient(a, b) => Op::Divide(self.operand(*a), self.operand(*b)),
            Vertex::Power(a, exponent) => Op::Power(self.operand(*a), *exponent),
            Vertex::Unary(function, a) => Op::Unary(*function, self.operand(*a)),
            Vertex::Binary(function, a, b) => {
                Op::Binary(*function, self.operand(*a), self.operand(*b))
            }
        };
        self.push(op)
    }

    fn sum(&mut self, constant: Constant, addends: &[(Id, Constant)]) -> Register {
        let mut addends: Vec<_> = addends
            .iter()
            .map(|&(id, c)| (self.graph.constants.size(c), c == ONE || c == MINUS_ONE, id))
            .collect();
        addends.sort_by_key(|&(size, unit, _)| (size.negated, unit));
        // Two sums, so that their chains of additions can overlap in the processor.
        let mut added = (constant != ZERO || addends.is_empty()).then(|| self.constant(constant));
        let mut subtracted = None;
        for (size, unit, id) in addends {
            let mut addend = self.operand(id);
            if !unit {
                let factor = self.table(size);
                addend = self.push(Op::Scale(addend, factor));
            }
            let sum = if size.negated { &mut subtracted } else { &mut added };
            *sum = Some(sum.map_or(addend, |sum| self.push(Op::Add(sum, addend))));
        }
        match (added, subtracted) {
            (Some(added), Some(subtracted)) => self.push(Op::Subtract(added, subtracted)),
            (None, Some(subtracted)) => self.push(Op::Negate(subtracted)),
            (added, None) => added.expect("a sum has a constant or an addend"),
        }
    }
}
