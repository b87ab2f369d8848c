//! The kinds of number, and the table of functions, against plain intervals.

mod affine;
mod exact;
mod op;
mod regularity;
mod slopes;

use super::Number;
use crate::samples::{BINARY, Operation, Samples, UNARY};

impl Operation {
    fn any(samples: &mut Samples) -> Self {
        let rng = &mut samples.0;
        match rng.u8(..10) {
            0..4 => rng.choice([Self::Add, Self::Sub, Self::Mul, Self::Div]).unwrap(),
            4 => Self::Power(rng.u32(2..9)),
            5 => Self::Binary(rng.choice(BINARY).unwrap()),
            _ => Self::Unary(rng.choice(UNARY).unwrap()),
        }
    }
}

/// A formula in two inputs. Each step takes the last result and an earlier one.
#[derive(Debug)]
struct Formula(Vec<(Operation, usize)>);

impl Formula {
    fn any(samples: &mut Samples) -> Self {
        let length = samples.0.usize(1..5);
        Self((0..length).map(|at| (Operation::any(samples), samples.0.usize(..at + 2))).collect())
    }

    fn value<N: Number>(&self, inputs: [N; 2]) -> N {
        let mut values = inputs.to_vec();
        for &(step, other) in &self.0 {
            values.push(step.forward(values[values.len() - 1], values[other]));
        }
        values[values.len() - 1]
    }
}
