//! The systems of Table 5 in Granvilliers, Goualard and Benhamou, *Box Consistency through Weak Box
//! Consistency*. The paper gives no equations for the last four, so these are stand-ins.

broyden!(Broyden10 = 10, Broyden20 = 20, Broyden40 = 40, Broyden80 = 80);
broyden!(Broyden160 = 160, Broyden320 = 320);
cosnard!(Cosnard10 = 10, Cosnard20 = 20, Cosnard40 = 40, Cosnard80 = 80);

icp::constraints! {
    /// Griewank's function, which touches zero at the origin.
    pub system Griewank {
        var x in -100..=100;
        var y in -100..=100;
        1 + (x^2 + y^2) / 200 == cos(x) * cos(y / sqrt(2));
    }

    /// Kearfott's cycle of squares.
    pub system Kearfott {
        var x[4] in -10..=10;
        for i in 0..4 {
            x[i]^2 == x[(i + 1) % 4];
        }
    }

    /// Problem i2 of Van Hentenryck, Michel and Benhamou.
    pub system I2 {
        const A = [
            0.25428722, 0.37842197, 0.27162577, 0.19807914, 0.44166728,
            0.14654113, 0.42937161, 0.07056438, 0.34504906, 0.42651102,
        ];
        const B = [
            0.18324757, 0.16275449, 0.16955071, 0.15585316, 0.19950920,
            0.18922793, 0.21180486, 0.17081208, 0.19612740, 0.21466544,
        ];
        const OTHERS = [
            [3, 2, 8], [0, 9, 5], [0, 1, 9], [6, 0, 5], [6, 5, 2],
            [7, 4, 9], [1, 4, 7], [0, 6, 5], [9, 5, 7], [3, 7, 0],
        ];
        var x[10] in -1..=2;
        for i in 0..10 {
            x[i] == A[i] + B[i] * product(j in 0..3, x[OTHERS[i][j]]);
        }
    }

    /// Powell's singular system.
    pub system Powell {
        var x[4] in -1e8..=1e8;
        x[0] + 10 * x[1] == 0;
        sqrt(5) * (x[2] - x[3]) == 0;
        (x[1] - 2 * x[2])^2 == 0;
        sqrt(10) * (x[0] - x[3])^2 == 0;
    }
}
