//! Declared things, their scopes, and their names in the text.

use super::Translator;
use super::array::Layout;
use super::function::Signature;
use super::term::{Depends, TermId};
use crate::foreign::Grammar;
use crate::foreign::arena::arena;
use crate::foreign::output::is_reserved;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::Name;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

arena!(SymbolId in Symbols of Symbol);

pub enum Role {
    /// A constant, an alias, a function's local, or an intermediate result.
    Value,
    Argument,
    /// A constant whose entries are all intervals. Once the text needs it, it is declared there and
    /// becomes a `Value`.
    Parameter,
    /// Where `: int` would go in the text, and the entries that ask for it.
    Variable(usize, BTreeSet<usize>),
    /// An alias among Minibex's constraints that has not been used so far.
    Temporary,
    Index,
    /// The index of an unrolled loop.
    Turn(i64),
    Function(Rc<Signature>),
    Broken,
}

pub struct Symbol<'a> {
    pub original: Name<'a>,
    /// Its name in the text.
    pub name: String,
    pub role: Role,
    pub layout: Layout,
    pub depends: Depends,
    /// Its entries row by row, or one that stands for all, or none if they are unknown.
    pub definition: Vec<TermId>,
}

impl<'a> Symbol<'a> {
    /// It has no name in the text until it is declared.
    pub fn new(original: Name<'a>, role: Role, layout: Layout, depends: Depends) -> Self {
        Self { original, name: String::new(), role, layout, depends, definition: Vec::new() }
    }

    /// A symbol that stands for no array.
    pub fn scalar(original: Name<'a>, role: Role, depends: Depends) -> Self {
        Self::new(original, role, Layout::SCALAR, depends)
    }

    pub fn entry(&self, number: usize) -> Option<TermId> {
        self.definition.get(if self.definition.len() == 1 { 0 } else { number }).copied()
    }
}

#[derive(Default)]
pub struct Names<'a> {
    visible: FxHashMap<&'a str, SymbolId>,
    /// Each name bound in an open scope, and what it meant before.
    bound: Vec<(&'a str, Option<SymbolId>)>,
    /// The last number put after each stem.
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Translator<'a> {
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.names.visible.get(name).copied()
    }

    /// Whether this is RealPaver's own constant, which only a function's argument may shadow.
    pub fn is_pi(&self, name: &str) -> bool {
        self.model.grammar == Grammar::RealPaver && ["PI", "Pi", "pi"].contains(&name)
    }

    /// Only a function's own names may shadow others.
    pub fn declare(&mut self, symbol: Symbol<'a>) -> Result<SymbolId> {
        let Name { text, span } = symbol.original;
        let shadowed = self.find(text);
        let is_taken = match (shadowed, &self.body) {
            (Some(id), Some(body)) => id >= body.first_symbol,
            (Some(id), None) => !matches!(self.symbols[id].role, Role::Broken),
            (None, body) => body.is_none() && self.is_pi(text),
        };
        if is_taken {
            return self.report.refuse(span, format!("`{text}` is already declared"));
        }
        // The bounds of an interval may bring a constant's name into the function that shadows it.
        let hides_constant =
            shadowed.is_some_and(|id| self.symbols[id].depends <= Depends::Interval);
        // The turns of an unrolled loop share one scope in the text.
        let repeats = self.unrolled > 0 && matches!(symbol.role, Role::Temporary);
        let name = if is_reserved(text) { format!("{text}_") } else { text.to_owned() };
        let clashes =
            hides_constant || repeats || (name != text && self.model.names.contains(&*name));
        let name = if clashes { self.fresh(text) } else { name };
        Ok(self.bind(Symbol { name, ..symbol }))
    }

    /// Makes a symbol visible to the file, until the end of the scope.
    pub fn bind(&mut self, symbol: Symbol<'a>) -> SymbolId {
        let (text, id) = (symbol.original.text, self.symbols.push(symbol));
        self.names.bound.push((text, self.names.visible.insert(text, id)));
        id
    }

    /// Adds a symbol that the file cannot mention.
    pub fn auxiliary(
        &mut self,
        stem: &'a str,
        layout: Layout,
        depends: Depends,
        span: Span,
    ) -> SymbolId {
        let (name, original) = (self.fresh(stem), Name { text: stem, span });
        self.symbols.push(Symbol { name, ..Symbol::new(original, Role::Value, layout, depends) })
    }

    /// A name that nothing else has or will have: different stems or numbers never give the same.
    pub fn fresh(&mut self, stem: &'a str) -> String {
        let number = self.names.numbers.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if !self.model.names.contains(name.as_str()) {
                return name;
            }
        }
    }

    /// Does some work, and then forgets the names that it declared.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names.bound.len();
        let outcome = work(self);
        for (name, before) in self.names.bound.drain(outer..).rev() {
            match before {
                Some(id) => self.names.visible.insert(name, id),
                None => self.names.visible.remove(name),
            };
        }
        outcome
    }
}
