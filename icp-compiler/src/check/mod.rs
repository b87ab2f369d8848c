//! Resolves every name, in code that never expands too, and reports the mistakes that need no values.

pub(crate) mod builtins;
pub(crate) mod suggest;

use crate::diagnostics::Diagnostics;
use crate::syntax::ast::{
    Assignment, Binding, Branches, Expr, Function, Head, Kind, Loop, Meaning, Name, Quorum, Range,
    Statement, System,
};
use builtins::{CONSTANTS, FUNCTIONS};
use rustc_hash::FxHashMap;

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

/// The scopes of a system's own statements: that of the shared declarations, and its body.
const TOP_LEVEL: usize = 2;

struct Checker<'a> {
    system: &'a System,
    scopes: Vec<FxHashMap<&'a str, (usize, Role)>>,
    /// The first scope whose names may be assigned. A value or a quantifier changes nothing outside it.
    assignable: usize,
    /// Whether the system has an `I` of its own, such as a current. No `I` in it is then the
    /// imaginary unit, even before that declaration.
    declares_i: bool,
    symbols: usize,
    errors: &'a mut Diagnostics,
}

/// Returns the number of symbols.
pub(crate) fn resolve(system: &System, errors: &mut Diagnostics) -> usize {
    let (scopes, declares_i) = (Vec::new(), declares(system, "I"));
    let mut checker = Checker { system, scopes, assignable: 0, declares_i, symbols: 0, errors };
    let (shared, own) = system.body.split_at(system.shared);
    checker.scoped(|this| {
        shared.iter().for_each(|statement| this.statement(statement));
        this.block(own);
    });
    checker.symbols
}

/// Whether a statement at the top level declares this name.
fn declares(system: &System, text: &str) -> bool {
    system.body.iter().flat_map(Statement::declared).any(|name| name.text == text)
}

impl<'a> Checker<'a> {
    fn scoped(&mut self, check: impl FnOnce(&mut Self)) {
        self.scopes.push(FxHashMap::default());
        check(self);
        self.scopes.pop();
    }

    fn sealed(&mut self, check: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.assignable, self.scopes.len());
        self.scoped(check);
        self.assignable = outer;
    }

    /// Returns whether the name is new in its scope.
    fn bind(&mut self, name: &'a Name, symbol: usize, role: Role) -> bool {
        name.meaning.set(Some(Meaning::Symbol(symbol as u32)));
        let scope = self.scopes.last_mut().expect("the body is a scope");
        scope.insert(&name.text, (symbol, role)).is_none()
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

    fn lookup(&self, name: &Name, wanted: fn(Role) -> bool) -> Option<(usize, Role)> {
        let visible = self.scopes.iter().rev().filter_map(|scope| scope.get(name.text.as_str()));
        visible.copied().find(|&(_, role)| wanted(role))
    }

    fn declared(&self, wanted: fn(Role) -> bool) -> impl Iterator<Item = &'a str> {
        let all = self.scopes.iter().flatten();
        all.filter(move |(_, (_, role))| wanted(*role)).map(|(&text, _)| text)
    }

    fn block(&mut self, statements: &'a [Statement]) {
        self.scoped(|this| statements.iter().for_each(|statement| this.statement(statement)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Variable(head, domain) => {
                domain.iter().for_each(|domain| self.range(domain));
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
                self.sealed(|this| this.iteration(over, |this, body| this.block(body)))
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
        let mut scopes = self.scopes.iter().enumerate().rev();
        let found = scopes.find_map(|(at, scope)| Some((at, scope.get(text)?.1)));
        let message = match found {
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

    fn range(&mut self, range: &'a Range) {
        range.start.iter().chain(&range.end).for_each(|bound| self.expression(bound));
    }

    fn iteration<T>(&mut self, over: &'a Loop<T>, check: fn(&mut Self, &'a T)) {
        self.range(&over.range);
        self.scoped(|this| {
            this.declare(&over.index, Role::Value);
            over.filter.iter().for_each(|filter| this.expression(filter));
            check(this, &over.body);
        });
    }

    fn expression(&mut self, expression: &'a Expr) {
        match &expression.kind {
            Kind::Integer(_) | Kind::Decimal(_) | Kind::Floats(_) => {}
            Kind::Name(name) => self.value(name),
            Kind::Negate(operand) | Kind::Not(operand) => self.expression(operand),
            Kind::Index(pair) | Kind::Power(pair) | Kind::Compare(_, pair) => {
                pair.iter().for_each(|operand| self.expression(operand));
            }
            Kind::Near(operands) => operands.iter().for_each(|operand| self.expression(operand)),
            Kind::Array(entries) => entries.iter().for_each(|entry| self.expression(entry)),
            Kind::Sum(links) | Kind::Product(links) | Kind::Logic(links) => {
                links.iter().for_each(|(_, operand)| self.expression(operand));
            }
            Kind::Call(call) => {
                let (name, arguments) = &**call;
                self.call(name, arguments.len());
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
                self.range(range);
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
        if let Some((symbol, _)) = self.lookup(name, Role::is_value) {
            name.meaning.set(Some(Meaning::Symbol(symbol as u32)));
        } else if let Some(&(_, value)) = CONSTANTS.iter().find(|(known, _)| *known == text) {
            name.meaning.set(Some(Meaning::Constant(value)));
        } else if text == "I" && !self.declares_i {
            name.meaning.set(Some(Meaning::ImaginaryUnit));
        } else if self.lookup(name, |_| true).is_some() {
            self.errors.report(name.place, format!("`{text}` is a function: write `{text}(…)`"));
        } else if !self.errors.is_full() {
            let constants = CONSTANTS.iter().map(|&(known, _)| known);
            let nearest = suggest::nearest(text, self.declared(Role::is_value), constants);
            // A built-in function's name is as likely meant for a value, as `gamma` often is.
            let is_builtin = builtins::function(text).is_some();
            let hint = self.hint(text, nearest.filter(|_| !is_builtin)).unwrap_or_else(|| {
                let declare = ": declare it with `var`, `param`, `const` or `let`";
                match is_builtin {
                    true => format!("{declare}, or call the function as `{text}(…)`"),
                    false => declare.to_owned(),
                }
            });
            self.errors.report(name.place, format!("unknown name `{text}`{hint}"));
        }
    }

    /// The end of the message for an unknown name.
    fn hint(&self, text: &str, nearest: Option<&str>) -> Option<String> {
        if declares(self.system, text) {
            return Some(": its declaration must come before this use".to_owned());
        }
        nearest.map(|name| format!(": did you mean `{name}`?"))
    }

    fn call(&mut self, name: &Name, given: usize) {
        let text = name.text.as_str();
        let found = match (self.lookup(name, Role::is_function), builtins::function(text)) {
            (Some((symbol, Role::Function { arity })), _) => {
                Ok((Meaning::Symbol(symbol as u32), arity))
            }
            (Some((_, Role::Unfinished)), _) => Err(format!(
                "`{text}` calls itself, and functions cannot recurse: use `sum`, `product` or `for`"
            )),
            (Some(_), _) => return,
            (None, Some(builtin)) => Ok((Meaning::Function(builtin), builtin.arity())),
            (None, None) if self.errors.is_full() => return,
            (None, None) if self.lookup(name, |_| true).is_some() => {
                Err(format!("`{text}` is not a function: write `{text} * (…)` or `{text}[…]`"))
            }
            (None, None) => {
                let builtins = FUNCTIONS.iter().map(|&(known, _)| known).chain(["sum", "product"]);
                let nearest = suggest::translation(text).or_else(|| {
                    suggest::nearest(text, self.declared(Role::is_function), builtins.clone())
                });
                let hint = self.hint(text, nearest).unwrap_or_else(|| {
                    let list = Vec::from_iter(builtins).join(", ");
                    format!(": define it with `fn`, or use one of {list}")
                });
                Err(format!("unknown function `{text}`{hint}"))
            }
        };
        let message = match found {
            Ok((meaning, arity)) if arity == given => return name.meaning.set(Some(meaning)),
            Ok((_, 1)) => format!("`{text}` takes 1 argument, not {given}"),
            Ok((_, arity)) => format!("`{text}` takes {arity} arguments, not {given}"),
            Err(message) => message,
        };
        self.errors.report(name.place, message);
    }
}
