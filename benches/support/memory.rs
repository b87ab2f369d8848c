//! The most heap memory that a piece of work holds at once.

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Bytes, beyond what was held before.
pub fn peak<T>(work: impl FnOnce() -> T) -> usize {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    drop(work());
    HEAP.peak_usage() - before
}
