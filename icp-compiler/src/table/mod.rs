//! Tables of measurements, as spreadsheets save them. Their columns fill the arrays of a model.
//!
//! The model's names lead the reading: they tell the header from a title, and only their columns
//! need hold numbers.
//!
//! | file | does |
//! |---|---|
//! | `name` | matches a column's heading with an array's name |
//! | `layout` | finds the separator and the header |
//! | `columns` | reads the cells below it, and refuses those that are in doubt |
//! | `number` | reads one cell |

mod columns;
mod layout;
mod name;
mod number;

use crate::Supplied;
use crate::source::{self, Message, Source, Unreadable};
use crate::text::{self, Array};
use layout::Layout;
use name::Wanted;
use std::collections::BTreeMap;

/// The most bytes in a table. Callers need read no more than one byte beyond it.
pub const MAX_BYTES: usize = 256 << 20;

/// A file that is no text has a zero among its first bytes: a workbook does, and UTF-16 with no mark.
const SIGNATURE: usize = 16;

/// The decoded text of a CSV file.
pub struct Table {
    name: String,
    /// Its lines end in `\n`.
    text: String,
}

impl Table {
    /// Decodes a file as [`Source::from_bytes`] does. `name` appears in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Unreadable> {
        let refusal = |cause| Unreadable::whole(name, cause);
        source::check_size(name, bytes, MAX_BYTES)?;
        let text = source::decode(bytes).map_err(refusal)?;
        if text.bytes().take(SIGNATURE).any(|byte| byte == 0) {
            return Err(refusal("the file is not plain text: save it as CSV in UTF-8".into()));
        }
        Ok(Self { name: name.to_owned(), text: text.replace("\r\n", "\n").replace('\r', "\n") })
    }

    fn refusal(&self, cause: String) -> Unreadable {
        Unreadable::whole(&self.name, cause)
    }
}

/// The `values` for a model in our language, with a column of the `tables` for each array that has
/// its name and is not among them. Equal numbers give equal values, however they were written.
///
/// # Errors
///
/// The first mistake: in a table, or an array that needs a column and has none.
pub fn fill(
    model: &Source,
    tables: &[Table],
    values: &BTreeMap<String, Supplied>,
) -> Result<BTreeMap<String, Supplied>, Unreadable> {
    // A model that cannot be parsed is refused when it is compiled.
    let Some(arrays) = text::arrays(model.text()) else { return Ok(values.clone()) };
    let wanted = Wanted::new(arrays.iter().map(|array| &*array.name));
    let is_open = |array: &Array| !values.contains_key(&array.name);
    let layouts = tables.iter().map(|table| Layout::find(table, &wanted));
    let layouts = layouts.collect::<Result<Vec<_>, _>>()?;

    for (at, array) in arrays.iter().enumerate().filter(|(_, array)| is_open(array)) {
        let cause = match Vec::from_iter(layouts.iter().filter(|own| own.has(at)))[..] {
            [] if array.is_required => {
                let listings = Vec::from_iter(layouts.iter().map(Layout::listing));
                format!("there is no column for `{}`: {}", array.name, listings.join("; "))
            }
            [first, second, ..] => format!(
                "both {} and {} have a column for `{}`: rename one",
                first.table.name, second.table.name, array.name
            ),
            _ => continue,
        };
        let message = Message::error(array.place.range(), cause);
        return Err(Unreadable { source: Box::new(model.clone()), message });
    }

    let mut filled = values.clone();
    for layout in &layouts {
        if layout.columns.is_empty() {
            let advice = "declare one as `const name[];`";
            let cause = format!("the model uses no column: {}; {advice}", layout.listing());
            return Err(layout.table.refusal(cause));
        }
        let used = layout.columns.iter().filter(|column| is_open(&arrays[column.array]));
        let positions = Vec::from_iter(used.clone().map(|column| column.position));
        let lists = columns::read(layout, &positions).map_err(|why| layout.table.refusal(why))?;
        let names = used.map(|column| arrays[column.array].name.clone());
        filled.extend(names.zip(lists.into_iter().map(Supplied::Expression)));
    }
    Ok(filled)
}
