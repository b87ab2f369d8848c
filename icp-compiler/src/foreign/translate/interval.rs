//! Intervals. As a domain or a range one gives its bounds, and in an expression it is a parameter.

use super::Translator;
use super::array::Value;
use super::symbol::{Role, SymbolId};
use super::term::{Depends, Ends, Node, TermId};
use crate::foreign::Parameter;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, ExprKind, Name, Operator};

const LOWER: usize = 0;
const UPPER: usize = 1;

const LOST: &str = "a bound that comes from this operation on an interval";

impl Translator<'_> {
    pub fn interval(&mut self, lower: ExprId, upper: ExprId, span: Span) -> Result<Value> {
        let ends = [self.bound(lower, LOWER)?, self.bound(upper, UPPER)?];
        self.between(ends, span).map(Value::Scalar)
    }

    fn bound(&mut self, bound: ExprId, side: usize) -> Result<Option<TermId>> {
        let (size, direction) = match self.model.expressions[bound].kind {
            ExprKind::Negate(size) => (size, LOWER),
            _ => (bound, UPPER),
        };
        if !matches!(self.model.expressions[size].kind, ExprKind::Infinity) {
            let term = self.scalar(bound)?;
            return Ok(self.ends(term)?[side]);
        }
        if direction != side {
            let text = "this interval is empty: its infinite bound has the wrong sign";
            return self.report.refuse(self.span(bound), text);
        }
        Ok(None)
    }

    /// An interval of one point is that number, which keeps `x^[2, 2]` an integer power.
    pub fn between(&mut self, ends: Ends, span: Span) -> Result<TermId> {
        if let [Some(lower), Some(upper)] = ends {
            let (a, b) = (&self.terms[lower], &self.terms[upper]);
            let order = a.exact.zip(b.exact).map(|(a, b)| a.cmp(&b));
            let same_literal =
                matches!((&a.node, &b.node), (Node::Number(a), Node::Number(b)) if a == b);
            if same_literal || order.is_some_and(|order| order.is_eq()) {
                return Ok(lower);
            }
            if order.is_some_and(|order| order.is_gt()) {
                let text = "this interval is empty: put the lower bound first";
                return self.report.refuse(span, text);
            }
        }
        Ok(self.add(Node::Interval(ends, None), span))
    }

    pub fn ball(&mut self, centre: ExprId, radius: ExprId, span: Span) -> Result<Value> {
        let (centre, radius) = (self.value(centre)?, self.bound(radius, UPPER)?);
        let mut entries = self.entries(&centre, span)?;
        for entry in &mut entries {
            let [lower, upper] = self.ends(*entry)?;
            let lower = self.combine(Operator::Subtract, [lower, radius], span);
            let upper = self.combine(Operator::Add, [upper, radius], span);
            *entry = self.between([lower, upper], span)?;
        }
        Ok(Value::Entries(centre.shape(), entries))
    }

    pub fn point(&mut self, point: &str, interval: ExprId, span: Span) -> Result<Value> {
        let interval = self.scalar(interval)?;
        let [lower, upper] = self.ends(interval)?;
        let term = match point {
            "inf" => lower,
            "sup" => upper,
            _ => {
                let sum = self.combine(Operator::Add, [lower, upper], span);
                let two = self.whole(2, span);
                self.combine(Operator::Divide, [sum, Some(two)], span)
            }
        };
        term.map(Value::Scalar)
            .ok_or_else(|| self.report.error(span, "this is not a finite number"))
    }

    /// Infinite if either operand is.
    fn combine(&mut self, operator: Operator, [a, b]: Ends, span: Span) -> Option<TermId> {
        Some(self.binary(operator, a?, b?, span))
    }

    /// The bounds that interval arithmetic gives a constant, as terms with no interval in them.
    pub fn ends(&mut self, term: TermId) -> Result<Ends> {
        let span = self.terms[term].span;
        match self.terms[term].depends {
            Depends::Nothing | Depends::Index => return Ok([Some(term); 2]),
            Depends::Interval => {}
            _ => return self.report.refuse(span, "a bound must be a constant"),
        }
        if let Some(definition) = self.terms[term].definition {
            return self.deeper(span, |this| this.ends(definition));
        }
        self.deeper(span, |this| match this.terms[term].node {
            Node::Interval(ends, _) => Ok(ends),
            Node::Negate(operand) => {
                let [lower, upper] = this.ends(operand)?;
                Ok([upper, lower].map(|end| Some(this.add(Node::Negate(end?), span))))
            }
            Node::Binary(operator, a, b) => {
                let (a, b) = (this.ends(a)?, this.ends(b)?);
                this.ends_of(operator, a, b, span)
                    .ok_or_else(|| this.report.unsupported(span, LOST))
            }
            _ => Err(this.report.unsupported(span, LOST)),
        })
    }

    fn ends_of(&mut self, operator: Operator, a: Ends, b: Ends, span: Span) -> Option<Ends> {
        let sign = |[lower, upper]: Ends| {
            let point = lower.filter(|_| lower == upper)?;
            Some(self.terms[point].exact?.cmp(&0.into())).filter(|sign| sign.is_ne())
        };
        let reversed = |[lower, upper]: Ends| [upper, lower];
        let (a, b) = match (operator, sign(a), sign(b)) {
            (Operator::Add, ..) => (a, b),
            (Operator::Subtract, ..) => (a, reversed(b)),
            (Operator::Multiply | Operator::Divide, _, Some(sign)) => {
                (if sign.is_lt() { reversed(a) } else { a }, b)
            }
            (Operator::Multiply, Some(sign), _) => (a, if sign.is_lt() { reversed(b) } else { b }),
            (Operator::Multiply, ..) => return self.by_corners(operator, a, b, span),
            (Operator::Divide, ..) if b[0] == b[1] => return self.by_corners(operator, a, b, span),
            (Operator::Divide | Operator::Power, ..) => return None,
        };
        Some([LOWER, UPPER].map(|side| self.combine(operator, [a[side], b[side]], span)))
    }

    /// For an operation that is monotonic in each operand, in directions that are not known here.
    fn by_corners(&mut self, operator: Operator, a: Ends, b: Ends, span: Span) -> Option<Ends> {
        let mut corners = vec![[a[0]?, b[0]?], [a[1]?, b[1]?]];
        if a[0] != a[1] && b[0] != b[1] {
            corners.extend([[a[0]?, b[1]?], [a[1]?, b[0]?]]);
        }
        let corners: Vec<TermId> =
            corners.into_iter().map(|[a, b]| self.binary(operator, a, b, span)).collect();
        Some(["min", "max"].map(|name| {
            let extreme = |a, b| self.add(Node::Builtin(name, a, Some(b)), span);
            corners.iter().copied().reduce(extreme)
        }))
    }

    /// Declares the parameter for an interval that is written inside an expression.
    pub fn declare_interval(&mut self, term: TermId) -> Result<u32> {
        let span = self.terms[term].span;
        if self.body.is_some() {
            // One parameter would tie all the calls together.
            let text = "an interval inside a function is not supported yet: make it an argument";
            return self.report.refuse(span, text);
        }
        let (name, values) = (self.fresh("interval"), vec![self.bounds(term)?]);
        let (original, dimensions, place) = (name.clone(), Vec::new(), span.range());
        self.translation.parameters.push(Parameter { name, original, dimensions, values, place });
        Ok(self.translation.parameters.len() as u32 - 1)
    }

    /// Declares the parameter for an interval constant, the first time that its name is written.
    pub fn declare_parameter(&mut self, id: SymbolId) -> Result<()> {
        let symbol = &mut self.symbols[id];
        symbol.role = Role::Value;
        let (name, dimensions) = (symbol.name.clone(), symbol.layout.dimensions());
        let Name { text, span } = symbol.original;
        let entries = Vec::from_iter((0..symbol.layout.count()).filter_map(|n| symbol.entry(n)));
        let values = entries.into_iter().map(|entry| self.bounds(entry)).collect::<Result<_>>()?;
        let (original, place) = (text.to_owned(), span.range());
        self.translation.parameters.push(Parameter { name, original, dimensions, values, place });
        let text = format!(
            "the interval `{text}` is read as one unknown value, which is the same at each use"
        );
        self.report.warn(span, &text);
        Ok(())
    }

    fn bounds(&mut self, interval: TermId) -> Result<[Option<String>; 2]> {
        let [lower, upper] = self.ends(interval)?;
        let mut text = |end: Option<TermId>| end.map(|end| self.closed_text(end)).transpose();
        Ok([text(lower)?, text(upper)?])
    }
}
