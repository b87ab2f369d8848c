//! The nodes of a fit. Their work is counted in evaluations of a row.

/// Where a variable has no bounds, the search may never reach the best point. So descents may first take this
/// many passes over the rows.
pub(crate) const FIRST_PASSES: f64 = 300.0;

/// The most work of those first descents, which takes some tens of milliseconds.
pub(crate) const MOST_FIRST_WORK: f64 = 50_000.0;

/// Descents take as much work as the bound at first, and half as much after this many nodes.
pub(crate) const EARLY_NODES: f64 = 32.0;

/// They never take less than this share of it, since a better minimum may turn up late.
pub(crate) const LEAST_SHARE: f64 = 0.04;

/// The same for a box without bounds, where the search may be stuck.
pub(crate) const LEAST_SHARE_WHEN_VAST: f64 = 0.3;

/// A random start has a size within one of these powers of ten of 1, as ordinary and as odd units give.
pub(crate) const DECADES: [f64; 4] = [1.0, 2.0, 4.0, 12.0];

/// A side whose ends differ in size by more than this factor is cut at their geometric mean. Most nonlinear
/// parameters are rates or widths, which act by their logarithms.
pub(crate) const LOPSIDED: f64 = 8.0;

/// A box is bounded again, and not split, if the bound has left less than this share of its volume.
pub(crate) const SHRUNK: f64 = 0.4;

/// Splits will not raise a bound to the cut if its relaxation explains less than this share of the shortfall.
pub(crate) const TIGHT: f64 = 0.05;

/// The most boxes that pass between two tries of the general contractors, or of a descent without credit.
/// Either takes about as long as ten boxes.
pub(crate) const LONGEST_WAIT: f64 = 128.0;

/// On more rows the contractors see only the constraints. They would take several times the memory of the whole
/// fit, and no single row says much beside the noise of so many.
pub(crate) const MOST_CONTRACTED_ROWS: usize = 8192;
