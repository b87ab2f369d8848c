//! The `icp` command. `docs/command.md` is its manual.
//!
//! It is a library only so that the Python package can hold it too, and may change in any release.

#![doc(hidden)]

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

pub use ampl::Answer;
pub use arguments::{LANGUAGES, PROPAGATIONS};

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;
use icp::Limit;
use std::ffi::OsString;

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

/// Runs the command on the words after its name, and returns its exit code. It takes over the signals and
/// the threads of the process, and may end it.
pub fn main(words: &[OsString]) -> u8 {
    let parse = || Arguments::parse_from([&"icp".into()].into_iter().chain(words));
    let outcome = ampl::run(words).unwrap_or_else(|| run(parse().command));
    let exit = outcome.unwrap_or_else(|failure| {
        output::note(failure);
        Exit::Failed
    });
    exit as u8
}
