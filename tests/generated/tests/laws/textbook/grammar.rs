//! Grows a random formula of a given type. Each rule gives a text and, apart from it, its meaning.

use super::formula::{By, Formula, Point, with};
use super::number::{Number, Numbers, clear_of_zero, determinant, number, product, smooth};
use crate::real::{Gap, real};
use fastrand::Rng;
use icp_generated::generator::OPERATIONS;

const ALONG: [f64; 2] = [1.0, 0.0];
const ACROSS: [f64; 2] = [0.0, 1.0];

/// The last is the complex derivative. It is taken across the real axis, and the compiler's along it.
pub static BY: [By; 8] = [
    By { text: "x", shape: &[], moves: &[("x", 0, ALONG)] },
    By { text: "p", shape: &[], moves: &[("p", 0, ALONG)] },
    By { text: "[y, x]", shape: &[2], moves: &[("y", 0, ALONG), ("x", 0, ALONG)] },
    By { text: "v[1]", shape: &[], moves: &[("v", 1, ALONG)] },
    By { text: "v", shape: &[3], moves: &[("v", 0, ALONG), ("v", 1, ALONG), ("v", 2, ALONG)] },
    By { text: "im(z)", shape: &[], moves: &[("z", 0, ACROSS)] },
    By { text: "[re(z), im(z)]", shape: &[2], moves: &[("z", 0, ALONG), ("z", 0, ACROSS)] },
    By { text: "z", shape: &[], moves: &[("z", 0, ACROSS)] },
];

pub const HOLOMORPHIC: [&str; 17] = [
    "exp", "ln", "sqrt", "recip", "sqr", "sin", "cos", "tan", "sinh", "cosh", "tanh", "^0", "^2",
    "^3", "^6", "^-1", "^-2",
];

#[derive(Clone, PartialEq)]
pub struct Type {
    pub shape: Vec<usize>,
    pub complex: bool,
}

impl Type {
    pub const REAL: Self = Self { shape: Vec::new(), complex: false };
    pub const COMPLEX: Self = Self { shape: Vec::new(), complex: true };

    pub fn shaped(&self, shape: &[usize]) -> Self {
        Self { shape: shape.to_vec(), ..*self }
    }
}

/// The variables, and then the parameter.
pub fn inputs() -> [(&'static str, Type); 5] {
    let (real, vector) = (|| Type::REAL, Type::REAL.shaped(&[3]));
    [("x", real()), ("y", real()), ("v", vector), ("z", Type::COMPLEX), ("p", real())]
}

pub struct Grammar {
    pub rng: Rng,
    /// The names of the enclosing loops and recurrences.
    locals: Vec<(String, Type)>,
    names: usize,
    /// How many derivatives enclose the formula.
    order: usize,
    /// Whether one of those is by `z`, which then must not be taken apart.
    holomorphic: bool,
}

type Rule = fn(&mut Grammar, &Type, u32) -> Option<Formula>;

impl Grammar {
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            locals: Vec::new(),
            names: 0,
            order: 0,
            holomorphic: false,
        }
    }

    /// A float with few digits, which its text spells exactly.
    pub fn float(&mut self) -> f64 {
        f64::from(2 * self.rng.i32(-200..300) + 1) / 256.0
    }

    pub fn formula(&mut self, kind: &Type, depth: u32) -> Formula {
        const RULES: [Rule; 12] = [
            Grammar::arithmetic,
            Grammar::function,
            Grammar::function,
            Grammar::matrix_product,
            Grammar::matrix_function,
            Grammar::part,
            Grammar::entries,
            Grammar::iteration,
            Grammar::choice,
            Grammar::recurrence,
            Grammar::derivative,
            Grammar::derivative,
        ];
        if depth == 0 {
            return self.leaf(kind);
        }
        loop {
            if let Some(formula) = RULES[self.rng.usize(..RULES.len())](self, kind, depth - 1) {
                return formula;
            }
        }
    }

    fn operand(&mut self, kind: &Type, depth: u32) -> Formula {
        let depth = if self.rng.u8(..3) == 0 { 0 } else { depth };
        self.formula(kind, depth)
    }

    /// Two operands of these shapes. If the result is complex, one of them may be real.
    fn pair(&mut self, kind: &Type, shapes: [&[usize]; 2], depth: u32) -> Vec<Formula> {
        let real = self.rng.usize(..4);
        let kinds = [0, 1]
            .map(|at| Type { shape: shapes[at].to_vec(), complex: kind.complex && at != real });
        kinds.iter().map(|kind| self.operand(kind, depth)).collect()
    }

    fn leaf(&mut self, kind: &Type) -> Formula {
        let inputs = inputs().map(|(name, kind)| (name.to_owned(), kind));
        let names = inputs.iter().chain(&self.locals).chain(&self.locals);
        let fitting = Vec::from_iter(names.filter(|(_, own)| own == kind));
        match (self.rng.choice(fitting), self.rng.u8(..8), kind.shape.split_first()) {
            (Some((name, _)), 0..5, _) => Formula::named(name),
            (.., Some((&length, inner))) => {
                Formula::array((0..length).map(|_| self.leaf(&kind.shaped(inner))).collect())
            }
            _ if kind.complex => {
                // The compiler has shorter rules for a number on an axis.
                let zero = self.rng.usize(..5);
                let part =
                    |at| if at == zero { Formula::literal(0.0) } else { self.leaf(&Type::REAL) };
                let parts = (0..2).map(part).collect();
                Formula::entrywise("($ + $ * I)", parts, |z| {
                    Ok(Number(z[0].0.clone(), z[1].0.clone()))
                })
            }
            (_, 5, _) => Formula::literal(if self.rng.u8(..4) == 0 { 0.0 } else { self.float() }),
            _ => self.pick(Formula::named("v"), 3),
        }
    }

    fn pick(&mut self, array: Formula, length: usize) -> Formula {
        let at = self.rng.usize(..length);
        Formula::of(&format!("$[{at}]"), vec![array], move |a| {
            Ok(a[0].chunks(a[0].len() / length).nth(at).unwrap().to_vec())
        })
    }

    fn arithmetic(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        type Operation = fn(&[&Number]) -> Result<Number, Gap>;
        let shape = &kind.shape[..];
        let (pattern, shapes, operation): (_, [&[usize]; 2], Operation) = match self.rng.u8(..6) {
            0 => ("($ + $)", [shape; 2], |z| Ok(z[0].plus(z[1]))),
            1 => ("($ - $)", [shape; 2], |z| Ok(z[0].minus(z[1]))),
            2 => ("(-$ + $)", [shape; 2], |z| Ok(z[1].minus(z[0]))),
            3 => ("($ * $)", [&[], shape], |z| Ok(z[0].times(z[1]))),
            4 => ("($ * $)", [shape, &[]], |z| Ok(z[0].times(z[1]))),
            _ => ("($ / $)", [shape, &[]], |z| z[0].divided(z[1])),
        };
        Some(Formula::entrywise(pattern, self.pair(kind, shapes, depth), operation))
    }

    /// A function of a number, or of each entry of a vector.
    fn function(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let (name, count) = match kind.complex {
            true if self.rng.u8(..8) == 0 => ("pow", 2),
            true if !self.holomorphic && self.rng.u8(..8) == 0 => ("conj", 1),
            true => (self.rng.choice(HOLOMORPHIC)?, 1),
            false => self.rng.choice(OPERATIONS)?,
        };
        let takes_vectors = count == 1 && name != "sqr" && !name.starts_with('^');
        (kind.shape.len() <= usize::from(takes_vectors)).then_some(())?;
        let first = self.operand(kind, depth);
        Some(match (kind.complex, count) {
            (true, 1) => first.complex(name),
            (true, _) => {
                let exponent = Type { complex: self.rng.bool(), ..Type::REAL };
                let operands = vec![first, self.operand(&exponent, depth)];
                Formula::entrywise("($^$)", operands, |z| z[0].power(z[1]))
            }
            (false, 1) => Formula::real(name, vec![first]),
            // An exponent that is a whole constant gives a negative base a power too.
            (false, _) if name == "pow" => {
                Formula::real(name, vec![first.complex("abs"), self.operand(kind, depth)])
            }
            (false, _) => Formula::real(name, vec![first, self.operand(kind, depth)]),
        })
    }

    fn matrix_product(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let k = self.rng.usize(1..4);
        let (pattern, a, b, inner) = match (&kind.shape[..], self.rng.bool()) {
            ([], true) => ("dot($, $)", vec![k], vec![k], k),
            ([], false) => ("(transpose($) * $)", vec![k], vec![k], k),
            (&[n], true) => ("($ * $)", vec![n, k], vec![k], k),
            (&[n], false) => ("($ * $)", vec![k], vec![k, n], k),
            (&[m, n], true) => ("($ * $)", vec![m, k], vec![k, n], k),
            (&[m, n], false) => ("($ * $.transpose())", vec![m], vec![n], 1),
            _ => return None,
        };
        let operands = self.pair(kind, [&a, &b], depth);
        Some(Formula::of(pattern, operands, move |a| Ok(product(&a[0], &a[1], inner))))
    }

    fn matrix_function(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let (k, heads) = (self.rng.usize(1..4), self.rng.bool());
        let mut operand = |shape: &[usize]| vec![self.operand(&kind.shaped(shape), depth)];
        Some(match kind.shape[..] {
            [] if heads => {
                Formula::of("det($)", operand(&[k, k]), |a| Ok(vec![determinant(&a[0])]))
            }
            [] => Formula::of("trace($)", operand(&[k, k]), move |a| {
                Ok(vec![a[0].iter().step_by(k + 1).fold(number(0.0, 0.0), |sum, z| sum.plus(z))])
            }),
            [3] => Formula::of("cross($, $)", self.pair(kind, [&[3]; 2], depth), |a| {
                let unit = |i| (0..3).map(move |j| number(f64::from(i == j), 0.0)).collect();
                Ok((0..3).map(|i| determinant(&[unit(i), a.concat()].concat())).collect())
            }),
            [m, n] if m == n && heads => {
                Formula::of(&format!("($^{k})"), operand(&[n, n]), move |a| {
                    Ok((1..k).fold(a[0].clone(), |power, _| product(&power, &a[0], n)))
                })
            }
            [m, n] => Formula::of("transpose($)", operand(&[n, m]), move |a| {
                Ok((0..m * n).map(|at| a[0][at % n * m + at / n].clone()).collect())
            }),
            _ => return None,
        })
    }

    /// A real that comes from complex numbers, or the length of a vector.
    fn part(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        (!kind.complex && !self.holomorphic).then_some(())?;
        if kind.shape.is_empty() && self.rng.u8(..3) == 0 {
            let vector = Type { shape: vec![self.rng.usize(1..4)], complex: self.rng.bool() };
            return Some(Formula::of("norm($)", vec![self.operand(&vector, depth)], |a| {
                let squares = a[0].iter().fold(real(0.0), |sum, z| sum + &z.squared_size());
                Ok(vec![Number::of(smooth("sqrt", &[squares])?)])
            }));
        }
        let name = self.rng.choice(["re", "im", "abs", "arg"])?;
        Some(self.operand(&Type::COMPLEX.shaped(&kind.shape), depth).complex(name))
    }

    /// An array that is written out, or an entry of one.
    fn entries(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        Some(match kind.shape.split_first() {
            Some((&length, inner)) if !inner.is_empty() || self.rng.bool() => Formula::array(
                (0..length).map(|_| self.operand(&kind.shaped(inner), depth)).collect(),
            ),
            _ => {
                let array = self.operand(&kind.shaped(&[&[2], &kind.shape[..]].concat()), depth);
                self.pick(array, 2)
            }
        })
    }

    /// Grows something in which a new name can be used.
    fn binding<T>(&mut self, kind: &Type, grow: impl FnOnce(&mut Self) -> T) -> (String, T) {
        self.names += 1;
        self.locals.push((format!("n{}", self.names), kind.clone()));
        let grown = grow(self);
        (self.locals.pop().unwrap().0, grown)
    }

    /// A comprehension, a sum or a product. Matrices are multiplied in the order of their turns.
    fn iteration(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let (name, turns, inner) = match (&kind.shape[..], self.rng.u8(..3)) {
            ([length, inner @ ..], 0) => ("", *length, inner),
            (shape, 1) if shape.len() != 1 && shape.first() == shape.last() => {
                ("product", 2, shape)
            }
            (shape, _) => ("sum", 2, shape),
        };
        let size = inner.first().copied().unwrap_or(1);
        let (index, body) =
            self.binding(&Type::REAL, |this| this.operand(&kind.shaped(inner), depth));
        let text = match name {
            "" => format!("[{} for {index} in 1..={turns}]", body.text),
            _ => format!("{name}({index} in 1..={turns}, {})", body.text),
        };
        Some(Formula::new(text, move |point| {
            let turn = |i| body.at(&with(point, &index, vec![number(i as f64, 0.0)]));
            let all = (1..=turns).map(turn).collect::<Result<Vec<_>, _>>()?;
            Ok(match name {
                "" => all.concat(),
                "sum" => all[0].iter().zip(&all[1]).map(|(a, b)| a.plus(b)).collect(),
                _ => product(&all[0], &all[1], size),
            })
        }))
    }

    /// A comparison, as a formula that is 1 where it holds and 0 elsewhere.
    fn condition(&mut self, depth: u32) -> Formula {
        let sides = self.pair(&Type::REAL, [&[]; 2], depth.min(1));
        let comparison = Formula::entrywise("$ < $", sides, |z| {
            clear_of_zero(&z[0].minus(z[1]).0).map(|()| number(f64::from(z[0].0 < z[1].0), 0.0))
        });
        Formula::new(comparison.text.clone(), move |point| {
            comparison.at(point).or(Err(Gap::Unsure))
        })
    }

    fn choice(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        (!self.holomorphic).then_some(())?;
        let (when, [a, b]) = (self.condition(depth), [(); 2].map(|()| self.operand(kind, depth)));
        let text = format!("(if {} {{ {} }} else {{ {} }})", when.text, a.text, b.text);
        Some(Formula::new(text, move |point| if holds(&when, point)? { &a } else { &b }.at(point)))
    }

    /// A block that takes two steps from a first value. A step may be conditional, and may change
    /// one entry alone.
    fn recurrence(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let first = self.operand(kind, depth);
        let entry = kind.shape.first().filter(|_| self.rng.bool()).map(|&n| self.rng.usize(..n));
        let changed = kind.shape[usize::from(entry.is_some())..].to_vec();
        let operator = self.rng.choice(["=", "+=", "-="])?;
        let (name, (when, steps)) = self.binding(kind, |this| {
            let when = (!this.holomorphic && this.rng.bool()).then(|| this.condition(depth));
            let count = if when.is_some() { this.rng.usize(1..3) } else { 1 };
            (when, Vec::from_iter((0..count).map(|_| this.operand(&kind.shaped(&changed), depth))))
        });
        let index = entry.map_or(String::new(), |at| format!("[{at}]"));
        let assignments =
            steps.iter().map(|step| format!("{{ {name}{index} {operator} {}; }}", step.text));
        let mut body = Vec::from_iter(assignments).join(" else ");
        if let Some(when) = &when {
            body = format!("{{ if {} {body} }}", when.text);
        }
        let text =
            format!("({{ let mut {name} = {}; for {name}k in 0..2 {body} {name} }})", first.text);
        Some(Formula::new(text, move |point| {
            (0..2).try_fold(first.at(point)?, |mut value: Numbers, _| {
                let point = with(point, &name, value.clone());
                let is_first = when.as_ref().map_or(Ok(true), |when| holds(when, &point))?;
                let Some(step) = steps.get(usize::from(!is_first)) else { return Ok(value) };
                let given = step.at(&point)?;
                for (old, new) in value[entry.unwrap_or(0) * given.len()..].iter_mut().zip(&given) {
                    *old = match operator {
                        "+=" => old.plus(new),
                        "-=" => old.minus(new),
                        _ => new.clone(),
                    };
                }
                Ok(value)
            })
        }))
    }

    fn derivative(&mut self, kind: &Type, depth: u32) -> Option<Formula> {
        let by = self.rng.choice(&BY)?;
        let (inner, is_complex) = (kind.shape.strip_suffix(by.shape)?, by.text == "z");
        (depth > 0 && self.order < 2 && (kind.complex || !is_complex)).then_some(())?;
        // A difference would hold a local fixed, where `diff` looks through it.
        let outer = (std::mem::take(&mut self.locals), self.order, self.holomorphic);
        (self.order, self.holomorphic) = (self.order + 1, self.holomorphic || is_complex);
        let formula = self.formula(&kind.shaped(inner), depth);
        (self.locals, self.order, self.holomorphic) = outer;
        Some(formula.derivative(by))
    }
}

fn holds(condition: &Formula, point: &Point) -> Result<bool, Gap> {
    Ok(!condition.at(point)?[0].0.is_zero())
}
