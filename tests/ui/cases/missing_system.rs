icp::constraints! {
    var x in 0..=1;
    x^2 == 2;
}

fn main() {}
