//! What loading takes at its peak. Alone in its program, so that no other test's allocations are counted.

use icp_compiler::compile_text;
use peak_alloc::PeakAlloc;
use std::collections::BTreeMap;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

#[test]
fn a_long_sum_takes_under_sixty_bytes_for_each_of_its_own() {
    let text = format!("var x in 0..=1; {}x == 1;", "x+".repeat(1_000_000));
    drop(compile_text(&text, "Long", &BTreeMap::new()));
    assert!(HEAP.peak_usage() < 60 * text.len(), "{}", HEAP.peak_usage() / text.len());
}
