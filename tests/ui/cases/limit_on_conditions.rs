icp::constraints! {
    system Model {
        var x in ..;
        fn once(a) { if a > 1 { ln(a) } else { sqrt(a) } }
        fn four(a) { once(once(once(once(a)))) }
        four(four(four(four(x)))) == 0;
    }
}

fn main() {}
