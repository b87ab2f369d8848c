icp::constraints! {
    system Model {
        var x in 0..=1;
        const A = 1/0;
        x == A;
        x == 1 + sqrt(-1);
        x / (2 - 2) == 1;
        x == tan(PI / 2);
        x == 1 / (exp(ln(3)) - 3);
    }
}

fn main() {}
