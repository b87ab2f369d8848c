//! The problem that a result answers.

use crate::Interval;
use icp_core::goal::Goal;
use icp_core::small::copy_few;
use icp_program::Instance;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// A [`Goal`] that is built only once it is read. A prepared solve has no need of one, and the results
/// of most are never printed, saved or resumed.
#[derive(Clone)]
pub(crate) struct Posed {
    /// A goal with the same system and precisions.
    pattern: Arc<Goal>,
    /// These two stand for the goal until it is built.
    parameters: Vec<Interval>,
    domain: Vec<Interval>,
    goal: OnceLock<Arc<Goal>>,
}

impl From<Arc<Goal>> for Posed {
    fn from(goal: Arc<Goal>) -> Self {
        let (parameters, domain) = Default::default();
        Self { pattern: Arc::clone(&goal), parameters, domain, goal: goal.into() }
    }
}

impl Posed {
    /// Stands for a goal, with the memory that [`set`](Self::set) needs.
    pub(crate) fn with_room(goal: &Arc<Goal>) -> Self {
        let (parameters, domain) = (goal.instance.parameters().to_vec(), goal.outer.clone());
        Self { parameters, domain, ..Arc::clone(goal).into() }
    }

    /// Changes the parameters and the domain.
    #[inline]
    pub(crate) fn set(&mut self, parameters: &[Interval], domain: &[Interval]) {
        self.goal.take();
        copy_few(&mut self.parameters, parameters);
        copy_few(&mut self.domain, domain);
    }

    pub(crate) fn parameters(&self) -> &[Interval] {
        self.goal.get().map_or(&self.parameters, |goal| goal.instance.parameters())
    }

    pub(crate) fn domain(&self) -> &[Interval] {
        self.goal.get().map_or(&self.domain, |goal| &goal.outer)
    }
}

impl Deref for Posed {
    type Target = Arc<Goal>;

    fn deref(&self) -> &Arc<Goal> {
        self.goal.get_or_init(|| {
            let like = &self.pattern;
            let instance = Instance::new(&like.instance.network, &self.parameters);
            let instance = Arc::new(instance.on_backend(like.instance.backend));
            let precisions = [like.precision.clone(), like.relative_precision.clone()];
            Arc::new(Goal::new(&instance, self.domain.clone(), precisions, Default::default()))
        })
    }
}
