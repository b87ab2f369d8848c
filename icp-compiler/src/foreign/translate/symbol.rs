//! Declared things, their scopes, and their names in the text.

use super::array::Layout;
use super::function::Signature;
use super::term::{Depends, TermId};
use crate::foreign::syntax::ast::Name;
use crate::syntax::rust::RESERVED;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(u32);

pub enum Role {
    Constant,
    /// A constant whose entries are all intervals. It is declared once the text needs it.
    Parameter {
        declared: bool,
    },
    /// `type_at` is where `: int` would go in the text, and `integers` the entries that ask for it.
    Variable {
        type_at: usize,
        integers: BTreeSet<usize>,
    },
    /// An alias, a function's argument or local, or an intermediate result.
    Value,
    /// An alias among Minibex's constraints.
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
    pub used: bool,
}

impl<'a> Symbol<'a> {
    /// It has no name in the text until it is added to [`Symbols`].
    pub fn new(original: Name<'a>, role: Role, layout: Layout, depends: Depends) -> Self {
        let (name, definition) = (String::new(), Vec::new());
        Self { original, name, role, layout, depends, definition, used: false }
    }

    pub fn entry(&self, number: usize) -> Option<TermId> {
        self.definition.get(if self.definition.len() == 1 { 0 } else { number }).copied()
    }
}

pub struct Symbols<'a> {
    all: Vec<Symbol<'a>>,
    visible: FxHashMap<&'a str, SymbolId>,
    /// Each name bound in an open scope, and what it meant before.
    bound: Vec<(&'a str, Option<SymbolId>)>,
    in_file: &'a FxHashSet<&'a str>,
    /// The last number put after each stem.
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Symbols<'a> {
    pub fn new(in_file: &'a FxHashSet<&'a str>) -> Self {
        let (visible, numbers) = Default::default();
        Self { all: Vec::new(), visible, bound: Vec::new(), in_file, numbers }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn next_id(&self) -> SymbolId {
        SymbolId(self.all.len() as u32)
    }

    pub fn ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.all.len() as u32).map(SymbolId)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Symbol<'a>> {
        self.all.iter()
    }

    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.visible.get(name).copied()
    }

    /// Adds a symbol that the file cannot mention.
    pub fn add(&mut self, symbol: Symbol<'a>, name: String) -> SymbolId {
        self.all.push(Symbol { name, ..symbol });
        SymbolId(self.all.len() as u32 - 1)
    }

    /// Adds a symbol under its own name, unless that is reserved or the caller knows of a `clash`.
    pub fn declare(&mut self, symbol: Symbol<'a>, clash: bool) -> SymbolId {
        let original = symbol.original.text;
        let name = if clash {
            self.fresh(original)
        } else if !is_reserved(original) {
            original.to_owned()
        } else {
            let marked = format!("{original}_");
            if self.in_file.contains(marked.as_str()) { self.fresh(original) } else { marked }
        };
        let id = self.add(symbol, name);
        self.bound.push((original, self.visible.insert(original, id)));
        id
    }

    pub fn declare_broken(&mut self, name: Name<'a>) {
        if self.find(name.text).is_none() {
            self.declare(Symbol::new(name, Role::Broken, Layout::SCALAR, Depends::Nothing), false);
        }
    }

    /// A name that nothing else has or will have: different stems or numbers never give the same.
    pub fn fresh(&mut self, stem: &'a str) -> String {
        let number = self.numbers.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if !self.in_file.contains(name.as_str()) {
                return name;
            }
        }
    }

    /// Starts a scope, and returns the mark that `close_scope` takes to end it.
    pub fn open_scope(&self) -> usize {
        self.bound.len()
    }

    pub fn close_scope(&mut self, scope: usize) {
        for (name, before) in self.bound.drain(scope..).rev() {
            match before {
                Some(id) => self.visible.insert(name, id),
                None => self.visible.remove(name),
            };
        }
    }
}

/// Rust's keywords, and the built-in names that a translation may need or that cannot be shadowed.
/// Any other, such as `E`, is simply shadowed.
pub fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name) || ["PI", "ln", "sum", "product"].contains(&name)
}

impl<'a> std::ops::Index<SymbolId> for Symbols<'a> {
    type Output = Symbol<'a>;

    fn index(&self, id: SymbolId) -> &Symbol<'a> {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<SymbolId> for Symbols<'_> {
    fn index_mut(&mut self, id: SymbolId) -> &mut Self::Output {
        &mut self.all[id.0 as usize]
    }
}
