//! Vectors and matrices. A row and a column are both plain vectors in our language, so only the
//! translator can tell them apart.

use super::Translator;
use super::print::{Piece, list};
use super::symbol::SymbolId;
use super::term::{Node, Term, TermId};
use crate::foreign::limits;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::ExprId;

/// Rows and columns. In Minibex a number is 1 by 1, and a vector is one column or one row.
pub type Shape = [usize; 2];

pub const SCALAR: Shape = [1, 1];

/// How a matrix is held in an array of our language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub shape: Shape,
    /// Which axes have an index. The others have length 1.
    pub indexed: [bool; 2],
}

impl Layout {
    pub const SCALAR: Self = Self::compact(SCALAR);

    /// The layout with as few indices as possible.
    pub const fn compact(shape: Shape) -> Self {
        Self { shape, indexed: [shape[0] > 1, shape[1] > 1] }
    }

    pub fn dimensions(self) -> Vec<usize> {
        (0..2).filter(|&axis| self.indexed[axis]).map(|axis| self.shape[axis]).collect()
    }

    pub fn count(self) -> usize {
        self.shape[0] * self.shape[1]
    }
}

pub enum Value {
    Scalar(TermId),
    View(View),
    /// Row by row.
    Entries(Shape, Vec<TermId>),
    /// An array in the compact layout, which the compiler works out.
    Whole(Shape, TermId),
}

/// A block of a named array, whose entries are made only when they are needed.
#[derive(Clone, Copy)]
pub struct View {
    pub symbol: SymbolId,
    /// Where the block starts on each axis of the array, or `None` if it takes the whole axis.
    pub first: [Option<TermId>; 2],
    /// Its length on each axis of the array.
    pub extent: Shape,
    pub transposed: bool,
    /// The expression that selects the block.
    pub span: Span,
}

impl Value {
    /// A term in the compact layout of its shape.
    pub fn of(shape: Shape, term: TermId) -> Self {
        if shape == SCALAR { Self::Scalar(term) } else { Self::Whole(shape, term) }
    }

    pub fn shape(&self) -> Shape {
        match *self {
            Self::Scalar(_) => SCALAR,
            Self::View(View { extent: [rows, columns], transposed: true, .. }) => [columns, rows],
            Self::View(View { extent: shape, .. }) => shape,
            Self::Entries(shape, _) | Self::Whole(shape, _) => shape,
        }
    }
}

pub fn describe(shape: Shape) -> String {
    match shape {
        SCALAR => "a number".to_owned(),
        [rows, 1] => format!("a column of {rows}"),
        [1, columns] => format!("a row of {columns}"),
        [rows, columns] => format!("a {rows} by {columns} matrix"),
    }
}

impl<'a> Translator<'a> {
    pub fn check_size(&mut self, [rows, columns]: Shape, span: Span) -> Result<()> {
        if rows.saturating_mul(columns) > limits::ENTRIES {
            let text = format!("this is too large: the limit is {} entries", limits::ENTRIES);
            return self.report.refuse(span, text);
        }
        Ok(())
    }

    /// Checks the size of a matrix that is about to be made, and pays for its entries.
    pub fn allot(&mut self, shape: Shape, span: Span) -> Result<()> {
        self.check_size(shape, span).and_then(|()| self.spend(shape[0] * shape[1], span))
    }

    /// Whether an operation on a value of this shape is left to the compiler. It notes that one was.
    pub fn keeps_whole(&mut self, shape: Shape) -> bool {
        let is_whole = shape != SCALAR && !self.reading.by_entries;
        self.translation.has_arrays |= is_whole;
        is_whole
    }

    /// Does some work that needs to know each entry, as a length or the bound of an interval does.
    pub fn by_entries<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.reading.by_entries, true);
        let outcome = work(self);
        self.reading.by_entries = before;
        outcome
    }

    pub fn whole_view(&self, symbol: SymbolId, span: Span) -> View {
        let extent = self.symbols[symbol].layout.shape;
        View { symbol, first: [None; 2], extent, transposed: false, span }
    }

    pub fn entries(&mut self, value: &Value, span: Span) -> Result<Vec<TermId>> {
        let [rows, columns] = value.shape();
        self.allot([rows, columns], span)?;
        Ok(match value {
            Value::Scalar(term) => vec![*term],
            Value::Entries(_, entries) => entries.clone(),
            Value::Whole(shape, term) => {
                let view = self.hoist(*term, Layout::compact(*shape), span);
                self.entries(&Value::View(view), span)?
            }
            Value::View(view) => {
                // An entry is a name, two indices and two selections.
                self.spend(4 * rows * columns, span)?;
                (0..rows * columns).map(|number| self.entry(view, number)).collect()
            }
        })
    }

    /// The entries are numbered row by row.
    pub fn entry(&mut self, view: &View, number: usize) -> TermId {
        let columns = view.extent[usize::from(!view.transposed)];
        let (mut place, span) = ([number / columns, number % columns], view.span);
        if view.transposed {
            place.reverse();
        }
        let layout = self.symbols[view.symbol].layout;
        let mut term = self.add(Node::Name(view.symbol), span);
        for axis in (0..2).filter(|&axis| layout.indexed[axis]) {
            let index = match view.first[axis] {
                Some(first) => self.shift(first, place[axis] as i64),
                None => self.whole(place[axis] as i64, span),
            };
            term = self.add(Node::Entry(term, index), span);
        }
        // Records what the entry stands for, if that is known.
        if let Some(known) =
            self.named_entry(term).and_then(|(id, number)| self.symbols[id].entry(number))
        {
            let Term { exact, depends, .. } = self.terms[known];
            let entry = &mut self.terms[term];
            (entry.definition, entry.exact, entry.depends) = (Some(known), exact, depends);
        }
        term
    }

    #[inline]
    pub fn as_scalar(&mut self, value: &Value, span: Span) -> Result<TermId> {
        match (value, value.shape()) {
            (Value::Scalar(term), _) => Ok(*term),
            (Value::View(view), SCALAR) => Ok(self.entry(view, 0)),
            (Value::Entries(_, entries), SCALAR) => Ok(entries[0]),
            (_, shape) => {
                self.report.refuse(span, format!("expected a number, found {}", describe(shape)))
            }
        }
    }

    /// The entries as a term of our grammar: a number, an array, or an array of rows, each of which
    /// starts a line.
    pub fn arrange(&mut self, entries: &[TermId], layout: Layout, span: Span) -> TermId {
        let mut array = |items: &[TermId], space| {
            self.add(
                Node::List(list("[]", items.iter().copied().map(Piece::Term), space).collect()),
                span,
            )
        };
        match layout.indexed {
            [false, false] => entries[0],
            [true, true] => {
                let rows = entries.chunks(layout.shape[1]).map(|row| array(row, Piece::Gap));
                let rows = Vec::from_iter(rows);
                array(&rows, Piece::Break)
            }
            _ => array(entries, Piece::Gap),
        }
    }

    /// The value as one term in the compact layout, which is just a name where that will do.
    pub fn as_term(&mut self, value: &Value, span: Span) -> Result<TermId> {
        let layout = Layout::compact(value.shape());
        match *value {
            Value::Whole(_, term) => return Ok(term),
            Value::View(View { symbol, first: [None, None], transposed: false, .. })
                if self.symbols[symbol].layout == layout =>
            {
                return Ok(self.add(Node::Name(symbol), span));
            }
            Value::View(view @ View { first: [None, None], transposed: true, extent, .. })
                if self.keeps_whole(extent) =>
            {
                let term = self.as_term(&Value::View(View { transposed: false, ..view }), span)?;
                return Ok(self.transposed(term, extent, span));
            }
            Value::View(View { symbol, first: [Some(row), None], extent: [1, _], .. })
                if self.symbols[symbol].layout.indexed[0] && self.keeps_whole(layout.shape) =>
            {
                let matrix = self.add(Node::Name(symbol), span);
                return Ok(self.add(Node::Entry(matrix, row), span));
            }
            _ => {}
        }
        let entries = self.entries(value, span)?;
        Ok(self.arrange(&entries, layout, span))
    }

    fn transposed(&mut self, term: TermId, shape: Shape, span: Span) -> TermId {
        if shape.contains(&1) {
            term
        } else {
            self.add(Node::Builtin("transpose", term, None), span)
        }
    }

    /// Gives a term a `let` of its own, so that it is written once however often it is used.
    pub fn hoist(&mut self, term: TermId, layout: Layout, span: Span) -> View {
        let id = self.auxiliary("part", layout, self.terms[term].depends, span);
        self.pending.push((id, term));
        self.whole_view(id, span)
    }

    /// Gives the entries of a value a `let`, and remembers what each stands for.
    pub fn hoist_all(&mut self, entries: Vec<TermId>, layout: Layout, span: Span) -> View {
        let term = self.arrange(&entries, layout, span);
        let view = self.hoist(term, layout, span);
        self.symbols[view.symbol].definition = entries;
        view
    }

    pub fn transpose(&mut self, value: Value, span: Span) -> Result<Value> {
        Ok(match value {
            Value::Scalar(_) => value,
            Value::View(view) => Value::View(View { transposed: !view.transposed, ..view }),
            Value::Whole(shape @ [rows, columns], term) => {
                Value::Whole([columns, rows], self.transposed(term, shape, span))
            }
            Value::Entries([rows, columns], entries) => {
                self.spend(entries.len(), span)?;
                let entry = |number| entries[number % rows * columns + number / rows];
                Value::Entries([columns, rows], (0..entries.len()).map(entry).collect())
            }
        })
    }

    /// Joins blocks along an axis: one under another for 0, and side by side for 1.
    pub fn join(&mut self, parts: &[ExprId], axis: usize, span: Span) -> Result<Value> {
        let mut rows: Vec<Vec<TermId>> = Vec::new();
        let mut breadth = None;
        for &part in parts {
            // A `let` for a block would leave the other blocks undefined wherever it is.
            let (value, part_span) = (self.by_entries(|this| this.value(part))?, self.span(part));
            let shape = value.shape();
            if *breadth.get_or_insert(shape[1 - axis]) != shape[1 - axis] {
                let side = if axis == 0 { "under" } else { "beside" };
                let text = format!("{} does not fit {side} what comes before it", describe(shape));
                return self.report.refuse(part_span, text);
            }
            let top = if axis == 0 { rows.len() } else { 0 };
            rows.resize(top + shape[0], Vec::new());
            let entries = self.entries(&value, part_span)?;
            for (row, new) in rows[top..].iter_mut().zip(entries.chunks(shape[1])) {
                row.extend(new);
            }
        }
        let shape = [rows.len(), rows[0].len()];
        self.allot(shape, span)?;
        Ok(Value::Entries(shape, rows.concat()))
    }
}
