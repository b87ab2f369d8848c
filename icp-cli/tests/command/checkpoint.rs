//! A search that is stopped, interrupted or killed goes on from its file.

use crate::{ARM, Folder, assert_same_roots};

#[test]
fn a_search_in_short_runs_ends_with_the_same_roots() {
    let folder = Folder::new();
    let line = "solve eco.icp --json --checkpoint saved.json --node-limit 3";
    let first = folder.run(line, 3);
    assert_eq!(first.out.trim_end(), folder.read("saved.json"));
    assert!(first.err.contains("run the same command"));
    let advice = folder.run("solve eco.icp --checkpoint other.json --node-limit 3", 3).out;
    assert!(advice.contains("the same command again") && !advice.contains("--checkpoint"));
    let finished = (0..1000).any(|_| folder.command(line).output().unwrap().status.success());
    assert!(finished);
    let again = folder.run(line, 0);
    assert!(again.err.contains("holds a finished search"));
    assert_same_roots(&again.roots(), &folder.run("solve eco.icp --json", 0).roots());
}

/// The file is from a release that wrote arrays out entry by entry, and so had another fingerprint.
#[test]
fn a_released_checkpoint_of_a_model_with_matrices_opens_for_that_model_alone() {
    let folder = Folder::new();
    let (model, line) =
        (folder.read("eigen.bch"), "solve eigen.bch --json --checkpoint eigen.json");
    folder.write("eigen.bch", model.replace("l*x", "-l*x"));
    assert!(folder.run(line, 1).err.contains("its source has changed"));
    folder.write("eigen.bch", model);
    let roots = folder.run(line, 0).roots();
    assert_eq!(roots.len(), 6);
    assert_same_roots(&roots, &folder.run("solve eigen.bch --json", 0).roots());
}

#[test]
fn the_file_is_replaced_and_never_written_in_place() {
    let folder = Folder::new();
    folder.run("solve eco.icp --checkpoint saved.json --node-limit 1", 3);
    let before = folder.read("saved.json");
    std::fs::hard_link(folder.path("saved.json"), folder.path("link.json")).unwrap();
    folder.write("saved.json.partial", "what a crash left");
    folder.run("solve eco.icp --checkpoint saved.json", 0);
    assert_ne!(folder.read("saved.json"), before);
    assert_eq!(folder.read("link.json"), before);
    assert!(!folder.path("saved.json.partial").exists());
}

#[test]
fn a_file_of_something_else_is_refused_and_kept() {
    let folder = Folder::new();
    folder.write("a.icp", "var x in 0..=99; var y in 0..=99; minimize cos(x * y) + sin(x);");
    let stopped = |line| folder.run(&format!("{line} --node-limit 1 --json"), 3).out;
    let (eco, arm) = (stopped("solve eco.icp"), stopped(ARM));
    let mut emptied: serde_json::Value = serde_json::from_str(&eco).unwrap();
    emptied["report"]["pending"].as_array_mut().unwrap().pop().unwrap();
    let cases = [
        ("solve eco.icp", arm.clone(), "`Arm`"),
        ("solve eco.icp --set N=4", eco.clone(), "a constant was set to another value"),
        ("optimize a.icp", eco.clone(), "it is from `icp solve`"),
        ("solve a.icp", stopped("optimize a.icp --all-optimizers"), "it is from `icp optimize`"),
        ("solve arm.icp --set px=0.5 --set py=0.7", arm, "the same `--set` values"),
        ("solve eco.icp", eco[..eco.len() / 2].to_owned(), "damaged"),
        ("solve eco.icp", emptied.to_string(), "damaged"),
        ("solve eco.icp", String::new(), "damaged"),
        ("solve eco.icp", folder.read("eco.icp"), "no saved report"),
    ];
    for (line, content, reason) in cases {
        folder.write("saved.json", &content);
        let printed = folder.run(&format!("{line} --checkpoint saved.json"), 1);
        assert!(printed.out.is_empty() && printed.err.contains(reason), "{line}: {}", printed.err);
        assert_eq!(folder.read("saved.json"), content);
    }
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_a_file_keeps_its_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let (link, file) = (folder.path("link.json"), folder.path("saved.json"));
    symlink("saved.json", &link).unwrap();
    folder.run("solve eco.icp --checkpoint link.json --node-limit 1", 3);
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
    let printed = folder.run("solve eco.icp --checkpoint link.json --json", 0);
    assert!(link.is_symlink() && printed.out.trim_end() == folder.read("saved.json"));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
mod signals {
    use crate::{Folder, Printed, assert_same_roots};
    use serde_json::Value;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Output, Stdio};

    /// The saved report, which is whole at every moment.
    fn saved(folder: &Folder, file: &str) -> Option<Value> {
        let text = std::fs::read_to_string(folder.path(file)).ok()?;
        Some(serde_json::from_str::<Value>(&text).unwrap()["report"].take())
    }

    /// Sends a signal once some work is saved, to ever larger models until one is caught unfinished.
    /// Then checks that the same command ends as an uninterrupted one does.
    fn interrupt(signal: &str) -> Output {
        let folder = Folder::new();
        for size in 7..=14 {
            let (plain, file) =
                (format!("solve eco.icp --set N={size} --json"), format!("{size}.json"));
            let line = format!("{plain} --threads 1 --checkpoint {file}");
            let mut command = folder.command(&line);
            command.stdout(std::fs::File::create(folder.path("out")).unwrap());
            let mut child = command.spawn().unwrap();
            while child.try_wait().unwrap().is_none() {
                if saved(&folder, &file).is_some_and(|report| report["splits"] != 0) {
                    let kill = format!("kill -s {signal} {}", child.id());
                    Command::new("sh").args(["-c", &kill]).status().unwrap();
                    break;
                }
                std::thread::sleep(std::time::Duration::from_millis(10));
            }
            let output = child.wait_with_output().unwrap();
            if saved(&folder, &file).unwrap()["limit"].is_null() {
                continue;
            }
            let resumed = folder.run(&line, 0);
            assert!(resumed.err.contains("resuming"));
            assert_same_roots(&resumed.roots(), &folder.run(&plain, 0).roots());
            return Output { stdout: folder.read("out").into(), ..output };
        }
        panic!("every search ended before it could be interrupted");
    }

    #[test]
    fn ctrl_c_prints_the_results_so_far_and_loses_nothing() {
        assert_eq!(Printed::of(interrupt("INT"), 130).json()["report"]["limit"], "cancelled");
    }

    /// Starts a search that does not end, and waits until it has saved. `options` are those of `env`.
    fn endless(folder: &Folder, options: &[&str]) -> Child {
        folder.write(
            "a.icp",
            "var x[3] in 0..=1e4; for i in 0..3 { sin(x[i]) == cos(x[(i + 1) % 3]) / 3; }",
        );
        let line =
            "solve a.icp --threads 1 --time-limit 60 --box-limit 100000000 --checkpoint saved.json";
        let mut command = Command::new("env");
        command.args(options).arg(env!("CARGO_BIN_EXE_icp")).args(line.split(' '));
        command.current_dir(folder.0.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = command.spawn().unwrap();
        while !folder.path("saved.json").exists() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        child
    }

    fn send(child: &Child, signal: &str) {
        Command::new("sh")
            .args(["-c", &format!("kill -s {signal} {}", child.id())])
            .status()
            .unwrap();
    }

    #[test]
    fn a_request_to_terminate_may_come_twice_and_a_checkpoint_has_one_user() {
        let folder = Folder::new();
        let child = endless(&folder, &[]);
        let second = folder.command("solve a.icp --node-limit 1 --checkpoint saved.json").output();
        ["TERM", "TERM"].iter().for_each(|signal| send(&child, signal));
        assert!(Printed::of(child.wait_with_output().unwrap(), 130).out.contains("pending"));
        assert!(Printed::of(second.unwrap(), 1).err.contains("another command is using it"));
        folder.run("solve a.icp --node-limit 1 --checkpoint saved.json", 3);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_hang_up_stops_the_search_unless_it_is_ignored() {
        let folder = Folder::new();
        let child = endless(&folder, &["--default-signal=HUP"]);
        send(&child, "HUP");
        Printed::of(child.wait_with_output().unwrap(), 130);

        let folder = Folder::new();
        let mut child = endless(&folder, &["--ignore-signal=HUP"]);
        send(&child, "HUP");
        let limit = loop {
            match saved(&folder, "saved.json").filter(|report| report["nodes"] != 0) {
                Some(mut report) => break report["limit"].take(),
                None => std::thread::sleep(std::time::Duration::from_millis(20)),
            }
        };
        let has_ended = child.try_wait().unwrap().is_some();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(!has_ended && limit != "cancelled", "{limit}");
    }

    #[test]
    fn kill_9_loses_no_root() {
        assert_eq!(interrupt("KILL").status.signal(), Some(9));
    }
}
