//! The stored form of an optimum, which `docs/optimisation.md` describes.
//!
//! As with a report, names, orders and the checksum here never change: a new version only adds.

use super::check::{check_box, check_system, require};
use super::format::{Ending, Stop};
use super::standing::{Block, Boxes, Cases, add_boxes};
use super::text::{Float, Hex};
use crate::optimize::Optimized;
use crate::{Interval, Optimum, Stats, System};
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use icp_program::{Checksum, Instance, Network};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::Arc;
use std::time::Duration;

const VERSION: u32 = 1;

/// The version comes first, so a newer file is refused as newer whatever its content.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a saved optimum")]
struct File {
    #[serde(deserialize_with = "known_version")]
    icp_optimum_version: u32,
    optimum: Content,
    checksum: Hex,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format!(
            "the optimum was saved in format version {other}, and this release of icp reads \
             version {VERSION}: upgrade icp"
        ))),
    }
}

#[derive(Serialize, Deserialize)]
struct Content {
    system: String,
    fingerprint: Hex,
    variables: Vec<String>,
    parameters: Vec<Interval>,
    domain: Vec<Interval>,
    gap: Float,
    equality_tolerance: Float,
    outcome: Ending,
    limit: Option<Stop>,
    value: Interval,
    best: Option<Vec<Interval>>,
    optimizers: Option<Boxes>,
    nodes: u64,
    splits: u64,
    evaluations: u64,
    elapsed: Duration,
    blocks: Vec<Block>,
    cases: Option<Cases>,
}

impl Content {
    fn checksum(&self) -> u64 {
        let mut sum = Checksum::default();
        [&self.system].into_iter().chain(&self.variables).for_each(|name| sum.text(name));
        sum.intervals(&self.parameters);
        sum.intervals(&self.domain);
        sum.intervals(&[self.value]);
        add_boxes(&mut sum, Some(self.best.as_slice()));
        add_boxes(&mut sum, self.optimizers.as_deref());
        let words = [
            self.fingerprint.0,
            self.gap.0.to_bits(),
            self.equality_tolerance.0.to_bits(),
            self.outcome as u64,
            self.limit.map_or(0, |limit| limit as u64),
            self.nodes,
            self.splits,
            self.evaluations,
            self.elapsed.as_secs(),
            self.elapsed.subsec_nanos().into(),
            self.blocks.len() as u64,
        ];
        words.into_iter().for_each(|word| sum.word(word));
        self.blocks.iter().for_each(|block| block.add_to(&mut sum));
        self.cases.iter().for_each(|cases| cases.add_to(&mut sum));
        sum.0
    }

    fn check(&self, network: &Network, checksum: Hex) -> Result<(), String> {
        check_box(&self.parameters, &network.parameter_names)
            .map_err(|fault| format!("`parameters` {fault}"))?;
        for x in
            [&self.domain].into_iter().chain(&self.best).chain(self.optimizers.iter().flatten())
        {
            check_box(x, &network.variable_names).map_err(|fault| format!("a box {fault}"))?;
        }
        require(network.objective.is_some(), "its system has no objective")?;
        require(self.blocks.iter().all(Block::is_well_formed), "a box does not fit its block")?;
        require(self.checksum() == checksum.0, "its checksum does not match")
    }
}

/// All that is needed to resume, exactly, with a format version, a fingerprint and a checksum.
impl<S: System> Serialize for Optimum<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let Optimized { goal, value, best, optimizers, stats, .. } = &*self.state;
        let network = &goal.instance.network;
        let optimum = Content {
            system: network.name.clone(),
            fingerprint: Hex(network.fingerprint),
            variables: network.variable_names.all().collect(),
            parameters: goal.instance.parameters().to_vec(),
            domain: goal.outer.clone(),
            gap: Float(self.state.gap),
            equality_tolerance: Float(self.state.tolerance),
            outcome: self.outcome().into(),
            limit: self.limit().map(Stop::from),
            value: *value,
            best: best.clone(),
            optimizers: optimizers.clone(),
            nodes: stats.nodes,
            splits: stats.splits,
            evaluations: stats.evaluations,
            elapsed: stats.elapsed,
            blocks: self.state.blocks.iter().map(Block::new).collect(),
            cases: self.state.frontier.as_ref().zip(network.logic.as_deref()).map(Cases::new),
        };
        let checksum = Hex(optimum.checksum());
        File { icp_optimum_version: VERSION, optimum, checksum }.serialize(serializer)
    }
}

/// It is an error if it comes from another system or a newer format, or is damaged. That of a
/// loaded model is read with [`Optimum::deserialize_for`].
impl<'de, S: System> Deserialize<'de> for Optimum<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let advice =
            "the optimum of a loaded model needs that model: use `Optimum::deserialize_for`";
        let compiled = S::compiled().ok_or_else(|| de::Error::custom(advice))?;
        Self::read(&compiled.network(), deserializer)
    }
}

impl<S: System> Optimum<S> {
    /// Reads a saved optimum of `system`, whose parameters play no part. A compiled system and a
    /// loaded one of the same source can read each other's.
    ///
    /// # Errors
    ///
    /// If it comes from another system or a newer format, or is damaged.
    pub fn deserialize_for<'de, D: Deserializer<'de>>(
        system: &S,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        Self::read(&system.network(), deserializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        network: &Arc<Network>,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        let File { optimum: content, checksum, .. } = File::deserialize(deserializer)?;
        check_system("optimum", &content.system, content.fingerprint, network)
            .map_err(de::Error::custom)?;
        let damaged = |fault| de::Error::custom(format!("the saved optimum is damaged: {fault}"));
        content.check(network, checksum).map_err(damaged)?;
        let instance = Arc::new(Instance::new(network, &content.parameters));
        // A resumed search has the precisions of its own solver.
        let precisions = [(); 2].map(|()| vec![0.0; network.variables]);
        let Content { nodes, splits, evaluations, elapsed, .. } = content;
        Ok(Self::new(Optimized {
            goal: Arc::new(Goal::new(&instance, content.domain, precisions, Alarm::default())),
            gap: content.gap.0,
            tolerance: content.equality_tolerance.0,
            value: content.value,
            best: content.best,
            optimizers: content.optimizers,
            outcome: content.outcome.restore(),
            limit: content.limit.map(Stop::restore),
            stats: Stats { nodes, splits, evaluations, elapsed },
            blocks: content.blocks.into_iter().map(Block::restore).collect(),
            frontier: content.cases.and_then(|cases| cases.restore(network.logic.as_ref()?)),
        }))
    }
}
