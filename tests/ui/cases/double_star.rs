icp::constraints! {
    system Model {
        var x in 0..=1;
        x**2 == 2;
    }
}

fn main() {}
