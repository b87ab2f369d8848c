icp::constraints! {
    system Both {
        var x in 0..=1;
        minimize x^2;
        maximize x;
    }
}

fn main() {}
