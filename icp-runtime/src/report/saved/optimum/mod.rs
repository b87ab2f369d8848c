//! The stored form of an optimum, which `docs/optimisation.md` describes.
//!
//! As with a report, names, orders and the checksum here never change: a new version only adds.

mod search;
mod version_1;

use super::check::{check_box, check_system, require};
use super::file::{self, Versioned};
use super::format::Ending;
use super::text::{Float, Hex};
use crate::Interval;
use crate::driver::Stats;
use crate::optimize::Optimized;
use crate::report::Optimum;
use crate::stored::Stop;
use crate::system::System;
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use icp_program::{Checksum, Instance, Network};
use search::{Part, Search};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::Arc;
use std::time::Duration;

type Boxes = Vec<Vec<Interval>>;

fn add_boxes(sum: &mut Checksum, boxes: Option<&[Vec<Interval>]>) {
    sum.word(boxes.map_or(u64::MAX, |boxes| boxes.len() as u64));
    boxes.into_iter().flatten().for_each(|x| sum.intervals(x));
}

/// Version 1 has the state of the search within the result, and version 2 beside it.
type File = file::File<Content>;

impl Versioned for Content {
    const KIND: &str = "optimum";
    const FIELDS: &[&str] = &["icp_optimum_version", "optimum", "checksum", "search"];
    type Addition = Search;
    type Version = u32;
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
    /// These two hold the search in version 1. Later versions leave them empty.
    #[serde(serialize_with = "no_blocks")]
    blocks: Vec<version_1::Block>,
    #[serde(serialize_with = "no_cases")]
    cases: Option<version_1::Cases>,
}

fn no_blocks<S: Serializer>(_: &[version_1::Block], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq([(); 0])
}

fn no_cases<S: Serializer>(_: &Option<version_1::Cases>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_none()
}

impl Content {
    fn checksum(&self, search: Option<&Search>) -> u64 {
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
        ];
        words.into_iter().for_each(|word| sum.word(word));
        version_1::add_to(&mut sum, &self.blocks, self.cases.as_ref());
        search.iter().for_each(|search| search.add_to(&mut sum));
        sum.0
    }

    fn check(&self, network: &Network, search: &Search) -> Result<(), String> {
        check_box(&self.parameters, &network.parameter_names)
            .map_err(|fault| format!("`parameters` {fault}"))?;
        for x in
            [&self.domain].into_iter().chain(&self.best).chain(self.optimizers.iter().flatten())
        {
            check_box(x, &network.variable_names).map_err(|fault| format!("a box {fault}"))?;
        }
        require(network.objective.is_some(), "its system has no objective")?;
        require(search.parts.iter().all(Part::is_well_formed), "a box does not fit its variables")?;
        let mut variables = search.parts.iter().flat_map(|part| &part.variables);
        require(variables.all(|&at| at < network.variables), "a variable is not the system's")
    }
}

fn store(optimized: &Optimized) -> File {
    let Optimized { goal, stats, .. } = optimized;
    let network = &goal.instance.network;
    let content = Content {
        system: network.name.clone(),
        fingerprint: Hex(network.fingerprint),
        variables: network.variable_names.all().collect(),
        parameters: goal.instance.parameters().to_vec(),
        domain: goal.outer.clone(),
        gap: Float(optimized.gap),
        equality_tolerance: Float(optimized.tolerance),
        outcome: optimized.outcome.into(),
        limit: optimized.limit.map(Stop::from),
        value: optimized.value,
        best: optimized.best.clone(),
        optimizers: optimized.optimizers.clone(),
        nodes: stats.nodes,
        splits: stats.splits,
        evaluations: stats.evaluations,
        elapsed: stats.elapsed,
        blocks: Vec::new(),
        cases: None,
    };
    let search = Search::new(&optimized.trees, network);
    File { checksum: Hex(content.checksum(Some(&search))), content, addition: Some(search) }
}

fn restore(file: File, network: &Arc<Network>) -> Result<Optimized, String> {
    let File { mut content, checksum, addition } = file;
    check_system("optimum", &content.system, content.fingerprint, network)?;
    let is_intact = content.checksum(addition.as_ref()) == checksum.0;
    let (blocks, cases) = (std::mem::take(&mut content.blocks), content.cases.take());
    let search = addition.unwrap_or_else(|| version_1::migrate(blocks, cases, network.variables));
    // The checksum comes last, since the other checks can say what is wrong.
    let checked = content.check(network, &search);
    let checked = checked.and_then(|()| require(is_intact, "its checksum does not match"));
    checked.map_err(|fault| format!("the saved optimum is damaged: {fault}"))?;

    let instance = Arc::new(Instance::new(network, &content.parameters));
    // A resumed search has the precisions of its own solver.
    let precisions = [(); 2].map(|()| vec![0.0; network.variables]);
    let Content { nodes, splits, evaluations, elapsed, .. } = content;
    Ok(Optimized {
        goal: Arc::new(Goal::new(&instance, content.domain, precisions, Alarm::default())).into(),
        gap: content.gap.0,
        tolerance: content.equality_tolerance.0,
        value: content.value,
        best: content.best,
        unproved: None,
        optimizers: content.optimizers,
        outcome: content.outcome.restore(),
        limit: content.limit.map(Stop::restore),
        stats: Stats { nodes, splits, evaluations, elapsed },
        trees: search.restore(network),
    })
}

/// All that is needed to resume, exactly, with a format version, a fingerprint and a checksum.
impl<S: System> Serialize for Optimum<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        store(&self.state).serialize(serializer)
    }
}

/// It is an error if it comes from another system or a newer format, or is damaged. That of a
/// loaded model is read with [`Optimum::deserialize_for`].
impl<'de, S: System> Deserialize<'de> for Optimum<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let advice =
            "the optimum of a loaded model needs that model: use `Optimum::deserialize_for`";
        let compiled = S::compiled().ok_or_else(|| de::Error::custom(advice))?;
        Self::read(compiled.network(), deserializer)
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
        Self::read(system.network(), deserializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        network: &Arc<Network>,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        restore(File::deserialize(deserializer)?, network).map(Self::new).map_err(de::Error::custom)
    }
}
