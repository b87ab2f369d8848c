//! What can keep the command from an answer.

use std::fmt;
use std::path::Path;

/// A message that is ready for standard error.
pub struct Failure(String);

impl Failure {
    pub fn new(reason: impl fmt::Display) -> Self {
        Self(format!("error: {reason}"))
    }

    /// `action` is such as "read" or "write".
    pub fn of_file(action: &str, path: &Path, reason: impl fmt::Display) -> Self {
        Self::new(format_args!("cannot {action} {}: {reason}", path.display()))
    }

    pub fn with_note(self, note: &str) -> Self {
        Self(format!("{self}\n\nnote: {note}"))
    }
}

impl From<icp::Error> for Failure {
    fn from(error: icp::Error) -> Self {
        match error {
            icp::Error::Source { .. } => Self(error.to_string()),
            icp::Error::Parameter { name, .. } => {
                let name = name.split('[').next().unwrap_or_default();
                Self::new(format_args!(
                    "the parameter `{name}` has no value: give it with `--set {name}=VALUE`"
                ))
            }
            _ => Self::new(error),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
