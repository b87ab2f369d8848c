//! The ten lines of counts that open a file. Nothing is allocated on their word.

use super::lines::Lines;
use crate::foreign::report::{Result, Span};
use std::ops::Range;

pub struct Header {
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    /// The variables that are integers from 0 to 1.
    pub binaries: Range<usize>,
    /// The other integer variables.
    pub integers: [Range<usize>; 4],
    /// The entries of all the segments `J`, and of all the segments `G`.
    pub entries: [usize; 2],
    pub sizes_at: Span,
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
        let [_nonlinear_constraints] = counts(lines)?;
        let [_network_constraints] = counts(lines)?;

        // The variables come in four blocks: nonlinear in both constraints and objectives, in
        // constraints only, in objectives only, and linear. Each block ends with its integers.
        let [constraints_end, objectives_end, both_end] = counts(lines)?;
        let [_network_variables] = counts(lines)?;
        let [binary, linear, in_both, in_constraints, in_objectives] = counts(lines)?;
        let mut last = |count: usize, end: usize| match end.checked_sub(count) {
            Some(start) if end <= variables => Ok(start..end),
            _ => Err(lines.error("the header's counts of variables do not fit together")),
        };
        let integers = [
            last(in_both, both_end)?,
            last(in_constraints, constraints_end)?,
            last(in_objectives, objectives_end)?,
            last(linear, variables)?,
        ];
        let binaries = last(binary, variables - linear)?;

        let entries = counts(lines)?;
        let [_longest_name] = counts(lines)?;
        let [_defined_variables] = counts(lines)?;
        Ok(Self { variables, constraints, objectives, binaries, integers, entries, sizes_at })
    }
}
