//! Each step must keep a planted point, whatever guesses it is given.

use super::*;
use crate::bound::tests::{blocks, region_of};
use crate::region::clamp;
use fastrand::Rng;

/// Terms in the affine functions `A` and `B`, the positive `p` and `q`, the integer `n` and the switch `z`.
const TERMS: [&str; 28] = [
    "A*B",
    "A^2",
    "A^3",
    "A/p",
    "3/p",
    "abs(A)",
    "exp(A/4)",
    "ln(p)",
    "sqrt(q)",
    "p^2.5",
    "q^0.3",
    "0.5^A",
    "max(A, B)",
    "min(A, 1)",
    "hypot(A, B)",
    "tanh(A)",
    "cos(A/8)",
    "p*ln(p/(q + 1))",
    "A^2/p",
    "p^0.4*q^0.5",
    "p*q*(x + 3)",
    "p^(-0.5)/(q + 1)",
    "n^2",
    "n*A",
    "(x^2 + x*y + y^2)",
    "(x^2 - 3*x*y + 2*y^2)",
    "p*(2*cos(x - y) + sin(y - x))",
    "(x*p + y*p + x*q + y*q)",
];

fn term(rng: &mut Rng) -> String {
    let mut affine =
        || format!("({}*x + {}*y + {})", rng.i32(-2..3), rng.i32(1..3), rng.i32(-2..3));
    let (a, b) = (affine(), affine());
    format!(
        "{} * {}",
        rng.choice([-2.0, -0.3, 0.7, 1.0]).unwrap(),
        rng.choice(TERMS).unwrap().replace('A', &a).replace('B', &b)
    )
}

/// A block, and the value of each cell of its polyhedron at a feasible point.
struct Planted {
    block: Arc<Block>,
    outer: Outer,
    values: Vec<Interval>,
    text: String,
}

impl Planted {
    fn new(rng: &mut Rng) -> Self {
        let (z, n, m) = (rng.i32(0..2), rng.i32(-2..4), rng.i32(0..4));
        let mut eighths = |from: i32, to: i32| f64::from(rng.i32(8 * from..=8 * to)) / 8.0;
        let (x, y, p, q) =
            (eighths(-2, 3), eighths(-1, 2), eighths(0, 3) + 0.5, eighths(0, 4) * f64::from(z));
        let (free, half) = (x + 2.0 * f64::from(n), 0.5 * f64::from(n + m));
        let slack = rng.choice([0.0, 0.25, 3.0]).unwrap();
        let objective = match rng.u8(..4) {
            0 => format!("{}*n - 2*m + 3*z", rng.choice([1.0, 0.5]).unwrap()),
            _ => format!("{} + {} + free + (q - 3)^2", term(rng), term(rng)),
        };
        let text = format!(
            "var x in -2..=3; var y in -1..=2; var p in 0.5..=3.5; var q in 0..; var free in ..; var half in ..;
             var z: int in 0..=1; var n: int in -2..=3; var m: int in 0..=3;
             fn g(x, y, p, q, n) {{ {} + {} }}
             g(x, y, p, q, n) <= g({x}, {y}, {p}, {q}, {n}) + {slack};
             q <= 4*z; x + y == {}; free == x + 2*n; 2*half == n + m;
             0.7*n + 3*m + p - 20*z <= 0.7*{n} + {} + {slack};
             minimize {objective};",
            term(rng), term(rng), x + y, f64::from(3 * m - 20 * z) + p,
        );
        let block = blocks(&text).swap_remove(0);
        let point = [x, y, p, q, free, half, z.into(), n.into(), m.into()];
        let mut point = Vec::from_iter(point.into_iter().chain([0.0]).map(Interval::point));
        let network = block.network();
        point[9] = network.values(&point, &[])[network.constraints[block.objective()].cell];
        let outer = Outer::new(&block).unwrap();
        Self { values: outer.network.values(&point, &[]), block, outer, text }
    }

    #[track_caller]
    fn assert_kept(&self, region: &Region, outcome: Result<(), Refuted>) {
        let Self { values, outer, text, .. } = self;
        assert!(outcome.is_ok(), "{text}");
        for bounds in [region.intervals(), outer.bounds()] {
            assert!(
                bounds.iter().zip(values).all(|(x, &value)| x.meets(value)),
                "{text}\n{bounds:?}"
            );
        }
        for row in outer.rows().iter().map(|row| &**row).chain(&outer.probed.rows) {
            let sum = row
                .entries
                .iter()
                .fold(Interval::ZERO, |sum, &(at, entry)| sum + entry * values[at]);
            assert!(
                sum.meets(row.range),
                "{text}\n{:?} gives {sum:?}, not {:?}",
                row.entries,
                row.range
            );
        }
    }

    /// A box about the point, with a cut at or above its value.
    fn region(&self, rng: &mut Rng) -> Region {
        let mut side = |(&at, whole): (&Interval, Interval)| {
            let mut reach =
                || rng.choice([0.0, 0.01, 1.0, 2.0, f64::INFINITY, f64::INFINITY]).unwrap();
            (at + Interval::new(-reach(), reach())).intersection(whole)
        };
        let sides = self.values.iter().zip(self.block.whole()).map(&mut side);
        region_of(&self.block, Vec::from_iter(sides))
    }

    /// Any point of the polyhedron's box.
    fn guess(&self, rng: &mut Rng) -> Vec<f64> {
        let near = |(x, at): (&Interval, &Interval)| clamp(at.mid() + 2.0 * rng.f64() - 1.0, *x);
        let mut point = Vec::from_iter(self.outer.bounds().iter().zip(&self.values).map(near));
        self.outer.complete(&mut point);
        point
    }

    fn multipliers(&self, rng: &mut Rng) -> Vec<(usize, f64)> {
        let count = if self.outer.rows().is_empty() { 0 } else { rng.usize(1..4) };
        (0..count)
            .map(|_| (rng.usize(..self.outer.rows().len()), f64::from(rng.i32(-9..10)) / 7.0))
            .collect()
    }
}

#[test]
fn no_step_loses_a_planted_point() {
    let (mut separated, mut rounded, mut narrowed) = (0, 0, 0);
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let mut planted = Planted::new(rng);
        let region = &mut planted.region(rng);
        let outcome = planted.outer.load(region, None);
        planted.assert_kept(region, outcome);
        let outcome = (0..9).try_for_each(|variable| planted.outer.probe(region, variable));
        planted.assert_kept(region, outcome);
        for _ in 0..20 {
            let (point, multipliers) = (planted.guess(rng), planted.multipliers(rng));
            let before = (planted.outer.rows().len(), planted.outer.bounds().to_vec());
            planted.outer.round(&multipliers, &point, &|_| true);
            rounded += planted.outer.rows().len() - before.0;
            let outcome = planted.outer.certify(region, &multipliers, 9);
            narrowed += usize::from(planted.outer.bounds() != before.1);
            separated += planted.outer.separate(&point, &planted.outer.errors(&point));
            planted.assert_kept(region, outcome);
        }
        let outcome = planted.outer.refresh(region);
        planted.assert_kept(region, outcome);
    }
    assert!(
        separated > 5000 && rounded > 5000 && narrowed > 50,
        "{separated} {rounded} {narrowed}"
    );
}

#[test]
fn the_inheritance_of_another_box_is_ignored() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut planted = Planted::new(rng);
        let (mut elsewhere, mut x) = (planted.region(rng), planted.block.whole());
        x[0] = if planted.values[0].hi() > 0.5 {
            Interval::new(-2.0, 0.0)
        } else {
            Interval::new(1.0, 3.0)
        };
        elsewhere.load(x, Consistency::Unknown);
        if planted.outer.load(&mut elsewhere, None).is_ok() {
            let (inheritance, region) =
                (planted.outer.inheritance(&|_| true), &mut planted.region(rng));
            let outcome = planted.outer.load(region, Some(&inheritance));
            planted.assert_kept(region, outcome);
        }
    }
}

/// What is left of the level after the rows of a block are combined with these multipliers.
fn level_after(text: &str, multipliers: &[f64]) -> Interval {
    let block = &blocks(text)[0];
    let (mut outer, mut region) = (Outer::new(block).unwrap(), region_of(block, block.whole()));
    outer.load(&mut region, None).unwrap();
    let multipliers = Vec::from_iter(multipliers.iter().copied().enumerate());
    outer.certify(&mut region, &multipliers, block.level()).unwrap();
    region.intervals()[block.level()]
}

#[test]
fn free_columns_are_cancelled_though_the_multipliers_are_off() {
    let text = "var u in ..; var v in ..; 3*u >= 1; 7*v >= 3*u - 5; minimize 2*v - 0.5*u;";
    let least = 2.0 * (1.0 - 5.0) / 7.0 - 0.5 / 3.0;
    for error in [0.0, 1e-3, -1e-3] {
        let level = level_after(text, &[-5.0 / 42.0 + error, -2.0 / 7.0 - error, -1.0]);
        assert!(level.lo() <= least + 1e-15 && level.lo() > least - 1e-12, "{level:?}");
    }
}
