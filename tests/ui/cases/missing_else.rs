icp::constraints! {
    system Model {
        var x in 0..=1;
        x == if 1 < 2 { 1 };
    }
}

fn main() {}
