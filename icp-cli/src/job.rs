//! The command as one rank of an MPI job. Rank 0 does all that the command does alone, and calls the
//! others to each search.

use crate::Exit;
use crate::failure::Failure;
use icp::mpi::environment::Universe;
use icp::mpi::topology::{Color, SimpleCommunicator};
use icp::mpi::traits::*;
use icp::mpi::{self, Threading};
use std::cell::Cell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// Where launchers say how many tasks they have started together. A launcher inside another's job
/// inherits the outer one's count, so Slurm's comes last.
const TASK_COUNTS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

pub struct Job {
    world: SimpleCommunicator,
    /// On rank 0, whether the others wait for its call.
    is_followed: Cell<bool>,
    _universe: Universe,
}

impl Job {
    pub fn join() -> Result<Self, Failure> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Failure::new("MPI cannot be started"))?;
        let tasks =
            TASK_COUNTS.iter().find_map(|name| std::env::var(name).ok()?.parse::<u32>().ok());
        if let Some(tasks @ 2..) = tasks.filter(|_| universe.world().size() == 1) {
            let reason =
                format!("{tasks} tasks were started, but MPI has each alone as rank 0 of 1");
            return Err(Failure::new(reason).with_note(
                "under Slurm, use `srun --mpi=pmix`; otherwise use the `mpirun` of the MPI that icp was built with",
            ));
        }
        Ok(Self { world: universe.world(), is_followed: Cell::new(false), _universe: universe })
    }

    pub fn leads(&self) -> bool {
        self.world.rank() == 0
    }

    /// This rank's share of the cores that it may use. Every rank must ask.
    pub fn threads(&self) -> u16 {
        // A launcher binds ranks to cores, to sockets or not at all. Only Linux tells which.
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let cores = status.lines().find(|line| line.starts_with("Cpus_allowed:"));
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(cores);
        let machine = self.world.split_shared(0);
        let sharers = machine.split_by_color(Color::with_value((hash >> 33) as i32));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        (cores / sharers.map_or(1, |sharers| sharers.size() as usize)).clamp(1, u16::MAX.into())
            as u16
    }

    /// Passes on what a rank has prepared, if all have. Otherwise the first that failed gets its
    /// failure, so that it is shown once, and the rest get `None`.
    pub fn all_ready<T>(&self, own: Result<T, Failure>) -> Result<Option<T>, Failure> {
        let (rank, mut ready) =
            (self.world.rank() as usize, vec![false; self.world.size() as usize]);
        self.world.all_gather_into(&own.is_ok(), &mut ready[..]);
        match ready.iter().position(|ready| !ready) {
            None => self.is_followed.set(self.leads()),
            Some(first) if first != rank => return Ok(None),
            Some(_) if ready.contains(&true) => {
                let note = format!("this is rank {rank}: each rank needs the model and its values");
                return own.map(Some).map_err(|failure| failure.with_note(&note));
            }
            Some(_) => {}
        }
        own.map(Some)
    }

    /// Gives every rank the word of rank 0 on whether there is another search.
    fn is_called(&self, mut again: bool) -> bool {
        self.world.process_at_rank(0).broadcast_into(&mut again);
        again
    }

    /// Runs a search on rank 0, with the others following.
    pub fn lead<T>(
        &self,
        search: impl FnOnce(&SimpleCommunicator) -> Result<Option<T>, icp::Error>,
    ) -> Result<T, icp::Error> {
        self.is_called(true);
        Ok(search(&self.world)?.expect("rank 0 gets the result"))
    }

    /// Takes part in each search of rank 0, which also hears of any error and shows it.
    pub fn follow<T>(&self, search: impl Fn(&SimpleCommunicator) -> T) {
        while self.is_called(false) {
            search(&self.world);
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // The others may be waiting for this rank anywhere.
        if std::thread::panicking() {
            self.world.abort(Exit::Failed as i32);
        }
        if self.is_followed.get() {
            self.is_called(false);
        }
    }
}
