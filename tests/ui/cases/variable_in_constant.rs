icp::constraints! {
    system Model {
        var x in 0..=1;
        param p;
        const A = x + 1;
        const B = 2 * p;
        x == A + B;
    }
}

fn main() {}
