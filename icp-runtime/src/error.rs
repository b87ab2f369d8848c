//! What can be wrong with the input to a solve.

use std::fmt;

/// Input that cannot be solved. Each case names what is wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A setting is NaN, negative or otherwise out of range.
    #[non_exhaustive]
    Setting {
        /// The setting.
        name: String,
        /// The value that it was given.
        value: f64,
    },
    /// The environment variable `ICP_LANES` names no kind of vector instructions.
    #[non_exhaustive]
    Lanes {
        /// Its value.
        value: String,
    },
    /// A parameter is empty, which it also is when made from NaN, an infinity or reversed bounds.
    #[non_exhaustive]
    Parameter {
        /// The parameter.
        name: String,
    },
    /// A variable's domain is empty or undefined, by its parameters or by an override.
    #[non_exhaustive]
    Domain {
        /// The variable.
        name: String,
    },
    /// A name is not that of a variable or parameter, or stands for another number of entries.
    #[non_exhaustive]
    Name {
        /// What is amiss.
        reason: String,
    },
    /// A guess does not have one finite number for each variable.
    #[non_exhaustive]
    Guess {
        /// What is amiss.
        reason: String,
    },
    /// A report belongs to another system, other parameters or another domain.
    OtherProblem,
    /// An optimisation to be resumed had another equality tolerance, which makes it another problem.
    #[non_exhaustive]
    OtherTolerance {
        /// The one that it had.
        tolerance: f64,
    },
    /// A system to be optimised has no `minimize` or `maximize`.
    NoObjective,
    /// [`Operators`](crate::Operators) were asked of a system with logic.
    Logic,
    /// Reports to be merged are not all the shards of one report, each once.
    #[non_exhaustive]
    Shards {
        /// What is amiss.
        reason: String,
    },
    /// One rank of a communicator failed, or differs from rank 0 in its problem or its settings.
    #[cfg(feature = "mpi")]
    #[non_exhaustive]
    Rank {
        /// The rank.
        rank: usize,
        /// What is amiss there.
        reason: String,
    },
    /// The source of a model has mistakes, or a table of its data has.
    #[cfg(feature = "load")]
    #[non_exhaustive]
    Source {
        /// Up to fifty of them, with any warnings, in the order of the source.
        diagnostics: Vec<crate::diagnostic::Diagnostic>,
    },
    /// The file of a model, or of its data, cannot be read.
    #[cfg(feature = "load")]
    #[non_exhaustive]
    File {
        /// The file.
        path: std::path::PathBuf,
        /// What the operating system said.
        reason: String,
    },
    /// A picture names a variable that does not exist, or has a window that cannot be drawn.
    #[cfg(feature = "svg")]
    #[non_exhaustive]
    Plot {
        /// What is amiss.
        reason: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setting { name, value } => {
                write!(f, "{name} is {value}, which is negative, NaN or out of range")
            }
            Self::Lanes { value } => {
                let names = icp_interval::Backend::NAMES.join(", ");
                write!(f, "ICP_LANES is {value:?}: leave it unset, or give one of {names}")
            }
            Self::Parameter { name } => write!(
                f,
                "parameter `{name}` is empty: it has been given no value, or was made from NaN, an infinity or reversed bounds"
            ),
            Self::Domain { name } => write!(f, "the domain of `{name}` is empty or undefined"),
            Self::Name { reason } | Self::Guess { reason } => f.write_str(reason),
            Self::OtherProblem => f.write_str(
                "the report was made for another system, other parameters or another domain",
            ),
            Self::OtherTolerance { tolerance } => write!(
                f,
                "the optimisation was begun with an equality tolerance of {tolerance:e}, and can go on only with that"
            ),
            Self::Logic => f.write_str(
                "a system with alternatives, branches, catalogues or quantifiers has no operators: use `Solver`",
            ),
            Self::NoObjective => f.write_str(
                "there is nothing to optimise: give the system a `minimize` or a `maximize`",
            ),
            Self::Shards { reason } => write!(f, "cannot merge the reports: {reason}"),
            #[cfg(feature = "mpi")]
            Self::Rank { rank, reason } => write!(f, "on rank {rank}: {reason}"),
            #[cfg(feature = "load")]
            Self::Source { diagnostics } => f.write_str(
                &Vec::from_iter(diagnostics.iter().map(ToString::to_string)).join("\n\n"),
            ),
            #[cfg(feature = "load")]
            Self::File { path, reason } => write!(f, "cannot read {}: {reason}", path.display()),
            #[cfg(feature = "svg")]
            Self::Plot { reason } => write!(f, "cannot draw the report: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
