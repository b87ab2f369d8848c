//! Runs the searches of a command: in this process, or on the ranks of an MPI job.

use crate::Exit;
use crate::arguments::Input;
use crate::failure::Failure;
#[cfg(feature = "mpi")]
use crate::job::Job;
use icp::{Cancel, Error, Model, Optimum, Report, Solver};

pub enum Runner {
    Process,
    #[cfg(feature = "mpi")]
    Ranks(Job),
}

#[derive(Clone, Copy)]
pub enum Task {
    Solve,
    Optimize,
}

impl Runner {
    pub fn new(mpi: bool) -> Result<Self, Failure> {
        match mpi {
            false => Ok(Self::Process),
            #[cfg(feature = "mpi")]
            true => Job::join().map(Self::Ranks),
            #[cfg(not(feature = "mpi"))]
            true => Err(Failure::new("this icp was built without MPI")
                .with_note("install MPI and libclang, and then icp-cli with `--features mpi`")),
        }
    }

    /// Reads the model, starts the threads, and has the solver watch for signals. On any rank but the
    /// first it then does all that rank's work, and returns `None`.
    #[cfg_attr(not(feature = "mpi"), expect(unused_variables))]
    pub fn open(
        &self,
        task: Task,
        input: &Input,
        threads: Option<u16>,
        solver: Solver,
    ) -> Result<Option<(Model, Solver)>, Failure> {
        let prepare = |model: Model, threads| -> Result<_, Failure> {
            use_threads(threads)?;
            Ok((model, solver.cancel_on(&cancel_on_signal()?)))
        };
        let prepared = match self {
            Self::Process => Some(prepare(input.model()?, threads)?),
            #[cfg(feature = "mpi")]
            Self::Ranks(job) => {
                let share = job.threads();
                let model = match input.is_piped() {
                    true => Err(Failure::new("standard input reaches only one rank: name a file")),
                    false if job.leads() => input.model(),
                    false => input.model_in_silence(),
                };
                let own = model.and_then(|model| prepare(model, threads.or(Some(share))));
                let prepared = job.all_ready(own)?;
                if let Some((model, solver)) = prepared.as_ref().filter(|_| !job.leads()) {
                    match task {
                        Task::Solve => job.follow(|world| solver.solve_on(world, model)),
                        Task::Optimize => job.follow(|world| solver.optimize_on(world, model)),
                    }
                }
                prepared.filter(|_| job.leads())
            }
        };
        Ok(prepared.map(|(model, solver)| (model, solver.progress_bar())))
    }

    pub fn solve(
        &self,
        solver: &Solver,
        model: &Model,
        earlier: Option<&Report<Model>>,
    ) -> Result<Report<Model>, Error> {
        match (self, earlier) {
            (Self::Process, None) => solver.solve(model),
            (Self::Process, Some(earlier)) => solver.resume(model, earlier),
            #[cfg(feature = "mpi")]
            (Self::Ranks(job), _) => job.lead(|world| solver.resume_on(world, model, earlier)),
        }
    }

    pub fn optimize(
        &self,
        solver: &Solver,
        model: &Model,
        earlier: Option<&Optimum<Model>>,
    ) -> Result<Optimum<Model>, Error> {
        match (self, earlier) {
            (Self::Process, None) => solver.optimize(model),
            (Self::Process, Some(earlier)) => solver.resume_optimum(model, earlier),
            #[cfg(feature = "mpi")]
            (Self::Ranks(job), _) => {
                job.lead(|world| solver.resume_optimum_on(world, model, earlier))
            }
        }
    }
}

/// The first Ctrl-C ends the search in good order, and a second ends the program.
pub fn cancel_on_signal() -> Result<Cancel, Failure> {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let handler = move || {
        if switch.is_cancelled() {
            std::process::exit(Exit::Interrupted as i32);
        }
        switch.cancel();
    };
    ctrlc::set_handler(handler).map_err(Failure::new)?;
    Ok(cancel)
}

pub fn use_threads(threads: Option<u16>) -> Result<(), Failure> {
    let Some(threads) = threads else { return Ok(()) };
    rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global().map_err(Failure::new)
}
