icp::constraints! {
    system Model {
        var x[2] in ..;
        [i * j for i in 0..2 for j in 0..2] == x;
        [i for i in 0..2 if x[i] > 0] == x;
        [a for a in x] == x;
        const T[];
    }
}

fn main() {}
