icp::constraints! {
    system Model {
        var x in 0..=1;
        fn f(a) { a * f(a - 1) }
        fn g(a) { h(a) }
        fn h(a) { g(a) }
        f(x) == h(x);
    }
}

fn main() {}
