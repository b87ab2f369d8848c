icp::constraints! {
    system Model {
        var x[2] in 0..=1;
        fn at(i) { x[i] + 1/0 }
        at(0) + at(1) == at(0);
        for i in 0..100 { at(1) == i; }
    }
}

fn main() {}
