//! The laws that every operator, contractor and strategy obeys, on every generated system.

mod contractors;
mod functions;
mod large;
mod oracle;
mod plant;
mod proofs;
mod real;
mod strategies;
mod traps;

use fastrand::Rng;
use plant::Plant;

/// Calls `law` on each system with each solution planted in it.
fn for_each_plant(mut law: impl FnMut(&Plant<'_>, &mut Rng)) {
    let plants = std::env::var("ICP_PLANTS").map_or(2, |text| text.parse().unwrap());
    for subject in icp_generated::subjects() {
        let mut rng = Rng::with_seed(subject.blueprint.seed);
        for plant in Plant::all(&subject, &mut rng, plants) {
            law(&plant, &mut rng);
        }
    }
}
