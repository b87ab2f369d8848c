icp::constraints! {
    system Model {
        var x in 0..=1
        var y in 0..=1;
        x == y
        x + y == 1;
    }
}

fn main() {}
