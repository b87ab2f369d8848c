//! The limits that keep any file from exhausting the stack, the memory or the user's patience.
//! `docs/files.md` states them.

/// Brackets, signs, powers and loops inside one another. It is below the limit of our own language,
/// which leaves room for the brackets that translation adds.
pub(super) const NESTING: usize = 200;

/// Operations inside one another. A pair of brackets often holds a sum, a product and a call.
pub(super) const DEPTH: usize = 3 * NESTING;

/// Steps of translation: operations made and operations written.
pub(super) const STEPS: usize = 4_000_000;

/// Further steps for each operation of the file, so that no model is too long to be written out.
pub(super) const STEPS_PER_OPERATION: usize = 8;

/// Entries of one vector or matrix, as in our own language.
pub(super) const ENTRIES: usize = crate::limits::DECLARED;

/// Characters in a name or a number.
pub(super) const WORD: usize = 1000;

/// Bytes of translated text, with the bounds of its parameters.
pub(super) const TEXT: usize = 128 << 20;

/// Errors reported, and likewise warnings.
pub(super) const MESSAGES: usize = 50;

/// Places at which the same warning is given.
pub(super) const REPEATS: usize = 3;
