//! The systems that these tests share.

use icp::{Report, Solution, Status, System};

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

    /// Double roots at 0 and ±1, which no Newton step can prove, in each of two rows.
    pub system Clusters {
        var x in -2..=2;
        var y in -2..=2;
        (x^3 - x)^2 == 0;
        y^2 == 1;
    }

    /// Twelve points with whole coordinates on a circle, each with two values of `z`.
    pub system Mixed {
        var m: int in -8..=8;
        var n: int in -8..=8;
        var z in -4..=4;
        m^2 + n^2 == 25;
        z^2 == m + 6;
    }

    /// A region of integers.
    pub system Triangle {
        var m: int in 0..=6;
        var n: int in 0..=6;
        m + n <= 6;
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

/// `found` is complete, and its boxes meet those of `expected` one to one, with the same statuses.
/// Proved roots are in the same order too.
#[track_caller]
pub fn assert_same_roots<S: System>(found: &Report<S>, expected: &Report<S>) {
    let (boxes, wanted) = (found.solutions(), expected.solutions());
    let same = |a: &Solution<S>, b: &Solution<S>| {
        a.status() == b.status() && a.iter().zip(&**b).all(|(a, &b)| !a.intersection(b).is_empty())
    };
    let matched = |(at, root): (usize, &Solution<S>)| match root.status() {
        Status::Unique => same(root, &boxes[at]),
        _ => boxes.iter().filter(|other| same(root, other)).count() == 1,
    };
    assert!(
        found.is_complete()
            && boxes.len() == wanted.len()
            && wanted.iter().enumerate().all(matched),
        "{found:#}\n\nis not\n\n{expected:#}"
    );
}

/// The report as it comes back from a file, where the `serde` feature allows.
pub fn reloaded<S: System>(report: Report<S>) -> Report<S> {
    #[cfg(feature = "serde")]
    let report = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
    report
}
