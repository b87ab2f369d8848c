icp::constraints! {
    system Model {
        var z: complex in -1..=1;
        var w: complex in 0..=1 + I;
        z <= 1;
        z in 0..=1;
        floor(z) == 0;
        z == 2j;
        z == 2 * i;
        z.re == 0;
        angle(z) == 1;
        minimize z;
    }
}

fn main() {}
