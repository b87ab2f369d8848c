//! Runs the searches of a command: in this process, or on the ranks of an MPI job.

use crate::Exit;
use crate::arguments::{Common, Input};
use crate::budget::Budget;
use crate::failure::Failure;
#[cfg(feature = "mpi")]
use crate::job::Job;
use crate::search::Search;
use icp::{Cancel, Error, Model, Solver};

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
}

/// Starts the threads. The first Ctrl-C then ends the search in good order, and a second ends the
/// program.
pub fn prepare(solver: Solver, threads: Option<u16>) -> Result<Solver, Failure> {
    if let Some(threads) = threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(Failure::new)?;
    }
    let cancel = Cancel::new();
    let solver = solver.cancel_on(&cancel);
    let handler = move || {
        if cancel.is_cancelled() {
            std::process::exit(Exit::Interrupted as i32);
        }
        cancel.cancel();
    };
    ctrlc::set_handler(handler).map(|()| solver).map_err(Failure::new)
}
