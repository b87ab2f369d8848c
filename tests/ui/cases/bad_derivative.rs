icp::constraints! {
    system Model {
        const C = 2;
        var x in 0..=1;
        var z: complex in -1..=1;
        diff(x^2, C) == 0;
        diff(x^2, 2 * x) == 0;
        diff(x^3, x, 2) == 0;
        diff(conj(z), z) == 0;
        diff(diff(gamma(x), x), x) == 0;
    }
}

fn main() {}
