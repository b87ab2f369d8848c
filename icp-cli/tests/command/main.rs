//! The `icp` command, run as a user runs it.

mod ampl;
mod checkpoint;
mod data;
mod limits;
mod mistakes;
#[cfg(all(feature = "mpi", unix))]
mod mpi;
mod optimize;
mod solve;
mod table;
mod translate;

use icp::Interval;
use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

const ARM: &str = "solve arm.icp --set px=0.5 --set py=0.6";

/// A scratch folder with a copy of each model, in which the command runs.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        let models = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/models");
        for model in std::fs::read_dir(models).unwrap().map(Result::unwrap) {
            std::fs::copy(model.path(), folder.0.path().join(model.file_name())).unwrap();
        }
        folder.write("arm.icp", include_str!("../../../examples/arm.icp"));
        folder
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.path(file)).unwrap()
    }

    fn write(&self, file: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(file), content).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_icp"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the command, which must exit with `code`.
    #[track_caller]
    fn run(&self, line: &str, code: i32) -> Printed {
        Printed::of(self.command(line).output().unwrap(), code)
    }
}

struct Printed {
    out: String,
    err: String,
}

impl Printed {
    #[track_caller]
    fn of(Output { status, stdout, stderr }: Output, code: i32) -> Self {
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "{out}\n{err}");
        Self { out, err }
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The boxes of a complete report, each of which must be a proved root.
    fn roots(&self) -> Vec<Vec<Interval>> {
        let report = &self.json()["report"];
        assert!(report["limit"].is_null());
        let root = |found: &Value| {
            assert_eq!(found["status"], "unique");
            serde_json::from_value(found["intervals"].clone()).unwrap()
        };
        report["solutions"].as_array().unwrap().iter().map(root).collect()
    }
}

#[track_caller]
fn assert_same_roots(a: &[Vec<Interval>], b: &[Vec<Interval>]) {
    assert!(!a.is_empty() && a.len() == b.len(), "{a:?}\n{b:?}");
    for (roots, others) in [(a, b), (b, a)] {
        for root in roots {
            let meets = |other: &Vec<Interval>| {
                root.iter().zip(other).all(|(a, b)| !a.intersection(*b).is_empty())
            };
            assert!(others.iter().any(meets), "{root:?} is not in {others:?}");
        }
    }
}
