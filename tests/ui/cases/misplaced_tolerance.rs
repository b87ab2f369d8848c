icp::constraints! {
    system Model {
        var x in 0..=1;
        var q: angle in 0..=1;
        x <= 1 within 0.1;
        x = 1 within 0.1;
        x in 0..=1 within 0.1;
        x == 1 within -0.1;
        x == 1 within [0.1, 0.2];
        x == 1 +/- 0.1;
    }
}

fn main() {}
