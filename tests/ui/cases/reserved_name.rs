icp::constraints! {
    system Model {
        var type in 0..=1;
    }
}

fn main() {}
