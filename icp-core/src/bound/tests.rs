use super::*;
use crate::region::{Consistency, Refuted, Region};
use crate::testing::{goal, sides};
use icp_interval::Interval;
use std::sync::Arc;

fn blocks(text: &str) -> Vec<Arc<Block>> {
    let goal = goal(text);
    take_apart(&goal, goal.instance.network.objective.unwrap(), 0.0)
}

/// What the monotonicity test leaves of a part of the only variable's domain.
fn monotone_part(text: &str, lo: f64, hi: f64) -> Result<Interval, Refuted> {
    let block = &blocks(text)[0];
    let mut region = Region::new(&block.exact, 0.0, &block.goal.alarm);
    region.load(vec![Interval::new(lo, hi), Interval::ENTIRE], Consistency::Unknown);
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
