//! Results as a CSV table, with a row for each box.

use icp::{Interval, Model, Optimum, Report, Solution, Status};
use std::io::{self, Write};

/// A result that can be laid out as a table.
pub trait Tabular {
    /// The names of the intervals that stand before those of the variables.
    const LEADING: &[&str];

    /// Each box, with what it is, and with the leading intervals before its own.
    fn rows(&self) -> impl Iterator<Item = (&'static str, Vec<Interval>)>;
}

impl Tabular for Report<Model> {
    const LEADING: &[&str] = &[];

    fn rows(&self) -> impl Iterator<Item = (&'static str, Vec<Interval>)> {
        let status = |x: &Solution<Model>| match x.status() {
            Status::Unique => "unique",
            Status::Exists => "exists",
            Status::Inner => "inner",
            Status::Boundary => "boundary",
            _ => "unknown",
        };
        let found = self.iter().map(move |x| (status(x), x.to_vec()));
        found.chain(self.pending().iter().map(|x| ("pending", x.to_vec())))
    }
}

impl Tabular for Optimum<Model> {
    const LEADING: &[&str] = &["optimum"];

    fn rows(&self) -> impl Iterator<Item = (&'static str, Vec<Interval>)> {
        let optimizers = self.optimizers().into_iter().flatten().map(|x| ("optimizer", x));
        let boxes = self.best().map(|x| ("best", x)).into_iter().chain(optimizers);
        boxes.map(|(status, x)| (status, [&[self.value()], x.intervals()].concat()))
    }
}

/// A lower and an upper bound on a float, in decimals, which are equal if they can be.
fn decimals(bound: f64) -> [String; 2] {
    if bound.is_infinite() {
        return [bound.to_string(), bound.to_string()];
    }
    let text = Interval::from(bound).to_string();
    let (below, above) = text.trim_matches(['[', ']']).split_once(", ").unwrap_or((&text, &text));
    [below, above].map(str::to_owned)
}

pub fn write<T: Tabular>(out: &mut dyn Write, result: &T, model: &Model) -> io::Result<()> {
    // Every front end makes its names identifiers, so a spreadsheet takes no heading for a formula.
    let names = T::LEADING.iter().map(|&name| name.to_owned()).chain(model.variable_names());
    let headings = names.flat_map(|name| ["inf", "sup"].map(|bound| format!("{name} {bound}")));
    let header = Vec::from_iter(["box", "status"].map(str::to_owned).into_iter().chain(headings));
    let rows = result.rows().enumerate().map(|(number, (status, intervals))| {
        let bounds = intervals.into_iter().flat_map(|x| {
            let ([inf, _], [_, sup]) = (decimals(x.inf()), decimals(x.sup()));
            [inf, sup]
        });
        Vec::from_iter([number.to_string(), status.to_owned()].into_iter().chain(bounds))
    });
    let mut writer = csv::Writer::from_writer(out);
    for row in [header].into_iter().chain(rows) {
        // The caller must still be able to tell a closed pipe.
        writer.write_record(row).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
            _ => io::Error::other(error),
        })?;
    }
    writer.flush()
}
