//! Makes a system from a seed. Each constraint compares `f(x)` with the same formula at a point of
//! decimals, so that point is a solution exactly, whatever the arithmetic.

mod expression;
mod grower;
mod logic;

pub use expression::{Decimal, Expression, OPERATIONS};

use grower::{Grower, Grown};
use std::fmt;

/// `smaller == larger`, `smaller <= larger` or `smaller < larger`.
#[allow(missing_docs)]
pub struct Constraint {
    pub smaller: Expression,
    pub relation: &'static str,
    pub larger: Expression,
}

/// A system and its planted solution.
pub struct Blueprint {
    /// What it was made from.
    pub seed: u64,
    /// The planted solution.
    pub point: Vec<Decimal>,
    /// Each variable's bounds, where it has them.
    pub domain: Vec<[Option<Decimal>; 2]>,
    /// The planted value of `p[0]`, if there are parameters. Then `p[1 + i]` is added to the larger
    /// side of constraint `i`, with the planted value 0, so that other solutions can be planted.
    pub parameter: Option<Decimal>,
    /// The equations, and then the inequalities.
    pub constraints: Vec<Constraint>,
    shared: Expression,
}

impl Blueprint {
    /// Any twenty consecutive seeds use every operation.
    pub fn new(seed: u64) -> Self {
        let rng = fastrand::Rng::with_seed(seed);
        let mut grower = Grower { rng, point: Vec::new(), extras: Vec::new() };
        let variables = [1, 2, 2, 3, 1, 2, 3][(seed % 7) as usize];
        let (equations, inequalities) = match seed % 8 {
            0 => (0, 2),
            1 => (variables - 1, usize::from(variables == 1)),
            2 => (variables, 1),
            3 if variables < 3 => (variables + 1, 0),
            _ => (variables, 0),
        };
        grower.point = (0..variables).map(|_| coordinate(&mut grower)).collect();
        let mut domain = Vec::from_iter(grower.point.iter().map(|&x| bounds(&mut grower.rng, x)));
        match seed % 9 {
            4 => domain.fill([None, None]),
            8 => domain.fill([-1, 1].map(|side| Some(Decimal(side, 300)))),
            _ => {}
        }
        let parameter = (!seed.is_multiple_of(3)).then(|| grower.decimal());
        grower.extras.extend(parameter.map(|value| Grown::leaf(Expression::Parameter(0), value)));
        let mut shared = grower.tree(2);
        let definition = shared.expression.clone();
        shared.expression = Expression::Shared(Box::new(definition.clone()));
        grower.extras.push(shared);

        let constraints = (0..equations + inequalities).map(|index| {
            let featured = [0, 1]
                .map(|next| OPERATIONS[(2 * seed as usize + 24 * index + next) % OPERATIONS.len()]);
            let function = function(&mut grower, featured, index % variables);
            let relation =
                if index < equations { "==" } else { ["<=", "<"][grower.rng.usize(..2)] };
            let mut larger =
                function.expression.at(&grower.point, parameter.unwrap_or(Decimal(0, 0)));
            let mut raise = |by| larger = Expression::Apply("+", vec![larger.clone(), by]);
            if relation == "<" || (relation == "<=" && grower.rng.bool()) {
                let size = function.value.abs().max(1e-3).log10() as i32;
                raise(Expression::Number(Decimal(3, size - 1)));
            }
            if parameter.is_some() {
                raise(Expression::Parameter(1 + index));
            }
            Constraint { smaller: function.expression, relation, larger }
        });
        let constraints = constraints.collect();
        Self { seed, point: grower.point, domain, parameter, constraints, shared: definition }
    }

    /// Whether it has an equation for each variable.
    pub fn is_square(&self) -> bool {
        self.constraints.iter().filter(|own| own.relation == "==").count() == self.point.len()
    }

    /// The length of the array `p`.
    pub fn parameters(&self) -> usize {
        self.parameter.map_or(0, |_| 1 + self.constraints.len())
    }
}

fn coordinate(grower: &mut Grower) -> Decimal {
    let Decimal(digits, exponent) = grower.decimal();
    match grower.rng.u8(..12) {
        0 => Decimal(0, exponent),
        1 | 2 => {
            Decimal(digits, exponent + grower.rng.choice([-200, -30, -6, 6, 30, 200]).unwrap())
        }
        _ => Decimal(digits, exponent),
    }
}

/// At times a bound is missing, far away, or the planted value itself.
fn bounds(rng: &mut fastrand::Rng, x: Decimal) -> [Option<Decimal>; 2] {
    let on_edge = rng.i64(-6..6);
    [-1, 1].map(|side| match rng.u8(..12) {
        _ if side == on_edge => Some(x),
        0 => None,
        1 => Some(Decimal(side, x.1 + 11)),
        _ => Some(Decimal(x.0 + side * rng.i64(1..6000), x.1)),
    })
}

/// A formula with the `featured` operations, which mostly depends on the variable `own`.
fn function(grower: &mut Grower, featured: [(&'static str, usize); 2], own: usize) -> Grown {
    loop {
        let depths = [2, grower.rng.u32(..2)];
        let [Some(main), Some(rest)] = [0, 1].map(|at| grower.under(featured[at], depths[at]))
        else {
            continue;
        };
        let own = grower.variable(own);
        let whole = match grower.rng.u8(..8) {
            0 => Grown::apply("+", &[main, rest]),
            1 => Grown::apply("+", &[main, rest]).and_then(|x| Grown::apply("*", &[x, own])),
            2 | 3 => Grown::apply("*", &[main, rest]).and_then(|x| Grown::apply("-", &[x, own])),
            _ => Grown::apply("-", &[main, rest]).and_then(|x| Grown::apply("+", &[x, own])),
        };
        let scale = Decimal(1, grower.rng.choice([-250, -20, 20, 250]).unwrap());
        let scaled = match whole {
            Some(whole) if grower.rng.u8(..8) == 0 => {
                Grown::apply("*", &[Grown::number(scale), whole])
            }
            whole => whole,
        };
        if let Some(function) = scaled {
            return function;
        }
    }
}

/// The system as the macro reads it.
impl fmt::Display for Blueprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let point: Vec<String> = self.point.iter().map(Decimal::to_string).collect();
        writeln!(f, "/// Seed {}, solved by ({}).", self.seed, point.join(", "))?;
        writeln!(f, "pub system Generated {{")?;
        if self.parameter.is_some() {
            writeln!(f, "    param p[{}];", self.parameters())?;
        }
        for (index, [lower, upper]) in self.domain.iter().enumerate() {
            let lower = lower.map_or(String::new(), |bound| bound.to_string());
            let upper = upper.map_or(String::new(), |bound| format!("={bound}"));
            writeln!(f, "    var x{index} in {lower}..{upper};")?;
        }
        writeln!(f, "    let shared = {};", self.shared)?;
        for (index, Constraint { smaller, relation, larger }) in self.constraints.iter().enumerate()
        {
            if index % 2 == 1 && *relation != "==" {
                writeln!(f, "    {larger} {} {smaller};", relation.replace('<', ">"))?;
            } else {
                writeln!(f, "    {smaller} {relation} {larger};")?;
            }
        }
        f.write_str("}")
    }
}
