//! The two kinds of search, so that all else is written once for both.

#[cfg(feature = "mpi")]
use icp::mpi::topology::SimpleCommunicator;
use icp::{Error, Limit, Model, Optimum, Report, Solver, Stats};
use serde_json::de::SliceRead;
use std::io::Write;

pub type Json<'a> = serde_json::Deserializer<SliceRead<'a>>;

/// What a search returns, and can go on from.
pub trait Search: serde::Serialize + Sized {
    /// Its field in a file, and the command that makes it.
    const NAME: &str;
    const COMMAND: &str;
    /// Searches in this process, afresh or from an earlier result.
    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error>;
    /// The same, and saves now and then.
    const RUN_SAVING: RunSaving<Self>;
    /// The same as one rank of a job. Rank 0 gets the result.
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self>;
    fn read(model: &Model, json: &mut Json<'_>) -> serde_json::Result<Self>;
    /// Writes it as a checkpoint.
    fn store(&self, out: &mut dyn Write) -> serde_json::Result<()>;
    fn progress(&self) -> (Stats, Option<Limit>);
    /// How many count towards the solution limit, and towards the box limit.
    #[cfg(feature = "mpi")]
    fn boxes(&self) -> [usize; 2] {
        [0; 2]
    }
}

type RunSaving<T> = fn(&Solver, &Model, Option<&T>, &dyn Fn(&T)) -> Result<T, Error>;

#[cfg(feature = "mpi")]
type RunOn<T> = fn(&Solver, &SimpleCommunicator, &Model, Option<&T>) -> Result<Option<T>, Error>;

impl Search for Report<Model> {
    const NAME: &str = "report";
    const COMMAND: &str = "solve";
    const RUN_SAVING: RunSaving<Self> = icp::__private::solve_saving;
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self> = Solver::resume_on;

    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error> {
        earlier.map_or_else(|| solver.solve(model), |earlier| solver.resume(model, earlier))
    }

    fn store(&self, out: &mut dyn Write) -> serde_json::Result<()> {
        serde_json::to_writer(out, self)
    }

    #[cfg(feature = "mpi")]
    fn boxes(&self) -> [usize; 2] {
        use icp::Status::{Exists, Inner, Unique};
        let proved = self.iter().filter(|found| matches!(found.status(), Unique | Exists | Inner));
        [proved.count(), self.solutions().len() + self.pending().len()]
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
    const COMMAND: &str = "optimize";
    const RUN_SAVING: RunSaving<Self> = icp::__private::optimize_saving;
    #[cfg(feature = "mpi")]
    const RUN_ON: RunOn<Self> = Solver::resume_optimum_on;

    fn run(solver: &Solver, model: &Model, earlier: Option<&Self>) -> Result<Self, Error> {
        earlier.map_or_else(|| solver.optimize(model), |from| solver.resume_optimum(model, from))
    }

    fn store(&self, out: &mut dyn Write) -> serde_json::Result<()> {
        serde_json::to_writer(out, &icp::__private::condensed(self))
    }

    fn read(model: &Model, json: &mut Json<'_>) -> serde_json::Result<Self> {
        Self::deserialize_for(model, json)
    }

    fn progress(&self) -> (Stats, Option<Limit>) {
        (self.stats(), self.limit())
    }
}
