//! The families, from their mathematical definitions. `text.rs` writes the same ones for the peers.

/// What is between a system's braces.
#[allow(dead_code, reason = "only the benchmark of loaded models reads it")]
pub trait Source {
    const TEXT: &str;
}

macro_rules! with_source {
    ($($(#[$doc:meta])* pub system $name:ident { $($body:tt)* })*) => {$(
        icp::constraints! { $(#[$doc])* pub system $name { $($body)* } }

        impl Source for $name {
            const TEXT: &str = stringify!($($body)*);
        }
    )*};
}

broyden!(via with_source, BroydenBanded = 40);
cosnard!(via with_source, Cosnard = 40);

with_source! {
    /// u″ + eᵘ = 0 with u = 0 at both ends, by central differences.
    pub system Bratu {
        const N = 30;
        var x[N] in -1e8..=20;
        fn u(i) { if i < 0 || i >= N { 0 } else { x[i] } }
        for i in 0..N {
            u(i - 1) - 2 * u(i) + u(i + 1) + exp(u(i)) / (N + 1)^2 == 0;
        }
    }

    /// Brown's almost linear system.
    pub system Brown {
        const N = 8;
        var x[N] in -1000..=1000;
        for i in 0..N - 1 {
            x[i] + sum(j in 0..N, x[j]) == N + 1;
        }
        product(j in 0..N, x[j]) == 1;
    }

    /// Broyden's tridiagonal system.
    pub system BroydenTridiagonal {
        const N = 60;
        var x[N] in -100..=100;
        fn u(i) { if i < 0 || i >= N { 0 } else { x[i] } }
        for i in 0..N {
            (3 - 2 * u(i)) * u(i) + 1 == u(i - 1) + 2 * u(i + 1);
        }
    }

    /// The cyclic n-roots.
    pub system Cyclic {
        const N = 5;
        var x[N] in -10..=10;
        for length in 1..N {
            sum(i in 0..N, product(j in 0..length, x[(i + j) % N])) == 0;
        }
        product(j in 0..N, x[j]) == 1;
    }

    /// Morgan's economics model.
    pub system Eco {
        const N = 8;
        var x[N] in -100..=100;
        for k in 1..N {
            (x[k - 1] + sum(i in 0..N - k - 1, x[i] * x[i + k])) * x[N - 1] == k;
        }
        sum(i in 0..N - 1, x[i]) == -1;
    }

    /// Katsura's model of a random Ising ferromagnet.
    pub system Katsura {
        const N = 5;
        var x[N + 1] in -2..=2;
        for m in 0..N {
            sum(l in m - N..=N, x[abs(l)] * x[abs(m - l)]) == x[m];
        }
        sum(l in -N..=N, x[abs(l)]) == 1;
    }

    /// Noonburg's neural network.
    pub system Noon {
        const N = 4;
        var x[N] in -100..=100;
        for i in 0..N {
            x[i] * sum(j in 0..N if j != i, x[j]^2) - 1.1 * x[i] + 1 == 0;
        }
    }

    /// Reimer's alternating power sums.
    pub system Reimer {
        const N = 4;
        var x[N] in -1..=1;
        for k in 2..=N + 1 {
            2 * sum(i in 0..N, (-1)^i * x[i]^k) == 1;
        }
    }

    /// u″ = 10 sinh 10u with u(0) = 0 and u(1) = 1, by central differences.
    pub system Troesch {
        const N = 50;
        var x[N] in -10..=10;
        fn u(i) { if i < 0 { 0 } else if i >= N { 1 } else { x[i] } }
        for i in 0..N {
            u(i - 1) - 2 * u(i) + u(i + 1) == 10 * sinh(10 * u(i)) / (N + 1)^2;
        }
    }

    /// Yamamura's circuit of tunnel diodes.
    pub system Yamamura {
        const N = 8;
        var x[N] in -1e8..=1e8;
        for i in 0..N {
            2.5 * x[i]^3 - 10.5 * x[i]^2 + 11.8 * x[i] + sum(j in 0..N, x[j]) == i + 1;
        }
    }
}
