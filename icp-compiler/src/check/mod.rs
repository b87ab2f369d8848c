//! Resolves every name, in code that never expands too, and reports the mistakes that need no values.

pub(crate) mod builtins;
mod habits;
pub(crate) mod suggest;
mod unknown;

use crate::diagnostics::Diagnostics;
use crate::syntax::ast::{
    Assignment, Binding, Branches, Expr, Function, Head, Kind, Loop, Meaning, Name, Named,
    Operator, Quorum, Range, Statement, System,
};
use crate::syntax::habits::product_caveat;
use builtins::CONSTANTS;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Value,
    /// A `let` that is not `mut`.
    Fixed,
    Mutable,
    Function {
        arity: usize,
    },
    /// A function whose body is being checked.
    Unfinished,
    /// Anything: its declaration had a syntax error.
    Broken,
}

impl Role {
    fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::Fixed | Self::Mutable | Self::Broken)
    }

    fn is_function(self) -> bool {
        self == Self::Broken || !self.is_value()
    }
}

#[derive(Clone, Copy)]
struct Declaration {
    meaning: Meaning,
    role: Role,
    /// The position of its scope among the open ones.
    scope: usize,
}

/// The scopes of a system's own statements: that of the shared declarations, and its body.
const TOP_LEVEL: usize = 2;

struct Checker<'a> {
    scopes: Vec<FxHashMap<&'a str, Declaration>>,
    /// The outermost scope whose names may be assigned.
    assignable: usize,
    /// The names that are declared at the top level. An `I` among them, such as a current, is never
    /// the imaginary unit, even before that declaration. The same goes for `π` and `inf`.
    top_level: FxHashSet<&'a str>,
    symbols: usize,
    errors: &'a mut Diagnostics,
}

/// Returns the number of symbols.
pub(crate) fn resolve(system: &System, errors: &mut Diagnostics) -> usize {
    let top_level =
        system.body.iter().flat_map(Statement::declared).map(|name| name.text.as_str()).collect();
    let mut checker = Checker { scopes: Vec::new(), assignable: 0, top_level, symbols: 0, errors };
    let (shared, own) = system.body.split_at(system.shared);
    checker.scoped(|this| {
        shared.iter().for_each(|statement| this.statement(statement));
        this.block(own);
    });
    checker.symbols
}

impl<'a> Checker<'a> {
    fn scoped(&mut self, check: impl FnOnce(&mut Self)) {
        self.scopes.push(FxHashMap::default());
        check(self);
        self.scopes.pop();
    }

    /// A scope in which no outer name can be assigned.
    fn sealed(&mut self, check: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.assignable, self.scopes.len());
        self.scoped(check);
        self.assignable = outer;
    }

    /// Returns whether the name is new in its scope.
    fn bind(&mut self, name: &'a Name, symbol: usize, role: Role) -> bool {
        let (meaning, scope) = (Meaning::Symbol(symbol as u32), self.scopes.len() - 1);
        name.meaning.set(Some(meaning));
        self.scopes[scope].insert(&name.text, Declaration { meaning, role, scope }).is_none()
    }

    fn declare(&mut self, name: &'a Name, role: Role) {
        if !self.bind(name, self.symbols, role) && name.text != "_" {
            let message =
                format!("`{}` is already declared: give this one another name", name.text);
            self.errors.report(name.place, message);
            name.meaning.set(None);
        }
        self.symbols += 1;
    }

    /// The innermost declaration of a name that has a `wanted` role.
    fn lookup(&self, text: &str, wanted: fn(Role) -> bool) -> Option<Declaration> {
        let spelt = |text: &str| {
            let innermost_first = self.scopes.iter().rev().filter_map(|scope| scope.get(text));
            innermost_first.copied().find(|own| wanted(own.role))
        };
        // Keyboards give the micro sign, and other sources the Greek mu. They are one letter unless
        // the system declares both spellings.
        spelt(text).or_else(|| {
            let (from, to) =
                [('µ', "μ"), ('μ', "µ")].into_iter().find(|pair| text.contains(pair.0))?;
            spelt(&text.replace(from, to)).filter(|_| !self.top_level.contains(text))
        })
    }

    /// The built-in meaning of a name that is used as a value.
    fn constant(&self, text: &str) -> Option<Meaning> {
        match text {
            "I" | "π" if self.top_level.contains(text) => None,
            "I" => Some(Meaning::ImaginaryUnit),
            "π" => Some(Meaning::Constant(Named::Pi)),
            _ => CONSTANTS
                .iter()
                .find(|(known, _)| *known == text)
                .map(|&(_, named)| Meaning::Constant(named)),
        }
    }

    fn declared(&self, wanted: fn(Role) -> bool) -> impl Iterator<Item = &'a str> {
        self.scopes.iter().flatten().filter(move |(_, own)| wanted(own.role)).map(|(&text, _)| text)
    }

    fn block(&mut self, statements: &'a [Statement]) {
        self.scoped(|this| statements.iter().for_each(|statement| this.statement(statement)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Variable(head, domain) => {
                domain.iter().for_each(|domain| self.domain(domain));
                self.field(head);
            }
            Statement::Parameter(head) => self.field(head),
            Statement::Constant(head, value) => {
                match value {
                    Some(value) => self.expression(value),
                    None => self.refuse_open_constant(&head.name),
                }
                self.head(head);
            }
            Statement::Let(binding) => self.binding(binding),
            Statement::Assign(assignment) => self.assignment(assignment),
            Statement::Function(function) => self.function(function),
            Statement::For(over) => self.iteration(over, |this, body| this.block(body)),
            Statement::Quantified(.., over) => {
                self.domain(&over.range);
                self.sealed(|this| this.indexed(over, |this, body| this.block(body)))
            }
            Statement::If(branches) => self.branches(branches, |this, body| this.block(body)),
            Statement::Objective(.., value) | Statement::Holds(value) => self.expression(value),
            Statement::Broken(names) => {
                names.iter().for_each(|name| self.declare(name, Role::Broken))
            }
        }
    }

    fn binding(&mut self, Binding { name, mutable, value }: &'a Binding) {
        self.expression(value);
        self.declare(name, if *mutable { Role::Mutable } else { Role::Fixed });
    }

    fn assignment(&mut self, Assignment { name, indices, operator, sign, value }: &'a Assignment) {
        self.value(name);
        indices.iter().chain([value]).for_each(|operand| self.expression(operand));
        let text = name.text.as_str();
        let message = match self.lookup(text, |_| true).map(|own| (own.scope, own.role)) {
            Some((at, Role::Mutable)) if at >= self.assignable => return,
            Some((_, Role::Broken)) => return,
            Some((_, Role::Mutable)) => format!(
                "`{text}` belongs outside this function, value or quantifier: assign to a `let mut` \
                 of its own"
            ),
            Some((_, Role::Fixed)) if operator.is_none() => {
                format!("write `==` for an equation, or declare `let mut {text}` to assign to it")
            }
            _ if operator.is_none() && self.assignable == 0 => "write `==` for `=`".to_owned(),
            _ if operator.is_none() => {
                "write `==` for an equation: only a `let mut` can be assigned".to_owned()
            }
            _ => format!("only a `let mut` can be assigned, and `{text}` is none"),
        };
        name.meaning.set(None);
        self.errors.report(*sign, message);
    }

    fn head(&mut self, head: &'a Head) {
        head.dimensions.iter().flatten().for_each(|length| self.expression(length));
        self.declare(&head.name, Role::Value);
    }

    fn refuse_open_constant(&mut self, Name { text, place, .. }: &Name) {
        let advice = if self.scopes.len() <= TOP_LEVEL {
            "supply one, or write it here after `=`"
        } else {
            "write one after `=`, since none can be supplied inside `for` or `if`"
        };
        self.errors.report(*place, format!("`{text}` has no value: {advice}"));
    }

    /// A variable or a parameter, which becomes a field of a generated type.
    fn field(&mut self, head: &'a Head) {
        self.head(head);
        if self.scopes.len() > TOP_LEVEL {
            let message = format!(
                "declare `{}` outside `for` and `if`, as an array if need be",
                head.name.text
            );
            self.errors.report(head.name.place, message);
            head.name.meaning.set(None);
        }
    }

    fn function(&mut self, function: &'a Function) {
        let symbol = self.symbols;
        self.declare(&function.name, Role::Unfinished);
        self.scoped(|this| {
            function.parameters.iter().for_each(|parameter| this.declare(parameter, Role::Value));
            this.expression(&function.body);
        });
        self.bind(&function.name, symbol, Role::Function { arity: function.parameters.len() });
    }

    fn branches<T>(&mut self, branches: &'a Branches<T>, check: fn(&mut Self, &'a T)) {
        for (condition, body) in &branches.cases {
            self.expression(condition);
            check(self, body);
        }
        branches.otherwise.iter().for_each(|body| check(self, body));
    }

    /// A range that may start at `-inf` and end at `inf`.
    fn domain(&mut self, range: &'a Range) {
        for (bound, is_lower) in [(&range.start, true), (&range.end, false)] {
            let Some(bound) = bound else { continue };
            match bound.signed_name() {
                Some((is_negative, name)) if is_negative == is_lower && self.is_infinity(name) => {
                    name.meaning.set(Some(Meaning::Infinity));
                }
                _ => self.expression(bound),
            }
        }
    }

    fn is_infinity(&self, name: &Name) -> bool {
        let text = name.text.as_str();
        habits::INFINITIES.contains(&text)
            && !self.top_level.contains(text)
            && self.lookup(text, |_| true).is_none()
    }

    fn iteration<T>(&mut self, over: &'a Loop<T>, check: fn(&mut Self, &'a T)) {
        over.range.start.iter().chain(&over.range.end).for_each(|bound| self.expression(bound));
        self.indexed(over, check);
    }

    fn indexed<T>(&mut self, over: &'a Loop<T>, check: fn(&mut Self, &'a T)) {
        self.scoped(|this| {
            this.declare(&over.index, Role::Value);
            over.filter.iter().for_each(|filter| this.expression(filter));
            check(this, &over.body);
        });
    }

    fn expression(&mut self, expression: &'a Expr) {
        self.operand(expression, false);
    }

    /// `is_bound_tightly` says that the expression is a divisor or an exponent, which only shapes advice.
    fn operand(&mut self, expression: &'a Expr, is_bound_tightly: bool) {
        match &expression.kind {
            Kind::Integer(_) | Kind::Decimal(_) | Kind::Floats(_) => {}
            Kind::Name(name) => self.value(name),
            Kind::Negate(operand) | Kind::Not(operand) => self.operand(operand, is_bound_tightly),
            Kind::Power(pair) => {
                self.expression(&pair[0]);
                self.operand(&pair[1], true);
            }
            Kind::Index(pair) | Kind::Compare(_, pair) => {
                pair.iter().for_each(|operand| self.expression(operand));
            }
            Kind::Near(operands) => operands.iter().for_each(|operand| self.expression(operand)),
            Kind::Array(entries) => entries.iter().for_each(|entry| self.expression(entry)),
            Kind::Sum(links) | Kind::Product(links) | Kind::Logic(links) => {
                links.iter().for_each(|(by, own)| self.operand(own, *by == Operator::Divide));
            }
            Kind::Call(call) => {
                let (name, arguments) = &**call;
                self.call(name, arguments, is_bound_tightly);
                arguments.iter().for_each(|argument| self.expression(argument));
            }
            Kind::Reduce(_, over) | Kind::Comprehension(over) => {
                self.iteration(over, Self::expression)
            }
            Kind::Count(quorum, over) => {
                if let Quorum::AtLeast(least) = &**quorum {
                    self.expression(least);
                }
                self.iteration(over, Self::expression);
            }
            Kind::InRange(value, range) => {
                self.expression(value);
                self.domain(range);
            }
            Kind::Block(block) => self.sealed(|this| {
                let (steps, value) = &**block;
                steps.iter().for_each(|step| this.statement(step));
                this.expression(value);
            }),
            Kind::If(branches) => self.branches(branches, Self::expression),
        }
    }

    fn value(&mut self, name: &Name) {
        let text = name.text.as_str();
        let declared = self.lookup(text, Role::is_value).map(|own| own.meaning);
        if let Some(meaning) = declared.or_else(|| self.constant(text)) {
            name.meaning.set(Some(meaning));
        } else if self.lookup(text, |_| true).is_some() {
            self.errors.report(name.place, format!("`{text}` is a function: write `{text}(…)`"));
        } else if !self.errors.is_full() {
            let message = self.unknown_value(text);
            self.errors.report(name.place, message);
        }
    }

    fn call(&mut self, name: &Name, arguments: &[Expr], is_bound_tightly: bool) {
        let text = name.text.as_str();
        let declared = self.lookup(text, Role::is_function).map(|own| (own.meaning, own.role));
        let found = match (declared, builtins::function(text)) {
            (Some((meaning, Role::Function { arity })), _) => Ok((meaning, arity)),
            (Some((_, Role::Unfinished)), _) => Err(format!(
                "`{text}` calls itself, and functions cannot recurse: use `sum`, `product` or `for`"
            )),
            (Some(_), _) => return,
            (None, Some(builtin)) => Ok((Meaning::Function(builtin), builtin.arity())),
            (None, None) if self.errors.is_full() => return,
            (None, None)
                if self.lookup(text, |_| true).is_some() || self.constant(text).is_some() =>
            {
                let caveat = product_caveat(is_bound_tightly);
                Err(format!(
                    "`{text}` is not a function: write `{text} * (…)` to multiply{caveat}, or \
                     `{text}[…]` for an entry, counting from 0"
                ))
            }
            (None, None) => Err(self.unknown_function(text)),
        };
        let message = match found {
            Ok((meaning, arity)) if arity == arguments.len() => {
                return name.meaning.set(Some(meaning));
            }
            Ok((meaning, arity)) => wrong_arguments(text, meaning, arity, arguments),
            Err(message) => message,
        };
        self.errors.report(name.place, message);
    }
}

fn wrong_arguments(text: &str, meaning: Meaning, arity: usize, given: &[Expr]) -> String {
    let noun = if arity == 1 { "argument" } else { "arguments" };
    let mut message = format!("`{text}` takes {arity} {noun}, not {}", given.len());
    if let Some(advice) =
        habits::arguments(text).filter(|_| matches!(meaning, Meaning::Function(_)))
    {
        message += &format!(": {advice}");
    }
    let is_integer = |argument: &Expr| matches!(argument.kind, Kind::Integer(_));
    if given.len() > arity && given.windows(2).any(|pair| pair.iter().all(is_integer)) {
        message += "; write `.` for a decimal comma";
    }
    message
}
