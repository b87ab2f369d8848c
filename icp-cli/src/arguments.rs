//! The command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use icp::{Language, Propagation};
use std::path::PathBuf;
use std::time::Duration;

const EXIT_CODES: &str = "\
Exit codes:
  0    the search is complete, or the model is translated
  1    the model, a value or a file is at fault
  2    the command line is at fault
  3    a limit stopped the search, or the gap is not closed; the results so far are printed
  130  it was interrupted; the results so far are printed";

const USAGE: &str = "\
icp <COMMAND>
       icp <FILE.nl> -AMPL [KEY=VALUE]...   (as a solver for Pyomo, JuMP or AMPL)";

/// Finds all solutions of nonlinear equations and inequalities, with proof
#[derive(Parser)]
#[command(name = "icp", version, args_override_self = true, after_help = EXIT_CODES)]
#[command(override_usage = USAGE)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a model
    #[command(after_help = EXIT_CODES)]
    Solve(Box<Solve>),
    /// Find a model's global minimum or maximum
    #[command(alias = "optimise", after_help = EXIT_CODES)]
    Optimize(Optimize),
    /// Print a Minibex, RealPaver or .nl model as a `constraints!` block
    Translate(Input),
}

pub const LANGUAGES: [(&str, Language); 4] = [
    ("icp", Language::Icp),
    ("minibex", Language::Minibex),
    ("realpaver", Language::RealPaver),
    ("nl", Language::Nl),
];

pub const PROPAGATIONS: [(&str, Propagation); 3] =
    [("auto", Propagation::Auto), ("bc-phi", Propagation::BcPhi), ("bc3", Propagation::Bc3)];

#[derive(Args)]
pub struct Input {
    /// The model: .icp, .bch or .mbx (Minibex), .rp (RealPaver), .nl (AMPL), or - for standard input
    pub file: PathBuf,
    /// Give a parameter or replace a constant, as in N=20, p=PI/4 or p=0.9..=1.1
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Fill arrays from the columns of a CSV file: "Time (s)" goes to `const time_s[];`
    #[arg(long, value_name = "FILE")]
    pub data: Vec<PathBuf>,
    /// The model's language, whatever its extension
    #[arg(long, value_parser = one_of(&LANGUAGES))]
    pub language: Option<Language>,
}

// The options of every search. Clap would take a doc comment for the description of a command.
#[derive(Args)]
pub struct Common {
    /// The threads to use [default: one for each core]
    #[arg(long, value_name = "COUNT", value_parser = threads)]
    pub threads: Option<u16>,
    /// Search on all the ranks of an MPI job, as in: mpirun -n 64 icp ... --mpi
    #[arg(long)]
    pub mpi: bool,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub time_limit: Option<Duration>,
    /// Stop after this many nodes, on one thread
    #[arg(long, value_name = "COUNT", value_parser = count::<u64>, help_heading = "Limits")]
    pub node_limit: Option<u64>,
    /// Print the result as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Print the result as a CSV table, with a row for each box
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    pub csv: bool,
    /// Print every box, variable and digit
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    pub all: bool,
    /// Save the search in this file now and then and at the end, and resume from it if it exists
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub checkpoint: Option<PathBuf>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// The width below which a variable is not split
    #[arg(long, value_name = "WIDTH", default_value = "1e-8", value_parser = size)]
    pub precision: f64,
    /// Nor is it split below this share of its size
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = size)]
    pub relative_precision: f64,
    /// How each box is contracted
    #[arg(long, default_value = "auto", value_parser = one_of(&PROPAGATIONS))]
    pub propagation: Propagation,
    #[command(flatten)]
    pub common: Common,

    /// Stop once this many solutions are proved, on one thread
    #[arg(long, value_name = "COUNT", value_parser = count::<usize>, help_heading = "Limits")]
    pub solution_limit: Option<usize>,
    /// Stop once there are this many boxes [default: 250000, or fewer for a large system]
    #[arg(long, value_name = "COUNT", value_parser = count::<usize>, help_heading = "Limits")]
    pub box_limit: Option<usize>,
    /// Stop after stretches of this many nodes without headway [default: on, unless there is a time
    /// limit, a node limit or a checkpoint]
    #[arg(long, value_name = "COUNT", value_parser = count::<u64>, help_heading = "Limits")]
    pub stall_limit: Option<u64>,

    /// Draw the boxes in an SVG file
    #[arg(long, value_name = "FILE", value_parser = picture, help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// The variables to draw [default: the first two]
    #[arg(long, value_name = "X,Y", requires = "plot", value_parser = pair, help_heading = "Output")]
    pub axes: Option<(String, String)>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Optimize {
    #[command(flatten)]
    pub input: Input,
    /// Stop once the value is known to this share of it, or to the absolute gap
    #[arg(long, value_name = "SHARE", default_value = "1e-6", value_parser = size)]
    pub gap: f64,
    /// A width that is enough for any value [default: the gap, or less for a small objective]
    #[arg(long, value_name = "WIDTH", value_parser = size)]
    pub absolute_gap: Option<f64>,
    /// Guess the value of a variable at the optimum, or of all in an array
    #[arg(long, value_name = "NAME=VALUE", value_parser = guess)]
    pub start: Vec<(String, f64)>,
    /// Let the sides of each equation differ by this much
    #[arg(long, value_name = "WIDTH", default_value = "0", value_parser = size)]
    pub equality_tolerance: f64,
    /// Also enclose every point that attains the optimum
    #[arg(long, alias = "all-optimisers")]
    pub all_optimizers: bool,
    /// The width below which the box of such a point is not split
    #[arg(long, value_name = "WIDTH", default_value = "1e-8", value_parser = size)]
    pub precision: f64,
    #[command(flatten)]
    pub common: Common,
}

/// Reads one of the names in a table. The help lists them.
fn one_of<T: Copy + Send + Sync>(table: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    let value = |given| table.iter().find(|entry| entry.0 == given).expect("clap checks it").1;
    PossibleValuesParser::new(table.iter().map(|entry| entry.0)).map(value)
}

fn split(text: &str, separator: char, form: &str) -> Result<(String, String), String> {
    let parts = text.split_once(separator).map(|(a, b)| (a.trim().to_owned(), b.trim().to_owned()));
    parts.filter(|(a, b)| !a.is_empty() && !b.is_empty()).ok_or_else(|| format!("write {form}"))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    split(text, '=', "NAME=VALUE")
}

fn guess(text: &str) -> Result<(String, f64), String> {
    let (name, value) = assignment(text)?;
    let value = value.parse().ok().filter(|own: &f64| own.is_finite());
    Ok((name, value.ok_or("write a finite number, such as x=1.5")?))
}

fn pair(text: &str) -> Result<(String, String), String> {
    split(text, ',', "two names with a comma between")
}

/// Another extension would mislabel the picture, or is a slip that would overwrite a model.
fn picture(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("the picture is an SVG, so end its name with .svg") }
}

pub fn size(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value));
    value.ok_or("write a number that is not negative, such as 0.5 or 1e-6")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    size(text).map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A whole number, which may be written as `1e6` or `1_000_000`, or with a point as Python prints it.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    const WHOLE: &str = "write a whole number that is not negative, such as 5000 or 1e6";
    let text = text.replace('_', "");
    // Much of the world writes a thousand as 1.000.
    let may_be_grouped =
        text.split_once('.').is_some_and(|(_, rest)| rest.len() == 3 && !rest.contains(['e', 'E']));
    let from_float = || {
        size(&text)
            .ok()
            .filter(|value| value.fract() == 0.0 && !may_be_grouped)
            .map(|value| value as u64)
    };
    let value = text.parse().ok().or_else(from_float).ok_or(WHOLE)?;
    T::try_from(value).map_err(|_| "it is too large")
}

pub fn threads(text: &str) -> Result<u16, &'static str> {
    count(text)
        .ok()
        .filter(|value| (1..=4096).contains(value))
        .ok_or("write a whole number from 1 to 4096")
}
