icp::constraints! {
    system Model {
        var x in 0..=1;
        x == 1e10000;
        x == 1e-99999999999999999999;
        x^(2^31) == 1;
        x == 9^9^9^9;
    }
}

fn main() {}
