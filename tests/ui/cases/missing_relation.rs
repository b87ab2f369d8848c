icp::constraints! {
    system Model {
        var x in 0..=1;
        x^2 - 1;
        x == 0 || x + 1;
    }
}

fn main() {}
