icp::constraints! {
    pub system Chain {
        param c;

        const n = 3;

        var x[n] in 0..;
        var type_ in -10..=10;

        fn norm(v) { sqrt(dot(v, v)) }

        x[0]^2 == c;
        for i in 2..=n {
            x[i - 1]^2 == x[i - 2];
        }
        type_^2 == norm(x) - 0.1;
    }
}

impl Default for Chain {
    fn default() -> Self {
        Self {
            c: icp::Interval::new(1.9989999999999999, 2.0010000000000003),
        }
    }
}
