icp::constraints! {
    system Model {
        var x in 1..=0;
        var n: int in 0.2..=0.8;
        x + n in PI..=3;
    }
}

fn main() {}
