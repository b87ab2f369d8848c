icp::constraints! {
    system Model {
        var x in 0..=1;
        for i in 0..1_000_000_000_000 { x == i; }
    }
}

fn main() {}
