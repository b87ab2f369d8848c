//! Runs the build script as Cargo would for other targets. rustc describes a target without its
//! standard library, so none need be installed.

use std::env;
use std::path::Path;
use std::process::Command;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
}

fn refusal(script: &Path, target: &str) -> Option<String> {
    let description = output(rustc().args(["--print", "cfg", "--target", target]));
    let mut run = Command::new(script);
    for key in ["target_arch", "target_os", "target_feature"] {
        let prefix = format!("{key}=");
        let values = description.lines().filter_map(|line| line.strip_prefix(&prefix));
        let values: Vec<&str> = values.map(|value| value.trim_matches('"')).collect();
        run.env(format!("CARGO_CFG_{}", key.to_uppercase()), values.join(","));
    }
    output(&mut run).lines().find_map(|line| Some(line.strip_prefix("cargo::error=")?.to_owned()))
}

#[test]
fn targets_that_round_twice_or_have_no_clock_are_refused() {
    let name = format!("build-script{}", env::consts::EXE_SUFFIX);
    let script = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    output(rustc().args(["--edition", "2024", "build.rs", "-o"]).arg(&script));
    for (target, reason) in
        [("i586-unknown-linux-gnu", "rounded twice"), ("wasm32v1-none", "no clock")]
    {
        assert!(refusal(&script, target).is_some_and(|said| said.contains(reason)), "{target}");
    }
    for target in [
        "x86_64-unknown-linux-gnu",
        "x86_64-pc-windows-msvc",
        "i686-unknown-linux-gnu",
        "aarch64-apple-darwin",
        "wasm32-unknown-unknown",
        "wasm32-wasip1",
    ] {
        assert_eq!(refusal(&script, target), None, "{target}");
    }
}
