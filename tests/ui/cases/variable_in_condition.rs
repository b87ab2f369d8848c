icp::constraints! {
    system Model {
        var x in 0..=1;
        if x > 0 { x == 1; }
    }
}

fn main() {}
