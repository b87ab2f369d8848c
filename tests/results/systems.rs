//! The systems that these tests share.

icp::constraints! {
    /// Two roots, at ±(√2, √2).
    pub system Crossing {
        var x in -10..=10;
        var y in -10..=10;
        x^2 + y^2 == 4;
        x == y;
    }

    /// A region, or nothing if `size` is negative.
    pub system Disc {
        param size;
        var x in -2..=2;
        var y in -2..=2;
        x^2 + y^2 <= size;
    }

    /// 49 roots at the whole numbers, where searches and shards cut.
    pub system Lattice {
        var x in -3.5..=3.5;
        var y in -3.5..=3.5;
        sin(PI * x) == 0;
        sin(PI * y) == 0;
    }

    pub system Wide {
        var u[10][3] in 0..=100;
        for row in 0..10 {
            for column in 0..3 {
                u[row][column] == 3 * row + column;
            }
        }
    }
}

pub fn disc(size: f64) -> Disc {
    Disc { size: size.into() }
}
