//! Matches the heading of a column, such as "Time (s)", with the name of an array, such as `time_s`.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// A message shows no more characters of a cell than this.
const SHOWN: usize = 40;

/// The words of a heading or a name, joined by underscores.
fn words(text: &str) -> String {
    let text = String::from_iter(text.nfkc());
    let words = text.split(|c: char| c == '_' || !unicode_ident::is_xid_continue(c));
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("_")
}

/// The name to give the array of a column. It is empty if the heading has no words.
pub(super) fn suggested(heading: &str) -> String {
    let name = words(heading).to_lowercase();
    if name.starts_with(|c| !unicode_ident::is_xid_start(c)) { format!("_{name}") } else { name }
}

/// The start of a cell, on one line.
pub(super) fn excerpt(cell: &str) -> String {
    let start = cell.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c });
    start.chain(cell.chars().nth(SHOWN).map(|_| '…')).collect()
}

/// A column that has the name of an array.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) position: usize,
    /// The array's number among the wanted ones.
    pub(super) array: usize,
}

/// The arrays of a model, each with its number and its words, under those words in lower case.
pub(super) struct Wanted(FxHashMap<String, Vec<(usize, String)>>);

impl Wanted {
    pub(super) fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut arrays = FxHashMap::<_, Vec<_>>::default();
        for (array, words) in names.map(words).enumerate().filter(|own| !own.1.is_empty()) {
            arrays.entry(words.to_lowercase()).or_default().push((array, words));
        }
        Self(arrays)
    }

    /// Every match of a heading with an array, in the order of the arrays. Letter case counts only where
    /// it tells two apart, as it does `t` and `T`.
    pub(super) fn columns<'a>(&self, headings: impl Iterator<Item = &'a str>) -> Vec<Column> {
        let (mut exact, mut loose) = (Vec::new(), Vec::new());
        for (position, heading) in headings.map(words).enumerate() {
            let Some(alike) = self.0.get(&heading.to_lowercase()) else { continue };
            let column = |&(array, _): &(usize, String)| Column { position, array };
            let before = exact.len();
            exact.extend(alike.iter().filter(|own| own.1 == heading).map(column));
            if exact.len() == before {
                loose.extend(alike.iter().map(column));
            }
        }
        exact.sort_by_key(|column| column.array);
        loose.retain(|own| exact.binary_search_by_key(&own.array, |known| known.array).is_err());
        exact.append(&mut loose);
        exact.sort_by_key(|column| column.array);
        exact
    }
}
