icp::constraints! {
    /// The file asks for `x` to within 0.001, or 0.0 of its size.
    pub system Lattice {
        const r = 2.5;

        var x in -10..=10;
        var n: int in 0..=3;

        let d = x^2 + n^2;

        d == r^2;
        x >= -2;
    }
}
