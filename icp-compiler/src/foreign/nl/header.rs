//! The ten lines of counts that open a file. Nothing is allocated on their word.

use super::lines::Lines;
use crate::foreign::report::{Result, Span};
use std::ops::Range;

/// A count for each use of a variable that is not linear.
#[derive(Clone, Copy)]
pub struct Uses {
    pub both: usize,
    pub constraints: usize,
    pub objectives: usize,
}

pub struct Header {
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    pub nonlinear_constraints: usize,
    /// The variables come in blocks, by their use. These are where the blocks end.
    pub nonlinear: Uses,
    /// Each block ends with this many integers.
    pub nonlinear_integers: Uses,
    /// The linear variables come last, and end with the binary ones and then the other integers.
    pub binaries: usize,
    pub integers: usize,
    /// The entries of all the segments `J`, and of all the segments `G`.
    pub entries: [usize; 2],
    pub has_comment: bool,
    pub sizes_at: Span,
    pub integers_at: Span,
}

/// The first counts of the next line. Old writers leave out the last ones, and new ones add more.
fn counts<const N: usize>(lines: &mut Lines<'_, '_>) -> Result<[usize; N]> {
    lines.require()?;
    let mut counts = [0; N];
    for count in &mut counts {
        *count = if lines.is_used_up() { 0 } else { lines.count()? };
    }
    lines.take_rest();
    Ok(counts)
}

impl Header {
    pub fn read(lines: &mut Lines<'_, '_>) -> Result<Self> {
        if !lines.advance()? || lines.key() != Some('g') {
            return Err(lines.error("this is not an .nl file, which starts like `g3 1 1 0`"));
        }
        let has_comment = lines.has_comment();
        lines.take_rest();

        let [variables, constraints, objectives, _, _, logical] = counts(lines)?;
        let sizes_at = lines.span;
        if logical > 0 {
            return Err(lines.unsupported("a logical constraint"));
        }
        if variables == 0 {
            return Err(lines.error("the model has no variables"));
        }
        if variables > crate::limits::DECLARED {
            let limit = crate::limits::DECLARED;
            return Err(lines.report.exceeded(sizes_at, "the number of variables", limit));
        }
        let [nonlinear_constraints] = counts(lines)?;
        let [_network_constraints] = counts(lines)?;
        let nonlinear = counts(lines).map(|[constraints, objectives, both]| Uses {
            both,
            constraints,
            objectives,
        })?;
        let [_network_variables] = counts(lines)?;
        let [binaries, integers, both, in_constraints, in_objectives] = counts(lines)?;
        let integers_at = lines.span;
        let entries = counts(lines)?;
        let [_longest_name] = counts(lines)?;
        let [_defined_variables] = counts(lines)?;
        Ok(Self {
            variables,
            constraints,
            objectives,
            nonlinear_constraints,
            nonlinear,
            nonlinear_integers: Uses {
                both,
                constraints: in_constraints,
                objectives: in_objectives,
            },
            binaries,
            integers,
            entries,
            has_comment,
            sizes_at,
            integers_at,
        })
    }

    /// The integer variables if the blocks have these `ends`, with the binary ones first. `None` if
    /// the counts do not fit.
    pub fn integer_ranges(&self, ends: Uses) -> Option<[Range<usize>; 5]> {
        let last = |count: usize, end: usize| match count {
            0 => Some(0..0),
            _ => Some(end.checked_sub(count)?..end).filter(|_| end <= self.variables),
        };
        let counts = self.nonlinear_integers;
        Some([
            last(self.binaries, self.variables.checked_sub(self.integers)?)?,
            last(self.integers, self.variables)?,
            last(counts.both, ends.both)?,
            last(counts.constraints, ends.constraints)?,
            last(counts.objectives, ends.objectives)?,
        ])
    }
}
