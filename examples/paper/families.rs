//! The paper's two families, at any size. `via` names a macro to call in place of `constraints!`.

macro_rules! broyden {
    ($($name:ident = $n:literal),*) => { broyden!(via icp::constraints, $($name = $n),*); };
    (via $compile:path, $($name:ident = $n:literal),*) => {$($compile! {
        /// Broyden's banded system.
        pub system $name {
            const N = $n;
            var x[N] in -1e8..=1e8;
            for k in 0..N {
                x[k] * (2 + 5 * x[k]^2) + 1
                    == sum(j in max(0, k - 5)..=min(N - 1, k + 1) if j != k, x[j] * (1 + x[j]));
            }
        }
    })*};
}

macro_rules! cosnard {
    ($($name:ident = $n:literal),*) => { cosnard!(via icp::constraints, $($name = $n),*); };
    (via $compile:path, $($name:ident = $n:literal),*) => {$($compile! {
        /// Moré and Cosnard's discretised integral equation, in its standard form.
        pub system $name {
            const N = $n;
            var x[N] in -4..=5;
            fn t(j) { (j + 1) / (N + 1) }
            fn cube(j) { (x[j] + t(j) + 1)^3 }
            for k in 0..N {
                let before = sum(j in 0..=k, t(j) * cube(j));
                let after = sum(j in k + 1..N, (1 - t(j)) * cube(j));
                x[k] + ((1 - t(k)) * before + t(k) * after) / (2 * (N + 1)) == 0;
            }
        }
    })*};
}
