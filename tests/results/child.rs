//! Runs a test again in a process of its own.

use std::process::{Command, Output};

const TASK: &str = "ICP_TEST_TASK";

/// What the parent asked for, if this process is a child.
pub fn task() -> Option<String> {
    std::env::var(TASK).ok()
}

/// Runs the test with this full name, which must look at [`task`] first.
pub fn run(test: &str, task: &str) -> Output {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args([test, "--exact", "--nocapture"]).env(TASK, task).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains(" 1 passed"), "{output:?}");
    output
}
