icp::constraints! {
    system Model {
        var x[3] in 0..=1;
        var k: int in 0..=3;
        any(x[0] > 0, x[1] > 0);
        at_least(i in 0..3, x[i] > 0);
        at_least(k, i in 0..3, x[i] > 0);
        all(i in 0..3, x[i]);
        any(i in 0..3, x[i] > 0) + 1 == 2;
    }
}

fn main() {}
