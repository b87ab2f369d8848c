//! Dropping a model frees it. This is a program of its own, since it counts the whole heap.

use icp::{Loader, Solver};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Each model differs from the last in a name and a number, which a cache would keep.
fn load_and_solve(turn: u32) {
    let (file, text) = match turn % 3 {
        0 => ("a.icp", format!("const c = 0; var x{turn} in 1..=999; x{turn}^2 == c;")),
        1 => (
            "a.bch",
            format!(
                "constants c = 0; variables x{turn} in [1, 999]; constraints x{turn}^2 = c; end"
            ),
        ),
        _ => (
            "a.rp",
            format!("Constants c = 0; Variables x{turn} in [1, 999]; Constraints x{turn}^2 == c;"),
        ),
    };
    let model = Loader::new().set("c", turn + 2).read(file, text.as_bytes()).unwrap();
    assert_eq!(Solver::new().solve(&model).unwrap().solutions().len(), 1);
}

#[test]
fn ten_thousand_loads_leave_the_heap_as_it_was() {
    // On a busy machine any solve may be the first to last long enough to start the threads.
    rayon::broadcast(|_| ());
    (0..100).for_each(load_and_solve);
    let before = HEAP.current_usage();
    (100..10_100).for_each(load_and_solve);
    let growth = HEAP.current_usage().saturating_sub(before);
    assert!(growth < 10_000, "{growth} bytes, which is more than one for each load");
}
