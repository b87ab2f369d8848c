icp::constraints! {
    system Model {
        const N = 3;
        var x[N] in 0..=1;
        for k in 0..N {
            x[k + 1] == x[k - 1];
        }
        for k in 0..N { x[k + 1] == 0; }
    }
}

fn main() {}
