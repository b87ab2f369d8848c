icp::constraints! {
    system Model {
        var x in 0..=1
        var y in 0..=1;
        x == y
        x + y == 1
        -x + y == 2
        (x + 1) * y == 3;
    }
}

fn main() {}
