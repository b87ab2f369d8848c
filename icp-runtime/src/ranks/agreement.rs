//! Makes sure that all ranks search the same problem in the same way. A box that one rank refutes
//! under other parameters could hold a solution.

use super::link::Link;
use crate::error::Error;
use icp_core::goal::Goal;
use icp_program::Checksum;

/// The macro and the loader compile one source to different tables.
pub(crate) const OTHER_COMPILER: &str =
    "the model from another compiler: load it on all ranks, or on none";

/// What must be the same on every rank: each thing's name, with its checksum.
#[derive(Default)]
pub(crate) struct Agreement(Vec<(&'static str, u64)>);

impl Agreement {
    /// `call` says whether it is to solve or to optimise.
    pub(crate) fn new(call: &str, goal: &Goal) -> Self {
        let words = |values: &[f64]| Vec::from_iter(values.iter().map(|value| value.to_bits()));
        let logic = &goal.instance.network.logic;
        Self::default()
            .with("another release of icp", |sum| sum.text(env!("CARGO_PKG_VERSION")))
            .with("another task: all must solve, or all optimise", |sum| sum.text(call))
            .with("another model", |sum| sum.word(goal.instance.network.fingerprint))
            .with(OTHER_COMPILER, |sum| {
                logic.iter().for_each(|logic| sum.word(logic.layout(&goal.instance.network)))
            })
            .with("other parameters", |sum| sum.intervals(goal.instance.parameters()))
            .with("another domain", |sum| sum.intervals(&goal.outer))
            .with_words("another precision", words(&goal.precision))
            .with_words("another relative precision", words(&goal.relative_precision))
    }

    /// Adds a thing to compare. In the error for a rank that differs, `other` follows the words "it has".
    pub(crate) fn with(mut self, other: &'static str, add: impl FnOnce(&mut Checksum)) -> Self {
        let mut sum = Checksum::default();
        add(&mut sum);
        self.0.push((other, sum.0));
        self
    }

    /// The same for a list of numbers.
    pub(crate) fn with_words(
        self,
        other: &'static str,
        words: impl IntoIterator<Item = u64>,
    ) -> Self {
        self.with(other, |sum| words.into_iter().for_each(|word| sum.word(word)))
    }

    /// The root goes on only once every rank has agreed with it.
    pub(crate) fn reach(self, link: &mut Link<'_>) -> Result<(), Error> {
        let roots = link.announce(Vec::from_iter(self.0.iter().map(|&(_, sum)| sum)))?;
        match self.0.iter().enumerate().find(|&(at, (_, own))| roots.get(at) != Some(own)) {
            Some((_, (other, _))) => {
                let reason = format!("it differs from rank 0, since it has {other}");
                Err(Error::Rank { rank: link.rank, reason })
            }
            None => link.barrier(),
        }
    }
}
