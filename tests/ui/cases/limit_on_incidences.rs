icp::constraints! {
    system Model {
        var x[3000] in 0..=1;
        let total = sum(i in 0..3000, x[i]);
        for i in 0..3000 { total == i; }
    }
}

fn main() {}
