//! Evaluation allocates nothing.

use crate::operators::{Mixed, N};
use icp::{Interval, Operators, System};
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::hint::black_box;

thread_local! {
    /// By thread, since other tests run meanwhile.
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[allow(unsafe_code)]
// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are the ones that this call needs.
        unsafe { std::alloc::System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `alloc` above, with this layout.
        unsafe { std::alloc::System.dealloc(pointer, layout) }
    }
}

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn evaluation_allocates_nothing() {
    assert_eq!(allocations(|| drop(black_box(Box::new(0)))), 1);

    let mut operators = Operators::new(&Mixed { p: 3.into() }).unwrap();
    let (x, point) = ([Interval::new(-1.0, 2.0); N], [0.5; N]);
    for k in 0..2 {
        assert_eq!(allocations(|| _ = black_box(operators.value(k, &x))), 0);
        assert_eq!(allocations(|| _ = black_box(operators.derivative(k, 0, &x))), 0);
        assert_eq!(allocations(|| _ = black_box(operators.projection(k, 0, &x)(x[0]))), 0);
        assert_eq!(allocations(|| _ = black_box(operators.narrow(k, 0, &x))), 0);
    }
    let mut sparse = [0.0; Mixed::DEPENDENCIES.operators()];
    assert_eq!(allocations(|| operators.residuals(&point, &mut [0.0; 2])), 0);
    assert_eq!(allocations(|| operators.jacobian(&point, &mut [0.0; 2 * N])), 0);
    assert_eq!(allocations(|| operators.sparse_jacobian(&point, &mut sparse)), 0);
}
