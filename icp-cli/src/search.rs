//! The two kinds of search, so that all else is written once for both.

#[cfg(feature = "mpi")]
use icp::mpi::topology::SimpleCommunicator;
use icp::{Error, Limit, Model, Optimum, Report, Solver, Stats};
use serde_json::de::SliceRead;

pub type Json<'a> = serde_json::Deserializer<SliceRead<'a>>;

/// What a search returns, and can go on from.
pub trait Search: serde::Serialize + Sized {
    const NAME: &str;
    /// Searches in this process, afresh or from an earlier result.
    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error>;
    /// The same as one rank of a job. Rank 0 gets the result.
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self>;
    fn read(model: &Model, json: &mut Json<'_>) -> serde_json::Result<Self>;
    fn progress(&self) -> (Stats, Option<Limit>);
}

#[cfg(feature = "mpi")]
type RunOn<T> = fn(&Solver, &SimpleCommunicator, &Model, Option<&T>) -> Result<Option<T>, Error>;

impl Search for Report<Model> {
    const NAME: &str = "report";
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self> = Solver::resume_on;

    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error> {
        earlier.map_or_else(|| solver.solve(model), |earlier| solver.resume(model, earlier))
    }

    fn read(model: &Model, json: &mut Json<'_>) -> serde_json::Result<Self> {
        Self::deserialize_for(model, json)
    }

    fn progress(&self) -> (Stats, Option<Limit>) {
        (self.stats(), self.limit())
    }
}

impl Search for Optimum<Model> {
    const NAME: &str = "optimum";
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self> = Solver::resume_optimum_on;

    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error> {
        earlier.map_or_else(|| solver.optimize(model), |from| solver.resume_optimum(model, from))
    }

    fn read(model: &Model, json: &mut Json<'_>) -> serde_json::Result<Self> {
        Self::deserialize_for(model, json)
    }

    fn progress(&self) -> (Stats, Option<Limit>) {
        (self.stats(), self.limit())
    }
}
