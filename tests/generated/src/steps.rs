//! Reaches the steps of the core that a search calls on only now and then.

use icp::contractor::{Contractor, Infeasible, Region};
use icp::{Dependencies, Interval, Problem, System};
use icp_core::alarm::Alarm;
use icp_core::algebra::Recast;
use icp_core::contract::{ForwardBackward, RecastRegion, Relaxation, Shaving};
use icp_core::count::RootCount;
use icp_core::goal::Goal;
use icp_core::region::{self, Consistency};
use icp_core::sieve::{Gauge, Sieve, SieveLimits, Sifted};
use icp_core::symbolic::Expander;
use icp_interval::Backend;
use icp_program::{Instance, Network};
use std::sync::Arc;

pub(crate) type Boxes = Vec<Vec<Interval>>;

/// A system with its parameters, on one vector backend. Its variables have no names.
pub struct Steps(Arc<Instance>);

impl System for Steps {
    type Vars<'a> = ();
    type VarsMut<'a, T: 'a> = ();
    const DEPENDENCIES: Dependencies = Dependencies::new([&[0], &[]], [&[0], &[]]);

    fn vars(_: &[Interval]) {}

    fn vars_mut<T>(_: &mut [T]) {}

    fn compiled() -> Option<&'static icp::__private::Compiled> {
        None
    }

    fn network(&self) -> &Arc<Network> {
        &self.0.network
    }

    fn backend(&self) -> Result<Backend, String> {
        Ok(self.0.backend)
    }

    fn parameters(&self, out: &mut Vec<Interval>) {
        out.extend(self.0.parameters());
    }
}

impl Steps {
    /// The system on each backend that this processor can run, slowest first.
    pub fn on_each_backend(system: &impl System) -> Vec<Self> {
        let (network, mut parameters) = (system.network(), Vec::new());
        system.parameters(&mut parameters);
        let on = |backend| Self(Arc::new(Instance::new(network, &parameters).on_backend(backend)));
        Backend::available().map(on).collect()
    }

    /// The same for the public contractors.
    pub fn problem(&self) -> Problem<Self> {
        Problem::new(self).unwrap()
    }

    /// A constraint's values on `x` by series, and whether they leave room for a solution of the system.
    pub fn expand(&self, constraint: usize, variable: usize, x: &[Interval]) -> (Interval, bool) {
        let mut expander = Expander::new(&self.0).unwrap();
        let enclosure = expander.enclose(constraint, x, variable);
        (enclosure.value, enclosure.possible.and_then(|()| expander.check_vast(x)).is_ok())
    }

    /// Every step on the system's better forms, if it has any.
    pub fn recast(&self) -> Option<Box<dyn Contractor>> {
        Some(Box::new(BetterForms(Arc::clone(&self.0), self.better_forms()?)))
    }

    fn better_forms(&self) -> Option<Arc<Recast>> {
        Recast::of(&self.0, &Alarm::default()).map(Arc::new)
    }

    /// What some rounds of the sieve leave of `x`, on the system as written or else as recast. It pauses
    /// halfway, and the first half is as written if the sieve suits that. `None` if the system has no
    /// such form, or the sieve does not suit it.
    pub fn sift(&self, x: &[Interval], rounds: u64, recast: bool) -> Option<Boxes> {
        let (instance, alarm) = (&self.0, Alarm::default());
        let second = Sieve::of(instance, if recast { Some(self.better_forms()?) } else { None })?;
        let first = Sieve::of(instance, None);
        let halves =
            [(first.as_ref().unwrap_or(&second), rounds / 2), (&second, rounds.div_ceil(2))];
        // With no precision, it contracts until rounding stops it.
        let zeros = vec![0.0; x.len()];
        let goal = Goal::new(instance, x.to_vec(), [zeros.clone(), zeros], alarm.clone());
        let gauges = Vec::from_iter((0..x.len()).map(|variable| Gauge::of(&goal, variable)));
        let (region, mut sifted) = (region_on(instance, x), Sifted::start(x));
        for (sieve, rounds) in halves {
            let (work, pause) = ([u64::MAX; 2], sifted.work + rounds * sieve.cost);
            let limits =
                SieveLimits { gauges: &gauges, resolution: 0.0, work, pause, alarm: &alarm };
            sieve.sift(&region, &limits, &mut sifted);
        }
        Some(sifted.into_boxes().unwrap_or_default())
    }

    /// Boxes that hold all the real roots, if a count of the roots finds them.
    pub fn count(&self) -> Option<Boxes> {
        const AMPLE_WORK: u64 = 1 << 40;
        RootCount::first_due(&self.0)?;
        let root_count = RootCount::default();
        while root_count.advance(&self.0, AMPLE_WORK, &Alarm::default()).is_some() {}
        Some(root_count.roots()?.iter().map(|root| root.to_vec()).collect())
    }
}

fn region_on(instance: &Arc<Instance>, x: &[Interval]) -> region::Region {
    let mut region = region::Region::new(instance, 0.0, &Alarm::default());
    region.load(instance.cells_on(x), Consistency::Unknown);
    region
}

struct BetterForms(Arc<Instance>, Arc<Recast>);

impl Contractor for BetterForms {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        let (mut own, better) = (region_on(&self.0, region.intervals()), &self.1.instance);
        let mut steps = |region: &mut region::Region| {
            ForwardBackward::of(better).contract(region)?;
            Relaxation::of(better).contract(region)?;
            Shaving::of(better).contract(region)
        };
        RecastRegion::new(Arc::clone(&self.1)).run(&mut own, &mut steps).map_err(|_| Infeasible)?;
        own.intervals().iter().enumerate().try_for_each(|(variable, &x)| region.narrow(variable, x))
    }
}
