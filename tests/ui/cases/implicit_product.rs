icp::constraints! {
    system Model {
        var x in 0..=1;
        2x == 1;
        2(x + 1) == 1;
        x(x + 1) == 1;
        2 x == 1;
    }
}

fn main() {}
