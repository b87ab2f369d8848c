//! The `icp` command. `docs/command.md` is its manual.

mod ampl;
mod arguments;
mod budget;
mod checkpoint;
mod failure;
mod input;
#[cfg(feature = "mpi")]
mod job;
mod lock;
mod optimize;
mod output;
mod search;
mod session;
mod signals;
mod solve;
#[cfg(feature = "mpi")]
mod stages;
mod table;

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;
use icp::Limit;
use std::process::ExitCode;

/// How the command ended. Clap itself exits with 2 on a mistake in the arguments.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    Failed = 1,
    Stopped = 3,
    /// What a shell reports for Ctrl-C.
    Interrupted = 130,
}

impl Exit {
    fn of_search(limit: Option<Limit>, is_complete: bool) -> Self {
        match limit {
            None if is_complete => Self::Done,
            Some(Limit::Cancelled) => Self::Interrupted,
            _ => Self::Stopped,
        }
    }
}

fn run(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Optimize(arguments) => optimize::run(&arguments),
        Command::Translate(input) => {
            output::print(input.translation()?.trim_end()).map(|()| Exit::Done)
        }
    }
}

fn main() -> ExitCode {
    let words = Vec::from_iter(std::env::args_os().skip(1));
    let outcome = ampl::run(&words).unwrap_or_else(|| run(Arguments::parse().command));
    let exit = outcome.unwrap_or_else(|failure| {
        output::note(failure);
        Exit::Failed
    });
    ExitCode::from(exit as u8)
}
