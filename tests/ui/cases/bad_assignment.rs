icp::constraints! {
    system Model {
        var x in 0..=1;
        let fixed = x;
        fixed = 2 * fixed;
        x += 1;
        let mut y = x;
        fn bump(a) { y = y + a; y }
        let mut pair = [x, x];
        pair[0] = [x, x];
        const mut N = 2;
    }
}

fn main() {}
