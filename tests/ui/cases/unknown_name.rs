icp::constraints! {
    system Model {
        var speed in 0..=1;
        sped == pi;
        speed == z;
    }
}

fn main() {}
