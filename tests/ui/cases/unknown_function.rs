icp::constraints! {
    system Model {
        var x in 0..=1;
        sine(x) == 0;
        x.log() == 0;
        gamma(x) == 1;
    }
}

fn main() {}
