icp::constraints! {
    system Model {
        var x, y in 0..=1;
        const N: usize = 3;
        param p: f64;
        let z = x;
        const C = [0; 3];
        fn f(a: f64) { a }
        fn g(a) { a; }
        x == std::f64::consts::PI;
        y == N as f64;
        f(z) + g(p) == C[0];
    }
}

fn main() {}
