//! Alone in its program, so that no other test's allocations are counted.

use icp_compiler::{Supplied, compile_text};
use peak_alloc::PeakAlloc;
use std::collections::BTreeMap;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

#[test]
fn ten_thousand_loads_leave_nothing_behind() {
    let load = |turn: u32| {
        let text = format!("const K; var x{turn} in 0..=K; x{turn}^{turn} == 0.{turn};");
        let constants = BTreeMap::from([(
            "K".to_owned(),
            Supplied::Array { dimensions: Vec::new(), values: vec![turn.into()] },
        )]);
        assert!(compile_text(&text, "Good", &constants).is_ok());
        assert!(compile_text(&text, "Bad", &BTreeMap::new()).is_err());
    };
    load(0);
    let before = HEAP.current_usage();
    (1..=10_000).for_each(load);
    // A byte for each load is room for what the test harness allocates meanwhile.
    assert!(HEAP.current_usage() < before + 10_000);
}
