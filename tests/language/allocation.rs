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

#[test]
fn a_prepared_solve_of_a_small_system_allocates_nothing() {
    icp::constraints! {
        system Crossing {
            param height;
            var x in -3..=3;
            var y in -3..=3;
            minimize x;
            x^2 + y^2 == 4;
            y == height + sin(x);
        }
    }
    let systems: [_; 100] =
        std::array::from_fn(|at| Crossing { height: (at as f64 / 25.0).into() });
    let (mut prepared, mut roots) = (icp::Solver::new().prepare(&systems[0]).unwrap(), [0; 4]);
    let count = allocations(|| {
        for system in &systems {
            roots[0] += prepared.solve(system).unwrap().solutions().len();
            roots[1] += usize::from(prepared.optimize(system).unwrap().best().is_some());
        }
        prepared.solve_each(&systems, |_, report| roots[2] += report.solutions().len()).unwrap();
        roots[3] += usize::from(prepared.refine(&systems[0], &[1.7, 1.0]).unwrap().is_some());
    });
    assert!(
        roots[0] == roots[2] && roots[0] == 2 * roots[1] && roots[1] > 50 && roots[3] == 1,
        "{roots:?}"
    );
    assert_eq!(count, 0);
}
