icp::constraints! {
    system Model {
        var x in 0..=1;
        const A = 3^700 / 7^400;
        x == sum(i in 0..1_000_000, 1 / (A + i));
    }
}

fn main() {}
