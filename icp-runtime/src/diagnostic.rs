//! What the loader says about a source.

/// An error or a warning about a model's source. It displays with the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) message: String,
    pub(crate) position: Option<(usize, usize)>,
    pub(crate) rendered: String,
}

impl Diagnostic {
    /// What is amiss, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and the column, both from 1, unless it is about the source as a whole.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.rendered)
    }
}
