icp::constraints! {
    system Model {
        var x in 0..=1;
        x^(PI / PI) == 1;
        x == floor(PI / PI);
        if exp(ln(3)) == 3 { x == 0; }
        x.powi(0.5) == 1;
    }
}

fn main() {}
