icp::constraints! {
    system Model {
        var x in 0..=1;
        x == y;
        var y in 0..=1;
    }
}

fn main() {}
