icp::constraints! {
    system Model {
        var x in 0..=1;
        forall a in 0..=1 { exists b in 0..=1 { a + b >= x; } }
        exists a in 0..=1 { forall b in 0..=1 { a + b >= x; } }
    }
}

fn main() {}
