icp::constraints! {
    system Model {
        var x in 0..=1;
        var y in 0..=2 * x;
        for i in 0..x { y == i; }
    }
}

fn main() {}
