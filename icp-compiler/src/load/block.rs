//! A foreign model as Rust source.

use super::Loaded;
use crate::foreign::Translation;
use icp_interval::Interval;

fn float(x: f64) -> String {
    match x {
        f64::INFINITY => "f64::INFINITY".to_owned(),
        f64::NEG_INFINITY => "f64::NEG_INFINITY".to_owned(),
        _ => format!("{x:?}"),
    }
}

/// The next entries as an interval, or as an array with these dimensions.
fn value(dimensions: &[usize], entries: &mut impl Iterator<Item = Interval>) -> String {
    let Some((&length, inner)) = dimensions.split_first() else {
        let x = entries.next().unwrap_or(Interval::EMPTY);
        return format!("icp::Interval::new({}, {})", float(x.inf()), float(x.sup()));
    };
    format!("[{}]", Vec::from_iter((0..length).map(|_| value(inner, entries))).join(", "))
}

/// What the language cannot say, as doc comments.
fn remarks(translation: &Translation) -> String {
    let tolerances = translation.variables.iter().filter_map(|variable| {
        let (name, tolerance) = (&variable.name, variable.tolerance?);
        Some(format!(
            "    /// The file asks for `{name}` to within {:?}, or {:?} of its size.\n",
            tolerance.absolute, tolerance.relative
        ))
    });
    tolerances.collect()
}

/// A `constraints!` block, and a `Default` that gives its parameters the values of the model's
/// interval constants. `None` for a model that is in our language already.
pub fn to_macro(loaded: &Loaded) -> Option<String> {
    let (name, translation) = (&loaded.tables.name, loaded.translation.as_ref()?);
    let indent =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("        {line}\n") };
    let remarks = remarks(translation);
    let body: String = translation.text.lines().map(indent).collect();
    let block =
        format!("icp::constraints! {{\n{remarks}    pub system {name} {{\n{body}    }}\n}}\n");
    if translation.parameters.is_empty() {
        return Some(block);
    }
    let mut entries = loaded.parameters.iter().copied();
    let fields = translation.parameters.iter().map(|parameter| {
        format!("            {}: {},\n", parameter.name, value(&parameter.dimensions, &mut entries))
    });
    let fields: String = fields.collect();
    Some(format!(
        "{block}\nimpl Default for {name} {{\n    fn default() -> Self {{\n        Self {{\n{fields}        }}\n    }}\n}}\n"
    ))
}
