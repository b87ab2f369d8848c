icp::constraints! {
    system Capped {
        var x in 0..=1;
        minimize x^2 <= 1;
    }
}

fn main() {}
