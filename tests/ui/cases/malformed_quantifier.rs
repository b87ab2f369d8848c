icp::constraints! {
    system Model {
        var x in 0..=1;
        forall t in 0..1 { t <= x; }
        forall t: int in 0..=1 { t <= x; }
        exists a in 0..=1, b in 0..=1 { a + b == x; }
        exists t in 1..=0 { t == x; }
        forall t in 0..=1 { t * x == 0; }
        t <= x;
    }
}

fn main() {}
