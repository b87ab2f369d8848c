//! Runs the searches of a command: in this process, or on the ranks of an MPI job.

use crate::arguments::{Common, Input};
use crate::budget::Budget;
use crate::failure::Failure;
#[cfg(feature = "mpi")]
use crate::job::Job;
use crate::search::Search;
use crate::signals;
use icp::{Cancel, Error, Model, Solver};
use std::time::Duration;

pub struct Session {
    pub model: Model,
    pub solver: Solver,
    #[cfg(feature = "mpi")]
    job: Option<Job>,
}

impl Session {
    /// Reads the model, starts the threads, and has the solver watch for signals. On any rank but the
    /// first it then does all that rank's work, and returns `None`.
    pub fn open<T: Search>(
        input: &Input,
        common: &Common,
        solver: Solver,
    ) -> Result<Option<Self>, Failure> {
        if common.mpi {
            return Self::open_on_ranks::<T>(input, common, solver);
        }
        Ok(Some(Self {
            model: input.model()?,
            solver: prepare(solver, common.threads)?.progress_bar(),
            #[cfg(feature = "mpi")]
            job: None,
        }))
    }

    #[cfg(not(feature = "mpi"))]
    #[expect(clippy::extra_unused_type_parameters)]
    fn open_on_ranks<T>(_: &Input, _: &Common, _: Solver) -> Result<Option<Self>, Failure> {
        Err(Failure::new("this icp was built without MPI")
            .with_note("install MPI and libclang, and then icp-cli with `--features mpi`"))
    }

    #[cfg(feature = "mpi")]
    fn open_on_ranks<T: Search>(
        input: &Input,
        common: &Common,
        solver: Solver,
    ) -> Result<Option<Self>, Failure> {
        let job = Job::join()?;
        let threads = common.threads.or(Some(job.threads()));
        let model = match input.is_piped() {
            true => Err(Failure::new("standard input reaches only one rank: name a file")),
            false if job.leads() => input.model(),
            false => input.model_in_silence(),
        };
        let own = model.and_then(|model| Ok((model, prepare(solver, threads)?)));
        let Some((model, solver)) = job.all_ready(own)? else { return Ok(None) };
        if job.leads() {
            return Ok(Some(Self { model, solver: solver.progress_bar(), job: Some(job) }));
        }
        job.follow(|world| T::RUN_ON(&solver, world, &model, None));
        Ok(None)
    }

    pub fn search<T: Search>(&self, budget: Budget, earlier: Option<&T>) -> Result<T, Error> {
        let solver = budget.limit(&self.solver);
        #[cfg(feature = "mpi")]
        if let Some(job) = &self.job {
            return job.lead(|world| T::RUN_ON(&solver, world, &self.model, earlier));
        }
        T::run(&solver, &self.model, earlier)
    }

    /// The same, with the result so far given to `save` now and then.
    pub fn search_saving<T: Search>(
        &self,
        budget: Budget,
        earlier: Option<T>,
        save: &dyn Fn(&T),
    ) -> Result<T, Error> {
        #[cfg(feature = "mpi")]
        if self.job.is_some() {
            // The default would otherwise count afresh in each stage.
            let usual = icp::__private::default_box_limit(self.model.variable_names().count());
            let budget = Budget { boxes: budget.boxes.or(Some(usual)), ..budget };
            return crate::stages::run(budget, earlier, save, |left, from| self.search(left, from));
        }
        // Any time limit turns the default stall limit off, since a long search is then expected.
        let budget = Budget { time: budget.time.or(Some(Duration::MAX)), ..budget };
        T::RUN_SAVING(&budget.limit(&self.solver), &self.model, earlier.as_ref(), save)
    }
}

/// Starts the threads, and has the solver watch for signals.
pub fn prepare(solver: Solver, threads: Option<u16>) -> Result<Solver, Failure> {
    if let Some(threads) = threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(Failure::new)?;
    }
    let cancel = Cancel::new();
    signals::watch(&cancel).map(|()| solver.cancel_on(&cancel))
}
