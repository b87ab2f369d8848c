icp::constraints! {
    system Model {
        var x in 0..=1;
        sum(k in 0..2000, x^k) == 1;
    }
}

fn main() {}
