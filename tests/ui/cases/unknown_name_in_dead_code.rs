icp::constraints! {
    system Model {
        var x in 0..=1;
        fn unused(a) { a + missing }
        if 1 > 2 { x == absent; }
    }
}

fn main() {}
