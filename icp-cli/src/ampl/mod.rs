//! AMPL's protocol for solvers, which Pyomo and JuMP speak too. `docs/ampl.md` is its manual.

mod answer;
mod options;
mod sol;

pub use answer::Answer;

use crate::arguments::Input;
use crate::failure::Failure;
use crate::{Exit, output};
use icp::Language;
use options::Options;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FLAG: &str = "-AMPL";

pub const VERSION: &str = concat!("icp ", env!("CARGO_PKG_VERSION"));

/// Answers a command line of the protocol, which clap would take for a heap of short flags.
pub fn run(arguments: &[OsString]) -> Option<Result<Exit, Failure>> {
    match arguments {
        [flag] if flag == "-v" => Some(output::print(VERSION).map(|()| Exit::Done)),
        [stub, rest @ ..] if rest.iter().any(|word| word == FLAG) => {
            let words = rest.iter().filter(|&word| word != FLAG).map(|word| word.to_string_lossy());
            Some(serve(Path::new(stub), &Vec::from_iter(words).join(" ")))
        }
        _ => None,
    }
}

/// The model's file. A stub may have dots of its own.
fn file(stub: &Path) -> PathBuf {
    let longer = stub.with_added_extension("nl");
    let has_extension = stub.extension().is_some_and(|end| end.eq_ignore_ascii_case("nl"));
    if has_extension && !longer.is_file() { stub.to_owned() } else { longer }
}

/// Callers take any exit code but 0 for a crash, and show what was printed. So a limit ends with 0,
/// and a mistake does not.
fn serve(stub: &Path, options: &str) -> Result<Exit, Failure> {
    let input =
        Input { file: file(stub), set: Vec::new(), data: Vec::new(), language: Some(Language::Nl) };
    let header = sol::Header::read(&input.file)?;
    let save = |answer: &Answer| sol::write(&input.file.with_extension("sol"), &header, answer);
    match solve(&input, options) {
        Ok(answer) => {
            let printed = output::print(&answer.message);
            save(&answer).and(printed).map(|()| Exit::Done)
        }
        Err(failure) => {
            // An earlier run's answer must not pass for this one's.
            save(&Answer::of_failure(&failure)).unwrap_or_else(output::note);
            Err(failure)
        }
    }
}

fn solve(input: &Input, options: &str) -> Result<Answer, Failure> {
    let solver = Options::read(options)?.solver()?;
    let model = input.model()?;
    Ok(Answer::of_optimum(&model, &solver.optimize(&model)?))
}
