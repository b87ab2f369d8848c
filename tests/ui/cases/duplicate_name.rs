icp::constraints! {
    system Model {
        var x in 0..=1;
        param x;
        fn f(a, a) { a }
        x == f(1, 2);
    }
}

fn main() {}
