//! What loading takes at its peak. Alone in its program, so that no other test's memory is counted.
#![cfg(target_os = "linux")]

use icp_compiler::compile_text;
use std::collections::BTreeMap;

/// A counting allocator would take a list that grows for two lists, where the system only moves pages.
fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    1024 * line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
}

#[test]
fn a_long_sum_takes_under_sixty_bytes_for_each_of_its_own() {
    let text = format!("var x in 0..=1; {}x == 1;", "x+".repeat(2_000_000));
    let before = peak_bytes();
    assert!(compile_text(&text, "Long", &BTreeMap::new()).is_ok());
    let each = (peak_bytes() - before) / text.len();
    assert!((1..60).contains(&each), "{each}");
}
