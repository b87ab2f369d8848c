icp::constraints! {
    system Model {
        for i in 0..3 {
            var x in 0..=1;
            x == i;
        }
    }
}

fn main() {}
