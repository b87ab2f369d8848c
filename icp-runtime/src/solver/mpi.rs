//! The calls that search on the ranks of an MPI communicator.

use super::Solver;
use crate::error::Error;
use crate::optimize::{self, Optimized};
use crate::problem::{Input, Solvable, input_of};
use crate::ranks::{Agreement, Link};
use crate::report::{Optimum, Report, View};
use crate::search::Searched;
use crate::system::System;
use mpi::topology::SimpleCommunicator;

/// The problem of this rank. It is made once the ranks are linked, so that all hear of a failure.
type MakeInput<'a> = &'a dyn Fn() -> Result<Input, Error>;

impl Solver {
    /// Finds all the solutions on the ranks of a communicator, each with its own threads. Every rank
    /// must call it, with the same problem and settings. Rank 0 gets the report, and the others `None`.
    ///
    /// The limits are those of rank 0, and count the work of all. A [`Cancel`](crate::Cancel) on any
    /// rank stops all. Only the calling thread uses MPI. So `Threading::Funneled` is enough on the thread
    /// that started MPI, and any other needs `Serialized`, as a call inside `ThreadPool::install` does.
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
        let (input, earlier) = (|| input_of(problem), report.map(Report::view));
        let searched = self.search_on(communicator, &input, earlier.as_ref())?;
        Ok(searched.map(|searched| Report::new(searched).after(report)))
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
        let (input, earlier) = (|| input_of(problem), optimum.map(|x| &*x.state));
        let is_compiled = P::System::compiled().is_some();
        Ok(self.optimum_on(communicator, &input, earlier, is_compiled)?.map(Optimum::new))
    }

    fn search_on(
        &self,
        communicator: &SimpleCommunicator,
        input: MakeInput<'_>,
        earlier: Option<&View<'_>>,
    ) -> Result<Option<Searched>, Error> {
        Link::with(communicator, |link| {
            let earlier = earlier.filter(|_| link.is_root());
            let solver = self.on(link)?;
            let search = solver.search(solver.goal(&input()?)?, earlier, None, false)?;
            let method = format!("{:?}", (self.propagation, self.parts, self.taylor));
            Agreement::new("solve", search.goal())
                .with("another propagation or number of parts", |sum| sum.text(&method))
                .reach(link)?;
            search.run_on(link)
        })
    }

    fn optimum_on(
        &self,
        communicator: &SimpleCommunicator,
        input: MakeInput<'_>,
        earlier: Option<&Optimized>,
        is_compiled: bool,
    ) -> Result<Option<Optimized>, Error> {
        Link::with(communicator, |link| {
            let earlier = earlier.filter(|_| link.is_root());
            let (goal, options) = self.on(link)?.options(&input()?, earlier)?;
            optimize::optimize_on(link, goal, options, earlier, is_compiled)
        })
    }

    /// The settings for this rank. It takes the root's time limit, since during a long node it reads no messages.
    fn on(&self, link: &mut Link<'_>) -> Result<Self, Error> {
        let time_limit = link.announce(self.time_limit)?;
        Ok(Self { time_limit, rank: (link.size > 1).then_some(link.rank), ..self.clone() })
    }
}

#[cfg(all(test, feature = "load"))]
mod tests {
    use crate::ranks::simulation::{Network, Tree, replay};
    use crate::{Loader, Solver};
    use std::time::Duration;

    /// Records the tree of a real search, and replays it on more ranks than there are cores.
    #[test]
    #[ignore = "a benchmark, which docs/mpi.md says how to run"]
    fn simulated_ranks() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/mpi/waves.icp");
        let text = std::fs::read_to_string(path).unwrap();
        let model = Loader::new().set("N", 8).set("HEIGHT", 1.25).parse(&text).unwrap();
        let goal = Solver::new().goal(&super::input_of(&model).unwrap()).unwrap();
        let nodes = Solver::new().search(goal, None, None, false).unwrap().trace();
        let (tree, alone) = (Tree::new(&nodes), nodes.iter().map(|node| node.0).sum::<Duration>());
        println!("recorded {} nodes in {alone:.1?}", nodes.len());
        for (ranks, latency) in [(16, 5), (100, 5), (1000, 5), (1000, 100)] {
            let latency = Duration::from_micros(latency);
            let network = Network { latency, jitter: latency, handling: Duration::from_micros(2) };
            let replayed = replay(&tree, ranks, network, usize::MAX, 0);
            assert!(replayed.pending.is_empty());
            let (time, messages) = (replayed.time, replayed.messages);
            let speed_up = alone.div_duration_f64(time);
            println!(
                "{ranks} ranks, latency {latency:?}: {time:.1?}, {speed_up:.0}×, {messages} messages"
            );
        }
    }
}
