//! The names of a system's variables, or of its parameters.

use icp_interval::tables::{Declaration, Storage};
use std::ops::Range;

/// A message lists no more declarations than this.
const LISTED: usize = 12;

struct Declared {
    name: String,
    dimensions: Vec<usize>,
    /// Its reals.
    entries: Range<usize>,
    /// How many reals each of its numbers has.
    parts: usize,
}

impl Declared {
    /// The name of the number that has this entry, such as `u[2][0]`.
    fn number(&self, entry: usize) -> String {
        let (mut stride, index) = (self.entries.len(), entry - self.entries.start);
        let subscripts = self.dimensions.iter().map(|length| {
            stride /= length;
            format!("[{}]", index / stride % length)
        });
        subscripts.fold(self.name.clone(), |name, next| name + &next)
    }
}

/// The suffixes of the two entries of a complex number.
const PARTS: [&str; 2] = [".re", ".im"];

/// The declared names. Entries are numbered in declaration order, and an array's row by row.
#[derive(Default)]
pub struct Names(Vec<Declared>);

impl Names {
    pub(super) fn new<S: Storage>(declarations: &[Declaration<S>]) -> Self {
        let declared = declarations.iter().scan(0, |next, declaration| {
            let entries = *next..*next + declaration.len();
            *next = entries.end;
            let (name, parts) = (declaration.name.to_string(), declaration.kind.parts());
            Some(Declared { name, dimensions: declaration.dimensions.to_vec(), entries, parts })
        });
        Self(declared.collect())
    }

    /// One real for each label, which may be any text.
    pub fn labelled(labels: &[String]) -> Self {
        let declared = |(at, label): (usize, &String)| Declared {
            name: label.clone(),
            dimensions: Vec::new(),
            entries: at..at + 1,
            parts: 1,
        };
        Self(labels.iter().enumerate().map(declared).collect())
    }

    /// The name of each declaration.
    pub fn declared(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|declared| declared.name.as_str())
    }

    /// The dimensions that are left of an array after the subscripts of a `name`, whose entries these are.
    pub fn dimensions(&self, name: &str, entries: &Range<usize>) -> &[usize] {
        let declared = self.declaring(entries.start);
        &declared.dimensions[name[declared.name.len()..].matches('[').count()..]
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.0.last().map_or(0, |last| last.entries.end)
    }

    fn declaring(&self, entry: usize) -> &Declared {
        &self.0[self.0.partition_point(|declared| declared.entries.end <= entry)]
    }

    /// The name of an entry, such as `u[2][0]` or `z.im`.
    pub fn of(&self, entry: usize) -> String {
        let declared = self.declaring(entry);
        let part = PARTS[(entry - declared.entries.start) % 2];
        declared.number(entry) + if declared.parts == 2 { part } else { "" }
    }

    /// The name of the real or complex number that an entry belongs to.
    pub fn of_number(&self, entry: usize) -> String {
        self.declaring(entry).number(entry)
    }

    /// The one or two entries of each number.
    pub fn numbers(&self) -> impl Iterator<Item = Range<usize>> {
        self.0.iter().flat_map(|Declared { entries, parts, .. }| {
            entries.clone().step_by(*parts).map(move |start| start..start + parts)
        })
    }

    /// Whether these entries hold both parts of a complex number.
    pub fn is_complex(&self, entries: &Range<usize>) -> bool {
        entries.len() > 1 && self.declaring(entries.start).parts == 2
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.count()).map(|entry| self.of(entry))
    }

    /// The entries that a name stands for: one, as `u[2][0]` and `z.re` do, or a row or a whole array.
    pub fn find(&self, name: &str) -> Option<Range<usize>> {
        let part = PARTS.iter().enumerate().find_map(|(at, suffix)| {
            let entries = self.find_whole(name.strip_suffix(suffix)?)?;
            let is_complex = self.declaring(entries.start).parts == 2;
            (is_complex && entries.len() == 2).then(|| entries.start + at..entries.start + at + 1)
        });
        part.or_else(|| self.find_whole(name))
    }

    fn find_whole(&self, name: &str) -> Option<Range<usize>> {
        let named = |name: &str| self.0.iter().find(|declared| declared.name == name);
        // A label may have brackets of its own.
        if let Some(declared) = named(name) {
            return Some(declared.entries.clone());
        }
        let mut parts = name.split('[');
        let declared = named(parts.next()?)?;
        let mut lengths = declared.dimensions.iter();
        parts.try_fold(declared.entries.clone(), |entries, subscript| {
            let (index, &length) =
                (subscript.strip_suffix(']')?.parse::<usize>().ok()?, lengths.next()?);
            let stride = entries.len() / length;
            (index < length)
                .then(|| entries.start + index * stride..entries.start + (index + 1) * stride)
        })
    }

    /// Finds the entries of a name, or gives an error that lists the names there are. `kind` is
    /// "variable" or "parameter".
    pub fn require(&self, kind: &str, name: &str) -> Result<Range<usize>, String> {
        let reason = || format!("there is no {kind} `{name}`: the system has {}", self.listing());
        self.find(name).ok_or_else(reason)
    }

    /// All the names in a few words, such as "`x`, `u[0]` to `u[9]`".
    pub fn listing(&self) -> String {
        let words = self.0.iter().map(|Declared { entries, parts, .. }| match entries.len() {
            1 => format!("`{}`", self.of(entries.start)),
            2 if *parts == 2 => {
                format!("`{}`, `{}`", self.of(entries.start), self.of(entries.end - 1))
            }
            _ => format!("`{}` to `{}`", self.of(entries.start), self.of(entries.end - 1)),
        });
        let more = (self.0.len() > LISTED).then(|| "...".to_owned());
        let words = Vec::from_iter(words.take(LISTED).chain(more));
        if words.is_empty() { "none".to_owned() } else { words.join(", ") }
    }
}
