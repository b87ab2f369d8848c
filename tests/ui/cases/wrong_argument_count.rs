icp::constraints! {
    system Model {
        var x in 0..=1;
        fn twice(a) { 2 * a }
        sin(x, x) == atan2(x);
        x.min() == twice();
    }
}

fn main() {}
