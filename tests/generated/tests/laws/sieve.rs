//! The sieve keeps every solution, whether it finishes or is stopped.

use crate::for_each_plant;
use icp::Interval;

#[test]
fn the_sieve_keeps_solutions() {
    let (mut boxes, mut gains, mut splits) = (0, 0, 0);
    for_each_plant(|plant, rng| {
        for backend in 0..plant.system.backends() {
            for _ in 0..8 {
                let (x, rounds) = (plant.any_box(rng), rng.choice([1, 2, 6, 30]).unwrap());
                let Some(left) = plant.system.sift(backend, &x, rounds, rng.u8(..4) == 0) else {
                    continue;
                };
                let context =
                    format!("{rounds} rounds on backend {backend} made {left:?} of {x:?}");
                assert!(left.iter().any(|part| plant.is_in(part)), "lost: {context}{plant}");
                let is_part =
                    |part: &Vec<Interval>| part.iter().zip(&x).all(|(a, &b)| a.is_subset(b));
                assert!(left.iter().all(is_part), "grew: {context}{plant}");
                boxes += 1;
                gains += usize::from(left != [x]);
                splits += usize::from(left.len() > 1);
            }
        }
    });
    assert!(boxes > 500 && 2 * gains > boxes && splits > 50, "{gains} and {splits} of {boxes}");
}
