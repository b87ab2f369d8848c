icp::constraints! {
    system Model {
        var x in 0..=1;
        0 < x < 1;
        for i in 0..3 { if 0 < i < 2 { x == i; } }
    }
}

fn main() {}
