//! The laws that every operator, contractor and strategy obeys, on every generated system.

mod contractors;
mod domains;
mod expansions;
mod functions;
mod large;
mod logic;
mod oracle;
mod piecewise;
mod plant;
mod polynomials;
mod prepared;
mod proofs;
mod real;
mod redundancy;
mod scales;
mod sieve;
mod special;
mod staircases;
mod strategies;
mod textbook;
mod tolerances;
mod traps;

use fastrand::Rng;
use icp::Interval;
use icp_generated::Subject;
use plant::Plant;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// The seeds of the systems that are loaded. They begin with those that are compiled.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let first = setting("ICP_SEED", 0);
    first..first + usual * setting("ICP_ROUNDS", 1)
}

fn holds(x: &[Interval], point: &[f64]) -> bool {
    x.iter().zip(point).all(|(x, &coordinate)| x.contains(coordinate))
}

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.intersection(b).is_empty())
}

/// Calls `law` on each system with each solution planted in it.
fn for_each_plant(mut law: impl FnMut(&Plant<'_>, &mut Rng)) {
    let plants = setting("ICP_PLANTS", 2) as usize;
    for subject in
        icp_generated::subjects().into_iter().chain(seeds(20).filter_map(Subject::loaded))
    {
        let mut rng = Rng::with_seed(subject.blueprint.seed);
        for plant in Plant::all(&subject, &mut rng, plants) {
            law(&plant, &mut rng);
        }
    }
}
