icp::constraints! {
    system Model {
        var x[4] in 0..=1;
        var y in 0..=1;
        x[3 / 2] == 0;
        x[y] == 0;
        y[0] == 0;
        hypot(x, y) == 0;
        x[0, 1] == 0;
    }
}

fn main() {}
