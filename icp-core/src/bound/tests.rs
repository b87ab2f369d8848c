use super::*;
use crate::region::{Consistency, Refuted, Region};
use crate::testing::{goal, sides};
use icp_interval::{Interval, IntervalExt};
use std::sync::Arc;

pub(super) fn blocks(text: &str) -> Vec<Arc<Block>> {
    let goal = goal(text);
    take_apart(&goal, goal.instance.network.objective.unwrap(), 0.0)
}

/// A region of a block, with an interval for each variable and the level.
pub(super) fn region_of(block: &Block, x: impl Into<Vec<Interval>>) -> Region {
    let mut region = Region::new(&block.relaxed, 0.0, &block.goal.alarm);
    region.load(x.into(), Consistency::Unknown);
    region
}

/// What the monotonicity test leaves of a part of the only variable's domain.
fn monotone_part(text: &str, lo: f64, hi: f64) -> Result<Interval, Refuted> {
    let block = &blocks(text)[0];
    let mut region = region_of(block, [Interval::new(lo, hi), Interval::ENTIRE]);
    Slopes::new(block).test(block, &mut region, false)?;
    Ok(region.intervals()[0])
}

#[test]
fn variables_that_share_no_constraint_or_term_fall_into_separate_blocks() {
    let blocks =
        blocks("var x in ..; var y in ..; var z in ..; x * z >= 1; minimize x^2 + y^2 + z^2;");
    let variables = Vec::from_iter(blocks.iter().map(|block| &block.variables[..]));
    assert_eq!(variables, [&[0, 2][..], &[1]]);
}

#[test]
fn a_monotone_box_is_discarded_only_if_the_domain_goes_on_downhill() {
    let text = "var x in 1..=4; minimize x^3;";
    assert_eq!(monotone_part(text, 2.0, 3.0), Err(Refuted));
    assert_eq!(monotone_part(text, 1.0, 3.0), Ok(Interval::new(1.0, 1.0)));
}

#[test]
fn a_constraint_that_blocks_the_way_downhill_keeps_a_monotone_box() {
    let text = "var x in 1..=4; x^2 >= 5; minimize x^3;";
    assert_eq!(monotone_part(text, 2.0, 3.0), Ok(Interval::new(2.0, 3.0)));
}

#[test]
fn an_incumbent_keeps_every_inequality() {
    let mut prover = Feasibility::new(&blocks("var x in 0..=4; x^2 >= 2; minimize x;")[0]);
    let above = std::f64::consts::SQRT_2.next_up();
    assert!(prover.prove(&[above]).is_some_and(|point| point.value.contains(above)));
    assert!(prover.prove(&[above.next_down().next_down()]).is_none());
    assert!(prover.prove(&[5.0]).is_none());
}

#[test]
fn an_incumbent_on_an_equation_holds_its_root_and_not_the_guess() {
    let block = &blocks("var x in 0..=4; x^3 == 8; minimize x;")[0];
    let point = Feasibility::new(block).prove(&[2.001]).unwrap();
    assert!(point.x[0].contains(2.0));
    assert!(point.x[0].is_subset(sides([(1.999_999, 2.000_001)])[0]));
}

#[test]
fn a_surplus_inequality_is_decided_by_its_sign_at_the_root() {
    for (limit, is_feasible) in [("0.7", true), ("0.7 + 1e-30", true), ("0.7 - 1e-30", false)] {
        let text = format!(
            "var x in 0..=9; var y in 1..=9; x * y == 0.7 * y; y == 3 * x + 0.1; x <= {limit}; minimize y;"
        );
        let point = Feasibility::new(&blocks(&text)[0]).prove_at_vertex(&[0.7, 2.2], true);
        assert_eq!(point.is_some(), is_feasible, "{limit}");
    }
}

/// A seeded source of choices.
pub(super) struct Dice(pub(super) u64);

impl Dice {
    /// A float from 0 to 1.
    pub(super) fn share(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.share() * choices.len() as f64) as usize]
    }

    /// An interval of any width that holds a float, often at one end.
    pub(super) fn around(&mut self, at: f64) -> Interval {
        let width = self.pick(&[1e-9, 1e-4, 1e-2, 0.1, 0.5, 3.0, 100.0, f64::INFINITY]);
        let [below, above] =
            [(); 2].map(|()| if self.share() < 0.2 { 0.0 } else { width * self.share() });
        Interval::new(at - below, at + above)
    }
}

/// Checks that a step keeps a point and its value, in a random box with a cut at or above that. Returns
/// whether it raised the level to near the value.
#[track_caller]
pub(super) fn assert_keeps(
    block: &Arc<Block>,
    point: &[f64],
    dice: &mut Dice,
    step: &mut dyn FnMut(&mut Region) -> Result<(), Refuted>,
) -> bool {
    let Some(found) = Feasibility::new(block).prove(point) else { return false };
    let (value, room) = (found.value, dice.pick(&[0.0, 1e-4, 0.5, 100.0, f64::INFINITY]));
    let sides = point.iter().zip(&block.outer).map(|(&at, &own)| dice.around(at).intersection(own));
    let x = Vec::from_iter(
        sides.chain([Interval::new(f64::NEG_INFINITY, value.hi() + room * value.mag())]),
    );
    let mut region = region_of(block, x.clone());
    let (outcome, left) = (step(&mut region), region.intervals());
    let is_kept =
        left.iter().zip(point).all(|(x, &at)| x.contains(at)) && left[point.len()].meets(value);
    assert!(outcome.is_ok() && is_kept, "{point:?} with {value:?} in {x:?} became {left:?}");
    value.lo() - left[point.len()].lo() < 0.1 * value.mag()
}

#[test]
fn the_bound_on_a_likelihood_keeps_each_point_that_is_not_above_the_cut() {
    let (dice, mut tight) = (&mut Dice(3), 0);
    for density in [
        "ln(k / s) + (k - 1) * ln(i / s) - (i / s)^k",
        "-ln(k) - (i - s) / k - exp((s - i) / k)",
        "ln(3 * k * s) - k * s * i + 0.1 * exp(-k * i) - exp(s / (2 * k))",
        "-ln(s) - (k * i)^s + 2 * ln(k)",
    ] {
        let block =
            &blocks(&format!("var k in 0..; var s in 0..; maximize sum(i in 1..=3, {density});"))
                [0];
        for _ in 0..500 {
            let point = [(); 2].map(|()| (6.0 * dice.share() - 3.0).exp());
            let mut step = |region: &mut Region| Tails::new(block).bound_likelihood(region);
            tight += usize::from(assert_keeps(block, &point, dice, &mut step));
        }
    }
    assert!(tight > 50, "{tight}");
}

#[test]
fn rays_are_cut_short_only_where_scaling_changes_nothing() {
    let has_rays = |text: &str| blocks(&format!("var x in 0..=1; {text}"))[0].is_searched_by_rays();
    assert!(has_rays(
        "var y in -1..=2; minimize sin(x / y) + sqrt(x^2 + y^2) / abs(x); x^2 <= 3 * y^2;"
    ));
    for text in [
        "var y in 0..=1; minimize (x^2 + y) / (x * y);",
        "var y in 0..=1; minimize (x^2 + y^2) / x;",
        "var y in 0..=1; minimize sin(x) / y;",
        "var y in 0..=1; minimize x / y + y / x; x + y <= 1;",
        "var y in 0..; minimize x / y + y / x;",
        "var n: int in 0..=3; minimize n; n * x <= 0;",
    ] {
        assert!(!has_rays(text), "{text}");
    }
}

#[test]
fn the_end_of_a_ray_stays_where_it_is_and_all_of_it_while_minimisers_are_sought() {
    // The objective is 1 wherever `x <= y`, so a move toward the corner would do no harm by itself.
    let text = "var x in 0..=1; var y in 0..=1; minimize 1 + max(x - y, 0) / (x + y);";
    let left = |x, keeps_minimizers| {
        let block = &blocks(text)[0];
        let mut region = region_of(block, [&sides::<2>(x)[..], &[Interval::ENTIRE]].concat());
        Slopes::new(block).test(block, &mut region, keeps_minimizers)?;
        Ok(region.intervals()[..2].to_vec())
    };
    let (inside, at_a_side) = ([(0.25, 0.5), (0.75, 0.875)], [(0.25, 0.5), (0.75, 1.0)]);
    assert_eq!(left(inside, false), Err(Refuted));
    assert_eq!(left(inside, true), Ok(sides(inside).to_vec()));
    assert_eq!(left(at_a_side, false), Ok(sides([(0.25, 0.5), (1.0, 1.0)]).to_vec()));
}
