icp::constraints! {
    system Model {
        var x;
        var y in [0, 1];
        var z in 0..=;
        var w: f64 in 0..=1;
        x + y + z + w == 0;
    }
}

fn main() {}
