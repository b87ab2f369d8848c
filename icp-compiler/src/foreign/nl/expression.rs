//! Expressions as text, with what is known of their values.

use super::lines::Number;
use crate::check::builtins;
use crate::foreign::output::Level;
use crate::syntax::ast::Builtin;
use icp_interval::{Binary, Interval, Unary};

/// What kind of values an expression takes. Each kind is a part of the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Values {
    Real,
    /// It changes only by steps, as a function of integer variables does.
    Discrete,
    /// Integers, wherever it is defined.
    Rounded,
    /// Integers, and it is defined everywhere.
    Whole,
}

/// The most that is known of an expression. A condition counts as 1 for true and 0 for false.
#[derive(Clone, Copy)]
pub struct Facts {
    /// Holds its values, for all values of the variables within their bounds.
    pub range: Interval,
    pub values: Values,
    pub is_constant: bool,
}

impl Facts {
    /// The facts of a result in `range`, where the operation takes integers to an integer.
    fn ring(self, other: Self, range: Interval) -> Self {
        let is_constant = self.is_constant && other.is_constant;
        Self { range, values: self.values.min(other.values), is_constant }
    }

    /// The facts of a result in `range`, for any operation.
    fn real(self, other: Self, range: Interval) -> Self {
        let facts = self.ring(other, range);
        Self { values: facts.values.min(Values::Discrete), ..facts }
    }
}

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    level: Level,
    /// No more brackets, signs and powers than this are inside one another.
    pub nesting: usize,
    pub facts: Facts,
}

impl Expression {
    pub fn name(text: String, facts: Facts) -> Self {
        Self { text, level: Level::Atom, nesting: 0, facts }
    }

    pub fn number(number: Number<'_>) -> Self {
        let values = if number.integer().is_some() { Values::Whole } else { Values::Discrete };
        let facts = Facts { range: number.enclosure(), values, is_constant: true };
        let level = if number.is_negative() { Level::Product } else { Level::Atom };
        Self { text: number.to_string(), level, nesting: 0, facts }
    }

    pub fn whole(value: i32) -> Self {
        let digits = &value.unsigned_abs().to_string();
        Self::number(Number { digits, nearest: value.into() })
    }

    pub fn pi() -> Self {
        let facts = Facts { range: Interval::PI, values: Values::Discrete, is_constant: true };
        Self::name("PI".into(), facts)
    }

    fn at_least(self, level: Level) -> Self {
        if self.level >= level {
            return self;
        }
        let text = format!("({})", self.text);
        Self { text, level: Level::Atom, nesting: self.nesting + 1, ..self }
    }

    /// Appends in place, so that a long chain takes linear time.
    fn join(mut self, sign: &str, right: &Self, level: Level, facts: Facts) -> Self {
        self.text.extend([sign, &right.text]);
        Self { level, nesting: self.nesting.max(right.nesting), facts, ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        let facts = self.facts.ring(other.facts, self.facts.range + other.facts.range);
        let mut other = other.at_least(Level::Product);
        // A sign in front of a product negates all of it.
        let sign = if other.text.starts_with('-') { " - " } else { " + " };
        other.text.drain(..usize::from(sign == " - "));
        self.join(sign, &other, Level::Sum, facts)
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    pub fn negated(self) -> Self {
        let mut this = self.at_least(Level::Product);
        if this.text.starts_with('-') {
            this.text.remove(0);
        } else {
            this.text.insert(0, '-');
        }
        let facts = Facts { range: -this.facts.range, ..this.facts };
        Self { level: Level::Product, nesting: this.nesting + 1, facts, ..this }
    }

    pub fn times(self, other: Self) -> Self {
        let facts = self.facts.ring(other.facts, self.facts.range * other.facts.range);
        match self.text.as_str() {
            "1" => other,
            "-1" => other.negated(),
            _ => self.factor(" * ", other, facts),
        }
    }

    pub fn over(self, other: Self) -> Self {
        let facts = self.facts.real(other.facts, self.facts.range / other.facts.range);
        self.factor(" / ", other, facts)
    }

    fn factor(self, sign: &str, other: Self, facts: Facts) -> Self {
        let other = other.at_least(Level::Power);
        self.at_least(Level::Product).join(sign, &other, Level::Product, facts)
    }

    /// The operator `^` of our language.
    pub fn raised(self, exponent: Self) -> Self {
        let base = self.facts.range;
        let facts = match exponent.as_integer() {
            Some(n @ 0..) => self.facts.ring(exponent.facts, base.powi(n)),
            Some(n) => self.facts.real(exponent.facts, base.powi(n)),
            // The constant may yet fold to an integer.
            None if exponent.facts.is_constant && base.inf() <= 0.0 => {
                let least = if base.inf() < 0.0 { f64::NEG_INFINITY } else { 0.0 };
                self.facts.real(exponent.facts, Interval::new(least, f64::INFINITY))
            }
            None => self.facts.real(exponent.facts, Binary::Pow.image(base, exponent.facts.range)),
        };
        let exponent = exponent.at_least(Level::Atom);
        let power = self.at_least(Level::Atom).join("^", &exponent, Level::Power, facts);
        Self { nesting: power.nesting + 1, ..power }
    }

    /// Its value, if that is one integer wherever the variables are within their bounds.
    pub fn as_integer(&self) -> Option<i32> {
        let value = self.facts.range.inf() as i32;
        (self.facts.values == Values::Whole && self.facts.range == Interval::point(value.into()))
            .then_some(value)
    }

    /// A function of our language, of one argument or two.
    pub fn call(name: &str, arguments: &[Self]) -> Self {
        let [a, b] = [0, arguments.len() - 1].map(|at| arguments[at].facts);
        let facts = match builtins::function(name) {
            Some(Builtin::Unary(Unary::Abs)) => a.ring(b, a.range.abs()),
            Some(Builtin::Unary(function)) if function.is_step() => Facts {
                values: a.values.max(Values::Rounded),
                ..a.real(b, function.image(a.range))
            },
            Some(Builtin::Unary(function)) => a.real(b, function.image(a.range)),
            Some(Builtin::Binary(function @ (Binary::Min | Binary::Max))) => {
                a.ring(b, function.image(a.range, b.range))
            }
            Some(Builtin::Binary(function)) => a.real(b, function.image(a.range, b.range)),
            _ => unreachable!("each function of a file is one of ours"),
        };
        let list = Vec::from_iter(arguments.iter().map(|argument| &*argument.text)).join(", ");
        let nesting = arguments.iter().map(|argument| argument.nesting + 1).fold(0, Ord::max);
        Self { nesting, ..Self::name(format!("{name}({list})"), facts) }
    }

    /// The condition that `sign` makes of two operands, which need no brackets.
    pub fn compare(self, sign: &str, other: Self) -> Self {
        let facts = self.facts.real(other.facts, Interval::new(0.0, 1.0));
        let facts = Facts { values: Values::Whole, ..facts };
        self.join(&format!(" {sign} "), &other, Level::Condition, facts)
    }

    /// A condition counts as 1 or 0.
    pub fn into_number(self) -> Self {
        if self.level == Level::Condition {
            self.choose(Self::whole(1), Self::whole(0))
        } else {
            self
        }
    }

    /// A number is true unless it is 0.
    fn into_condition(self) -> Self {
        if self.level == Level::Condition { self } else { self.compare("!=", Self::whole(0)) }
    }

    pub fn connect(self, sign: &str, other: Self) -> Self {
        let [a, b] = [self, other].map(|part| part.into_condition().at_least(Level::Atom));
        a.compare(sign, b)
    }

    pub fn denied(self) -> Self {
        let mut this = self.into_condition().at_least(Level::Atom);
        this.text.insert(0, '!');
        Self { level: Level::Condition, nesting: this.nesting + 1, ..this }
    }

    /// The first number where this holds, and the second elsewhere.
    pub fn choose(self, first: Self, second: Self) -> Self {
        let condition = self.into_condition();
        let range = first.facts.range.hull(second.facts.range);
        let facts = first.facts.ring(second.facts, range).ring(condition.facts, range);
        let text =
            format!("(if {} {{ {} }} else {{ {} }})", condition.text, first.text, second.text);
        let nesting = condition.nesting.max(first.nesting).max(second.nesting) + 3;
        Self { nesting, ..Self::name(text, facts) }
    }

    /// `1 / (1 + exp(-x))`.
    pub fn logistic(self) -> Self {
        Self::whole(1).over(Self::whole(1).plus(Self::call("exp", &[self.negated()])))
    }

    pub fn positive_part(self) -> Self {
        Self::call("max", &[self, Self::whole(0)])
    }
}
