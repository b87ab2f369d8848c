//! A search on the ranks of an MPI communicator.
//!
//! The root runs the search that one process would, and the others only borrow its boxes. They send
//! home whatever they find, and after a limit whatever is left. So a result is always put together by
//! the usual code, and saving and resuming know nothing of ranks.
//!
//! `protocol` decides who gets work and when it is over, and `link` carries that on MPI. Each kind
//! of search takes part through a file `rank`. An optimisation bounds what is away with `loans`.

mod agreement;
mod cargo;
mod link;
pub mod loans;
pub mod protocol;

pub(crate) use agreement::Agreement;
pub(crate) use cargo::{Counts, Packed, every_second};
pub(crate) use link::Link;

use crate::optimize::Optimizer;
use crate::{Error, Optimum, Report, Solvable, Solver};
use mpi::topology::SimpleCommunicator;
use protocol::ROOT;

impl Solver {
    /// Finds all the solutions on the ranks of a communicator, each with its own threads. Every rank
    /// must call it, with the same problem and settings. Rank 0 gets the report, and the others `None`.
    ///
    /// The limits are those of rank 0, and count the work of all. A [`Cancel`](crate::Cancel) on any
    /// rank stops all. Only the calling thread uses MPI, so `Threading::Funneled` is enough.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve). If one rank has an error, panics, or differs from rank 0 in its
    /// problem or settings, the others get [`Error::Rank`].
    pub fn solve_on<P: Solvable>(
        &self,
        communicator: &SimpleCommunicator,
        problem: &P,
    ) -> Result<Option<Report<P::System>>, Error> {
        self.resume_on(communicator, problem, None)
    }

    /// Like [`solve_on`](Self::solve_on), but goes on with the report of rank 0 if that has one. It
    /// may come from any number of ranks, or from one process.
    ///
    /// # Errors
    ///
    /// As for [`solve_on`](Self::solve_on) and [`resume`](Self::resume).
    pub fn resume_on<P: Solvable>(
        &self,
        communicator: &SimpleCommunicator,
        problem: &P,
        report: Option<&Report<P::System>>,
    ) -> Result<Option<Report<P::System>>, Error> {
        Link::with(communicator, |link| {
            let (solver, earlier) = (self.on(link)?, report.filter(|_| link.rank == ROOT));
            let search = solver.begin_search(&problem.to_problem()?, earlier)?;
            Agreement::new("solve", search.goal())
                .with("another propagation or number of parts", |sum| sum.text(&self.method()))
                .reach(link)?;
            Ok(search.run_on(link)?.map(|searched| Report::new(searched).after(earlier)))
        })
    }

    /// Encloses the global optimum on the ranks of a communicator, which share the best point. It is
    /// called as [`solve_on`](Self::solve_on) is.
    ///
    /// # Errors
    ///
    /// As for [`solve_on`](Self::solve_on) and [`optimize`](Self::optimize).
    pub fn optimize_on<P: Solvable>(
        &self,
        communicator: &SimpleCommunicator,
        problem: &P,
    ) -> Result<Option<Optimum<P::System>>, Error> {
        self.resume_optimum_on(communicator, problem, None)
    }

    /// Like [`optimize_on`](Self::optimize_on), but goes on with the optimum of rank 0 if that has one.
    ///
    /// # Errors
    ///
    /// As for [`optimize_on`](Self::optimize_on) and [`resume_optimum`](Self::resume_optimum).
    pub fn resume_optimum_on<P: Solvable>(
        &self,
        communicator: &SimpleCommunicator,
        problem: &P,
        optimum: Option<&Optimum<P::System>>,
    ) -> Result<Option<Optimum<P::System>>, Error> {
        Link::with(communicator, |link| {
            let earlier = optimum.filter(|_| link.rank == ROOT).map(|optimum| &*optimum.state);
            let optimized = match self.on(link)?.begin_optimum(&problem.to_problem()?, earlier)? {
                Optimizer::Plain(run) => run.run_on(link)?,
                Optimizer::ByCases(run) => run.run_on(link)?,
            };
            Ok(optimized.map(Optimum::new))
        })
    }

    /// With the root's time limit. A rank in the middle of a long node would not hear of its end.
    fn on(&self, link: &mut Link<'_>) -> Result<Self, Error> {
        let mut solver = self.clone();
        solver.time_limit = link.announce(self.time_limit)?;
        Ok(solver)
    }

    fn method(&self) -> String {
        format!("{:?}", (self.propagation, self.parts, self.taylor))
    }
}
