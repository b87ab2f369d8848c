icp::constraints! {
    system Model {
        param p;
        var x in 0..=if p > 0 { 1 } else { 2 };
        if p > 0 { minimize x; }
        let pair = if p > 0 { [x, x] } else { x };
    }
}

fn main() {}
