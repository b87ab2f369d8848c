icp::constraints! {
    system Model {
        var x in 0..=1;
        sine(x) == 0;
        x.log() == 0;
        zeta(x) == 1;
        lgamma(x) + expm1(x) + x.signum() == 1;
        gamma * x == 1;
    }
}

fn main() {}
